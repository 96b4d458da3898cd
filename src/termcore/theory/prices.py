"""From basic prices to what each user pays, and the taxes in between."""

from termcore.algebra import Array, Basket, ces_price, mean, ratio, stack, where
from termcore.model import derived, equation, shifter, unknown, updates

INPUTS = (
    unknown(
        "domestic_price",
        "COM REG",
        "Basic price of domestic goods",
        term="pdom",
        flow="make",
        nominal=True,
    ),
    shifter("exchange_rate", "", "Local currency per foreign unit", term="phi", nominal=True),
    shifter(
        "foreign_import_price",
        "COM REG",
        "Foreign-currency price of imports, by region of entry",
        term="pfimp",
        flow="landings",
    ),
    shifter(
        "tax_power",
        "COM SRC USR REG",
        "Power (1 + rate) of the commodity tax",
        term="tuser",
        flow="use",
        rate=lambda tax, use: ratio(tax, use, 0.0),
    ),
    shifter("source_tax_shift", "COM SRC", "Tax power, all users", term="tuser_ud", flow="use"),
    shifter("region_tax_shift", "COM REG", "Tax power, all users", term="tuser_su", flow="use"),
    shifter("commodity_tax_shift", "COM", "Tax power, all users", term="tuser_sud", flow="use"),
)


@derived()
def purchases(use: Array, tax: Array) -> Array:
    return use + tax


@derived()
def shipped(trade: Array) -> Array:
    """Base-year shipments out of each region of origin or entry."""
    return trade.sum("REG").relabel(ORG="REG")


@derived()
def landings(shipped: Array) -> Array:
    return shipped.at(SRC="imp")


@equation("COM REG", term="pimp", flow="landings")
def import_price(foreign_import_price: Array, exchange_rate: Array) -> Array:
    """Local-currency price of imports. (T21)"""
    return foreign_import_price * exchange_rate


@equation("COM REG", term="fimpsup", flow="landings")
def import_supply_shift(
    foreign_import_price: Array,
    total_shipments: Array,
    landings: Array,
    import_supply_elasticity: Array,
) -> Array:
    """Position of the import supply curve.

    The swap `pfimp = fimpsup` makes the foreign price rise with the nation's imports, as
    suits a large country (section 5.4).
    """
    imports = mean(total_shipments.at(SRC="imp"), landings, "REG", if_empty=1.0)
    return foreign_import_price / imports ** (1 / import_supply_elasticity)


@equation("COM SRC REG", term="pbasic", flow="shipped")
def basic_price(domestic_price: Array, import_price: Array) -> Array:
    """Basic price, by region of origin or entry. (T50, T51)"""
    return stack("SRC", dom=domestic_price, imp=import_price)


@derived()
def tax_factor(
    tax_power: Array, source_tax_shift: Array, region_tax_shift: Array, commodity_tax_shift: Array
) -> Array:
    return tax_power * (source_tax_shift * region_tax_shift * commodity_tax_shift)


@equation("COM SRC USR REG", term="ppur", flow="use")
def purchaser_price(user_price: Array, tax_factor: Array) -> Array:
    """Price to a user, margins and tax included. (T4a)"""
    return user_price * tax_factor


@equation("COM USR REG", term="ppur_s", flow="use", reported_as="mix_price")
def composite_price(
    purchaser_price: Array, purchases: Array, import_elasticity: Array, source_preference: Array
) -> Array:
    """Price to a user of the mix of domestic and imported goods. (T15)"""
    return ces_price(purchaser_price, purchases, import_elasticity, "SRC", None, source_preference)


@derived()
def mix_price(composite_price: Array, government_flows: Basket, export_flows: Basket) -> Array:
    """Government and foreigners do not choose their mix by that nest, so theirs is as bought."""
    space = composite_price.space
    bought = {"Gov": government_flows, "Exp": export_flows}
    for user, flows in bought.items():
        is_user = space.constant([label == user for label in space.labels["USR"]], "USR")
        composite_price = where(is_user, flows.sum("SRC").price_index, composite_price)
    return composite_price


@derived()
def unit_tax(tax: Array, purchases: Array, tax_factor: Array, user_price: Array) -> Array:
    """The commodity tax that the base-year quantities would now bear."""
    return (tax + purchases * (tax_factor - 1)) * user_price


@derived()
def intermediate_tax(unit_tax: Array, intermediate_demand: Array) -> Array:
    return unit_tax.relabel(USR="IND") * intermediate_demand


@derived()
def final_tax(unit_tax: Array, final_demand: Array) -> Array:
    return unit_tax.relabel(USR="FINDEM") * final_demand


@derived()
def commodity_tax_revenue(intermediate_tax: Array, final_tax: Array) -> Array:
    """Open to plugins: each region's commodity taxes, part of its GDP. (T58e)"""
    return intermediate_tax.sum("COM SRC IND") + final_tax.sum("COM SRC FINDEM")


@updates("tax")
def updated_tax(intermediate_tax: Array, final_tax: Array) -> Array:
    return intermediate_tax.spread(IND="USR") + final_tax.spread(FINDEM="USR")


@updates("use")
def updated_use(
    use: Array, user_price: Array, intermediate_demand: Array, final_demand: Array
) -> Array:
    industries = use.relabel(USR="IND") * user_price * intermediate_demand
    others = use.relabel(USR="FINDEM") * user_price * final_demand
    return industries.spread(IND="USR") + others.spread(FINDEM="USR")
