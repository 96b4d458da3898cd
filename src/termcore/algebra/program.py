"""Formulas that are ready to be computed again and again."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from termcore.algebra.compiled import Compiled
from termcore.algebra.kernels import Call, run_all
from termcore.algebra.nodes import Values, arrange_axes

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
        compiled = Compiled(roots, space.planner)
        space.planner.forget_large_constants()
        self.leaves, self._calls = compiled.leaves, compiled.calls
        for root, (_, names) in zip(roots, wanted, strict=True):
            axes = [space.axes[name] for name in names]
            values = arrange_axes(compiled.memory[root], root.axes, axes)
            self.outputs.append(np.broadcast_to(values, [axis.size for axis in axes]))

    def run(self, leaves: Mapping[str, Values] | None = None) -> list[Values]:
        """The outputs, which the next run overwrites. What is undefined comes out as NaN."""
        for name, values in (leaves or {}).items():
            if (memory := self.leaves.get(name)) is not None:
                memory[...] = values
        run_all(self._calls)
        return self.outputs
