"""Giving a database investment, capital and depreciation."""

from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from synthetic import synthetic_database
from termcore_dynamics.preparation import bound_investment, prepare_database
from termcore_dynamics.settings import Capital, Dynamics

import termcore

PLUGINS = ["dynamics"]


def opened(database):
    return termcore.load(database, plugins=PLUGINS)


@given(st.integers(0, 10**6))
def test_outliers_go_and_each_region_buys_the_same_goods(seed):
    rng = np.random.default_rng(seed)
    invest = rng.lognormal(0, 2, (4, 6, 3)) * (rng.random((6, 3)) < 0.85)
    invest[0, 0] += 0.1
    rentals = rng.lognormal(0, 2, (6, 3))
    new = bound_investment(invest, rentals, 0.75, 1.5)
    assert_allclose(new.sum(1), invest.sum(1))
    relative = new.sum(0) / rentals / (invest.sum((0, 1)) / rentals.sum(0))
    assert new.min() >= 0
    assert 0.75 - 1e-9 <= relative.min() <= relative.max() <= 1.5 + 1e-9
    assert_allclose(bound_investment(new, rentals, 0.7, 1.6), new)


@given(st.integers(0, 50))
def test_growth_then_returns_are_held_within_bounds(seed):
    capital = Capital(growth_bounds=(0.5, 3.0), return_bounds=(4.0, 20.0))
    database = prepare_database(opened(synthetic_database(seed)), Dynamics(capital=capital))
    termcore.check(database, plugins=PLUGINS, tolerance=1e-12)
    earning = database.values("capital_income") > 0
    stock = database.values("STOC")[earning]
    returns = database.values("capital_income")[earning] / stock - 0.08
    growth = database.values("invest").sum(0)[earning] / stock - 0.08
    assert 0.04 - 1e-9 <= returns.min() <= returns.max() <= 0.20 + 1e-9
    free = (returns > 0.04 + 1e-9) & (returns < 0.20 - 1e-9)
    assert ((growth[free] > 0.005 - 1e-9) & (growth[free] < 0.03 + 1e-9)).all()


def test_capital_is_rentals_over_the_target_return(economy):
    capital = Capital(target_return=5.0, growth_bounds=(-99, 900))
    database = prepare_database(opened(economy), Dynamics(capital=capital))
    earning = (rentals := database.values("capital_income")) > 0
    assert_allclose(database.values("STOC")[earning], rentals[earning] / 0.13)


def test_parameters_trends_and_markers_merge_by_their_weights(economy):
    rng = np.random.default_rng(1)
    stock, rates, trends = rng.uniform(0.01, 0.2, (3, 5, 3))
    marks = np.array([1.0, 0, 0, 0, 0])
    database = opened(economy).replace(STOC=stock, DPRC=rates, PGRO=trends, EXIN=marks)
    merged = termcore.aggregate(database, sectors={"Both": ["Ind0", "Ind1"]}, plugins=PLUGINS)
    wages, investment = economy.values("wages").sum(1), economy.values("invest").sum((0, 2))
    for header, values, weights in (
        ("DPRC", rates, stock),
        ("PGRO", trends, wages),
        ("EXIN", marks, investment),
    ):
        expected = np.average(values[:2], 0, weights[:2])
        assert_allclose(merged[header].sel(IND="Both"), expected, err_msg=header)


def test_trends_in_the_database_drive_the_baseline(run):
    parameters = {"productivity_trend[Ind1, *]": 3, "employment_trend[Reg2]": -1}
    baseline = run(2, parameters=parameters).baseline.at(2021)
    assert baseline["blab[Ind1, Reg1]"].item() == pytest.approx(100 / 1.03**2 - 100)
    assert baseline["xlab_io[Reg2]"].item() == pytest.approx(100 * (1.005 * 0.99) ** 2 - 100)


def test_a_us_database_gets_beas_rates(us):
    database = prepare_database(opened(us), Dynamics())
    rates, industries = database.values("DPRC")[:, 0], database.sets["IND"]
    housing, trucks, defense = (industries.find(code)[0] for code in ("HS", "484", "GFGD"))
    assert rates[housing] < 0.02 < 0.12 < rates[trucks]
    assert database.values("EXIN")[[trucks, defense]].tolist() == [0, 1]


def test_the_shipped_rates_are_those_that_the_program_estimates(shared):
    from prepare.dynamics.rates import depreciation_rates
    from prepare.us.published import Published

    path = files("termcore_dynamics") / "data" / "us-depreciation.csv"
    shipped, estimated = pd.read_csv(path, index_col=0), depreciation_rates(Published.at(shared))
    assert list(shipped.index) == list(estimated.index)
    assert_allclose(shipped, estimated)
