"""Naming the elements and cells that a mask picks out, for messages."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from termcore.database.sets import Set
from termcore.errors import listing

Flags = NDArray[np.bool_]


def list_flagged(labels: Sequence[str], which: ArrayLike) -> str:
    """The first few labels for which `which` is true, and how many more there are."""
    return listing(compress(labels, np.asarray(which)))


def name_cell(
    sets: Mapping[str, Set], axes: Sequence[str], position: Iterable[SupportsIndex]
) -> str:
    """A cell as users would select it: "[Farms, IA]"."""
    labels = (sets[axis].labels[k] for axis, k in zip(axes, position, strict=True))
    return f"[{', '.join(labels)}]"


def name_worst_cell(sets: Mapping[str, Set], axes: Sequence[str], badness: ArrayLike) -> str:
    """The cell, as in "[Farms, IA]", in which `badness` is largest, or first true."""
    return name_cell(sets, axes, np.unravel_index(np.argmax(badness), np.shape(badness)))
