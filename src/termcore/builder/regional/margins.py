"""Margins: how they vary with the route, and which regions produce them."""

import numpy as np
from attrs import evolve, field, frozen

from termcore.algebra import Values
from termcore.database.labels import Flags
from termcore.database.shares import quotient
from termcore.errors import InputError


class StrandedMarginError(InputError):
    """Some users pay for a margin, the one at `margin` in MAR, that no route to them carries."""

    def __init__(self, margin: int, cause: str) -> None:
        super().__init__(f"{cause}. Check margins.weights, and any margins on zero flows.")
        self.margin, self.cause = margin, cause


@frozen(kw_only=True, eq=False)
class Routes:
    """What makes a margin's rate differ between routes.

    Attributes:
        weight: [MAR, ORG, REG], the product of the margin weights at the two ends.
        length: [MAR, ORG, REG], the distance that the margin covers; 1 if that does not matter.
        local_bias: [MAR], how much the destination is preferred as the margin's producer.
    """

    weight: Values
    length: Values
    local_bias: Values

    @property
    def rate(self) -> Values:
        """[MAR, ORG, REG]: relative margin per unit shipped."""
        return self.weight * np.sqrt(self.length)

    def first_hauls(self) -> Values:
        """[MAR, REG]: `hauls` if half of each good came from home and half from everywhere."""
        home = np.eye(self.weight.shape[-1])
        return self.hauls((home + 1 / len(home))[None])[0]

    def hauls(self, trade: Values) -> Values:
        """[market, MAR, REG]: mean weight x root of the average haul, given [market, ORG, REG]."""
        bought = trade.sum(1)[:, None]
        weight = quotient(sum_over_origins(trade, self.weight), bought)
        return weight * np.sqrt(quotient(sum_over_origins(trade, self.length), bought))

    def reopen_margin(self, margin: int, least: float) -> "Routes | None":
        """Routes on which a margin's zero weights are `least`; None if it has no such weight."""
        weight = _raise_zeros(self.weight, margin, least)
        return None if weight is None else evolve(self, weight=weight)


@frozen(kw_only=True, eq=False)
class RouteRules:
    """What `Routes` follow from. Its methods give one margin's routes from some origins.

    Attributes:
        ends: [MAR, REG], the margin weights.
        rising: [MAR], those that rise with distance.
        overland: [MAR], those that cover only the local legs of a route between landmasses.
        landmass: [REG], a number for each.
    """

    distance: Values
    ends: Values
    rising: Flags
    overland: Flags
    landmass: Values
    local_bias: Values

    @property
    def destination_share(self) -> Values:
        """[MAR]: the part of a route's margin that is bought as its destination buys that good."""
        return self.local_bias / (1 + self.local_bias)

    def weigh_routes(self, margin: int, origins: slice) -> Values:
        ends = self.ends[margin]
        weight = np.outer(ends[origins], ends)
        np.fill_diagonal(weight[:, origins], ends[origins])
        return weight

    def measure_routes(self, margin: int, origins: slice) -> Values:
        distance, own = self.distance[origins], self.distance.diagonal()
        if not self.rising[margin]:
            return np.ones_like(distance)
        if not self.overland[margin]:
            return distance
        by_sea = self.landmass[origins, None] != self.landmass
        return np.minimum(own[origins, None] + own, distance, out=distance.copy(), where=by_sea)

    def rate_routes(self, margin: int, origins: slice) -> Values:
        return self.weigh_routes(margin, origins) * np.sqrt(self.measure_routes(margin, origins))

    def expand(self) -> Routes:
        weight, length = np.zeros((2, len(self.ends), *self.distance.shape))
        for margin in range(len(self.ends)):
            weight[margin] = self.weigh_routes(margin, slice(None))
            length[margin] = self.measure_routes(margin, slice(None))
        return Routes(weight=weight, length=length, local_bias=self.local_bias)

    def first_hauls(self) -> Values:
        """As `Routes.first_hauls`."""
        hauls = np.zeros_like(self.ends)
        for margin, own in enumerate(hauls):
            routes = (
                find(margin, slice(None)) for find in (self.weigh_routes, self.measure_routes)
            )
            weight, length = ((each.diagonal() + each.mean(0)) / 2 for each in routes)
            own[:] = weight * np.sqrt(length)
        return hauls

    def reopen_margin(self, margin: int, least: float) -> "RouteRules | None":
        """As `Routes.reopen_margin`."""
        ends = _raise_zeros(self.ends, margin, least)
        return None if ends is None else evolve(self, ends=ends)

    def reorder(self, order: Values) -> "RouteRules":
        """The rules for the regions at these positions."""
        if (order == np.arange(len(order))).all():
            return self
        distance, ends = self.distance[np.ix_(order, order)], self.ends[:, order]
        return evolve(self, distance=distance, ends=ends, landmass=self.landmass[order])

    def make_symmetric(self) -> "RouteRules":
        if np.array_equal(self.distance, self.distance.T):
            return self
        return evolve(self, distance=(self.distance + self.distance.T) / 2)


def _raise_zeros(weights: Values, margin: int, least: float) -> Values | None:
    if not (closed := weights[margin] == 0).any():
        return None
    weights = weights.copy()
    weights[margin, closed] = least
    return weights


def sum_over_origins(trade: Values, by_route: Values) -> Values:
    """The sum over ORG of [market, ORG, REG] x [MAR, ORG, REG], as [market, MAR, REG]."""
    return np.einsum("krd,mrd->kmd", trade, by_route)


@frozen(eq=False)
class MarginBuyers:
    """The routes as buyers of one margin, without forming the array [ORG, REG, PRD].

    A route draws on a producer as the two ends source the margin good, and on the destination
    `bias` times more: the pattern is sourcing[p, r] + sourcing[p, d], times bias where p = d.
    """

    sourcing: Values  # [PRD, REG]
    bias: float
    demand: Values  # [ORG, REG]
    _extra: Values = field(init=False)  # [ORG, REG], what the bias adds at p = d

    @_extra.default
    def _bias_at_destination(self) -> Values:
        return (self.bias - 1) * (self.sourcing.T + self.sourcing.diagonal())

    def reach(self, factors: Values) -> Values:
        ends = factors @ self.sourcing
        return ends[:, None] + ends + self._extra * factors

    def sales(self, factors: Values) -> Values:
        scaled = quotient(self.demand, self.reach(factors))
        at_ends = self.sourcing @ (scaled.sum(0) + scaled.sum(1))
        return factors * (at_ends + (scaled * self._extra).sum(0))

    def overlap(self, factors: Values) -> Values:
        reach = self.reach(factors)
        weight = quotient(quotient(self.demand, reach), reach)
        shares, extra = factors[:, None] * self.sourcing, self._extra * factors
        ends = weight + weight.T + np.diag(weight.sum(0) + weight.sum(1))
        crossed = shares * (weight * extra).sum(0) + shares @ (weight * extra)
        return shares @ ends @ shares.T + crossed + crossed.T + np.diag((weight * extra**2).sum(0))

    def write_flows(self, factors: Values, out: Values) -> None:
        """Fill `out` [ORG, REG, PRD], leaving untouched the origins that ship nothing."""
        scaled = quotient(self.demand, self.reach(factors))
        drawn = np.ascontiguousarray((factors[:, None] * self.sourcing).T)
        own = np.diag_indices_from(drawn)
        for origin in np.flatnonzero(self.demand.any(1)):
            np.add(drawn, drawn[origin], out=out[origin])
            out[origin] *= scaled[origin][:, None]
            out[origin][own] *= self.bias
