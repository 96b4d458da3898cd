"""Equivalent variation, from the households' linear expenditure system."""

from termcore.plugin import Array, derived, equation, exp, initial, log, mean, ratio


@derived()
def luxury_purchases(
    household_purchases: Array, relative_elasticity: Array, frisch: Array
) -> Array:
    return household_purchases * ratio(relative_elasticity, abs(frisch))


@derived()
def luxury_utility(luxury_demand: Array, luxury_purchases: Array) -> Array:
    """Utility is Cobb-Douglas in what is bought beyond subsistence."""
    return exp(mean(log(luxury_demand), luxury_purchases, "COM", if_empty=0.0))


@initial(moves_with="luxury_utility")
def luxuries_at_base_prices(luxury_purchases: Array) -> Array:
    return luxury_purchases.sum("COM")


@initial(moves_with="subsistence_demand")
def subsistence_at_base_prices(household_purchases: Array, luxury_purchases: Array) -> Array:
    return household_purchases - luxury_purchases


@equation(
    "REG",
    term="regEV",
    change=True,
    unit="money",
    flow="household_purchases",
    scale="household_purchases",
)
def regional_equivalent_variation(
    luxuries_at_base_prices: Array,
    luxury_utility: Array,
    subsistence_at_base_prices: Array,
    subsistence_demand: Array,
) -> Array:
    """Households' equivalent variation, in base-year money."""
    subsistence = (subsistence_at_base_prices * (subsistence_demand - 1)).sum("COM")
    return (luxuries_at_base_prices * (luxury_utility - 1) + subsistence).sum("HOU")


@equation(
    "CTY",
    term="EV",
    change=True,
    unit="money",
    scale=lambda household_purchases, in_country: household_purchases * in_country,
)
def equivalent_variation(regional_equivalent_variation: Array, in_country: Array) -> Array:
    """Equivalent variation of a country's households, in base-year money."""
    return (regional_equivalent_variation * in_country).sum("REG")
