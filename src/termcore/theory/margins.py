"""Trade and transport margins: how much each route needs, and which regions produce them."""

from termcore.algebra import Array, Basket, ces_demand, ces_price, mean
from termcore.model import derived, equation, shifter, updates

INPUTS = (
    shifter(
        "margin_technology",
        "COM SRC MAR ORG REG",
        "Margin per unit shipped",
        term="atradmar",
        flow="trade_margins",
    ),
    shifter(
        "route_technology",
        "MAR ORG REG",
        "Margin per unit shipped, all goods",
        term="atradmar_cs",
        flow="margin_supply",
    ),
    shifter(
        "margin_supply_technology",
        "MAR ORG REG PRD",
        "A region's margin output per effective unit",
        term="asuppmar",
        flow="margin_supply",
    ),
)


@derived()
def margin_requirement(margin_technology: Array, route_technology: Array) -> Array:
    return margin_technology * route_technology


@derived()
def margin_producer_price(domestic_price: Array) -> Array:
    return domestic_price.relabel(COM="MAR", REG="PRD")


@equation("MAR ORG REG", term="psuppmar_p", flow="margin_supply")
def route_margin_price(
    margin_producer_price: Array,
    margin_supply_technology: Array,
    margin_supply: Array,
    margin_elasticity: Array,
    exchange_rate: Array,
    carrier_preference: Array,
) -> Array:
    """Price of a margin on a route, over all regions that produce it. (T48)"""
    prices = margin_producer_price * margin_supply_technology
    return ces_price(
        prices, margin_supply, margin_elasticity, "PRD", exchange_rate, carrier_preference
    )


@equation("COM SRC MAR ORG REG", term="xtradmar", flow="trade_margins")
def margin_demand(shipments: Array, margin_requirement: Array) -> Array:
    """Margins used on a shipment. (T46)"""
    return shipments * margin_requirement


@equation("MAR ORG REG", term="xsuppmar_p", flow="margin_supply")
def route_margin_demand(margin_demand: Array, trade_margins: Array) -> Array:
    """A margin used on a route, for all goods. (T56)"""
    return mean(margin_demand, trade_margins, "COM SRC", if_empty=1.0)


@equation("MAR ORG REG PRD", term="xsuppmar", flow="margin_supply")
def margin_sales(
    route_margin_demand: Array,
    margin_producer_price: Array,
    route_margin_price: Array,
    margin_elasticity: Array,
    margin_supply_technology: Array,
    carrier_preference: Array,
) -> Array:
    """A margin on a route, by the region that produces it. (T49)"""
    return carrier_preference * ces_demand(
        route_margin_demand,
        margin_producer_price,
        route_margin_price,
        margin_elasticity,
        margin_supply_technology,
    )


@derived()
def margin_flows(margin_supply: Array, margin_producer_price: Array, margin_sales: Array) -> Basket:
    return Basket.of(margin_supply, margin_producer_price, margin_sales)


@derived()
def margin_output(margin_flows: Basket) -> Basket:
    return margin_flows.sum("ORG REG").relabel(PRD="REG")


@equation("MAR ORG PRD", term="xsuppmar_d", flow="margin_supply")
def origin_margin_sales(margin_flows: Basket) -> Array:
    """Margins that a region produces for goods from each origin."""
    return margin_flows.sum("REG").volume


@equation("MAR REG", term="xsuppmar_rd", flow="margin_output")
def total_margin_sales(margin_output: Basket) -> Array:
    """Margins that a region produces, for all routes."""
    return margin_output.volume


@updates("trade_margins")
def updated_trade_margins(
    trade_margins: Array, route_margin_price: Array, margin_demand: Array
) -> Array:
    return trade_margins * route_margin_price * margin_demand


@updates("margin_supply")
def updated_margin_supply(margin_flows: Basket) -> Array:
    return margin_flows.current
