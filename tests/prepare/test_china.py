"""The bundled Chinese databases, against figures that were and were not used to make them."""

import re
import tomllib

import numpy as np
import pandas as pd
import pytest
import xarray
from national_cases import output, spending_gdp, value_added, widest_gap

from manual.tables.estimates import compare_china_trade
from prepare.china import checks
from prepare.china.__main__ import BUNDLE, prepare
from prepare.china.activity import THREE_SECTORS, prefecture_gdp, province_gdp
from prepare.china.sources import read
from termcore import build_database as build


@pytest.fixture(scope="module")
def china():
    return build("china")


def test_the_bundled_files_are_what_the_program_makes(shared, tmp_path):
    prepare(shared, tmp_path)
    for made in tmp_path.iterdir():
        if made.suffix == ".csv":
            assert made.read_text("utf-8") == (BUNDLE / made.name).read_text("utf-8")
        else:
            pair = [xarray.load_dataset(file) for file in (made, BUNDLE / made.name)]
            xarray.testing.assert_allclose(*pair, rtol=1e-3)


def test_china_balances_and_has_the_nations_gdp(china):
    database = china.database
    assert (len(database.sets["COM"]), len(database.sets["REG"])) == (42, 31)
    assert widest_gap(database) < 1e-9
    assert spending_gdp(china.national) == pytest.approx(82.32e6, rel=1e-4)
    assert checks.regional_gdp(database).sum() == pytest.approx(spending_gdp(china.national))
    assert database["jobs"].sum() == pytest.approx(656.3e6, rel=1e-3)
    assert database.sets["REG"].find("140000") == database.sets["REG"].find("shanxi") != ()


def test_our_concordance_gives_the_published_table_of_42_sectors(china, shared):
    table = pd.read_csv(shared / "china/national_io/io_2017_42_domestic_import.csv", index_col=0)
    database = china.database
    codes = list(database.sets["IND"].codes)
    for ours, row in ((output(database), "TI"), (value_added(database), "TVA")):
        np.testing.assert_allclose(ours.sum("REG"), table.loc[row, codes].astype(float) / 100, 1e-5)


def test_prefectures_can_be_grouped_and_coal_is_where_the_mines_are():
    coal_towns = ["Ordos", "Shuozhou", "Huaibei"]
    page = (BUNDLE.parents[3] / "docs/reference/data-china.md").read_text(encoding="utf-8")
    database = build(tomllib.loads(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0])).database
    assert len(database.sets["REG"]) == 8
    added = value_added(database)
    coal = added.sel(IND="Coal") / added.sum("IND")
    assert (coal.sel(REG=coal_towns) > 5 * coal.sel(REG="RestOfChina")).all()
    assert widest_gap(database) < 1e-9


def test_the_two_sources_of_gdp_agree_on_xinjiangs_sectors(shared):
    prefectures = prefecture_gdp(shared).filter(regex="^65", axis=0).sum()
    province = province_gdp(shared).loc["650000", THREE_SECTORS].astype(float)
    np.testing.assert_allclose(prefectures, province, rtol=0.2)


def test_terms_formula_is_nearer_to_the_survey_of_2007_than_pooled_trade(shared):
    errors = compare_china_trade()["outflow error"]
    assert errors.filter(like="`term`").max() < errors.filter(like="`lmpst`").item() / 3


@pytest.mark.slow
def test_china_detail_balances_and_adds_up_to_china(china):
    detail = build("china-detail").database
    assert (len(detail.sets["IND"]), len(detail.sets["REG"])) == (149, 366)
    assert widest_gap(detail) < 1e-9
    shanxi = value_added(detail).isel(REG=list(detail.sets["REG"].find("Shanxi"))).sum()
    assert shanxi == pytest.approx(float(value_added(china.database).loc[:, "Shanxi"].sum()), 0.01)


def test_farm_products_follow_the_provincial_tables(china, shared):
    farms = build("china-farms").database
    assert widest_gap(farms) < 1e-9
    made = farms["make"].sum("IND").to_pandas().set_axis(farms.sets["REG"].codes, axis=1)
    herds = read(shared / "china/provinces/livestock_2007_2017.csv").query("year == 2017")
    for product, column in (("Pigs", "pork"), ("DairyCattle", "cow_milk")):
        ours, theirs = made.loc[product], herds.set_index("province_code")[column]
        assert (ours / ours.sum() - theirs / theirs.sum()).abs().sum() < 0.03
    assert made.loc["Soybeans"].idxmax() == "230000"  # Heilongjiang
    np.testing.assert_allclose(
        value_added(farms).sum("IND"), value_added(china.database).sum("IND"), rtol=0.005
    )


def test_the_recipe_for_farms_has_the_estimated_parts():
    sizes = xarray.load_dataset(BUNDLE / "farms.nc")["output"].to_pandas().sum(axis=1)
    recipe = tomllib.loads((BUNDLE / "china-farms.toml").read_text("utf-8"))
    for split in recipe["national"]["split"].values():
        parts = sizes[list(split["parts"])]
        assert split["parts"] == pytest.approx(dict(100 * parts / parts.sum()), abs=0.06)
