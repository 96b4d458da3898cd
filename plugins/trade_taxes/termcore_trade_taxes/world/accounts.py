"""Foreign trade in the regional accounts, and each region's trade with all others.

With these baskets in place, TERM's own accounts give s18 to s33 and the terms of trade `ptoft`.
"""

from termcore import Set
from termcore.plugin import Array, Basket, Categories, derived, equation, identity, ratio

PARTS = Categories("TRADEPART", Set(["Interstate", "Foreign", "Margins"]))


@derived()
def cif_flows(cif_value: Array, cif_price: Array, foreign_shipments: Array) -> Basket:
    return Basket.of(cif_value, cif_price, foreign_shipments)


@derived()
def sold_abroad(
    cif_flows: Basket,
    border_value: Array,
    border_price: Array,
    foreign_shipments: Array,
    outflows: Basket,
    freight_output: Basket,
) -> Basket:
    """Goods with their export taxes, and the international margins that a region produces."""
    taxes = cif_flows - Basket.of(border_value, border_price, foreign_shipments)
    return outflows.at(SRC="imp") + taxes.sum("REG").relabel(ORG="REG") + freight_output


@derived()
def bought_abroad(cif_flows: Basket) -> Basket:
    return cif_flows.sum("ORG")


@derived(replaces=True)
def export_flows(sold_abroad: Basket, inside: Array) -> Basket:
    """(s21, s29)"""
    return Basket.stack("SRC", dom=sold_abroad * inside, imp=sold_abroad * 0.0)


@derived(replaces=True)
def imports_landed(bought_abroad: Basket, inside: Array) -> Basket:
    """(s22, s30)"""
    return bought_abroad.sum("COM") * inside


@derived(replaces=True)
def imports_used(imports_landed: Basket) -> Basket:
    return imports_landed


@derived(replaces=True)
def interregional_goods(source_routes: Basket, elsewhere: Array) -> Basket:
    """(s23, s24, s31, s32)"""
    return source_routes.at(SRC="dom") * elsewhere


@identity
def world_trade_balance(sold_abroad: Basket, bought_abroad: Basket) -> tuple[Array, Array]:
    """The world's exports equal its imports, so its income equals its expenditure."""
    return sold_abroad.current.sum(), bought_abroad.current.sum()


@equation("COM REG", term="xexport", flow="sold_abroad", level="sold_abroad")
def export_volume(sold_abroad: Basket) -> Array:
    """A region's exports of a commodity to other countries."""
    return sold_abroad.quantity_index


@equation("COM REG", term="ximport", flow="bought_abroad", level="bought_abroad")
def import_volume(bought_abroad: Basket) -> Array:
    """A region's imports of a commodity from other countries, at c.i.f. prices."""
    return bought_abroad.quantity_index


@derived()
def sales_by_part(
    interregional_goods: Basket, export_flows: Basket, interregional_margins: Basket
) -> Basket:
    return Basket.stack(
        "TRADEPART",
        Interstate=interregional_goods.sum("REG").relabel(ORG="REG"),
        Foreign=export_flows.sum("COM SRC"),
        Margins=interregional_margins.sum("REG").relabel(ORG="REG"),
    )


@derived()
def purchases_by_part(
    interregional_goods: Basket, imports_landed: Basket, interregional_margins: Basket
) -> Basket:
    return Basket.stack(
        "TRADEPART",
        Interstate=interregional_goods.sum("ORG"),
        Foreign=imports_landed,
        Margins=interregional_margins.sum("ORG"),
    )


@equation("REG", term="pregx", flow="sales_by_part")
def regional_export_price(sales_by_part: Basket) -> Array:
    """Price of a region's sales to other regions and countries. (s34)"""
    return sales_by_part.sum("TRADEPART").price_index


@equation("REG", term="pregm", flow="purchases_by_part")
def regional_import_price(purchases_by_part: Basket) -> Array:
    """Price of a region's purchases from other regions and countries. (s35)"""
    return purchases_by_part.sum("TRADEPART").price_index


@equation("REG", term="xregx", flow="sales_by_part")
def regional_export_volume(sales_by_part: Basket) -> Array:
    """A region's sales to other regions and countries."""
    return sales_by_part.sum("TRADEPART").quantity_index


@equation("REG", term="xregm", flow="purchases_by_part")
def regional_import_volume(purchases_by_part: Basket) -> Array:
    """A region's purchases from other regions and countries."""
    return purchases_by_part.sum("TRADEPART").quantity_index


@equation(
    "REG TRADEPART", term="contxregx", change=True, scale=100, unit="points", flow="sales_by_part"
)
def export_volume_parts(sales_by_part: Basket) -> Array:
    """Contributions to xregx, in percentage points."""
    return _measure_contributions(sales_by_part)


@equation(
    "REG TRADEPART",
    term="contxregm",
    change=True,
    scale=100,
    unit="points",
    flow="purchases_by_part",
)
def import_volume_parts(purchases_by_part: Basket) -> Array:
    """Contributions to xregm, in percentage points."""
    return _measure_contributions(purchases_by_part)


def _measure_contributions(parts: Basket) -> Array:
    whole = parts.sum("TRADEPART")
    return 100 * ratio(parts.real_change(whole), whole.base, 0.0)
