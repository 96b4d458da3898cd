"""Adding the packages to a national table.

Part of a final user's purchases, with their margins and taxes, becomes a package's costs, and
that user buys the package in their place. No total of spending changes, and so neither does GDP.
"""

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import Values, normalise_shares, quotient
from termcore_tourism.packages import BUYERS, BY_HOUSEHOLDS, PACKAGES

ROUNDING = 1e-12
_PURCHASES = ("basic", "margins", "tax")


def value_final_purchases(table: Database) -> Values:
    """[package, COM, SRC]: all that each package's buyer buys, at purchasers' prices."""
    basic, margins, tax = (table.values(name)[:, :, BUYERS] for name in _PURCHASES)
    return np.moveaxis(basic + margins.sum(-1) + tax, -1, 0)


def share_household_purchases(table: Database, taken: Values) -> Values:
    """[package, COM]: the part of households' spending on a good that each package takes."""
    bought = (taken * value_final_purchases(table)).sum(2) * BY_HOUSEHOLDS[:, None]
    return quotient(bought, table.values("household_purchases").sum(1))


def extend_table(table: Database, taken: Values) -> Database:
    """The table with the packages, which take these shares [package, COM, SRC] of purchases."""
    goods, industries = len(table.sets["COM"]), len(table.sets["IND"])
    arrays = {name: _make_room(table, name) for name in table.arrays}
    bought = (taken * value_final_purchases(table)).sum(2)
    for k, buyer in enumerate(BUYERS):
        left = _find_remainder(taken[np.equal(BUYERS, buyer)])
        for name in _PURCHASES:
            for user, part in ((industries + k, taken[k]), (buyer, left)):
                flows = table.values(name)[:, :, buyer]
                arrays[name][:goods, :, user] = np.einsum("cs,cs...->cs...", part, flows)
        arrays["basic"][goods + k, 0, buyer] = bought[k].sum()
        arrays["make"][goods + k, industries + k] = bought[k].sum()

    spent, moved = table.values("household_purchases"), share_household_purchases(table, taken)
    by_type = moved[..., None] * spent  # [package, COM, HOU]
    if "household_purchases" in arrays:
        left = _find_remainder(moved)[:, None] * spent
        arrays["household_purchases"] = np.vstack([left, by_type.sum(1)])
    # A package responds to income and to foreign prices as its contents did.
    weights = normalise_shares(by_type, 1, otherwise=1 / goods)
    arrays["expenditure_elasticity"][goods:] = np.einsum(
        "pch,ch->ph", weights, table.values("expenditure_elasticity")
    )
    weights = normalise_shares(bought, otherwise=1 / goods)
    arrays["export_elasticity"][goods:] = weights @ table.values("export_elasticity")

    sets = {axis: _extend_set(table.sets[axis]) for axis in ("COM", "IND")}
    return Database(table.own_sets | sets, arrays, table.schema, table.about)


def _find_remainder(shares: Values) -> Values:
    """What the packages leave: exactly nothing where their shares add to 1."""
    left = 1 - shares.sum(0)
    return np.where(left > ROUNDING, left, 0.0)


def _make_room(table: Database, name: str) -> Values:
    """An array with the packages in its sectors: no flow, and the mean of a parameter."""
    values, data = table.arrays[name], table.schema[name]
    for at, axis in enumerate(data.axes):
        if axis in ("COM", "IND", "USR"):
            end = len(table.sets["COM" if axis == "COM" else "IND"])
            filling = 0.0 if data.weights is None else values.mean(at, keepdims=True)
            values = np.insert(values, [end] * len(PACKAGES), filling, at)
    return values


def _extend_set(sectors: Set) -> Set:
    if taken := [label for label in PACKAGES.labels if sectors.find(label)]:
        raise InputError(f"The plugin tourism needs the label {taken[0]}. Rename that sector.")
    return Set(
        sectors.labels + PACKAGES.labels,
        sectors.codes and sectors.codes + PACKAGES.labels,
        (sectors.titles or sectors.labels) + PACKAGES.titles,
        PACKAGES.groups | sectors.groups,
        sectors.places and (*sectors.places, *zip(PACKAGES.labels)),
    )
