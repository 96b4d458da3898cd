"""Mending a TERM database that is slightly out of balance.

Purchases and their taxes are kept. So is the rest of the national table, if it balances: gaps
between regions are closed by moving output and trade between regions.
"""

from contextlib import suppress

import numpy as np

from termcore.algebra import Values
from termcore.builder.report import Report
from termcore.builder.scaling import Columns, UnreachableError, solve_supplier_factors
from termcore.database import Database, identity_gaps
from termcore.database.checks import require_usable_values
from termcore.database.expansion import expand_database
from termcore.database.labels import name_worst_cell
from termcore.database.sets import HOUSEHOLDS, INVESTMENT, find_margin_goods
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError
from termcore.support.progress import report_progress

ROUNDING = 1e-11
_FACTORS = ("wages", "capital_income", "land_income")
_CHANGED = (
    *("trade", "trade_margins", "margin_supply", "make", "invest", "household_purchases"),
    *(*_FACTORS, "production_tax", "stocks"),
)
_MOST_ROUNDS = 50


def rebalance(
    database: Database, tolerance: float = 0.05, report: Report | None = None
) -> Database:
    """A database whose identities hold to rounding error, with the least change to its flows.

    Args:
        database: A TERM database.
        tolerance: The widest relative gap to mend. A wider one is an error in the data.
        report: Told how much each array changed.

    Raises:
        InputError: If a gap is too wide, or there is no flow to close it with.
    """
    require_usable_values(database)
    gaps = identity_gaps(database)
    if all(gap.relative <= ROUNDING for gap in gaps):
        return database
    if wide := [str(gap) for gap in gaps if gap.relative > tolerance]:
        raise InputError(
            "\n  ".join([f"The database is more than {tolerance:.3g} out of balance:", *wide])
            + "\nCorrect those flows, or raise the tolerance to have them scaled."
        )
    remedy = "Correct the flows that are out of balance, or build it without the table [factored]."
    database = expand_database(database, "Rebalancing", remedy)
    mended = database.replace(**_Mender(database).run())
    if left := [str(gap) for gap in identity_gaps(mended) if gap.relative > 1e-9]:
        raise InputError(
            "\n  ".join(["The database cannot be balanced by scaling its flows:", *left])
            + "\nCorrect those flows."
        )
    if report is not None:
        for name in filter(database.__contains__, _CHANGED):
            pairs = zip(mended.values(name), database.values(name), strict=True)
            moved, total = np.sum(
                [(abs(a - b).sum(), abs(b).sum()) for a, b in pairs] or [(0, 0)], 0
            )
            if moved > ROUNDING * total:
                report.moved(f"Rebalancing changed {database.schema[name].title}", moved, total)
    return mended


