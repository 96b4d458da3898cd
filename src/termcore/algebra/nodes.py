"""The expression graph behind `Array`: each distinct formula is one shared node."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from math import prod
from typing import Any, Literal

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from termcore.algebra import sizes

Values = NDArray[Any]
Operation = Literal["leaf", "data", "map", "sum", "take", "place", "stack", "contract"]


@frozen(eq=False)
class Axis:
    """A dimension. Nodes keep their axes in order of rank, so broadcasting needs no transpose."""

    name: str
    size: int
    rank: float
    dense: bool = False  # never searched for empty rows


Axes = tuple[Axis, ...]


def order_axes(axes: Iterable[Axis]) -> Axes:
    """The distinct axes in order of rank. One of length 1 takes no room, and is left out."""
    return tuple(sorted({axis for axis in axes if axis.size != 1}, key=lambda axis: axis.rank))


def cells(axes: Iterable[Axis]) -> int:
    return prod(axis.size for axis in axes)


def list_long_axes(axes: Axes) -> Axes:
    """Those that need a loop, of which there is always one."""
    long = tuple(axis for axis in axes if axis.size > sizes.SHORT)
    return long or tuple(sorted(axes, key=lambda axis: axis.size)[-1:])


@frozen(eq=False)
class Rows:
    """A new axis whose k-th element is the k-th position listed for each of some old axes."""

    positions: dict[Axis, Values]
    axis: Axis


class Node:
    """One operation. It has only the axes along which its values can differ."""

    __slots__ = ("args", "axes", "constant", "detail", "operation", "reach", "shape", "size")

    def __init__(
        self, operation: Operation, args: tuple["Node", ...], axes: Axes, detail: Any
    ) -> None:
        self.operation = operation
        self.args = args
        self.axes = axes
        self.detail = detail
        self.shape = tuple([axis.size for axis in axes])
        self.size: int = prod(self.shape)
        self.constant: bool = operation != "leaf" and all([arg.constant for arg in args])  # noqa: C419
        self.reach: int = max([self.work, *[arg.reach for arg in args]])  # its largest step

    @property
    def large(self) -> bool:
        return self.size > sizes.LARGE

    @property
    def span(self) -> Axes:
        """Its axes, with those that it sums over."""
        if self.operation != "contract":
            return self.axes
        return order_axes(axis for arg in self.args for axis in arg.axes)

    @property
    def summed(self) -> set[Axis]:
        """The axes that a sum runs over."""
        return set(self.args[0].axes).difference(self.axes) if self.operation == "sum" else set()

    @property
    def work(self) -> int:
        return cells(self.span) if self.operation == "contract" else self.size

    @property
    def vast(self) -> bool:
        """Whether it rests on arrays so large that generated kernels compute it."""
        return sizes.is_vast(self.reach)

    @property
    def fused(self) -> bool:
        """Whether it is computed cell by cell inside those kernels, and seldom held."""
        return self.size >= sizes.FUSED and self.vast

    @property
    def is_number(self) -> bool:
        return self.operation == "data" and not self.axes and self.detail.dtype == float


Factor = tuple[Node, Node]  # of a product: a base and its power


class Graph:
    """Makes nodes, sharing equal ones and dropping operations that change nothing."""

    def __init__(self) -> None:
        self._nodes: dict[Hashable, Node] = {}
        self._taken: dict[tuple[Node, Rows], Node] = {}
        self.twins: dict[Node, Node] = {}  # see chains.py
        self.zero = self.number(0.0)
        self.one = self.number(1.0)

    def node(
        self, operation: Operation, args: tuple[Node, ...], axes: Axes, detail: Hashable = None
    ) -> Node:
        key = (operation, args, axes, detail)
        if (found := self._nodes.get(key)) is None:
            found = self._nodes[key] = Node(operation, args, axes, detail)
        return found

    def number(self, value: float) -> Node:
        if (found := self._nodes.get(value)) is None:
            found = self._nodes[value] = Node("data", (), (), np.asarray(value, dtype=float))
        return found

    def data(self, values: Values, axes: Sequence[Axis]) -> Node:
        values = arrange_axes(values, axes, order_axes(axes))
        if values.ndim == 0 and values.dtype != bool:
            return self.number(float(values))
        return Node("data", (), order_axes(axes), values)

    def map(self, function: Callable[..., Any], *args: Node) -> Node:
        """An element-by-element function."""
        if function is np.multiply and self.zero in args:
            return self.zero
        if function in _ARITHMETIC:
            left, right = args
            if left.is_number and right.is_number:
                with np.errstate(all="ignore"):
                    return self.number(float(function(left.detail, right.detail)))
            neutral = self.zero if function in (np.add, np.subtract) else self.one
            if right is neutral:
                return left
            if left is neutral and function in (np.add, np.multiply):
                return right
            if function is np.power and (left is self.one or right is self.zero):
                return self.one
        axes = args[0].axes
        if any(arg.axes != axes for arg in args):
            axes = order_axes(axis for arg in args for axis in arg.axes)
        return self.node("map", args, axes, function)

    def sum(self, node: Node, over: Iterable[Axis]) -> Node:
        summed = set(over)
        repeats = self.number(cells(summed.difference(node.axes)))
        if (own := summed.intersection(node.axes)) and _has_padding(node):
            node = self._sum_without_padding(node, own)
        elif own:
            node = self.node("sum", (node,), tuple(a for a in node.axes if a not in summed))
        return self.map(np.multiply, node, repeats)

    def _sum_without_padding(self, node: Node, summed: set[Axis]) -> Node:
        if node.operation == "map":
            return self.map(np.add, *(self.sum(arg, summed) for arg in node.args))
        rows: Rows = node.detail
        if summed.isdisjoint(rows.positions):
            return self.place(self.sum(node.args[0], summed), rows)
        return self.sum(node.args[0], summed.difference(rows.positions) | {rows.axis})

    def stack(self, parts: Sequence[Node], axis: Axis) -> Node:
        if all(part is parts[0] for part in parts):
            return parts[0]
        axes = order_axes([axis, *(other for part in parts for other in part.axes)])
        return self.node("stack", tuple(parts), axes, axis)

    def place(self, node: Node, rows: Rows) -> Node:
        """The reverse of `take`: add each row into its position, with zero elsewhere."""
        others = (axis for axis in node.axes if axis is not rows.axis)
        return self.node("place", (node,), order_axes([*others, *rows.positions]), rows)

    def gather(self, node: Node, rows: Rows) -> Node:
        """Some rows of a node that is computed whole."""
        others = [axis for axis in node.axes if axis not in rows.positions]
        if len(others) == len(node.axes):
            return node
        return self.node("take", (node,), order_axes([*others, rows.axis]), rows)

    def take(self, node: Node, rows: Rows) -> Node:
        """Some rows of a node; of a large one, only those rows are ever computed."""
        if rows.positions.keys().isdisjoint(node.axes):
            return node
        if (found := self._taken.get((node, rows))) is None:
            found = self._taken[node, rows] = self._take(node, rows)
        return found

    def _take(self, node: Node, rows: Rows) -> Node:
        if node.operation == "stack" and node.detail in rows.positions:
            if len(rows.positions) == 1:
                return self.stack([node.args[k] for k in rows.positions[node.detail]], rows.axis)
        elif node.operation == "place" and _has_padding(node):
            return self._take_placed(node, rows)
        elif node.large and (node.fused or not node.constant) and _shrinks(node, rows):
            if node.operation == "map":
                return self.map(node.detail, *(self.take(arg, rows) for arg in node.args))
            if node.operation == "stack":
                return self.stack([self.take(arg, rows) for arg in node.args], node.detail)
            if node.operation == "take" and _is_beside_look_up(node, rows):
                return self.gather(self.take(node.args[0], rows), node.detail)
            if node.operation == "sum" and _is_worth_slicing(node, rows):
                return self.sum(self.take(node.args[0], rows), node.summed)
        return self.gather(node, rows)

    def _take_placed(self, node: Node, rows: Rows) -> Node:
        placed: Rows = node.detail
        if rows.positions.keys() == placed.positions.keys():
            ((axis, wanted),) = rows.positions.items()
            source = {at: k for k, at in enumerate(placed.positions[axis].tolist())}
            found = [source[at] for at in wanted.tolist() if at in source]
            if not found:
                return self.zero
            if rows.axis is placed.axis and found == list(range(rows.axis.size)):
                return node.args[0]
            if len(found) == len(wanted):
                return self.take(node.args[0], Rows({placed.axis: np.array(found)}, rows.axis))
        return self.gather(node, rows)


def _has_padding(node: Node) -> bool:
    """Whether a large node is put together from subsets of one axis, and so need never exist."""
    if not node.large:
        return False
    if node.detail is np.add:
        return any(map(_has_padding, node.args))
    if node.operation != "place" or len(node.detail.positions) != 1:
        return False
    ((axis, positions),) = node.detail.positions.items()
    distinct = len(set(positions.tolist())) == len(positions)
    return distinct and axis in node.axes and axis not in node.args[0].axes


def _is_beside_look_up(node: Node, rows: Rows) -> bool:
    """Whether rows lie along one other axis than that which a node lengthens."""
    is_other = len(rows.positions) == 1 and node.detail.axis not in rows.positions
    return is_other and node.fused and node.args[0].size < node.size


def _is_worth_slicing(total: Node, rows: Rows) -> bool:
    """Whether a sum is short, or is a table between regions that may hide a pass over three."""
    (summand,) = total.args
    is_table = total.fused and sum(axis.dense for axis in summand.axes) > 2
    pays = summand.size <= sizes.SHORT * total.size or (is_table and rows.axis.size <= sizes.SHORT)
    return pays and total.summed.isdisjoint(rows.positions)


def _shrinks(node: Node, rows: Rows) -> bool:
    """Whether taking rows of a node's arguments is possible, and no more work than the node."""
    free = not any(rows.axis in arg.axes for arg in node.args)
    return free and rows.axis.size <= cells(axis for axis in node.axes if axis in rows.positions)


_ARITHMETIC = (np.add, np.subtract, np.multiply, np.divide, np.power)


def arrange_axes(values: Values, axes: Sequence[Axis], wanted: Sequence[Axis]) -> Values:
    """A view of values over `axes` that lines up with `wanted`, of length 1 where it lacks one."""
    if tuple(axes) == tuple(wanted):
        return values
    kept = [axis for axis in axes if axis in wanted]
    values = values[(*(slice(None) if axis in wanted else 0 for axis in axes), ...)]
    values = values.transpose([kept.index(axis) for axis in wanted if axis in kept])
    return values[(*(slice(None) if axis in kept else None for axis in wanted), ...)]
