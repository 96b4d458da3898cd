"""The examples, and runs with other plugins."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from small_world import small_world, split_by_tables
from splitting_cases import Country

from manual.tables.dynamics import simulate_outbreak

WITH_TRADE = ["dynamics", "trade_taxes"]


def assert_sound(result):
    assert result.run["warnings"] == []
    assert all(check["passed"] for check in result.run["checks"].values())


@pytest.fixture(scope="module")
def outbreak():
    return simulate_outbreak("iowa-fmd")


def test_the_outbreak_has_the_papers_shape(outbreak):
    assert_sound(outbreak)
    employment, wage = outbreak["xlab_io"], outbreak["averealwage"]
    assert employment.sel(period="2020q2").idxmin() == "RestIowa"
    jobs, pay = (path.sel(REG="RestIowa").values for path in (employment, wage))
    assert jobs[0] < pay[0] < 0  # employment takes the first blow
    assert pay[2] < pay[1] < pay[0]
    assert jobs[-1] > 0 > pay[-1] > pay.min()  # and later overshoots, while wages recover
    assert np.abs(outbreak["NatMacro[RealGDP, 2020q2|2020q3]"]).max() < 0.01
    assert (outbreak["xpur_exp[RedMeat|DairyProds, 2020q3]"] < -95).all()
    assert (outbreak["xtot[Hogs, EastCentIowa, 2021]"] < -1).all()


@pytest.mark.slow
def test_longer_sanctions_cost_more_and_change_nothing_before_they_come(outbreak):
    slow = simulate_outbreak("iowa-fmd-slow")
    assert_allclose(slow["xtot"][..., :3], outbreak["xtot"][..., :3], atol=1e-5)
    assert slow["welfare"] < 2 * outbreak["welfare"] < 0


def test_idle_capacity_matches_the_export_shares_of_the_database(outbreak):
    base = outbreak.base_database
    for good in ("RedMeat", "DairyProds"):
        exports = base["use"].sel(COM=good, SRC="dom", USR="Exp").sum()
        share = float(exports / base["make"].sel(COM=good).sum())
        lost = -share * outbreak[f"natfqexp[{good}]"].values / 100
        assert_allclose(outbreak[f"acap[{good}, RestUS]"], 100 * lost / (1 - lost), atol=0.1)


@pytest.mark.parametrize("closure", ["short-run", pytest.param("long-run", marks=pytest.mark.slow)])
def test_each_country_has_its_own_growth_debt_and_welfare(run, tmp_path, closure):
    world = small_world(tmp_path, split={"AAA": split_by_tables(tmp_path, ["North", "South"])})
    shocks = {"atot[*, BBB] @ 2020": 5}
    result = run(3, shocks, database=world, plugins=WITH_TRADE, closure=closure)
    assert_sound(result)
    assert_allclose(result.baseline["CtyMacro[RealGDP, *, 2021]"], 4.04, atol=1e-5)
    debts = result.policy["closing_liabilities"]
    assert np.abs(debts.sum("CTY")).max() < 1e-5 * np.abs(debts).max()  # one's debt is another's
    assert result["welfare"].idxmin() == "BBB"
    result.report(tmp_path / "report.html")
    assert "all countries" in (tmp_path / "report.html").read_text("utf-8")


def test_capital_moves_from_coal_to_wind_with_electricity_split(run, tmp_path):
    database = Country(tmp_path).built(electricity_split={}).database
    result = run(
        4,
        {"atot[CoalGen, *]": 30},
        database=database,
        plugins=["dynamics", "electricity_split"],
        parameters={"generation_elasticity": 3},
    )
    assert_sound(result)
    coal, wind = (result[f"xcap[{kind}, N1]"].values for kind in ("CoalGen", "WindGen"))
    assert (np.diff(coal) < 0).all()
    assert (np.diff(wind) > 0).all()


@pytest.mark.slow
def test_a_thirty_year_baseline_of_the_us_is_stable(run):
    result = run(30, database="us")
    assert_sound(result)
    baseline = result.baseline
    growth = 100 * np.diff(np.log1p(baseline["xcap"].values / 100))
    spread = np.nanmax(np.abs(growth - 100 * np.log(1.02)), axis=(0, 1))
    assert (np.diff(spread) < 0).all()  # even the industry furthest from trend draws nearer
    assert spread[-1] < 0.5
    assert np.abs(baseline["NatMacro[CPI]"]).max() < 3
    assert_allclose(baseline["NatMacro[RealHou|RealInv, 2049]"], 100 * (1.02**30 - 1), atol=6)


@pytest.mark.slow
def test_a_tariff_path_on_the_world(run):
    shocks = {"tariff[*, CHN, USA] @ 2021..": "+25 points"}
    result = run(4, shocks, database="world", plugins=WITH_TRADE)
    assert_sound(result)
    assert result["welfare"].idxmin() == "CHN"
    assert np.nanmax(np.abs(result["xtot"][..., 0])) < 1e-6


@pytest.mark.slow
def test_the_us_with_electricity_split(run):
    plugins = ["dynamics", "electricity_split"]
    nested = {"generation_elasticity": 3}
    result = run(3, {"atot[CoalGen, *]": 20}, database="us", plugins=plugins, parameters=nested)
    assert_sound(result)
    coal, wind = (result[f"natxtot[{kind}]"].values for kind in ("CoalGen", "WindGen"))
    assert (coal < 0).all()
    assert (np.diff(wind) > 0).all()  # as its capital grows
    assert 0.03 < result.base_database["DPRC"].sel(IND="CoalGen", REG="WV") < 0.06
