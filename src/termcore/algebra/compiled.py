"""Turns planned formulas into a flat list of calls over memory that is allocated once."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from termcore.algebra.kernels import Call, calls_for, is_view, view_of
from termcore.algebra.memory import Arena
from termcore.algebra.nodes import Node, Values, arrange_axes
from termcore.algebra.stages import Stage, calls_in_blocks, in_stages
from termcore.support.memory import ASK_LESS, require_memory

if TYPE_CHECKING:
    from termcore.algebra.fused.schedule import Kernel
    from termcore.algebra.planner import Planner


class Compiled:
    """The calls that compute some planned nodes.

    Args:
        planner: The one that planned them, and that knows the constants.
        once: The roots are constants, and these calls are what computes them.

    Attributes:
        memory: Where each root's values appear.
        leaves: The memory of each leaf that matters, by name.
    """

    def __init__(
        self,
        roots: Sequence[Node],
        planner: "Planner",
        once: bool = False,
    ) -> None:
        self.calls: list[Call] = []
        self.leaves: dict[str, Values] = {}
        self._arena, self._viewed = Arena(planner.scratch, _list_viewed(roots)), dict[Node, Node]()
        self._scratch = planner.scratch
        steps: Sequence[Stage | Kernel]
        inputs: Mapping[Node, Sequence[Node]]
        if any(root.vast for root in roots):
            from termcore.algebra.fused.schedule import Schedule

            schedule = Schedule(roots, planner.support, once)
            largest = max(schedule.held, key=lambda node: node.size * bool(node.args))
            subject = f"An array over {' '.join(axis.name for axis in largest.axes)}"
            require_memory(8 * largest.size * bool(largest.args), subject, ASK_LESS)
            known, inputs, steps = schedule.known, schedule.inputs, schedule.list_steps()
        else:
            order = _in_order(roots)
            known = [node for node in order if node.constant]
            inputs = {node: node.args for node in order if not node.constant}
            steps = in_stages(list(inputs))
        self.memory = {node: planner.planned_value(node) for node in known}
        self._temporary = {node for node in inputs if node.args}
        self._uses = Counter([arg for args in inputs.values() for arg in args] + list(roots))
        for step in steps:
            if not isinstance(step, Stage):
                self._add_kernel(step, inputs)
            elif step.axis:
                self._add_blocks(step)
            else:
                self._add_node(*step.nodes)

    def _add_node(self, node: Node) -> None:
        memory = self.memory
        args = [memory[arg] for arg in node.args]
        if node.operation == "leaf":
            name, axes = node.detail
            memory[node] = np.zeros(node.shape)
            self.leaves[name] = arrange_axes(memory[node], node.axes, axes)
        elif (view := view_of(node, args)) is not None:
            memory[node], self._viewed[node] = view, node.args[0]
        else:
            memory[node] = self._arena.replace(node, node.shape, self._release)
            self.calls += calls_for(node, args, memory[node])

    def _add_blocks(self, stage: Stage) -> None:
        inside = Counter(arg for node in stage.nodes for arg in node.args)
        for node in stage.nodes:
            if self._uses[node] > inside[node]:
                self.memory[node] = self._arena.take(node, node.shape)
        self.calls += calls_in_blocks(stage, self.memory)
        for arg in inside.elements():
            self._release(arg)

    def _add_kernel(self, kernel: "Kernel", inputs: Mapping[Node, Sequence[Node]]) -> None:
        for node in kernel.nodes:
            self.memory[node] = self._arena.take(node, node.shape)
        self.calls.append(kernel.make_call(self.memory, self._scratch))
        for node in kernel.nodes:
            for arg in inputs[node]:
                self._release(arg)

    def _release(self, node: Node) -> None:
        self._uses[node] -= 1
        while not self._uses[node] and node in self._temporary and node in self.memory:
            if node not in self._viewed:
                self._arena.give_back(self.memory[node])
                break
            node = self._viewed[node]
            self._uses[node] -= 1


def _list_viewed(roots: Sequence[Node]) -> set[Node]:
    """The roots, and the nodes of which they are views."""
    viewed = [root.args[0] for root in roots if is_view(root)]
    return {*roots, *(_list_viewed(viewed) if viewed else ())}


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
