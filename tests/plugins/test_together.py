"""The bundled plugins in one run, each with something to do."""

import numpy as np
import pytest

import termcore
from termcore.testing import assert_homogeneous

PLUGINS = [
    "water_transport",
    "trade_taxes",
    "topdown",
    "electricity_split",
    "residents",
    "dynamics",
]
RECIPE = """
extends = "us"

[sectors]
keep = ["Farms", "Mining", "OilGas", "Petroleum", "PrimaryMetal", "Utilities", "Wholesale",
        "TruckTrans", "RailTrans", "WaterTrans", "AirTrans", "Pipelines"]
rest = "Rest"

[regions]
keep = ["IA", "LA"]
rest = "RestUS"
"""
SHOCKS = {
    "tariff[PrimaryMetal]": "+25 points",
    "waterway_cost[Mississippi]": 100,
    "aprim[CoalGen, IA]": 20,
}


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    recipe = tmp_path_factory.mktemp("together") / "recipe.toml"
    recipe.write_text(RECIPE)
    return {"database": recipe, "plugins": PLUGINS, "topdown": {"within": ["IA"]}}


def test_their_run_opens_after_it_is_moved_and_the_cache_cleared(settings, tmp_path, monkeypatch):
    shocks = {f"{selection} @ 2021..2022": value for selection, value in SHOCKS.items()}
    periods = {"start": "2020", "periods": 3}
    termcore.simulate(**settings, dynamics=periods, shocks=shocks, out=tmp_path / "out")
    monkeypatch.setenv("TERMCORE_CACHE", str(tmp_path / "cleared"))
    result = termcore.load_result((tmp_path / "out").rename(tmp_path / "moved"))
    assert all(check["passed"] for check in result.run["checks"].values())
    np.testing.assert_allclose(result["xtot"].sel(period="2020").fillna(0), 0, atol=1e-5)

    def last(selection):
        return result[selection].sel(period="2022")

    assert last("delIMPTAX[PrimaryMetal]").sum() > 0
    assert last("xtot[CoalGen, IA]") < 0
    assert last("xcap[PrimaryMetal, RestUS]") > 0
    assert last("xtradmar[Farms, dom, WaterTrans, IA, LA]") > last("xtrad[Farms, dom, IA, LA]") + 10
    counties = last("topdown_gdp")
    assert counties.size == 99
    assert counties.min() < last("xgdpexp[IA]") < counties.max()
    assert not (tmp_path / "cleared").exists()


@pytest.mark.slow
def test_together_they_are_homogeneous(settings):
    assert_homogeneous(**settings, shocks=SHOCKS)
