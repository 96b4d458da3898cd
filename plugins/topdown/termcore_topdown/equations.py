"""The regional extension of Dixon and Rimmer (2004), in levels, for one parent region.

Every equation shares a total of the parent's among its sub-regions, by their base-year shares times
a relevant variable. The same functions give the base year and the new equilibrium, and a result is
the ratio of the two. The unknown is `relative` [IND, SUBREG]: each industry's change in output, as
a ratio to its change in the parent. A market is a commodity from a source.
"""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import evolve, frozen
from scipy.sparse import csr_array

from termcore.plugin import Values, fixed_point
from termcore_topdown.margins import Margins
from termcore_topdown.named import DOM, IMP, Named, divide, share_out
from termcore_topdown.sourcing import Shares, Shift, Shifted, Sourcing
from termcore_topdown.totals import Totals

_TOLERANCE = 1e-10
_PART_OF_MOVE = 1e-6  # a small shock is solved to this part of its first round,
_ROUNDING = 1e-13  # but no closer than this

_IS_IMPORTED = Named(np.array([DOM, IMP]) == IMP, "SRC")

# From the positions of some markets, and their supply and demand.
Estimator = Callable[[Sequence[int], Values, Values], Shares]


@frozen(eq=False)
class Structure:
    """The sub-regions' shares in the base year, and the parent's weights.

    Attributes:
        output, wages, value_added, investment: [IND, SUBREG], JOBSH for each of its uses.
        households, government, exports: [COM, SUBREG], REGSH3, REGSH5 and REGSH4.
        supply: [SRC, COM, SUBREG], SUPSH.
        products: [IND, COM], H0CI.
        wage_bills, factor_incomes: [IND], the parent's.
        margins: The margin commodities' positions.
    """

    output: Named
    wages: Named
    value_added: Named
    investment: Named
    households: Named
    government: Named
    exports: Named
    supply: Named
    products: csr_array
    wage_bills: Named
    factor_incomes: Named
    margins: list[int]
    gamma: float

    def find_income(self, totals: Totals, relative: Named) -> Named:
        """Disposable income, up to a factor that is the same everywhere. (2.6, T2)"""
        labour = (self.wage_bills * totals.labour).dot(share_out(self.wages * relative), "IND")
        base = self.wage_bills.dot(self.wages, "IND")
        usual = divide(labour.sum("SUBREG"), base.sum("SUBREG"), 1.0)
        return divide(labour, base, usual) ** self.gamma

    def find_direct_demand(self, totals: Totals, relative: Named) -> Named:
        """Demand other than as a margin. (T3, T4, T5, T9, 2.2, 2.3)"""
        spending = self.households * self.find_income(totals, relative)
        investing = totals.investors.dot(share_out(self.investment * relative), "IND")
        return (
            totals.intermediate.dot(share_out(self.output * relative), "IND")
            + totals.households * share_out(spending, self.households)
            + totals.investment * share_out(investing, self.households)
            + totals.government * self.government
            + totals.exports * self.exports
        )

    def average_products(self, by_good: Named) -> Named:
        """For each industry, the mean over what it makes."""
        return Named(self.products @ by_good.arrange("COM SUBREG"), "IND SUBREG")

    def pick_margins(self, by_market: Named) -> Named:
        return by_market.at(SRC=DOM, COM=self.margins).relabel(COM="MAR")


@frozen(eq=False)
class Shocks:
    """Ratios for the ports' shares of exports, [COM, SUBREG], and shifts in sourcing."""

    ports: Named | float = 1.0
    shifts: Sequence[Shift] = ()


@frozen(eq=False)
class Solution:
    """`sales` is by commodity, at base-year prices. `ports` is their direct part in `relative`."""

    relative: Named
    sales: Named
    ports: Named


@frozen(eq=False)
class _Markets:
    """One pass through the equations. The ratios are those that margins follow."""

    direct: Named
    organised: Named
    supply_ratio: Named
    demand_ratio: Named
    sales: Named


