"""Duties and export taxes for a single country.

Base-year duties are already inside TAX. So only a change in a rate acts on prices, as a further
term of the commodity tax: the revenue is counted once, and without a shock nothing changes.
"""

from termcore.plugin import (
    Array,
    adds_to,
    ces_demand,
    derived,
    equation,
    mean,
    ratio,
    shifter,
    updates,
)

INPUTS = (
    shifter(
        "tariff",
        "COM",
        "Power (1 + rate) of the import duty",
        term="tariff mt",
        flow="dutiable",
        rate="duty_rate",
    ),
    shifter(
        "export_tax",
        "COM REG",
        "Power (1 + rate) of the tax on exports of domestic goods, by region of exit",
        term="export_tax xt",
        flow=lambda use: use.at(SRC="dom", USR="Exp"),
        rate=lambda tax, use: ratio(tax, use, 0.0).at(SRC="dom", USR="Exp"),
    ),
)


@derived()
def dutiable(trade: Array) -> Array:
    """Base-year imports at c.i.f. value, by region of use."""
    return trade.at(SRC="imp").sum("ORG")


@derived()
def duty_rate(duties: Array, dutiable: Array) -> Array:
    return ratio(duties, dutiable.sum("REG"), 0.0)


@derived()
def duty_rate_change(duty_rate: Array, tariff: Array) -> Array:
    return (1 + duty_rate) * (tariff - 1)


@derived()
def dutiable_price(
    import_price: Array,
    delivered_price: Array,
    user_price: Array,
    sourcing_elasticity: Array,
    origin_technology: Array,
    origin_preference: Array,
    trade: Array,
) -> Array:
    """The c.i.f. cost of a unit of a region's imports, over the ports that they now come by."""
    prices = delivered_price.at(SRC="imp"), user_price.at(SRC="imp")
    technology = origin_technology.at(SRC="imp")
    shipped = ces_demand(origin_preference.at(SRC="imp"), *prices, sourcing_elasticity, technology)
    cost = import_price.relabel(REG="ORG") * shipped
    return mean(cost, trade.at(SRC="imp"), "ORG", if_empty=1.0)


@equation("COM REG", term="pduty", flow="dutiable")
def duty_paid_price(dutiable_price: Array, tariff: Array) -> Array:
    """Price of imports with their duty, by region of use."""
    return dutiable_price * tariff


@derived()
def duty_surcharge(
    duty_rate_change: Array,
    duty_rate: Array,
    dutiable: Array,
    dutiable_price: Array,
    user_price: Array,
    use: Array,
) -> Array:
    """The change in duty, relative to the delivered and duty-paid value that other taxes fall on.

    Margins bear no duty, so the price to users rises by less than the duty-paid price does.
    """
    with_margins = use.at(SRC="imp").sum("USR") + duty_rate * dutiable
    share = ratio(dutiable, with_margins, 0.0) * dutiable_price / user_price.at(SRC="imp")
    return duty_rate_change * share


@adds_to("tax_factor")
def trade_tax_factor(
    duty_surcharge: Array,
    export_tax: Array,
    tax_power: Array,
    source_tax_shift: Array,
    region_tax_shift: Array,
    commodity_tax_shift: Array,
) -> Array:
    space = export_tax.space
    exported = space.constant([user == "Exp" for user in space.labels["USR"]], "USR")
    change = space.stack("SRC", {"dom": exported * (export_tax - 1), "imp": duty_surcharge})
    return change * tax_power * (source_tax_shift * region_tax_shift * commodity_tax_shift)


@derived()
def duty_revenue(
    duty_rate: Array,
    duty_rate_change: Array,
    dutiable: Array,
    dutiable_price: Array,
    regional_use: Array,
) -> Array:
    return (duty_rate + duty_rate_change) * dutiable * dutiable_price * regional_use.at(SRC="imp")


@equation("COM REG", term="delIMPTAX", change=True, unit="money", flow="dutiable", scale="dutiable")
def import_tax_change(duty_revenue: Array, base_duty_revenue: Array) -> Array:
    """Change in revenue from duties, by region of use; it is part of the commodity taxes."""
    return duty_revenue - base_duty_revenue


@updates("duties")
def updated_duties(duty_revenue: Array) -> Array:
    return duty_revenue.sum("REG")
