"""Memory for temporaries, which is reused as soon as their values are no longer needed."""

from collections import defaultdict
from collections.abc import Callable
from math import prod

import numpy as np

from termcore.algebra.kernels import overwritable, type_of
from termcore.algebra.nodes import Node, Values


class Arena:
    def __init__(self) -> None:
        self._spare: dict[tuple[int, bool], list[Values]] = defaultdict(list)

    def take(self, node: Node, shape: tuple[int, ...]) -> Values:
        kind = type_of(node)
        spare = self._spare[prod(shape), kind is bool]
        return spare.pop().reshape(shape) if spare else np.empty(shape, kind)

    def give_back(self, memory: Values) -> None:
        self._spare[memory.size, memory.dtype == bool].append(memory)

    def replace(
        self,
        node: Node,
        shape: tuple[int, ...],
        release: Callable[[Node], None],
    ) -> Values:
        """Memory for a node, whose arguments are released. Writing over one spares the cache."""
        early = overwritable(node)
        for k in early:
            release(node.args[k])
        memory = self.take(node, shape)
        for k, arg in enumerate(node.args):
            if k not in early:
                release(arg)
        return memory
