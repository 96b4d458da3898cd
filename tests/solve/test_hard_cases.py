import numpy as np
import pytest
from synthetic import synthetic_database

import termcore
from termcore import NoSolutionError
from termcore.solve import exact
from termcore.solve.iteration import Attempt
from termcore.support.progress import listening


def solved(database, closure, shocks, **settings):
    result = termcore.simulate(database=database, closure=closure, shocks=shocks, **settings)
    assert result.run["residual"] <= 1e-8
    assert all(check["passed"] for check in result.run["checks"].values())
    return result


@pytest.mark.parametrize("shocks", [{"fqexp": -90}, {"pfimp": 100}], ids=lambda s: next(iter(s)))
def test_large_shocks_to_the_us(us, closure, shocks):
    assert solved(us, closure, shocks)["NatMacro[RealGDP]"] < -0.2


def test_productivity_halves_in_one_state(us, closure):
    """In the long run spending falls below the base year's subsistence, so needs must adjust."""
    swaps = ["asub_c[IA] = wfrisch[IA]"] if closure == "long-run" else []
    assert solved(us, closure, {"aprim[*, IA]": 100}, swaps=swaps)["xgdpexp[IA]"] < -50


def test_a_standard_solve_of_the_us_takes_at_most_100_evaluations(us, closure):
    result = termcore.simulate("us-drought", database=us, closure=closure)
    assert result.run["evaluations"] <= 100
    assert result["xgdpexp[NE]"] < result["NatMacro[RealGDP]"] < 0


def test_industries_that_are_absent_or_lack_an_input(economy, closure):
    result = solved(economy, closure, {"fqexp": -50, "pfimp": 30})
    absent = ["xtot[Ind0, Reg2]", "pdom[Com0, Reg2]", "xlab_o[Ind1, Reg0]", "pint[Ind2, Reg0]"]
    assert all(np.isnan(result[name]) for name in [*absent, "xcap[Ind3, Reg0]"])
    assert np.isfinite(result["xtot[*, Reg0]"]).all()
    assert np.isfinite(result["xinvitot[Ind3, Reg0]"])  # it has no capital, yet invests


@pytest.mark.parametrize("method", ["exact", "euler"])
def test_one_region(closure, method):
    result = solved(synthetic_database(regions=1), closure, {"fqexp": -20}, method=method)
    assert result["xgdpexp"].item() == pytest.approx(result["NatMacro[RealGDP]"].item(), abs=1e-8)


@pytest.mark.parametrize("skipped", [["iterate"], ["apply_newton", "iterate"]])
def test_each_fall_back_finds_the_same_solution(economy, skipped, monkeypatch):
    """The first methods are made to give up, once, where they started."""
    expected = solved(economy, "long-run", {"fqexp": -30})
    stalls = {
        "iterate": lambda system, start, *_: Attempt(start, system(start)),
        "apply_newton": lambda system, now, *_: now,
    }
    for name in skipped:
        working = getattr(exact, name)

        def stall(*arguments, name=name, working=working):
            monkeypatch.setattr(exact, name, working)
            return stalls[name](*arguments)

        monkeypatch.setattr(exact, name, stall)
    tasks = []
    with listening(lambda task, fraction: tasks.append(task)):
        found = solved(economy, "long-run", {"fqexp": -30})
    assert any(("stages" if "apply_newton" in skipped else "Newton") in task for task in tasks)
    np.testing.assert_allclose(found["xtot"], expected["xtot"], atol=1e-5)


def test_spending_below_subsistence_is_no_equilibrium(economy):
    with pytest.raises(NoSolutionError, match=r"no equilibrium.*wlux\[Reg1, .*towards zero"):
        termcore.simulate(database=economy, shocks={"nhou[Reg1]": 400})


def test_a_nearby_shock_reuses_earlier_work(us, closure):
    first = solved(us, closure, {"fpexp": -5})
    warm = solved(us, closure, {"fpexp": -5.5}, start=first)
    cold = solved(us, closure, {"fpexp": -5.5})
    assert warm.run["evaluations"] <= cold.run["evaluations"] / 2
    np.testing.assert_allclose(warm["xtot"], cold["xtot"], atol=1e-4)


def test_an_unrelated_start_does_no_harm(economy):
    start = solved(synthetic_database(3, households=2), "long-run", {"pfimp": 40})
    for named in ("short-run", "long-run"):
        warm, cold = (solved(economy, named, {"fhou": 3}, start=s) for s in (start, None))
        np.testing.assert_allclose(warm["xtot"], cold["xtot"], atol=1e-5)


def test_a_linear_method_warns_of_negative_flows(economy):
    with pytest.warns(UserWarning, match="makes .* negative"):
        result = termcore.simulate(database=economy, shocks={"pfimp[Com2]": 300}, method="johansen")
    assert result.run["warnings"]


def test_local_goods_with_one_strong_buyer_do_not_stall_the_iteration():
    """Housing's rental moves the demand for new homes, which hides their own rental's effect.

    Half of the evaluations go on following so large a shock.
    """
    detail = termcore.load("us-detail")
    homes = [name for name in detail.sets["IND"].labels if "Bldg" in name] + ["Housing"]
    database = termcore.aggregate(detail, sectors={"keep": homes, "rest": "Rest"})
    shock = np.random.default_rng(0).uniform(-10, 10, database["CAP"].shape)
    assert solved(database, "short-run", {"aprim": shock}).run["evaluations"] <= 130
