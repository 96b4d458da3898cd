"""Long paths stay sane, and one that does not says where and why."""

import numpy as np
import pytest
from termcore_dynamics.settings import Dynamics
from termcore_dynamics.stability import Watch

import termcore

SECTORS = ["Agriculture", "Electronics", "Construction", "Trade", "Transport", "RealEstate"]
TIGHT_RETURNS = {"capital": {"return_bounds": [1, 30]}}
NUDGE = {"bprim_d[Electronics]": -0.001}


@pytest.fixture(scope="module")
def tibet():
    """It invests five times what its capital earns."""
    return termcore.aggregate(
        "china", sectors={"keep": SECTORS, "rest": "Other"}, regions={"keep": ["Tibet"]}
    )


def assert_sane(result):
    assert all(check["passed"] for check in result.run["checks"].values())
    growth = 1 + result.baseline["MainMacro[RealGDP|RealHou]"].values / 100
    off_trend = growth / 1.02 ** np.arange(1, len(result.periods) + 1)
    assert 0.7 < off_trend.min() < off_trend.max() < 1.4


def test_tibet_grows_with_the_others_for_thirty_years(run, tibet):
    result = run(30, NUDGE, database=tibet)
    assert_sane(result)
    assert "so large in Tibet" in result.run["notes"][0]


def test_a_baseline_that_runs_away_fails_a_check(run, tibet):
    with pytest.warns(UserWarning, match="runs away in Tibet.*capital of Tibet starts out growing"):
        result = run(6, database=tibet, dynamics=TIGHT_RETURNS)
    check = result.run["checks"]["stable_baseline"]
    assert not check["passed"]
    assert "Tibet" in check["at"]


def test_a_baseline_without_a_solution_does_not_blame_the_shock(run):
    collapse = {"baseline": {"shocks": {"xlab_io[Reg1]": -95}}}
    with pytest.raises(termcore.NoSolutionError, match="lies in the baseline") as error:
        run(8, {"aprim[Ind1, Reg1]": 0.001}, dynamics=collapse)
    assert "own shocks" in str(error.value)
    assert "smaller shock" not in str(error.value)
    assert "This shock" not in str(error.value)


def follow(result, gdp_of_reg1):
    """A watch on a still baseline, and on a policy in which Reg1's real GDP takes these values."""
    base = result.baseline.at(2020)
    names = ("MainMacro", "xgdpexp", "xhoutot", "xlab_io", "xcap_i", "phoutot")
    watch = Watch(result.base_database, Dynamics(), [*map(str, range(1, len(gdp_of_reg1)))])
    for value in gdp_of_reg1:
        still, moved = ({name: 0 * base[name] for name in names} for _ in range(2))
        moved["xgdpexp"].loc["Reg1"] = moved["MainMacro"].loc["RealGDP", "Reg1"] = value
        watch.add("baseline", still)
        watch.add("policy", moved)
    return watch.check_policy(1)


def test_a_deviation_must_settle_and_keep_a_value(run):
    result, years = run(1), np.arange(20)
    assert follow(result, 1 - 0.8**years).passed
    swinging = follow(result, 0.01 * ((-1.3) ** years - 1))
    assert not swinging.passed
    assert "runs away in Reg1" in swinging.message
    lost = follow(result, [0, -50, np.nan])
    assert (lost.passed, lost.at) == (False, "[Reg1] in the policy, 2")


def test_a_world_with_a_split_country_has_a_baseline(run):
    sectors = {"sectors": {"keep": ["A01", "F", "C26", "L68"]}}
    plugins = ["dynamics", "trade_taxes"]
    assert_sane(run(1, database="world-us", plugins=plugins, aggregate=sectors))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("database", "plugins"),
    [
        ("china", []),
        ("china-coal", ["electricity_split"]),
        ("world", ["trade_taxes"]),
        ("world-us", ["trade_taxes"]),
    ],
)
def test_the_bundled_databases_stay_sane_for_thirty_years(run, database, plugins):
    assert_sane(run(30, database=database, plugins=["dynamics", *plugins]))
