"""Giving one region's industry another size or other ratios, in a database that still balances."""

from collections.abc import Mapping

import numpy as np
from attrs import frozen

from termcore import Database
from termcore.plugin import Values, normalise_shares, quotient, rebalance

_AXES = {  # where each array has its industry; the region is last
    **{"use": 2, "tax": 2, "make": 1, "invest": 1, "stocks": 0, "wages": 0, "jobs": 0},
    **{"capital_income": 0, "land_income": 0, "production_tax": 0},
}
_INVESTMENT = -3  # along USR
_FEW_WAGES = 0.25  # of surplus
_LIMITS = (0.1, 2.0)  # of the multiple that restores a region's wages
_CLOSE_ENOUGH = 1e-4
_FURTHER_MARKETS = 1e-3  # of an existing industry's sales, so that it can sell its new size


@frozen
class Ratios:
    """What an industry's jobs, wages, surplus and purchases are multiplied by."""

    jobs: float = 1.0
    wages: float = 1.0
    surplus: float = 1.0
    purchases: float = 1.0


def resize_industries(
    database: Database, wanted: Values, nation: Values, fixed: Values, *, as_nation: bool = False
) -> Database:
    """Industries have the outputs in `wanted` [IND, REG], where those are not zero.

    The other regions of the `nation` make up the difference, pro rata, outside the `fixed` cells.
    An industry keeps its own technology, or takes the nation's. Trade is then scaled to fit.
    """
    arrays = _copy_arrays(database)
    sizes, given = _measure_output(arrays), wanted > 0
    others = nation & ~given & ~fixed
    left = 1 - quotient(((wanted - sizes) * given).sum(1), (sizes * others).sum(1))
    scale = np.where(others, left[:, None], np.where(given, quotient(wanted, sizes), 1.0))
    shares = quotient(wanted, (sizes * nation).sum(1, keepdims=True))
    for name, axis in _AXES.items():
        if name in arrays:
            own = np.moveaxis(arrays[name], axis, -2)[..., : len(sizes), :]
            copied = (own * nation).sum(-1, keepdims=True) * shares
            own[:] = np.where(given & as_nation, copied, own * scale)
    _fit_investors(arrays, database)
    for industry, region in np.argwhere(given & ((wanted > sizes) | as_nation)):
        for good in np.flatnonzero(arrays["make"][:, industry, region]):
            _open_markets(arrays, int(good), region, as_nation)
    return _balance_arrays(database, arrays, np.flatnonzero(given.any(0)))


def restore_wages(
    database: Database, original: Database, regions: Values, fixed: Values, nation: Values
) -> Database:
    """The `regions` have their original totals of wages, which are published and reliable.

    Their industries all change in one proportion, apart from those with a `fixed` cell
    [IND, REG], those that pay few wages, such as housing, and those that are mostly here.
    """
    wages, sizes = database.values("wages").sum(1), _measure_output(database.arrays)
    surplus = database.values("capital_income") + database.values("land_income")
    elsewhere = (sizes * (nation & ~regions)).sum(1) > (sizes * regions).sum(1)
    free = np.outer(elsewhere & ~fixed.any(1), regions) & (wages > _FEW_WAGES * surplus)
    excess = wages.sum(0) - original.values("wages").sum((0, 1))
    scale = np.clip(1 - quotient(excess, (wages * free).sum(0)), *_LIMITS)
    if np.allclose(scale[regions], 1, rtol=0, atol=_CLOSE_ENOUGH):
        return database
    return resize_industries(database, sizes * free * scale, nation, fixed)


def _measure_output(arrays: Mapping[str, Values]) -> Values:
    return arrays["make"].sum(0) + arrays["stocks"]


def change_ratios(database: Database, cells: Values, ratios: Ratios) -> Database:
    """The industries flagged in `cells` [IND, REG] keep their output, but make it otherwise."""
    arrays = _copy_arrays(database)

    def scale(factor: float) -> Values:
        return np.where(cells, factor, 1.0)

    for name in ("use", "tax"):
        arrays[name][:, :, : len(cells)] *= scale(ratios.purchases)
    arrays["wages"] *= scale(ratios.wages)[:, None]
    for name in ("capital_income", "land_income"):
        arrays[name] *= scale(ratios.surplus)
    if "jobs" in arrays:
        arrays["jobs"] *= scale(ratios.jobs)
    return rebalance(database.replace(**arrays), np.inf)


def _copy_arrays(database: Database) -> dict[str, Values]:
    names = (*_AXES, "trade", "trade_margins")
    return {name: database.values(name).copy() for name in names if name in database}


def _fit_investors(arrays: dict[str, Values], database: Database) -> None:
    """Investors buy what the industries invest, from their usual sources or else the nation's."""
    wanted = arrays["invest"].sum(1)
    bought = np.array([database.values(name)[:, :, _INVESTMENT] for name in ("use", "tax")])
    bought = np.where(bought.any((0, 2), keepdims=True), bought, bought.sum(3, keepdims=True))
    scale = quotient(wanted, bought.sum((0, 2)))[:, None]
    arrays["use"][:, :, _INVESTMENT], arrays["tax"][:, :, _INVESTMENT] = bought * scale


def _open_markets(arrays: dict[str, Values], good: int, region: int, is_new: bool) -> None:
    """A new supplier's share of each market is like the region's share in goods of its kind."""
    trade, margins = arrays["trade"][:, 0], arrays["trade_margins"][:, 0]
    is_shipped = np.asarray(margins.any((1, 2, 3)))
    alike = trade[is_shipped == is_shipped[good]].sum(0)
    share = quotient(alike[region], alike.sum(0)) + 1e-9
    markets = normalise_shares(share * trade[good].sum(0))
    rates = quotient(margins[good].sum(1), trade[good].sum(0))
    sold = trade[good, region].sum()
    further = max(arrays["make"][good, :, region].sum() - sold, 0.0) if is_new else 0.0
    added = markets * (further + _FURTHER_MARKETS * sold)
    trade[good, region] += added
    margins[good, :, region] += rates * added


def _balance_arrays(database: Database, arrays: dict[str, Values], regions: Values) -> Database:
    """What the regions did not buy before comes from the nation's suppliers."""
    trade, margins = arrays["trade"], arrays["trade_margins"]
    delivered = trade.sum((2, 3)) + margins.sum((2, 3, 4))
    for region in regions:
        used = arrays["use"][..., region].sum(2)
        share = quotient(used * ~trade[..., region].any(2), delivered)
        trade[..., region] += share[..., None] * trade.sum(3)
        margins[..., region] += share[..., None, None] * margins.sum(4)
    return rebalance(database.replace(**arrays), np.inf)
