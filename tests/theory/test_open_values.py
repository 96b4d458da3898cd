"""A plugin changes who earns, spends and works in a region without replacing an equation."""

import numpy as np
import pytest

import termcore
from termcore.plugin import adds_to, hook, shifter
from termcore.testing import assert_homogeneous, assert_no_change

SHOCKS = {"aprim[*, Reg1]": -4}


def plugin_of(*declarations):
    class Terms:
        @hook
        def termcore_equations(self):
            return declarations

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


@adds_to("wage_pull")
def nobody_moves(real_wage):
    return 1 - real_wage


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


@pytest.mark.parametrize(
    ("total", "shock", "closure"),
    [
        ("population_index", "nhou", "short-run"),
        ("government_need", "fgovgen", "short-run"),
        ("capital_requirement", "acap", "short-run"),
        ("required_return", "capslack", "long-run"),
        ("labour_supply", "flabsup", "long-run"),
    ],
)
def test_a_term_acts_as_a_shock_to_the_shifter_beside_it(economy, total, shock, closure):
    @adds_to(total)
    def more(extra):
        return extra - 1

    by_region = shock not in ("fgovgen", "capslack")
    extra = shifter("extra", "REG" * by_region, "One more driver")
    where = "[Reg1]" * by_region
    settings = {"database": economy, "closure": closure}
    added = termcore.simulate(
        plugins=[plugin_of(more, extra)], shocks={f"extra{where}": 3}, **settings
    )
    selection = "acap[*, Reg1]" if shock == "acap" else shock + where
    shocked = termcore.simulate(shocks={selection: 3}, **settings)
    assert abs(shocked["xtot"]).max() > 0.01
    np.testing.assert_allclose(added["xtot"], shocked["xtot"], atol=1e-4)
