"""Carrying foreign trade between the ports and the regions behind them.

An export goes from its maker to a port. An import goes from a port to its first destination, and
from there to its user. TERM records one flow for each origin and destination, so these legs are
joined here, and added to the trade among domestic users.
"""

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.builder.regional.activity import Activity
from termcore.builder.regional.classification import Classification
from termcore.builder.regional.estimator import Estimate
from termcore.builder.regional.gravity import gravity_shares
from termcore.builder.regional.regions import Regions
from termcore.builder.regional.settings import PortSettings
from termcore.builder.regional.sourcing import STEEPEST
from termcore.builder.regional.trade import Market, Sourcing
from termcore.builder.regional.users import Shares, Users
from termcore.builder.regional.zones import Zones
from termcore.builder.scaling import Columns, UnreachableError, solve_supplier_factors
from termcore.database.labels import Flags
from termcore.database.sets import DOM, EXPORTS, IMP, SOURCES
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError

# Of a region's output. What it is said to export beyond that, it has bought from other regions.
_MOST_EXPORTED = 0.9
_CLOSE_ENOUGH = 1e-6  # these flows are a starting pattern, which is balanced exactly later


@frozen(eq=False)
class _Passage:
    """The exports or the imports that pass through ports. All are values, [COM, REG].

    Attributes:
        whole: All of them, by where they would be without ports.
        inland: The part of that which passes through a port.
        at_ports: The same part, by port.
    """

    whole: Values
    inland: Values
    at_ports: Values

    def replace_shares(self, shares: Values) -> Values:
        moved = normalise_shares((self.whole - self.inland).clip(0) + self.at_ports)
        return np.where(self.inland.any(1, keepdims=True), moved, shares)

    def sum_to_zones(self, zones: Zones) -> "_Passage":
        return _Passage(*map(zones.sum_regions, (self.whole, self.inland, self.at_ports)))


