"""Formulas of the solution as formulas of data, for the factored database after a shock.

Prices and quantities with a few values for each sector in each region become factors. Those
between two regions are kept in memory. All that is larger stays as steps.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from termcore.algebra import Array, Formula, Space, Values, keep_values
from termcore.algebra.nodes import Axes, Node

Wanted = Sequence[tuple[Array, Sequence[str]]]

_PER_NODE = 8  # the most values for each sector in each region that a new factor has


def settle_formulas(wanted: Wanted, evaluate: Callable[[Wanted], list[Values]]) -> list[Formula]:
    """Each array as a `Formula`. `evaluate` gives the values of their small parts."""
    space = wanted[0][0].space
    settler = _Settler(space)
    small = settler.list_small([array.node for array, _ in wanted])
    found = evaluate([_name_axes(space, node) for node in small])
    for node, values in zip(small, found, strict=True):
        settler.settled[node] = space.graph.data(values.copy(), node.axes)
    return [
        Formula.of(Array(space, settler.settle(array.node), array.axes), axes)
        for array, axes in wanted
    ]


class _Settler:
    def __init__(self, space: Space) -> None:
        self._space, self._graph = space, space.graph
        regions = space.axis("REG").size
        self._most_stored = _PER_NODE * space.axis("COM").size * regions
        self._most_kept = space.axis("MAR").size * regions**2
        self._kept: dict[Node, Node] = {}
        self.settled: dict[Node, Node] = {}

    def list_small(self, roots: Sequence[Node]) -> list[Node]:
        """The parts of some formulas that are to become factors."""
        seen, small, waiting = set[Node](), [], list(roots)
        while waiting:
            if (node := waiting.pop()) in seen or node.operation == "data":
                continue
            seen.add(node)
            if not node.args or (_count_regions(node) < 2 and node.size <= self._most_stored):
                small.append(node)
            else:
                waiting += node.args
        return small

    def settle(self, node: Node) -> Node:
        if node not in self.settled:
            if _count_regions(node) > 2 and _is_product(node):
                self.settled[node] = self._settle_product(node)
            elif node.args:
                args = tuple(self._settle_argument(arg, node) for arg in node.args)
                self.settled[node] = self._graph.node(node.operation, args, node.axes, node.detail)
        return self.settled.get(node, node)

    def _settle_argument(self, node: Node, user: Node) -> Node:
        """A table between regions is kept if its user would compute it again and again."""
        is_table = _count_regions(node) == 2 and node.size <= self._most_kept
        if node.constant or not is_table or node.size >= user.size:
            return self.settle(node)
        if node not in self._kept:
            self._kept[node] = keep_values(*_name_axes(self._space, self.settle(node))).node
        return self._kept[node]

    def _settle_product(self, node: Node) -> Node:
        """With powers taken of each factor alone, a sum over three regions still separates."""
        graph, groups = self._graph, defaultdict[Axes, list[Node]](list)
        powers: dict[Node, Node] = {}

        def collect(part: Node, power: Node) -> None:
            if _count_regions(part) <= 2 or not _is_product(part):
                powers[part] = graph.map(np.add, powers.get(part, graph.zero), power)
            elif part.detail is np.power:
                collect(part.args[0], graph.map(np.multiply, power, part.args[1]))
            else:
                collect(part.args[0], power)
                sign = graph.number(-1.0 if part.detail is np.divide else 1.0)
                collect(part.args[1], graph.map(np.multiply, power, sign))

        def multiply(first: Node, second: Node) -> Node:
            return graph.map(np.multiply, first, second)

        collect(node, graph.one)
        for part, power in powers.items():
            if _count_regions(part) <= 2:
                groups[() if part.constant else part.axes].append(graph.map(np.power, part, power))
            elif (
                base := self.settle(part)
            ).operation == "take" and base.detail.axis not in power.axes:
                raised = graph.map(np.power, base.args[0], power)  # a shock, in its slots
                groups[()].append(graph.gather(raised, base.detail))
            else:
                groups[()].append(graph.map(np.power, base, power))
        products = (reduce(multiply, factors) for factors in groups.values())
        return reduce(multiply, (self._settle_argument(own, node) for own in products))


def _is_product(node: Node) -> bool:
    """Of prices and quantities, which are positive."""
    if node.constant or node.operation != "map":
        return False
    if node.detail is np.power:
        return node.args[1].constant
    return node.detail in (np.multiply, np.divide)


def _count_regions(node: Node) -> int:
    return sum(axis.dense for axis in node.axes)


def _name_axes(space: Space, node: Node) -> tuple[Array, list[str]]:
    names = [axis.name for axis in node.axes]
    return Array(space, node, names), names
