"""The slopes of a few cells of a formula in all that they depend on, by reverse differentiation.

Each node is evaluated only at the positions that those cells need, so the cost is that of the
terms of one equation, however large its variables are.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from attrs import define, field

from termcore.algebra import Values
from termcore.algebra.kernels import choose
from termcore.algebra.nodes import Axes, Axis, Node, arrange_axes
from termcore.support.memory import require_memory

Positions = tuple[int, ...]
Wanted = Mapping[Axis, Positions]  # an axis that is left out is wanted whole
Slice = tuple[str, tuple[Positions | None, ...]]  # a leaf's name, and positions along its own axes
_Back = Callable[[Values], Values]

# For each argument of a function, its slope from the value and the arguments.
_SLOPES: dict[Any, tuple[Callable[..., Any], ...]] = {
    np.add: (lambda y, a, b: 1.0, lambda y, a, b: 1.0),
    np.subtract: (lambda y, a, b: 1.0, lambda y, a, b: -1.0),
    np.multiply: (lambda y, a, b: b, lambda y, a, b: a),
    np.divide: (lambda y, a, b: 1 / b, lambda y, a, b: -y / b),
    np.power: (lambda y, a, b: b * a ** (b - 1), lambda y, a, b: y * np.log(a)),
    np.exp: (lambda y, a: y,),
    np.expm1: (lambda y, a: y + 1,),
    np.log: (lambda y, a: 1 / a,),
    np.log1p: (lambda y, a: 1 / (1 + a),),
    np.absolute: (lambda y, a: np.sign(a),),
    choose: (lambda y, c, a, b: 0.0, lambda y, c, a, b: c != 0, lambda y, c, a, b: c == 0),
}


@define(eq=False)
class _Step:
    """A node's values, and how a slope in them passes back to each argument."""

    values: Values
    sources: list[tuple["_Step", _Back]] = field(factory=list)
    slope: Values | None = None


def slopes_of(
    root: Node, wanted: Wanted, weights: Values, given: Callable[[Slice], Values | float]
) -> dict[Slice, Values]:
    """The slopes of a weighted sum of the root's cells, where the leaves have the given values."""
    tape = _Tape(given)
    with np.errstate(all="ignore"):
        tape.step(root, wanted).slope = weights
        for step in reversed(tape.steps.values()):
            for source, back in step.sources if step.slope is not None else ():
                passed = back(np.asarray(step.slope))
                source.slope = passed if source.slope is None else source.slope + passed
    return {key: step.slope for key, step in tape.leaves.items() if step.slope is not None}


