"""Writes nodes out as the arithmetic of one cell: loads from arrays, and operations on them."""

from collections.abc import Hashable, Iterator, Mapping
from functools import reduce
from itertools import product
from typing import Any

import numpy as np
from attrs import frozen

from termcore.algebra import sizes
from termcore.algebra.kernels import LOGICAL, choose
from termcore.algebra.nodes import Axes, Axis, Node, Rows, Values

_LITERAL = frozenset([0.5, *range(-8, 9)])  # other numbers are loaded, so that code can be reused
_ON_FLAGS = ("logical_and", "logical_or", "logical_not")


@frozen(eq=False)
class Term:
    """One value in a cell.

    Attributes:
        operation: "loop" for the position along the axis in `detail`; "number" for `detail`
            itself; "load" from the array in `detail`, at the positions in `args`; "convert" to
            another type; or the name of a function of `args`. "shift" adds `detail` to a position.
        kind: float, bool, or int for a position.
        axes: The loops along which it differs.
    """

    operation: str
    args: tuple["Term", ...]
    detail: Any
    kind: type
    axes: frozenset[Axis]


@frozen(eq=False)
class Store:
    """A value that goes to `array` at some positions, or is added there if `adds`."""

    array: Values
    positions: tuple[Term, ...]
    value: Term
    adds: bool

    @property
    def axes(self) -> frozenset[Axis]:
        return frozenset().union(*(position.axes for position in self.positions))


Place = Mapping[Axis, Term]


def can_write_out(node: Node) -> bool:
    """Whether one cell of a node follows from a few cells of its arguments."""
    if node.operation == "contract":
        return node.work <= sizes.SHORT * node.size
    if node.operation == "place":
        positions, *others = node.detail.positions.values() or [()]
        return not others and 0 < len(np.unique(positions)) == len(positions)
    return bool(node.args)


def write_stores(
    outputs: Mapping[Node, Values], inputs: Mapping[Node, Values], loops: Axes
) -> list[Store]:
    """What each cell of the loops contributes to some nodes. Their other axes are written out."""
    writer, stores = _Writer(inputs), []
    cell = {axis: writer.make("loop", (), axis, int, frozenset([axis])) for axis in loops}
    for node, array in outputs.items():
        for place in writer.spell_out(cell, node.axes):
            value = writer.convert(
                writer.compute(node, place), bool if array.dtype == bool else float
            )
            positions = tuple(place[axis] for axis in node.axes)
            stores.append(Store(array, positions, value, not set(node.axes).issuperset(loops)))
    return stores


def list_terms(stores: list[Store]) -> list[Term]:
    """Every term that the stores need, arguments first."""
    order: dict[Term, None] = {}

    def visit(term: Term) -> None:
        if term not in order:
            for arg in term.args:
                visit(arg)
            order[term] = None

    for store in stores:
        for term in (*store.positions, store.value):
            visit(term)
    return list(order)


