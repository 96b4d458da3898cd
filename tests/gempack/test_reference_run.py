"""The published GEMPACK solution for Finland, from a command file."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import termcore
from termcore.formats.sl4 import read_solution

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def work(shared, tmp_path_factory, run):
    """A folder with GEMPACK's files, after the command file has been run with CR LF line ends."""
    folder = tmp_path_factory.mktemp("finland")
    for name in ("premod.har", "orgsets.har", "test.sl4"):
        shutil.copyfile(shared / "gempack/finland-term" / name, folder / name)
    text = (ROOT / "examples/gempack/finland.cmf").read_text("utf-8")
    (folder / "finland.cmf").write_bytes(text.replace("\n", "\r\n").encode())
    output = run("simulate", folder / "finland.cmf", "--out", folder / "results/finland")
    (folder / "output.txt").write_text(output, "utf-8")
    return folder


def test_all_116_variables_match(work):
    found = termcore.compare(work / "results/finland", work / "test.sl4")
    assert set(found.index) == set(read_solution(work / "test.sl4"))
    assert len(found) == 116
    assert found["gap"].max() < 1e-4
    assert found.loc[found.index.str.startswith("del"), "gap"].max() < 1e-5
    assert found["compared"].sum() > 40_000


def test_the_comparison_shows_flows_that_are_next_to_nothing_only_if_asked(work):
    found = termcore.compare(work / "results/finland", work / "test.sl4", "xcap", smallest_flow=0)
    assert found.loc["xcap", "gap"] > 1


def test_the_updated_database_is_written_where_the_file_says(work, shared):
    ours = termcore.load(work / "finland.upd")
    for name, values in termcore.load(shared / "gempack/finland-term/term.upd").arrays.items():
        np.testing.assert_allclose(ours.arrays[name], values, rtol=1e-6, atol=1e-6, err_msg=name)


def test_the_docs_show_what_the_commands_print(work, run, monkeypatch):
    monkeypatch.chdir(work)
    printed = (work / "output.txt").read_text("utf-8") + run(
        "compare", "results/finland", "test.sl4"
    )
    page = (ROOT / "docs/how-to/gempack.md").read_text("utf-8")
    block = page.partition("$ termcore simulate finland.cmf\n")[2].partition("```")[0]
    shown = [line for line in block.splitlines() if line and line[0] not in "$."]
    assert len(shown) > 8
    for line in shown:
        words, *numbers = re.split(r"\s{2,}(?=-?\d)", line)
        (found,) = (text for text in printed.splitlines() if text.startswith(words))
        # The last digit is the solver's rounding, which differs between machines.
        ours = [float(number) for number in found.removeprefix(words).split()]
        assert ours == pytest.approx([float(number) for number in numbers], abs=2e-6)


def test_terms_aggregation_files_are_taken(shared, run, tmp_path):
    data = shared / "gempack"
    mappings = (
        "--sectors",
        data / "aggregation/sec.agg",
        "--regions",
        data / "aggregation/reg.agg",
    )
    sets = ("--sets", data / "finland-term/orgsets.har")
    run(
        "aggregate", data / "finland-term/premod.har", *sets, *mappings, "--out", tmp_path / "a.har"
    )
    ours, theirs = (
        termcore.load(tmp_path / "a.har"),
        termcore.load(data / "finland-term/aggmod.har"),
    )
    for name, values in theirs.arrays.items():
        np.testing.assert_allclose(ours.arrays[name], values, rtol=1e-4, atol=1e-4, err_msg=name)
