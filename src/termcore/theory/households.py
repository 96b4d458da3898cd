"""Households: the linear expenditure system for each type, and what sets their spending."""

from termcore.algebra import Array, Basket, ces_demand, mean, ratio, where
from termcore.model import derived, equation, shifter, unknown, updates

BUDGET = "household_purchases"

INPUTS = (
    unknown(
        "luxury_spending",
        "REG HOU",
        "Supernumerary spending: what is left after subsistence",
        term="wlux",
        flow=BUDGET,
        nominal=True,
    ),
    shifter(
        "households", "REG", "Number of households", term="nhou", reported_as="population_index"
    ),
    shifter("household_numbers", "REG HOU", "Adds to nhou, for one type", term="nhouh"),
    shifter("taste", "COM REG HOU", "Taste for a good", term="ahou_s", flow=BUDGET),
    shifter("subsistence_shift", "REG HOU", "All subsistence needs", term="asub_c", flow=BUDGET),
    shifter("consumption_slack", "", "Scales consumption in all regions", term="houslack"),
)


@derived()
def relative_elasticity(expenditure_elasticity: Array, household_purchases: Array) -> Array:
    """Expenditure elasticities, scaled so that an extra dollar is exactly spent."""
    average = mean(expenditure_elasticity, household_purchases, "COM")
    return ratio(expenditure_elasticity, average)


@equation("COM REG", term="phou", flow=BUDGET)
def household_price(composite_price: Array) -> Array:
    """Price of a good to households. (T4d)"""
    return composite_price.at(USR="Hou")


@equation("COM REG HOU", term="asub", flow=BUDGET)
def subsistence_taste(taste: Array, household_purchases: Array) -> Array:
    """Taste change in subsistence demand: a taste for one good is a distaste for others. (T24e)"""
    return taste / mean(taste, household_purchases, "COM")


@equation("COM REG HOU", term="alux", flow=BUDGET)
def luxury_taste(
    subsistence_taste: Array, household_purchases: Array, relative_elasticity: Array
) -> Array:
    """Taste change in supernumerary demand; marginal budget shares still add to one. (T24g)"""
    marginal_purchases = household_purchases * relative_elasticity
    return subsistence_taste / mean(subsistence_taste, marginal_purchases, "COM")


@derived()
def population_index(households: Array) -> Array:
    """Open to plugins: the number of people who live in a region."""
    return households


@equation("COM REG HOU", term="xsub", flow=BUDGET)
def subsistence_demand(
    population_index: Array,
    household_numbers: Array,
    subsistence_taste: Array,
    subsistence_shift: Array,
) -> Array:
    """Subsistence demand. (T24f)"""
    return population_index * household_numbers * subsistence_taste * subsistence_shift


@equation("COM REG HOU", term="xlux", flow=BUDGET)
def luxury_demand(luxury_spending: Array, luxury_taste: Array, household_price: Array) -> Array:
    """Supernumerary demand. (T24a)"""
    return luxury_spending * luxury_taste / household_price


@equation("COM REG HOU", term="xhouh_s", flow=BUDGET)
def consumption(
    luxury_demand: Array, subsistence_demand: Array, relative_elasticity: Array, frisch: Array
) -> Array:
    """A household type's demand for a good, domestic and imported. (T24b)"""
    luxury_share = ratio(relative_elasticity, abs(frisch))
    return luxury_share * luxury_demand + (1 - luxury_share) * subsistence_demand


@derived()
def consumption_flows(
    household_purchases: Array, household_price: Array, consumption: Array
) -> Basket:
    return Basket.of(household_purchases, household_price, consumption)


@equation("COM REG", term="xhou_s", flow=BUDGET)
def household_composite(consumption_flows: Basket) -> Array:
    """All households' demand for a good, domestic and imported."""
    return consumption_flows.sum("HOU").volume


