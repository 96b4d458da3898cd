"""Adding up the cells of an array, or of a formula, within groups of elements."""

from collections.abc import Mapping, Sequence

import numpy as np

from termcore.algebra import Array, Formula, Program, Space, Values
from termcore.algebra.nodes import Node
from termcore.database.groupings import Regrouping
from termcore.database.sets import REGIONAL_AXES, Set, make_space

_SLICE_CELLS = 2**16
_BATCH_CELLS = 2**25  # of the groups that are computed together, and so share work
_CARRIERS = "merged PRD"


def sum_formula(
    formula: Formula, sets: Mapping[str, Set], by_axis: Mapping[str, Regrouping]
) -> Values:
    """Totals, for one group of origins at a time. The old cells are never held."""
    changes = {axis: by_axis[axis] for axis in formula.axes if axis in by_axis}
    first = next(axis for axis in (*REGIONAL_AXES, *formula.axes) if axis in changes)
    carriers = changes.get("PRD") if first != "PRD" else None
    merged = {_CARRIERS: carriers.new.labels} if carriers else {}
    space = Space({**make_space(sets).labels, **merged}, dense=REGIONAL_AXES)
    whole, targets = formula.bind(space), by_axis[first].targets
    axes = [_CARRIERS if carriers and a == "PRD" else a for a in formula.axes if a != first]
    if carriers:
        members = np.equal.outer(carriers.targets, np.arange(len(carriers.new)))
        table = space.constant(members.astype(float), ["PRD", _CARRIERS])
        node = _merge_carriers(space, whole.node, table.node)
        whole = Array(space, node, whole.axes - {"PRD"} | {_CARRIERS})

    def sum_group(group: int) -> Array:
        own = space.subset(first, np.flatnonzero(targets == group).tolist())
        return whole.relabel(**{first: own}).sum([own])

    cells = int(np.prod([space.axis(axis).size for axis in axes]))
    groups, step = range(len(by_axis[first].new)), 1 + _BATCH_CELLS // max(cells, 1)
    totals = []
    for start in groups[::step]:
        found = Program([(sum_group(k), axes) for k in groups[start : start + step]]).run()
        totals += [sum_groups(values, [*map(by_axis.get, axes)]) for values in found]
    return np.stack(totals, formula.axes.index(first))


def _merge_carriers(space: Space, node: Node, weights: Node) -> Node:
    """The sum over PRD of a formula times some weights, taken inside its factors."""
    graph, carriers = space.graph, space.axis("PRD")
    tied = [arg for arg in node.args if sum(axis.dense for axis in arg.axes) > 2]
    if node.detail in (np.add, np.subtract) and sum(axis.dense for axis in node.axes) > 2:
        return graph.map(node.detail, *(_merge_carriers(space, arg, weights) for arg in node.args))
    if node.detail is np.multiply and len(tied) == 1:
        (other,) = set(node.args).difference(tied)
        if carriers in other.axes:
            return _merge_carriers(space, tied[0], graph.map(np.multiply, other, weights))
        return graph.map(np.multiply, other, _merge_carriers(space, tied[0], weights))
    total = graph.sum(graph.map(np.multiply, node, weights), [carriers])
    values = space.planner.value(total)
    space.planner.forget_large_constants()
    return graph.data(values, total.axes)


def sum_groups(values: Values, changes: Sequence[Regrouping | None]) -> Values:
    """Totals, a slice at a time. Empty slices are skipped, and so take no memory in the result."""
    pairs = list(zip(changes, values.shape, strict=True))
    totals = np.zeros([len(change.new) if change else size for change, size in pairs])
    outer = 0
    while outer < values.ndim - 2 and np.prod(values.shape[outer:]) > _SLICE_CELLS:
        outer += 1
    targets = [change.targets if change else range(size) for change, size in pairs[:outer]]
    steps = []
    for axis, change in enumerate(changes[outer:]):
        if change:
            order = np.argsort(change.targets, kind="stable")
            steps.append((axis, order, np.unique(change.targets[order], return_index=True)[1]))
    for index in np.ndindex(values.shape[:outer]):
        if (piece := values[index]).any():
            for axis, order, starts in steps:
                piece = np.add.reduceat(piece.take(order, axis), starts, axis)
            totals[tuple(new[k] for new, k in zip(targets, index, strict=True))] += piece
    return totals
