"""Division of plain arrays that have empty cells."""

import numpy as np
from numpy.typing import ArrayLike

from termcore.algebra import Values


def quotient(top: ArrayLike, bottom: ArrayLike, otherwise: ArrayLike = 0.0) -> Values:
    """`top / bottom` for NumPy arrays, and `otherwise` where the bottom is zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.not_equal(bottom, 0), np.divide(top, bottom), otherwise)


def normalise_shares(
    values: Values, axis: int | tuple[int, ...] = -1, otherwise: ArrayLike = 0.0
) -> Values:
    """Shares that add to 1 along an axis, and `otherwise` where there is nothing to share."""
    return quotient(values, values.sum(axis, keepdims=True), otherwise)
