"""The server's guards, and the lives of its processes."""

import html
import shutil
import signal
import sys

import psutil
import pytest
from click.testing import CliRunner
from serving import wait_until

import termcore
from termcore.cli import main

FORM = "/form?form=simulate"


def fill(title, **changes):
    shock = {"shocks.0.kind": "", "shocks.0.variable": "aprim", "shocks.0.value": "5"}
    return {"title": title, "database": "plains.nc", "action": "run", **shock, **changes}


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.invalid"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://example.invalid"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
)
def test_other_hosts_and_origins_are_refused(server, headers):
    assert server.ask("/", Origin=server.address).status == 200
    assert server.ask("/", **headers).status == 403
    assert server.post(FORM, fill("forged"), **headers).status == 403
    assert not (server.folder / "forged.toml").exists()


@pytest.mark.parametrize("path", [FORM, "/start", "/cancel", "/model", "/upload?name=a.csv"])
def test_a_post_needs_the_token(server, path):
    assert server.post(path, fill("forged", token="guessed")).status == 403


def test_nothing_outside_the_folder_is_read(server):
    outside = server.folder.parent
    (outside / "private.toml").write_text('title = "private"\n[shocks]\n')
    (outside / "report.html").write_text("private")
    (outside / "scenario.toml").write_text("")
    shutil.copy(server.folder / "plains.nc", outside)
    (server.folder / "link").symlink_to(outside)
    paths = ("/form?file=../private.toml", f"/form?file={outside}/private.toml", "/report?name=..")
    for path in (*paths, "/report?name=link", "/form?file=link/private.toml"):
        answer = server.ask(path)
        assert (answer.status, "outside the project" in answer.text) == (400, True)
    answer = server.post("/model", fill("", database="link/plains.nc"))
    assert (answer.status, "outside the project" in answer.text) == (400, True)


def test_uploads_are_limited_and_replace_nothing(server):
    def upload(name, **headers):
        return server.ask(f"/upload?name={name}", b"a,b\n", X_Token=server.token, **headers).status

    assert upload("table.csv") == 200
    assert (server.folder / "table.csv").read_bytes() == b"a,b\n"
    for name in ("table.csv", "../up.csv", "code.py", ".hidden.csv", "termcore.toml"):
        assert upload(name) == 400
    assert upload("huge.csv", Content_Length=str(10**9)) == 413
    assert not (server.folder.parent / "up.csv").exists()


def test_a_mistake_is_shown_at_its_field_with_all_that_was_typed(server):
    page = server.post(FORM, fill("<b>kept", dollars="soon", more="[oops")).text
    assert 'value="&lt;b&gt;kept"' in page
    assert "Give a number" in page.partition('id="dollars-fault"')[2][:30]
    assert "not TOML" in page.partition('id="more-fault"')[2][:30]
    assert "[oops</textarea>" in page
    assert 'value="soon"' in server.ask(f"{FORM}&draft=1").text


def test_runs_wait_their_turn_and_a_cancel_or_a_crash_harms_no_other(server):
    with server.hold("one"), server.hold("two"), server.hold("three"):
        workers = []
        for name in ("one", "two", "three"):
            server.post(FORM, fill(name))
            wait_until(lambda: len(server.list_workers()) == min(2, len(workers) + 1))
            workers.extend([own for own in server.list_workers() if own not in workers])
        server.post("/cancel", {"name": "one"})
        assert [is_alive(own) for own in workers] == [False, True]
        workers[1].kill()
        server.finish("two")
    server.finish("three")
    assert "was cancelled" in server.ask("/job?name=one").text
    assert "ended unexpectedly" in html.unescape(server.ask("/job?name=two").text)
    assert [path.name for path in (server.folder / "results").iterdir()] == ["three"]
    assert "sandbox" in server.ask("/report?name=results/three").headers["Content-Security-Policy"]
    assert server.ask("/file?name=results/three&file=../../plains.nc").status == 400


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_restart_loses_no_run_and_leaves_no_process(server, ending):
    name, token = ending.lower(), server.token
    wait_until(lambda: not server.list_workers())
    with server.hold(name):
        server.post(FORM, fill(name))
        (worker,) = wait_until(server.list_workers)
        server.process.send_signal(getattr(signal, ending))
        server.process.wait()
        wait_until(lambda: not is_alive(worker))
    assert not (server.folder / "results" / name).exists()
    assert server.start().token == token
    server.finish(name)
    assert termcore.load_result(server.folder / "results" / name).scenario.title == name
    wait_until(lambda: not server.list_workers())


def test_a_second_server_says_what_is_in_its_way(server, tmp_path, monkeypatch):
    monkeypatch.chdir(server.folder)
    for port, cause in ((0, "already serving"), (server.port, "Give another --port")):
        answer = CliRunner().invoke(main, ["serve", "--no-browser", "--port", str(port)])
        assert (answer.exit_code, cause in answer.output) == (2, True)


def test_the_list_of_commands_mentions_it():
    assert "serve" in CliRunner().invoke(main, ["--help"]).output.rpartition("Commands of")[2]
