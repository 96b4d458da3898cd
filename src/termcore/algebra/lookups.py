"""Splits a product over three regions by the few values that a factor takes along one of them.

A factor `x[o,d,slot(p)]` ties all three together. Within one slot it is `x[o,d]`, times a mask of
the slot's members, and a sum over the product separates again.
"""

import numpy as np

from termcore.algebra.nodes import Axis, Factor, Graph, Node, Rows

MOST_SLOTS = 16


class Lookups:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._cases: dict[Node, list[tuple[Node, Node]]] = {}

    def split(self, factors: list[Factor]) -> list[list[Factor]]:
        """Products that add up to this one; none if it has no such factor."""
        for base, power in factors:
            if _is_look_up(base):
                others = [factor for factor in factors if factor[0] is not base]
                cases = self._list_cases(base)
                return [[*others, (own, power), (mask, self._graph.one)] for own, mask in cases]
        return []

    def _list_cases(self, node: Node) -> list[tuple[Node, Node]]:
        if node not in self._cases:
            ((old, slots),) = node.detail.positions.items()
            single = Axis("slot", 1, old.rank)
            self._cases[node] = [
                (
                    self._graph.gather(node.args[0], Rows({old: np.array([slot])}, single)),
                    self._graph.data(1.0 * (slots == slot), [node.detail.axis]),
                )
                for slot in np.unique(slots)
            ]
        return self._cases[node]


def _is_look_up(node: Node) -> bool:
    if node.operation != "take" or sum(axis.dense for axis in node.axes) < 3:
        return False
    (old, *others), new = node.detail.positions, node.detail.axis
    return not others and new.dense and not old.dense and old.size <= MOST_SLOTS
