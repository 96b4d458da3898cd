"""RAS as first proposed: scale the cells to each set of totals in turn, until all hold.

It is slower than Newton's method, but takes any number of axes, and it ends somewhere sensible
when the totals contradict each other: the last set holds, and the others nearly.
"""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from termcore.algebra import Values
from termcore.database.shares import quotient
from termcore.errors import InputError


@frozen(eq=False)
class Total:
    """What some sums of the cells should be.

    Attributes:
        target: The sums, without the axes that are added over. NaN leaves one free.
        over: The axes to add over; or a function from the cells to their sums, which like
            `target` must then broadcast against the cells.
        at_most: Whether the target is only a limit.
    """

    target: ArrayLike
    over: int | tuple[int, ...] | Callable[[Values], Values]
    at_most: bool = False

    def compare_sums(self, cells: Values) -> tuple[Values, Values]:
        """The sums as they are and as they should be, ready to broadcast against the cells."""
        target = np.asarray(self.target, dtype=float)
        if callable(self.over):
            sums = self.over(cells)
        else:
            sums = cells.sum(self.over, keepdims=True)
            target = np.expand_dims(target, self.over) if target.ndim else target
        if self.at_most:
            return sums, np.fmin(target, sums)
        return sums, np.where(np.isnan(target), sums, target)


@frozen(eq=False)
class Fit:
    """The scaled cells, and the largest share of any set of totals that they miss."""

    cells: Values
    misfit: float


def fit_totals(
    seed: ArrayLike,
    totals: Sequence[Total],
    *,
    name: str = "the table",
    tolerance: float = 1e-10,
    most_passes: int = 5000,
    most_misfit: float = 1e-6,
) -> Fit:
    """Scale `seed` until each sum is within `tolerance` of its target, or the passes run out.

    Raises:
        InputError: If the misfit is then above `most_misfit`. Raise that limit for totals that
            are known to disagree, or set it to infinity and judge `Fit.misfit` yourself.
    """
    cells = np.array(seed, dtype=float)
    for _ in range(most_passes):
        settled = True
        for total in totals:
            sums, wanted = total.compare_sums(cells)
            factors = quotient(wanted, sums, 1.0)
            settled &= bool(np.abs(factors - 1).max(initial=0) <= tolerance)
            cells *= factors
        if settled:
            break
    misfit = float(np.max([_measure_misfit(*total.compare_sums(cells)) for total in totals]))
    if not misfit <= most_misfit:
        raise InputError(
            f"Scaling {name} misses its totals by {100 * misfit:.3g}%. They disagree with each "
            "other, or its zero cells rule them out."
        )
    return Fit(cells, misfit)


def _measure_misfit(sums: Values, wanted: Values) -> float:
    return float(quotient(np.abs(sums - wanted).sum(), (np.abs(sums) + np.abs(wanted)).sum()))
