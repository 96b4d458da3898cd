"""What Windows does differently, imitated on any system."""

import os
import subprocess
import sys

import netCDF4
import pytest
from synthetic import assert_same, named_database

import termcore
from termcore import Set
from termcore.formats import netcdf_files


def test_folders_and_files_with_any_letters(tmp_path, monkeypatch):
    library = netCDF4.Dataset

    def as_on_windows(path, *arguments, **options):
        if not str(path).isascii():
            raise PermissionError(13, "Permission denied")
        return library(path, *arguments, **options)

    monkeypatch.setattr(netCDF4, "Dataset", as_on_windows)
    monkeypatch.setattr(netcdf_files, "_ASCII_PATHS_ONLY", True)
    home, database = tmp_path / "José", named_database()
    monkeypatch.setenv("TERMCORE_CACHE", str(home / "cache"))
    termcore.save(database, home / "北京.nc")
    assert_same(termcore.load(home / "北京.nc"), database)
    (home / "país.toml").write_text('[rebalance]\ndatabase = "北京.nc"', "utf-8")
    termcore.simulate(database=home / "país.toml", shocks={"phi": 2}, out=home / "结果")
    assert termcore.load_result(home / "结果")["pdom[Farms, IA]"] == pytest.approx(2, abs=1e-5)


def test_redirected_output_is_utf8_and_no_file_relies_on_the_default_encoding(tmp_path):
    termcore.save(named_database(regions=Set(["北京", "Łódź"])), tmp_path / "db.nc")
    strict = ["-X", "warn_default_encoding", "-W", "error::EncodingWarning"]
    command = [sys.executable, *strict, "-m", "termcore", "simulate", "--database", "db.nc"]
    western = os.environ | {"PYTHONIOENCODING": "cp1252"}
    ran = subprocess.run(command, cwd=tmp_path, env=western, capture_output=True)
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert "北京" in ran.stdout.decode("utf-8")


def test_a_backslash_that_toml_took_for_a_tab(tmp_path):
    (tmp_path / "a.toml").write_text('database = "data\\tables.nc"')
    with pytest.raises(termcore.InputError, match="forward slashes"):
        termcore.simulate(tmp_path / "a.toml")
