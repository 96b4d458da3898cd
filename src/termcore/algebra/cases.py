"""Splits a vast summand by rows, where some rows have a much simpler formula.

A delivered price is `(trade * price + margins * their_price) / (trade + margins)`. For a good
without margins it is just `price`, which does not depend on the destination. Its powers are then
taken once for each origin, and not for each route.
"""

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
        graph = self._graph
        for part in _list_inner_nodes(summand, ()):
            if not (base := _find_ratio_base(part)) or base.detail is not np.add:
                continue
            axes = tuple(axis for axis in base.axes if not axis.dense)
            if not axes or axes == base.axes or not set(axes).issubset(summand.axes):
                continue
            filled = min((self._support.flag_rows(term, axes) for term in base.args), key=np.sum)
            if not filled.all():
                cases = [(summand, filled), (self._simplify(summand, axes, ~filled), ~filled)]
                return [
                    (formula, self._weigh_rows(axes, rows))
                    for formula, rows in cases
                    if rows.any() and formula is not graph.zero
                ]
        return [(summand, graph.one)]

    def _weigh_rows(self, axes: Axes, rows: Values) -> Node:
        key = axes, rows.tobytes()
        if key not in self._weights:
            self._weights[key] = self._graph.data(rows.astype(float), axes)
        return self._weights[key]

    def _simplify(self, summand: Node, axes: Axes, rows: Values) -> Node:
        """The summand as it is in these rows."""
        graph, inner = self._graph, set(_list_inner_nodes(summand, axes))

        def rebuild(node: Node, done: dict[Node, Node], factors: set[Node]) -> Node:
            if node not in inner or node in done:
                return done.get(node, node)
            args = [rebuild(arg, done, factors) for arg in node.args]
            if node.constant and not (self._support.flag_rows(node, axes) & rows).any():
                done[node] = graph.zero
            elif node.operation == "map":
                done[node] = _cancel_ratio(graph.map(node.detail, *args), factors)
            elif node.operation == "sum":
                done[node] = graph.sum(args[0], set(node.args[0].axes).difference(node.axes))
            return done.setdefault(node, node)

        # A ratio need not be guarded against a zero that also multiplies the whole summand.
        return rebuild(summand, {}, _list_factors(rebuild(summand, {}, set())))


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
            if node.operation in ("map", "sum"):
                summed = set(node.args[0].axes).difference(node.axes)
                waiting += node.args if summed.isdisjoint(rows) else ()
    return list(found)


def _list_factors(node: Node) -> set[Node]:
    parts = node.args if node.detail is np.multiply else ()
    return {node}.union(*map(_list_factors, parts))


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


def _cancel_ratio(node: Node, factors: set[Node]) -> Node:
    if (base := _find_ratio_base(node)) in factors:
        value = node.args[1].args[0]
        if value.detail is np.multiply and base in value.args:
            return value.args[value.args[0] is base]
    return node
