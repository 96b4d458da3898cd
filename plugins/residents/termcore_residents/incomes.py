"""Personal income by place of residence and by class, and the spending that follows it."""

import numpy as np

from termcore.plugin import (
    Array,
    Basket,
    Space,
    adds_to,
    derived,
    equation,
    maximum,
    ratio,
    shifter,
    stack,
    updates,
)
from termcore_residents.indexes import total_nation

INPUTS = (
    shifter(
        "transfers",
        "KIND REG",
        "Transfers to persons. A shock comes on top of prices, population and unemployment",
        flow="benefits",
        level="benefits",
        reported_as="transfer_index",
    ),
)


@derived()
def surplus(capital_payments: Basket, land_payments: Basket) -> Array:
    return capital_payments.current + land_payments.current


@derived()
def proprietors_pay(surplus: Array, proprietor_share: Array) -> Array:
    return surplus * proprietor_share


@derived()
def labour_pay(wage_payments: Basket, proprietors_pay: Array) -> Array:
    return wage_payments.current.sum("OCC") + proprietors_pay


@derived()
def pay_index(labour_pay: Array, base_labour_pay: Array) -> Array:
    return ratio(labour_pay.sum("IND"), base_labour_pay.sum("IND"))


@derived()
def earnings_received(
    wage_payments: Basket,
    proprietors_pay: Array,
    occupation_shares: Array,
    business_shares: Array,
    base_labour_pay: Array,
    commuting: Array,
    route_share: Array,
) -> Array:
    """By class and home, less social contributions."""
    pay = (wage_payments.current.sum("IND") * occupation_shares).sum("OCC")
    pay = pay + proprietors_pay.sum("IND") * business_shares
    per_dollar = ratio(pay, base_labour_pay.sum("IND"), 0.0).relabel(REG="ORG")
    return (commuting * route_share * per_dollar).sum("ORG")


@derived()
def owners_rent(surplus: Array, owner_share: Array) -> Array:
    """What owner-occupiers pay to themselves."""
    return (surplus * owner_share).sum("IND")


@derived()
def company_surplus(
    surplus: Array, proprietor_share: Array, owner_share: Array, public_share: Array
) -> Array:
    return (surplus * (1 - proprietor_share - owner_share - public_share.sum("GOV"))).sum("IND")


@derived()
def dividends_received(
    dividends: Array,
    company_surplus: Array,
    base_company_surplus: Array,
    population_index: Array,
    in_country: Array,
    national_prices: Array,
) -> Array:
    """From the nation's pool of surplus. People take their share of it with them."""
    pool, at_first = (total_nation(v, in_country) for v in (company_surplus, base_company_surplus))
    claims = total_nation(dividends * population_index, in_country)
    dilution = ratio(claims, total_nation(dividends, in_country))
    return dividends * population_index / dilution * ratio(pool, at_first, national_prices)


@derived()
def property_received(
    dividends_received: Array, dividend_shares: Array, owners_rent: Array, home_shares: Array
) -> Array:
    return dividends_received * dividend_shares + owners_rent * home_shares


@derived()
def transfer_index(
    transfers: Array, entitlement: Array, unemployment: Array, support_elasticity: Array
) -> Array:
    need = stack(
        "KIND",
        Retirement=1.0,
        IncomeSupport=unemployment**support_elasticity,
        Unemployment=unemployment,
    )
    return transfers * entitlement * need


@derived()
def transfers_paid(benefits: Array, transfer_index: Array) -> Array:
    return benefits * transfer_index


@derived()
def income_received(
    earnings_received: Array, property_received: Array, transfers_paid: Array, benefit_shares: Array
) -> Array:
    return earnings_received + property_received + (transfers_paid * benefit_shares).sum("KIND")


@derived()
def income_kept(income_received: Array, income_taxes: Array) -> Array:
    return income_received - income_taxes.sum("GOV")


@derived()
def in_type(space: Space) -> Array:
    """Each household type is one class, unless a single type holds them all."""
    types, classes = (len(space.labels[axis]) for axis in ("HOU", "CLASS"))
    return space.constant(np.eye(types) if types > 1 else np.ones((1, classes)), "HOU CLASS")


def add_other_means(income: Array, at_first: Array, spending: Array, entitlement: Array) -> Array:
    """Spending beyond income comes from savings and gifts, so a dollar is spent at most once."""
    return income + maximum(spending - at_first, 0.0) * entitlement


@adds_to("household_income")
def income_of_residents(
    income_kept: Array,
    base_income_kept: Array,
    in_type: Array,
    budgets: Basket,
    entitlement: Array,
    spent_wages: Array,
) -> Array:
    income, at_first = ((kept * in_type).sum("CLASS") for kept in (income_kept, base_income_kept))
    return add_other_means(income, at_first, budgets.base, entitlement) - spent_wages


@adds_to("earned_income")
def earnings_after_tax(
    earnings_received: Array,
    marginal_tax_rate: Array,
    benefits: Array,
    transfers: Array,
    benefit_shares: Array,
    tax_rise: Array,
    in_type: Array,
    spent_wages: Array,
) -> Array:
    """Earnings at the base year's marginal rate of tax, and what policy gives or takes."""
    given = (benefits * (transfers - 1) * benefit_shares).sum("KIND") - tax_rise
    kept = earnings_received * (1 - marginal_tax_rate) + given
    return (kept * in_type).sum("CLASS") - spent_wages


@derived()
def class_spending(consumption_flows: Basket, in_type: Array, spending_shares: Array) -> Basket:
    return ((consumption_flows * in_type).sum("HOU") * spending_shares).sum("COM")


@derived()
def class_means(
    income_kept: Array, base_income_kept: Array, class_spending: Basket, entitlement: Array
) -> Array:
    return add_other_means(income_kept, base_income_kept, class_spending.base, entitlement)


@equation("CLASS REG", flow="class_means", level="class_means")
def real_income(
    class_means: Array, base_class_means: Array, class_spending: Basket, population_index: Array
) -> Array:
    """A class's disposable income per head, at its own cost of living."""
    return ratio(class_means, base_class_means) / (class_spending.price_index * population_index)


@updates("commuting")
def updated_commuting(commuting: Array, route_share: Array, pay_index: Array) -> Array:
    return commuting * route_share * pay_index.relabel(REG="ORG")


@updates("dividends")
def updated_dividends(dividends_received: Array) -> Array:
    return dividends_received


@updates("benefits")
def updated_benefits(transfers_paid: Array) -> Array:
    return transfers_paid


@updates("household_counts")
def updated_household_counts(household_counts: Array, population_index: Array) -> Array:
    return household_counts * population_index
