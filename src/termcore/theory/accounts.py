"""Regional accounts: GDP from the expenditure side and from the income side."""

import numpy as np

from termcore.algebra import Array, Basket, Space, ratio, stack
from termcore.database import Set, identity
from termcore.model import Categories, derived, equation

CATEGORIES = (
    Categories(
        "GDPEXPCAT",
        Set(["HOU", "INV", "GOV", "STOCKS", "EXP", "Imports", "RExports", "RImports", "NetMar"]),
    ),
    Categories("GDPINCCAT", Set(["Land", "Labour", "Capital", "ProdTax", "ComTax"])),
)


@derived()
def final_spending(
    household_spending: Basket,
    investment_spending: Basket,
    government_flows: Basket,
    export_flows: Basket,
) -> Basket:
    return Basket.stack(
        "FINDEM",
        Hou=household_spending,
        Inv=investment_spending,
        Gov=government_flows.sum("COM SRC"),
        Exp=export_flows.sum("COM SRC"),
    )


@equation("FINDEM REG", term="xfin", flow="final_spending")
def final_quantity(final_spending: Basket) -> Array:
    """Real spending of a final user."""
    return final_spending.quantity_index


@equation("FINDEM REG", term="pfin", flow="final_spending")
def final_price(final_spending: Basket) -> Array:
    """Price index of a final user."""
    return final_spending.price_index


@equation("FINDEM REG", term="wfin", flow="final_spending")
def final_value(final_spending: Basket) -> Array:
    """Spending of a final user."""
    return final_spending.value_index


@derived()
def stock_spending(stocks: Array, output_price: Array, stock_building: Array) -> Basket:
    return Basket.of(stocks, output_price, stock_building).sum("IND")


@derived()
def imports_landed(landings: Array, import_price: Array, total_shipments: Array) -> Basket:
    return Basket.of(landings, import_price, total_shipments.at(SRC="imp")).sum("COM")


@derived()
def source_routes(trade_flows: Basket) -> Basket:
    return trade_flows.sum("COM")


@derived()
def imports_used(source_routes: Basket) -> Basket:
    return source_routes.at(SRC="imp").sum("ORG")


@derived()
def elsewhere(space: Space) -> Array:
    """1 between different regions, and 0 within one."""
    return space.constant(1 - np.eye(space.axis("REG").size), "ORG REG")


@derived()
def interregional_goods(source_routes: Basket, elsewhere: Array) -> Basket:
    return source_routes.sum("SRC") * elsewhere


@derived()
def interregional_margins(margin_flows: Basket, elsewhere: Array) -> Basket:
    """Margins, with the region that produces them as ORG and the one that pays as REG."""
    return margin_flows.sum("ORG").sum("MAR").relabel(PRD="ORG") * elsewhere


def _sold(flows: Basket) -> Basket:
    return flows.sum("REG").relabel(ORG="REG")


def _bought(flows: Basket) -> Basket:
    return flows.sum("ORG")


@derived()
def gdp_parts(
    final_spending: Basket,
    stock_spending: Basket,
    imports_landed: Basket,
    interregional_goods: Basket,
    interregional_margins: Basket,
) -> Basket:
    """Open to plugins: expenditure on each region's product. (57)"""
    return Basket.stack(
        "GDPEXPCAT",
        HOU=final_spending.at(FINDEM="Hou"),
        INV=final_spending.at(FINDEM="Inv"),
        GOV=final_spending.at(FINDEM="Gov"),
        STOCKS=stock_spending,
        EXP=final_spending.at(FINDEM="Exp"),
        Imports=-imports_landed,
        RExports=_sold(interregional_goods),
        RImports=-_bought(interregional_goods),
        NetMar=_sold(interregional_margins) - _bought(interregional_margins),
    )


@derived()
def gdp(gdp_parts: Basket) -> Basket:
    return gdp_parts.sum("GDPEXPCAT")


@derived()
def national_gdp(final_spending: Basket, stock_spending: Basket, imports_landed: Basket) -> Basket:
    """Open to plugins: the regions' GDP without their trade with each other, which cancels."""
    return (final_spending.sum("FINDEM") + stock_spending - imports_landed).sum("REG")


@equation("REG", term="xgdpexp", flow="gdp")
def real_gdp(gdp: Basket) -> Array:
    """Real GDP. (T57g)"""
    return gdp.quantity_index


@equation("REG", term="pgdpexp", flow="gdp")
def gdp_price(gdp: Basket) -> Array:
    """GDP price index."""
    return gdp.price_index


@equation("REG", term="wgdpexp", flow="gdp")
def nominal_gdp(gdp: Basket) -> Array:
    """GDP from the expenditure side."""
    return gdp.value_index


