"""What the standard variables measure, so that results and shocks can be stated as amounts."""

from collections.abc import Iterable, Iterator
from typing import Any

from attrs import evolve

from termcore.model.declarations import Declaration, Variable
from termcore.model.levels import OWN_FLOW
from termcore.model.units import JOBS, MONEY, PEOPLE, POINTS, RATE

# Quantities and values whose level is the flow that they declare.
_FLOWS = """
    factors employment occupation_employment national_occupation_employment capital land
    industry_wage_bill occupation_wage_bill wage_bill regional_capital_income regional_land_income
    intermediate_composite commodity_output product_output stock_building
    consumption household_composite real_budget nominal_budget real_consumption nominal_consumption
    investment investment_inputs investment_composite government_demand government_composite
    exports domestic_exports national_exports shipments_for_export output_for_export
    regional_use arrivals shipments total_shipments used_import_volume landed_import_volume
    margin_demand route_margin_demand margin_sales origin_margin_sales total_margin_sales
    local_sales_volume interregional_exports interregional_export_volume
    interregional_imports interregional_import_volume
    final_value nominal_gdp nominal_income real_gne nominal_gne
""".split()  # noqa: SIM905

_LEVELS: dict[str, Any] = {
    "output": lambda costs, production_tax: costs + production_tax,
    "intermediate_demand": lambda purchases: purchases.relabel(USR="IND"),
    "household_demand": lambda purchases: purchases.at(USR="Hou"),
    "investment_demand": lambda purchases: purchases.at(USR="Inv"),
    "labour": "jobs",
    "households": "population",
    "real_gdp": "gdp",
    "real_gdp_change": "gdp_parts",
    "income_change": "incomes",
    "production_tax_revenue_change": "production_tax",
    "factor_cost_change": "factor_payments",
    "intermediate_tax_change": lambda tax: tax.relabel(USR="IND"),
    "household_tax_change": lambda tax: tax.at(USR="Hou"),
    "investment_tax_change": lambda tax: tax.at(USR="Inv"),
    "government_tax_change": lambda tax: tax.at(USR="Gov"),
    "export_tax_change": lambda tax: tax.at(USR="Exp"),
}

# A shifter has the level of the variable that it moves one for one.
_MOVED_BY = {
    "government_demand": """
        government_source_shift government_goods_shift government_shift national_government_shift
        government_to_consumption government_to_gdp""",
    "real_budget": "propensity_to_consume consumption_share",
    "investment": "investment_shift investment_share capital_growth",
    "exports": """
        export_quantity_shift goods_export_quantity_shift national_export_quantity_shift
        port_shift""",
    "labour": "labour_supply_shift",
    "stock_building": "stock_shift",
}

_MACRO_ITEMS = {
    "RealInv": "final_quantity[Inv]",
    "RealGDP": "real_gdp",
    "AggEmploy": "labour",
    "AggCapStock": "capital",
    "Population": "households",
    **dict.fromkeys(("RealHou", "RealGov", "ExpVol", "ImpVolUsed", "ImpsLanded"), OWN_FLOW),
    **dict.fromkeys(("RealGNE", "NomHou", "NomGDPexp", "NomGDPinc"), OWN_FLOW),
}

# An index weights its parts, by wages or at changing prices. Its amounts are their plain sum.
_TOTALS: dict[str, Any] = {
    "regional_employment": "labour",
    "national_employment": "labour",
    "national_output": "output",
    "regional_capital": "capital",
    "regional_land": "land",
    "real_factor_income": "factors",
    "real_gdp": "real_gdp_change",
    "final_quantity": {
        "Hou": OWN_FLOW,
        "Inv": "investment_inputs",
        "Gov": OWN_FLOW,
        "Exp": OWN_FLOW,
    },
    "regional_macro": _MACRO_ITEMS,
    "country_macro": _MACRO_ITEMS,
    "national_macro": {item: f"regional_macro[{item}]" for item in _MACRO_ITEMS},
}

_UNITS = {
    "labour": JOBS,
    "households": PEOPLE,
    "gdp_price_change": MONEY,
    "production_tax_change": RATE,
    "trade_balance": POINTS,
    "real_trade_balance": POINTS,
}


def add_levels(declarations: Iterable[Declaration]) -> Iterator[Declaration]:
    """The declarations of any variant, with what is known here about each variable."""
    levels = _LEVELS | {name: moved for moved, own in _MOVED_BY.items() for name in own.split()}
    for item in declarations:
        if isinstance(item, Variable):
            level = item.flow if item.name in _FLOWS else levels.get(item.name, item.level)
            # The other ordinary changes are the older variants' contributions to indexes.
            usual = item.unit or (MONEY if level else POINTS) * item.change
            total_of = _TOTALS.get(item.name, item.total_of)
            item = evolve(item, level=level, unit=_UNITS.get(item.name, usual), total_of=total_of)
        yield item
