"""A kernel as its compiler or interpreter is given it."""

from collections.abc import Callable
from itertools import pairwise

from attrs import frozen

from termcore.algebra.fused.terms import Store
from termcore.algebra.kernels import Call
from termcore.algebra.nodes import Axes, Axis, Values

TILE = 512  # cells of the innermost loop: the rows that are read again then stay in the cache


@frozen(eq=False)
class Loops:
    """Stores for every cell along `inner`, in rows that give a position on each of `outer`."""

    stores: list[Store]
    outer: Axes
    inner: Axis


# Given some rows, and other arrays to stand in for the stores' own by their id, gives the calls.
Runner = Callable[[Values, dict[int, Values]], list[Call]]


def list_tiles(length: int) -> list[range]:
    """Runs of the innermost loop. The last takes the remainder."""
    starts = range(0, max(length - TILE // 2, 1), TILE)
    return [range(*ends) for ends in pairwise([*starts, length])]
