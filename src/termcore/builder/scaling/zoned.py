"""Scaling trade among thousands of regions to their totals, and to given flows between zones.

A flow is origin[o] x kernel[o, d] x between[zone(o), zone(d)] x destination[d], and `home` times
that where o is d. No matrix of flows is formed: markets that share a kernel are scaled together,
with two matrix products for each zone in a pass. Newton's method would be cubic in the regions,
so the factors are scaled in turn, and Anderson's method speeds that up.
"""

from collections.abc import Sequence

import numpy as np
from attrs import astuple, frozen

from termcore.algebra import Values
from termcore.database.shares import normalise_shares, quotient

_MOST_PASSES = 2000
_DEPTH = 20  # of Anderson's history
_MOST_HALVINGS = 4
_LONGEST_STEP = 2.0  # in the logarithm of a factor
_LEAST_AWAY = 1e-6  # the least part of a region's sales that is taken to answer to its factor


@frozen(eq=False)
class ZonedMarkets:
    """What some markets must meet. The regions are in order of zone.

    Attributes:
        supply: [market, ORG], which adds up to the rows of `flows`.
        demand: [market, REG], which adds up to its columns.
        flows: [market, zone, zone].
        home: [market].
    """

    supply: Values
    demand: Values
    flows: Values
    home: Values

    def select(self, which: Values) -> "ZonedMarkets":
        return ZonedMarkets(*(values[which] for values in astuple(self, recurse=False)))


@frozen(eq=False)
class ZonedFit:
    """Factors that meet each demand exactly.

    Attributes:
        origin: [market, ORG].
        between: [market, zone, zone].
        reach: [market, REG]. The destination's factor is its demand over this.
        sales: [market, ORG].
    """

    origin: Values
    between: Values
    reach: Values
    sales: Values


def fit_zoned_factors(
    kernel: Values,
    zones: Sequence[slice],
    markets: ZonedMarkets,
    origin: Values,
    between: Values,
    tolerance: float,
) -> ZonedFit:
    """Scale from the factors given, until `sales` are as near to supply as `tolerance` asks.

    A market that does not get there is returned as it stands.
    """
    count, size = markets.supply.shape
    sizes = np.hstack([markets.supply, markets.flows.reshape(count, -1)])
    start = np.hstack([origin, between.reshape(count, -1)])
    logs = np.log(np.where(start > 0, start, 1.0))
    searches = [_Search(np.sqrt(normalise_shares(own))) for own in sizes]
    found = ZonedFit(*(np.zeros_like(x) for x in (origin, between, origin, origin)))
    left = np.arange(count)
    for _ in range(_MOST_PASSES):
        own = markets.select(left)
        factors = np.exp(logs[left]) * (sizes[left] > 0)
        fit = _scale_once(kernel, zones, own, factors[:, :size], factors[:, size:])
        for whole, part in zip(*(astuple(x, recurse=False) for x in (found, fit)), strict=True):
            whole[left] = part
        gaps = np.log(quotient(own.supply, fit.sales, 1.0))
        shifts = np.log(quotient(fit.between.reshape(len(left), -1), factors[:, size:], 1.0))
        boosts = _measure_boosts(kernel, zones, own, fit)
        # Each scaling lowers this convex function, whose lowest point meets all the totals.
        costs = (own.demand * np.log(np.where(own.demand > 0, fit.reach, 1.0))).sum(1)
        costs -= (sizes[left] * (logs[left] + np.hstack([0 * gaps, shifts]))).sum(1)
        costs /= own.demand.sum(1)
        unmet = np.abs(gaps).max(1) > tolerance
        for k in np.flatnonzero(unmet):
            bold = (boosts[k] * gaps[k]).clip(-_LONGEST_STEP, _LONGEST_STEP)
            steps = (np.concatenate([step, shifts[k]]) for step in (gaps[k], bold))
            logs[left[k]] = searches[left[k]].advance(logs[left[k]], costs[k], *steps)
        if not (left := left[unmet]).size:
            break
    return found


