"""Positions and totals in a national database, and a database with the usual defaults."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from termcore.algebra import Values
from termcore.builder.national_schema import NATIONAL
from termcore.database import Database, Set
from termcore.database.sets import DOM, HOUSEHOLDS, INDUSTRIES, INVESTMENT, find_margin_goods
from termcore.database.shares import normalise_shares

FACTORS = ("wages", "capital_income", "land_income")
VALUE_ADDED = (*FACTORS, "production_tax")

# Round values in the range that CGE models use. They are assumptions, not estimates.
DEFAULT_ELASTICITIES = {
    "occupation_elasticity": 0.35,
    "factor_elasticity": 0.5,
    "import_elasticity": 2.0,
    "transformation_elasticity": 0.5,
    "export_elasticity": 4.0,
    "expenditure_elasticity": 1.0,
    "frisch": -2.0,
}
ZERO_IF_ABSENT = ("margins", "tax", "invest", "stocks", "land_income", "production_tax")


def make_national_database(
    sets: Mapping[str, Set], arrays: Mapping[str, ArrayLike], about: Mapping[str, str] | None = None
) -> Database:
    """A national database that need not be sound yet; `clean` and `balance` make it so.

    Only basic, make, wages and capital_income are needed. Other flows default to zero,
    elasticities to `DEFAULT_ELASTICITIES`, and OCC to a single occupation.
    """
    defaults: dict[str, ArrayLike] = {**dict.fromkeys(ZERO_IF_ABSENT, 0.0), **DEFAULT_ELASTICITIES}
    all_sets = {"OCC": Set(["Labour"]), "MAR": Set([]), **sets}
    return Database(all_sets, {**defaults, **arrays}, NATIONAL, about)


def purchases(flows: Mapping[str, Values]) -> Values:
    """Use at purchasers' value, by COM, SRC and USR."""
    return flows["basic"] + flows["margins"].sum(-1) + flows["tax"]


def value_added(flows: Mapping[str, Values]) -> Values:
    """Factor payments and production tax, by IND."""
    return flows["wages"].sum(1) + sum(flows[name] for name in VALUE_ADDED[1:])


def costs(flows: Mapping[str, Values]) -> Values:
    return purchases(flows)[..., INDUSTRIES].sum((0, 1)) + value_added(flows)


def sales(flows: Mapping[str, Values], sets: Mapping[str, Set]) -> Values:
    """Direct and margin use of each domestic commodity."""
    total = flows["basic"][:, DOM].sum(1)
    total[find_margin_goods(sets)] += flows["margins"].sum((0, 1, 2))
    return total


def gdp(flows: Mapping[str, Values]) -> float:
    """GDP at market prices, from the income side."""
    return float(value_added(flows).sum() + flows["tax"].sum())


def fit_final_detail(database: Database) -> Database:
    """The database with its industries' investment and its household types scaled to USE.

    An investment good with no pattern of its own is shared in proportion to capital income.
    """
    flows = database.arrays
    bought = purchases(flows).sum(1)
    investors = flows["capital_income"] if flows["capital_income"].any() else flows["make"].sum(0)
    pattern = normalise_shares(
        np.maximum(flows["invest"], 0), otherwise=normalise_shares(investors)
    )
    fitted = {"invest": pattern * bought[:, [INVESTMENT]]}
    if "household_purchases" in flows:
        types = np.maximum(flows["household_purchases"], 0)
        usual = normalise_shares(types.sum(0), otherwise=1 / types.shape[1])
        fitted["household_purchases"] = (
            normalise_shares(types, otherwise=usual) * bought[:, [HOUSEHOLDS]]
        )
    return database.replace(**fitted)
