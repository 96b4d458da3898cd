"""What it costs to use each waterway, and the traffic on it.

Waterways that serve the same route substitute for each other as modes do, so that a closed river
does not empty the lake beside it.
"""

from termcore.plugin import Array, adds_to, ces_price, derived, equation, mean, shifter, updates
from termcore_water_transport.schema import water_margins

WATERWAY_COST = shifter(
    "waterway_cost",
    "WATERWAY",
    "Water transport needed per tonne carried on a waterway",
    flow="waterway_freight",
)


@derived()
def waterway_freight(trade_margins: Array, water_mode: Array, waterway_shares: Array) -> Array:
    return water_margins(trade_margins, water_mode) * waterway_shares


@derived()
def waterway_elasticity(mode_elasticity: Array) -> Array:
    """Without substitution nothing here varies by good, which keeps large models quick."""
    return mode_elasticity if mode_elasticity.any() else mode_elasticity.space.array(0.0)


@derived()
def route_water_cost(
    waterway_cost: Array, waterway_shares: Array, waterway_elasticity: Array
) -> Array:
    unchanged = waterway_shares.space.array(1.0)
    return ces_price(waterway_cost, waterway_shares, waterway_elasticity, "WATERWAY", unchanged)


@adds_to("water_surcharge")
def waterway_surcharge(waterway_shares: Array, route_water_cost: Array) -> Array:
    return waterway_shares.sum("WATERWAY") * (route_water_cost - 1)


@derived()
def waterway_choice(
    waterway_cost: Array, route_water_cost: Array, waterway_elasticity: Array
) -> Array:
    """The part of a route's water freight that takes a waterway, relative to the base year."""
    return waterway_cost ** (-1 * waterway_elasticity) * route_water_cost**waterway_elasticity


@equation("WATERWAY", flow="waterway_freight")
def waterway_traffic(
    tonnes: Array,
    waterway_choice: Array,
    trade_margins: Array,
    water_mode: Array,
    waterway_shares: Array,
) -> Array:
    """Freight on a waterway, weighted by its base-year cost."""
    weights = trade_margins * water_mode * waterway_shares
    return mean(tonnes * waterway_choice, weights, "COM SRC MAR ORG REG", if_empty=1.0)


@updates("waterway_shares")
def updated_waterway_shares(
    waterway_shares: Array,
    waterway_cost: Array,
    waterway_choice: Array,
    water_surcharge: Array,
    trade_margins: Array,
    water_mode: Array,
) -> Array:
    growth = waterway_cost * waterway_choice / (1 + water_surcharge)
    return waterway_shares * mean(growth, trade_margins * water_mode, "COM SRC MAR", if_empty=1.0)