@equation("COM SRC REG", term="xhou", flow=lambda use: use.at(USR="Hou"))
def household_demand(
    household_composite: Array,
    purchaser_price: Array,
    household_price: Array,
    import_elasticity: Array,
    source_preference: Array,
) -> Array:
    """Households' demand for a good, by source. (T3b)"""
    price = purchaser_price.at(USR="Hou")
    demand = ces_demand(household_composite, price, household_price, import_elasticity)
    return demand * source_preference.at(USR="Hou")


@derived()
def budgets(consumption_flows: Basket) -> Basket:
    return consumption_flows.sum("COM")


@derived()
def household_spending(budgets: Basket) -> Basket:
    return budgets.sum("HOU")


@equation("REG HOU", term="xhouhtot", flow=BUDGET)
def real_budget(budgets: Basket) -> Array:
    """A household type's real consumption."""
    return budgets.quantity_index


@equation("REG HOU", term="phouhtot", flow=BUDGET)
def cost_of_living(budgets: Basket) -> Array:
    """A household type's consumer price index."""
    return budgets.price_index


@equation("REG HOU", term="whouhtot", flow=BUDGET)
def nominal_budget(budgets: Basket) -> Array:
    """A household type's spending."""
    return budgets.value_index


@equation("REG", term="xhoutot", flow=BUDGET)
def real_consumption(household_spending: Basket) -> Array:
    """Real household consumption."""
    return household_spending.quantity_index


@equation("REG", term="phoutot")
def consumer_prices(household_spending: Basket, exchange_rate: Array) -> Array:
    """Consumer price index."""
    return where(household_spending.base > 0, household_spending.price_index, exchange_rate)


@equation("REG", term="whoutot", flow=BUDGET)
def nominal_consumption(household_spending: Basket) -> Array:
    """Household spending."""
    return household_spending.value_index


@equation("REG HOU", term="wfrisch", flow=BUDGET)
def frisch_ratio(nominal_budget: Array, luxury_spending: Array) -> Array:
    """Total over supernumerary spending; the swap `asub_c = wfrisch` fixes it. (T26)"""
    return nominal_budget / luxury_spending


@derived()
def spent_wages(budgets: Basket, regional_wages: Basket, wage_bill: Array) -> Array:
    """A region's wage bill in money, shared among household types as their spending is."""
    return ratio(budgets.base, budgets.base.sum("HOU")) * regional_wages.base * wage_bill


@derived()
def household_income(spent_wages: Array) -> Array:
    """Open to plugins: the money that a household type's spending follows."""
    return spent_wages


@derived()
def earned_income(spent_wages: Array) -> Array:
    """Open to plugins: what moves `household_income` in a multiplier, which leaves out profits."""
    return spent_wages


@equation("REG HOU", term="fhou", flow=BUDGET)
def propensity_to_consume(
    nominal_budget: Array,
    household_income: Array,
    base_household_income: Array,
    consumption_slack: Array,
) -> Array:
    """Spending relative to household income, which by default is the region's wage bill. (T59)"""
    return nominal_budget / (ratio(household_income, base_household_income) * consumption_slack)


@equation("REG HOU", term="fhou2", flow=BUDGET)
def consumption_share(nominal_budget: Array, nominal_gdp: Array, consumption_slack: Array) -> Array:
    """Spending relative to the region's GDP."""
    return nominal_budget / (nominal_gdp * consumption_slack)


@updates("household_purchases")
def updated_household_purchases(consumption_flows: Basket) -> Array:
    return consumption_flows.current


@updates("frisch")
def updated_frisch(frisch: Array, frisch_ratio: Array) -> Array:
    return frisch * frisch_ratio


@updates("expenditure_elasticity")
def updated_expenditure_elasticity(
    expenditure_elasticity: Array, luxury_demand: Array, consumption: Array, frisch_ratio: Array
) -> Array:
    return expenditure_elasticity * frisch_ratio * luxury_demand / consumption


@updates("population")
def updated_population(population: Array, population_index: Array) -> Array:
    return population * population_index
