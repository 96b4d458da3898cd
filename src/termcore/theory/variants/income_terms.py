"""National real GDP from the income side: what factors, technology and taxed flows each add.

Each term is a flow's share of GDP times the growth of a quantity. The exact method's terms add up
to the change in real GDP as nearly as its indexes are chained.
"""

from collections.abc import Callable, Iterator, Mapping

from termcore.algebra import Array, Basket
from termcore.database import Set
from termcore.model import Categories, Declaration, derived, equation

Points = Callable[..., Array]  # of a flow before, that flow after, a ratio, and axes to sum over


@derived()
def gdp_points(national_gdp: Basket, national_macro_so_far: Array) -> Points:
    level = national_macro_so_far
    earlier = level.at(MACRO="RealGDP") if "MACRO" in level.axes else level

    def points(before: Array, after: Array, quantity: Array, over: str = "") -> Array:
        flows = Basket.of_repriced(before, after / quantity, quantity).sum(over)
        return 100 * earlier * flows.real_change(national_gdp) / national_gdp.base

    return points


@derived()
def factor_terms(
    gdp_points: Points,
    land_payments: Basket,
    wage_payments: Basket,
    capital_payments: Basket,
    land: Array,
    labour: Array,
    capital: Array,
    land_technology: Array,
    labour_requirement: Array,
    capital_requirement: Array,
    factor_requirement: Array,
) -> dict[str, Array]:
    labour_payments = wage_payments.sum("OCC")
    causes = {
        "Land": (land_payments, land),
        "Labour": (labour_payments, labour),
        "Capital": (capital_payments, capital),
        "alnd": (land_payments, 1 / land_technology),
        "alab_o": (labour_payments, 1 / labour_requirement),
        "acap": (capital_payments, 1 / capital_requirement),
        "aprim": (land_payments + labour_payments + capital_payments, 1 / factor_requirement),
    }
    return {name: gdp_points(paid.base, paid.current, by) for name, (paid, by) in causes.items()}


@derived()
def industry_terms(
    gdp_points: Points,
    factor_terms: dict[str, Array],
    costs: Array,
    unit_cost: Array,
    output: Array,
    all_input_technology: Array,
    materials: Array,
    material_price: Array,
    intermediate_composite: Array,
    intermediate_requirement: Array,
    production_tax: Array,
    production_tax_revenue: Array,
) -> dict[str, Array]:
    bought = materials * material_price * intermediate_composite
    return factor_terms | {
        "atot": gdp_points(costs, costs * unit_cost * output, 1 / all_input_technology),
        "aint_s": gdp_points(materials, bought, 1 / intermediate_requirement, "COM"),
        "PRODTAX": gdp_points(production_tax, production_tax_revenue, output),
    }


@equation("COM SRC REG", term="continccom", change=True)
def commodity_tax_terms(
    gdp_points: Points,
    tax: Array,
    intermediate_tax: Array,
    intermediate_demand: Array,
    final_tax: Array,
    final_demand: Array,
) -> Array:
    """Contributions to national real GDP from the growth of taxed purchases."""
    industries = gdp_points(tax.relabel(USR="IND"), intermediate_tax, intermediate_demand, "IND")
    others = gdp_points(tax.relabel(USR="FINDEM"), final_tax, final_demand, "FINDEM")
    return industries + others


@derived()
def regional_terms(
    gdp_points: Points,
    commodity_tax_terms: Array,
    delivered: Array,
    delivered_price: Array,
    shipments: Array,
    origin_technology: Array,
    trade_margins: Array,
    route_margin_price: Array,
    margin_demand: Array,
    margin_requirement: Array,
) -> dict[str, Array]:
    bought = delivered * delivered_price * shipments
    paid = trade_margins * route_margin_price * margin_demand
    return {
        "ComTax": commodity_tax_terms.sum("COM SRC"),
        "atrad": gdp_points(delivered, bought, 1 / origin_technology, "COM SRC ORG"),
        "atradmar": gdp_points(trade_margins, paid, 1 / margin_requirement, "COM SRC MAR ORG"),
    }


@equation("IND CONTINC", term="contincind_d", change=True)
def national_industry_income_terms(industry_income_terms: Array) -> Array:
    """An industry's contributions to national real GDP, from the income side."""
    return industry_income_terms.sum("REG")


def declarations(headings: Mapping[str, str]) -> Iterator[Declaration]:
    """The variables, with the terms that each of a variant's headings gathers."""

    def gather_terms(terms: dict[str, Array]) -> Array:
        space = next(iter(terms.values())).space
        sums = {
            heading: sum((terms[name] for name in names.split() if name in terms), space.array(0))
            for heading, names in headings.items()
        }
        return space.stack("CONTINC", sums)

    @equation("IND REG CONTINC", term="contincind", change=True)
    def industry_income_terms(industry_terms: dict[str, Array]) -> Array:
        """Contributions to national real GDP from the income side, by industry and region."""
        return gather_terms(industry_terms)

    @equation("REG CONTINC", term="contincagg", change=True)
    def regional_income_terms(
        industry_income_terms: Array, regional_terms: dict[str, Array]
    ) -> Array:
        """A region's contributions to national real GDP, from the income side."""
        return industry_income_terms.sum("IND") + gather_terms(regional_terms)

    yield Categories("CONTINC", Set(headings))
    yield from (gdp_points, factor_terms, industry_terms, commodity_tax_terms, regional_terms)
    yield from (industry_income_terms, national_industry_income_terms, regional_income_terms)
