"""Who works where, and for what wage.

Each home sends its people to workplaces in the base year's shares, tilted by each workplace's pull.
A workplace then employs the same fraction of all who offer themselves to it.
"""

from termcore.plugin import (
    Array,
    adds_to,
    derived,
    equation,
    log,
    mean,
    shifter,
)

INPUTS = (
    shifter("wage_pressure", "REG", "Wages over national prices, before shifts", flow="wages"),
    shifter("commuting_pull", "REG", "How strongly a workplace draws commuters", flow="wages"),
    shifter(
        "last_commuting_pull",
        "REG",
        "commuting_pull in the period before",
        flow="wages",
        carries="commuting_pull",
    ),
)


@derived()
def route_choice(commuting_pull: Array, commuting: Array) -> Array:
    """The share of a home's workers who choose a workplace, relative to the base year."""
    pull = commuting_pull.relabel(REG="ORG")
    return pull / mean(pull, commuting, "ORG", if_empty=1.0)


@derived()
def workers_on_offer(route_choice: Array, population_index: Array, commuting: Array) -> Array:
    """By workplace."""
    return mean(route_choice * population_index, commuting, "REG", if_empty=1.0).relabel(ORG="REG")


@derived()
def route_share(route_choice: Array, population_index: Array, workers_on_offer: Array) -> Array:
    """The share of a workplace's workers who come from a home, relative to the base year."""
    return route_choice * population_index / workers_on_offer.relabel(REG="ORG")


@adds_to("labour_supply")
def supply_from_homes(workers_on_offer: Array) -> Array:
    return workers_on_offer - 1


@adds_to("wage_pull")
def pull_through_residents(real_wage: Array) -> Array:
    """Pay draws workers by commuting and migration, in place of the standard supply curve."""
    return 1 - real_wage


@equation("REG", flow="commuting")
def employment_rate(
    regional_employment: Array, route_share: Array, population_index: Array, commuting: Array
) -> Array:
    """Residents' employment per head, weighted by pay."""
    working = route_share * regional_employment.relabel(REG="ORG")
    return mean(working, commuting, "ORG", if_empty=population_index) / population_index


@equation("REG", flow="commuting")
def unemployment(employment_rate: Array, unemployment_response: Array) -> Array:
    """The unemployment rate, as a percentage change and not in points.

    It has a constant elasticity for small changes, and rises more slowly in a collapse.
    """
    push = -1 * unemployment_response * log(employment_rate)
    return push + (1 + push**2) ** 0.5


@adds_to("wage_norm")
def national_bargain(anchored_prices: Array, wage_pressure: Array, consumer_prices: Array) -> Array:
    return anchored_prices * wage_pressure - consumer_prices


@equation("REG", term="fwagecurve", flow="wages")
def wage_curve_shift(
    wage_pressure: Array,
    employment_rate: Array,
    commuting: Array,
    wage_curve_elasticity: Array,
    unemployment_response: Array,
) -> Array:
    """Wage pressure beyond what the employment rate calls for, where a region's workers live."""
    tightness = mean(employment_rate, commuting, "REG", if_empty=1.0).relabel(ORG="REG")
    return wage_pressure / tightness ** (wage_curve_elasticity * unemployment_response)


@derived()
def wanted_commuting_pull(
    average_wage: Array, national_prices: Array, commuting_elasticity: Array
) -> Array:
    return (average_wage / national_prices) ** commuting_elasticity


@equation("REG", term="fcommute", flow="wages")
def commuting_shift(commuting_pull: Array, wanted_commuting_pull: Array) -> Array:
    """A workplace's pull beyond what its wage explains; fixing it lets commuters switch."""
    return commuting_pull / wanted_commuting_pull


@equation("REG", term="fcommute_t", flow="wages")
def gradual_commuting_shift(
    commuting_pull: Array, last_commuting_pull: Array, wanted_commuting_pull: Array, pace: Array
) -> Array:
    """The same, when commuters switch a little in each period."""
    return commuting_pull / (last_commuting_pull ** (1 - pace) * wanted_commuting_pull**pace)
