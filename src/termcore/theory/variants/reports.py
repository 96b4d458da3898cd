"""Reporting variables that both older variants have: trade among regions, and screened results."""

from termcore.algebra import Array, Basket, mean, ratio, where
from termcore.model import derived, equation

SIGNIFICANT = 1.0  # in the database's unit of money


@derived()
def domestic_flows(trade_flows: Basket) -> Basket:
    return trade_flows.at(SRC="dom")


@derived()
def local_sales(domestic_flows: Basket, elsewhere: Array) -> Basket:
    return (domestic_flows * (1 - elsewhere)).sum("ORG")


@derived()
def sales_to_regions(domestic_flows: Basket, elsewhere: Array) -> Basket:
    return (domestic_flows * elsewhere).sum("REG").relabel(ORG="REG")


@derived()
def purchases_from_regions(domestic_flows: Basket, elsewhere: Array) -> Basket:
    return (domestic_flows * elsewhere).sum("ORG")


@equation("COM REG", term="xdomloc", flow="local_sales")
def local_sales_volume(local_sales: Basket) -> Array:
    """A region's sales of a good to itself."""
    return local_sales.volume


@equation("COM REG", term="xdomexp", flow="sales_to_regions")
def interregional_exports(sales_to_regions: Basket) -> Array:
    """A region's sales of a good to other regions, margins aside."""
    return sales_to_regions.volume


@equation("REG", term="xdomexp_c", flow="sales_to_regions")
def interregional_export_volume(sales_to_regions: Basket) -> Array:
    """A region's sales of all its goods to other regions."""
    return sales_to_regions.sum("COM").quantity_index


@equation("COM REG", term="xdomimp", flow="purchases_from_regions")
def interregional_imports(purchases_from_regions: Basket) -> Array:
    """A region's purchases of a domestic good from other regions."""
    return purchases_from_regions.quantity_index


@equation("REG", term="xdomimp_c", flow="purchases_from_regions")
def interregional_import_volume(purchases_from_regions: Basket) -> Array:
    """A region's purchases of all domestic goods from other regions."""
    return purchases_from_regions.sum("COM").quantity_index


@derived()
def bound_abroad(trade: Array, use: Array) -> Array:
    """Shipments that end as exports, if those come from the origins that all users draw on."""
    domestic = use.at(SRC="dom")
    return trade.at(SRC="dom") * ratio(domestic.at(USR="Exp"), domestic.sum("USR"), 0.0)


@equation("COM ORG REG", term="xrowdem", flow="bound_abroad")
def shipments_for_export(shipments: Array, exports: Array, regional_use: Array) -> Array:
    """Shipments of a domestic good that go on abroad."""
    return (shipments * exports / regional_use).at(SRC="dom")


@equation(
    "COM REG",
    term="xrowdem_d",
    flow=lambda bound_abroad: bound_abroad.sum("REG").relabel(ORG="REG"),
)
def output_for_export(shipments_for_export: Array, bound_abroad: Array) -> Array:
    """A region's output of a good that is exported in the end, through any region."""
    return mean(shipments_for_export, bound_abroad, "REG", if_empty=1.0).relabel(ORG="REG")


@equation("IND REG", term="delPRIM", change=True, flow="factor_payments", scale="factor_payments")
def factor_cost_change(factor_payments: Array, factor_price: Array, factors: Array) -> Array:
    """Change in the cost of primary factors."""
    return factor_payments.sum("FAC") * (factor_price * factors - 1)


@equation("COM REG", term="xexpSHO")
def exports_shown(exports: Array, use: Array) -> Array:
    """xexp of the domestic good, or 0 where its value is 1 or less."""
    return _screen_value(exports, use.at(USR="Exp")).at(SRC="dom")


@equation("IND REG", term="xcapSHO")
def capital_shown(capital: Array, capital_income: Array) -> Array:
    """xcap, or 0 where rentals are 1 or less."""
    return _screen_value(capital, capital_income)


@equation("IND REG", term="pcapSHO")
def capital_rental_shown(capital_rental: Array, capital_income: Array) -> Array:
    """pcap, or 0 where rentals are 1 or less."""
    return _screen_value(capital_rental, capital_income)


@equation("IND REG", term="xlab_oSHO")
def labour_shown(labour: Array, wages: Array) -> Array:
    """xlab_o, or 0 where wages are 1 or less."""
    return _screen_value(labour, wages.sum("OCC"))


@equation("IND REG", term="xinvitotSHO")
def investment_shown(investment: Array, invest: Array) -> Array:
    """xinvitot, or 0 where investment is 1 or less."""
    return _screen_value(investment, invest.sum("COM"))


def _screen_value(variable: Array, value: Array) -> Array:
    return where(value > SIGNIFICANT, variable, 1.0)
