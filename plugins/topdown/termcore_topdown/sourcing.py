"""Sourcing shares, SHIN: for each market, the part of each sub-region's demand that each supplies.

Arrays are [market, sub-region]. The formulas give every market the same matrix of distances, scaled
by row and by column. Kept in that form, all markets move in one matrix product, and 3,000
sub-regions need no array of markets by origins by destinations.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from termcore.plugin import Values, home_share_from_gaps, normalise_shares, quotient, ras

Flags = NDArray[np.bool_]

_BALANCED = 1e-8  # the widest relative gap between a sub-region's sales and its supply
_MOST_ROUNDS = 100
_LOCAL_HOME_SHARE = 0.99  # the mean gap between supply and demand is then under 22%
_NEW_ROUTES = 1e-6  # lets the totals be met where a database has no trade


class Sourcing(Protocol):
    def sales(self, demand: Values) -> Values:
        """What each origin sells, given each destination's demand."""


@frozen(eq=False)
class Factored:
    """Shares of origin[r] x between[r, g] x destination[g], and `own` where r is g."""

    origin: Values
    between: Values
    destination: Values
    own: Values

    def sales(self, demand: Values) -> Values:
        return self.origin * ((self.destination * demand) @ self.between.T) + self.own * demand

    def mean(self, values: Values) -> Values:
        """For each destination, the mean of values by origin."""
        return self.destination * ((self.origin * values) @ self.between) + self.own * values

    def times(self, routes: Values) -> "Factored":
        """The shares times a value for each route."""
        return evolve(self, between=self.between * routes, own=self.own * routes.diagonal())


@frozen(eq=False)
class Dense:
    """Shares by [market, origin, destination]. The methods are those of `Factored`."""

    shares: Values

    def sales(self, demand: Values) -> Values:
        return np.einsum("krg,kg->kr", self.shares, demand)

    def mean(self, values: Values) -> Values:
        return np.einsum("krg,kr->kg", self.shares, values)

    def times(self, routes: Values) -> "Dense":
        return Dense(self.shares * routes)


Shares = Factored | Dense


@frozen(eq=False)
class Shift:
    """A proportionate change in the shares of some origins, in some markets and destinations."""

    markets: Flags
    origins: Flags
    destinations: Flags
    change: float


class Shifted:
    """Shares after shifts that do not overlap, scaled to add to 1 again. (2.7)"""

    def __init__(self, shares: Shares, shifts: Sequence[Shift]) -> None:
        self._shares = shares
        self._changes = [
            (np.outer(shift.markets, shift.origins), shift.change * shift.destinations)
            for shift in shifts
        ]
        self._totals = 1 + sum(change * shares.mean(1.0 * cells) for cells, change in self._changes)

    def sales(self, demand: Values) -> Values:
        demand = demand / self._totals
        extra = sum(cells * self._shares.sales(change * demand) for cells, change in self._changes)
        return self._shares.sales(demand) + extra


def estimate_by_horridge(supply: Values, demand: Values, distance: Values) -> Factored:
    """Horridge's formulas, (4.5) to (4.12). `supply` and `demand` add to 1 in each market, or 0.

    A sub-region starts out buying F x min(supply / demand, 1) at home, and the rest from others in
    proportion to their supply over their distance.
    """
    between = distance.min() / distance
    np.fill_diagonal(between, 0.0)
    own = np.minimum(quotient(supply, demand), 1) * home_share_from_gaps(supply, demand)[:, None]
    # The diagonal that goes with `between`: the same pattern, but for a factor on each column.
    diagonal = quotient(own * (supply @ between), supply * (1 - own))
    diagonal[diagonal == 0] = 1.0
    origin = _find_origin_factors(between, diagonal, supply, demand)
    destination = quotient(1.0, origin @ between + origin * diagonal)
    return Factored(origin, between, destination, origin * diagonal * destination)


def estimate_by_lmpst(supply: Values, demand: Values, local: Flags) -> Factored:
    """National goods come from all origins by their supply; local ones first from home."""
    at_home = np.minimum(supply, demand) * local[:, None]
    origin = normalise_shares(supply - at_home, otherwise=normalise_shares(supply))
    destination = 1 - quotient(at_home, demand)
    own = 1 - destination + origin * destination
    return Factored(origin, 1 - np.eye(supply.shape[1]), destination, own)


def find_local_markets(supply: Values, demand: Values) -> Flags:
    """The markets in which sub-regions supply about what they demand."""
    return home_share_from_gaps(supply, demand) > _LOCAL_HOME_SHARE


def scale_observed_flows(supply: Values, demand: Values, trade: Values) -> Dense:
    """A database's flows, [market, origin, destination], scaled to these supplies and demands."""
    shares = np.zeros(trade.shape)
    for k in np.flatnonzero(supply.any(1)).tolist():
        seed = quotient(trade[k], trade[k].sum(0)) + _NEW_ROUTES * supply[k, :, None]
        shares[k] = quotient(ras(seed, supply[k], demand[k]), demand[k])
    return Dense(shares)


def _find_origin_factors(
    between: Values, diagonal: Values, supply: Values, demand: Values
) -> Values:
    """The factors on rows with which RAS meets the totals, in all markets at once.

    RAS crawls where little is traded, so each round first solves for what every sub-region buys at
    home, given the factors of the others. The few markets that remain go to the core's `ras`.
    """
    factors = supply.copy()
    open_ = np.flatnonzero(supply.any(1))
    sold, bought, home = supply[open_], demand[open_], diagonal[open_]
    origin, width = sold, np.abs(sold - bought)
    for _ in range(_MOST_ROUNDS):
        inward = origin @ between
        destination = quotient(bought, inward + home * origin)
        outward = destination @ between.T
        gaps = np.abs(origin * (outward + home * destination) - sold)
        going = (gaps > _BALANCED * sold).any(1)
        factors[open_[~going]] = origin[~going]
        if not going.all():
            state = (open_, sold, bought, home, width, inward, outward, destination)
            open_, sold, bought, home, width, inward, outward, destination = (
                values[going] for values in state
            )
        if not len(open_):
            break
        # The flow at home, x, solves x * openness = (sold - x) * (bought - x).
        openness, size = inward * outward / home, sold + bought
        root = np.sqrt(width**2 + openness * (openness + 2 * size))
        at_home = quotient(2 * sold * bought, size + openness + root)
        destination = quotient((bought - at_home).clip(0), inward, destination)
        origin = quotient(sold, outward + home * destination)
    for k in open_.tolist():
        seed = between + np.diag(diagonal[k])
        largest = demand[k].argmax()
        factors[k] = ras(seed, supply[k], demand[k])[:, largest] / seed[:, largest]
    return factors
