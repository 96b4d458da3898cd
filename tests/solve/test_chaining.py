"""Indexes after large shocks, against many small steps that each start from updated data."""

import numpy as np
import pytest
from plugin_cases import plugin
from synthetic import synthetic_database

import termcore
from termcore.plugin import Basket, condition, equation, log, shifter, unknown
from termcore.results import data_of
from termcore.solve import chaining
from termcore.testing import assert_homogeneous

PLANT = "xcap[Ind1, Reg1]"
INDEXES = ["xgdpexp", "natxtot", "phoutot", "NatMacro[RealGDP]"]


@pytest.fixture(scope="module")
def small():
    return synthetic_database(sectors=8, regions=4)


@pytest.fixture(scope="module")
def closed(small):
    return termcore.simulate(database=small, shocks={PLANT: -99.9})


def test_a_closure_agrees_with_small_steps_through_updated_databases(small, closed):
    steps, database, levels, money = 30, small, dict.fromkeys(INDEXES, 1.0), 0.0
    for _ in range(steps):
        step = termcore.simulate(
            database=database, shocks={PLANT: 100 * (0.001 ** (1 / steps) - 1)}
        )
        levels = {name: level * (1 + step[name] / 100) for name, level in levels.items()}
        database, money = step.database, money + step["delXGDPEXP"]
    for name, level in levels.items():
        np.testing.assert_allclose(closed[name], 100 * (level - 1), 3e-3, 1e-3, err_msg=name)
    np.testing.assert_allclose(closed["delXGDPEXP"], money, 3e-3, 1e-4 * float(abs(money).max()))


def test_the_loss_levels_off_once_the_plant_is_gone(small):
    loss = [
        termcore.simulate(database=small, shocks={PLANT: cut})["xgdpexp[Reg1]"].item()
        for cut in (-99.999, -99.99999)
    ]
    assert loss[1] == pytest.approx(loss[0], rel=0.02)


@pytest.mark.parametrize("variant", ["2018", "2013", pytest.param("2002", marks=pytest.mark.slow)])
def test_every_variable_agrees_with_gragg(small, variant):
    shocks = {"aprim[Ind1]": 25, "pfimp[Com2]": 40, "fgov[*, imp]": 30, "tuser_sud[Com3]": 10}
    settings = {"database": small, "shocks": shocks, "variant": variant}
    gaps = termcore.compare(
        termcore.simulate(**settings), termcore.simulate(**settings, method="gragg", steps=[4, 8])
    )
    wide = gaps[(gaps["gap"] > 0.01) & (gaps["gap"] > 0.01 * abs(gaps["second"]))]
    # In steps, a screen moves with the data, and a balance that changes sign has no per cent.
    assert set(wide.index) <= {"pcapSHO", "shrBoTnom2"}


def test_nothing_is_due_to_prices_that_did_not_move(small):
    for size in (-1, -30):
        result = termcore.simulate(database=small, shocks={"blabnat": size})
        assert abs(result["delXGDPEXP[*, Imports]"]).max() > 1e-4
        np.testing.assert_allclose(result["delPGDPEXP[*, Imports]"], 0, atol=1e-9)


def test_the_regions_money_adds_to_the_nations(small):
    @equation(change=True)
    def whole(national_gdp):
        return national_gdp.quantity_change

    nation = plugin("nation", termcore_equations=lambda: [whole])
    result = termcore.simulate(database=small, shocks={PLANT: -99.9}, plugins=[nation])
    assert result["delXGDPEXP"].sum() == pytest.approx(result["whole"].item(), rel=1e-9)


def test_explanations_add_up_and_credit_only_what_moved(closed):
    for breakdown in closed.explain("xgdpexp[Reg1]").breakdowns:
        assert sum(term.contribution for term in breakdown.terms) == pytest.approx(breakdown.change)
        assert [term for term in breakdown.terms if abs(term.change) < 1e-9] == []
        rest = sum(abs(term.contribution) for term in breakdown.terms if not term.selection)
        assert rest < 0.01 * abs(breakdown.change)


def test_an_index_that_the_closure_fixes_is_the_chained_one(small, closed):
    target = closed["xgdpexp[Reg1]"].item() / 2
    settings = {"database": small, "swaps": ["aprim[Ind1, Reg1] = xgdpexp[Reg1]"]}
    aimed = termcore.simulate(**settings, shocks={"xgdpexp[Reg1]": target})
    needed = {"aprim[Ind1, Reg1]": aimed["aprim[Ind1, Reg1]"].item()}
    stepped = termcore.simulate(database=small, shocks=needed, method="gragg", steps=[8, 16])
    assert aimed["xgdpexp[Reg1]"] == pytest.approx(target, abs=1e-5)
    assert stepped["xgdpexp[Reg1]"] == pytest.approx(target, rel=1e-3)