@equation("REG GDPEXPCAT", term="delXGDPEXP", change=True, scale="gdp")
def real_gdp_change(gdp_parts: Basket) -> Array:
    """The change in each part of nominal GDP that is due to quantities. (T57a-f)"""
    return gdp_parts.quantity_change


@equation("REG GDPEXPCAT", term="delPGDPEXP", change=True, scale="gdp")
def gdp_price_change(gdp_parts: Basket, real_gdp_change: Array) -> Array:
    """The rest of the change in each part of nominal GDP, which is due to prices."""
    return gdp_parts.current - gdp_parts.base - real_gdp_change


@derived()
def incomes(
    land_payments: Basket,
    regional_wages: Basket,
    capital_payments: Basket,
    production_tax_revenue: Array,
    commodity_tax_revenue: Array,
) -> Array:
    """Open to plugins: the incomes that make up each region's GDP. (58)"""
    return stack(
        "GDPINCCAT",
        Land=land_payments.current.sum("IND"),
        Labour=regional_wages.current,
        Capital=capital_payments.current.sum("IND"),
        ProdTax=production_tax_revenue.sum("IND"),
        ComTax=commodity_tax_revenue,
    )


@equation("REG GDPINCCAT", term="delGDPINC", change=True, scale="gdp")
def income_change(incomes: Array, base_incomes: Array) -> Array:
    """Change in each kind of income. (T58a-e)"""
    return incomes - base_incomes


@equation("REG", term="wgdpinc", flow="gdp")
def nominal_income(incomes: Array, base_incomes: Array) -> Array:
    """GDP from the income side. (T58f)"""
    return ratio(incomes.sum("GDPINCCAT"), base_incomes.sum("GDPINCCAT"))


@equation("REG", term="wgdpdiff", flow="gdp")
def gdp_gap(nominal_income: Array, nominal_gdp: Array) -> Array:
    """Income relative to expenditure GDP, which should not change."""
    return nominal_income / nominal_gdp


@identity
def gdp_balance(incomes: Array, gdp: Basket) -> tuple[Array, Array]:
    """A region's GDP is the same from the income side as from the expenditure side."""
    return incomes.sum("GDPINCCAT"), gdp.current


@equation("REG", term="xgdpfac", flow="factor_payments")
def real_factor_income(factor_payments: Array, factor_price: Array, factors: Array) -> Array:
    """Real GDP at factor cost."""
    return Basket.of(factor_payments.sum("FAC"), factor_price, factors).sum("IND").quantity_index


@equation("REG", term="xcap_i", flow="capital_income")
def regional_capital(capital_payments: Basket) -> Array:
    """Capital, weighted by rentals."""
    return capital_payments.sum("IND").quantity_index


@equation("REG", term="wcap_i", flow="capital_income")
def regional_capital_income(capital_payments: Basket) -> Array:
    """Rentals to capital."""
    return capital_payments.sum("IND").value_index


@equation("REG", term="xlnd_i", flow="land_income")
def regional_land(land_payments: Basket) -> Array:
    """Land, weighted by rentals."""
    return land_payments.sum("IND").quantity_index


@equation("REG", term="wlnd_i", flow="land_income")
def regional_land_income(land_payments: Basket) -> Array:
    """Rentals to land."""
    return land_payments.sum("IND").value_index


@equation("REG", term="ximpused", flow="imports_used")
def used_import_volume(imports_used: Basket) -> Array:
    """Foreign imports, by region of use."""
    return imports_used.quantity_index


@equation("REG", term="pimpused", flow="imports_used")
def used_import_price(imports_used: Basket) -> Array:
    """Price of foreign imports, by region of use."""
    return imports_used.price_index


@equation("REG", term="ximplanded", flow="imports_landed")
def landed_import_volume(imports_landed: Basket) -> Array:
    """Foreign imports, by region of entry."""
    return imports_landed.quantity_index


@equation("REG", term="pimplanded", flow="imports_landed")
def landed_import_price(imports_landed: Basket) -> Array:
    """Price of foreign imports, by region of entry."""
    return imports_landed.price_index


@equation("REG", term="ptoft", flow="gdp")
def terms_of_trade(
    final_spending: Basket,
    imports_landed: Basket,
    interregional_goods: Basket,
    interregional_margins: Basket,
) -> Array:
    """Prices of what a region sells, abroad and to other regions, over those of what it buys."""
    interregional = interregional_goods + interregional_margins
    sold = final_spending.at(FINDEM="Exp") + _sold(interregional)
    return sold.price_index / (imports_landed + _bought(interregional)).price_index
