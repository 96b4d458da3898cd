"""Who collects each tax, on what base, and what a change of rate adds.

Taxes on products and production are in the database already, at national rates. Each government's
collections move with the base of its tax, and only a change of rate moves prices.
"""

from termcore.plugin import (
    Array,
    Basket,
    Space,
    adds_to,
    derived,
    maximum,
    ratio,
    shifter,
    stack,
    updates,
)
from termcore_residents.indexes import mark


def measure_sales_tax(tax_collections: Array, base_taxed_sales: Array) -> Array:
    return ratio(tax_collections.at(GOV="State", TAX="Sales"), base_taxed_sales, 0.0)


def measure_income_tax(tax_collections: Array, taxable_income: Array) -> Array:
    return ratio(tax_collections.at(GOV="State", TAX="Income"), taxable_income, 0.0)


def measure_property_tax(tax_collections: Array) -> Array:
    return tax_collections.at(TAX="Property").sum("GOV")


INPUTS = (
    shifter(
        "sales_tax",
        "REG",
        "Change in the state's general sales tax rate (0.01 is one point)",
        flow="taxed_sales",
        change=True,
        unit="rate",
        rate=measure_sales_tax,
        reported_as="sales_tax_rise",
    ),
    shifter(
        "income_tax",
        "REG",
        "Change in the state's average income tax rate (0.01 is one point)",
        flow="taxable_income",
        change=True,
        unit="rate",
        rate=measure_income_tax,
        reported_as="income_tax_rise",
    ),
    shifter(
        "property_tax",
        "REG",
        "Property tax rates",
        flow=measure_property_tax,
        level=measure_property_tax,
    ),
    shifter(
        "federal_income_tax",
        "CTY",
        "Change in the average federal income tax rate (0.01 is one point)",
        change=True,
        unit="rate",
        rate=lambda tax_collections, taxable_income, in_country: ratio(
            (tax_collections.at(GOV="Federal", TAX="Income") * in_country).sum("REG"),
            (taxable_income * in_country).sum("REG"),
            0.0,
        ),
    ),
)


@derived()
def sales_tax_rise(sales_tax: Array, state_sales_tax: Array, in_state: Array) -> Array:
    return sales_tax + (state_sales_tax * in_state).sum("STATE")


@derived()
def income_tax_rise(income_tax: Array, state_income_tax: Array, in_state: Array) -> Array:
    return income_tax + (state_income_tax * in_state).sum("STATE")


@derived()
def taxed_share(taxed_consumption: Array, taxed_business: Array, space: Space) -> Array:
    """Governments and foreigners pay no sales tax."""
    business = 1 - mark(space, "USR", "Hou", "Gov", "Exp")
    return taxed_consumption * mark(space, "USR", "Hou") + taxed_business * business


@adds_to("tax_factor")
def further_sales_tax(sales_tax_rise: Array, taxed_share: Array) -> Array:
    return sales_tax_rise * taxed_share


def _move_with_use(base: Array, user_price: Array, by_industries: Array, by_others: Array) -> Array:
    """Each region's total of amounts that move with the delivered value of what users buy."""
    industries = (base.relabel(USR="IND") * user_price * by_industries).sum("COM SRC IND")
    return industries + (base.relabel(USR="FINDEM") * user_price * by_others).sum("COM SRC FINDEM")


@derived()
def taxed_sales(
    purchases: Array,
    taxed_share: Array,
    user_price: Array,
    intermediate_demand: Array,
    final_demand: Array,
) -> Array:
    return _move_with_use(purchases * taxed_share, user_price, intermediate_demand, final_demand)


@derived()
def property_base(production_tax: Array) -> Array:
    """Property taxes are a part of the database's production taxes."""
    return maximum(production_tax, 0.0)


@derived()
def unit_property_tax(
    tax_collections: Array, property_base: Array, property_tax: Array, unit_cost: Array
) -> Array:
    """What a change of rate adds to the tax on the base-year output."""
    shares = ratio(property_base, property_base.sum("IND"), 0.0)
    return measure_property_tax(tax_collections) * shares * (property_tax - 1) * unit_cost


@adds_to("unit_production_tax")
def further_property_tax(unit_property_tax: Array) -> Array:
    return unit_property_tax


@derived()
def market_income(
    earnings_received: Array, dividends_received: Array, dividend_shares: Array
) -> Array:
    return earnings_received + dividends_received * dividend_shares


