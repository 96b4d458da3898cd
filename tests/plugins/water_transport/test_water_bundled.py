import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from splitting_cases import assert_same_totals
from termcore_water_transport.plan import DATA

import termcore
from manual.tables.water import compare_water_shares
from prepare.water_transport import __main__ as program

PLUGINS = ["water_transport"]


def water_share(database, good, water="WaterTrans"):
    """Per cent of all the margins on a domestic good, by origin."""
    margins = database["trade_margins"].sel(COM=good, SRC="dom").sum("REG")
    return (100 * margins.sel(MAR=water) / margins.sum("MAR")).to_series()


def test_us_water_margins_go_to_the_rivers_coasts_and_lakes(us):
    rivers = termcore.load("us", plugins=PLUGINS)
    assert_same_totals(rivers, us)
    farms = water_share(rivers, "Farms")
    assert farms["IL"] > 10 * farms["CO"]
    by_route = rivers["trade_margins"].sel(MAR="WaterTrans").sum(["COM", "SRC"])
    carried = (rivers["waterway_shares"] * by_route).sum(["ORG", "REG"]).to_series()
    assert carried[["AtlanticGulf", "GreatLakes", "Pacific"]].min() > 0.03 * carried.sum()
    to_hawaii = [d["trade_margins"].sel(ORG="CA", REG="HI") for d in (rivers, us)]
    np.testing.assert_allclose(*to_hawaii)


def test_river_closure_moves_freight_to_land_and_hurts_the_valley():
    result = termcore.simulate("river-closure")
    assert result["waterway_traffic[Mississippi]"] < -50
    assert (result["freight_carried[TruckTrans|RailTrans]"] > 0).all()
    assert set(result["xgdpexp"].to_series().nsmallest(3).index) <= {"WV", "LA", "KY", "TN", "IL"}


@pytest.mark.slow
def test_china_has_both_plugins_with_no_settings():
    both = termcore.load("china", plugins=[*PLUGINS, "electricity_split"])
    assert_same_totals(both, termcore.load("china"))
    metals = water_share(both, "Metals", "WaterFreight")
    assert metals["Hubei"] > 2 * metals["Shaanxi"]


@pytest.mark.slow
def test_in_the_world_only_the_us_states_have_waterways():
    plugins = [*PLUGINS, "trade_taxes"]
    assert "waterway_shares" not in termcore.load("world", plugins=plugins)
    new, old = (termcore.load("world-us", plugins=names) for names in (plugins, ["trade_taxes"]))
    np.testing.assert_allclose(*(d["trade_margins"].sel(REG="DEU") for d in (new, old)))
    crops = water_share(new, new.sets["COM"].labels[0])
    assert crops["IL"] > 10 * crops["CO"]


@pytest.mark.slow
def test_waters_share_of_the_margins_on_grain(shared):
    table = compare_water_shares()
    shares = table["of all margins"]
    assert shares[["IL", "MO", "KY", "AR", "LA", "IA", "WA"]].between(2, 10).all()
    assert (shares[["KS", "ND", "MT", "CO"]] < 0.5).all()
    assert table["of freight"].head(25).corr(table["of FAF's tons"]) > 0.5


@pytest.mark.slow
def test_the_shipped_estimates_are_what_the_program_makes(shared, tmp_path):
    assert CliRunner().invoke(program.main, [str(shared), "--out", str(tmp_path)]).exit_code == 0
    for file in DATA.glob("*.csv"):
        pd.testing.assert_frame_equal(
            pd.read_csv(file), pd.read_csv(tmp_path / file.name), atol=0.011
        )
