"""The regional extension of Dixon and Rimmer (2004), in levels, for one parent region.

Every equation shares a total of the parent's among its sub-regions, by their base-year shares times
a relevant variable. The same functions give the base year and the new equilibrium, and a result is
the ratio of the two. Arrays are [sector or market, sub-region]. The unknown is `relative`: each
industry's change in output, as a ratio to its change in the parent.
"""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import evolve, frozen
from scipy.sparse import csr_array

from termcore.plugin import Values, fixed_point, quotient
from termcore_topdown.margins import Margins
from termcore_topdown.shares import shares_of
from termcore_topdown.sourcing import Flags, Shares, Shift, Shifted, Sourcing
from termcore_topdown.totals import Totals

_TOLERANCE = 1e-10

Estimator = Callable[[Sequence[int], Values, Values], Shares]  # of markets, supply and demand


@frozen(eq=False)
class Structure:
    """The sub-regions' shares in the base year, and the parent's weights.

    Attributes:
        output, wages, value_added, investment: [IND], JOBSH for each of its uses.
        households, government, exports: [COM], REGSH3, REGSH5 and REGSH4.
        supply: [market], SUPSH.
        products: [IND, COM], H0CI.
        wage_bills, factor_incomes: [IND], the parent's.
        margins: The margin commodities' positions.
    """

    output: Values
    wages: Values
    value_added: Values
    investment: Values
    households: Values
    government: Values
    exports: Values
    supply: Values
    products: csr_array
    wage_bills: Values
    factor_incomes: Values
    margins: list[int]
    gamma: float

    def labour(self, totals: Totals, relative: Values) -> Values:
        """Employment by industry, at base-year wages. (2.6)"""
        return (self.wage_bills * totals.labour)[:, None] * shares_of(self.wages * relative)

    def income(self, totals: Totals, relative: Values) -> Values:
        """Disposable income, up to a factor that is the same everywhere. (T2)"""
        labour, base = self.labour(totals, relative).sum(0), self.wage_bills @ self.wages
        return quotient(labour, base, quotient(labour.sum(), base.sum(), 1.0)) ** self.gamma

    def direct_demand(self, totals: Totals, relative: Values) -> Values:
        """Demand other than as a margin. (T3, T4, T5, T9, 2.2, 2.3)"""
        demand = totals.intermediate @ shares_of(self.output * relative)
        users = (
            shares_of(self.households * self.income(totals, relative), self.households),
            shares_of(totals.investors @ shares_of(self.investment * relative), self.households),
            self.government,
            self.exports,
        )
        by_source = demand.reshape(2, -1, demand.shape[1])
        for purchases, shares in zip(totals.final, users, strict=True):
            by_source += purchases.reshape(2, -1, 1) * shares
        return demand


@frozen(eq=False)
class Shocks:
    """Ratios for the ports' shares of exports, [COM], and shifts in sourcing."""

    ports: Values | float = 1.0
    shifts: Sequence[Shift] = ()


@frozen(eq=False)
class Solution:
    """`sales` is by commodity, at base-year prices. `ports` is their direct part in `relative`."""

    relative: Values
    sales: Values
    ports: Values


@frozen(eq=False)
class _Markets:
    """One pass through the equations. The ratios are those that margins follow."""

    direct: Values
    organised: Values
    supply_ratio: Values
    demand_ratio: Values
    sales: Values


@frozen(eq=False)
class _Rules:
    """What shocks can change."""

    structure: Structure
    goods: Sourcing
    margin_goods: Sourcing


