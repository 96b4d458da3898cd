"""Balanced trade and margins among many regions, which add up to the trade between their zones."""

from collections.abc import Callable
from functools import partial

import numpy as np
from attrs import evolve

from termcore.algebra import Formula, Values
from termcore.builder.factored.decay import Decay
from termcore.builder.factored.formulas import TradeFactors, record_trade
from termcore.builder.factored.shipments import AT_HOME, Kernels, Shipments
from termcore.builder.regional.margins import RouteRules
from termcore.builder.regional.trade import (
    Sourcing,
    make_market,
    require_carriers,
    scale_market,
)
from termcore.builder.regional.users import Users
from termcore.builder.regional.zones import Zones
from termcore.builder.scaling import UnreachableError, ZonedMarkets
from termcore.database import Set
from termcore.database.sets import find_margin_goods
from termcore.database.shares import quotient
from termcore.errors import InputError

_BALANCED = 1e-12
_ROUGH = 1e-3  # close enough to measure hauls by
_MOST_ROUNDS = 200


class FactoredTrade:
    """What `Trade` is to a dense build. Within it, the regions are in order of zone.

    A margin good is one market. A region's demand for it is its direct use, and its part of the
    margins on the routes that start or end there.

    Attributes:
        shipments: The factors of each market; a later scaling starts from them.
        moved: The value that scaling shifted away from the starting pattern between zones.
    """

    def __init__(
        self,
        users: Users,
        sourcing: Sourcing,
        routes: RouteRules,
        regions: Set,
        zones: Zones,
        decay: Decay,
        start: "FactoredTrade | None" = None,
        exact: bool = True,
        task: str = "Balancing trade",
    ) -> None:
        """Unless `exact`, only the markets that bear margins are fitted, and only for `hauls`."""
        self.users, self.routes, self.decay = users, routes.make_symmetric(), decay
        self._sourcing, self._regions, self._zones, self._task = sourcing, regions, zones, task
        self._tolerance = _BALANCED if exact else _ROUGH
        self._order = np.argsort(zones.positions, kind="stable")
        self._labels = [regions.labels[k] for k in self._order]
        self._rules = self.routes.reorder(self._order)
        self._totals = zones.sum_markets(users)
        self._supply, demand = self._sort(users.supply), self._sort(users.demand)
        self._margins = self._sort(users.margin_use)
        self._moved = np.zeros(len(demand))
        earlier = start.shipments if start else None
        positions = zones.positions[self._order]
        kernels = earlier.kernels if earlier else Kernels(self._rules.distance, positions)
        self.shipments: Shipments = Shipments(kernels, self._sort(users.basic_use), earlier)

        self._bears = users.national.values("margins").sum(2).reshape(self._margins.shape[:2]) > 0
        self._margined = np.flatnonzero(self._bears.any(1))
        self._unit = np.zeros_like(self._margins)
        self._margin_goods = 2 * np.array(find_margin_goods(users.national.sets), int)
        if exact:
            unmargined = np.setdiff1d(self._margin_goods, self._margined)
            self._fit_markets(np.setdiff1d(np.flatnonzero(demand.any(1)), unmargined), demand)
            self._fit_margin_goods()
        else:
            self._fit_markets(self._margined, demand)

    @property
    def moved(self) -> float:
        return float(self._moved.sum())

    def hauls(self) -> Values:
        """[COM, SRC, MAR, REG]: the weights on margin rates that these flows imply."""
        rules = self._rules
        weight = self._average_routes(rules.weigh_routes, rules.ends - 1)
        kinds = np.column_stack([rules.rising, rules.rising & rules.overland])
        return self._unsort(weight * np.sqrt(self._average_routes(rules.measure_routes, kinds)))

    def arrays(self) -> dict[str, Values | Formula]:
        """TRADE, TRADMAR and SUPPMAR."""
        fitted, shape = self.shipments, self.users.supply.shape[:2]
        fitted.kernels.forget_powers()
        factors = TradeFactors(
            exponent=fitted.exponent.reshape(shape),
            home=fitted.home.reshape(shape),
            origin=self._unsort(fitted.origin),
            between=fitted.between.reshape(*shape, *fitted.between.shape[1:]),
            destination=self._unsort(fitted.destination),
            reach=self._unsort(fitted.reach),
            unit=self._unsort(self._unit),
            zone=self._zones.positions,
        )
        return record_trade(factors, self.routes, self.users.national.own_sets, self._regions)

    def _fit_margin_goods(self) -> None:
        """Margin goods supply the routes, and may bear margins themselves: iterate the two."""
        goods, at_end = self._margin_goods, self._rules.destination_share[:, None]
        both = np.intersect1d(goods, self._margined)
        of_others = self._carry_margins(np.setdiff1d(self._margined, goods))
        sent, demand = of_others + self._carry_margins(both), self.shipments.use.copy()
        arriving = self.shipments.use[goods] + at_end * self._margins.sum(0)
        for _ in range(_MOST_ROUNDS):
            demand[goods] = arriving + (1 - at_end) * sent
            self._fit_markets(goods[demand[goods].any(1)], demand)
            earlier, sent = sent, of_others + self._carry_margins(both)
            if np.allclose(sent, earlier, rtol=10 * self._tolerance, atol=0):
                break

    def _carry_margins(self, markets: Values) -> Values:
        """Scale these markets' margins to those used. Gives them by origin, [MAR, ORG]."""
        used = self._margins[markets]
        carried, sent = np.zeros_like(used), np.zeros(used.shape[1:])
        for margin in np.flatnonzero(used.any((0, 2))).tolist():
            rate, which = partial(self._rules.rate_routes, margin), used[:, margin].any(1)
            carried[which, margin] = self.shipments.sum_over_origins(markets[which], rate)
            unit = quotient(used[which, margin], carried[which, margin])
            sent[margin] = self.shipments.sum_over_destinations(markets[which], rate, unit)
        require_carriers(used, carried, markets, self.users.national.sets, self._labels)
        self._unit[markets] = quotient(used, carried)
        return sent

    def _average_routes(self, find: Callable[[int, slice], Values], kinds: Values) -> Values:
        """[market, MAR, REG]: the mean over shipments of what `find` gives for their routes.

        It gives the same for margins that have the same row of `kinds`, and 1 for a row of zeros.
        """
        means = np.ones_like(self._margins)
        for kind in np.unique(kinds[kinds.any(1)], axis=0):
            alike = np.flatnonzero((kinds == kind).all(1))
            markets = np.flatnonzero(self._bears[:, alike].any(1))
            total = self.shipments.sum_over_origins(markets, partial(find, alike[0]))
            means[np.ix_(markets, alike)] = quotient(total, self.shipments.use[markets])[:, None]
        return means

    def _fit_markets(self, markets: Values, demand: Values) -> None:
        if not markets.size:
            return
        fitted, demand = self.shipments, demand[markets]
        starts = [zone.start for zone in fitted.kernels.zones]
        by_zone = zip(markets, np.add.reduceat(demand, starts, axis=1), strict=True)
        flows = np.array([self._trade_between_zones(*pair) for pair in by_zone])
        supply = self._supply[markets]
        to_flows = quotient(flows.sum(2), np.add.reduceat(supply, starts, axis=1))
        supply = supply * to_flows[:, fitted.kernels.positions]
        stays = np.isclose(supply, demand, rtol=_BALANCED / 2, atol=0).all(1)
        stays &= ~(flows * (1 - np.eye(len(starts)))).any((1, 2))
        fitted.exponent[markets] = np.where(stays, AT_HOME, self.decay.exponent.flat[markets])
        home = np.where(stays, 1.0, self.decay.home.flat[markets])
        wanted = ZonedMarkets(supply, demand, flows, home)
        sales = fitted.fit_markets(markets, wanted, self._tolerance, self._task)
        close = np.isclose(sales, supply, rtol=100 * self._tolerance, atol=0).all(1)
        for k in np.flatnonzero(~close)[:1]:
            market = make_market(self._totals, *divmod(markets[k], 2))
            misses = UnreachableError(supply[k], sales[k]).describe_suppliers(self._labels)
            raise InputError(
                f"Trade in {market.title} could not be spread over the regions: {misses}. Lower "
                "its distance exponent or its home bias, or name smaller zones in [factored]."
            )

    def _trade_between_zones(self, number: int, demand: Values) -> Values:
        """[zone, zone]: the starting pattern, scaled to the sums of the regions' totals."""
        market = evolve(make_market(self._totals, *divmod(number, 2)), demand=demand)
        pattern, labels = self._sourcing(market), self._zones.areas.names.labels
        _, flows = scale_market(evolve(market, use=demand), pattern, labels)
        self._moved[number] = np.abs(flows - pattern * demand).sum() / 2
        return flows

    def _sort(self, values: Values) -> Values:
        """[COM, SRC, ..., REG] as [market, ..., region in order of zone]."""
        return values.reshape(2 * len(values), *values.shape[2:]).take(self._order, -1)

    def _unsort(self, values: Values) -> Values:
        restored = values.take(np.argsort(self._order), -1)
        return restored.reshape(len(values) // 2, 2, *values.shape[1:])
