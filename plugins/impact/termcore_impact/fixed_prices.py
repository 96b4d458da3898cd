"""The closures in which the model's own equations are those of an input-output model.

With rentals and wages given, constant returns leave every price as it was. Nothing is then
substituted for anything, and quantities follow demand in fixed proportions.
"""

from collections.abc import Iterator
from typing import Any

from termcore import Database
from termcore.plugin import Array, Closure, Nations, Space, adds_to, equation, ratio, shifter

TYPE_TWO, TYPE_ONE = "fixed-price", "fixed-price-type1"

_GIVEN = ("pcap", "plnd", "fhou")
_STILL = ("finv1 = xinvitot", "fxstocks = xstocks")
_MARK = "fixed_prices"  # the key of a database's `about`
_AMONG_MAKERS = 20.0  # any elasticity serves to tie the makers' prices together
_SPENT = "household_purchases"
_KINDS = {
    TYPE_TWO: (
        "Prices and investment are fixed, and households spend out of their earnings: the "
        "Type II multiplier",
        "unspent_income = funearned",
    ),
    TYPE_ONE: (
        "Prices, investment and households' spending are fixed: the Type I multiplier",
        "unspent_income = fincome",
    ),
}

INPUTS = (
    shifter(
        "unspent_income",
        "REG HOU",
        "Income that moves no spending, as a share of the base year's spending",
        flow=_SPENT,
        change=True,
        unit="rate",
    ),
)


@adds_to("household_income")
def income_set_aside(
    unspent_income: Array, household_purchases: Array, exchange_rate: Array
) -> Array:
    return -1 * unspent_income * household_purchases.sum("COM") * exchange_rate


@equation("REG HOU", term="fincome", flow=_SPENT)
def spent_income(
    household_income: Array, base_household_income: Array, exchange_rate: Array
) -> Array:
    """The income that spending follows, relative to the numeraire."""
    return ratio(household_income / exchange_rate, base_household_income)


@equation("REG HOU", term="funearned", flow=_SPENT)
def unearned_income(
    spent_income: Array,
    earned_income: Array,
    base_earned_income: Array,
    income_from_outside: Array,
    base_household_income: Array,
    exchange_rate: Array,
) -> Array:
    """The same, without the change in earnings or any income from outside."""
    gained = (earned_income + income_from_outside) / exchange_rate - base_earned_income
    return spent_income - ratio(gained, base_household_income, 0.0)


@equation(change=True, scale=100, unit="points")
def saving_in_common(common_saving: Array, space: Space) -> Array:
    """Points of GDP that all nations save, so that a whole world spends its income."""
    return space.array(0.0) + common_saving


def list_closures(database: Database) -> Iterator[Closure]:
    """In a whole world, given prices leave no work for a numeraire, and nobody need save more."""
    nations = Nations.of(database)
    is_closed = nations.is_world and not nations.is_truncated
    for name, (meaning, spending) in _KINDS.items():
        swaps = (*_STILL, spending, *["phi = saving_in_common"] * is_closed)
        yield Closure(name, meaning, _GIVEN, swaps, family="short-run", inherits_swaps=False)


def mark_database(database: Database, closure: str) -> Database:
    """A closure cannot change an elasticity, so the database says when the one below must."""
    about = {key: text for key, text in database.about.items() if key != _MARK}
    made = database.values("make").any(2)
    if closure.startswith(TYPE_TWO) and (made.sum(0) > 1).any():
        about[_MARK] = "yes"
    return Database(database.sets, database.arrays, database.schema, about, database.unused)


def declare_market_shares(database: Database) -> Iterator[Any]:
    """An industry with several products makes any mix of them at the same cost."""

    @equation("COM IND REG", term="pmake", flow="make", replaces=True)
    def product_price(output_price: Array) -> Array:
        """Price that an industry gets for a commodity."""
        return output_price

    @equation("COM IND REG", term="xmake", flow="make", replaces=True)
    def product_output(
        commodity_output: Array, maker_preference: Array, domestic_price: Array, output_price: Array
    ) -> Array:
        """An industry's output of a commodity, which keeps its share of the market."""
        share = maker_preference * (domestic_price / output_price) ** _AMONG_MAKERS
        return commodity_output * share

    if _MARK in database.about:
        yield from (product_price, product_output)