@frozen(eq=False)
class _Rules:
    """What shocks can change."""

    structure: Structure
    goods: Sourcing
    margin_goods: Sourcing

    def add_margin_sales(self, sales: Named, direct: Named, as_margins: Named) -> Named:
        """Domestic sales, in which a margin good meets its direct demand and its other. (T13)"""
        demand = self.structure.pick_margins(direct) + as_margins
        margins = demand.map_matrix(self.margin_goods.sales).relabel(MAR="COM")
        return sales.at(SRC=DOM).put("COM", self.structure.margins, margins)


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
        margins_for: Callable[[Shares, Named, Named], Margins],
    ) -> None:
        self.structure, self.base = structure, base
        supply, margin_supply = structure.supply, structure.pick_margins(structure.supply)
        self._unchanged = 0 * structure.output + 1
        self._demand = share_out(structure.find_direct_demand(base, self._unchanged), supply)

        # Where imports land matters only through the margins on them.
        needed = (1 - _IS_IMPORTED + (base.within + base.outward).sum("MAR")) * base.at_home
        sides = [(side * needed.nonzero()).as_matrix() for side in (supply, self._demand)]
        self._goods = estimate(range(len(sides[0])), *sides)
        self._margins = margins_for(self._goods, supply, self._demand)
        organised = share_out(self._margins.share_out(base, 1.0, 1.0), margin_supply)
        direct = base.at_home * self._demand
        demand = structure.pick_margins(direct) + base.margins_at_home * organised
        offered = margin_supply * demand.sum("SUBREG").nonzero()
        self._margin_goods = estimate(structure.margins, offered.values, share_out(demand).values)

        self._shipped = direct.map_matrix(self._goods.sales) + base.elsewhere * supply
        rules = self._apply_shocks(Shocks())
        before = self._clear_markets(rules, base, self._unchanged)
        self.sales = before.sales
        self._supply = self._add_stocks(before.sales, base)
        self._port_sales = self._find_port_sales(rules, base, before)

    def solve(self, totals: Totals, shocks: Shocks, subject: str, closely: bool) -> Solution:
        """The equilibrium that goes with the parent's new totals.

        Args:
            closely: For a solution that will be subtracted from another, however near.
        """
        rules, structure = self._apply_shocks(shocks), self.structure
        first = self._clear_markets(rules, totals, self._unchanged)
        supplied = self._add_stocks(first.sales, totals).sum("SUBREG")
        mean_growth = divide(supplied, self._supply.sum("SUBREG"), 1.0)

        def find_relevant(markets: _Markets) -> Named:
            supply = divide(self._add_stocks(markets.sales, totals), self._supply, mean_growth)
            return structure.average_products(supply.drop_negatives())

        def average(by_industry: Named) -> Named:
            return (structure.output * by_industry).sum("SUBREG")

        def follow_sales(markets: _Markets) -> Values:
            """(T1)"""
            growth = find_relevant(markets)
            return divide(growth, average(growth), 1.0).values.ravel()

        def name_axes(vector: Values) -> Named:
            return Named(vector.reshape(structure.output.values.shape), "IND SUBREG")

        def improve(vector: Values) -> Values:
            relative = name_axes(vector).drop_negatives()
            return follow_sales(self._clear_markets(rules, totals, relative))

        start = follow_sales(first)
        tolerance = np.clip(_PART_OF_MOVE * np.abs(start - 1).max(), _ROUNDING, _TOLERANCE)
        tolerance = min(tolerance, 10 * _ROUNDING) if closely else tolerance
        relative = name_axes(fixed_point(improve, start, tolerance, subject))
        markets = self._clear_markets(rules, totals, relative)
        excess = self._find_port_sales(rules, totals, markets) - mean_growth * self._port_sales
        ports = structure.average_products(divide(excess, self._supply))
        ports = divide(ports - average(ports), average(find_relevant(markets)))
        return Solution(relative, markets.sales, ports)

    def is_moved_by(self, shocks: Shocks) -> bool:
        sales = self._clear_markets(self._apply_shocks(shocks), self.base, self._unchanged).sales
        return not np.allclose(sales.values, self.sales.values, rtol=10 * _ROUNDING, atol=0)

    def _apply_shocks(self, shocks: Shocks) -> _Rules:
        structure = evolve(self.structure, exports=share_out(self.structure.exports * shocks.ports))
        if not shocks.shifts:
            return _Rules(structure, self._goods, self._margin_goods)
        of_margins = [evolve(s, markets=s.markets[structure.margins]) for s in shocks.shifts]
        goods = Shifted(self._goods, shocks.shifts)
        return _Rules(structure, goods, Shifted(self._margin_goods, of_margins))

    def _clear_markets(self, rules: _Rules, totals: Totals, relative: Named) -> _Markets:
        structure = rules.structure
        shares = share_out(structure.find_direct_demand(totals, relative), structure.supply)
        direct, elsewhere = totals.at_home * shares, totals.elsewhere * structure.supply
        local = direct.map_matrix(rules.goods.sales)
        ratios = divide(local + elsewhere, self._shipped), divide(shares, self._demand)
        organised = self._margins.share_out(totals, *ratios)
        organisers = share_out(organised, structure.pick_margins(structure.supply))
        sales = rules.add_margin_sales(local, direct, totals.margins_at_home * organisers)
        return _Markets(shares, organised, *ratios, sales + elsewhere.at(SRC=DOM))

    def _add_stocks(self, sales: Named, totals: Totals) -> Named:
        """Stocks are held where they are made. (T6)"""
        return sales + totals.stocks * self.structure.supply.at(SRC=DOM)

    def _find_port_sales(self, rules: _Rules, totals: Totals, markets: _Markets) -> Named:
        """Domestic sales as exports, and as the margins that ports organise for foreign trade."""
        final = totals.households + totals.investment + totals.government + totals.exports
        exported = divide(totals.exports, final + totals.intermediate.sum("IND"))
        exports = exported * rules.structure.exports
        at_ports = self._margins.share_part(
            totals,
            markets.supply_ratio,
            markets.demand_ratio,
            _IS_IMPORTED,
            divide(exports, markets.direct),
        )
        as_margins = divide(totals.margins_at_home, markets.organised.sum("SUBREG")) * at_ports
        direct = totals.at_home * exports
        return rules.add_margin_sales(direct.map_matrix(rules.goods.sales), direct, as_margins)
