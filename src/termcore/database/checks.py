"""Whether a database's values are usable and its identities hold."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from inspect import signature
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from attrs import frozen

from termcore.algebra import Formula, Space, Values
from termcore.database.database import Database, apply_formula
from termcore.database.faults import find_value_faults
from termcore.database.holdings import Held, digest_arrays
from termcore.database.labels import name_cell
from termcore.database.schema import Identity
from termcore.database.sets import Set, make_space
from termcore.errors import InputError, blaming, find_package

# Single precision leaves gaps near 1e-6. Past this limit the data cannot be an equilibrium.
TOLERANCE = 1e-3
_NEGLIGIBLE = 1e-12  # of an identity's largest cell: rounding, where both sides should be zero
_TINIEST = np.finfo(float).tiny
_PIECE = 2**14  # cells

_gaps: "WeakKeyDictionary[Formula, dict[Hashable, Gap]]" = WeakKeyDictionary()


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
    least = _NEGLIGIBLE * max(
        np.nan_to_num(np.maximum(np.abs(a), np.abs(b)), posinf=0.0).max()
        for a, b in _cut_pieces(left, right)
    )
    widest, position, start = -1.0, 0, 0
    for a, b in _cut_pieces(left, right):
        scale = np.maximum(np.maximum(np.abs(a), np.abs(b)), least or _TINIEST)
        with np.errstate(invalid="ignore"):
            relative = np.abs(a - b) / scale
        at = int(np.argmax(relative))  # the first NaN, if there is one
        if (gap := float(np.nan_to_num(relative[at], nan=np.inf, posinf=np.inf))) > widest:
            widest, position = gap, start + at
        start += len(a)
    worst = np.unravel_index(position, left.shape)
    sides = float(left[worst]), float(right[worst])
    return Gap(identity.name, identity.description, name_cell(sets, axes, worst), *sides, widest)


def _cut_pieces(left: Values, right: Values) -> Iterable[Any]:
    """Both in step, in pieces that stay in the processor's cache."""
    return np.nditer([left, right], ["external_loop", "buffered"], order="C", buffersize=_PIECE)


def identity_gaps(database: Database) -> list[Gap]:
    """The widest gap in each identity."""
    space = make_space(database.sets)
    return [_recall_gap(database, identity, space) for identity in database.schema.identities]


def _recall_gap(database: Database, identity: Identity, space: Space) -> Gap:
    """Sums of formulas take seconds, so a process does them once for the same numbers."""
    read = _list_arguments(database, identity.sides)
    formulas = [held for held in read.values() if isinstance(held, Formula)]
    if not formulas:
        return _measure_gap(database, identity, space)
    known = _gaps.setdefault(formulas[0], {})
    key = identity, digest_arrays(read), tuple(set_.labels for set_ in database.sets.values())
    if key not in known:
        known[key] = _measure_gap(database, identity, space)
    return known[key]


def _list_arguments(database: Database, formula: Callable[..., object]) -> dict[str, Held]:
    """The arrays that a function reads, directly or through the default of another."""
    found: dict[str, Held] = {}
    for data in filter(None, map(database.schema.find, signature(formula).parameters)):
        if data.name in database.held:
            found[data.name] = database.held[data.name]
        elif data.default:
            found |= _list_arguments(database, data.default)
    return found


def _measure_gap(database: Database, identity: Identity, space: Space) -> Gap:
    with blaming(f"The identity {identity.name} (from {find_package(identity.sides)}) failed"):
        left, right = apply_formula(identity.sides, database, space)
        axes = order_axes(space, left.axes | right.axes)
    return find_widest_gap(identity, database.sets, axes, left.evaluate(axes), right.evaluate(axes))


def require_usable_values(database: Database) -> None:
    if faults := list(find_value_faults(database)):
        raise InputError("\n  ".join(["The database has values that cannot be used:", *faults]))


def require_sound(database: Database, tolerance: float = TOLERANCE) -> list[Gap]:
    """The gaps in the identities, or an error that lists all that is wrong with the database."""
    require_usable_values(database)
    gaps = identity_gaps(database)
    if wide := [str(gap) for gap in gaps if gap.relative > tolerance]:
        remedy = "Correct those flows, or rebalance the database if the gaps are small."
        raise InputError("\n  ".join(["The database does not balance:", *wide]) + f"\n{remedy}")
    return gaps
