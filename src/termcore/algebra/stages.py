"""Groups the work on very large arrays so that it runs block by block, on several cores.

The operations of a stage share their first axis. All of them run on one block of it before the
next block starts, so temporaries stay in the processor's cache and never exist at full size.
"""

from collections import Counter
from functools import partial

import numpy as np
from attrs import frozen

from termcore.algebra.kernels import Call, calls_for
from termcore.algebra.memory import Arena
from termcore.algebra.nodes import Axis, Node, Values
from termcore.algebra.threads import run_together

HEAVY = 1 << 17  # cells; an operation on fewer is done whole
BLOCK = 1 << 16  # cells of a temporary
THREADED = 1 << 19  # cells; on fewer, threads cost more than they gain
_LANES = 4  # whatever the number of threads, so that it cannot change the order of a sum


@frozen(eq=False)
class Stage:
    """Nodes in order of computation: several that are done in blocks of `axis`, or a single one."""

    nodes: list[Node]
    axis: Axis | None = None


def block_axis(node: Node) -> Axis | None:
    """The axis along which a node is worth computing in blocks, if there is one."""
    if node.operation not in ("map", "contract"):
        return None
    largest = max((node, *node.args), key=lambda part: part.size)
    return largest.axes[0] if largest.size >= HEAVY and largest.axes else None


def in_stages(order: list[Node]) -> list[Stage]:
    """Work backwards from the results, so that each large temporary is made where it is used."""
    axes = {node: block_axis(node) for node in order}
    if not any(axes.values()):
        return [Stage([node]) for node in order]
    depth: dict[Node, int] = {}
    for node in order:
        depth[node] = 1 + max((depth.get(arg, 0) for arg in node.args), default=0)
    users = Counter(arg for node in order for arg in node.args)
    ready = [node for node in order if not users[node]]
    stages = []

    def schedule(node: Node) -> None:
        ready.remove(node)
        for arg in node.args:
            users[arg] -= 1
            if not users[arg] and arg in axes:
                ready.append(arg)

    while ready:
        last = max(ready, key=lambda node: (axes[node] is None, depth[node]))
        nodes, axis = [last], axes[last]
        schedule(last)
        while axis:
            # A total over the axis is not complete until the last block is done.
            inputs = {arg for node in nodes for arg in node.args if axis not in arg.axes}
            joining = [node for node in ready if axes[node] is axis and node not in inputs]
            if not joining:
                break
            nodes.append(joining[0])
            schedule(joining[0])
        stages.append(Stage(nodes[::-1], axis))
    return stages[::-1]


def calls_in_blocks(stage: Stage, memory: dict[Node, Values]) -> list[Call]:
    """The calls for a stage. Nodes with no `memory` are temporaries, which get a block each."""
    axis = stage.axis
    assert axis is not None
    parts = [part for node in stage.nodes for part in (node, *node.args) if axis in part.axes]
    row = max((part.size for part in parts if not part.constant), default=0) // axis.size
    heaviest = max(part.size for part in parts)
    length = block_length(axis, max(row, heaviest // axis.size // 8))
    blocks = [slice(start, start + length) for start in range(0, axis.size, length)]
    count = min(_LANES if heaviest >= THREADED else 1, len(blocks))
    totals = [node for node in stage.nodes if axis not in node.axes]
    lanes = [_Lane(stage, memory, totals, own_totals=k > 0) for k in range(count)]
    for k, block in enumerate(blocks):
        lanes[k % count].add(block)
    if count == 1:
        return lanes[0].calls
    adding = [
        partial(np.add, memory[node], lane.totals[node], memory[node])
        for lane in lanes[1:]
        for node in totals
    ]
    return [partial(run_together, [lane.calls for lane in lanes]), *adding]


def block_length(axis: Axis, row_cells: int) -> int:
    return min(max(BLOCK // max(row_cells, 1), 1), axis.size)


class _Lane:
    """The blocks of one thread, with its own temporaries and running totals."""

    def __init__(
        self, stage: Stage, memory: dict[Node, Values], totals: list[Node], own_totals: bool
    ) -> None:
        self._stage, self._memory, self._arena = stage, memory, Arena()
        self.totals = {n: np.empty(n.shape) if own_totals else memory[n] for n in totals}
        self.calls: list[Call] = [partial(total.fill, 0.0) for total in self.totals.values()]

    def add(self, block: slice) -> None:
        stage, arena = self._stage, self._arena
        local: dict[Node, Values] = {}
        uses = Counter(arg for node in stage.nodes for arg in node.args)

        def part(node: Node) -> Values:
            if node in local:
                return local[node]
            if stage.axis not in node.axes:
                return self._memory[node]
            return self._memory[node][(slice(None),) * node.axes.index(stage.axis) + (block,)]

        def release(node: Node) -> None:
            uses[node] -= 1
            if not uses[node] and node in local:
                arena.give_back(local[node])

        for node in stage.nodes:
            args = [part(arg) for arg in node.args]
            nothing = node.operation == "contract" and node.args[0].constant and _zero(args[0])
            if node in self.totals:
                if not nothing:
                    out = arena.take(node, node.shape)
                    self.calls += calls_for(node, args, out)
                    self.calls.append(partial(np.add, self.totals[node], out, self.totals[node]))
                    arena.give_back(out)
                for arg in node.args:
                    release(arg)
                continue
            if node in self._memory:
                out = part(node)
                for arg in node.args:
                    release(arg)
            else:
                assert stage.axis is not None
                length = len(range(stage.axis.size)[block])
                shape = tuple(length if axis is stage.axis else axis.size for axis in node.axes)
                out = local[node] = arena.replace(node, shape, release)
            self.calls += [partial(out.fill, 0.0)] if nothing else calls_for(node, args, out)


def _zero(values: Values) -> bool:
    sample = values[tuple(slice(None, None, 7) for _ in values.shape)]
    return not sample.any() and not values.any()
