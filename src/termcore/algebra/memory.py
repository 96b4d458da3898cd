"""Memory for temporaries, which is reused as soon as their values are no longer needed."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from itertools import accumulate, pairwise
from math import prod
from threading import get_ident
from weakref import ref

import numpy as np

from termcore.algebra import sizes
from termcore.algebra.kernels import overwritable, type_of
from termcore.algebra.nodes import Node, Values


class Scratch:
    """Vast temporaries. They hold nothing between runs, so a thread's programs share them."""

    def __init__(self) -> None:
        self._blocks: dict[tuple[int, int], list[ref[Values]]] = defaultdict(list)
        self._briefly: dict[int, ref[Values]] = {}

    def lend_briefly(self, shapes: Sequence[tuple[int, ...]]) -> list[Values]:
        """Arrays for use within one call. Every other call gets the same memory."""
        ends = list(accumulate(map(prod, shapes), initial=0))
        known = self._briefly.get(get_ident())
        if (block := known() if known else None) is None or block.size < ends[-1]:
            block = np.empty(ends[-1])
            self._briefly[get_ident()] = ref(block)
        spans = zip(pairwise(ends), shapes, strict=True)
        return [block[start:stop].reshape(shape) for (start, stop), shape in spans]

    def lend(self, size: int, taken: Collection[int]) -> Values:
        """A block of numbers whose id is not among those taken."""
        known = self._blocks[get_ident(), size]
        alive = [block for block in (one() for one in known) if block is not None]
        if not (free := [block for block in alive if id(block) not in taken]):
            free.append(np.empty(size))
        known[:] = map(ref, {id(block): block for block in alive + free}.values())
        return free[0]


class Arena:
    """The memory of one program. That of the nodes `lasting` is read after a run."""

    def __init__(self, scratch: Scratch | None = None, lasting: Collection[Node] = ()) -> None:
        self._spare: dict[tuple[int, bool], list[Values]] = defaultdict(list)
        self._scratch, self._lasting, self._borrowed = scratch, lasting, dict[int, Values]()

    def take(self, node: Node, shape: tuple[int, ...]) -> Values:
        kind, size = type_of(node), prod(shape)
        if self._scratch and size >= sizes.VAST and node in self._lasting:
            return np.empty(shape, kind)
        if spare := self._spare[size, kind is bool]:
            return spare.pop().reshape(shape)
        if self._scratch and size >= sizes.VAST and kind is float:
            block = self._scratch.lend(size, self._borrowed)
            return self._borrowed.setdefault(id(block), block).reshape(shape)
        return np.empty(shape, kind)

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
