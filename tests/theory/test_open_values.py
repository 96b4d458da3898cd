"""A plugin changes who earns, spends and works in a region without replacing an equation."""

import numpy as np
import pytest

import termcore
from termcore.plugin import adds_to, hook
from termcore.testing import assert_homogeneous, assert_no_change

SHOCKS = {"aprim[*, Reg1]": -4}


def plugin_of(term):
    class Terms:
        @hook
        def termcore_equations(self):
            return [term]

    return Terms()


@adds_to("household_income")
def pensions(base_spent_wages, exchange_rate):
    return base_spent_wages * exchange_rate


@adds_to("wage_norm")
def money_contracts(exchange_rate, consumer_prices):
    return exchange_rate - consumer_prices


@adds_to("resident_labour")
def half_commute(regional_employment):
    return (1 - regional_employment) / 2


@adds_to("labour_supply")
def nobody_moves(wage_pull):
    return 1 - wage_pull


def test_spending_follows_the_sum_of_incomes(economy):
    settings = {"database": economy, "shocks": SHOCKS, "plugins": [plugin_of(pensions)]}
    result = termcore.simulate(**settings)
    assert abs(result["wlab_io[Reg1]"]) > 0.1
    np.testing.assert_allclose(result["whoutot"], result["wlab_io"] / 2, atol=1e-5)
    assert_no_change(**settings)
    assert_homogeneous(**settings)


@pytest.mark.parametrize("variant", ["2018", "2013"])
def test_wages_follow_the_norm(economy, variant):
    plugins = [plugin_of(money_contracts)]
    result = termcore.simulate(database=economy, shocks=SHOCKS, plugins=plugins, variant=variant)
    assert abs(result["phoutot[Reg1]"]) > 0.1
    np.testing.assert_allclose(result["avewage"], 0, atol=1e-5)


def test_labour_supply_meets_the_work_of_residents(economy):
    settings = {"database": economy, "shocks": SHOCKS, "closure": "long-run"}
    stay = termcore.simulate(plugins=[plugin_of(nobody_moves)], **settings)
    np.testing.assert_allclose(stay["xlab_io"], 0, atol=1e-4)
    commute = termcore.simulate(plugins=[plugin_of(half_commute)], **settings)
    supply = (1 + commute["averealwage"] / 100) * (1 + commute["labslack"] / 100)
    np.testing.assert_allclose(1 + commute["xlab_io"] / 200, supply, atol=1e-7)
