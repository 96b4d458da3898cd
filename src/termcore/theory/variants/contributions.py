"""Contributions to an index, in percentage points that add up to its change.

A linear step gives a part's contribution as a share of the index so far. Multiplying it by the
index's level, which the steps carry along, puts all steps on the base year's footing.
"""

from collections.abc import Callable
from functools import partial
from inspect import Parameter, Signature

from termcore.algebra import Array, Basket, Space, ratio
from termcore.model import derived
from termcore.model.declarations import Derived, Variable


def so_far(index: str) -> Derived:
    """The level that earlier linear steps have brought a variable to; 1 for the exact method."""

    def unchanged(space: Space) -> Array:
        return space.array(1.0)

    return Derived(f"{index}_so_far", unchanged, initial=True, moves_with=index)


def to_index(
    index: str, axes: str, term: str, description: str, parts: str, over: str
) -> tuple[Derived, Variable]:
    """The contributions to `index`, the quantity index of the basket `parts` summed `over`."""
    level = so_far(index)

    def points(basket: Basket, earlier: Array) -> Array:
        whole = basket.sum(over)
        return 100 * earlier * ratio(basket.real_change(whole), whole.base, 0.0)

    formula = _taking(points, parts, level.name)
    return level, Variable(f"{index}_parts", axes, description, formula, term=term, change=True)


def _taking(function: Callable[..., Array], *names: str) -> Callable[..., Array]:
    """A formula whose arguments have these names."""
    formula = partial(function)
    arguments = [Parameter(name, Parameter.POSITIONAL_ONLY) for name in names]
    formula.__signature__ = Signature(arguments)  # type: ignore[attr-defined]
    return formula


@derived()
def price_of_consumption(consumption_flows: Basket) -> Basket:
    return consumption_flows.sum("HOU").swap_roles()


@derived()
def output_at_value_added(
    factor_payments: Array, factor_price: Array, factors: Array, output: Array
) -> Basket:
    return Basket.of(factor_payments.sum("FAC"), factor_price * factors / output, output)


def macro_items(totals: dict[str, Basket], gdp: Basket) -> dict[str, Basket]:
    """For each item of MACRO, the regional basket whose quantity index it is."""
    return {
        "RealHou": totals["Hou"],
        "RealInv": totals["Inv"],
        "RealGov": totals["Gov"],
        "ExpVol": totals["Exp"],
        "ImpVolUsed": totals["used"],
        "ImpsLanded": totals["landed"],
        "RealGDP": gdp,
        "AggEmploy": totals["labour"],
        "averealwage": totals["real_wages"].swap_roles(),
        "AggCapStock": totals["capital"],
        "GDPPI": gdp.swap_roles(),
        "CPI": totals["Hou"].swap_roles(),
        "ExportPI": totals["Exp"].swap_roles(),
        "ImpsLandedPI": totals["landed"].swap_roles(),
        "Population": totals["people"],
    }


@derived()
def macro_baskets(macro_totals: dict[str, Basket], gdp: Basket) -> Basket:
    return Basket.stack("MACRO", **macro_items(macro_totals, gdp))


CONTRIBUTIONS = (
    *to_index(
        "consumer_prices",
        "COM REG",
        "contCPI",
        "Goods' contributions to a region's consumer price index",
        "price_of_consumption",
        over="COM",
    ),
    *to_index(
        "real_gdp",
        "GDPEXPCAT REG",
        "contxgdpexp",
        "Contributions to a region's real GDP, by kind of spending",
        "gdp_parts",
        over="GDPEXPCAT",
    ),
    *to_index(
        "national_output",
        "IND REG",
        "contnatxtot",
        "Regions' contributions to an industry's national output",
        "output_at_value_added",
        over="REG",
    ),
    *to_index(
        "national_macro",
        "MACRO REG",
        "contMainMacro",
        "Regions' contributions to the national results",
        "macro_baskets",
        over="REG",
    ),
)
