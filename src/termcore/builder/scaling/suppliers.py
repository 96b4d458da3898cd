"""Biproportional scaling (RAS), by Newton's method on the suppliers' log factors.

Every buyer's purchases are scaled to their total exactly, so one factor a supplier is unknown.
Those factors minimise a convex function whose gradient is sales less supply. Alternate scaling
descends it too, but needs thousands of passes when regions trade little with each other.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from termcore.algebra import Values
from termcore.builder.scaling.failure import UnreachableError
from termcore.database.labels import list_flagged
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError

EXACT = 1e-13
_MOST_STEPS = 200
_LONGEST_STEP = 4.0
_WIDEST_LOG_RANGE = 250.0


class Buyers(Protocol):
    """Buyers with fixed totals, who spread them over suppliers by pattern x supplier's factor."""

    @property
    def demand(self) -> Values:
        """Each buyer's total."""

    def reach(self, factors: Values) -> Values:
        """Each buyer's sum of pattern x factor over suppliers."""

    def sales(self, factors: Values) -> Values:
        """Each supplier's sales."""

    def overlap(self, factors: Values) -> Values:
        """For each pair of suppliers, the sum over buyers of demand x share x share."""


class Columns:
    """The buyers of an ordinary matrix: suppliers are its rows."""

    def __init__(self, pattern: Values, demand: Values) -> None:
        self.pattern = pattern
        self.demand = demand

    def reach(self, factors: Values) -> Values:
        return factors @ self.pattern

    def sales(self, factors: Values) -> Values:
        return factors * (self.pattern @ quotient(self.demand, self.reach(factors)))

    def overlap(self, factors: Values) -> Values:
        rooted = self.pattern * quotient(np.sqrt(self.demand), self.reach(factors))
        rooted *= factors[:, None]
        return rooted @ rooted.T

    def flows(self, factors: Values) -> Values:
        return factors[:, None] * self.pattern * quotient(self.demand, self.reach(factors))


def solve_supplier_factors(
    markets: Sequence[Buyers],
    supply: Values,
    start: Values | None = None,
    tolerance: float = EXACT,
) -> Values:
    """The factors at which each supplier's sales in all markets are its share of `supply`.

    Raises:
        UnreachableError: If the zeros of the patterns rule that out.
    """
    active = supply > 0
    supply = normalise_shares(supply) * sum(market.demand.sum() for market in markets)
    factors = np.where(active, 1.0 if start is None else np.where(start > 0, start, 1.0), 0.0)
    if not supply.any():
        return factors

    def sales_at(trial: Values) -> Values:
        return np.sum([market.sales(trial) for market in markets], axis=0)

    for _ in range(_MOST_STEPS):
        sales = sales_at(factors)
        if not sales[active].all():
            break
        if np.abs(sales[active] / supply[active] - 1).max() <= tolerance:
            return factors
        factors = factors * quotient(supply, sales)
        factors = _take_newton_step(markets, supply, sales_at(factors), factors / factors.max())
        if np.log(factors[active].min()) < -_WIDEST_LOG_RANGE:
            break
    sales = sales_at(factors)
    if np.allclose(sales, supply, rtol=max(tolerance, 1e-11), atol=0):  # stalled by rounding
        return factors
    raise UnreachableError(supply, sales)


def _take_newton_step(
    markets: Sequence[Buyers], supply: Values, sales: Values, factors: Values
) -> Values:
    active = np.flatnonzero(supply)
    gap = (supply - sales)[active]
    links = np.sum([market.overlap(factors) for market in markets], axis=0)[np.ix_(active, active)]
    np.fill_diagonal(links, 0.0)
    # The Hessian is a graph Laplacian. This ridge bounds the step, and vanishes with the gap.
    ridge = np.abs(gap) / _LONGEST_STEP + 1e-14 * supply[active]
    diagonal = links.sum(1) + ridge
    system = links / -diagonal[:, None]
    np.fill_diagonal(system, 1.0)
    step = np.zeros_like(factors)
    step[active] = np.linalg.solve(system, gap / diagonal)

    reaches = [market.reach(factors) for market in markets]
    rounding = 1e-14 * supply.sum()
    for _ in range(20):
        trial = factors * np.exp(step)
        rise = -supply @ step + sum(
            np.vdot(market.demand, np.log(quotient(market.reach(trial), reach, 1.0)))
            for market, reach in zip(markets, reaches, strict=True)
        )
        if rise <= rounding:
            return trial
        step /= 2
    return factors


def ras(
    seed: ArrayLike,
    row_totals: ArrayLike,
    column_totals: ArrayLike,
    *,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
    name: str = "the matrix",
) -> Values:
    """Scale the rows and columns of `seed` to the totals, to about 1e-13. Zeros stay zeros.

    `rows`, `columns` and `name` are the labels for messages.

    Raises:
        InputError: If the totals disagree, or the zeros of the seed rule them out.
    """
    pattern, supply, demand = (
        np.asarray(x, dtype=float) for x in (seed, row_totals, column_totals)
    )
    if supply.ndim != 1 or demand.ndim != 1 or pattern.shape != (supply.size, demand.size):
        raise InputError(
            f"Cannot scale {name}: its shape is {pattern.shape}, but there are {supply.size} "
            f"row totals and {demand.size} column totals."
        )
    rows = rows or [f"row {k + 1}" for k in range(supply.size)]
    columns = columns or [f"column {k + 1}" for k in range(demand.size)]
    for labels, values in ((rows, pattern), (rows, supply[:, None]), (columns, demand[:, None])):
        if (bad := ~(np.isfinite(values) & (values >= 0)).all(1)).any():
            raise InputError(
                f"Cannot scale {name}: {list_flagged(labels, bad)} has a negative or missing value."
            )
    if not np.isclose(supply.sum(), demand.sum(), rtol=1e-10, atol=0):
        raise InputError(
            f"Cannot scale {name}: the row totals add to {supply.sum():.12g} but the column "
            f"totals to {demand.sum():.12g}. Make them agree."
        )
    if (empty := (demand > 0) & ~pattern[supply > 0].any(0)).any():
        raise InputError(
            f"Cannot scale {name}: {list_flagged(columns, empty)} must have a positive "
            "total, but has no cell to put it in."
        )
    market = Columns(pattern, demand)
    try:
        return market.flows(solve_supplier_factors([market], supply))
    except UnreachableError as error:
        raise InputError(
            f"Cannot scale {name}: its zero cells rule out the totals. "
            f"{error.describe_suppliers(rows)}."
        ) from None
