"""Where goods come from. All users in a region draw on the origins in the same proportions."""

from termcore.algebra import Array, Basket, ces_demand, ces_price, mean, ratio, stack
from termcore.model import derived, equation, shifter, updates

ROUTE = "COM SRC ORG REG"

INPUTS = (
    shifter("origin_technology", ROUTE, "Shipments per effective unit", term="atrad", flow="trade"),
    shifter(
        "origin_twist",
        ROUTE,
        "Cost-neutral preference for an origin",
        term="srctwist",
        flow="trade",
    ),
)


@derived()
def delivered(trade: Array, trade_margins: Array) -> Array:
    return trade + trade_margins.sum("MAR")


@equation(ROUTE, term="pdelivrd", flow="trade")
def delivered_price(
    basic_price: Array,
    route_margin_price: Array,
    margin_requirement: Array,
    trade: Array,
    trade_margins: Array,
    delivered: Array,
) -> Array:
    """Price of a shipment with its margins. (T47)"""
    goods = trade * basic_price.relabel(REG="ORG")
    margins = (trade_margins * route_margin_price * margin_requirement).sum("MAR")
    return ratio(goods + margins, delivered)


@derived()
def sourcing_elasticity(origin_elasticity: Array) -> Array:
    """Open to plugins: substitution between regions of origin. A term must be base-year data."""
    return origin_elasticity


@derived()
def origin_preference(origin_twist: Array, varieties_shipped: Array, delivered: Array) -> Array:
    weight = origin_twist * varieties_shipped
    return weight / mean(weight, delivered, "ORG", if_empty=1.0)


@equation("COM SRC REG", term="puse", flow="use")
def user_price(
    delivered_price: Array,
    origin_technology: Array,
    origin_preference: Array,
    delivered: Array,
    sourcing_elasticity: Array,
    exchange_rate: Array,
) -> Array:
    """Delivered price, over all origins. (T6)"""
    prices = delivered_price * origin_technology
    return ces_price(
        prices, delivered, sourcing_elasticity, "ORG", exchange_rate, origin_preference
    )


@derived()
def final_demand(
    household_demand: Array, investment_demand: Array, government_demand: Array, exports: Array
) -> Array:
    return stack(
        "FINDEM", Hou=household_demand, Inv=investment_demand, Gov=government_demand, Exp=exports
    )


@derived()
def local_demand(
    use: Array, user_price: Array, intermediate_demand: Array, final_demand: Array
) -> Basket:
    """Open to plugins: all use of a good in a region, at delivered value."""
    industries = Basket.of(use.relabel(USR="IND"), user_price, intermediate_demand)
    others = Basket.of(use.relabel(USR="FINDEM"), user_price, final_demand)
    return industries.sum("IND") + others.sum("FINDEM")


@equation("COM SRC REG", term="xtrad_r xuse", flow="use")
def regional_use(local_demand: Basket) -> Array:
    """A region's total demand for a good. (T55)"""
    return local_demand.volume


@equation(ROUTE, term="xtrad", flow="trade")
def shipments(
    regional_use: Array,
    delivered_price: Array,
    user_price: Array,
    sourcing_elasticity: Array,
    origin_technology: Array,
    origin_preference: Array,
) -> Array:
    """Shipments from each origin to each region. (T5)"""
    demand = ces_demand(
        regional_use, delivered_price, user_price, sourcing_elasticity, origin_technology
    )
    return demand * origin_preference


@derived()
def trade_flows(trade: Array, basic_price: Array, shipments: Array) -> Basket:
    return Basket.of(trade, basic_price.relabel(REG="ORG"), shipments)


@derived()
def outflows(trade_flows: Basket) -> Basket:
    return trade_flows.sum("REG").relabel(ORG="REG")


@equation("COM SRC REG", term="xtrad_d totdem", flow="shipped")
def total_shipments(outflows: Basket) -> Array:
    """Shipments of a good made or landed in a region, to all regions."""
    return outflows.volume


@updates("trade")
def updated_trade(trade_flows: Basket) -> Array:
    return trade_flows.current