class _Mender:
    """Works in place on copies of the arrays that may change."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.arrays = {name: database.arrays[name].copy() for name in _CHANGED if name in database}
        self.trade, self.margins = self.arrays["trade"], self.arrays["trade_margins"]
        self.supplied, self.make = self.arrays["margin_supply"], self.arrays["make"]
        self.purchases = (database.values("use") + database.values("tax")).sum(1)
        self.margin_goods = find_margin_goods(database.sets)

    def run(self) -> dict[str, Values]:
        self._fit_deliveries()
        self._fit_margin_supply()
        self._share_out("invest", INVESTMENT)
        if "household_purchases" in self.arrays:
            self._share_out("household_purchases", HOUSEHOLDS)
        self._balance_nation()
        self._fit_output_to_costs()
        self._fit_trade_to_output()
        # Whatever zeros kept the steps above from closing goes into output and factor payments.
        self.make *= quotient(self._sum_sales(), self.make.sum(1), 1.0)[:, None]
        self._fit_factors(self._sum_revenue() - self._sum_costs())
        return self.arrays

    def _fit_deliveries(self) -> None:
        """Scale each destination's shipments and their margins to its use.

        If the nation's use of a good equals its deliveries, national margins are kept as well.
        """
        use = self.database.values("use").sum(2)
        for good, source in np.ndindex(use.shape[:2]):
            trade, margins = self.trade[good, source], self.margins[good, source]
            parts = np.vstack([trade.sum(0), margins.sum(1)])  # [basic and each margin, REG]
            scale = quotient(_fit_pattern(parts, parts.sum(1), use[good, source]), parts, 1.0)
            trade *= scale[0]
            margins *= scale[1:, None]

    def _fit_margin_supply(self) -> None:
        used = self.margins.sum((0, 1))
        for supplied, needed, good in zip(self.supplied, used, self.margin_goods, strict=True):
            supplied[(needed > 0) & ~supplied.any(2)] = self.make[good].sum(0)
            supplied *= quotient(needed, supplied.sum(2))[:, :, None]

    def _share_out(self, name: str, user: int) -> None:
        """Fit an array [COM, buyer, REG] to a final user's purchases, keeping national totals."""
        values = self.arrays[name]
        overall = values.sum(0)
        for detail, total in zip(values, self.purchases[:, user].clip(0), strict=True):
            pattern = np.where(detail.any(0), detail, overall)
            detail[:] = _fit_pattern(
                pattern, detail.sum(1) if detail.any() else pattern.sum(1), total
            )

    def _balance_nation(self) -> None:
        self.make *= quotient(self._sum_sales().sum(1), self.make.sum((1, 2)), 1.0)[:, None, None]
        gap = (self._sum_revenue() - self._sum_costs()).sum(1, keepdims=True)
        payments = self._sum_payments()
        self._fit_factors(
            gap
            * normalise_shares(
                np.where(payments.any(1, keepdims=True), payments, self._sum_costs())
            )
        )

    def _fit_output_to_costs(self) -> None:
        wanted = (self._sum_costs() - self.arrays["stocks"]).clip(0)
        for industry, totals in enumerate(wanted):
            products = self.make[:, industry]
            products[:] = _fit_pattern(products, products.sum(1), totals)

    def _fit_trade_to_output(self) -> None:
        output = self.make.sum(1)
        for good in range(len(output)):
            report_progress("Rebalancing trade", good / len(output))
            if good not in self.margin_goods:
                self._fit_market(good, output[good])
        for _ in range(_MOST_ROUNDS):  # margin goods may bear margins themselves
            self._fit_margin_supply()
            earlier = self.margins[self.margin_goods, 0]
            for good, supplied in zip(self.margin_goods, self.supplied, strict=True):
                self._fit_market(good, output[good], supplied.reshape(-1, supplied.shape[-1]).T)
            if np.allclose(self.margins[self.margin_goods, 0], earlier, rtol=1e-12, atol=0):
                break
        self._fit_margin_supply()

    def _fit_market(self, good: int, output: Values, *as_margin: Values) -> None:
        trade, margins = self.trade[good, 0], self.margins[good, 0]
        markets = [Columns(flows, flows.sum(0)) for flows in (trade, *as_margin)]
        with suppress(UnreachableError):
            factors = solve_supplier_factors(markets, output)
            used = margins.sum(1)
            margins *= factors[:, None]
            margins *= quotient(used, margins.sum(1))[:, None]
            for market in markets:
                market.pattern[:] = market.flows(factors)

    def _fit_factors(self, gap: Values) -> None:
        """Add `gap` [IND, REG] to factor payments or, where there are none, to production tax."""
        payments = self._sum_payments()
        if (short := (payments > 0) & (payments + gap < 0)).any():
            cell = name_worst_cell(self.database.sets, ("IND", "REG"), short)
            raise InputError(
                f"The database cannot be balanced: the sales of industry {cell} do not cover its "
                "purchases and taxes. Correct those flows."
            )
        scale = quotient(payments + gap, payments, 1.0)
        for name in _FACTORS:
            self.arrays[name] *= scale[:, None] if name == "wages" else scale
        matters = np.abs(gap) > 1e-13 * np.abs(self._sum_revenue())
        self.arrays["production_tax"] += np.where((payments == 0) & matters, gap, 0.0)

    def _sum_payments(self) -> Values:
        arrays = self.arrays
        return arrays["wages"].sum(1) + arrays["capital_income"] + arrays["land_income"]

    def _sum_costs(self) -> Values:
        materials = self.purchases[:, :HOUSEHOLDS].sum(0)
        return materials + self._sum_payments() + self.arrays["production_tax"]

    def _sum_revenue(self) -> Values:
        return self.make.sum(0) + self.arrays["stocks"]

    def _sum_sales(self) -> Values:
        sales = self.trade[:, 0].sum(2)
        sales[self.margin_goods] += self.supplied.sum((1, 2))
        return sales


def _fit_pattern(pattern: Values, rows: Values, columns: Values) -> Values:
    """The pattern scaled to its column totals and, if its zeros allow, to its rows' shares."""
    market = Columns(pattern, columns * pattern.any(0))
    try:
        return market.flows(solve_supplier_factors([market], rows))
    except UnreachableError:
        return market.flows(np.ones(len(rows)))
