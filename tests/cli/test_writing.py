"""Commands write only where they can and may, and on any terminal."""

import errno
import io
import sys
from pathlib import Path

import netCDF4
import pytest
from click.testing import CliRunner

import termcore
from termcore.cli import main


@pytest.fixture
def folder(economy, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    termcore.save(economy, "a.nc")
    termcore.save(economy, "a.har")
    Path("link.nc").hardlink_to("a.nc")
    Path("keep.toml").write_text('keep = ["Reg0"]')
    Path("recipe.toml").write_text('[rebalance]\ndatabase = "a.nc"')
    return tmp_path


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    "line",
    [
        "convert a.nc a.nc",
        "convert a.nc link.nc",
        "convert recipe.toml a.nc",
        "aggregate a.nc --regions keep.toml --out ./a.nc",
        "aggregate recipe.toml --regions keep.toml --out a.nc",
        "aggregate a.nc --regions a.har --out a.har",
        "build recipe.toml --out a.nc",
    ],
)
def test_an_input_is_never_replaced(folder, line):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    ran = run(line)
    assert (ran.exit_code, "would replace a file that is read" in ran.output) == (2, True)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    "start", ["convert us", "aggregate us --regions x --out", "build us --out"]
)
def test_a_place_that_cannot_be_written_is_found_first(folder, monkeypatch, start):
    monkeypatch.setattr("termcore.build_database", None)
    monkeypatch.setattr("termcore.run.databases.read_database", None)
    assert "a file has the name of one of its folders" in run(f"{start} keep.toml/b.nc").output


def test_a_file_marked_read_only_is_kept(folder):
    Path("a.har").chmod(0o444)
    assert "marked read-only" in run("convert a.nc a.har").output


def test_replacing_an_earlier_file_is_announced(folder):
    assert "replaced" not in run("convert a.nc b.nc").output
    assert "The earlier b.nc was replaced." in run("convert a.nc b.nc").output


def test_a_full_disk_is_not_blamed_on_permissions(folder, economy, monkeypatch):
    def refuse(code):
        raise OSError(code, "refused")

    monkeypatch.setattr(netCDF4, "Dataset", lambda *_: refuse(errno.EACCES))
    monkeypatch.setattr(Path, "write_bytes", lambda *_: refuse(errno.ENOSPC))
    with pytest.raises(termcore.InputError, match="the disk is full"):
        termcore.save(economy, "b.nc")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check a.nc --plugins dynamics --plugins=topdown", "--plugins is given more than once"),
        ("list plugins --database a.nc", "no effect on the list of plugins"),
        ("convert a.har a.xlsx --sets a.har", "a sets file is read only with a database"),
    ],
)
def test_an_option_without_effect_is_mentioned(folder, line, message):
    assert message in run(line).output


def test_a_terminal_gets_a_stand_in_for_letters_that_it_lacks(folder, economy, monkeypatch):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    titled = termcore.Database(economy.own_sets, economy.arrays, about={"title": "北京 é"})
    termcore.save(titled, "b.nc")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(terminal := Terminal(), "latin-1"))
    main(["check", "b.nc"], standalone_mode=False)
    assert b"?? \xe9" in terminal.getvalue()