def test_the_numeraire_does_not_matter(small):
    assert_homogeneous(database=small, shocks={PLANT: -90, "pfimp[Com2]": 40})


def test_a_stored_result_keeps_its_route(closed, tmp_path):
    closed.save(tmp_path / "out")
    again = termcore.load_result(tmp_path / "out")
    np.testing.assert_allclose(again["xtrad"], closed["xtrad"], 0, 1e-9)
    assert str(again.explain("xgdpexp[Reg1]")) == str(closed.explain("xgdpexp[Reg1]"))


def test_an_ordinary_shock_is_not_followed(us):
    assert data_of(termcore.simulate("us-drought", database=us)).outcome.route is None


def test_a_basket_made_of_four_values_still_has_its_index(small):
    @equation("REG")
    def own_index(gdp):
        return Basket(gdp.base, gdp.current, gdp.base, gdp.current).quantity_index

    own = plugin("own", termcore_equations=lambda: [own_index])
    result = termcore.simulate(database=small, shocks={PLANT: -99}, plugins=[own])
    np.testing.assert_allclose(result["own_index"], result["wgdpexp"], 1e-9)


def curve(shape):
    """A model beside the economy: `shape` of the log of `level` equals the log of `target`."""

    @condition()
    def on_curve(level, target):
        return 2.718281828459045 ** shape(log(level)), target

    declared = [unknown("level", "", "Level"), shifter("target", "", "Target"), on_curve]
    return plugin("curve", termcore_equations=lambda: declared)


def test_a_solution_beyond_a_fold_is_flagged_or_refused(small):
    """x - 3x^2 + 2.5x^3 rises to 0.103, falls, and rises again: 0.3 is on the far branch."""
    folded = curve(lambda x: x - 3 * x * x + 2.5 * x * x * x)
    with pytest.warns(UserWarning, match="another branch.*turning point"):
        result = termcore.simulate(database=small, plugins=[folded], shocks={"target": 60})
    assert not result.run["checks"]["reached_from_base_year"]["passed"]


def test_a_solution_on_another_branch_is_followed_from_the_base_year(small):
    """x - x^2 = 0.2 at 0.276 and at 0.724; an earlier result leads the solver to the second."""
    settings = {"database": small, "plugins": [curve(lambda x: x - x * x)]}
    shocks = {"target": 100 * np.expm1(0.2)}
    start = termcore.simulate(**settings, shocks=shocks)
    solved = data_of(start).solved
    (block,) = (block for block in solved.layout.unknowns if block.item.name == "level")
    solved.guess.unknowns[block.span] = 0.5 + 0.05**0.5
    result = termcore.simulate(**settings, shocks=shocks, start=start)
    assert np.log1p(result["level"].item() / 100) == pytest.approx(0.5 - 0.05**0.5, abs=1e-6)


def test_a_turning_point_is_named(small):
    """x - x^2 is at most a quarter."""
    shocks = {"target": 200 * np.expm1(0.25)}
    with pytest.raises(termcore.NoSolutionError, match=r"up to (49|50)% .* turning point"):
        termcore.simulate(database=small, plugins=[curve(lambda x: x - x * x)], shocks=shocks)


def test_a_nation_of_one_region():
    result = termcore.simulate(database=synthetic_database(regions=1), shocks={"xcap[Ind1]": -50})
    assert data_of(result).outcome.route
    np.testing.assert_allclose(result["natxtot"], result["xtot"].squeeze(), 1e-9)


def test_a_shock_that_needs_too_many_legs_is_flagged(small, monkeypatch):
    monkeypatch.setattr(chaining, "_MOST_LEGS", 2)
    with pytest.warns(UserWarning, match="cannot be followed in 2 parts"):
        result = termcore.simulate(database=small, shocks={PLANT: -99.9})
    assert not result.run["checks"]["reached_from_base_year"]["passed"]
    assert result.run["residual"] <= 1e-8


def test_rough_points_on_the_way_leave_the_answer_as_it_is(small, closed):
    tight = termcore.simulate(database=small, shocks={PLANT: -99.9}, tolerance=1e-11)
    for name in INDEXES:
        np.testing.assert_allclose(closed[name], tight[name], 0, 1e-4, err_msg=name)
