"""Naming the elements that a mask picks out, for messages."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike, NDArray

from termcore.errors import listing

Flags = NDArray[np.bool_]


def list_flagged(labels: Sequence[str], which: ArrayLike) -> str:
    """The first few labels for which `which` is true, and how many more there are."""
    return listing(compress(labels, np.asarray(which)))
