"""Sources as they are published: the OECD's inter-country layout, and the variants of GTAP."""

from pathlib import Path

import numpy as np
import pytest
from small_world import PLUGINS, accounts, built

import termcore
from termcore import InputError

JOINED = """\
row,USA_C,CHN_C,USA_HH,USA_INV,USA_GOV,CHN_HH,CHN_INV,CHN_GOV
USA_C,20,10,50,20,9,15,5,0
CHN_C,10,30,15,5,0,70,30,8
TLS,1,3,4,0,0,2,0,0
"""
EXTENDED = """\
V1,USA_C,CHN_C,CN1_C,CN2_C,USA_HFCE,USA_NPISH,USA_GGFC,USA_GFCF,USA_INVNT,USA_DPABR,\
CHN_HFCE,CHN_NPISH,CHN_GGFC,CHN_GFCF,CHN_INVNT,CHN_DPABR,OUT
USA_C,20,0,6,4,45,5,9,20,0,0,12,0,0,5,0,3,129
CHN_C,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0
CN1_C,4,0,20,10,5,0,0,0,0,2,65,5,8,30,0,0,149
CN2_C,6,0,0,0,8,0,0,5,0,0,0,0,0,0,0,0,19
TLS,1,0,2,1,4,0,0,0,0,0,2,0,0,0,0,0,10
VA,98,0,121,4,0,0,0,0,0,0,0,0,0,0,0,0,0
OUT,129,0,149,19,0,0,0,0,0,0,0,0,0,0,0,0,0
"""
# Earlier editions have a row of taxes for each country, and one column of discrepancies.
EARLIER = """\
,USA_C,CHN_C,USA_HFCE,USA_GGFC,USA_GFCF,USA_P33,CHN_HFCE,CHN_GGFC,CHN_GFCF,CHN_P33,DISC,TOTAL
USA_C,20,10,50,9,20,0,12,0,5,3,0,129
CHN_C,10,30,13,0,5,2,70,8,30,0,0,168
USA_TAXSUB,1,1,4,0,0,0,0,0,0,0,0,6
CHN_TAXSUB,0,2,0,0,0,0,2,0,0,0,0,4
VALU,98,125,0,0,0,0,0,0,0,0,0,0
"""
OWN = {"households": "HH", "investment": "INV", "government": "GOV", "product_taxes": "TLS"}


def describe_table(folder, text, **settings):
    (folder / "table.csv").write_text(text)
    return {"table": {"file": str(folder / "table.csv"), **settings}}


@pytest.mark.parametrize("text", [EXTENDED, EARLIER])
def test_the_oecds_layout_needs_only_the_file(tmp_path, text):
    ours, joined = (
        built(describe_table(tmp_path, *x, **k)) for *x, k in ((text, {}), (JOINED, OWN))
    )
    assert ours.sets["REG"].labels == ("USA", "CHN")
    for name, values in joined.arrays.items():
        np.testing.assert_allclose(ours.values(name), values, err_msg=name)


def test_a_country_without_industries_is_named_with_its_remedy(tmp_path):
    text = EXTENDED.replace("CN1", "EAST").replace("CN2", "WEST")
    with pytest.raises(InputError, match=r"CHN has final uses but no industries.*parts"):
        built(describe_table(tmp_path, text))
    world = built(describe_table(tmp_path, text, parts={"CHN": ["EAST", "WEST"]}))
    assert world.values("make").sum((0, 1)).tolist() == [129, 168]


def test_the_report_describes_a_merged_world_as_it_is_written(tmp_path):
    recipe = {"regions": {"groups": {"Both": ["AAA", "BBB"]}}}
    termcore.save(accounts(), tmp_path / "accounts.nc")
    recipe["world"] = {"accounts": str(tmp_path / "accounts.nc")}
    build = termcore.build_database(recipe, plugins=PLUGINS)
    within = accounts().values("bilateral")[:, :2, :2].sum()
    assert "4 commodities in 3 regions" in str(build.report)
    assert f"{within:,.0f} is between the countries within Both" in str(build.report)
    result = termcore.simulate(database=build.database, plugins=PLUGINS, shocks={"tariff": 1})
    assert any("Both: the trade among merged" in note for note in result.run["notes"])


def test_aggregating_countries_says_what_becomes_of_their_trade(command, countries):
    termcore.save(countries, "world.nc", plugins=PLUGINS)
    Path("merge.toml").write_text('Both = ["AAA", "BBB"]')
    line = "aggregate world.nc --regions merge.toml --plugins trade_taxes --out both.nc"
    assert "between merged countries stays an import" in command(*line.split())


def test_an_endowment_that_may_not_be_labour_is_warned_of(gtap):
    def list_warnings(**settings):
        recipe = {"world": {"gtap": gtap("v7_3x3") | settings}}
        notes = termcore.build_database(recipe, plugins=PLUGINS).report.notes
        return [note.text for note in notes if note.is_warning]

    assert not list_warnings()
    [warning] = list_warnings(land=["NatRes"])
    assert "taken for labour" in warning
    assert "Land" in warning
    assert not list_warnings(land=["NatRes"], labour=["Land"])


def test_gtaps_parameters_may_be_left_out_but_not_mismatched(gtap):
    assert (
        built({"gtap": {"file": gtap("v7_3x3")["file"]}}).values("foreign_elasticity") == 4
    ).all()
    with pytest.raises(InputError, match=r"default\.prm has none of GTAP's elasticities"):
        built({"gtap": gtap("v7_3x3") | {"parameters": gtap("v7_10x7")["parameters"]}})


def test_a_missing_header_of_parameters_takes_its_default(gtap, tmp_path):
    sample = gtap("v7_3x3")
    published = Path(sample["parameters"]).read_bytes()
    renamed = published.replace(b"ESBV", b"XXXX").replace(b"INCP", b"INC1")
    (tmp_path / "energy.prm").write_bytes(renamed)
    recipe = {"world": {"gtap": sample | {"parameters": str(tmp_path / "energy.prm")}}}
    build, whole = termcore.build_database(recipe, plugins=PLUGINS), built({"gtap": sample})
    assert "energy.prm has no header ESBV" in str(build.report)
    assert (build.database.values("factor_elasticity") == 0.5).all()
    for name in ("import_elasticity", "expenditure_elasticity"):
        np.testing.assert_allclose(build.database.values(name), whole.values(name))


def test_a_recipe_states_the_year_and_unit_of_its_table(tmp_path):
    world = built({**describe_table(tmp_path, JOINED, **OWN), "year": 2020, "unit": "€ billion"})
    result = termcore.simulate(database=world, plugins=PLUGINS, shocks={"tariff": 5})
    then, later = (result.amounts("EV[USA]", dollars=year, inflation=10) for year in (2020, 2022))
    assert later["change"] / then["change"] == pytest.approx(1.21)
    assert later["unit"] == "2022 € billion"
