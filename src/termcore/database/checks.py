"""Whether a database's values are usable and its identities hold."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from attrs import frozen

from termcore.algebra import Space, Values
from termcore.database.database import Database, apply_formula, evaluate_weights
from termcore.database.labels import Flags, name_cell, name_worst_cell
from termcore.database.schema import Data, Identity
from termcore.database.sets import Set, make_space
from termcore.errors import InputError, blaming, find_package

# Single precision leaves gaps near 1e-6. Past this limit the data cannot be an equilibrium.
TOLERANCE = 1e-3
_NEGLIGIBLE = 1e-12  # of an identity's largest cell: rounding, where both sides should be zero


@frozen
class Gap:
    """The cell in which an identity is furthest from holding."""

    identity: str
    description: str
    cell: str
    left: float
    right: float
    relative: float

    def __str__(self) -> str:
        return (
            f"{self.description.rstrip('.')}, but at {self.cell} they are {self.left:.8g} "
            f"and {self.right:.8g} (identity {self.identity}, relative gap {self.relative:.2g})."
        )


def order_axes(space: Space, names: frozenset[str]) -> list[str]:
    """Axis names in the order in which arrays are stored."""
    return [name for name in space.axes if name in names]


def find_widest_gap(
    identity: Identity, sets: Mapping[str, Set], axes: Sequence[str], left: Values, right: Values
) -> Gap:
    """Compare the two sides of an identity, cell by cell."""
    if left.size == 0:
        return Gap(identity.name, identity.description, "[]", 0.0, 0.0, 0.0)
    size = np.maximum(np.abs(left), np.abs(right))
    scale = np.maximum(size, _NEGLIGIBLE * np.nan_to_num(size, posinf=0.0).max())
    with np.errstate(invalid="ignore"):
        relative = np.abs(left - right) / np.where(scale == 0, 1.0, scale)
    relative = np.where(np.isfinite(relative), relative, np.inf)
    worst = np.unravel_index(np.argmax(relative), relative.shape)
    cell = name_cell(sets, axes, worst)
    sides = float(left[worst]), float(right[worst])
    return Gap(identity.name, identity.description, cell, *sides, float(relative[worst]))


def identity_gaps(database: Database) -> list[Gap]:
    """The widest gap in each identity."""
    space = make_space(database.sets)
    gaps = []
    for identity in database.schema.identities:
        with blaming(f"The identity {identity.name} (from {find_package(identity.sides)}) failed"):
            left, right = apply_formula(identity.sides, database, space)
            axes = order_axes(space, left.axes | right.axes)
        sides = left.evaluate(axes), right.evaluate(axes)
        gaps.append(find_widest_gap(identity, database.sets, axes, *sides))
    return gaps


def _find_value_faults(database: Database) -> Iterator[str]:
    """What is wrong with single values: missing, infinite, negative, or a tax on nothing."""
    for name, values in database.arrays.items():
        if values.size and (fault := _find_fault(database, database.schema[name], values)):
            yield fault
    for charge, flow in (("tax", "use"), ("trade_margins", "trade")):
        if charge in database.arrays and flow in database.arrays:
            yield from _find_charges_on_nothing(
                database, database.schema[charge], database.schema[flow]
            )


def _find_fault(database: Database, data: Data, values: Values) -> str | None:
    lowest = values.min()
    if not (np.isfinite(lowest) and np.isfinite(values.max())):
        bad, problem = ~np.isfinite(values), "is not a finite number"
    elif lowest < 0 and not data.signed:
        bad, problem = values < 0, "may not be negative"
    elif data.nonzero and (bad := _flag_weighted_zeros(database, data, values)).any():
        problem = f"may not be zero. {data.nonzero.rstrip('.')}"
    else:
        return None
    cell = name_worst_cell(database.sets, data.axes, bad)
    others = np.count_nonzero(bad) - 1
    more = f"; other cells like it: {others}" if others else ""
    return f"{data.title}{cell} is {values.flat[bad.argmax()]:.8g}, which {problem}{more}."


def _flag_weighted_zeros(database: Database, data: Data, values: Values) -> Flags:
    zeros = values == 0
    if data.weights is None or not zeros.any():
        return zeros
    return zeros & (evaluate_weights(database, data, make_space(database.sets)) > 0)


def _find_charges_on_nothing(database: Database, charge: Data, flow: Data) -> Iterator[str]:
    extra = tuple(k - 1 for k, axis in enumerate(charge.axes) if axis not in flow.axes)
    pairs = zip(database.arrays[charge.name], database.arrays[flow.name], strict=True)
    for first, (charged, flowing) in enumerate(pairs):  # by commodity, to spare memory
        if (empty := flowing == 0).any() and (bad := empty & (charged != 0).any(extra)).any():
            cell = name_cell(database.sets, flow.axes, [first, *np.argwhere(bad)[0]])
            yield f"{charge.title} is not zero at {cell}, where {flow.title} is."
            return


def require_usable_values(database: Database) -> None:
    if faults := list(_find_value_faults(database)):
        raise InputError("\n  ".join(["The database has values that cannot be used:", *faults]))


def require_sound(database: Database, tolerance: float = TOLERANCE) -> list[Gap]:
    """The gaps in the identities, or an error that lists all that is wrong with the database."""
    require_usable_values(database)
    gaps = identity_gaps(database)
    if wide := [str(gap) for gap in gaps if gap.relative > tolerance]:
        remedy = "Correct those flows, or rebalance the database if the gaps are small."
        raise InputError("\n  ".join(["The database does not balance:", *wide]) + f"\n{remedy}")
    return gaps