class Hinterlands:
    """The regions' shares, and the starting pattern of trade, once goods pass through ports.

    Attributes:
        shares: Those of `users`, with exports and imports at the ports.
    """

    shares: Shares

    def __init__(
        self,
        users: Users,
        sourcing: Sourcing,
        activity: Activity,
        goods: Classification,
        regions: Regions,
        zones: Zones,
        settings: PortSettings,
    ) -> None:
        self._sourcing, self._goods, self._distance = sourcing, goods, zones.distance
        self._activity, self._regions = activity, regions
        self._exponent, self._home_bias = _read_gravity(settings, goods)
        self._factors: dict[tuple[str, ...], Values] = {}

        national, shares = users.national, users.shares
        exported = national.values("basic")[:, DOM, EXPORTS, None] * shares.exports
        exports = self._find_passage("exports", exported)
        shares = evolve(shares, exports=exports.replace_shares(shares.exports))
        # Re-exports have just moved to the ports, and they are a use of imports.
        landed = Users(national, shares).supply[:, IMP]
        imports = self._find_passage("imports", landed)
        self.shares = evolve(shares, imports=imports.replace_shares(shares.imports))
        first = activity.inland["imports"]
        self._undirected = zones.sum_regions(landed * self._measure_part(first, ~first.observed))
        self._exports, self._imports = exports.sum_to_zones(zones), imports.sum_to_zones(zones)

    def estimate_sourcing(self, market: Market) -> Values:
        """A `Sourcing`, between the zones."""
        good = self._goods.current.find(market.commodity)[0]
        if market.source == SOURCES[IMP]:
            flows = self._carry_imports(good, market)
        elif self._exports.inland[good].any():
            flows = self._carry_exports(good, market)
        else:
            return self._sourcing(market)
        # A region that buys none of a margin good may still need its pattern for routes.
        return normalise_shares(np.where(flows.any(0), flows, market.supply[:, None]), 0)

    def _carry_exports(self, good: int, market: Market) -> Values:
        """[ORG, REG]: sales to domestic users, plus exports from their makers to the ports."""
        sent, shipped = self._exports.inland[good], self._exports.at_ports[good]
        own = np.minimum(sent, _MOST_EXPORTED * market.supply)
        resold = sent - own
        demand, use = ((x - shipped).clip(0) + resold for x in (market.demand, market.use))
        flows = self._trade_inland(
            evolve(market, supply=market.supply - own, demand=demand, use=use)
        )
        gathered = flows * quotient(resold, demand)
        flows -= gathered
        ports, leg = self._choose_ports(good, market, sent, shipped)
        flows[:, ports] += (gathered + np.diag(own)) @ leg.T
        return flows

    def _carry_imports(self, good: int, market: Market) -> Values:
        """[port, REG]. An import with no stated destination goes straight to its user."""
        first, through = self._imports.whole[good], self._imports.inland[good]
        direct = np.minimum(self._undirected[good], market.use)
        onward, wanted = first - direct, market.use - direct
        flows = np.diag(direct)
        if min(onward.sum(), wanted.sum()) > _CLOSE_ENOUGH * first.sum():
            flows += self._trade_inland(evolve(market, supply=onward, demand=wanted, use=wanted))
        else:
            flows = np.diag(market.use)
        if through.any():
            ports, leg = self._choose_ports(good, market, through, self._imports.at_ports[good])
            relayed = flows * quotient(through, first)[:, None]
            flows = (flows - relayed).clip(0)
            flows[ports] += leg @ relayed
        return flows

    def _trade_inland(self, market: Market) -> Values:
        key = (market.commodity, market.source)
        return self._balance_flows(key, self._sourcing(market), market.supply, market.demand)

    def _choose_ports(
        self, good: int, market: Market, inland: Values, at_ports: Values
    ) -> tuple[Flags, Values]:
        """The regions with a port, and [port, REG], each one's share of a region's cargo."""
        ports = at_ports > 0
        pull = gravity_shares(
            at_ports, inland, self._distance, self._exponent[good], self._home_bias[good]
        )
        key = (market.commodity, market.source, "ports")
        flows = self._balance_flows(key, pull[ports], at_ports[ports], inland)
        return ports, normalise_shares(flows, 0)

    def _balance_flows(
        self, key: tuple[str, ...], pattern: Values, supply: Values, demand: Values
    ) -> Values:
        """RAS, from the last solution: each market is asked for in every round of hauls."""
        buyers = Columns(pattern, demand)
        try:
            factors = solve_supplier_factors(
                [buyers], supply, self._factors.get(key), _CLOSE_ENOUGH
            )
        except UnreachableError:  # the final balance says why, if it fails too
            return pattern * demand
        self._factors[key] = factors
        return buyers.flows(factors)

    def _find_passage(self, kind: str, whole: Values) -> _Passage:
        ported = self._activity.ported[kind]
        inland = whole * self._measure_part(self._activity.inland[kind], ported)
        ports = normalise_shares(self._sum_to_regions(self._activity.kinds[kind], ported))
        inland *= ports.any(1, keepdims=True)
        return _Passage(whole, inland, ports * inland.sum(1, keepdims=True))

    def _measure_part(self, estimate: Estimate, chosen: Flags) -> Values:
        """[COM, REG]: the share of some detailed commodities, as an aggregate may mix them."""
        part, rest = (self._sum_to_regions(estimate, flags) for flags in (chosen, ~chosen))
        overall = quotient(part.sum(1), (part + rest).sum(1))[:, None]
        return np.where(part + rest > 0, quotient(part, part + rest), overall)

    def _sum_to_regions(self, estimate: Estimate, chosen: Flags) -> Values:
        weights = self._goods.links * (estimate.sizes * chosen)
        return weights @ self._regions.sum_places(estimate.shares)


def _read_gravity(settings: PortSettings, goods: Classification) -> tuple[Values, Values]:
    exponent = goods.numbers(settings.exponent, 1.0, "ports.exponent")
    home_bias = goods.numbers(settings.home_bias, 1.0, "ports.home_bias")
    if ((exponent < 0) | (exponent > STEEPEST)).any():
        raise InputError(f"ports.exponent must be from 0 to {STEEPEST:g}; 1 to 2 is usual.")
    if (home_bias <= 0).any():
        raise InputError("ports.home_bias must be positive.")
    return exponent, home_bias
