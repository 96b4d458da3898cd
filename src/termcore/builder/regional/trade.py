"""Balanced trade and margins, kept as small factors until the arrays are asked for."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.builder.regional.margins import (
    MarginBuyers,
    Routes,
    StrandedMarginError,
    sum_over_origins,
)
from termcore.builder.regional.users import Users
from termcore.builder.scaling import (
    EXACT,
    Buyers,
    Columns,
    UnreachableError,
    solve_supplier_factors,
)
from termcore.database import Database, Set
from termcore.database.labels import list_flagged
from termcore.database.sets import SOURCES, find_margin_goods
from termcore.database.shares import quotient
from termcore.errors import InputError
from termcore.support.progress import report_progress

_MOST_ROUNDS = 200


@frozen(kw_only=True, eq=False)
class Market:
    """One commodity from one source, to be traded among the regions.

    Attributes:
        commodity: Its label.
        source: "dom" or "imp".
        supply: Output or imports landed, by region.
        demand: Use by region, use as a margin included.
        use: Direct use by region.
    """

    commodity: str
    source: str
    supply: Values
    demand: Values
    use: Values

    @property
    def title(self) -> str:
        return f"{'imported' if self.source == 'imp' else 'domestic'} {self.commodity}"


@frozen(eq=False)
class Totals:
    """What `Users` has of each market, [COM, SRC, zone]."""

    national: Database
    supply: Values
    demand: Values
    basic_use: Values


# The starting pattern of a market: shares [ORG, REG] whose columns add to 1.
Sourcing = Callable[[Market], Values]


def make_market(users: Users | Totals, commodity: int, source: int) -> Market:
    """The market at these positions in COM and SRC."""
    return Market(
        commodity=users.national.sets["COM"].labels[commodity],
        source=SOURCES[source],
        supply=users.supply[commodity, source],
        demand=users.demand[commodity, source],
        use=users.basic_use[commodity, source],
    )


def scale_market(
    market: Market,
    pattern: Values,
    labels: Sequence[str],
    start: Values | None = None,
    tolerance: float = EXACT,
    others: Sequence[Buyers] = (),
) -> tuple[Values, Values]:
    """The suppliers' factors, and the flows [ORG, REG] that meet the market's use."""
    unserved = (market.use > 0) & ~pattern[market.supply > 0].any(0)
    if unserved.any():
        raise InputError(
            f"No region supplies {market.title} to {list_flagged(labels, unserved)}, where it "
            "is used. Check its activity shares and its observed flows."
        )
    columns = Columns(pattern, market.use)
    try:
        factors = solve_supplier_factors([columns, *others], market.supply, start, tolerance)
    except UnreachableError as error:
        raise InputError(
            f"Trade in {market.title} cannot meet its totals on the routes open to it: "
            f"{error.describe_suppliers(labels)}. Lower the trust in its observed flows, or "
            "correct its activity shares."
        ) from None
    return factors, columns.flows(factors)


def require_carriers(
    used: Values, carried: Values, markets: Values, sets: Mapping[str, Set], labels: Sequence[str]
) -> None:
    """Refuse margins [market, MAR, REG] that are used where no shipment carries them."""
    for market, margin, region in np.argwhere((used > 0) & (carried == 0))[:1]:
        raise StrandedMarginError(
            margin,
            f"{labels[region]} pays for {sets['MAR'].labels[margin]} on "
            f"{sets['COM'].labels[markets[market] // 2]}, but no shipment to it can carry that "
            "margin",
        )


class Trade:
    """Trade scaled from a starting pattern to the users' totals.

    As in TERM's scaling, a flow's margins move with it, so each margin is trade x the route's
    rate x a factor for the destination, and only trade and margin supply need to be solved for.

    Attributes:
        flows: [COM, SRC, ORG, REG].
        factors: [COM, SRC, ORG], by which supplies were scaled; a later scaling starts from them.
        moved: The value that scaling shifted away from the starting pattern.
    """

    def __init__(
        self,
        users: Users,
        sourcing: Sourcing,
        routes: Routes,
        regions: Set,
        start: "Trade | None" = None,
        tolerance: float = EXACT,
        task: str = "Balancing trade",
    ) -> None:
        self.users, self.routes = users, routes
        self._regions, self._tolerance = regions, tolerance
        self._rate = routes.rate
        self.factors: Values = np.ones_like(users.supply) if start is None else start.factors.copy()
        self.flows = np.zeros((*users.supply.shape, len(regions)))
        self.moved = 0.0
        self._margin_buyers: dict[int, MarginBuyers] = {}

        margins = find_margin_goods(users.national.sets)
        for good, source in np.argwhere(users.demand.any(2)):
            report_progress(task, good / len(self.flows))
            if source == 1 or good not in margins:
                pattern = sourcing(make_market(users, good, source))
                self._scale_market(good, source, pattern)
                self._count_moved(good, source, pattern)
        self._scale_margin_goods({good: sourcing(make_market(users, good, 0)) for good in margins})

    def hauls(self) -> Values:
        """[COM, SRC, MAR, REG]: the weights on margin rates that these flows imply."""
        return self.routes.hauls(self._flatten_markets(self.flows)).reshape(
            self.users.margin_use.shape
        )

    def arrays(self) -> dict[str, Values]:
        """TRADE, TRADMAR and SUPPMAR. Slices that are zero are never written, so take no memory."""
        count = len(self._regions)
        per_unit = self._find_unit_margins(slice(None)).reshape(self.users.margin_use.shape)
        on_trade = np.zeros((*per_unit.shape[:3], count, count))
        for good, source, margin in np.argwhere(per_unit.any(3)):
            cell = on_trade[good, source, margin]
            np.multiply(self.flows[good, source], self._rate[margin], out=cell)
            cell *= per_unit[good, source, margin]
        supplied = np.zeros((len(self._rate), count, count, count))
        for margin, (good, buyers) in enumerate(self._margin_buyers.items()):
            report_progress("Assembling margins", margin / len(supplied))
            buyers.write_flows(self.factors[good, 0], supplied[margin])
        return {"trade": self.flows, "trade_margins": on_trade, "margin_supply": supplied}

    def _scale_margin_goods(self, patterns: dict[int, Values]) -> None:
        """Margin goods supply the routes, and may bear margins themselves: iterate the two."""
        if not patterns:
            return
        goods = list(patterns)
        on_others = self._sum_route_margins(
            slice(None), self._find_unit_margins(slice(None), strict=False)
        )
        markets = [2 * good for good in goods]
        for good, pattern in patterns.items():
            self.flows[good, 0] = pattern * self.users.basic_use[good, 0]
        used = on_others + self._sum_route_margins(markets, self._find_unit_margins(markets))
        for _ in range(_MOST_ROUNDS):
            for good, bias, demand in zip(goods, self.routes.local_bias, used, strict=True):
                self._margin_buyers[good] = MarginBuyers(patterns[good], bias, demand)
                self._scale_market(good, 0, patterns[good], self._margin_buyers[good])
            earlier, used = (
                used,
                on_others + self._sum_route_margins(markets, self._find_unit_margins(markets)),
            )
            if np.allclose(used, earlier, rtol=10 * self._tolerance, atol=0):
                break
        for good, pattern in patterns.items():
            self._count_moved(good, 0, pattern)

    def _scale_market(self, good: int, source: int, pattern: Values, *others: Buyers) -> None:
        market = make_market(self.users, good, source)
        start, labels = self.factors[good, source], self._regions.labels
        self.factors[good, source], self.flows[good, source] = scale_market(
            market, pattern, labels, start, self._tolerance, others
        )

    def _count_moved(self, good: int, source: int, pattern: Values) -> None:
        start = pattern * self.users.basic_use[good, source]
        self.moved += np.abs(self.flows[good, source] - start).sum() / 2

    def _find_unit_margins(self, markets: slice | list[int], strict: bool = True) -> Values:
        """[market, MAR, REG]: the factor that scales trade x rate to the margins used."""
        used = self._flatten_markets(self.users.margin_use)[markets]
        carried = sum_over_origins(self._flatten_markets(self.flows)[markets], self._rate)
        if strict:
            numbers = np.arange(2 * len(self.flows))[markets]
            require_carriers(used, carried, numbers, self.users.national.sets, self._regions.labels)
        return quotient(used, carried)

    def _sum_route_margins(self, markets: slice | list[int], per_unit: Values) -> Values:
        """[MAR, ORG, REG]: the margins on these markets' flows."""
        flows = self._flatten_markets(self.flows)[markets]
        return self._rate * np.einsum("krd,kmd->mrd", flows, per_unit)

    @staticmethod
    def _flatten_markets(values: Values) -> Values:
        return values.reshape(2 * len(values), *values.shape[2:])
