"""A sector that a plugin splits is placed as that plugin says."""

import numpy as np
import pytest
from topdown_cases import assert_adds_up, spread, subregion_table

import termcore

WITH_POWER = ["electricity_split", "topdown"]


def test_coal_power_is_where_its_plants_are_however_the_others_are_merged():
    result = termcore.simulate(
        database="china",
        plugins=WITH_POWER,
        aggregate={"sectors": {"keep": ["CoalGen", "HydroGen", "Coal"], "rest": "Other"}},
        topdown={"within": ["Hubei"]},
        shocks={"atot[CoalGen, *]": 10},
    )
    assert_adds_up(result, ["Hubei"])
    coal, hydro = (result[f"topdown_base_output[{kind}]"] for kind in ("CoalGen", "HydroGen"))
    assert hydro.idxmax() == "Yichang"  # the Three Gorges
    assert hydro.sel(SUBREG="Yichang") > 0.6 * hydro.sum()
    assert coal.sel(SUBREG="Shennongjia") == 0
    assert "does not say where" not in " ".join(result.run.get("notes", ()))


@pytest.mark.slow
def test_lewis_county_has_washingtons_coal_power():
    recipe = {"extends": "us", "regions": {"keep": ["WA"], "rest": "RestUS"}}
    database = termcore.load(recipe, plugins=WITH_POWER)
    result = termcore.simulate(database=database, plugins=WITH_POWER, topdown={"within": ["WA"]})
    coal = result["topdown_base_output[CoalGen]"]
    assert coal.sel(SUBREG="53041") > 0.99 * coal.sum()


def test_a_tiny_shock_is_spread_in_proportion_to_a_small_one(economy, tmp_path):
    table = subregion_table(economy, tmp_path)
    small, tiny = (
        spread(economy, shocks_to_shares={"sourcing[*, dom, Reg0_1]": size}, table=table)
        for size in (1e-3, 1e-7)
    )
    expected = 1e-4 * small["topdown_gdp"]
    np.testing.assert_allclose(
        tiny["topdown_gdp"], expected, atol=1e-3 * abs(expected).max().item()
    )
