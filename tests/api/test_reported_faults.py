"""Faults that users of other regional models have reported. Each is refused clearly, or solved."""

import numpy as np
import pytest
from regional_cases import Project
from synthetic import named_database

import termcore
from termcore import InputError, NoSolutionError, Set
from termcore.database.sets import EXPORTS
from termcore.plugin import BuildStep, RegionalSplit, ras, split_in_regions
from termcore.solve import iteration
from termcore.testing import assert_homogeneous

ELASTICITIES = ("SIGMALAB", "SIGMAPRIM", "SIGMADOMIMP", "SIGMADOMDOM", "SIGMAMAR", "SIGMAOUT")


def solved(database, **settings):
    result = termcore.simulate(database=database, **settings)
    assert all(check["passed"] for check in result.run["checks"].values())
    return result


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Reg0,West\nReg1,East\n", "omits Reg2 from REG"),
        ("Reg0,West\nReg1,East\nReg2,East\nreg1,West\n", r"cell A5\) repeats Reg1, which row 3"),
    ],
)
def test_a_mapping_that_omits_or_repeats_a_region(economy, tmp_path, rows, message):
    (tmp_path / "map.csv").write_text("region,group\n" + rows)
    with pytest.raises(InputError, match=message):
        termcore.aggregate(economy, regions=tmp_path / "map.csv")


def test_merging_a_region_that_lacks_a_sector_with_one_that_has_it(economy, closure):
    assert not economy["MAKE"].sel(IND="Ind0", REG="Reg2").any()
    merged = termcore.aggregate(economy, regions={"East": ["Reg1", "Reg2"]})
    for name in ("MAKE", "LAB", "CAP"):
        own = economy[name].sel(IND="Ind0", REG="Reg1")
        np.testing.assert_array_equal(merged[name].sel(IND="Ind0", REG="East"), own)
    termcore.check(merged, tolerance=1e-12)
    assert solved(merged, closure=closure, shocks={"aprim[Ind0, East]": 5})["xtot[Ind0, East]"] < -1


def test_exports_above_output(tmp_path):
    def overstate(state):
        basic = state.national.values("basic").copy()
        basic[1, 0, EXPORTS] = 1e6
        return state.replace(national=state.national.replace(basic=basic))

    with pytest.raises(InputError, match=r"Exports exceed domestic output for Mine \(1e\+06"):
        Project(tmp_path).build([BuildStep("overstate", overstate, after="national")])


def test_a_local_good_whose_supply_and_demand_shares_disagree(tmp_path):
    project = Project(tmp_path)
    project.table("far.csv", [("place", "sector", "value"), ("I1", "Homes", 1)])
    activity = {"wages": {"file": "far.csv"}, "capital": {"file": "far.csv"}}
    with pytest.raises(InputError, match=r"Homes: \d+% would have to be traded; I1 has"):
        project.build(activity=activity, trade={"local": ["Homes"]})


def test_ras_totals_that_disagree():
    with pytest.raises(InputError, match="add to 3 but the column totals to 2"):
        ras([[1, 1], [1, 1]], [1, 2], [1, 1], rows=["IA", "NE"], columns=["IA", "NE"])


@pytest.mark.parametrize("selection", ["xlnd[Ind4]", "aprim[Ind0, Reg2]", "fqexp[Com1, imp]"])
def test_a_percentage_shock_to_a_zero_level(economy, selection):
    with pytest.raises(InputError, match="the flow behind it is zero"):
        termcore.simulate(database=economy, shocks={selection: 5})


@pytest.mark.parametrize("shocks", [{"aprim": -100}, {"xcap[Ind1]": -150}, {"tuser": "to -100"}])
@pytest.mark.parametrize("method", ["exact", "johansen"])
def test_a_shock_of_minus_100_or_below(economy, shocks, method):
    with pytest.raises(InputError, match="leaves nothing, or less"):
        termcore.simulate(database=economy, shocks=shocks, method=method)


@pytest.mark.parametrize(
    ("shocks", "cell"),
    [
        ({"aprim[Ind0|Ind1]": 1, "aprim[*, Reg1]": 2}, r"aprim\[Ind0, Reg1\]"),
        ({"a": {"phi": 1}, "b": {"exchange_rate": 2}}, "phi"),
        (["phi=1", "phi=2"], "phi"),
    ],
)
def test_two_shocks_to_one_element(economy, shocks, cell):
    with pytest.raises(InputError, match=f"{cell} is shocked twice"):
        termcore.simulate(database=economy, shocks=shocks)


@pytest.mark.parametrize("elasticity", [0, 1, 4])
def test_a_nest_whose_inputs_are_all_zero(economy, elasticity):
    """In Reg0, Ind1 has no labour and Ind2 buys no goods; Ind0 has no factors at all in Reg2."""
    settings = {"parameters": dict.fromkeys(ELASTICITIES, elasticity), "shocks": {"pfimp": 3}}
    settings["closure"] = "long-run"  # at elasticity 0, fixed capital leaves rents undetermined
    result = solved(economy, **settings)
    empty = ("plab_o[Ind1, Reg0]", "ppur_s[Com1, Ind2, Reg0]", "pprim[Ind0, Reg2]")
    assert all(np.isnan(result[name]) for name in empty)
    assert np.isfinite(result["xtot[*, Reg0]"]).all()
    assert_homogeneous(database=economy, **settings)


def test_a_tiny_sector_grown_a_thousandfold():
    """It is too small to matter to others, so its own results cannot depend on its size."""

    def grown(size):
        shares = np.tile([[1 - size], [size]], 4)
        split = {"Mines": RegionalSplit(Set(["Old", "New"]), shares)}
        settings = {"swaps": ["fqexp_d[New] = natxtot[New]"], "shocks": {"natxtot[New]": 99_900}}
        return solved(split_in_regions(named_database(), split), closure="long-run", **settings)

    tiny, tinier = grown(1e-9), grown(1e-12)
    assert tiny["natxtot[New]"] == pytest.approx(99_900)
    np.testing.assert_allclose(tiny["xtot[New]"], tinier["xtot[New]"], rtol=1e-4)
    assert abs(tiny["xtot[Farms|Old]"]).max() < 1e-3


@pytest.mark.parametrize("suffix", ["nc", "har"])
def test_nan_in_a_database(economy, tmp_path, suffix):
    trade = economy.values("trade").copy()
    trade[2, 0, 1, 0] = np.nan
    with pytest.raises(InputError, match=r"TRADE\[Com2, dom, Reg1, Reg0\] is nan"):
        termcore.save(economy.replace(trade=trade), tmp_path / f"db.{suffix}")
        termcore.simulate(database=tmp_path / f"db.{suffix}")


def test_an_iteration_limit_hit(economy, tmp_path, monkeypatch):
    monkeypatch.setattr(iteration, "MOST_EVALUATIONS", 3)
    with pytest.raises(NoSolutionError, match="limit of 3 evaluations"):
        termcore.simulate(database=economy, shocks={"fqexp": -30}, out=tmp_path / "out")
    assert not list(tmp_path.iterdir())
