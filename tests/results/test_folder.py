"""A result's folder: nothing of the user's is lost, and no damage goes unnoticed."""

import os
import shutil
from pathlib import Path

import pytest
from synthetic import synthetic_database

import termcore
from termcore import InputError
from termcore.formats import folders
from termcore.run import simulation

TINY = synthetic_database()


@pytest.fixture(scope="module")
def later():
    return termcore.simulate(database=TINY, shocks={"phi": 2})


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    shocks = {"drought": {"aprim[Ind1]": 20}, "prices": {"phi": 1}}
    termcore.simulate(database=TINY, shocks=shocks, out=folder)
    return folder


@pytest.fixture
def out(first, tmp_path):
    return shutil.copytree(first, tmp_path / "out")


@pytest.fixture(
    params=["swapped", "swapped in turn", "with a subfolder", "a mount point", "without links"]
)
def any_out(request, out, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    if request.param == "with a subfolder":
        (out / "charts").mkdir()
    elif request.param == "a mount point":
        monkeypatch.setattr(os.path, "ismount", lambda path: path == out)
        monkeypatch.setattr(folders, "_swap_folders", refuse)
    elif request.param == "swapped in turn":
        monkeypatch.setattr(folders, "_exchange_at_once", lambda *_: False)
    elif request.param == "without links":
        monkeypatch.setattr(os, "link", refuse)
    return out


def test_only_the_earlier_runs_files_go(any_out, later):
    (any_out / "runs.csv").write_text("mine")
    before = {path.name for path in any_out.iterdir()}
    with (any_out / "log.txt").open("w") as log:
        later.save(any_out)
        log.write("still open")
    after = {path.name for path in any_out.iterdir()}
    assert after == before - {"contributions.nc"} | {"log.txt"}
    assert (any_out / "log.txt").read_text() == "still open"
    assert (any_out / "runs.csv").read_text() == "mine"
    assert termcore.load_result(any_out)["phi"] == pytest.approx(2)
    assert list(any_out.parent.iterdir()) == [any_out]


def test_an_edited_file_that_is_in_the_way_is_kept(any_out, later):
    (any_out / "macro.csv").write_text("my sums")
    with pytest.warns(UserWarning, match=r"kept as macro\.kept-1\.csv"):
        later.save(any_out)
    assert (any_out / "macro.kept-1.csv").read_text() == "my sums"
    assert (any_out / "macro.csv").read_text().startswith("region,")


def test_an_interrupted_replacement_is_finished_by_the_next_reader(out, later, monkeypatch):
    move = folders.move

    def stop_halfway(source, target):
        if source.name == "results.nc":
            raise KeyboardInterrupt
        move(source, target)

    (out / "charts").mkdir()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(folders, "move", stop_halfway)
        later.save(out)
    assert termcore.load_result(out)["phi"] == pytest.approx(2)


def test_a_folder_with_only_a_systems_files_is_empty(tmp_path, later):
    (tmp_path / ".DS_Store").touch()
    (tmp_path / "Thumbs.db").touch()
    later.save(tmp_path)
    assert (tmp_path / ".DS_Store").exists()


def test_a_folder_that_cannot_be_written_is_refused_before_solving(tmp_path, monkeypatch):
    monkeypatch.setattr(simulation, "solve", None)
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Cannot write"):
        termcore.simulate(database=TINY, out=tmp_path / "file" / "out")


@pytest.mark.filterwarnings("ignore:Changed or damaged.*contributions")
def test_a_flipped_bit_in_any_file_is_noticed(out):
    for file in list(out.iterdir()):
        whole = file.read_bytes()
        for at in (len(whole) // 7, len(whole) // 2, len(whole) - 3):
            file.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
            if file.name in ("scenario.toml", "macro.csv", "report.html"):
                with pytest.warns(UserWarning, match=f"Changed or damaged.*{file.name}"):
                    termcore.load_result(out)
            else:
                with pytest.raises(InputError, match=f"{file.name}.*damaged"):
                    termcore.load_result(out).by_shock("xtot")
        file.write_bytes(whole)


def test_a_damaged_result_can_be_run_again(out, later):
    (out / "run.json").write_text("{")
    (out / "contents.json").write_text("")
    later.save(out)
    assert termcore.load_result(out)["phi"] == pytest.approx(2)


def test_another_runs_file_is_noticed(out, later, tmp_path):
    later.save(tmp_path / "other")
    shutil.copy(tmp_path / "other/results.nc", out)
    with pytest.raises(InputError, match=r"results\.nc is damaged"):
        termcore.load_result(out)


def test_a_result_does_not_take_a_later_runs_database(out):
    opened = termcore.load_result(out)
    termcore.simulate(database=TINY, parameters={"SIGMAPRIM": 0.9}, out=out)
    with pytest.raises(InputError, match="another run"):
        opened["xtradmar"], opened.database


def test_the_report_describes_the_run_and_not_the_edited_scenario(command, out):
    file = out / "scenario.toml"
    file.write_text(file.read_text().replace("20", "40").replace("short-run", "long-run"))
    assert "scenario.toml" in command("report", out)
    page = (out / "report.html").read_text("utf-8")
    assert "up 20%" in page
    assert "The closure is short-run" in page


def test_a_report_drawn_again_is_no_damage(command, out):
    (out / "report.html").unlink()
    command("report", out)
    assert "Warning" not in command("show", out, "phi")


def test_windows_line_ends_are_no_damage(command, out):
    for name in ("run.json", "scenario.toml", "macro.csv"):
        (out / name).write_bytes((out / name).read_bytes().replace(b"\n", b"\r\n"))
    assert "Warning" not in command("show", out, "phi")


def test_a_stored_scenario_keeps_its_tables_when_run_into_its_own_folder(later, tmp_path):
    termcore.simulate(database=TINY, shocks={"aprim": later["ptot"].fillna(0)}, out=tmp_path)
    for _ in range(2):
        again = termcore.simulate(tmp_path / "scenario.toml", out=tmp_path)
    assert again["aprim[Ind1, Reg1]"] == pytest.approx(2)


def test_every_reader_says_that_a_result_is_marked(command, out):
    marked = termcore.load_result(out)
    marked.run["checks"]["sales"]["passed"] = False
    marked.save("marked")
    for name, *rest in (("show", "phi"), ("explain", "phi"), ("report",), ("export", "a.csv")):
        assert "is marked as unreliable. Checks failed: sales" in command(name, "marked", *rest)
    assert "failed checks,,sales" in command("table", out, "marked", "--csv", status=4)


def test_labels_beyond_ascii_or_like_formulas_are_read_back(command, economy):
    regions = {"+5% growth": ["Reg0"], "São Paulo": ["Reg1"], "'=rest": ["Reg2"]}
    termcore.save(termcore.aggregate(economy, regions=regions), "odd.nc")
    command("simulate", "--database", "odd.nc", "--shock", "fgovtot=[1, 2, 3]", "--out", "odd")
    assert Path("odd/macro.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    Path("shocks.csv").write_text(command("show", "odd", "fgovtot", "--csv"), "utf-8")
    again = termcore.simulate(database="odd.nc", shocks={"fgovtot": "shocks.csv"})
    assert list(again["fgovtot"].values) == pytest.approx([1, 2, 3])
