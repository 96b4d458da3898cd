"""The labour market of 2013: a national supply of each occupation, which migrates among regions."""

from termcore.algebra import Array, Basket
from termcore.model import derived, equation, shifter, unknown

SUPPLY_ELASTICITY = 0.5
MIGRATION_ELASTICITY = 1.1

INPUTS = (
    unknown("occupation_wage_shift", "OCC REG", "Real wage", term="flab_i", flow="wages"),
    shifter("national_occupation_wage_shift", "OCC", "Real wage", term="flab_id", flow="wages"),
    unknown(
        "labour_slack", "OCC", "Moves all regions' supply curves", term="labslack", flow="wages"
    ),
)


@equation("IND OCC REG", term="realwage", flow="wages")
def real_wage_rate(
    wage_shift: Array,
    occupation_wage_shift: Array,
    regional_wage_shift: Array,
    national_occupation_wage_shift: Array,
    national_wage_shift: Array,
    wage_norm: Array,
    consumer_prices: Array,
) -> Array:
    """Wage rate, relative to consumer prices."""
    national = national_occupation_wage_shift * national_wage_shift
    regional = regional_wage_shift * (wage_norm / consumer_prices)
    return wage_shift * (occupation_wage_shift * regional * national)


@equation("IND OCC REG", term="plab", flow="wages")
def wage(consumer_prices: Array, real_wage_rate: Array) -> Array:
    """Wage rate."""
    return consumer_prices * real_wage_rate


@derived()
def occupation_wages(wage_payments: Basket) -> Basket:
    return wage_payments.sum("IND")


@equation("OCC REG", term="plab_i", flow="wages")
def occupation_wage(occupation_wages: Basket) -> Array:
    """An occupation's average wage."""
    return occupation_wages.price_index


@equation("OCC REG", term="realwage_i", flow="wages")
def occupation_real_wage(occupation_wage: Array, consumer_prices: Array) -> Array:
    """An occupation's average wage, relative to consumer prices."""
    return occupation_wage / consumer_prices


@equation("OCC", term="xlab_id", flow="wages")
def national_occupation_employment(occupation_wages: Basket) -> Array:
    """National employment in an occupation, weighted by wages."""
    return occupation_wages.sum("REG").quantity_index


@equation("OCC", term="realwage_id", flow="wages")
def national_occupation_real_wage(occupation_wages: Basket, occupation_real_wage: Array) -> Array:
    """An occupation's national real wage, with regions weighted by wage bills."""
    rest = occupation_wages.value_index / occupation_real_wage
    return Basket.of(occupation_wages.base, occupation_real_wage, rest).sum("REG").price_index


@equation("OCC", term="flabsup_id", flow="wages")
def national_supply_shift(
    national_occupation_real_wage: Array, national_occupation_employment: Array
) -> Array:
    """Height of an occupation's national supply curve."""
    return national_occupation_real_wage / national_occupation_employment ** (1 / SUPPLY_ELASTICITY)


@equation("OCC REG", term="flabsupB", flow="wages")
def relative_wage(occupation_real_wage: Array, labour_slack: Array) -> Array:
    """A region's real wage, relative to labslack."""
    return occupation_real_wage / labour_slack


@equation("OCC REG", term="flabsupA", flow="wages")
def migration_shift(relative_wage: Array, occupation_employment: Array) -> Array:
    """Height of a region's supply curve for an occupation."""
    return relative_wage / occupation_employment ** (1 / MIGRATION_ELASTICITY)
