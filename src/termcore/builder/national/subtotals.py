"""Recognise a subtotal by its numbers."""

import numpy as np

from termcore.algebra import Values

_MOST_PARTS = 60  # on either side of a subtotal
_CLOSE = 0.003


def is_close(values: Values, wanted: Values) -> bool:
    return bool(np.abs(values - wanted).sum() <= _CLOSE * np.abs(wanted).sum())


def is_sum_of_neighbours(values: Values, at: int) -> bool:
    """Whether some span of lines around one adds to twice that line."""
    starts = np.array([0, *range(max(at - _MOST_PARTS, 1), at + 1)])
    ends = np.array([*range(at + 1, min(at + 1 + _MOST_PARTS, len(values))), len(values)])
    running = np.r_[0, values.sum(1).cumsum()]
    misfit = np.abs(running[ends] - running[starts, None] - 2 * values[at].sum())
    for first, last in np.argwhere(misfit <= _CLOSE * np.abs(values[at]).sum()):
        span = values[starts[first] : ends[last]]
        if span.any(1).sum() > 2 and is_close(span.sum(0) - values[at], values[at]):
            return True
    return False
