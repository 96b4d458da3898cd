"""A parent region's flows at base-year prices: the totals that its sub-regions share out."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from attrs import fields, frozen

from termcore import Database, Result
from termcore.plugin import FinalUser
from termcore_topdown.named import IMP, Named, apply, divide, read_array, stack

# A variable as ratios to the base year. A margin's label, if one is given, selects that margin.
Ratios = Callable[[str, str], Named | float]

FINAL_DEMANDS = {
    "xhou": FinalUser.HOUSEHOLDS,
    "xinv": FinalUser.INVESTMENT,
    "xgov": FinalUser.GOVERNMENT,
    "xexp": FinalUser.EXPORTS,
}
INDUSTRIES = slice(FinalUser.HOUSEHOLDS)
_MOST_AT_ONCE = 2 * 10**7  # cells


@frozen(eq=False)
class Totals:
    """Every array also has the axis REG, until `pick_region` drops it.

    Attributes:
        output, labour: [IND], ratios to the base year.
        gdp, employment: Ratios to the base year.
        intermediate: [SRC, COM, IND].
        investors: [COM, IND], purchases of investment goods.
        households, investment, government, exports: [SRC, COM], final purchases.
        at_home: [SRC, COM], what the region ships to itself.
        elsewhere: [SRC, COM], its sales to other regions, margins included.
        margins_at_home: [MAR], what it produces for the routes that start or end in it.
        stocks: [COM], stock building.
        within, outward, inward: [MAR, SRC, COM], margins on those routes.
    """

    households: Named
    investment: Named
    government: Named
    exports: Named
    output: Named
    labour: Named
    gdp: Named
    employment: Named
    intermediate: Named
    investors: Named
    at_home: Named
    elsewhere: Named
    margins_at_home: Named
    stocks: Named
    within: Named
    outward: Named
    inward: Named

    def pick_region(self, region: int) -> "Totals":
        parts = (getattr(self, field.name).at(REG=region) for field in fields(Totals))
        return Totals(*(Named(part.values.copy(), part.axes) for part in parts))


def find_base_totals(database: Database) -> Totals:
    return compute_totals(database, lambda _name, _margin: 1.0)


def find_result_totals(result: Result) -> Totals:
    """Each request runs the model's equations again, so margins come together if they fit."""
    database, fetch = result.base_database, cache(result.__getitem__)
    together = database.held["trade_margins"].size < _MOST_AT_ONCE

    def read_ratios(name: str, margin: str) -> Named:
        if not margin:
            changes = result[name]
        elif together:
            changes = fetch(name).sel(MAR=margin)
        else:
            changes = result[f'{name}[{"*, *, " * (name == "xtradmar")}"{margin}"]']
        levels = np.asarray(changes.values / 100 + 1)
        # An absent flow has no change, and a linear solution can overshoot -100%.
        levels = np.nan_to_num(levels, copy=False, nan=1.0).clip(0, out=levels)
        return Named(levels, tuple(map(str, changes.dims)))

    return compute_totals(database, read_ratios)


def compute_totals(database: Database, ratios: Ratios) -> Totals:
    data = partial(read_array, database)
    use, make = data("use"), data("make")
    each_industry = 0 * data("stocks") + 1
    each_region = 0 * data("population") + 1

    def grow(base: Named, name: str) -> Named:
        return base * ratios(name, "")

    shipped = grow(data("trade"), "xtrad")
    at_home = shipped.diagonal("ORG", "REG")
    produced, within, outward, inward = _total_margins(database, ratios)
    goods, rows = grow(make.sum("IND"), "xcom"), find_margin_goods(database)
    goods = goods.put("COM", rows, goods.at(COM=rows) - produced.relabel(MAR="COM"))
    sales = stack("SRC", goods, shipped.at(SRC=IMP).sum("REG").relabel(ORG="REG"))
    stocks = divide(make, make.sum("COM")) * grow(data("stocks"), "xstocks")
    households, investment, government, exports = (
        grow(use.at(USR=user), name) for name, user in FINAL_DEMANDS.items()
    )
    return Totals(
        households=households,
        investment=investment,
        government=government,
        exports=exports,
        output=grow(each_industry, "xtot"),
        labour=grow(each_industry, "xlab_o"),
        gdp=grow(each_region, "xgdpexp"),
        employment=grow(each_region, "xlab_io"),
        intermediate=grow(use.at(USR=INDUSTRIES).relabel(USR="IND"), "xint"),
        investors=grow(data("invest"), "xinvi"),
        at_home=at_home,
        elsewhere=apply(np.maximum, sales - at_home, 0.0),
        margins_at_home=produced,
        stocks=stocks.sum("IND"),
        within=within,
        outward=outward,
        inward=inward,
    )


def find_margin_goods(database: Database) -> list[int]:
    return [database.sets["COM"].labels.index(label) for label in database.sets["MAR"].labels]


def _total_margins(database: Database, ratios: Ratios) -> list[Named]:
    """Those produced at home; used within, outward and inward. One at a time, as they are large."""
    supply, demand = read_array(database, "margin_supply"), read_array(database, "trade_margins")
    totals = [
        Named(np.empty([len(database.sets[axis]) for axis in axes.split()]), axes)
        for axes in ("MAR REG", *["MAR SRC COM REG"] * 3)
    ]
    for k, label in enumerate(database.sets["MAR"].labels):
        made = supply.at(MAR=k) * ratios("xsuppmar", label)
        as_sender, as_buyer = made.diagonal("ORG", "PRD"), made.diagonal("REG", "PRD")
        own = as_sender.sum("REG") + as_buyer.sum("ORG") - as_buyer.diagonal("ORG", "PRD")
        used = demand.at(MAR=k) * ratios("xtradmar", label)
        within = used.diagonal("ORG", "REG")
        outward, inward = used.sum("REG").relabel(ORG="REG") - within, used.sum("ORG") - within
        for total, part in zip(
            totals, (own.relabel(PRD="REG"), within, outward, inward), strict=True
        ):
            total.at(MAR=k).values[...] = part.values
    return totals
