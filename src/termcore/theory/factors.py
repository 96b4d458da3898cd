"""Industries' demand for primary factors: occupations, then labour, capital and land."""

from termcore.algebra import Array, Basket, ces_demand, ces_price, stack, where
from termcore.database import Database, Set
from termcore.model import Categories, Declaration, derived, equation, shifter, unknown, updates

FACTORS = Categories("FAC", Set(["Labour", "Capital", "Land"]))

INPUTS = (
    unknown(
        "capital_rental",
        "IND REG",
        "Rental price of capital",
        term="pcap",
        flow="capital_income",
        alive="uses_capital",
        nominal=True,
    ),
    unknown(
        "land_rental",
        "IND REG",
        "Rental price of land",
        term="plnd",
        flow="land_income",
        nominal=True,
    ),
)

# Technical change is in input needed, so a fall is an improvement.
TECHNOLOGY = (
    shifter(
        "labour_technology", "IND REG", "Labour per effective unit", term="alab_o", flow="wages"
    ),
    shifter("labour_driver", "IND REG", "Adds to alab_o", term="blab", flow="wages"),
    shifter("industry_labour_driver", "IND", "Adds to alab_o", term="blab_d", flow="wages"),
    shifter("national_labour_driver", "", "Adds to alab_o", term="blabnat"),
    shifter(
        "capital_technology",
        "IND REG",
        "Capital per effective unit",
        term="acap",
        flow="capital_income",
        alive="uses_capital",
    ),
    shifter(
        "land_technology", "IND REG", "Land per effective unit", term="alnd", flow="land_income"
    ),
)


@derived()
def factor_payments(wages: Array, capital_income: Array, land_income: Array) -> Array:
    return stack("FAC", Labour=wages.sum("OCC"), Capital=capital_income, Land=land_income)


@derived()
def uses_capital(capital_income: Array, invest: Array) -> Array:
    """An industry that earns nothing on its capital may still invest, in step with that capital."""
    return capital_income + invest.sum("COM")


@derived()
def labour_requirement(
    labour_technology: Array,
    labour_driver: Array,
    industry_labour_driver: Array,
    national_labour_driver: Array,
) -> Array:
    return labour_technology * labour_driver * industry_labour_driver * national_labour_driver


@derived()
def capital_requirement(capital_technology: Array) -> Array:
    """Open to plugins: capital per effective unit, which rises when some stands idle."""
    return capital_technology


@equation("IND REG", term="plab_o", flow="wages")
def labour_price(wage: Array, wages: Array, occupation_elasticity: Array) -> Array:
    """Price of the mix of occupations. (T6b)"""
    return ces_price(wage, wages, occupation_elasticity, "OCC")


@equation("IND OCC REG", term="xlab", flow="wages")
def employment(
    labour: Array, wage: Array, labour_price: Array, occupation_elasticity: Array
) -> Array:
    """Employment by occupation. (7)"""
    return ces_demand(labour, wage, labour_price, occupation_elasticity)


@equation("IND REG", term="pprim", flow="factor_payments")
def factor_price(
    labour_price: Array,
    labour_requirement: Array,
    capital_rental: Array,
    capital_requirement: Array,
    land_rental: Array,
    land_technology: Array,
    factor_payments: Array,
    factor_elasticity: Array,
) -> Array:
    """Price of the mix of labour, capital and land. (T12)"""
    prices = stack(
        "FAC",
        Labour=labour_price * labour_requirement,
        Capital=capital_rental * capital_requirement,
        Land=land_rental * land_technology,
    )
    return ces_price(prices, factor_payments, factor_elasticity, "FAC", if_empty=labour_price)


@derived()
def earned_by_work(wages: Array, job_counts: Array, capital_income: Array) -> Array:
    """Where there are jobs but no wages, all are self-employed, and surplus is their pay."""
    paid = wages.sum("OCC")
    return where(paid > 0, paid, where(job_counts > 0, capital_income, 0.0))


@equation("IND REG", term="xlab_o", flow="earned_by_work")
def labour(
    factors: Array,
    labour_price: Array,
    factor_price: Array,
    factor_elasticity: Array,
    labour_requirement: Array,
) -> Array:
    """Employment, all occupations. (T7)"""
    return ces_demand(factors, labour_price, factor_price, factor_elasticity, labour_requirement)


@equation("IND REG", term="xcap", flow="capital_income", alive="uses_capital")
def capital(
    factors: Array,
    capital_rental: Array,
    factor_price: Array,
    factor_elasticity: Array,
    capital_requirement: Array,
    capital_income: Array,
) -> Array:
    """Capital in use. (T11)"""
    # Capital that earns nothing must not hold output back, even in fixed proportions.
    elasticity = where((capital_income + factor_elasticity) > 0, factor_elasticity, 1.0)
    return ces_demand(factors, capital_rental, factor_price, elasticity, capital_requirement)


@equation("IND REG", term="xlnd", flow="land_income")
def land(
    factors: Array,
    land_rental: Array,
    factor_price: Array,
    factor_elasticity: Array,
    land_technology: Array,
) -> Array:
    """Land in use. (T8)"""
    return ces_demand(factors, land_rental, factor_price, factor_elasticity, land_technology)


@derived()
def wage_payments(wages: Array, wage: Array, employment: Array) -> Basket:
    return Basket.of(wages, wage, employment)


@derived()
def capital_payments(capital_income: Array, capital_rental: Array, capital: Array) -> Basket:
    return Basket.of(capital_income, capital_rental, capital)


@derived()
def land_payments(land_income: Array, land_rental: Array, land: Array) -> Basket:
    return Basket.of(land_income, land_rental, land)


@equation("IND REG", term="wlab_o", flow="wages")
def industry_wage_bill(wage_payments: Basket) -> Array:
    """An industry's wage bill. (T6a)"""
    return wage_payments.sum("OCC").value_index


@updates("wages")
def updated_wages(wage_payments: Basket) -> Array:
    return wage_payments.current


@updates("capital_income")
def updated_capital_income(capital_payments: Basket) -> Array:
    return capital_payments.current


@updates("land_income")
def updated_land_income(land_payments: Basket) -> Array:
    return land_payments.current


@derived()
def jobs_filled(job_counts: Array, labour: Array) -> Array:
    """The number of jobs, for every result that counts them."""
    return job_counts * labour


@updates("jobs")
def updated_jobs(jobs_filled: Array) -> Array:
    return jobs_filled


def declare_job_counts(database: Database) -> Declaration:
    """The base year's jobs. Wages stand in for them in a database that counts none."""
    if "jobs" in database:

        @derived()
        def job_counts(jobs: Array) -> Array:
            return jobs
    else:

        @derived()
        def job_counts(wages: Array) -> Array:
            return wages.sum("OCC")

    return job_counts
