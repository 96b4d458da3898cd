"""Margins that each sub-region organises, as sender and as receiver: T10 to T12, 4.13 to 4.22."""

import numpy as np
from attrs import frozen

from termcore.plugin import Values, quotient
from termcore_topdown.sourcing import Flags, Shares
from termcore_topdown.totals import Totals

_LEAST_WEIGHT = 0.01  # a margin that the parent uses must be used somewhere


@frozen(eq=False)
class MarginRules:
    """By margin: BETA, whether it rises with distance, and whether it stops at the sea."""

    beta: Values
    rising: Flags
    overland: Flags


@frozen(eq=False)
class _Hauls:
    """For some margins, each market's goods times their distance, as sent and as received."""

    margins: Flags
    sent: Values
    received: Values


class Margins:
    """How a parent's margins are shared among its sub-regions.

    Args:
        supply, demand: [market, sub-region], in the base year.
        landmass: A number for each sub-region; there is sea between different ones.
        weights: [MAR, sub-region], factors on each margin's use.
    """

    def __init__(
        self,
        rules: MarginRules,
        shares: Shares,
        supply: Values,
        demand: Values,
        distance: Values,
        landmass: Values,
        weights: Values,
    ) -> None:
        self._beta, self._rising = rules.beta[:, None], rules.rising[:, None]
        self._weights = weights.clip(_LEAST_WEIGHT)
        self._supply, self._demand = supply, demand
        by_sea = landmass[:, None] != landmass
        stops = rules.rising & rules.overland & by_sea.any()
        legs = np.minimum(distance.diagonal()[:, None] + distance.diagonal(), distance)
        kinds = (rules.rising & ~stops, distance), (stops, np.where(by_sea, legs, distance))
        self._hauls = []
        for margins, length in kinds:
            if margins.any():
                hauls = shares.times(length)
                received = demand * hauls.mean(np.ones(demand.shape))
                self._hauls.append(_Hauls(margins[:, None], hauls.sales(demand), received))

    def organised(
        self,
        totals: Totals,
        supply: Values | float,
        demand: Values | float,
        parts: tuple[Values, Values] | None = None,
    ) -> Values:
        """[MAR, sub-region], when supply and demand are these ratios to the base year.

        With `parts`, only that part of the margins on goods sent and on goods received.
        """
        sent_part, received_part = parts or (None, None)
        flat = totals.within * ~self._rising
        sent = self._share_amounts(totals.outward + flat, self._supply * supply, sent_part)
        received = self._share_amounts(totals.inward + flat, self._demand * demand, received_part)
        for hauls in self._hauls:
            amounts = totals.within * hauls.margins
            sent += self._share_amounts(amounts, hauls.sent * supply, sent_part)
            received += self._share_amounts(amounts, hauls.received * demand, received_part)
        return self._beta * sent + (1 - self._beta) * received

    def _share_amounts(self, amounts: Values, pattern: Values, part: Values | None) -> Values:
        rates = quotient(amounts, self._weights @ pattern.T)
        return self._weights * (rates @ (pattern if part is None else pattern * part))
