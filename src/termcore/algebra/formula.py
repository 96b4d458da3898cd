"""Arrays of data that are held as the formulas that make them, apart from any one `Space`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from math import prod
from operator import is_
from typing import Any

import numpy as np
from attrs import frozen

from termcore.algebra.array import Array, Space, split_axes
from termcore.algebra.kernels import FUNCTIONS
from termcore.algebra.nodes import Axis, Node, Rows, Values, arrange_axes
from termcore.errors import InputError

# An operation, the earlier steps that it works on, and its details. All of it is valid JSON.
Step = Sequence[Any]

_NAMES = {function: name for name, function in FUNCTIONS.items()}


@frozen(eq=False, slots=False)
class Formula:
    """An array, as some steps of arithmetic on smaller arrays, its factors.

    Attributes:
        steps: In order of computation. The last gives the array.
        factors: Numbers, or formulas that are computed once and then kept. Formulas that were
            recorded together share theirs.
        inner_axes: The length of every axis that the steps name, and the axis that it precedes.
    """

    axes: tuple[str, ...]
    shape: tuple[int, ...]
    steps: Sequence[Step]
    factors: Sequence["Values | Formula"]
    inner_axes: Mapping[str, tuple[int, str]]

    @classmethod
    def of(
        cls, array: Array, axes: str | Sequence[str], leaves: Mapping[str, Values] | None = None
    ) -> "Formula":
        """A formula of data, or of leaves that have the values given."""
        space, names = array.space, split_axes(axes)
        writer = _Writer(space, leaves or {})
        writer.add(space.expand(array, names).node)
        shape = tuple(space.axes[name].size for name in names)
        return cls(names, shape, writer.steps, writer.factors, writer.inner_axes)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def nbytes(self) -> int:
        """The memory that it holds while in use, some of which it may share with others."""
        return sum(8 * factor.size for factor in self.list_factors())

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "kept"}

    def keep(self, space: Space) -> Values:
        """The values, computed once, for a formula that is a factor of others in some space."""
        if "kept" not in vars(self):
            vars(self)["kept"] = self.evaluate([a.name for a in space.axes.values() if a.dense])
        return vars(self)["kept"]

    def list_factors(self) -> Iterator["Values | Formula"]:
        """Each factor once, after its own factors."""
        seen: set[int] = set()
        for factor in self.factors:
            for part in (
                (*factor.list_factors(), factor) if isinstance(factor, Formula) else [factor]
            ):
                if id(part) not in seen:
                    seen.add(id(part))
                    yield part

    def rename_axes(self, names: Mapping[str, str]) -> "Formula":
        def rename(detail: Any) -> Any:
            if isinstance(detail, list | tuple):
                return type(detail)(map(rename, detail))
            return names.get(detail, detail)

        factors = [f.rename_axes(names) if isinstance(f, Formula) else f for f in self.factors]
        inner = dict(rename([*self.inner_axes.items()]))
        if inner == self.inner_axes and all(map(is_, factors, self.factors)):
            return self
        return Formula(rename(self.axes), self.shape, rename(self.steps), factors, inner)

    def evaluate(self, dense: Collection[str] = ()) -> Values:
        """Every cell. `dense` is as for a `Space`."""
        order = _sort_axes(dict(zip(self.axes, self.shape, strict=True)), self.inner_axes)
        space = Space({name: list(map(str, range(size))) for name, size in order.items()}, dense)
        return np.ascontiguousarray(self.bind(space).evaluate(self.axes))

    def bind(self, space: Space) -> Array:
        """The formula in a space that has its axes."""
        for name, (size, following) in reversed([*self.inner_axes.items()]):
            space.add_inner_axis(name, size, following)
        nodes: list[Node] = []
        for operation, args, *details in self.steps:
            nodes.append(self._read_step(space, operation, [nodes[k] for k in args], details))
        return Array(space, nodes[-1], self.axes)

    def _read_step(self, space: Space, operation: str, args: list[Node], details: Step) -> Node:
        graph = space.graph
        match operation, details:
            case "number", [value]:
                return graph.number(value)
            case "factor", [position, axes]:
                factor = self.factors[position]
                values = factor.keep(space) if isinstance(factor, Formula) else factor
                node = space.constant(values, axes).node
                if isinstance(factor, Formula):
                    _adopt_kept(space, factor, node)
                return node
            case "map", [function]:
                return graph.map(FUNCTIONS[function], *args)
            case "sum", [axes]:
                return graph.sum(args[0], (space.axes[axis] for axis in axes))
            case "stack", [axis]:
                return graph.stack(args, space.axes[axis])
            case "take" | "place", [old, new, positions]:
                rows = space.list_rows(old, new, positions)
                return (graph.take if operation == "take" else graph.place)(args[0], rows)
        raise InputError(f"A formula has the unknown step {operation!r}. Upgrade termcore.")


def keep_values(array: Array, axes: str | Sequence[str]) -> Array:
    """Data that are worth holding in memory, but that a file should hold as their formula."""
    return _as_factor(Formula.of(array, axes)).bind(array.space)


def _adopt_kept(space: Space, formula: Formula, values: Node) -> None:
    """An equation that writes the same formula gets the same values, without computing them."""
    if values not in space.kept and not values.is_number:
        space.kept[values] = formula
        space.planner.suggest_plan(formula.bind(space).node, values)


def _as_factor(formula: Formula) -> Formula:
    axes = {name: (size, "") for name, size in zip(formula.axes, formula.shape, strict=True)}
    step = ("factor", (), 0, formula.axes)
    return Formula(formula.axes, formula.shape, [step], [formula], axes)


def _sort_axes(own: Mapping[str, int], inner: Mapping[str, tuple[int, str]]) -> dict[str, int]:
    """All axes with their lengths, in the order that they had when the formula was recorded."""
    order = list(inner)
    for name in own:
        order += [name] * (name not in order)
    return {name: own[name] if name in own else inner[name][0] for name in order}


class _Writer:
    def __init__(self, space: Space, leaves: Mapping[str, Values]) -> None:
        self._space, self._leaves = space, leaves
        self._written: dict[Node, int] = {}
        self._axes: set[Axis] = set()
        self.steps: list[Step] = []
        self.factors: list[Values | Formula] = []

    @property
    def inner_axes(self) -> dict[str, tuple[int, str]]:
        order = sorted(self._axes, key=lambda axis: axis.rank)
        following = [axis.name for axis in order[1:]] + [""]
        return {axis.name: (axis.size, name) for axis, name in zip(order, following, strict=False)}

    def add(self, node: Node) -> int:
        if node not in self._written:
            args = [self.add(arg) for arg in node.args]
            operation, *details = self._describe_node(node)
            self._written[node] = len(self.steps)
            self.steps.append((operation, args, *details))
        return self._written[node]

    def _describe_node(self, node: Node) -> Step:
        detail, name = node.detail, self._name_axes
        if node.is_number:
            return "number", float(detail)
        if kept := self._space.kept.get(node):
            return self._add_factor(kept, [self._space.axes[axis] for axis in kept.axes])
        if node.operation == "data":
            return self._add_factor(detail, node.axes)
        if node.operation == "leaf":
            values = np.broadcast_to(self._leaves.get(detail[0], 0.0), _shape_of(detail[1]))
            return self._add_factor(np.array(arrange_axes(values, detail[1], node.axes)), node.axes)
        if node.operation == "map":
            return "map", _NAMES[detail]
        if node.operation == "sum":
            return "sum", name([axis for axis in node.args[0].axes if axis not in node.axes])
        if node.operation == "stack":
            return "stack", *name([detail])
        rows: Rows = detail
        ((old, positions),) = rows.positions.items()
        return node.operation, *name([old, rows.axis]), positions.tolist()

    def _add_factor(self, factor: "Values | Formula", axes: Sequence[Axis]) -> Step:
        self.factors.append(factor)
        return "factor", len(self.factors) - 1, self._name_axes(axes)

    def _name_axes(self, axes: Sequence[Axis]) -> list[str]:
        self._axes.update(axes)
        return [axis.name for axis in axes]


def _shape_of(axes: Sequence[Axis]) -> list[int]:
    return [axis.size for axis in axes]