@derived()
def income_taxes(
    tax_collections: Array,
    taxable_income: Array,
    market_income: Array,
    base_market_income: Array,
    entitlement: Array,
    federal_tax_shares: Array,
    federal_progression: Array,
    state_progression: Array,
    federal_income_tax: Array,
    income_tax_rise: Array,
    in_country: Array,
) -> Array:
    """By government and class. The tax rises faster than real income per head does."""
    share = ratio(base_market_income, base_market_income.sum("CLASS"), federal_tax_shares)
    real = ratio(market_income, base_market_income, entitlement) / entitlement
    levied = tax_collections.at(TAX="Income")
    federal = levied.at(GOV="Federal") * federal_tax_shares
    federal = federal + (federal_income_tax * in_country).sum("CTY") * taxable_income * share
    state = (levied.at(GOV="State") + income_tax_rise * taxable_income) * share
    return entitlement * stack(
        "GOV",
        Federal=federal * real**federal_progression,
        State=state * real**state_progression,
        Local=levied.at(GOV="Local") * share * real**state_progression,
    )


@derived()
def marginal_tax_rate(
    base_income_taxes: Array,
    base_market_income: Array,
    federal_progression: Array,
    state_progression: Array,
) -> Array:
    federal = base_income_taxes.at(GOV="Federal")
    others = base_income_taxes.sum("GOV") - federal
    slope = federal * federal_progression + others * state_progression
    return ratio(slope, base_market_income, 0.0)


@derived()
def tax_rise(
    federal_income_tax: Array,
    income_tax_rise: Array,
    taxable_income: Array,
    base_market_income: Array,
    in_country: Array,
) -> Array:
    """What changes of rate add to the tax on base-year incomes."""
    rise = income_tax_rise + (federal_income_tax * in_country).sum("CTY")
    return rise * taxable_income * ratio(base_market_income, base_market_income.sum("CLASS"), 0.0)


@derived()
def tax_bases(
    taxed_sales: Array,
    tax: Array,
    user_price: Array,
    intermediate_demand: Array,
    final_demand: Array,
    labour_pay: Array,
    company_surplus: Array,
    property_base: Array,
    extraction_share: Array,
    costs: Array,
    unit_cost: Array,
    output: Array,
    gdp: Basket,
) -> Array:
    """What each tax moves with, at base-year rates. Income tax has a rule of its own."""
    return stack(
        "TAX",
        Sales=taxed_sales,
        Excise=_move_with_use(maximum(tax, 0.0), user_price, intermediate_demand, final_demand),
        Income=0.0,
        Payroll=labour_pay.sum("IND"),
        Corporate=company_surplus,
        Property=(property_base * unit_cost * output).sum("IND"),
        Severance=(extraction_share * costs * unit_cost * output).sum("IND"),
        Other=gdp.current,
    )


@derived()
def indirect_taxes(incomes: Array, surplus: Array, regional_wages: Basket) -> Array:
    """All of a region's GDP that is not paid to factors."""
    return incomes.sum("GDPINCCAT") - surplus.sum("IND") - regional_wages.current


@derived()
def unlisted_taxes(
    indirect_taxes: Array,
    tax: Array,
    user_price: Array,
    intermediate_demand: Array,
    final_demand: Array,
    production_tax: Array,
    unit_cost: Array,
    output: Array,
    sales_tax_rise: Array,
    taxed_sales: Array,
    unit_property_tax: Array,
) -> Array:
    """Indirect taxes beyond the database's rates and this plugin's: tuser, tariffs and the like."""
    on_products = _move_with_use(tax, user_price, intermediate_demand, final_demand)
    on_production = ((production_tax * unit_cost + unit_property_tax) * output).sum("IND")
    return indirect_taxes - on_products - on_production - sales_tax_rise * taxed_sales


@derived()
def taxes_collected(
    tax_collections: Array,
    tax_bases: Array,
    base_tax_bases: Array,
    national_prices: Array,
    nominal_gdp: Array,
    income_taxes: Array,
    sales_tax_rise: Array,
    taxed_sales: Array,
    property_tax: Array,
    unlisted_taxes: Array,
    base_unlisted_taxes: Array,
    space: Space,
) -> Array:
    """A tax that another shock or plugin brings in is a federal excise."""
    is_income = mark(space, "TAX", "Income")
    rates = 1 - is_income + mark(space, "TAX", "Property") * (property_tax - 1)
    sales = mark(space, "GOV", "State") * mark(space, "TAX", "Sales")
    excise = mark(space, "GOV", "Federal") * mark(space, "TAX", "Excise")
    return (
        tax_collections * rates * ratio(tax_bases, base_tax_bases, national_prices)
        + is_income * income_taxes.sum("CLASS")
        + sales * sales_tax_rise * taxed_sales
        + excise * (unlisted_taxes - base_unlisted_taxes * nominal_gdp)
    )


@updates("tax_collections")
def updated_tax_collections(taxes_collected: Array) -> Array:
    return taxes_collected


@updates("taxable_income")
def updated_taxable_income(
    taxable_income: Array, market_income: Array, base_market_income: Array
) -> Array:
    return taxable_income * ratio(market_income.sum("CLASS"), base_market_income.sum("CLASS"))
