"""The bundled databases' states, counties and prefectures."""

import subprocess
import sys

import numpy as np
import pytest
from termcore_topdown.calibration import calibrate
from termcore_topdown.settings import MarginSettings, Settings
from topdown_cases import assert_adds_up

import termcore
from manual.tables import topdown as comparison
from termcore.plugin import Scenario

NATION = {"regions": {"keep": [], "rest": "USA"}}


def test_a_run_on_us_gives_every_county(tmp_path):
    result = termcore.simulate("us-drought", plugins=["topdown"], out=tmp_path / "run")
    gdp = result["topdown_gdp"]
    assert gdp.sizes == {"SUBREG": 3142} and gdp.notnull().all()
    assert_adds_up(result, ["IA", "TX", "HI", "DC"])
    jobs = result.base_database["jobs"] * result["xlab_o"] / 100
    np.testing.assert_allclose(result["topdown_jobs[IA]"].sum(), jobs.sel(REG="IA").sum(), 1e-9)
    # Des Moines has few farms; Sioux County has little else.
    assert result["topdown_gdp[Sioux County, IA]"] < 2 * result["topdown_gdp[19153]"] < 0
    assert "Sioux County, IA" in (tmp_path / "run/report.html").read_text("utf-8")


def test_a_saved_national_aggregate_finds_its_states(us, tmp_path):
    sectors = {"keep": ["Farms", "Wholesale", "TruckTrans", "WaterTrans"], "rest": "Rest"}
    termcore.save(termcore.aggregate(us, sectors=sectors, **NATION), tmp_path / "usa.nc")
    result = termcore.simulate(
        database=tmp_path / "usa.nc", plugins=["topdown"], shocks={"natfqexp[Farms]": 30}
    )
    assert_adds_up(result)
    np.testing.assert_allclose(result["topdown_base_wages"], us["wages"].sum(["IND", "OCC"]))
    assert result["topdown_gdp"].idxmax().item() in ("IA", "ND", "NE", "SD")


def test_top_down_is_bottom_up_without_price_competition_between_states():
    bottom_up = comparison.solve_bottom_up(comparison.TARIFF, **comparison.LIKE_TOP_DOWN)
    top_down = comparison.solve_top_down(comparison.TARIFF, sourcing="database")
    assert bottom_up.corr(top_down) > 0.98
    assert top_down.std() == pytest.approx(bottom_up.std(), rel=0.1)


def test_hawaii_does_its_own_trucking(us):
    """Dixon and Rimmer's Hawaii, which they did not treat as an island, did only 46% of it."""
    nation = termcore.aggregate(us, **NATION)

    def own_share(**margins):
        settings = Settings(margins=MarginSettings(**margins))
        calibration = calibrate(Scenario(), nation, settings)
        own = calibration.parents[0].extension._margin_goods.own
        return own[us.sets["MAR"].find("TruckTrans"), calibration.names.find("HI")].item()

    assert own_share() > 0.8 and own_share(islands=()) < 0.5


def test_merged_regions_of_china_give_their_prefectures():
    result = termcore.simulate(
        database="china",
        aggregate={"regions": {"keep": ["Shanxi", "Hainan"], "rest": "Rest"}},
        plugins=["topdown"],
        shocks={"aprim[Coal, Shanxi]": 10},
    )
    assert result["topdown_gdp"].sizes == {"SUBREG": 366}
    assert result["topdown_gdp[Shanxi]"].sizes == {"SUBREG": 11}
    assert_adds_up(result)


def test_an_unfamiliar_database_is_spread_over_its_own_regions(shared):
    result = termcore.simulate(
        database=shared / "gempack/finland-term/premod.har",
        aggregate=NATION,
        plugins=["topdown"],
        shocks={"pfimp": 10},
        topdown={"sourcing": "database"},
    )
    assert result["topdown_gdp"].sizes == {"SUBREG": 19}
    assert_adds_up(result)


@pytest.mark.slow
def test_every_county_of_us_detail_adds_up():
    result = termcore.simulate("us-drought", database="us-detail", plugins=["topdown"])
    assert result["topdown_output"].shape == (382, 3142)
    assert_adds_up(result)


@pytest.mark.slow
def test_the_tariff_experiment_has_the_papers_pattern():
    figures = comparison.compare_with_paper().T
    assert figures.loc["Its rates and ports", "highest state"] == "WA"
    figures = figures.drop(columns=["lowest state", "highest state"]).astype(float)
    assert (figures["ImpsLanded"] > 0).all() and (figures["terms of trade"] < 0).all()
    assert (figures["NC"] < 0).all() and (figures["WA"] > 0).all()
    assert figures["slope on mix"].between(1, 5).all()
    np.testing.assert_allclose(figures["terms of trade"], -figures["ExpVol"] / 3, rtol=0.03)
    ports = figures["ports, WA"]
    assert ports["Its rates and ports"] > 3 * ports["The paper's rates"]


@pytest.mark.slow
def test_the_tariff_equivalents_are_removed_from_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in (
        "simulate us-tariff-removal --out duties",
        "simulate us-tariff-equivalents --out protected",
        "convert protected protected.upd",
        "simulate us-tariff-removal --database protected.upd --out equivalents",
    ):
        subprocess.run([sys.executable, "-m", "termcore", *command.split()], check=True)
    runs = [
        termcore.load_result(name)["NatMacro[ImpsLanded]"] for name in ("duties", "equivalents")
    ]
    assert 0 < 1.3 * runs[0] < runs[1]


@pytest.mark.slow
def test_top_down_follows_a_national_shock_but_not_a_regional_one():
    figures = comparison.compare_with_bottom_up()
    assert figures.loc["1. The tariff", "Correlation"] > 0.5
    michigan = figures.iloc[-1].filter(like="Michigan")
    assert michigan.iloc[0] < -0.5 and abs(michigan.iloc[1]) < 0.2 * abs(michigan.iloc[0])
