"""Foreign demand in two stages: for the nation's goods, then among its regions of exit."""

from termcore.algebra import Array, Basket, Space, ces_demand, ces_price, mean
from termcore.model import derived, equation, shifter

PORT_ELASTICITY = 5.0  # between regions of exit (T41)

SOLD = "export_value"

INPUTS = (
    *(
        shifter(name, axes, "Export demand: quantity at a given price", term=term, flow=SOLD)
        for name, axes, term in (
            ("export_quantity_shift", "COM SRC", "fqexp"),
            ("goods_export_quantity_shift", "COM", "fqexp_d"),
            ("national_export_quantity_shift", "COM", "natfqexp"),
        )
    ),
    *(
        shifter(
            name, axes, "Export demand: foreign price of a given quantity", term=term, flow=SOLD
        )
        for name, axes, term in (
            ("export_price_shift", "COM SRC", "fpexp"),
            ("goods_export_price_shift", "COM", "fpexp_d"),
            ("national_export_price_shift", "COM", "natfpexp"),
            ("general_export_price_shift", "", "natfpexp_c"),
        )
    ),
    shifter("port_shift", "COM REG", "Exports through one region", term="ttradEXP", flow=SOLD),
)


@derived()
def export_value(purchases: Array) -> Array:
    return purchases.at(USR="Exp")


@derived()
def port_price(purchaser_price: Array) -> Array:
    return purchaser_price.at(USR="Exp")


@derived()
def national_port_price(port_price: Array, export_value: Array) -> Array:
    return ces_price(port_price, export_value, PORT_ELASTICITY, "REG")


@derived()
def export_demand_price(
    exchange_rate: Array,
    export_price_shift: Array,
    goods_export_price_shift: Array,
    national_export_price_shift: Array,
    general_export_price_shift: Array,
) -> Array:
    """The local-currency price at which foreigners buy `export_demand_quantity`."""
    by_good = goods_export_price_shift * national_export_price_shift
    return exchange_rate * general_export_price_shift * by_good * export_price_shift


@derived()
def export_demand_quantity(
    export_quantity_shift: Array,
    goods_export_quantity_shift: Array,
    national_export_quantity_shift: Array,
) -> Array:
    return export_quantity_shift * goods_export_quantity_shift * national_export_quantity_shift


@derived()
def foreign_demand(
    national_port_price: Array,
    export_demand_price: Array,
    export_demand_quantity: Array,
    export_elasticity: Array,
) -> Array:
    """Re-exports, where a database has them, face a curve of their own. (T44)"""
    relative_price = national_port_price / export_demand_price
    return export_demand_quantity * relative_price ** -abs(export_elasticity)


@derived()
def export_appeal(space: Space) -> Array:
    """Open to plugins: scales foreign demand for a good from one region."""
    return space.array(1.0)


@equation("COM SRC REG", term="xexp", flow=SOLD)
def exports(
    foreign_demand: Array,
    port_price: Array,
    national_port_price: Array,
    port_shift: Array,
    export_appeal: Array,
    varieties_offered: Array,
) -> Array:
    """Exports, by region of exit. (T41)"""
    demand = ces_demand(foreign_demand, port_price, national_port_price, PORT_ELASTICITY)
    return port_shift * export_appeal * varieties_offered * demand


@derived()
def export_flows(export_value: Array, port_price: Array, exports: Array) -> Basket:
    return Basket.of(export_value, port_price, exports)


@equation("COM", term="ppur_exp", flow=lambda export_value: export_value.at(SRC="dom"))
def national_export_price(national_port_price: Array) -> Array:
    """Price of the nation's exports of a domestic good. (T43)"""
    return national_port_price.at(SRC="dom")


@equation("COM", term="xpur_exp", flow=lambda export_value: export_value.at(SRC="dom"))
def national_exports(
    foreign_demand: Array, export_appeal: Array, varieties_offered: Array, export_value: Array
) -> Array:
    """The nation's exports of a domestic good. (T44)"""
    appeal = mean(export_appeal * varieties_offered, export_value, "REG", if_empty=1.0)
    return (foreign_demand * appeal).at(SRC="dom")


@equation("COM REG", term="pfexp", flow=lambda export_value: export_value.at(SRC="dom"))
def foreign_export_price(port_price: Array, exchange_rate: Array) -> Array:
    """Foreign-currency price of a domestic good, by region of exit."""
    return port_price.at(SRC="dom") / exchange_rate
