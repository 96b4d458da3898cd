"""The labour market: wages follow consumer prices, and workers may move between regions."""

from termcore.algebra import Array, Basket
from termcore.model import derived, equation, shifter

MIGRATION_ELASTICITY = 1.0  # of a region's employment to its real wage

INPUTS = (
    shifter("wage_shift", "IND OCC REG", "Real wage", term="flab", flow="wages"),
    shifter("regional_wage_shift", "REG", "Real wage", term="flab_io", flow="wages"),
    shifter("national_wage_shift", "", "Real wage", term="flab_iod"),
    shifter("labour_slack", "", "Scales labour supply in all regions", term="labslack"),
)


@derived()
def wage_norm(consumer_prices: Array) -> Array:
    """Open to plugins: the index that a region's money wages follow."""
    return consumer_prices


@equation("IND OCC REG", term="plab", flow="wages")
def wage(
    wage_norm: Array,
    wage_shift: Array,
    regional_wage_shift: Array,
    national_wage_shift: Array,
) -> Array:
    """Wage rate."""
    return wage_shift * (wage_norm * regional_wage_shift * national_wage_shift)


@derived()
def regional_wages(wage_payments: Basket) -> Basket:
    return wage_payments.sum("IND OCC")


@equation("REG", term="xlab_io", flow="wages")
def regional_employment(regional_wages: Basket) -> Array:
    """Employment, weighted by wages."""
    return regional_wages.quantity_index


@equation("REG", term="wlab_io", flow="wages")
def wage_bill(regional_wages: Basket) -> Array:
    """A region's wage bill."""
    return regional_wages.value_index


@equation("REG", term="avewage plab_io", flow="wages")
def average_wage(regional_wages: Basket) -> Array:
    """Average wage."""
    return regional_wages.price_index


@equation("REG", term="averealwage realwage_io", flow="wages")
def real_wage(average_wage: Array, consumer_prices: Array) -> Array:
    """Average wage, relative to consumer prices."""
    return average_wage / consumer_prices


@derived()
def resident_labour(regional_employment: Array) -> Array:
    """Open to plugins: an index of the work done by the people who live in a region."""
    return regional_employment


@derived()
def wage_pull(real_wage: Array) -> Array:
    """Open to plugins: an index of the workers whom a region's pay draws to it."""
    return real_wage**MIGRATION_ELASTICITY


@derived()
def labour_supply() -> float:
    """Open to plugins: an index of the workers on offer to a region, apart from that pull."""
    return 1.0


@equation("REG", term="flabsup", flow="wages")
def labour_supply_shift(
    resident_labour: Array, labour_supply: Array, wage_pull: Array, labour_slack: Array
) -> Array:
    """Position of a region's labour supply curve."""
    return resident_labour / (labour_supply * wage_pull * labour_slack)


@equation("OCC REG", term="xlab_i", flow="wages")
def occupation_employment(wage_payments: Basket) -> Array:
    """Employment in an occupation, weighted by wages."""
    return wage_payments.sum("IND").quantity_index


@equation("OCC REG", term="wlab_i", flow="wages")
def occupation_wage_bill(wage_payments: Basket) -> Array:
    """An occupation's wage bill."""
    return wage_payments.sum("IND").value_index


@equation("IND", term="natemploy", flow="wages")
def national_employment(wages: Array, labour_price: Array, labour: Array) -> Array:
    """An industry's national employment, weighted by wages."""
    return Basket.of(wages.sum("OCC"), labour_price, labour).sum("REG").quantity_index
