"""Industries' costs: intermediate inputs, primary factors and production taxes."""

from termcore.algebra import Array, Basket, ces_demand, ces_price, ratio
from termcore.model import derived, equation, shifter, unknown, updates

INPUTS = (
    unknown("output", "IND REG", "Industry output", term="xtot", flow="make"),
    shifter(
        "production_tax_change",
        "IND REG",
        "Change in the rate of production tax (0.01 is one point)",
        term="delPTXRATE",
        flow="costs",
        change=True,
        rate=lambda production_tax, costs: ratio(production_tax, costs, 0.0),
    ),
)

# Technical change is in input needed, so a fall is an improvement.
TECHNOLOGY = (
    shifter("all_input_technology", "IND REG", "All inputs per unit", term="atot", flow="costs"),
    *(
        shifter(name, axes, meaning, term=term, flow="factor_payments")
        for name, axes, meaning, term in (
            ("factor_technology", "IND REG", "Primary factors per unit of output", "aprim"),
            ("factor_driver", "IND REG", "Adds to aprim", "bprim"),
            ("industry_factor_driver", "IND", "Adds to aprim", "bprim_d"),
            ("national_factor_driver", "", "Adds to aprim", "bprimnat"),
        )
    ),
    *(
        shifter(name, axes, meaning, term=term, flow="materials")
        for name, axes, meaning, term in (
            ("intermediate_technology", "COM IND REG", "A good per unit of output", "aint_s"),
            ("intermediate_driver", "COM IND REG", "Adds to aint_s", "bint_s"),
            ("industry_intermediate_driver", "IND", "Adds to aint_s", "bint_scd"),
        )
    ),
)


@derived()
def intermediate_elasticity() -> float:
    """Substitution between intermediate inputs. (T14)"""
    return 0.15


@derived()
def materials(purchases: Array) -> Array:
    return purchases.relabel(USR="IND").sum("SRC")


@derived()
def costs(factor_payments: Array, materials: Array) -> Array:
    return factor_payments.sum("FAC") + materials.sum("COM")


@derived()
def factor_requirement(
    factor_technology: Array,
    factor_driver: Array,
    industry_factor_driver: Array,
    national_factor_driver: Array,
) -> Array:
    return factor_technology * factor_driver * industry_factor_driver * national_factor_driver


@derived()
def intermediate_requirement(
    intermediate_technology: Array, intermediate_driver: Array, industry_intermediate_driver: Array
) -> Array:
    return intermediate_technology * intermediate_driver * industry_intermediate_driver


@derived()
def material_price(composite_price: Array) -> Array:
    return composite_price.relabel(USR="IND")


@equation("IND REG", term="pint", flow="materials")
def intermediate_price(
    material_price: Array,
    intermediate_requirement: Array,
    materials: Array,
    intermediate_elasticity: float,
    exchange_rate: Array,
) -> Array:
    """Effective price of all intermediate inputs. (T4b)"""
    prices = material_price * intermediate_requirement
    return ces_price(prices, materials, intermediate_elasticity, "COM", exchange_rate)


@equation("COM IND REG", term="xint_s", flow="materials")
def intermediate_composite(
    output: Array,
    all_input_technology: Array,
    material_price: Array,
    intermediate_price: Array,
    intermediate_elasticity: float,
    intermediate_requirement: Array,
) -> Array:
    """An industry's use of a good, domestic and imported. (T14)"""
    return ces_demand(
        output * all_input_technology,
        material_price,
        intermediate_price,
        intermediate_elasticity,
        intermediate_requirement,
    )


@equation("COM SRC IND REG", term="xint", flow=lambda use: use.relabel(USR="IND"))
def intermediate_demand(
    intermediate_composite: Array,
    purchaser_price: Array,
    material_price: Array,
    import_elasticity: Array,
    source_preference: Array,
) -> Array:
    """An industry's use of a good, by source. (T3a)"""
    price = purchaser_price.relabel(USR="IND")
    demand = ces_demand(intermediate_composite, price, material_price, import_elasticity)
    return demand * source_preference.relabel(USR="IND")


@equation("IND REG", term="xprim", flow="factor_payments")
def factors(output: Array, all_input_technology: Array, factor_requirement: Array) -> Array:
    """The mix of labour, capital and land. (T13)"""
    return output * all_input_technology * factor_requirement


@equation("IND REG", term="pcst", flow="costs")
def unit_cost(
    all_input_technology: Array,
    factor_requirement: Array,
    factor_price: Array,
    intermediate_price: Array,
    factor_payments: Array,
    materials: Array,
    costs: Array,
) -> Array:
    """Cost of a unit of output, before production tax. (T16)"""
    on_factors = factor_payments.sum("FAC") * factor_requirement * factor_price
    on_materials = materials.sum("COM") * intermediate_price
    return all_input_technology * ratio(on_factors + on_materials, costs)


@equation(
    "IND REG", term="pvar", flow=lambda wages, materials: wages.sum("OCC") + materials.sum("COM")
)
def variable_cost(
    all_input_technology: Array,
    labour_requirement: Array,
    labour_price: Array,
    labour: Array,
    intermediate_price: Array,
    output: Array,
    wages: Array,
    materials: Array,
) -> Array:
    """Price index of labour and intermediate inputs."""
    needed = all_input_technology * labour_requirement
    on_labour = Basket.of(wages.sum("OCC"), needed * labour_price, labour / needed)
    price = all_input_technology * intermediate_price
    return (on_labour + Basket.of(materials.sum("COM"), price, output)).price_index


@derived()
def unit_production_tax(
    production_tax: Array, costs: Array, production_tax_change: Array, unit_cost: Array
) -> Array:
    """The production tax that the base-year output would now bear."""
    return (production_tax + costs * production_tax_change) * unit_cost


@equation("IND REG", term="ptot", flow="costs")
def output_price(
    unit_cost: Array, unit_production_tax: Array, costs: Array, production_tax: Array
) -> Array:
    """Price of an industry's output, production tax included. (T18)"""
    return ratio(costs * unit_cost + unit_production_tax, costs + production_tax)


@derived()
def production_tax_revenue(unit_production_tax: Array, output: Array) -> Array:
    return unit_production_tax * output


@equation("IND REG", term="delPTX", flow="costs", change=True, scale="costs")
def production_tax_revenue_change(production_tax_revenue: Array, production_tax: Array) -> Array:
    """Change in production tax revenue. (T17)"""
    return production_tax_revenue - production_tax


@equation("IND", term="natxtot", flow="factor_payments")
def national_output(
    factor_payments: Array, factor_price: Array, factors: Array, output: Array
) -> Array:
    """An industry's national output, with regions weighted by value added."""
    unit_value = factor_price * factors / output
    return Basket.of(factor_payments.sum("FAC"), unit_value, output).sum("REG").quantity_index


@equation("IND", term="natptot", flow="costs")
def national_output_price(
    costs: Array, production_tax: Array, output_price: Array, output: Array
) -> Array:
    """An industry's national output price."""
    return Basket.of(costs + production_tax, output_price, output).sum("REG").price_index


@updates("production_tax")
def updated_production_tax(production_tax_revenue: Array) -> Array:
    return production_tax_revenue
