"""Trade as a product of factors: fitting them, and sums over routes that form no array of flows."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from termcore.algebra import Values
from termcore.builder.scaling import ZonedMarkets, fit_zoned_factors
from termcore.database.shares import quotient
from termcore.support.progress import report_progress

AT_HOME = np.inf  # the exponent of a market in which nothing leaves its region
_MOST_TOGETHER = 40  # markets in one matrix product: more would only take memory

# Something of the routes from some origins: [origin, REG].
ByRoute = Callable[[slice], Values]


class Kernels:
    """Powers of the distances between regions that are in order of zone."""

    def __init__(self, distance: Values, positions: Values) -> None:
        self._nearness = distance.min() / distance
        self._powers: dict[float, Values] = {}
        self.positions = positions
        bounds = np.searchsorted(positions, np.arange(positions[-1] + 2)).tolist()
        self.zones = [slice(*ends) for ends in pairwise(bounds)]

    def __getitem__(self, exponent: float) -> Values:
        if exponent not in self._powers:
            stays = exponent == AT_HOME
            kernel = np.eye(len(self.positions)) if stays else self._nearness**exponent
            self._powers[exponent] = kernel
        return self._powers[exponent]

    def forget_powers(self) -> None:
        self._powers.clear()


class Shipments:
    """The factors of each market's flows, as `scaling.zoned` defines them.

    Attributes:
        exponent, home: [market].
        origin, reach: [market, REG].
        between: [market, zone, zone].
        use: [market, REG], what is shipped: demand, but for use as a margin.
    """

    def __init__(self, kernels: Kernels, use: Values, start: "Shipments | None") -> None:
        self.kernels, self.use = kernels, use
        self.exponent, self.home = np.full(len(use), AT_HOME), np.ones(len(use))
        self.reach = np.zeros_like(use)
        zones = len(kernels.zones)
        self.origin: Values = np.zeros_like(use) if start is None else start.origin.copy()
        self.between: Values = (
            np.zeros((len(use), zones, zones)) if start is None else start.between.copy()
        )

    @property
    def destination(self) -> Values:
        """[market, REG]"""
        return quotient(self.use, self.reach)

    def fit_markets(
        self, markets: Values, wanted: ZonedMarkets, tolerance: float, task: str
    ) -> Values:
        """Fit some markets, whose exponents are set. Gives their sales, [market, ORG]."""
        self.home[markets] = wanted.home
        sales, done = np.zeros_like(wanted.supply), 0
        for kernel, which in self._group_by_kernel(markets):
            report_progress(task, done / len(markets))
            own, part = markets[which], wanted.select(which)
            origin = np.where(self.origin[own].any(1, keepdims=True), self.origin[own], part.supply)
            zones = self.kernels.zones
            fit = fit_zoned_factors(kernel, zones, part, origin, self.between[own], tolerance)
            self.origin[own], self.between[own] = fit.origin, fit.between
            self.reach[own], sales[which] = fit.reach, fit.sales
            done += len(own)
        return sales

    def sum_over_origins(self, markets: Values, by_route: ByRoute) -> Values:
        """[market, REG]: the sum over ORG of flows x `by_route`."""
        total, origins = np.zeros((len(markets), self.use.shape[1])), self.origin[markets]
        extra = origins * (self.home[markets, None] - 1)
        for zone, which, routes, pull in self._list_blocks(markets, by_route):
            carried = origins[which, zone] @ routes
            carried[:, zone] += extra[which, zone] * routes[:, zone].diagonal()
            total[which] += carried * pull
        return total * self.destination[markets]

    def sum_over_destinations(self, markets: Values, by_route: ByRoute, unit: Values) -> Values:
        """[ORG]: the sum over markets and REG of flows x `by_route` x `unit` [market, REG]."""
        total, unit = np.zeros(unit.shape[1]), unit * self.destination[markets]
        for zone, which, routes, pull in self._list_blocks(markets, by_route):
            bought, own = unit[which] * pull, markets[which]
            at_home = bought[:, zone] * routes[:, zone].diagonal() * (self.home[own, None] - 1)
            total[zone] += ((bought @ routes.T + at_home) * self.origin[own, zone]).sum(0)
        return total

    def _list_blocks(
        self, markets: Values, by_route: ByRoute
    ) -> Iterator[tuple[slice, Values, Values, Values]]:
        """For each zone and kernel: the markets, kernel x `by_route`, and `between` by REG."""
        groups = list(self._group_by_kernel(markets))
        for number, zone in enumerate(self.kernels.zones if groups else ()):
            routes = by_route(zone)
            pulls = self.between[markets, number][:, self.kernels.positions]
            for kernel, which in groups:
                yield zone, which, routes * kernel[zone], pulls[which]

    def _group_by_kernel(self, markets: Values) -> Iterator[tuple[Values, Values]]:
        for exponent in np.unique(self.exponent[markets]):
            kernel, which = (
                self.kernels[exponent],
                np.flatnonzero(self.exponent[markets] == exponent),
            )
            for part in np.array_split(which, -(-len(which) // _MOST_TOGETHER)):
                yield kernel, part
