"""The first quadrant: trade and margins among the regions of one country."""

import numpy as np
from attrs import frozen

from termcore.plugin import Values, normalise_shares, quotient, ras, term_shares
from termcore_trade_taxes.builder.patterns import Pattern

_GRAVITY_BESIDE_KNOWN_FLOWS = 1e-3  # keeps every route open, so that any totals can be met
_EXPORTED_RANGE = (1e-6, 0.95)  # of a region's output, before scaling


def bend_shares(wanted: Values, supply: Values, exports: Values) -> Values:
    """[COM, region]: shares of `exports`, bent so that none has more than its `supply`. (r10)"""
    shares = normalise_shares(supply)
    if supply.shape[1] > 1:
        intensity = quotient(wanted * exports[:, None], supply).clip(*_EXPORTED_RANGE)
        for good in np.flatnonzero((exports > 0) & (exports < (1 - 1e-9) * supply.sum(1))):
            seed = np.stack([intensity[good], 1 - intensity[good]]) * supply[good]
            totals = exports[good], supply[good].sum() - exports[good]
            shares[good] = normalise_shares(ras(seed, totals, supply[good], name="exports")[0])
    return shares


@frozen(eq=False)
class HomeMarket:
    """One commodity in one country. `supply` and `use` are by region."""

    name: str
    pattern: Pattern
    good: int
    supply: Values
    use: Values

    def flows(self) -> Values:
        """[origin, destination] (r13, r14)"""
        return self._scale_sourcing(self._find_sourcing(self.use), self.use)

    def flows_and_margins(
        self, routes: Values, own: slice, entries: Values | None
    ) -> tuple[Values, Values]:
        """For a margin: its flows, and its supply [ORG, destination, producer]. (r29)

        Args:
            routes: The margin that is used on each route, [ORG, destination].
            own: Where the country's regions are in ORG.
            entries: Each port's share of the imports on a route, [ORG, port, destination].
        """
        sourcing = self._find_sourcing(self.use + routes.sum(0))
        producers = np.repeat(sourcing[:, None], len(routes), 1)
        producers[:, own] = (producers[:, own] + sourcing[:, :, None]) / 2
        if entries is not None:  # the port stands for the origin
            at_ports = np.einsum("pq,oqd->pod", sourcing, entries)
            producers = np.where(at_ports.any(0), (producers + at_ports) / 2, producers)
        count = len(sourcing)
        seed = np.hstack([sourcing, producers.reshape(count, -1)])
        sold = self._scale_sourcing(seed, np.append(self.use, routes))
        return sold[:, :count], np.moveaxis(sold[:, count:].reshape(producers.shape), 0, -1)

    def _find_sourcing(self, demand: Values) -> Values:
        """Each destination's shares by origin: known flows, or else TERM's gravity. (r11, r12)"""
        if len(demand) == 1:
            return np.ones((1, 1))
        pattern, local = self.pattern, bool(self.pattern.local[self.good])
        exponent = pattern.exponent[self.good]
        gravity = term_shares(self.supply, demand, pattern.distance, exponent, local)
        open_routes = gravity + _GRAVITY_BESIDE_KNOWN_FLOWS * normalise_shares(self.supply)[:, None]
        known = normalise_shares(pattern.flows[self.good], 0)
        return normalise_shares(known + _GRAVITY_BESIDE_KNOWN_FLOWS * open_routes, 0)

    def _scale_sourcing(self, sourcing: Values, demand: Values) -> Values:
        if len(sourcing) == 1 or not demand.any():
            return sourcing * demand
        supply = normalise_shares(self.supply) * demand.sum()  # the two differ only by rounding
        return ras(sourcing, supply, demand, rows=self.pattern.regions.labels, name=self.name)
