"""Margins: how they vary with the route, and which regions produce them."""

import numpy as np
from attrs import field, frozen

from termcore.algebra import Values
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
