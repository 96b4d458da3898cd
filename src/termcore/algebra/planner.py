"""Rewrites formulas so that large products and their sums are cheap; computes constants.

A large product is taken apart into its factors. Those that a sum does not touch move outside
it, small ones are multiplied together first, and the rest are contracted with the data in one
pass. If most rows of the data are zero, the whole summand is computed on the other rows alone.

For example, the demand for a good c in region r, over all industries i, is recorded as

    sum over i of  use[c,i,r] * output[i,r] * (price[c,r] / index[i,r]) ** -0.15

1. `_factors` takes the product apart: use, output, price ** -0.15 and index ** 0.15.
2. `_plan_sum` moves price ** -0.15 outside the sum, since it has no i.
3. `_merge_factors` multiplies output by index ** 0.15, which is only as large as [i,r].
4. `_contract` sums use[c,i,r] times that over i, in one pass. If most pairs (c, i) are zero in
   every region, `_rows_worth_keeping` leaves them out of it.

No array over [c,i,r] is made, and a power is taken of c*r + i*r numbers instead of c*i*r.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import combinations

import numpy as np

from termcore.algebra import stages
from termcore.algebra.compiled import Compiled
from termcore.algebra.kernels import calls_for, run_all, type_of, view_of
from termcore.algebra.memory import Scratch
from termcore.algebra.nodes import Axes, Axis, Factor, Graph, Node, Rows, Values, cells, order_axes
from termcore.algebra.support import Support

# Rough costs, in passes over a node's cells.
_COST_OF_FORMULA = 8
_COST_OF_COPY = 2
_WORTHWHILE = 0.7  # rows are skipped only if that cuts the cost to this fraction
_WORTHWHILE_BESIDE_BLOCKS = 0.45
_MINOR = 20  # a factor this many times smaller than its product is computed as it stands
_KEPT_CONSTANT = 1 << 20  # cells; larger constants are dropped once programs hold what they need
_KEPT_TOTAL = 1 << 24


class Planner:
    """The plans and the constants of one graph."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.support = Support(graph, self.value)
        self.scratch = Scratch()
        self._plans: dict[Node, Node] = {}
        self._values: dict[Node, Values] = {}
        self._occupied: dict[Node, tuple[Axes, Values]] = {}
        self._rows: dict[tuple[Axes, bytes], Rows] = {}

    def value(self, node: Node) -> Values:
        """The values of a constant formula."""
        return self.planned_value(self.plan(node))

    def planned_value(self, node: Node) -> Values:
        if node.operation == "data":
            return node.detail
        if (values := self._values.get(node)) is None and node.vast:
            values = self._values[node] = self._compute_vast(node)
        elif values is None:
            args = [self.planned_value(arg) for arg in node.args]
            if (values := view_of(node, args)) is None:
                values = np.empty(node.shape, type_of(node))
                run_all(calls_for(node, args, values))
            self._values[node] = values
        return values

    def _compute_vast(self, node: Node) -> Values:
        compiled = Compiled([node], self, once=True)
        run_all(compiled.calls)
        return compiled.memory[node]

    def forget_large_constants(self) -> None:
        """Totals of vast arrays stay, as each has cost a pass over them."""
        self._values = {
            node: values
            for node, values in self._values.items()
            if node.size <= max(_KEPT_CONSTANT, min(node.reach >> 6, _KEPT_TOTAL))
            or (node.vast and values.nbytes <= _KEPT_TOTAL)
        }

    def suggest_plan(self, node: Node, planned: Node) -> None:
        if node.axes == planned.axes:
            self._plans.setdefault(node, planned)

    def plan(self, node: Node) -> Node:
        """An equivalent node that is ready to run."""
        if not node.args:
            return node
        if (planned := self._plans.get(node)) is None:
            if node.operation == "sum":
                planned = self._plan_sum(node)
            elif self._is_product(node):
                planned = self._multiply(self._plan_factor(*f) for f in self._factors(node))
                if planned.axes != node.axes:  # a factor cancelled
                    planned = self._plan_arguments(node)
            else:
                planned = self._plan_arguments(node)
            self._plans[node] = planned
        return planned

    def _plan_arguments(self, node: Node) -> Node:
        args = tuple([self.plan(arg) for arg in node.args])
        if args == node.args:
            return node
        return self.graph.node(node.operation, args, node.axes, node.detail)

    # Products

    def _is_product(self, node: Node) -> bool:
        if node.operation != "map" or not node.large:
            return False
        if node.constant:
            return node.detail is np.multiply
        if node.detail is np.power:
            return node.args[1].constant and not self._is_whole_number(node.args[1])
        return node.detail in (np.multiply, np.divide)

    def _is_whole_number(self, power: Node) -> bool:
        """Small whole powers are left alone: their base may be negative."""
        return not power.axes and float(self.value(power)) in (2.0, 3.0)

    def _factors(self, node: Node) -> list[Factor]:
        """A product as pairs of base and power."""
        graph = self.graph
        powers: dict[Node, Node] = {}

        def collect(part: Node, power: Node) -> None:
            if part.size * _MINOR < node.size or not self._is_product(part):
                powers[part] = graph.map(np.add, powers.get(part, graph.zero), power)
            elif part.detail is np.power:
                collect(part.args[0], graph.map(np.multiply, power, part.args[1]))
            else:
                collect(part.args[0], power)
                inverse = part.detail is np.divide
                collect(part.args[1], graph.map(np.negative, power) if inverse else power)

        collect(node, graph.one)
        factors = [(base, self.simplest(power)) for base, power in powers.items()]
        return [(base, power) for base, power in factors if power is not graph.zero]

    def simplest(self, power: Node) -> Node:
        """A constant as a plain number if it is the same everywhere."""
        if not power.constant or power.large or power.is_number:
            return power
        values = self.value(power)
        same = values.size and (values == values.flat[0]).all()
        return self.graph.number(float(values.flat[0])) if same else power

    def _plan_factor(self, base: Node, power: Node) -> Node:
        return self._raise(self.plan(base), self.plan(power))

    def _raise(self, base: Node, power: Node) -> Node:
        graph = self.graph
        if power is graph.number(-1.0):
            return graph.map(np.divide, graph.one, base)
        whole = graph.map(np.power, base, power)
        if whole is base or whole.constant or not whole.large or self._is_whole_number(power):
            return whole
        # Faster than `power`, and every power of one base shares its logarithm.
        return graph.map(np.exp, graph.map(np.multiply, graph.map(np.log, base), power))

    def _multiply(self, factors: Iterable[Node]) -> Node:
        return reduce(self._times, self._merge_factors(factors), self.graph.one)

    def _times(self, left: Node, right: Node) -> Node:
        for one, other in ((left, right), (right, left)):
            if one.detail is np.divide and one.args[0] is self.graph.one:
                return self.graph.map(np.divide, other, one.args[1])
        return self.graph.map(np.multiply, left, right)

    def _merge_factors(self, factors: Iterable[Node]) -> list[Node]:
        """Fewer factors: each is multiplied into the smallest other that has all its axes."""
        waiting = sorted(factors, key=lambda factor: (factor.size, not factor.constant))
        merged = []
        while waiting:
            factor = waiting.pop(0)
            for k, other in enumerate(waiting):
                if set(factor.axes).issubset(other.axes):
                    waiting[k] = self._times(other, factor)
                    break
            else:
                merged.append(factor)
        return merged

    # Sums

    def _plan_sum(self, node: Node) -> Node:
        graph, summand = self.graph, node.args[0]
        summed = set(summand.axes).difference(node.axes)
        if not summand.large and summand.detail is np.multiply:
            factors = [(arg, graph.one) for arg in summand.args]
        else:
            factors = self._factors(summand)
        spans = [order_axes(base.axes + power.axes) for base, power in factors]
        if set().union(*spans) != set(summand.axes):  # a factor cancelled
            return graph.node("contract", (self.plan(summand),), node.axes)
        inside = [f for f, span in zip(factors, spans, strict=True) if summed.intersection(span)]
        outside = [self._plan_factor(*f) for f in factors if f not in inside]
        return self._multiply([self._contract(inside, summed), *outside])

    def _contract(self, factors: list[Factor], summed: set[Axis]) -> Node:
        graph = self.graph
        data = [base for base, power in factors if base.constant and power is graph.one]
        weights = max(data, key=lambda base: base.size, default=graph.one)
        others = [factor for factor in factors if factor != (weights, graph.one)]
        if others and (alone := summed.difference(*(b.axes + p.axes for b, p in others))):
            weights, summed = graph.sum(weights, alone), summed - alone
        for base, _ in others:  # first, so that what they need in full is known
            if not base.large or base.size * _MINOR < weights.size:
                self.plan(base)
        varies = not all(base.constant for base, _ in others)
        rows = self._rows_worth_keeping(weights, others, summed) if varies else None
        if rows is None:
            terms = [self._plan_factor(*factor) for factor in others]
            return self._contract_whole(self.plan(weights), terms, summed)

        terms = []
        for base, power in others:
            if self._is_unplanned_formula(base):
                terms.append(self._plan_factor(graph.take(base, rows), graph.take(power, rows)))
            elif cells(order_axes(base.axes + power.axes)) > base.size:
                parts = (graph.gather(self.plan(part), rows) for part in (base, power))
                terms.append(self._raise(*parts))
            else:
                terms.append(self._plan_factor(base, power))
        terms = [graph.gather(term, rows) for term in self._merge_factors(terms)]
        kept = {axis: at for axis, at in rows.positions.items() if axis not in summed}
        rest = summed.difference(rows.positions) | (set() if kept else {rows.axis})
        total = self._contract_whole(graph.gather(self.plan(weights), rows), terms, rest)
        return graph.place(total, Rows(kept, rows.axis)) if kept else total

    def _contract_whole(self, weights: Node, terms: list[Node], summed: set[Axis]) -> Node:
        operands = self._merge_factors(terms)
        if weights is not self.graph.one:
            operands.insert(0, weights)
        spanned = order_axes(axis for operand in operands for axis in operand.axes)
        if summed.isdisjoint(spanned):
            return self._multiply(operands)
        kept = tuple(axis for axis in spanned if axis not in summed)
        return self.graph.node("contract", tuple(operands), kept)

    def _is_unplanned_formula(self, node: Node) -> bool:
        """Whether a node is large, and nothing so far has needed all of it."""
        return node.large and bool(node.args) and not node.constant and node not in self._plans

    def _rows_worth_keeping(
        self, weights: Node, others: list[Factor], summed: set[Axis]
    ) -> Rows | None:
        """The cheapest choice of rows that holds every non-zero weight, if any choice pays."""
        if not weights.large:
            return None
        leading, occupied = self._occupancy(weights)
        spanned = {axis for factor in (weights, *sum(others, ())) for axis in factor.axes}

        def cost(axes: Axes, count: int) -> float:
            def count_restricted(node: Node) -> int:
                touched = not set(axes).isdisjoint(node.axes)
                return count * cells(set(node.axes) - set(axes)) if touched else node.size

            total = float(count_restricted(weights))
            if not summed.issuperset(axes):
                total += cells(spanned - summed)
                if not summed.isdisjoint(axes):
                    total += _COST_OF_COPY * count * cells(spanned - summed - set(axes))
            for base, power in others:
                span = self.graph.map(np.multiply, base, power)
                if self._is_unplanned_formula(base) or span.size > base.size:
                    total += _COST_OF_FORMULA * count_restricted(span)
                elif not set(axes).isdisjoint(span.axes):
                    total += _COST_OF_COPY * count_restricted(span)
            return total

        best, lowest = None, _WORTHWHILE * cost((), 1)
        if leading and weights.size >= stages.HEAVY:  # done in blocks, which skip zeros too
            length = stages.block_length(leading[0], weights.size // leading[0].size // 8)
            filled = np.flatnonzero(occupied.any(tuple(range(1, len(leading)))))
            skipped = 1 - min(len(np.unique(filled // length)) * length / leading[0].size, 1)
            lowest = _WORTHWHILE_BESIDE_BLOCKS * (cost((), 1) - skipped * weights.size)
        for length in range(1, len(leading) + 1):
            for axes in combinations(leading, length):
                others_at = tuple(k for k, a in enumerate(leading) if a not in axes)
                mask = np.asarray(occupied.any(others_at))
                count = int(np.count_nonzero(mask))
                if count > 1 and (price := cost(axes, count)) < lowest:
                    best, lowest = (axes, mask), price
        return self._rows_of(*best) if best else None

    def _occupancy(self, weights: Node) -> tuple[Axes, Values]:
        """The leading axes of some weights, and which rows along them are not all zero."""
        if weights not in self._occupied:
            count = next((k for k, a in enumerate(weights.axes) if a.dense), len(weights.axes))
            leading, values = weights.axes[:count], self.value(weights)
            occupied = np.ones((), bool)
            if leading:
                everywhere = list(range(values.ndim))
                squares = np.einsum(values, everywhere, values, everywhere, everywhere[:count])
                occupied = squares != 0
            self._occupied[weights] = leading, occupied
        return self._occupied[weights]

    def _rows_of(self, axes: Axes, mask: Values) -> Rows:
        """Equal choices of rows are one object, so that sums share what they compute on them."""
        key = (axes, mask.tobytes())
        if key not in self._rows:
            positions = dict(zip(axes, np.nonzero(mask), strict=True))
            name = "*".join(axis.name for axis in axes)
            rank = axes[0].rank - 1e-6 * (len(self._rows) + 1)
            self._rows[key] = Rows(positions, Axis(name, int(np.count_nonzero(mask)), rank))
        return self._rows[key]
