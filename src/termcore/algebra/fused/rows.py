"""Orders a kernel's loops, and shares their rows among threads.

One loop is innermost, and runs in vector instructions. The others are flattened to a list of the
rows that are not all zero. That list is cut into parts by size alone, and the parts' sums are added
in order, so the results are the same to the last bit on any number of threads.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from termcore.algebra import sizes
from termcore.algebra.fused.loops import Loops, Runner
from termcore.algebra.fused.terms import Store, Term, is_contiguous, list_terms
from termcore.algebra.kernels import Call, run_all
from termcore.algebra.memory import Scratch
from termcore.algebra.nodes import Axes, Axis, Values, list_long_axes
from termcore.algebra.threads import MOST_THREADS, run_together
from termcore.support.memory import ASK_LESS, require_memory

_CACHE_CELLS = 1 << 18
_PART_CELLS = 1 << 17  # of work; less does not repay a thread
_WORK_PER_SUM = 30  # cells of work for each cell of a part's own sums

# Arrays, positions in them, and the loops on which those depend.
Access = tuple[Values, tuple[Term, ...], frozenset[Axis]]


def make_call(
    stores: list[Store], axes: Axes, flag_rows: Callable[[Axes], Values], scratch: Scratch
) -> Call:
    """A call that fills the stores' arrays. `flag_rows` tells which rows matter."""
    accesses = [(store.array, store.positions, store.axes) for store in stores]
    accesses += [(t.detail, t.args, t.axes) for t in list_terms(stores) if t.operation == "load"]
    inner = _choose_inner(axes, accesses)
    others = tuple(axis for axis in axes if axis is not inner)
    outer = tuple(sorted(others, key=partial(_count_reread, accesses)))
    flags = np.transpose(flag_rows(others), [others.index(axis) for axis in outer])
    names = " ".join(axis.name for axis in axes)
    require_memory(20 * flags.ndim * int(np.count_nonzero(flags)), f"A sum over {names}", ASK_LESS)
    rows = np.ascontiguousarray(np.argwhere(flags), np.int32)
    run_rows = _make_runner(Loops(stores, outer, inner))

    sums = {id(store.array): store for store in stores if store.adds}
    shared = {key: s.array for key, s in sums.items() if not s.axes.intersection(outer[:1])}
    parts = _cut_rows(rows, inner.size, sum(array.size for array in shared.values()))
    spare = iter(
        scratch.lend_briefly([array.shape for array in shared.values()] * (len(parts) - 2))
    )
    tasks, totals = [], []
    for number, (start, stop) in enumerate(pairwise(parts)):
        own = {key: next(spare) if number else a for key, a in shared.items()}
        calls: list[Call] = [partial(array.fill, 0.0) for array in own.values()]
        for store in (store for key, store in sums.items() if key not in shared):
            first = rows[start, 0] if number else 0
            last = rows[stop, 0] if stop < len(rows) else None
            calls.append(partial(_slice_store(store, outer[0], slice(first, last)).fill, 0.0))
        tasks.append([*calls, *run_rows(rows[start:stop], own)])
        totals += [partial(np.add, shared[k], a, shared[k]) for k, a in own.items() if number]
    return partial(run_all, [partial(run_together, tasks), *totals])


def _make_runner(loops: Loops) -> Runner:
    if sizes.can_compile():
        from termcore.algebra.fused.compiler import compile_loops

        return compile_loops(loops)
    from termcore.algebra.fused.interpreter import interpret_loops

    return partial(interpret_loops, loops)


def _choose_inner(axes: Axes, accesses: Sequence[Access]) -> Axis:
    """The long axis along which the fewest cells are scattered in memory."""

    def count_scattered(axis: Axis) -> int:
        moving = (access for access in accesses if axis in access[2])
        return sum(array.size for array, at, _ in moving if not is_contiguous(array, at, axis))

    return min(reversed(list_long_axes(axes)), key=count_scattered)


def _count_reread(accesses: Sequence[Access], axis: Axis) -> int:
    """The cells that each turn of a loop would visit anew, if it were the outermost.

    What fits in the processor's cache costs nothing, and the order of storage then decides.
    """
    reread = {id(array): array.size for array, _, axes in accesses if axis not in axes}
    return max(sum(reread.values()), _CACHE_CELLS)


def _cut_rows(rows: Values, length: int, summed_cells: int) -> list[int]:
    """Where parts start and end. No two share a position on the outermost axis."""
    work = len(rows) * length
    count = min(
        MOST_THREADS, work // _PART_CELLS, max(work // (_WORK_PER_SUM * summed_cells + 1), 2)
    )
    if count < 2 or not rows.shape[1]:
        return [0, len(rows)]
    count -= count % 2
    cuts = np.searchsorted(rows[:, 0], rows[len(rows) * np.arange(count) // count, 0])
    return [*np.unique(cuts).tolist(), len(rows)]


def _slice_store(store: Store, axis: Axis, part: slice) -> Values:
    return store.array[tuple(part if axis in at.axes else slice(None) for at in store.positions)]
