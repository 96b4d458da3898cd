"""What crossing a border adds to a price: transport, then export tax, then tariff."""

from termcore.plugin import (
    Array,
    Basket,
    adds_to,
    derived,
    equation,
    mean,
    ratio,
    shifter,
    stack,
    updates,
    where,
)
from termcore_trade_taxes.schema import in_a_country

ROUTE = "COM ORG REG"
TRADED = "foreign_trade"

INPUTS = (
    shifter(
        "tariff",
        ROUTE,
        "Power (1 + rate) of the tariff, on the c.i.f. value",
        term="tariff mt",
        flow=TRADED,
        rate=lambda import_taxes, cif_value: ratio(import_taxes, cif_value, 0.0),
    ),
    shifter(
        "export_tax",
        ROUTE,
        "Power (1 + rate) of the export tax, on the border value",
        term="export_tax xt",
        flow=TRADED,
        rate=lambda export_taxes, border_value: ratio(export_taxes, border_value, 0.0),
    ),
    shifter(
        "freight_technology",
        "MAR ORG REG",
        "International margin per unit shipped",
        term="atm atranmar",
        flow="freight",
    ),
)


@derived()
def inside(same_country: Array) -> Array:
    """1, but 0 for an exogenous rest of the world."""
    return in_a_country(same_country)


@derived()
def foreign_trade(trade: Array) -> Array:
    return trade.at(SRC="imp")


@derived()
def border_value(foreign_trade: Array, freight: Array) -> Array:
    """(r30)"""
    return foreign_trade + freight.sum("MAR")


@derived()
def cif_value(border_value: Array, export_taxes: Array) -> Array:
    return border_value + export_taxes


@derived()
def duty_paid_value(cif_value: Array, import_taxes: Array) -> Array:
    return cif_value + import_taxes


@derived(replaces=True)
def landings(shipped: Array, inside: Array) -> Array:
    """Only what comes from an exogenous rest of the world has a given foreign price."""
    return shipped.at(SRC="imp") * (1 - inside)


@derived()
def exporter_price(domestic_price: Array, import_price: Array, inside: Array) -> Array:
    return where(inside > 0, domestic_price, import_price)


@equation("COM SRC REG", term="pbasic", flow="shipped", replaces=True)
def basic_price(domestic_price: Array, exporter_price: Array) -> Array:
    """Basic price in the region of origin, of what it sells at home (dom) and abroad (imp)."""
    return stack("SRC", dom=domestic_price, imp=exporter_price)


@derived()
def carrier_price(exporter_price: Array) -> Array:
    return exporter_price.relabel(COM="MAR", REG="PRD")


@equation("MAR ORG", term="ptranmar", flow="freight_supply")
def freight_price(carrier_price: Array, freight_supply: Array, exchange_rate: Array) -> Array:
    """Price of an international margin on an origin's exports."""
    return mean(carrier_price, freight_supply, "PRD", if_empty=exchange_rate)


@equation(ROUTE, term="pborder pb", flow=TRADED)
def border_price(
    exporter_price: Array,
    freight_price: Array,
    freight_technology: Array,
    foreign_trade: Array,
    freight: Array,
    border_value: Array,
) -> Array:
    """Price with international margins. (s3)"""
    goods = foreign_trade * exporter_price.relabel(REG="ORG")
    carriage = (freight * freight_price * freight_technology).sum("MAR")
    return ratio(goods + carriage, border_value)


@equation(ROUTE, term="pcif", flow=TRADED)
def cif_price(border_price: Array, export_tax: Array) -> Array:
    """Price with international margins and export tax. (s4)"""
    return border_price * export_tax


@equation(ROUTE, term="pduty", flow=TRADED)
def duty_paid_price(cif_price: Array, tariff: Array) -> Array:
    """Price with the tariff as well. (s5)"""
    return cif_price * tariff


@equation(ROUTE, term="xusemm xbilat", flow=TRADED, level=TRADED)
def foreign_shipments(shipments: Array) -> Array:
    """Bilateral trade across borders. (s15)"""
    return shipments.at(SRC="imp")


@equation("COM MAR ORG REG", term="xtranmar", flow="freight", level="freight")
def freight_demand(foreign_shipments: Array, freight_technology: Array) -> Array:
    """International margins used on a shipment."""
    return foreign_shipments * freight_technology


@derived()
def freight_flows(
    freight_demand: Array, freight: Array, freight_supply: Array, carrier_price: Array
) -> Basket:
    by_origin = mean(freight_demand, freight, "COM REG", if_empty=1.0)
    return Basket.of(freight_supply, carrier_price, by_origin)


@derived()
def freight_output(freight_flows: Basket) -> Basket:
    return freight_flows.sum("ORG").relabel(PRD="REG").spread(MAR="COM")


@adds_to("market_demand")
def foreign_sales(outflows: Basket, freight_output: Basket) -> Basket:
    """(r33, r35)"""
    return outflows.at(SRC="imp") + freight_output


@derived()
def export_tax_revenue(
    export_taxes: Array,
    cif_value: Array,
    export_tax: Array,
    border_price: Array,
    foreign_shipments: Array,
) -> Array:
    return (export_taxes + cif_value * (export_tax - 1)) * border_price * foreign_shipments


@derived()
def import_tax_revenue(
    import_taxes: Array,
    duty_paid_value: Array,
    tariff: Array,
    cif_price: Array,
    foreign_shipments: Array,
) -> Array:
    return (import_taxes + duty_paid_value * (tariff - 1)) * cif_price * foreign_shipments


@equation(ROUTE, term="delEXPTAX", change=True, level="export_taxes", flow=TRADED, scale=TRADED)
def export_duty_change(export_tax_revenue: Array, export_taxes: Array) -> Array:
    """Change in export tax revenue. (s16)"""
    return export_tax_revenue - export_taxes


@equation(ROUTE, term="delIMPTAX", change=True, level="import_taxes", flow=TRADED, scale=TRADED)
def import_tax_change(import_tax_revenue: Array, import_taxes: Array) -> Array:
    """Change in tariff revenue. (s17)"""
    return import_tax_revenue - import_taxes


@adds_to("commodity_tax_revenue")
def trade_tax_revenue(export_tax_revenue: Array, import_tax_revenue: Array, inside: Array) -> Array:
    on_exports = export_tax_revenue.sum("COM REG").relabel(ORG="REG")
    return (on_exports + import_tax_revenue.sum("COM ORG")) * inside


@updates("export_taxes")
def updated_export_taxes(export_tax_revenue: Array) -> Array:
    return export_tax_revenue


@updates("import_taxes")
def updated_import_taxes(import_tax_revenue: Array) -> Array:
    return import_tax_revenue


@updates("freight")
def updated_freight(freight: Array, freight_price: Array, freight_demand: Array) -> Array:
    return freight * freight_price * freight_demand


@updates("freight_supply")
def updated_freight_supply(freight_flows: Basket) -> Array:
    return freight_flows.current