class _Writer:
    def __init__(self, inputs: Mapping[Node, Values]) -> None:
        self._inputs = inputs
        self._terms: dict[Hashable, Term] = {}
        self._read: dict[Hashable, Term] = {}
        self._tables: dict[Rows, tuple[Values, Values]] = {}

    def make(
        self,
        operation: str,
        args: tuple[Term, ...],
        detail: Any,
        kind: type,
        axes: frozenset[Axis] = frozenset(),
    ) -> Term:
        key = operation, args, id(detail) if operation == "load" else detail, kind
        if key not in self._terms:
            axes = axes.union(*(arg.axes for arg in args))
            self._terms[key] = Term(operation, args, detail, kind, axes)
        return self._terms[key]

    def spell_out(self, place: Place, axes: Axes) -> Iterator[Place]:
        """The place, with each combination of positions on the axes that it lacks."""
        lacking = [axis for axis in axes if axis not in place]
        for positions in product(*(range(axis.size) for axis in lacking)):
            yield {**place, **dict(zip(lacking, map(self._number, positions), strict=True))}

    def read(self, node: Node, place: Place) -> Term:
        own = {axis: place[axis] for axis in node.axes}
        key = node, *own.values()
        if key not in self._read:
            if node.is_number and float(node.detail) in _LITERAL:
                self._read[key] = self._number(float(node.detail))
            elif node in self._inputs:
                self._read[key] = self._load(self._inputs[node], *own.values())
            else:
                self._read[key] = self.compute(node, own)
        return self._read[key]

    def compute(self, node: Node, place: Place) -> Term:
        """The node at a place. A sum runs only over the axes that the place leaves open."""
        if node.operation == "contract":
            products = (
                reduce(self._multiply, (self.read(arg, within) for arg in node.args))
                for within in self.spell_out(place, node.span)
            )
            return reduce(self._add, (self.convert(term, float) for term in products))
        if node.operation == "map":
            return self._apply(node.detail, *(self.read(arg, place) for arg in node.args))
        if node.operation == "stack":
            return self._pick_part(node, place)
        rows: Rows = node.detail
        if node.operation == "take":
            row = place.get(rows.axis) or self._number(0)
            moved = {axis: self._look_up(at, row) for axis, at in rows.positions.items()}
            return self.read(node.args[0], {**place, **moved})
        ((axis, _),) = rows.positions.items()
        at = place.get(axis) or self._number(0)
        filled, source = self._invert_rows(rows)
        value = self.read(node.args[0], {**place, rows.axis: self._look_up(source, at)})
        return self._apply(choose, self._load(filled, at), value, self._number(0.0))

    def convert(self, term: Term, kind: type) -> Term:
        return term if term.kind is kind else self.make("convert", (term,), None, kind)

    def _apply(self, function: Any, *args: Term) -> Term:
        name = function.__name__
        if function is choose:
            values = (self.convert(arg, float) for arg in args[1:])
            return self._choose(self.convert(args[0], bool), *values)
        args = tuple(self.convert(arg, bool if name in _ON_FLAGS else float) for arg in args)
        return self.make(name, args, None, bool if function in LOGICAL else float)

    def _multiply(self, first: Term, second: Term) -> Term:
        return self._apply(np.multiply, first, second)

    def _add(self, first: Term, second: Term) -> Term:
        return self._apply(np.add, first, second)

    def _choose(self, condition: Term, first: Term, second: Term) -> Term:
        if first is second:
            return first
        if first.operation == second.operation == "load" and first.detail is second.detail:
            pairs = zip(first.args, second.args, strict=True)
            return self._load(first.detail, *(self._choose(condition, *pair) for pair in pairs))
        return self.make("choose", (condition, first, second), None, first.kind)

    def _pick_part(self, node: Node, place: Place) -> Term:
        at = place.get(node.detail) or self._number(0)
        if at.operation == "number":
            return self.convert(self.read(node.args[at.detail], place), float)
        value = self.convert(self.read(node.args[0], place), float)
        for k, part in enumerate(node.args[1:], 1):
            chosen = self._load(np.arange(len(node.args)) == k, at)
            value = self._choose(chosen, self.convert(self.read(part, place), float), value)
        return value

    def _number(self, value: float) -> Term:
        return self.make("number", (), value, type(value))

    def _load(self, array: Values, *positions: Term) -> Term:
        kind = bool if array.dtype == bool else int if array.dtype == np.intp else float
        return self.make("load", positions, array, kind)

    def _look_up(self, table: Values, row: Term) -> Term:
        if row.operation == "number":
            return self._number(int(table[row.detail]))
        if (np.diff(table) != 1).any():
            return self._load(table, row)
        return self.make("shift", (row,), int(table[0]), int) if table[0] else row

    def _invert_rows(self, rows: Rows) -> tuple[Values, Values]:
        """Along the axis that rows are placed on: whether one goes there, and which."""
        if rows not in self._tables:
            ((axis, positions),) = rows.positions.items()
            filled, source = np.zeros(axis.size, bool), np.zeros(axis.size, np.intp)
            filled[positions], source[positions] = True, np.arange(len(positions))
            self._tables[rows] = filled, source
        return self._tables[rows]


def is_run(position: Term, axis: Axis) -> bool:
    """Whether a position advances one for one with a loop."""
    while position.operation == "shift":
        position = position.args[0]
    return position.operation == "loop" and position.detail is axis


def is_contiguous(array: Values, positions: tuple[Term, ...], axis: Axis) -> bool:
    """Whether successive cells along a loop lie side by side in the array."""
    moving = [k for k, position in enumerate(positions) if axis in position.axes]
    if len(moving) != 1:
        return False
    return is_run(positions[moving[0]], axis) and array.strides[moving[0]] == array.itemsize
