"""Positions in the arrays, shares, and the elements that names stand for."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from termcore import Set
from termcore.plugin import Values, quotient

DOM, IMP = 0, 1
HOUSEHOLDS, INVESTMENT, GOVERNMENT = -4, -3, -2  # columns of USR, after the industries


def shares_of(values: Values, axis: int = -1, otherwise: Values | float = 0.0) -> Values:
    return quotient(values, values.sum(axis, keepdims=True), otherwise)


def flag_named(members: Set, names: Iterable[str], where: str) -> NDArray[np.bool_]:
    """True for the elements that any of the names stands for."""
    chosen = [k for name in names for k in members.positions(name, where)]
    return np.isin(np.arange(len(members)), chosen)


def positions_in(whole: Set, part: Set) -> list[int]:
    return [whole.labels.index(label) for label in part.labels]
