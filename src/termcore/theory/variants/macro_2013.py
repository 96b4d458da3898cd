"""The longer macro tables of 2013, gross national expenditure, and two national ratios."""

from termcore.algebra import Array, Basket, Space, ratio
from termcore.database import Database, Set
from termcore.model import Categories, derived, equation
from termcore.theory import macro
from termcore.theory.variants.contributions import macro_items

NATIONAL = "National"

_TITLES = dict(zip(macro.ITEMS.elements.labels, macro.ITEMS.elements.titles, strict=True)) | {
    "RealGNE": "Real gross national expenditure",
    "plab_io": "Nominal wage",
    "GNEPI": "Price index of gross national expenditure",
    "NomHou": "Nominal household consumption",
    "NomGDPexp": "Nominal GDP, by expenditure",
    "NomGDPinc": "Nominal GDP, by income",
}
_ORDER = (
    *("RealHou", "RealInv", "RealGov", "ExpVol", "ImpVolUsed", "ImpsLanded", "RealGDP", "RealGNE"),
    *("AggEmploy", "averealwage", "plab_io", "AggCapStock", "GDPPI", "GNEPI", "CPI", "ExportPI"),
    *("ImpsLandedPI", "Population", "NomHou", "NomGDPexp", "NomGDPinc"),
)
ITEMS = Categories(
    "MACRO",
    Set(_ORDER, titles=[_TITLES[item] for item in _ORDER], groups=macro.ITEMS.elements.groups),
)


def regions_and_nation(database: Database) -> Categories:
    regions = database.sets["REG"]
    codes, titles = (names and (*names, "") for names in (regions.codes, regions.titles))
    return Categories("REGPLUS", Set((*regions.labels, NATIONAL), codes, titles, regions.groups))


@derived()
def gne(final_spending: Basket, stock_spending: Basket) -> Basket:
    users = (final_spending.at(FINDEM=user) for user in ("Hou", "Inv", "Gov"))
    return sum(users, stock_spending)


@derived()
def gne_with_nation(gne: Basket, space: Space) -> Basket:
    last = space.constant([label == NATIONAL for label in space.labels["REGPLUS"]], "REGPLUS")
    return gne.spread(REG="REGPLUS") + gne.sum("REG") * last


@equation("REGPLUS", term="xgne", flow="gne_with_nation")
def real_gne(gne_with_nation: Basket) -> Array:
    """Real spending by households, investors and government, and on stocks."""
    return gne_with_nation.quantity_index


@equation("REGPLUS", term="pgne", flow="gne_with_nation")
def gne_price(gne_with_nation: Basket) -> Array:
    """Price index of gross national expenditure."""
    return gne_with_nation.price_index


@equation("REGPLUS", term="wgne", flow="gne_with_nation")
def nominal_gne(gne_with_nation: Basket) -> Array:
    """Gross national expenditure."""
    return gne_with_nation.value_index


@derived()
def macro_baskets(
    macro_totals: dict[str, Basket], gdp: Basket, gne: Basket, incomes: Array, base_incomes: Array
) -> Basket:
    def by_value(before: Array, after: Array) -> Basket:
        return Basket.of_repriced(before, before, ratio(after, before))

    households = macro_totals["Hou"]
    return Basket.stack(
        "MACRO",
        **macro_items(macro_totals, gdp),
        RealGNE=gne,
        plab_io=macro_totals["labour"].swap_roles(),
        GNEPI=gne.swap_roles(),
        NomHou=by_value(households.base, households.current),
        NomGDPexp=by_value(gdp.base, gdp.current),
        NomGDPinc=by_value(base_incomes.sum("GDPINCCAT"), incomes.sum("GDPINCCAT")),
    )


@equation("MACRO REG", term="MainMacro", flow="macro_baskets")
def regional_macro(macro_baskets: Basket) -> Array:
    """Main results for each region."""
    return macro_baskets.quantity_index


@equation("MACRO", term="NatMacro", flow="macro_baskets")
def national_macro(macro_baskets: Basket) -> Array:
    """Main results for the nation."""
    return macro_baskets.sum("REG").quantity_index


@equation(term="natfhou")
def national_consumption_share(household_spending: Basket, national_gdp: Basket) -> Array:
    """Household spending relative to nominal GDP."""
    return household_spending.sum("REG").value_index / national_gdp.value_index


@equation(term="shrBoTnom2")
def trade_balance_ratio(
    total_exports: Basket, total_imports: Basket, national_gdp: Basket
) -> Array:
    """The trade balance's share of GDP, as a percentage change."""
    balance = total_exports - total_imports
    return ratio(balance.current, balance.base) / national_gdp.value_index
