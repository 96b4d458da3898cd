"""The three-level nest: home against foreign, among home regions, and among foreign ones.

The top level (s11 to s13) is TERM's choice between dom and imp. The two below it share TERM's
formula for origins, each with its own elasticity.
"""

from termcore.plugin import (
    Array,
    Basket,
    adds_to,
    ces_demand,
    ces_price,
    derived,
    equation,
    ratio,
    stack,
    where,
)

ROUTE = "COM SRC ORG REG"


@adds_to("delivered")
def border_charges(duty_paid_value: Array, foreign_trade: Array) -> Array:
    return stack("SRC", dom=0.0, imp=duty_paid_value - foreign_trade)


@derived(replaces=True)
def varieties_shipped(varieties_made: Array) -> Array:
    """An import's origin is where it is made, so a region's varieties win sales abroad too."""
    return varieties_made.relabel(REG="ORG")


@derived()
def source_elasticity(sourcing_elasticity: Array, foreign_elasticity: Array) -> Array:
    return stack("SRC", dom=sourcing_elasticity, imp=foreign_elasticity)


@equation(ROUTE, term="pdelivrd pdlv", flow="trade", replaces=True)
def delivered_price(
    domestic_price: Array,
    duty_paid_price: Array,
    route_margin_price: Array,
    margin_requirement: Array,
    trade: Array,
    duty_paid_value: Array,
    trade_margins: Array,
    delivered: Array,
) -> Array:
    """Price of a shipment with all its margins and trade taxes. (s7)"""
    from_home = trade.at(SRC="dom") * domestic_price.relabel(REG="ORG")
    goods = stack("SRC", dom=from_home, imp=duty_paid_value * duty_paid_price)
    margins = (trade_margins * route_margin_price * margin_requirement).sum("MAR")
    return ratio(goods + margins, delivered)


@equation("COM SRC REG", term="puse", flow="use", replaces=True)
def user_price(
    delivered_price: Array,
    origin_technology: Array,
    origin_preference: Array,
    delivered: Array,
    source_elasticity: Array,
    exchange_rate: Array,
) -> Array:
    """Delivered price, over all home (dom) or all foreign (imp) origins. (s9, s10)"""
    prices = delivered_price * origin_technology
    return ces_price(prices, delivered, source_elasticity, "ORG", exchange_rate, origin_preference)


@equation(ROUTE, term="xtrad", flow="trade", replaces=True)
def shipments(
    regional_use: Array,
    delivered_price: Array,
    user_price: Array,
    source_elasticity: Array,
    origin_technology: Array,
    origin_preference: Array,
    exports: Array,
    inside: Array,
) -> Array:
    """Shipments from each home (dom) or foreign (imp) origin to each region. (s14, s15)"""
    demand = ces_demand(
        regional_use, delivered_price, user_price, source_elasticity, origin_technology
    )
    return where(inside > 0, demand * origin_preference, exports.at(SRC="dom").relabel(REG="ORG"))


@derived()
def government_goods_price(composite_price: Array) -> Array:
    return composite_price.at(USR="Gov")


@equation("COM SRC REG", term="xgov", flow="government_purchases", replaces=True)
def government_demand(
    government_source_shift: Array,
    government_goods_shift: Array,
    government_shift: Array,
    national_government_shift: Array,
    government_need: Array,
    purchaser_price: Array,
    government_goods_price: Array,
    import_elasticity: Array,
) -> Array:
    """Government's demand for a good, which it sources as other users do. (s12, s13)"""
    total = government_goods_shift * government_shift * national_government_shift * government_need
    price = purchaser_price.at(USR="Gov")
    demand = ces_demand(total, price, government_goods_price, import_elasticity)
    return government_source_shift * demand


@derived(replaces=True)
def government_flows(
    government_purchases: Array,
    purchaser_price: Array,
    government_goods_price: Array,
    government_demand: Array,
) -> Basket:
    """In units of the mix of sources, so that substitution leaves real demand where it was."""
    mixed = government_demand * purchaser_price.at(USR="Gov") / government_goods_price
    return Basket.of(government_purchases, government_goods_price, mixed)
