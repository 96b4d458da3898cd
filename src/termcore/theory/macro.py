"""The macro tables, for regions and for the nation, and the national ratios that closures fix."""

from termcore.algebra import Array, Basket, ratio, stack
from termcore.database import Set
from termcore.model import Categories, derived, equation

_ITEMS = {
    "RealHou": "Real household consumption",
    "RealInv": "Real investment",
    "RealGov": "Real government demand",
    "ExpVol": "Export volume",
    "ImpVolUsed": "Import volume, where used",
    "ImpsLanded": "Import volume, where landed",
    "RealGDP": "Real GDP",
    "AggEmploy": "Employment",
    "averealwage": "Real wage",
    "AggCapStock": "Capital stock",
    "GDPPI": "GDP price index",
    "CPI": "Consumer price index",
    "ExportPI": "Export price index",
    "ImpsLandedPI": "Import price index",
    "Population": "Number of households",
}
ITEMS = Categories(
    "MACRO", Set(_ITEMS, titles=_ITEMS.values(), groups={"realwage_io": ["averealwage"]})
)


@derived()
def macro_totals(
    final_spending: Basket,
    imports_used: Basket,
    imports_landed: Basket,
    regional_wages: Basket,
    real_wage: Array,
    capital_payments: Basket,
    population: Array,
    population_index: Array,
) -> dict[str, Basket]:
    """The regional totals whose indexes make up the tables."""
    return {
        **{user: final_spending.at(FINDEM=user) for user in ("Hou", "Inv", "Gov", "Exp")},
        "used": imports_used,
        "landed": imports_landed,
        "labour": regional_wages,
        "real_wages": Basket.of(
            regional_wages.base, real_wage, regional_wages.value_index / real_wage
        ),
        "capital": capital_payments.sum("IND"),
        "people": Basket.of(population, population.space.array(1.0), population_index),
    }


def macro_indexes(totals: dict[str, Basket], gdp: Basket) -> Array:
    """The items of MACRO, from `macro_totals` and GDP for any regions or sums of regions."""
    return stack(
        "MACRO",
        RealHou=totals["Hou"].quantity_index,
        RealInv=totals["Inv"].quantity_index,
        RealGov=totals["Gov"].quantity_index,
        ExpVol=totals["Exp"].quantity_index,
        ImpVolUsed=totals["used"].quantity_index,
        ImpsLanded=totals["landed"].quantity_index,
        RealGDP=gdp.quantity_index,
        AggEmploy=totals["labour"].quantity_index,
        averealwage=totals["real_wages"].price_index,
        AggCapStock=totals["capital"].quantity_index,
        GDPPI=gdp.price_index,
        CPI=totals["Hou"].price_index,
        ExportPI=totals["Exp"].price_index,
        ImpsLandedPI=totals["landed"].price_index,
        Population=totals["people"].volume,
    )


def macro_values(macro_totals: dict[str, Basket], gdp: Basket) -> Array:
    """The base-year value behind each of `macro_indexes`."""
    behind = "Hou Inv Gov Exp used landed gdp labour labour capital gdp Hou Exp landed people"
    totals = {**macro_totals, "gdp": gdp}
    pairs = zip(_ITEMS, behind.split(), strict=True)
    return stack("MACRO", **{item: totals[total].base for item, total in pairs})


@equation("MACRO REG", term="MainMacro", flow=macro_values)
def regional_macro(macro_totals: dict[str, Basket], gdp: Basket) -> Array:
    """Main results for each region."""
    return macro_indexes(macro_totals, gdp)


@equation("MACRO", term="NatMacro", flow=macro_values)
def national_macro(macro_totals: dict[str, Basket], national_gdp: Basket) -> Array:
    """Main results for the nation."""
    totals = {name: total.sum("REG") for name, total in macro_totals.items()}
    return macro_indexes(totals, national_gdp)


@derived()
def total_exports(final_spending: Basket) -> Basket:
    return final_spending.at(FINDEM="Exp").sum("REG")


@derived()
def total_imports(imports_landed: Basket) -> Basket:
    return imports_landed.sum("REG")


@equation(term="shrBoTnom", change=True, scale=100)
def trade_balance(total_exports: Basket, total_imports: Basket, national_gdp: Basket) -> Array:
    """Change in the trade balance, in per cent of GDP."""
    balance = total_exports - total_imports
    return 100 * (balance.current / national_gdp.current - balance.base / national_gdp.base)


@equation(term="shrBoT", change=True, scale=100)
def real_trade_balance(total_exports: Basket, total_imports: Basket, national_gdp: Basket) -> Array:
    """Change in the trade balance at base-year prices, in per cent of real GDP."""
    exports, imports = (
        total.base * (total.quantity_index / national_gdp.quantity_index - 1)
        for total in (total_exports, total_imports)
    )
    return 100 * ratio(exports - imports, national_gdp.base)


@equation(term="natfhou")
def national_consumption_share(household_spending: Basket, national_gdp: Basket) -> Array:
    """Real household consumption relative to real GDP."""
    return household_spending.sum("REG").quantity_index / national_gdp.quantity_index


@equation(term="natptoft")
def national_terms_of_trade(total_exports: Basket, total_imports: Basket) -> Array:
    """Export prices over import prices."""
    return total_exports.price_index / total_imports.price_index
