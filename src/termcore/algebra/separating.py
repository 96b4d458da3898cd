"""Plans sums over vast arrays, so that as little as possible is done for every cell.

- A sum goes inside additions, renamings and other sums, until it meets a product.
- A product is distributed over a factor such as `a[o,p] + b[d,p]`, and each axis is then summed
  over just the factors that have it. So a sum over three regions costs only their square.
- A weight that is uniform off its diagonal gives the whole sum, corrected along the diagonal.
- Rows with a simpler formula, such as goods without margins, are summed separately.

What cannot be separated remains a contraction, for which a kernel is generated.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial, reduce

import numpy as np

from termcore.algebra import sizes
from termcore.algebra.cases import Cases
from termcore.algebra.kernels import raise_positive
from termcore.algebra.lookups import Lookups
from termcore.algebra.nodes import (
    Axis,
    Factor,
    Graph,
    Node,
    Rows,
    cells,
    list_long_axes,
    order_axes,
)
from termcore.algebra.planner import Planner

_SMALL_SHARE = 200  # a partial sum this many times smaller than its terms is worth sharing


class SeparatingPlanner(Planner):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._cases = Cases(graph, self.support)
        self._lookups = Lookups(graph)
        self._diagonals: dict[tuple[Axis, ...], Rows] = {}

    def _plan_sum(self, node: Node) -> Node:
        summand, graph = node.args[0], self.graph
        if not _is_separable(summand):
            return super()._plan_sum(node)
        total = self._total(summand, node.summed)
        for axis in node.axes:
            if axis not in total.axes:  # a plan keeps the axes of its node
                ones = graph.data(np.ones(axis.size), [axis])
                total = graph.node("map", (total, ones), _span(total, ones), np.multiply)
        return total

    def _raise(self, base: Node, power: Node) -> Node:
        """A kernel has its own way with powers."""
        raised = super()._raise(base, power)
        is_by_logarithm = raised.detail is np.exp and raised is not base and base.fused
        return self.graph.map(raise_positive, base, power) if is_by_logarithm else raised

    def _total(self, node: Node, summed: set[Axis]) -> Node:
        graph = self.graph
        if absent := summed.difference(node.axes):
            return self._times(self._total(node, summed - absent), graph.number(cells(absent)))
        if not (summed and _is_separable(node)):
            return self.plan(graph.sum(node, summed))
        if _can_enter(node, summed):
            return self._total_within(node, summed)
        return self._add_all(
            self._total_product([*self._factors(part), (rows, graph.one)], summed)
            for part, rows in self._cases.split(node)
        )

    def _total_within(self, node: Node, summed: set[Axis]) -> Node:
        graph, inner = self.graph, node.args[0]
        if node.operation == "sum":
            return self._total(inner, summed | node.summed)
        if node.operation == "map":
            return graph.map(node.detail, *(self._total(arg, summed) for arg in node.args))
        if node.detail.axis in summed:
            return self._total(inner, summed - {node.detail.axis} | set(node.detail.positions))
        return graph.gather(self._total(inner, summed), node.detail)

    def _add_all(self, terms: Iterable[Node]) -> Node:
        return reduce(partial(self.graph.map, np.add), terms, self.graph.zero)

    def _total_product(self, factors: list[Factor], summed: set[Axis]) -> Node:
        graph = self.graph
        powers: dict[Node, Node] = {}
        for base, power in factors:
            powers[base] = graph.map(np.add, powers.get(base, graph.zero), power)
        factors = [factor for factor in powers.items() if factor[0] is not graph.one]
        inside = self._select_factors(factors, summed)
        outside = [self._plan_factor(*factor) for factor in factors if factor not in inside]
        absent = summed.difference(_span_of(inside))
        total = self._total_inside(inside, summed - absent) if inside else graph.one
        planned = self._multiply([total, graph.number(cells(absent)), *outside])
        self._plans.setdefault(planned, planned)
        return planned

    def _select_factors(self, factors: list[Factor], summed: set[Axis]) -> list[Factor]:
        """Those that a sum touches, and any that tells it which rows to skip."""
        touched = [factor for factor in factors if summed.intersection(_span(*factor))]
        span = set(_span_of(touched))
        return [
            (base, power)
            for base, power in factors
            if (base, power) in touched or (span.issuperset(base.axes) and self._has_gaps(base))
        ]

    def _has_gaps(self, node: Node) -> bool:
        """Whether it is data with rows of zeros."""
        is_small_data = node.constant and node.axes and node.size < sizes.VAST
        return bool(is_small_data) and not self.support.flag_rows(node, node.axes).all()

    def _total_inside(self, factors: list[Factor], summed: set[Axis]) -> Node:
        if cases := self._lookups.split(factors):
            return self._add_all(self._total_product(case, summed) for case in cases)
        graph, span = self.graph, _span_of(factors)
        for factor in factors:
            base, power = factor
            others = [other for other in factors if other != factor]
            if power is not graph.one:
                continue
            if not others and _can_enter(base, summed):
                return self._total(base, summed)
            if _adds_smaller_terms(base):
                terms = ([*others, *self._factors(arg)] for arg in base.args)
                return graph.map(base.detail, *(self._total_product(t, summed) for t in terms))
            if len(others) == 1 and (total := self._total_off_diagonal(base, others[0], summed)):
                return total
        if first := self._choose_first_sum(factors, summed):
            group = self._select_factors(factors, first)
            rest = [factor for factor in factors if factor not in group]
            subtotal = self._total_product(group, first)
            return self._total_product([*rest, (subtotal, graph.one)], summed - first)
        operands = self._merge_alike(self._plan_factor(*factor) for factor in factors)
        total = graph.node("contract", tuple(operands), tuple(a for a in span if a not in summed))
        return self._plans.setdefault(total, total)

    def _merge_alike(self, factors: Iterable[Node]) -> list[Node]:
        """Only those with the same short axes merge: a copy of a larger one is more to read."""
        groups: dict[tuple[Axis, ...], list[Node]] = defaultdict(list)
        for factor in factors:
            groups[tuple(axis for axis in factor.axes if axis.size <= sizes.SHORT)].append(factor)
        return [
            node for axes in sorted(groups, key=len) for node in self._merge_factors(groups[axes])
        ]

    def _choose_first_sum(self, factors: list[Factor], summed: set[Axis]) -> set[Axis]:
        """Some of the axes, if it pays to sum over them before the others."""
        span = _span_of(factors)
        long = [axis for axis in list_long_axes(span) if axis in summed]
        if len(summed) == 1 or not long:
            return set()
        spans = {axis: _span_of(self._select_factors(factors, {axis})) for axis in long}
        cheapest = min(reversed(long), key=lambda axis: cells(spans[axis]))
        if not set(spans[cheapest]).issuperset(list_long_axes(span)):
            return {cheapest}
        # Most totals of flows between regions start from the same two: by origin and destination.
        return {long[-1]} if long[-1].dense and long[-1].size >= _SMALL_SHARE else set()

    def _total_off_diagonal(self, weight: Node, other: Factor, summed: set[Axis]) -> Node | None:
        graph, (base, power) = self.graph, other
        if not (power is graph.one and _is_linear(base) and set(weight.axes) <= set(base.axes)):
            return None
        if (uniform := _find_off_diagonal(weight)) is None:
            return None
        rows = self._list_diagonal(weight.axes)
        excess = graph.data(weight.detail.diagonal() - uniform, [rows.axis])
        along = graph.map(np.multiply, excess, self._restrict(base, rows))
        correction = self._total(along, summed.difference(weight.axes))
        if kept := [axis for axis in weight.axes if axis not in summed]:
            back = Rows({rows.axis: np.arange(rows.axis.size)}, kept[0])
            correction = graph.gather(correction, back)
        else:
            correction = self._total(correction, {rows.axis})
        whole = self._times(self._total(base, summed), graph.number(uniform))
        return graph.map(np.add, whole, correction)

    def _list_diagonal(self, axes: tuple[Axis, ...]) -> Rows:
        if axes not in self._diagonals:
            last, shift = axes[-1], 1e-7 * (1 + len(self._diagonals))
            along = Axis("=".join(axis.name for axis in axes), last.size, last.rank + shift, True)
            self._diagonals[axes] = Rows(dict.fromkeys(axes, np.arange(last.size)), along)
        return self._diagonals[axes]

    def _restrict(self, node: Node, rows: Rows) -> Node:
        """As `Graph.take`, but it reaches through long sums too, as only a diagonal is wanted."""
        graph = self.graph
        if (old := _find_renamed(node)) is not None and node.detail.axis in rows.positions:
            moved = {old if a is node.detail.axis else a: at for a, at in rows.positions.items()}
            if len(moved) == len(rows.positions):
                return self._restrict(node.args[0], Rows(moved, rows.axis))
        elif _is_additive(node) and _is_separable(node):
            return graph.map(node.detail, *(self._restrict(arg, rows) for arg in node.args))
        elif node.operation == "sum" and set(rows.positions) <= set(node.axes):
            return graph.sum(self._restrict(node.args[0], rows), node.summed)
        return graph.take(node, rows)


def _span(*nodes: Node) -> tuple[Axis, ...]:
    return order_axes(axis for node in nodes for axis in node.axes)


def _span_of(factors: Iterable[Factor]) -> tuple[Axis, ...]:
    return _span(*(node for factor in factors for node in factor))


def _is_additive(node: Node) -> bool:
    return node.detail is np.add or node.detail is np.subtract


def _is_separable(node: Node) -> bool:
    """A table between regions may be small, and yet hide a sum over a third."""
    return node.fused or (node.large and node.vast and sum(a.dense for a in node.axes) > 1)


def _is_linear(node: Node) -> bool:
    """Whether it only adds up, or picks from, other values."""
    if node.operation == "take":
        return _is_separable(node) and _is_linear(node.args[0])
    return (node.operation == "sum" or _is_additive(node)) and _is_separable(node)


def _can_enter(node: Node, summed: set[Axis]) -> bool:
    """Whether a sum can go inside a node. It cannot go over just some rows of its argument."""
    if node.operation == "take" and node.detail.axis in summed and not _find_renamed(node):
        return False
    return _is_linear(node)


def _adds_smaller_terms(node: Node) -> bool:
    if not (_is_additive(node) and node.fused):
        return False
    long = list_long_axes(node.axes)
    return not any(set(arg.axes).issuperset(long) for arg in node.args)


def _find_renamed(node: Node) -> Axis | None:
    """The axis to which a node only gives another name."""
    if node.operation != "take" or len(node.detail.positions) != 1 or not node.args[0].args:
        return None
    ((old, positions),) = node.detail.positions.items()
    is_new = node.detail.axis not in node.args[0].axes
    return old if is_new and np.array_equal(positions, np.arange(old.size)) else None


def _find_off_diagonal(node: Node) -> float | None:
    """The one value that a square table of data has everywhere off its diagonal."""
    if node.operation != "data" or len(node.axes) != 2 or node.shape[0] != node.shape[1]:
        return None
    values = node.detail
    uniform = float(values[0, 1])
    odd = np.count_nonzero(values != uniform) - np.count_nonzero(values.diagonal() != uniform)
    return None if odd else uniform
