"""What the steps of a formula of data show about all its cells, though none is computed."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from termcore.algebra import Array, Values
from termcore.algebra.kernels import choose, type_of
from termcore.algebra.nodes import Node

_KEEP_SIGN = (np.add, np.multiply, np.divide)
_KEEP_FINITE = (np.add, np.subtract, np.multiply, np.absolute, np.negative)


def is_never_negative(array: Array) -> bool:
    """False if that cannot be told without looking at the cells."""

    @cache
    def holds(node: Node) -> bool:
        if node.operation == "data":
            return bool(node.detail.min(initial=0) >= 0)
        if node.operation != "map" or node.detail in _KEEP_SIGN:
            return all(map(holds, node.args))
        if node.detail is choose:
            return all(map(holds, node.args[1:]))
        if node.detail is np.power:
            return holds(node.args[0])
        return node.detail in (np.exp, np.absolute) or type_of(node) is bool

    return holds(array.node)


def is_always_finite(array: Array) -> bool:
    """Likewise. An overflow is left for the identities to find."""

    @cache
    def holds(node: Node) -> bool:
        if node.operation == "data":
            return bool(np.isfinite([node.detail.min(initial=0), node.detail.max(initial=0)]).all())
        passes_on = node.operation != "map" or node.detail in (*_KEEP_FINITE, choose)
        return all(map(holds, node.args)) if passes_on else type_of(node) is bool

    return holds(array.node)


def is_multiple_of(array: Array, other: Array) -> bool:
    """Whether an array is the other times something, and so is zero wherever that is."""
    missing = _list_multiplicands(other.node) - _list_multiplicands(array.node)
    return all(node.operation == "data" and node.detail.all() for node in missing)


def _list_multiplicands(node: Node) -> set[Node]:
    if node.operation == "map" and node.detail is np.multiply:
        return set().union(*map(_list_multiplicands, node.args))
    return {node}


def drop_signs(array: Array) -> Array:
    """`abs`, which would keep a sum from separating, only where it may change something."""
    return array if is_never_negative(array) else abs(array)


def find_first_cell(
    array: Array, axes: Sequence[str], is_flagged: Callable[[Values], Values]
) -> dict[str, str]:
    """The labels of the first cell that shows in totals, found one axis at a time."""
    cell: dict[str, str] = {}
    for axis in axes:
        totals = array.sum(array.axes - {axis}).evaluate([axis])
        cell[axis] = array.space.labels[axis][int(np.argmax(is_flagged(totals)))]
        array = array.at(**{axis: cell[axis]})
    return cell