class _Tape:
    def __init__(self, given: Callable[[Slice], Values | float]) -> None:
        self._given = given
        self.steps: dict[tuple[Node, tuple[Positions | None, ...]], _Step] = {}  # arguments first
        self.leaves: dict[Slice, _Step] = {}

    def step(self, node: Node, wanted: Wanted) -> _Step:
        key = node, tuple(wanted.get(axis) for axis in node.axes)
        if key not in self.steps:
            own = {axis: wanted[axis] for axis in node.axes if axis in wanted}
            size = int(np.prod(_shape(node.axes, own)))
            require_memory(64 * size, "Explaining this", "Explain a part of it, such as a region.")
            step = getattr(self, f"_{node.operation}")(node, own)
            self.steps[key] = _Step(step.values) if node.constant else step
        return self.steps[key]

    def _data(self, node: Node, wanted: Wanted) -> _Step:
        values = node.detail
        for axis in sorted(wanted, key=lambda axis: len(wanted[axis]) / axis.size):
            values = values.take(wanted[axis], node.axes.index(axis))
        return _Step(values.astype(float, copy=False))

    def _leaf(self, node: Node, wanted: Wanted) -> _Step:
        name, own = node.detail
        key = name, tuple(wanted.get(axis) for axis in own)
        leaf = self.leaves[key] = _Step(np.broadcast_to(self._given(key), _shape(own, wanted)))
        values = arrange_axes(leaf.values, own, node.axes)
        return _Step(values, [(leaf, lambda slope: arrange_axes(slope, node.axes, own))])

    def _map(self, node: Node, wanted: Wanted) -> _Step:
        steps = [self.step(arg, wanted) for arg in node.args]
        args = [
            arrange_axes(s.values, a.axes, node.axes) for s, a in zip(steps, node.args, strict=True)
        ]
        function = np.where if node.detail is choose else node.detail
        values = np.asarray(function(*args), dtype=float)

        def back(rule: Callable[..., Any], arg: Node) -> _Back:
            # A branch that is not taken may be undefined, and must then pass back nothing.
            return lambda slope: _sum_to_axes(
                np.where(slope == 0, 0.0, slope * rule(values, *args)), node.axes, arg.axes
            )

        rules = zip(steps, node.args, _SLOPES.get(node.detail, ()), strict=False)
        return _Step(values, [(s, back(rule, arg)) for s, arg, rule in rules if not arg.constant])

    def _sum(self, node: Node, wanted: Wanted) -> _Step:
        (arg,) = node.args
        step = self.step(arg, wanted)

        def back(slope: Values) -> Values:
            return np.broadcast_to(arrange_axes(slope, node.axes, arg.axes), step.values.shape)

        return _Step(_sum_to_axes(step.values, arg.axes, node.axes), [(step, back)])

    def _take(self, node: Node, wanted: Wanted) -> _Step:
        """The argument is wanted at the rows taken, so all that is left is to rename its axis."""
        (arg,), new = node.args, node.detail.axis
        ((old, rows),) = node.detail.positions.items()
        positions = tuple(rows[list(wanted.get(new, range(new.size)))].tolist())
        inner = {axis: chosen for axis, chosen in wanted.items() if axis is not new}
        step = self.step(arg, inner | _unless_whole(old, positions))
        renamed = [new if axis is old else axis for axis in arg.axes]
        values = arrange_axes(step.values, renamed, node.axes)
        return _Step(values, [(step, lambda slope: arrange_axes(slope, node.axes, renamed))])

    def _place(self, node: Node, wanted: Wanted) -> _Step:
        (arg,), old = node.args, node.detail.axis
        ((new, rows),) = node.detail.positions.items()
        slots, sources = np.nonzero(np.equal.outer(wanted.get(new, range(new.size)), rows))
        others = tuple(axis for axis in node.axes if axis is not new)
        placed = np.zeros(_shape((new, *others), wanted))
        if not len(slots):
            return _Step(arrange_axes(placed, (new, *others), node.axes))
        inner = {axis: chosen for axis, chosen in wanted.items() if axis is not new}
        step = self.step(arg, inner | _unless_whole(old, tuple(sources.tolist())))
        np.add.at(placed, slots, arrange_axes(step.values, arg.axes, (old, *others)))

        def back(slope: Values) -> Values:
            by_row = arrange_axes(slope, node.axes, (new, *others))[slots]
            return _sum_to_axes(by_row, (old, *others), arg.axes)

        return _Step(arrange_axes(placed, (new, *others), node.axes), [(step, back)])

    def _stack(self, node: Node, wanted: Wanted) -> _Step:
        new = node.detail
        others = tuple(axis for axis in node.axes if axis is not new)
        args = [node.args[k] for k in wanted.get(new, range(new.size))]
        steps = [self.step(arg, wanted) for arg in args]
        stacked = np.empty(_shape((new, *others), wanted))
        for k, (step, arg) in enumerate(zip(steps, args, strict=True)):
            stacked[k] = arrange_axes(step.values, arg.axes, others)

        def back(k: int) -> _Back:
            return lambda slope: _sum_to_axes(
                arrange_axes(slope, node.axes, (new, *others))[k], others, args[k].axes
            )

        sources = [(step, back(k)) for k, step in enumerate(steps) if not args[k].constant]
        return _Step(arrange_axes(stacked, (new, *others), node.axes), sources)


def _shape(axes: Axes, wanted: Wanted) -> tuple[int, ...]:
    return tuple(len(wanted[axis]) if axis in wanted else axis.size for axis in axes)


def _unless_whole(axis: Axis, positions: Positions) -> dict[Axis, Positions]:
    return {} if positions == tuple(range(axis.size)) else {axis: positions}


def _sum_to_axes(values: Values, axes: Axes, kept: Axes) -> Values:
    """The total over the axes that are not kept."""
    over = tuple(at for at, axis in enumerate(axes) if axis not in kept)
    return arrange_axes(np.asarray(values.sum(over, keepdims=True)), axes, kept)
