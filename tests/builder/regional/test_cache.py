import os
import subprocess
import sys
import textwrap
from functools import partial

import pytest
from regional_cases import OUTPUT

import termcore
from termcore.builder import BuildStep, build_cached, read_recipe
from termcore.builder.cache import _digest_code, locate_entry
from termcore.builder.pipeline import locate_report
from termcore.database import Data, require_sound
from termcore.errors import InputError
from termcore.formats.databases import read_database


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TERMCORE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def start(project, body):
    script = project.folder / "script.py"
    preamble = "import os, sys, time\nfrom termcore.builder import BuildStep, build_cached\n"
    script.write_text(preamble + textwrap.dedent(body))
    command = [sys.executable, str(script)]
    return partial(subprocess.Popen, command, cwd=project.folder, stdout=subprocess.PIPE, text=True)


def test_a_warm_lookup_builds_nothing_and_imports_no_numerical_library(project):
    path = build_cached(project.recipe())
    assert "## Assumed" in locate_report(path).read_text()
    body = """
        from termcore.datasets import locate_database
        print(locate_database("recipe.toml"), *{"numpy", "pandas", "xarray"} & set(sys.modules))
    """
    assert start(project, body)().communicate()[0].strip() == str(path)


def scaled(factor, state):
    return state


def test_the_key_follows_content(project):
    def key(steps=(), declarations=(), **tables):
        return locate_entry(read_recipe(project.recipe(**tables)), steps, declarations)

    def step(factor, **keys):
        return BuildStep("scale", partial(scaled, factor), after="ras", **keys)

    plain = key()
    project.table("output.csv", OUTPUT)
    assert key() == plain
    assert key([step(1)]) == key([step(1)])
    keys = [plain, key(trade={"exponent": 1}), key(declarations=[Data("silos", "REG")])]
    keys += [key([step(1)]), key([step(2)]), key([step(1, version="2")])]
    project.table("output.csv", [*OUTPUT[:-1], ("I1", 6, 0, 0, 10, 10, 8)])
    assert len({*keys, key()}) == 7


def test_a_change_to_a_plugin_s_code_renews_the_entry(project):
    project.recipe()
    body = """
        from termcore.builder import read_recipe
        from termcore.builder.cache import locate_entry
        def run(state):
            return state  # {}
        print(locate_entry(read_recipe("recipe.toml"), [BuildStep("mine", run, after="ras")]))
    """
    keys = [start(project, body.format(edit))().communicate()[0] for edit in "aab"]
    assert keys[0] == keys[1] != keys[2]


def test_a_build_killed_while_writing_leaves_no_entry(project, cache):
    recipe = project.recipe()
    body = """
        from termcore.formats.databases import netcdf
        netcdf._write_array = lambda *arguments: os._exit(9)
        build_cached("recipe.toml")
    """
    process = start(project, body)()
    process.communicate()
    assert process.returncode == 9
    assert list(cache.glob("*partial*")) and not locate_entry(read_recipe(recipe)).exists()
    require_sound(read_database(build_cached(recipe)), 1e-11)
    assert not list(cache.glob("*partial*"))


def test_concurrent_processes_share_one_build(project):
    project.recipe()
    body = """
        def slow(state):
            with open("builds.txt", "a") as log:
                print("built", file=log)
            time.sleep(1)
            return state
        print(build_cached("recipe.toml", [BuildStep("slow", slow, after="ras")]))
    """
    launch = start(project, body)
    processes = [launch() for _ in range(3)]
    (path,) = {process.communicate()[0].strip() for process in processes}
    assert (project.folder / "builds.txt").read_text() == "built\n"
    require_sound(read_database(path), 1e-11)


def test_an_input_that_changes_during_the_build_is_not_cached(project, cache):
    def edit(state):
        project.table("output.csv", OUTPUT[:-1])
        return state

    with pytest.raises(InputError, match="changed during the build"):
        build_cached(project.recipe(), [BuildStep("edit", edit, after="ras")])
    assert not list(cache.glob("*.nc"))


def test_a_cache_that_cannot_be_written_says_what_to_do(project, cache):
    cache.write_text("a file, where the folder should be")
    with pytest.raises(InputError, match="Set TERMCORE_CACHE"):
        build_cached(project.recipe())


def test_only_old_entries_of_other_versions_are_removed(project, cache):
    current = build_cached(project.recipe())
    outdated, recent = (cache / f"us-{digit * 16}-00000000.nc" for digit in "12")
    own = cache / "my-database.nc"
    for path in (outdated, recent, own):
        path.touch()
    for path in (outdated, own, current):
        os.utime(path, (0, 0))
    build_cached(project.recipe(title="Another"))
    assert [path.exists() for path in (outdated, recent, own, current)] == [False, True, True, True]


def test_a_step_given_by_name_is_imported_late_and_its_code_is_in_the_key(project, monkeypatch):
    package = project.folder / "late_plugin"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "steps.py").write_text(
        "def run(state):\n    state.report.built('Late.')\n    return state"
    )
    monkeypatch.syspath_prepend(project.folder)
    recipe, steps = (
        read_recipe(project.recipe()),
        [BuildStep("x", "late_plugin.steps.run", after="ras")],
    )
    first = locate_entry(recipe, steps)
    assert "late_plugin" not in sys.modules
    assert "Late." in str(project.build(steps).report)
    (package / "steps.py").write_text("def run(state):\n    return state")
    _digest_code.cache_clear()
    assert locate_entry(recipe, steps) != first
    with pytest.raises(InputError, match=r"'x' \(from late_plugin\) failed.*no attribute 'ran'"):
        project.build([BuildStep("x", "late_plugin.steps.ran", after="ras")])


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b[: len(b) // 2],
        lambda b: b"",
        lambda b: b[:9000] + bytes([b[9000] ^ 1]) + b[9001:],
    ],
)
def test_a_damaged_entry_is_built_again(project, cache, damage):
    whole = termcore.load(project.recipe())
    (entry,) = cache.glob("*.nc")
    entry.write_bytes(damage(entry.read_bytes()))
    with pytest.warns(UserWarning, match="is damaged, so it is built again"):
        again = termcore.load(project.recipe())
    assert (again.arrays["trade"] == whole.arrays["trade"]).all()
    require_sound(read_database(entry))
