"""The example iowa-fmd-2023, beside the paper's regional results."""

import pytest
from numpy.testing import assert_allclose

import termcore
from manual.tables.dynamics import simulate_outbreak
from termcore.database import identity_gaps


@pytest.fixture(scope="module")
def outbreak():
    return simulate_outbreak("iowa-fmd-2023")


def read_exports(database, goods):
    return database["use"].sel(COM=goods, SRC="dom", USR="Exp")


def test_meat_and_dairy_leave_from_outside_the_midwest(outbreak):
    exports = read_exports(outbreak.base_database, ["RedMeat", "DairyProds"]).sum("COM")
    shares = exports / exports.sum()
    assert shares.sel(REG=["EastCentIowa", "RestIowa"]).sum() < 0.002
    assert shares.sel(REG="RestUS") > 0.8


def test_output_falls_most_where_the_exports_leave(outbreak):
    assert all(check["passed"] for check in outbreak.run["checks"].values())
    for industry in ("RedMeat", "Hogs"):
        assert outbreak[f"xtot[{industry}, *, 2024q3]"].idxmin() == "RestUS"


@pytest.mark.parametrize("good", ["RedMeat", "DairyProds"])
def test_idle_capacity_matches_the_export_share(outbreak, good):
    base = outbreak.base_database
    share = float(read_exports(base, good).sum() / base["make"].sel(COM=good).sum())
    lost = -share * outbreak[f"natfqexp[{good}]"].values / 100
    assert_allclose(outbreak[f"acap[{good}, RestUS]"], 100 * lost / (1 - lost), atol=0.1)


@pytest.mark.slow
def test_farm_districts_build_with_every_sector_and_the_water_split():
    """The districts of three states: those of the whole country need 12 GB."""
    regions = {"by": "usda_district", "keep": ["IA", "IL", "LA"], "rest": "RestUS"}
    recipe = {"extends": "us-farms-2023", "regions": regions}
    built = termcore.build_database(recipe, plugins=["water_transport"]).database
    assert max(gap.relative for gap in identity_gaps(built)) < 1e-9
    barges = built["trade_margins"].sel(COM="Corn", SRC="dom", MAR="WaterTrans")
    assert barges.sum("ORG").drop_sel(REG="RestUS").idxmax().item().endswith("LA")
