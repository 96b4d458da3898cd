"""Simplifies the ratios in a vast summand, row by row.

A delivered price is `(trade * price + margins * their_price) / (trade + margins)`. Where margins
are a rate on trade, `trade` cancels. For a good without margins just `price` is left, which does
not depend on the destination: its powers are then taken for each origin, and not for each route.
"""

from collections.abc import Callable

import numpy as np

from termcore.algebra.kernels import choose
from termcore.algebra.nodes import Axes, Graph, Node, Values, list_long_axes
from termcore.algebra.support import Support


class Cases:
    """Each case is multiplied by weights of 1 in its own rows, and 0 in the others."""

    def __init__(self, graph: Graph, support: Support) -> None:
        self._graph, self._support = graph, support
        self._weights: dict[tuple[Axes, bytes], Node] = {}

    def split(self, summand: Node) -> list[tuple[Node, Node]]:
        """Formulas and weights, whose products add up to the summand."""
        bases = filter(None, map(_find_ratio_base, _list_inner_nodes(summand, ())))
        if not (base := next((base for base in bases if base.detail is np.add), None)):
            return [(summand, self._graph.one)]
        cases = [(summand, self._graph.one)]
        axes = tuple(axis for axis in base.axes if not axis.dense)
        if axes and axes != base.axes and set(axes).issubset(summand.axes):
            filled = min((self._support.flag_rows(term, axes) for term in base.args), key=np.sum)
            if not filled.all():
                both = [(summand, filled), (self._drop_zeros(summand, axes, ~filled), ~filled)]
                cases = [(own, self._weigh_rows(axes, rows)) for own, rows in both if rows.any()]
        return [
            (self._cancel_factor(own, base), weights)
            for own, weights in cases
            if own is not self._graph.zero
        ]

    def _weigh_rows(self, axes: Axes, rows: Values) -> Node:
        key = axes, rows.tobytes()
        if key not in self._weights:
            self._weights[key] = self._graph.data(rows.astype(float), axes)
        return self._weights[key]

    def _drop_zeros(self, summand: Node, axes: Axes, rows: Values) -> Node:
        """The summand as it is in these rows."""

        def drop(node: Node) -> Node:
            is_zero = node.constant and not (self._support.flag_rows(node, axes) & rows).any()
            return self._graph.zero if is_zero else node

        return self._rewrite(summand, axes, drop)

    def _cancel_factor(self, summand: Node, base: Node) -> Node:
        """A term of `base` that multiplies the whole summand cancels even where it is zero."""
        graph = self._graph
        common = next((term for term in base.args if self._divide(summand, term)), None)
        if common is None:
            return summand

        def cancel(node: Node) -> Node:
            if not (whole := _find_ratio_base(node)):
                return node
            _, quotient, otherwise = node.args
            above, below = self._divide(quotient.args[0], common), self._divide(whole, common)
            if not (above and below):
                return node
            if below is graph.one:
                return above
            is_filled = graph.map(np.not_equal, below, graph.zero)
            return graph.map(choose, is_filled, graph.map(np.divide, above, below), otherwise)

        rest = self._divide(self._rewrite(summand, (), cancel), common)
        return graph.map(np.multiply, common, rest) if rest else summand

    def _divide(self, node: Node, factor: Node) -> Node | None:
        """The node without a factor that all its terms have."""
        graph = self._graph
        if node is factor:
            return graph.one
        if node.detail is np.multiply:
            for own, other in (node.args, node.args[::-1]):
                if rest := self._divide(own, factor):
                    return graph.map(np.multiply, rest, other)
        elif node.detail is np.add:
            first, second = (self._divide(arg, factor) for arg in node.args)
            return first and second and graph.map(np.add, first, second)
        elif node.operation == "sum" and node.summed.isdisjoint(factor.axes):
            return (rest := self._divide(node.args[0], factor)) and graph.sum(rest, node.summed)
        return None

    def _rewrite(self, summand: Node, rows: Axes, change: Callable[[Node], Node]) -> Node:
        """With a change made to each inner node, arguments first."""
        graph, inner, done = self._graph, set(_list_inner_nodes(summand, rows)), dict[Node, Node]()

        def rebuild(node: Node) -> Node:
            if node in inner and node not in done:
                new = node
                if node.operation == "map":
                    new = graph.map(node.detail, *map(rebuild, node.args))
                elif node.operation == "sum" and node.summed.isdisjoint(rows):
                    new = graph.sum(rebuild(node.args[0]), node.summed)
                done[node] = change(new)
            return done.get(node, node)

        return rebuild(summand)


def _list_inner_nodes(summand: Node, rows: Axes) -> list[Node]:
    """The nodes that differ from cell to cell along all of the summand's long axes.

    Those that are summed over the axes `rows` are left out, as they belong to no one row.
    """
    long, found = list_long_axes(summand.axes), dict[Node, None]()
    waiting = [summand]
    while waiting:
        node = waiting.pop()
        if node not in found and set(node.axes).issuperset(long):
            found[node] = None
            if node.operation in ("map", "sum") and node.summed.isdisjoint(rows):
                waiting += node.args
    return list(found)


def _find_ratio_base(node: Node) -> Node | None:
    """The data `base`, if the node is `ratio(value, base)` of a variable value."""
    if node.detail is not choose or node.constant:
        return None
    condition, quotient, _ = node.args
    if condition.detail is not np.not_equal or quotient.detail is not np.divide:
        return None
    base, compared = condition.args
    is_guard = compared.is_number and not compared.detail and quotient.args[1] is base
    return base if is_guard and base.constant else None
