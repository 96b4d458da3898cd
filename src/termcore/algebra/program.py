"""Compiles formulas to a flat list of NumPy calls over memory that is allocated once."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from termcore.algebra.kernels import Call, calls_for, run_all, view_of
from termcore.algebra.memory import Arena
from termcore.algebra.nodes import Node, Values, arrange_axes
from termcore.algebra.stages import calls_in_blocks, in_stages

if TYPE_CHECKING:
    from termcore.algebra.array import Array


class Program:
    """Computes some arrays, again and again, from the leaves that they depend on.

    Attributes:
        leaves: The memory of each leaf that matters, by name. It starts at zero.
        outputs: Where each array's values appear, with its axes in the order asked for.
    """

    def __init__(self, wanted: Sequence[tuple["Array", Sequence[str]]]) -> None:
        self.leaves: dict[str, Values] = {}
        self.outputs: list[Values] = []
        self._calls: list[Call] = []
        if not wanted:
            return
        space = wanted[0][0].space
        roots = [space.planner.plan(array.node) for array, _ in wanted]
        order = _in_order(roots)
        memory = {n: space.planner.planned_value(n) for n in order if n.constant}
        space.planner.forget_large_constants()
        self._compile([node for node in order if not node.constant], roots, memory)
        for root, (_, names) in zip(roots, wanted, strict=True):
            axes = [space.axes[name] for name in names]
            values = arrange_axes(memory[root], root.axes, axes)
            self.outputs.append(np.broadcast_to(values, [axis.size for axis in axes]))

    def run(self, leaves: Mapping[str, Values] | None = None) -> list[Values]:
        """The outputs, which the next run overwrites. What is undefined comes out as NaN."""
        for name, values in (leaves or {}).items():
            if (memory := self.leaves.get(name)) is not None:
                memory[...] = values
        run_all(self._calls)
        return self.outputs

    def _compile(self, order: list[Node], roots: list[Node], memory: dict[Node, Values]) -> None:
        uses = Counter([arg for node in order for arg in node.args] + roots)
        arena = Arena()
        viewed: dict[Node, Node] = {}

        def release(node: Node) -> None:
            # Not recursive: that would be a cycle, which keeps all memory until a collection.
            uses[node] -= 1
            while not uses[node] and node.args and not node.constant and node in memory:
                if node not in viewed:
                    arena.give_back(memory[node])
                    break
                node = viewed[node]
                uses[node] -= 1

        for stage in in_stages(order):
            if stage.axis:
                inside = Counter(arg for node in stage.nodes for arg in node.args)
                for node in stage.nodes:
                    if uses[node] > inside[node]:
                        memory[node] = arena.take(node, (), node.shape)
                self._calls += calls_in_blocks(stage, memory)
                for arg in inside.elements():
                    release(arg)
                continue
            (node,) = stage.nodes
            args = [memory[arg] for arg in node.args]
            if node.operation == "leaf":
                name, axes = node.detail
                memory[node] = np.zeros(node.shape)
                self.leaves[name] = arrange_axes(memory[node], node.axes, axes)
            elif (view := view_of(node, args)) is not None:
                memory[node], viewed[node] = view, node.args[0]
            else:
                memory[node] = arena.replace(node, args, node.shape, release)
                self._calls += calls_for(node, args, memory[node])


def _in_order(roots: Sequence[Node]) -> list[Node]:
    """The roots and what they need, arguments first, without looking inside constants."""
    order: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in order:
            if not node.constant:
                for arg in node.args:
                    visit(arg)
            order[node] = None

    for root in roots:
        visit(root)
    return list(order)
