"""People move within their nation, towards a higher real income after tax and rent."""

from termcore.plugin import Array, adds_to, derived, equation, ratio, shifter, where
from termcore_residents.indexes import total_nation

INPUTS = (
    shifter("movers", "REG", "People beyond nhou; the nation keeps its total", flow="headcount"),
    shifter(
        "last_movers", "REG", "movers in the period before", flow="headcount", carries="movers"
    ),
)


@derived()
def headcount(population: Array, household_purchases: Array, in_country: Array) -> Array:
    """People; or spending, as their weight, in a nation whose population is unknown."""
    known = total_nation(population, in_country) > 0
    return where(known, population, household_purchases.sum("COM HOU")) * in_country.sum("CTY")


@derived()
def pace(migration_speed: Array, years_per_period: float) -> Array:
    """The part of the way to the long run that people go in one period."""
    return 1 - (1 - migration_speed) ** years_per_period


@derived()
def net_migration(movers: Array, households: Array, headcount: Array, in_country: Array) -> Array:
    """People in a region, relative to those who would live there if nobody moved."""
    staying = ratio(total_nation(headcount * households, in_country), headcount)
    moved = ratio(total_nation(headcount * households * movers, in_country), headcount)
    return movers * staying / moved


@adds_to("population_index")
def migrants(households: Array, net_migration: Array) -> Array:
    return households * (net_migration - 1)


@equation("REG", flow="headcount", level="population", unit="people")
def residents(population_index: Array) -> Array:
    """The number of people who live in a region."""
    return population_index


@derived()
def worth_of_earnings(
    earnings_received: Array,
    income_kept: Array,
    income_received: Array,
    transfers_paid: Array,
    transfers: Array,
    base_income_received: Array,
) -> Array:
    """Earnings, less the share of income that tax takes and with any that policy adds."""
    by_policy = (transfers_paid * (1 - 1 / transfers)).sum("KIND")
    before_policy = income_received.sum("CLASS") - by_policy
    kept = where(base_income_received.sum("CLASS") > 0, income_kept.sum("CLASS") / before_policy, 1)
    return earnings_received.sum("CLASS") * kept


@equation("REG", flow="headcount")
def movers_income(
    worth_of_earnings: Array,
    base_worth_of_earnings: Array,
    population_index: Array,
    consumer_prices: Array,
) -> Array:
    """Real earnings per head after tax and rent, which movers compare.

    Pensions and dividends do not count, since a mover has them anywhere.
    """
    prices = population_index * consumer_prices
    return ratio(worth_of_earnings, base_worth_of_earnings, prices) / prices


@derived()
def wanted_movers(
    movers_income: Array, headcount: Array, in_country: Array, migration_elasticity: Array
) -> Array:
    people = total_nation(headcount, in_country)
    average = ratio(total_nation(headcount * movers_income, in_country), people)
    return (movers_income / average) ** migration_elasticity


@equation("REG", term="fmove", flow="headcount")
def migration_rule_shift(movers: Array, wanted_movers: Array) -> Array:
    """A region's appeal, apart from real income; fixing it lets people move."""
    return movers / wanted_movers


@equation("REG", term="fmove_t", flow="headcount")
def gradual_migration_shift(
    movers: Array, last_movers: Array, wanted_movers: Array, pace: Array
) -> Array:
    """The same, when people move a little in each period."""
    return movers / (last_movers ** (1 - pace) * wanted_movers**pace)
