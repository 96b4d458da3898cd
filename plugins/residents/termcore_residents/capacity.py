"""What adjusts slowly: capital idles, buyers keep their suppliers, and housing costs more."""

from termcore.plugin import Array, adds_to, derived, equation, shifter, where

LAND_BOUND = 0.1  # with more of its surplus in land, an industry takes prices and runs at capacity

INPUTS = (shifter("utilisation", "IND REG", "The part of capital that is in use", flow="idles"),)


@derived()
def idles(
    capital_income: Array, land_income: Array, housing_share: Array, utilisation_elasticity: Array
) -> Array:
    """The elasticity of utilisation, where it varies: not in housing, on farms or in mines."""
    builds = capital_income > (1 - LAND_BOUND) * (capital_income + land_income)
    return where(builds, utilisation_elasticity * (1 - housing_share), 0.0)


@adds_to("capital_requirement")
def idle_capital(capital_technology: Array, utilisation: Array) -> Array:
    return capital_technology * (1 / utilisation - 1)


@equation("IND REG", term="futil", flow="idles")
def utilisation_shift(utilisation: Array, rate_of_return: Array, idles: Array) -> Array:
    """Utilisation beyond what the return on capital in use calls for."""
    return utilisation / (rate_of_return / utilisation) ** idles


@adds_to("sourcing_elasticity")
def slow_switching(origin_elasticity: Array, origin_response: Array) -> Array:
    return origin_elasticity * (origin_response - 1)


@adds_to("required_return")
def housing_cost(capital: Array, housing_share: Array, housing_supply_elasticity: Array) -> Array:
    return capital ** (housing_share / housing_supply_elasticity) - 1
