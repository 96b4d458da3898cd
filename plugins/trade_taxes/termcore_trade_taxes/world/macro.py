"""Results for countries, and the slacks and totals that closures fix for each of them."""

from typing import Any

from termcore.plugin import (
    Array,
    Basket,
    adds_to,
    derived,
    equation,
    macro_indexes,
    macro_values,
    ratio,
    shifter,
)

Totals = dict[str, Basket]

INPUTS = (
    shifter("country_consumption_slack", "CTY", "Scales a country's consumption", term="houslack"),
    shifter("country_labour_slack", "CTY", "Scales a country's labour supply", term="labslack"),
    shifter("country_return_slack", "CTY", "Moves a country's rates of return", term="capslack"),
)


def _sum_by_country(regional: Basket, membership: Array) -> Basket:
    return (regional * membership).sum("REG")


def _sum_each(totals: Totals, membership: Array) -> Totals:
    return {name: _sum_by_country(total, membership) for name, total in totals.items()}


def _spread_to_regions(slack: Array, in_country: Array) -> Array:
    return 1 + ((slack - 1) * in_country).sum("CTY")


@derived(replaces=True)
def consumption_slack(
    country_consumption_slack: Array, world_slack: Array, in_country: Array
) -> Array:
    """(s1)"""
    return _spread_to_regions(country_consumption_slack, in_country) * world_slack


@adds_to("common_saving")
def world_saving(world_slack: Array) -> Array:
    return 100 * (1 - world_slack)


@derived(replaces=True)
def labour_slack(country_labour_slack: Array, in_country: Array) -> Array:
    return _spread_to_regions(country_labour_slack, in_country)


@derived(replaces=True)
def return_slack(country_return_slack: Array, in_country: Array) -> Array:
    return _spread_to_regions(country_return_slack, in_country)


def declare_area_macro() -> Any:
    """MainMacro with a further column for each country that has several regions."""

    def values(macro_totals: Totals, gdp: Basket, in_area: Array) -> Array:
        return macro_values(_sum_each(macro_totals, in_area), _sum_by_country(gdp, in_area))

    @equation("MACRO AREA", term="MainMacro", flow=values, replaces=True)
    def regional_macro(macro_totals: Totals, gdp: Basket, in_area: Array) -> Array:
        """Main results for each region and country."""
        return macro_indexes(_sum_each(macro_totals, in_area), _sum_by_country(gdp, in_area))

    return regional_macro


@equation("CTY", term="ctyemploy", total_of="labour")
def country_employment(regional_wages: Basket, in_country: Array) -> Array:
    """A country's employment, weighted by wages."""
    return _sum_by_country(regional_wages, in_country).quantity_index


@equation("CTY", term="ctycap", total_of="capital")
def country_capital(capital_payments: Basket, in_country: Array) -> Array:
    """A country's capital, weighted by rentals."""
    return _sum_by_country(capital_payments.sum("IND"), in_country).quantity_index


@derived()
def country_industries(
    factor_payments: Array, factor_price: Array, factors: Array, output: Array, in_country: Array
) -> Basket:
    unit_value = factor_price * factors / output
    return _sum_by_country(Basket.of(factor_payments.sum("FAC"), unit_value, output), in_country)


@equation("IND CTY", term="ctyxtot", flow="country_industries", total_of="output")
def country_output(country_industries: Basket) -> Array:
    """An industry's output in a country, with its regions weighted by value added."""
    return country_industries.quantity_index


@derived()
def surplus_share(
    incomes: Array, final_spending: Basket, stock_spending: Basket, in_country: Array
) -> Array:
    """Exports less imports equal income less spending, which the solver can steer far better."""
    spent = final_spending.sum("FINDEM") - final_spending.at(FINDEM="Exp") + stock_spending
    earned = incomes.sum("GDPINCCAT")
    return 1 - (spent.current * in_country).sum("REG") / (earned * in_country).sum("REG")


@equation("CTY", term="shrBoTnom", change=True, scale=100, unit="points", replaces=True)
def trade_balance(surplus_share: Array, base_surplus_share: Array) -> Array:
    """Change in a country's trade balance, in per cent of its GDP."""
    return 100 * (surplus_share - base_surplus_share)


@equation("CTY", term="delBoT", change=True, scale="country_gdp", unit="money")
def trade_balance_change(country_totals: Totals) -> Array:
    """Change in a country's trade balance, in money."""
    balance = country_totals["Exp"] - country_totals["landed"]
    return balance.current - balance.base


@equation("CTY", term="shrBoT", change=True, scale=100, unit="points", replaces=True)
def real_trade_balance(country_totals: Totals, country_gdp: Basket) -> Array:
    """Change in a country's trade balance at base-year prices, in per cent of its real GDP."""
    exports, imports = (
        total.base * (total.quantity_index / country_gdp.quantity_index - 1)
        for total in (country_totals["Exp"], country_totals["landed"])
    )
    return 100 * ratio(exports - imports, country_gdp.base, 0.0)


@equation("CTY", term="natptoft ctyptoft", replaces=True)
def national_terms_of_trade(country_totals: Totals) -> Array:
    """A country's export prices over its import prices."""
    return country_totals["Exp"].price_index / country_totals["landed"].price_index
