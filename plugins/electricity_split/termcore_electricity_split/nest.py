"""Substitution among types of generation: a CES nest inside each user's demand.

Industries and households choose between power and other goods at the nest's price, as they did
at each type's own. Investors, government and foreign buyers behave as in the standard model.
"""

from termcore.plugin import Array, Space, ces_price, derived, equation, where


@derived()
def in_power_nest(space: Space) -> Array:
    return space.expand(1.0, "GEN").spread(GEN="COM") > 0


def _pool_prices(prices: Array, values: Array, elasticity: Array, members: Array) -> Array:
    """Each good's price; for a type of generation, that of the nest."""
    index = ces_price(prices.relabel(COM="GEN"), values.relabel(COM="GEN"), elasticity, "GEN")
    return where(members, index, prices)


@derived()
def effective_input_price(material_price: Array, intermediate_requirement: Array) -> Array:
    return material_price * intermediate_requirement


@derived()
def pooled_input_price(
    effective_input_price: Array,
    materials: Array,
    generation_elasticity: Array,
    in_power_nest: Array,
) -> Array:
    return _pool_prices(effective_input_price, materials, generation_elasticity, in_power_nest)


@equation("IND REG", term="pint", flow="materials", replaces=True)
def intermediate_price(
    pooled_input_price: Array,
    materials: Array,
    intermediate_elasticity: float,
    exchange_rate: Array,
) -> Array:
    """Effective price of all intermediate inputs."""
    return ces_price(pooled_input_price, materials, intermediate_elasticity, "COM", exchange_rate)


@equation("COM IND REG", term="xint_s", flow="materials", replaces=True)
def intermediate_composite(
    output: Array,
    all_input_technology: Array,
    intermediate_requirement: Array,
    effective_input_price: Array,
    pooled_input_price: Array,
    intermediate_price: Array,
    intermediate_elasticity: float,
    generation_elasticity: Array,
) -> Array:
    """An industry's use of a good, domestic and imported."""
    among_goods = (pooled_input_price / intermediate_price) ** -intermediate_elasticity
    among_types = (effective_input_price / pooled_input_price) ** -generation_elasticity
    return output * all_input_technology * intermediate_requirement * among_goods * among_types


@derived()
def pooled_household_price(
    household_price: Array,
    household_purchases: Array,
    generation_elasticity: Array,
    in_power_nest: Array,
) -> Array:
    return _pool_prices(household_price, household_purchases, generation_elasticity, in_power_nest)


@derived()
def household_power_mix(
    household_price: Array, pooled_household_price: Array, generation_elasticity: Array
) -> Array:
    return (household_price / pooled_household_price) ** -generation_elasticity


@equation("COM REG HOU", term="xsub", flow="household_purchases", replaces=True)
def subsistence_demand(
    population_index: Array,
    household_numbers: Array,
    subsistence_taste: Array,
    subsistence_shift: Array,
    household_power_mix: Array,
) -> Array:
    """Subsistence demand."""
    needs = population_index * household_numbers * subsistence_taste * subsistence_shift
    return needs * household_power_mix


@equation("COM REG HOU", term="xlux", flow="household_purchases", replaces=True)
def luxury_demand(
    luxury_spending: Array,
    luxury_taste: Array,
    pooled_household_price: Array,
    household_power_mix: Array,
) -> Array:
    """Supernumerary demand."""
    return luxury_spending * luxury_taste / pooled_household_price * household_power_mix
