"""Margins that each sub-region organises, as sender and as receiver: T10 to T12, 4.13 to 4.22."""

import numpy as np
from attrs import frozen

from termcore.plugin import Values
from termcore_topdown.named import Named, apply, divide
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

    margins: Named
    sent: Named
    received: Named


class Margins:
    """How a parent's margins are shared among its sub-regions.

    Args:
        supply, demand: [SRC, COM, SUBREG], in the base year.
        landmass: A number for each sub-region; there is sea between different ones.
        weights: [MAR, SUBREG], factors on each margin's use.
    """

    def __init__(
        self,
        rules: MarginRules,
        shares: Shares,
        supply: Named,
        demand: Named,
        distance: Values,
        landmass: Values,
        weights: Named,
    ) -> None:
        self._beta, self._flat = Named(rules.beta, "MAR"), Named(~rules.rising, "MAR")
        self._weights = apply(np.maximum, weights, _LEAST_WEIGHT)
        self._supply, self._demand = supply, demand
        by_sea = np.not_equal.outer(landmass, landmass)
        stops = rules.rising & rules.overland & by_sea.any()
        legs = np.minimum(np.add.outer(distance.diagonal(), distance.diagonal()), distance)
        kinds = (rules.rising & ~stops, distance), (stops, np.where(by_sea, legs, distance))
        self._hauls = []
        for margins, length in kinds:
            if margins.any():
                hauls = shares.times(length)
                received = demand * (0 * demand + 1).map_matrix(hauls.mean)
                sent = demand.map_matrix(hauls.sales)
                self._hauls.append(_Hauls(Named(margins, "MAR"), sent, received))

    def share_out(self, totals: Totals, supply: Named | float, demand: Named | float) -> Named:
        """[MAR, SUBREG], when supply and demand are these ratios to the base year."""
        return self.share_part(totals, supply, demand, None, None)

    def share_part(
        self,
        totals: Totals,
        supply: Named | float,
        demand: Named | float,
        of_sent: Named | None,
        of_received: Named | None,
    ) -> Named:
        """The same, but only a part of the margins on goods sent, and on goods received."""
        flat = totals.within * self._flat
        sent = self._share_amounts(totals.outward + flat, self._supply * supply, of_sent)
        received = self._share_amounts(totals.inward + flat, self._demand * demand, of_received)
        for hauls in self._hauls:
            amounts = totals.within * hauls.margins
            sent += self._share_amounts(amounts, hauls.sent * supply, of_sent)
            received += self._share_amounts(amounts, hauls.received * demand, of_received)
        return self._beta * sent + (1 - self._beta) * received

    def _share_amounts(self, amounts: Named, pattern: Named, part: Named | None) -> Named:
        rates = divide(amounts, self._weights.dot(pattern, "SUBREG"))
        return self._weights * rates.dot(pattern if part is None else pattern * part, "SRC COM")
