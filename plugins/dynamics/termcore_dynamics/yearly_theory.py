"""One year as one solve, with the variables of GEMPACK's dynamic TERM.

None of this acts until the closure `year-on-year` fixes faccum, finv4 and delfwage. Shock
delUnity by 1; the updated database is then the next year's.
"""

import sys
from collections.abc import Iterator
from typing import Any

from termcore.plugin import (
    Array,
    Basket,
    Space,
    declarations_in,
    derived,
    equation,
    initial,
    mean,
    shifter,
    updates,
    where,
)
from termcore_dynamics import investment
from termcore_dynamics.investment import ALIVE


@initial()
def last_net_investment(capital_stock: Array, depreciation: Array, invest: Array) -> Array:
    return invest.sum("COM") - depreciation * capital_stock


@initial(moves_with="capital")
def capital_at_last_prices(capital_stock: Array) -> Array:
    return capital_stock


@equation("IND REG", term="faccum", change=True, flow=ALIVE, scale="capital_scale", unit="money")
def accumulation_shift(
    capital: Array, capital_at_last_prices: Array, last_net_investment: Array, time_passes: Array
) -> Array:
    """Change in capital beyond last year's net investment, at last year's prices."""
    return capital_at_last_prices * (capital - 1) - last_net_investment * time_passes


@derived()
def capital_scale(capital_stock: Array) -> Array:
    return where(capital_stock > 0, capital_stock, 1.0)


@equation("IND REG", term="gretxp", flow=ALIVE)
def expected_return(return_surprise: Array, expectation_speed: Array) -> Array:
    """Expected return, which closes part of its gap to the actual one."""
    return 1 + expectation_speed * return_surprise


@equation("IND REG", term="delgret", change=True, flow=ALIVE, unit="rate")
def return_change(rate_of_return: Array, initial_return: Array) -> Array:
    """Change in the gross return."""
    return initial_return * (rate_of_return - 1)


@equation("IND REG", term="delgretexp", change=True, flow=ALIVE, unit="rate")
def expected_return_change(expected_return: Array, initial_expectation: Array) -> Array:
    """Change in the expected return."""
    return initial_expectation * (expected_return - 1)


@equation("IND REG", term="gro", flow=ALIVE)
def planned_growth(
    investment_curve: Array, investment_slack: Array, growth_trend: Array, follows_returns: Array
) -> Array:
    """Investment over capital, as expected returns call for."""
    return where(follows_returns, investment_curve * investment_slack, growth_trend)


@equation("IND REG", term="finv4", flow="invest", alive=ALIVE)
def planned_growth_shift(capital_growth: Array, planned_growth: Array) -> Array:
    """Investment relative to that on the logistic curve."""
    return capital_growth / planned_growth


def _declare_wages(axes: str) -> Iterator[Any]:
    """Real wages rise while employment is above trend, by occupation or in all together."""

    def average_if_pooled(values: Array, wages: Array) -> Array:
        return values if axes else mean(values, wages.sum("IND REG"), "OCC")

    yield shifter("trend_employment", axes, "Growth of the labour force", term="emptrend")
    yield shifter("general_wage_push", "", "Adds to delfwage", term="delfwage_o", change=True)

    @derived()
    def real_wage_payments(
        wages: Array, wage: Array, employment: Array, consumer_prices: Array
    ) -> Basket:
        paid = Basket.of(wages, wage / consumer_prices, employment)
        return paid.sum("IND REG" if axes else "IND OCC REG")

    @derived()
    def employment_over_trend(real_wage_payments: Basket, trend_employment: Array) -> Array:
        return real_wage_payments.quantity_index / trend_employment

    @equation(axes, term="delempratio", change=True, flow="wages")
    def employment_ratio_change(
        employment_over_trend: Array, employment_ratio: Array, wages: Array
    ) -> Array:
        """Change in actual over trend employment."""
        return average_if_pooled(employment_ratio, wages) * (employment_over_trend - 1)

    @equation(axes, flow="wages")
    def real_wage_index(real_wage_payments: Basket) -> Array:
        """Real wages in all industries and regions."""
        return real_wage_payments.price_index

    @initial(moves_with="real_wage_index")
    def wage_rate(space: Space) -> Array:
        return space.expand(1.0, axes)

    @initial()
    def last_excess_employment(employment_ratio: Array, wages: Array) -> Array:
        return average_if_pooled(employment_ratio, wages) - 1

    @equation(axes, term="delwagerate", change=True, flow="wages")
    def wage_rate_change(wage_rate: Array, real_wage_index: Array) -> Array:
        """Change in the index of real wages, which is 1 at the start of each year."""
        return wage_rate * (real_wage_index - 1)

    @equation(axes, term="delfwage", change=True, flow="wages")
    def wage_push(
        wage_rate_change: Array,
        employment_ratio_change: Array,
        last_excess_employment: Array,
        wage_response: Array,
        wages: Array,
        time_passes: Array,
        general_wage_push: Array,
    ) -> Array:
        """Change in real wages beyond what employment calls for."""
        excess = last_excess_employment * time_passes + employment_ratio_change
        return (
            wage_rate_change - average_if_pooled(wage_response, wages) * excess - general_wage_push
        )

    @updates("employment_ratio")
    def updated_employment_ratio(employment_ratio: Array, employment_over_trend: Array) -> Array:
        return employment_ratio * employment_over_trend

    yield from (real_wage_payments, employment_over_trend, employment_ratio_change)
    yield from (real_wage_index, wage_rate, last_excess_employment)
    yield from (wage_rate_change, wage_push, updated_employment_ratio)


def list_declarations(variant: str) -> Iterator[Any]:
    """Only variant 2013 has a wage for each occupation that can move by itself."""
    yield from declarations_in(investment, sys.modules[__name__])
    yield from _declare_wages("OCC" if variant == "2013" else "")
