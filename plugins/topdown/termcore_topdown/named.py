"""NumPy arrays whose axes have names, with the methods of the model's `Array`.

An `Array` records a formula, to be compiled once for a large system. Here there is a small system
for each parent region, and computing at once is several times as fast.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from termcore import Database
from termcore.plugin import Values, quotient

DOM, IMP = 0, 1

Axes = tuple[str, ...]

_ORDER = ("PART", "MAR", "SRC", "COM", "IND", "USR", "OCC", "ORG", "REG", "PRD", "SUBREG")


def _make_operator(function: Callable[..., Any], reverse: bool = False) -> Callable[..., "Named"]:
    def operate(self: "Named", other: "Named | float") -> "Named":
        if isinstance(other, Named):
            axes, mine, theirs = _plan_pair(self.axes, other.axes)
            left, right = self.values[mine], other.values[theirs]
        else:
            axes, left, right = self.axes, self.values, np.asarray(other)
        return _wrap(function(right, left) if reverse else function(left, right), axes)

    return operate


class Named:
    """Arithmetic lines axes up by name. Along an axis of length 1, values are all the same."""

    __slots__ = ("axes", "values")
    __array_ufunc__ = None  # so that a NumPy number times a Named is a Named

    def __init__(self, values: ArrayLike, axes: str | Axes = "") -> None:
        self.axes, moves = _sort_axes(axes)
        self.values: Values = np.asarray(values).transpose(moves)

    __add__ = __radd__ = _make_operator(np.add)
    __mul__ = __rmul__ = _make_operator(np.multiply)
    __sub__, __rsub__ = _make_operator(np.subtract), _make_operator(np.subtract, reverse=True)
    __pow__ = _make_operator(np.power)

    def arrange(self, axes: str | Axes) -> Values:
        """The values with these axes, in this order; those that it lacks have length 1."""
        moves, index = _plan_arrangement(self.axes, axes)
        return self.values.transpose(moves)[index]

    def sum(self, over: str) -> "Named":
        summed, kept = _split_axes(self.axes, over)
        return _wrap(np.add.reduce(self.values, tuple(map(self.axes.index, summed))), kept)

    def dot(self, other: "Named", over: str) -> "Named":
        """The sum of the product over all the axes that the two have in common."""
        summed, rows = _split_axes(self.axes, over)
        columns = _split_axes(other.axes, over)[1]
        left, right = self.arrange(rows + summed), other.arrange(summed + columns)
        before, after = left.shape[: len(rows)], right.shape[len(summed) :]
        inner = prod(right.shape[: len(summed)])
        product = left.reshape(prod(before), inner) @ right.reshape(inner, prod(after))
        return Named(product.reshape(before + after), rows + columns)

    def at(self, **positions: int | slice | Sequence[int]) -> "Named":
        """Part of some axes. One position removes its axis."""
        values, axes = self.values, self.axes
        for axis, chosen in positions.items():
            values = values[_index_along(axes, axis, chosen)]
            axes = _split_axes(axes, axis)[1] if isinstance(chosen, int) else axes
        return Named(values, axes)

    def put(self, axis: str, positions: Sequence[int], part: "Named") -> "Named":
        """A copy, with `part` at these positions along an axis."""
        values = self.values.copy()
        values[_index_along(self.axes, axis, positions)] = part.arrange(self.axes)
        return Named(values, self.axes)

    def relabel(self, **axes: str) -> "Named":
        return Named(self.values, tuple(axes.get(axis, axis) for axis in self.axes))

    def diagonal(self, dropped: str, kept: str) -> "Named":
        """The cells in which two axes have the same position."""
        values = self.values.diagonal(0, self.axes.index(dropped), self.axes.index(kept))
        return Named(values, (*_split_axes(self.axes, f"{dropped} {kept}")[1], kept))

    def nonzero(self) -> "Named":
        return Named(self.values != 0, self.axes)

    def drop_negatives(self) -> "Named":
        return Named(np.maximum(self.values, 0), self.axes)

    def as_matrix(self) -> Values:
        """The last axis in columns, and a row for each combination of the others."""
        return self.values.reshape(-1, self.values.shape[-1])

    def map_matrix(self, function: Callable[[Values], Values]) -> "Named":
        """The result of a function that keeps the shape of `as_matrix`."""
        return Named(function(self.as_matrix()).reshape(self.values.shape), self.axes)


def read_array(database: Database, name: str) -> Named:
    return Named(database.values(name), database.schema[name].axes)


def apply(function: Callable[..., Any], *operands: Named | float) -> Named:
    """An elementwise NumPy function, with its operands lined up by name."""
    axes = _join_axes(*[one.axes for one in operands if isinstance(one, Named)])
    lined_up = [
        (one.values if one.axes == axes else one.arrange(axes)) if isinstance(one, Named) else one
        for one in operands
    ]
    return _wrap(function(*lined_up), axes)


def divide(top: Named | float, bottom: Named, otherwise: Named | float = 0.0) -> Named:
    if bottom.values.all():
        return _divide_into(bottom, top)
    return apply(quotient, top, bottom, otherwise)


_divide_into = _make_operator(np.divide, reverse=True)


def stack(axis: str, *parts: Named) -> Named:
    axes = _join_axes(*[part.axes for part in parts])
    return Named(np.stack(np.broadcast_arrays(*(p.arrange(axes) for p in parts))), (axis, *axes))


def share_out(values: Named, fallback: Named | None = None) -> Named:
    """Sub-regions' shares. Where there is nothing to share, those of `fallback` if there is one.

    With values of share x relevant variable, this is the form (2.4) in levels.
    """
    totals = values.sum("SUBREG")
    shares = values * divide(1.0, totals)
    if fallback is None or totals.values.all():
        return shares
    return apply(np.where, totals.nonzero(), shares, share_out(fallback))


def _wrap(values: Values, axes: Axes) -> Named:
    """For axes that are in order already."""
    named = object.__new__(Named)
    named.values, named.axes = values, axes
    return named


@cache
def _plan_pair(left: Axes, right: Axes) -> tuple[Axes, tuple[Any, ...], tuple[Any, ...]]:
    axes = _join_axes(left, right)
    return axes, _plan_arrangement(left, axes)[1], _plan_arrangement(right, axes)[1]


def _index_along(axes: Axes, axis: str, chosen: object) -> tuple[Any, ...]:
    return (*[slice(None)] * axes.index(axis), chosen)


@cache
def _sort_axes(axes: str | Axes) -> tuple[Axes, tuple[int, ...]]:
    given = axes.split() if isinstance(axes, str) else axes
    ordered = tuple(sorted(given, key=_ORDER.index))
    if len(set(ordered)) < len(ordered):
        raise ValueError(f"An axis is repeated in {ordered}.")
    return ordered, tuple(map(given.index, ordered))


@cache
def _join_axes(*each: Axes) -> Axes:
    return tuple(axis for axis in _ORDER if any(axis in axes for axes in each))


@cache
def _split_axes(axes: Axes, chosen: str) -> tuple[Axes, Axes]:
    names = tuple(chosen.split())
    return names, tuple(axis for axis in axes if axis not in names)


@cache
def _plan_arrangement(own: Axes, axes: str | Axes) -> tuple[tuple[int, ...], tuple[Any, ...]]:
    wanted = axes.split() if isinstance(axes, str) else axes
    moves = tuple(own.index(axis) for axis in wanted if axis in own)
    return moves, (*(slice(None) if axis in own else None for axis in wanted), ...)
