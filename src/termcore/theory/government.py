"""Government demand, which does not respond to prices."""

from termcore.algebra import Array, Basket
from termcore.model import derived, equation, shifter

BOUGHT = "government_purchases"

INPUTS = (
    shifter(
        "government_source_shift", "COM SRC REG", "Government demand", term="fgov", flow=BOUGHT
    ),
    shifter("government_goods_shift", "COM REG", "Government demand", term="fgov_s", flow=BOUGHT),
    shifter("government_shift", "REG", "Government demand", term="fgovtot", flow=BOUGHT),
    shifter("national_government_shift", "", "Government demand", term="fgovgen"),
)


@derived()
def government_purchases(purchases: Array) -> Array:
    return purchases.at(USR="Gov")


@derived()
def government_need() -> float:
    """Open to plugins: an index that scales government's demand for a good in a region."""
    return 1.0


@equation("COM SRC REG", term="xgov", flow=BOUGHT)
def government_demand(
    government_source_shift: Array,
    government_goods_shift: Array,
    government_shift: Array,
    national_government_shift: Array,
    government_need: Array,
    varieties_offered: Array,
) -> Array:
    """Government's demand for a good, by source. (T40a)"""
    regional = government_shift * national_government_shift * government_need
    return government_source_shift * government_goods_shift * regional * varieties_offered


@derived()
def government_flows(
    government_purchases: Array, purchaser_price: Array, government_demand: Array
) -> Basket:
    return Basket.of(government_purchases, purchaser_price.at(USR="Gov"), government_demand)


@equation("COM REG", term="xgov_s", flow=BOUGHT)
def government_composite(government_flows: Basket) -> Array:
    """Government's demand for a good, domestic and imported. (T40b)"""
    return government_flows.sum("SRC").quantity_index


@equation("REG", term="fgovtot2", flow=BOUGHT)
def government_to_consumption(government_shift: Array, real_consumption: Array) -> Array:
    """Government demand relative to real household consumption."""
    return government_shift / real_consumption


@equation("REG", term="fgovtot3", flow=BOUGHT)
def government_to_gdp(government_shift: Array, real_gdp: Array) -> Array:
    """Government demand relative to real GDP."""
    return government_shift / real_gdp
