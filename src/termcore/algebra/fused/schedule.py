"""Chooses which nodes are held in memory, and which of those are computed in the same pass.

A kernel loops over the cells of its nodes' span. Whatever differs along all the long axes of that
span is computed in registers. Whatever lacks one would be computed many times over, so is held.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from attrs import frozen

from termcore.algebra import sizes
from termcore.algebra.fused.rows import make_call
from termcore.algebra.fused.terms import can_write_out, write_stores
from termcore.algebra.kernels import Call, is_view
from termcore.algebra.memory import Scratch
from termcore.algebra.nodes import Axes, Node, Values, list_long_axes
from termcore.algebra.stages import Stage
from termcore.algebra.support import Support

_NEVER_HELD = 1 << 27  # cells; it is better to compute so many repeatedly
_MOST_NODES = 12  # of one kernel
_MOST_IDLE_ROWS = 1.5  # a node shares a kernel only if that visits at most so many times its rows


@frozen(eq=False)
class Kernel:
    """Nodes that are computed in one pass along the axes `loops`, from some `inputs`."""

    nodes: list[Node]
    loops: Axes
    inputs: set[Node]
    support: Support

    def make_call(self, memory: Mapping[Node, Values], scratch: Scratch) -> Call:
        inputs = {node: memory[node] for node in self.inputs}
        stores = write_stores({node: memory[node] for node in self.nodes}, inputs, self.loops)
        return make_call(stores, self.loops, self.flag_rows, scratch)

    def flag_rows(self, axes: Axes) -> Values:
        """Over some of the loops: the rows that cannot be skipped."""
        flags = [_flag_rows(self.support, node, self.loops, axes) for node in self.nodes]
        return np.logical_or.reduce(flags)


class Schedule:
    """The order of work for some planned roots.

    Attributes:
        held: Every node that gets memory, arguments first.
        known: The constants among them, whose values the planner gives.
        inputs: For each of the others, the held nodes that it reads.
    """

    def __init__(self, roots: Sequence[Node], support: Support, once: bool) -> None:
        self._support, self._computed = support, set(roots if once else ())
        self._uses = Counter(arg for node in self._list_nodes(roots) for arg in node.args)
        self._kept: set[Node] = set()
        self._kept = set(self._hold_all(roots, {}))  # what one kernel needs held, all may read
        self.held = self._hold_all(roots, {})
        self.known = [node for node in self.held if self._is_known(node)]
        self.inputs = {n: self._find_inputs(n) for n in self.held if not self._is_known(n)}

    def list_steps(self) -> list[Stage | Kernel]:
        """Small work goes first, so that as many kernels as possible are ready together."""
        users: dict[Node, list[Node]] = defaultdict(list)
        for node, inputs in self.inputs.items():
            for arg in inputs:
                users[arg].append(node)
        waits = {n: sum(arg in self.inputs for arg in args) for n, args in self.inputs.items()}
        depth: dict[Node, int] = {}  # the passes that must follow a node
        for node in reversed(self.inputs):
            later = max((depth[user] for user in users[node]), default=0)
            depth[node] = later + node.work * self._needs_kernel(node)
        ready: tuple[list[Node], list[Node]] = [], []
        for node in reversed([node for node, count in waits.items() if not count]):
            ready[self._needs_kernel(node)].append(node)
        steps: list[Stage | Kernel] = []
        while any(ready):
            plain, heavy = ready
            if plain:
                steps.append(Stage([plain.pop()]))
            else:
                steps.append(self._gather_kernel(sorted(heavy, key=lambda node: -depth[node])))
                heavy[:] = [node for node in heavy if node not in steps[-1].nodes]
            for user in (user for node in steps[-1].nodes for user in users[node]):
                waits[user] -= 1
                if not waits[user]:
                    ready[self._needs_kernel(user)].append(user)
        return steps

    def _gather_kernel(self, ready: Sequence[Node]) -> Kernel:
        """The first node, and the others that read the same large arrays in the same rows."""
        first, *others = ready
        loops = self._choose_loops(first)
        nodes, large = [first], {node for node in self._walk(first) if node.size >= sizes.FUSED}
        for node in others:
            if len(nodes) == _MOST_NODES or self._choose_loops(node) != loops:
                continue
            ours, theirs = (_flag_rows(self._support, n, loops, loops[:-1]) for n in (first, node))
            fewest = min(np.count_nonzero(ours), np.count_nonzero(theirs))
            is_alike = np.count_nonzero(ours | theirs) <= _MOST_IDLE_ROWS * fewest
            if is_alike and not large.isdisjoint(self._walk(node)):
                nodes.append(node)
        inputs = {arg for node in nodes for arg in self.inputs[node]}
        return Kernel(nodes, loops, inputs, self._support)

    def _choose_loops(self, node: Node) -> Axes:
        """A short axis is written out, and needs no loop, if its elements share some work."""
        long = list_long_axes(node.span)
        shared = [
            part.axes
            for part, is_input in self._walk(node).items()
            if not is_input and part.operation == "map" and set(part.axes).issuperset(long)
        ]
        return tuple(axis for axis in node.span if all(axis in axes for axes in shared))

    def _is_known(self, node: Node) -> bool:
        return node.constant and node not in self._computed

    def _list_nodes(self, roots: Sequence[Node]) -> Iterator[Node]:
        seen, waiting = set(roots), list(roots)
        while waiting:
            yield (node := waiting.pop())
            if not self._is_known(node) or node.work >= sizes.FUSED:
                waiting += (fresh := set(node.args) - seen)
                seen |= fresh

    def _hold_all(self, nodes: Sequence[Node], held: dict[Node, None]) -> dict[Node, None]:
        for node in nodes:
            if node not in held:
                self._hold_all(() if self._is_known(node) else self._find_inputs(node), held)
                held[node] = None
        return held

    def _needs_kernel(self, node: Node) -> bool:
        if not (node.args and node.span):
            return False
        if node.operation == "take":
            return self._is_inlined(node.args[0], node, ()) or (
                node.size >= sizes.FUSED and not is_view(node)
            )
        return node.work >= sizes.FUSED and (node.operation == "contract" or can_write_out(node))

    def _find_inputs(self, node: Node) -> Sequence[Node]:
        if not self._needs_kernel(node):
            return node.args
        return [part for part, is_input in self._walk(node).items() if is_input]

    def _walk(self, head: Node) -> dict[Node, bool]:
        """What a kernel computes or reads for a node, and whether each is read."""
        found: dict[Node, bool] = {}

        def visit(node: Node, long: Axes) -> None:
            for arg in node.args:
                if arg not in found:
                    found[arg] = not self._is_inlined(arg, node, long)
                    if not found[arg]:
                        spans = set(arg.axes).issuperset(long)
                        visit(arg, long if spans else list_long_axes(arg.axes))

        visit(head, list_long_axes(head.span))
        return found

    def _is_inlined(self, node: Node, user: Node, long: Axes) -> bool:
        if node in self._kept or node.size < sizes.FUSED or not can_write_out(node):
            return False
        if user.operation in ("take", "place"):
            return node.size >= sizes.VAST
        if not set(node.axes).issuperset(long):
            return node.size >= _NEVER_HELD
        is_cheap = self._uses[node] == 1 or node.operation == "take"
        return is_cheap or node.size >= sizes.VAST or len(list_long_axes(node.axes)) > 2


def _flag_rows(support: Support, node: Node, loops: Axes, axes: Axes) -> Values:
    """Only a sum over a loop starts from zero, and so may skip rows."""
    if set(node.axes).issuperset(loops):
        return np.ones([axis.size for axis in axes], bool)
    return support.flag_rows(node, axes)
