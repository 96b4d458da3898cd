"""The examples that need published files, run as their readers would run them."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from national_cases import value_added, widest_gap

import termcore
from termcore.formats.databases import read_database

ROOT = Path(__file__).resolve().parents[3]


def test_the_uk_tutorial(shared, tmp_path):
    shutil.copytree(ROOT / "examples/uk", tmp_path, dirs_exist_ok=True)
    for file in (shared / "other/uk").rglob("*.*"):
        shutil.copyfile(file, tmp_path / file.name)
    page = (ROOT / "docs/tutorials/uk-database.md").read_text(encoding="utf-8")
    recipe = (tmp_path / "recipe.toml").read_text(encoding="utf-8")
    assert "\n".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)) == recipe

    program = [sys.executable, "-c", "from termcore.cli import main; main()"]
    for command in re.findall(r"^\$ termcore (.*)", page, re.MULTILINE):
        done = subprocess.run(
            [*program, *shlex.split(command)], cwd=tmp_path, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr

    database = read_database(tmp_path / "uk.nc")
    assert (len(database.sets["IND"]), len(database.sets["REG"])) == (105, 41)
    assert widest_gap(database) < 1e-9
    added = value_added(database)
    assert float(added.sum() + database["tax"].sum()) == pytest.approx(2_104_288, rel=1e-6)
    gva = pd.read_csv(tmp_path / "gva_by_itl2_industry.csv").query("sic == 'Total'")
    published = gva.set_index("itl2")["2020"]
    ratio = added.sum("IND").to_series() / published
    assert ratio.drop("TLM5").between(0.95, 1.05).all(), ratio.sort_values()
    assert ratio["TLM5"] > 1.05  # offshore oil, which the regional accounts leave out
    cars = termcore.load_result(tmp_path / "cars")["xtot"].sel(IND="Vehicles").to_series()
    assert (cars[["TLG1", "TLG2", "TLG3"]] < -5).all()
    assert cars["TLC2"] > 0
