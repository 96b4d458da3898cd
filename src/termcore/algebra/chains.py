"""Indexes that depend on the path from the base year, and not only on where it ends.

Such an index is recorded as a formula of the two ends, plus a leaf that is zero unless someone
who knows the path gives it a correction. A `Chain` tells how to work that out: it has the index
over one link, as a formula of the leaves at the link's end and of their twins at its start.
"""

from collections.abc import Callable, Iterable

from attrs import frozen

from termcore.algebra.array import Array
from termcore.algebra.nodes import Node

EARLIER = "earlier "  # before a leaf's name, names its twin at the start of a link


@frozen(eq=False)
class Chain:
    """A total to which each link adds its gain, times the growth over all links before it.

    Attributes:
        two_point: The total if the whole path is taken as one link.
        link: Records the gain and the growth.
        start: The total in the base year.
        spread: For an index, records the gap between its values at old and at new prices.
    """

    name: str
    axes: tuple[str, ...]
    two_point: Array
    link: Callable[[], tuple[Array, Array | float]]
    start: float
    spread: Callable[[], Array] | None


def chain_total(
    two_point: Array,
    link: Callable[[], tuple[Array, Array | float]],
    spread: Callable[[], Array] | None = None,
    start: float = 0.0,
) -> Array:
    """The two-point formula with its correction. The arguments are those of a `Chain`."""
    space = two_point.space
    axes = tuple(sorted(axis for axis in two_point.axes if space.axis(axis).size != 1))
    if two_point.node.constant:
        return two_point
    name = space.corrections.setdefault((two_point.node, axes), f"chain {len(space.corrections)}")
    space.chains.setdefault(name, Chain(name, axes, two_point, link, start, spread))
    return two_point + space.leaf(name, axes)


def find_chains(arrays: Iterable[Array]) -> list[Chain]:
    """The chains that some formulas depend on."""
    found: list[Chain] = []
    seen: set[Node] = set()
    for array in arrays:
        waiting = [array.node]
        while waiting:
            if (node := waiting.pop()).constant or node in seen:
                continue
            seen.add(node)
            waiting += node.args
            if node.operation == "leaf" and (chain := array.space.chains.get(node.detail[0])):
                found.append(chain)
                waiting.append(chain.two_point.node)
    return found


def swap_ends(array: Array) -> Array:
    """The same formula, with each leaf and its earlier twin exchanged."""
    graph = array.space.graph

    def swap(node: Node) -> Node:
        if node.constant:
            return node
        if node not in graph.twins:
            detail = node.detail
            if node.operation == "leaf":
                name, axes = detail
                detail = name.removeprefix(EARLIER) if EARLIER in name else EARLIER + name, axes
            twin = graph.node(node.operation, tuple(map(swap, node.args)), node.axes, detail)
            graph.twins[node], graph.twins[twin] = twin, node
        return graph.twins[node]

    return Array(array.space, swap(array.node), array.axes)