def _scale_once(
    kernel: Values, zones: Sequence[slice], markets: ZonedMarkets, origin: Values, between: Values
) -> ZonedFit:
    """Scale `between` towards the zones' flows, and find the sales that then meet demand."""
    between = between.reshape(markets.flows.shape).copy()
    extra = (markets.home[:, None] - 1) * kernel.diagonal()
    by_zone = np.empty((len(origin), len(zones), len(kernel)))
    for number, zone in enumerate(zones):
        np.matmul(origin[:, zone], kernel[zone], out=by_zone[:, number])
        by_zone[:, number, zone] += (origin * extra)[:, zone]
    reach, sales = np.empty((2, *origin.shape))
    for number, zone in enumerate(zones):
        offered, demand = by_zone[:, :, zone], markets.demand[:, zone]
        reached = (between[:, None, :, number] @ offered)[:, 0]
        pulled = (offered @ quotient(demand, reached)[:, :, None])[:, :, 0]
        between[:, :, number] = quotient(markets.flows[:, :, number], pulled)
        reach[:, zone] = (between[:, None, :, number] @ offered)[:, 0]
        bought = quotient(demand, reach[:, zone])
        np.multiply(between[:, :, number, None], bought[:, None], out=offered)
    for number, zone in enumerate(zones):
        sales[:, zone] = by_zone[:, number] @ kernel[zone].T
        sales[:, zone] += by_zone[:, number, zone] * extra[:, zone]
    return ZonedFit(origin, between, reach, origin * sales)


def _measure_boosts(
    kernel: Values, zones: Sequence[slice], markets: ZonedMarkets, fit: ZonedFit
) -> Values:
    """Newton's step over plain scaling's: a region that has all its home market gains no more."""
    lengths = [zone.stop - zone.start for zone in zones]
    within = np.repeat(fit.between.diagonal(axis1=1, axis2=2), lengths, axis=1)
    at_home = quotient(fit.origin * kernel.diagonal() * markets.home[:, None] * within, fit.reach)
    return 1 / (1 - quotient(markets.demand * at_home**2, fit.sales)).clip(_LEAST_AWAY)


class _Search:
    """Anderson's method for one market. Where it goes uphill, it backs towards plain scaling."""

    def __init__(self, weights: Values) -> None:
        self._weights = weights
        self._cost, self._retreat = np.inf, np.zeros(0)
        self._targets, self._residuals = np.zeros((2, _DEPTH, len(weights)))  # their differences
        self._products = np.zeros((_DEPTH, _DEPTH))
        self._last: tuple[Values, Values] | None = None
        self._count = self._halvings = 0

    def advance(self, point: Values, cost: float, safe: Values, bold: Values) -> Values:
        """The next point, given a step that is sure to lower the cost and one that should."""
        if not cost <= self._cost + 1e-13:
            self._halvings += 1
            if self._halvings <= _MOST_HALVINGS:
                return (point + self._retreat) / 2
            self._cost, self._last, self._count = np.inf, None, 0
            return self._retreat
        self._cost, self._retreat, self._halvings = cost, point + safe, 0
        target, residual = point + bold, self._weights * bold
        last, self._last = self._last, (target, residual)
        if last is None:
            return target
        slot, self._count = self._count % _DEPTH, self._count + 1
        scale = np.linalg.norm(residual - last[1]) or 1.0
        self._targets[slot] = (target - last[0]) / scale
        self._residuals[slot] = (residual - last[1]) / scale
        self._products[slot] = self._products[:, slot] = self._residuals @ self._residuals[slot]
        held = min(self._count, _DEPTH)
        system = self._products[:held, :held] + 1e-10 * np.eye(held)
        mixed = np.linalg.solve(system, self._residuals[:held] @ residual) @ self._targets[:held]
        return target - mixed.clip(-_LONGEST_STEP, _LONGEST_STEP)