class Extension:
    """The system, calibrated in the paper's order: goods, the margins on them, trade in margins.

    Args:
        margins_for: Gives the margins, from sourcing shares, supply and demand.
    """

    def __init__(
        self,
        structure: Structure,
        base: Totals,
        estimate: Estimator,
        margins_for: Callable[[Shares, Values, Values], Margins],
    ) -> None:
        self.structure, self.base = structure, base
        supply, rows = structure.supply, structure.margins
        unchanged = np.ones(structure.output.shape)
        self._demand = shares_of(structure.direct_demand(base, unchanged), supply)

        def find_sourcing(markets: Sequence[int], demand: Values, needed: Flags) -> Shares:
            return estimate(markets, supply[markets] * needed[:, None], demand * needed[:, None])

        # Where imports land matters only through the margins on them.
        domestic = np.arange(len(supply)) < len(supply) // 2
        needed = domestic | (base.within + base.outward).any(0)
        self._goods = find_sourcing(range(len(supply)), self._demand, needed & (base.at_home > 0))
        self._margins = margins_for(self._goods, supply, self._demand)
        organised = shares_of(self._margins.organised(base, 1.0, 1.0), supply[rows])
        direct = base.at_home[:, None] * self._demand
        demand = direct[rows] + base.margins_at_home[:, None] * organised
        self._margin_goods = find_sourcing(rows, shares_of(demand), demand.any(1))
        self._shipped = self._goods.sales(direct) + base.elsewhere[:, None] * supply
        rules = _Rules(structure, self._goods, self._margin_goods)
        before = self._markets(rules, base, unchanged)
        self.sales = before.sales
        self._supply = self._with_stocks(before.sales, base)
        self._port_sales = self._sales_to_ports(rules, base, before)

    def solve(self, totals: Totals, shocks: Shocks, subject: str) -> Solution:
        """The equilibrium that goes with the parent's new totals."""
        rules, shape = self._apply_shocks(shocks), self.structure.output.shape
        mean_growth = quotient(
            self._with_stocks(self._markets(rules, totals, np.ones(shape)).sales, totals).sum(1),
            self._supply.sum(1),
            1.0,
        )[:, None]

        def relevant(markets: _Markets) -> Values:
            supply = quotient(self._with_stocks(markets.sales, totals), self._supply, mean_growth)
            return self.structure.products @ supply.clip(0)

        def mean(by_industry: Values) -> Values:
            return np.einsum("jr,jr->j", self.structure.output, by_industry)[:, None]

        def next_guess(relative: Values) -> Values:
            """(T1)"""
            growth = relevant(self._markets(rules, totals, relative.reshape(shape).clip(0)))
            return quotient(growth, mean(growth), 1.0).ravel()

        relative = fixed_point(next_guess, np.ones(shape).ravel(), _TOLERANCE, subject)
        markets = self._markets(rules, totals, relative.reshape(shape))
        excess = self._sales_to_ports(rules, totals, markets) - mean_growth * self._port_sales
        ports = self.structure.products @ quotient(excess, self._supply)
        ports = quotient(ports - mean(ports), mean(relevant(markets)))
        return Solution(relative.reshape(shape), markets.sales, ports)

    def _apply_shocks(self, shocks: Shocks) -> _Rules:
        structure = evolve(self.structure, exports=shares_of(self.structure.exports * shocks.ports))
        if not shocks.shifts:
            return _Rules(structure, self._goods, self._margin_goods)
        of_margins = [evolve(s, markets=s.markets[structure.margins]) for s in shocks.shifts]
        goods = Shifted(self._goods, shocks.shifts)
        return _Rules(structure, goods, Shifted(self._margin_goods, of_margins))

    def _markets(self, rules: _Rules, totals: Totals, relative: Values) -> _Markets:
        supply, rows = self.structure.supply, self.structure.margins
        shares = shares_of(rules.structure.direct_demand(totals, relative), supply)
        direct, elsewhere = totals.at_home[:, None] * shares, totals.elsewhere[:, None] * supply
        shipped = rules.goods.sales(direct) + elsewhere
        ratios = quotient(shipped, self._shipped), quotient(shares, self._demand)
        organised = self._margins.organised(totals, *ratios)
        as_margins = totals.margins_at_home[:, None] * shares_of(organised, supply[rows])
        sales = shipped[: len(supply) // 2]
        sales[rows] = rules.margin_goods.sales(direct[rows] + as_margins) + elsewhere[rows]  # (T13)
        return _Markets(shares, organised, *ratios, sales)

    def _with_stocks(self, sales: Values, totals: Totals) -> Values:
        """Stocks are held where they are made. (T6)"""
        return sales + totals.stocks[:, None] * self.structure.supply[: len(sales)]

    def _sales_to_ports(self, rules: _Rules, totals: Totals, markets: _Markets) -> Values:
        """Domestic sales as exports, and as the margins that ports organise for foreign trade."""
        rows, goods = self.structure.margins, len(markets.sales)
        purchases = totals.final.sum(0) + totals.intermediate.sum(1)
        exports = quotient(totals.final[-1], purchases)[:, None] * np.tile(
            rules.structure.exports, (2, 1)
        )
        imported = np.repeat([0.0, 1.0], goods)[:, None]
        parts = imported, quotient(exports, markets.direct)
        at_ports = self._margins.organised(
            totals, markets.supply_ratio, markets.demand_ratio, parts
        )
        as_margins = quotient(totals.margins_at_home, markets.organised.sum(1))[:, None] * at_ports
        direct = totals.at_home[:, None] * exports
        sales = rules.goods.sales(direct)[:goods]
        sales[rows] = rules.margin_goods.sales(direct[rows] + as_margins)
        return sales
