"""Domestic margins: part of each user's trade and transport services goes with its goods."""

from collections.abc import Mapping

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from termcore import Database, InputError, Set
from termcore.plugin import Report, Values, flag_named, listing, quotient
from termcore_trade_taxes.schema import DOM, find_positions
from termcore_trade_taxes.settings import MarginSettings

# Section 3.3, by GTAP's names for trade and for land, water and air transport.
_GTAP_SHARES = {"trd": 0.8, "otp": 0.7, "wtp": 0.7, "atp": 0.2}
_GTAP_TRANSPORT = ("otp", "wtp", "atp")
_HIGHEST_RATE = 1.0  # a user who buys few goods buys the services for their own sake


@frozen(kw_only=True, eq=False)
class Margins:
    """The countries' use, parted into direct use and margins. (n14, n15)

    Attributes:
        names: Every margin, domestic or international.
        direct: [COM, SRC, USR, REG], at basic value.
        tax: [COM, SRC, USR, REG]. The tax on a margin goes with it.
        rates: [MAR, USR, REG], per unit of goods.
        goods: [COM], true for those that bear margins.
        by_distance: [MAR], true for those that grow with the haul.
        hauls: Whether a region's rates grow with its mean haul too. (r26)
        island_weights: [MAR], MWGT of r26 to r28 for an island.
        by_exporter: Whether an exporter supplies the international margins, if it can. (r35)
    """

    names: Set
    direct: Values
    tax: Values
    rates: Values
    goods: NDArray[np.bool_]
    by_distance: NDArray[np.bool_]
    hauls: bool
    island_weights: Values
    by_exporter: bool


def separate_margins(accounts: Database, settings: MarginSettings, report: Report) -> Margins:
    sectors, where = accounts.sets["COM"], "[world.margins]"
    given = settings.shares
    if given is None:
        given = {name: share for name, share in _GTAP_SHARES.items() if sectors.find(name)}
    shares = spread_numbers(sectors, given, 0.0, where)
    is_margin = (shares > 0) | flag_named(sectors, accounts.sets["MAR"].labels, where)
    goods = accounts.values("freight").any((1, 2, 3))
    goods = (
        goods if settings.goods is None else flag_named(sectors, settings.goods, where)
    ) & ~is_margin
    if shares.any() and not goods.any():
        raise InputError("[world.margins] needs `goods`: the sectors whose sales bear margins.")
    transport = settings.distance
    if transport is None:
        transport = tuple(filter(sectors.find, _GTAP_TRANSPORT))

    direct, tax = accounts.values("use").copy(), accounts.values("tax").copy()
    bought = direct[goods].sum((0, 1))
    wanted = shares[is_margin, None, None] * direct[is_margin, DOM]
    moved = wanted * np.minimum(quotient(_HIGHEST_RATE * bought, wanted.sum(0)), 1.0)
    moved_tax = tax[is_margin, DOM] * quotient(moved, direct[is_margin, DOM])
    direct[is_margin, DOM] -= moved
    tax[is_margin, DOM] -= moved_tax
    tax[goods] += direct[goods] * quotient(moved_tax.sum(0), bought)

    labels = np.array(sectors.labels)
    if shares.any():
        text = f"Use of {listing(labels[shares > 0])} that became margins on goods"
        report.moved(text, moved.sum(), accounts.values("use")[shares > 0, DOM].sum())
    else:
        report.assumed("There are no domestic margins. [world.margins] can name some.")
        if settings.goods or settings.distance:
            report.odd(
                "Without `shares`, `goods` and `distance` in [world.margins] have no effect."
            )
    names = sectors.subset(labels[is_margin])
    by_distance = flag_named(sectors, transport, where)[find_positions(sectors, names)]
    if settings.carriers == "exporter" and not accounts.values("freight").any():
        report.odd("There are no international margins, so `carriers` has no effect.")
    return Margins(
        names=names,
        direct=direct,
        tax=tax,
        rates=quotient(moved, bought),
        goods=goods,
        by_distance=by_distance,
        hauls=settings.hauls,
        island_weights=spread_numbers(names, settings.island_weights, 1.0, f"{where}, a margin"),
        by_exporter=settings.carriers == "exporter",
    )


def spread_numbers(members: Set, given: Mapping[str, float], default: float, where: str) -> Values:
    """A number for each member, from numbers by name or group. The later name holds."""
    numbers = np.full(len(members), default)
    for name, number in given.items():
        numbers[flag_named(members, [name], where)] = number
    return numbers
