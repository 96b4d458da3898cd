"""The examples that need published files, run as their readers would run them."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from national_cases import bought, spending_gdp, value_added, widest_gap

import termcore
from termcore import build_database as build
from termcore.builder.national_schema import NATIONAL
from termcore.datasets import RECIPES
from termcore.formats.databases import read_database

ROOT = Path(__file__).resolve().parents[3]


def test_the_us_recipe_for_2023(shared, tmp_path):
    shutil.copytree(ROOT / "examples/us-2023", tmp_path, dirs_exist_ok=True)
    tables = [
        shared / f"us/national/summary_{year}_{table}.csv"
        for year in (2017, 2023)
        for table in ("use_sut", "supply")
    ]
    subprocess.run([sys.executable, "growth.py", *tables], cwd=tmp_path, check=True)
    result = build(tmp_path / "recipe.toml")
    national, real = result.national, pd.read_csv(tables[2], index_col=0)
    assert result.database.about["year"] == "2023"
    assert widest_gap(result.database) < 1e-9
    assert spending_gdp(national) == pytest.approx(27_720_704, rel=1e-4)
    assert bought(national).sel(USR="Hou").sum() == pytest.approx(real.loc["T005", "F010"], 0.01)
    assert abs(national["stocks"].sum()) < 0.005 * spending_gdp(national)
    old = read_database(RECIPES["us"].with_name("national.nc"), NATIONAL)
    farms = list(old.sets["IND"].find("111CA"))
    growth = real.loc["VABAS", "111CA"] / pd.read_csv(tables[0], index_col=0).loc["VABAS", "111CA"]
    wanted = growth * float(value_added(old)[farms].sum())
    assert float(value_added(result.database).loc["Farms"].sum()) == pytest.approx(wanted)


def test_the_uk_tutorial(shared, tmp_path):
    shutil.copytree(ROOT / "examples/uk", tmp_path, dirs_exist_ok=True)
    for file in (shared / "other/uk").rglob("*.*"):
        shutil.copyfile(file, tmp_path / file.name)
    page = (ROOT / "docs/tutorial-uk.md").read_text(encoding="utf-8")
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
    assert ratio["TLM5"] == pytest.approx(1.22, abs=0.01)
    cars = termcore.load_result(tmp_path / "cars")["xtot"].sel(IND="Vehicles").to_series()
    assert list(cars[["TLG1", "TLG2", "TLG3"]]) == pytest.approx([-8, -8, -8], abs=0.5)
    assert cars["TLC2"] > 0
