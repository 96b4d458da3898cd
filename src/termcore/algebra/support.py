"""Where a formula can differ from zero, judged from its data alone."""

from collections.abc import Callable, Iterable
from functools import reduce

import numpy as np

from termcore.algebra.kernels import choose
from termcore.algebra.nodes import Axis, Graph, Node, Values, arrange_axes, order_axes


class Support:
    """Finds the rows of a product that are zero throughout, without computing the product."""

    def __init__(self, graph: Graph, value_of: Callable[[Node], Values]) -> None:
        self._graph, self._value_of = graph, value_of
        self._found: dict[tuple[Node, frozenset[Axis]], Node] = {}

    def flag_rows(self, node: Node, axes: Iterable[Axis]) -> Values:
        """Over these axes of the node's span: false only where it is zero along all the others."""
        kept = order_axes(axes)
        parts = node.args if node.operation == "contract" else (node,)
        bound = self._bound_product(parts, frozenset(kept))
        flags = arrange_axes(self._value_of(bound) != 0, bound.axes, kept)
        return np.broadcast_to(flags, [axis.size for axis in kept])

    def _bound_product(self, factors: Iterable[Node], kept: frozenset[Axis]) -> Node:
        bounds = (self._bound(factor, kept) for factor in factors)
        return reduce(lambda a, b: self._graph.map(np.multiply, a, b), bounds)

    def _bound(self, node: Node, kept: frozenset[Axis]) -> Node:
        """Data over some of the axes `kept`, which are positive wherever the node is not zero."""
        key = node, kept.intersection(node.axes)
        if key not in self._found:
            self._found[key] = self._derive_bound(*key)
        return self._found[key]

    def _derive_bound(self, node: Node, kept: frozenset[Axis]) -> Node:
        graph, args = self._graph, node.args
        if node.operation == "data" or (node.constant and not node.large):
            return self._scan_data(node, kept)
        if node.operation in ("contract", "sum") or node.detail is np.multiply:
            return self._bound_product(args, kept)
        if node.operation == "take":
            rows = node.detail
            others = kept.difference([rows.axis], rows.positions)
            if rows.axis in kept or rows.axis.size == 1:
                return graph.gather(self._bound(args[0], others.union(rows.positions)), rows)
            return self._bound(args[0], others)
        if node.operation == "stack" and node.detail in kept:
            return graph.stack([self._bound(arg, kept) for arg in args], node.detail)
        if node.operation == "stack" or node.detail in (np.add, np.subtract, choose):
            bounds = [self._bound(arg, kept) for arg in args[node.detail is choose :]]
            if graph.one not in bounds:
                return reduce(lambda a, b: graph.map(np.add, a, b), bounds)
        elif node.detail in (np.divide, np.negative, np.absolute):
            return self._bound(args[0], kept)
        return graph.one

    def _scan_data(self, node: Node, kept: frozenset[Axis]) -> Node:
        values = self._value_of(node)
        own = [k for k, axis in enumerate(node.axes) if axis in kept]
        flags = values.any(tuple(k for k in range(values.ndim) if k not in own))
        if flags.all():
            return self._graph.one
        return self._graph.data(np.asarray(flags, float), [node.axes[k] for k in own])
