"""Spending that tables give only as a total: by residents abroad, by visitors, on other imports."""

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.flows import purchases
from termcore.builder.national.notes import describe_largest
from termcore.builder.national.published import HOUSEHOLD_COLUMN, STOCKS, Published
from termcore.builder.national.selection import select_positions
from termcore.builder.report import Report, format_money
from termcore.database.sets import DOM, EXPORTS, HOUSEHOLDS, IMP
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing

_MIX = "[national] travel_mix"


def add_unclassified_imports(table: Published, flows: dict[str, Values], report: Report) -> None:
    """Spread each user's total over commodities. Imports of stocks have no place in TERM."""
    imported = np.maximum(flows["basic"][:, IMP], 0) * table.flag_tradable()[:, None]
    used = np.maximum(flows["basic"].sum(1), 0) * table.flag_tradable()[:, None]
    usual = normalise_shares(imported.sum(1), otherwise=normalise_shares(used.sum(1)))
    like_own = normalise_shares(imported, 0, otherwise=usual[:, None])
    for by_user, is_travel in ((table.other_imports, False), (table.residents_abroad, True)):
        if by_user is None or not by_user.any():
            continue
        shares = like_own.copy()
        if is_travel:
            shares[:, HOUSEHOLDS] = _apply_mix(table, shares[:, HOUSEHOLDS])
        added = shares * by_user[:STOCKS]
        flows["basic"][:, IMP] += added
        what = "Residents' purchases abroad" if is_travel else "Imports without a commodity"
        rule = (
            "by travel_mix" if is_travel and table.travel_mix else "like each user's other imports"
        )
        report.assumed(
            f"{what} ({format_money(added.sum())}) are imports, spread {rule}: "
            f"{describe_largest(added.sum(1), table.sets['COM'])}."
        )


def export_visitors_purchases(table: Published, flows: dict[str, Values], report: Report) -> None:
    """Move them out of households' purchases of domestic goods, with their margins and taxes."""
    if table.non_residents is None or not (total := abs(table.non_residents[HOUSEHOLD_COLUMN])):
        return
    bought = np.maximum(purchases(flows)[:, DOM, HOUSEHOLDS], 0)
    moved = total * _apply_mix(table, normalise_shares(bought * table.flag_tradable()))
    commodities = table.sets["COM"]
    short = [commodities.labels[k] for k in np.flatnonzero(moved > bought * (1 + 1e-9))]
    if short or not moved.any():
        raise InputError(
            f"Non-residents' purchases ({format_money(total)}) exceed what households buy from "
            f"producers at home of {listing(short) or 'anything traded'}. Correct `non_residents`, "
            f"or spread them otherwise with {_MIX}."
        )
    part = quotient(moved, bought)
    for name in ("basic", "margins", "tax"):
        taken = (flows[name][:, DOM, HOUSEHOLDS].T * part).T
        flows[name][:, DOM, HOUSEHOLDS] -= taken
        flows[name][:, DOM, EXPORTS] += taken
    rule = "by travel_mix" if table.travel_mix else "like households' purchases of domestic goods"
    report.assumed(
        f"Non-residents' purchases ({format_money(total)}) moved from households to exports, "
        f"spread {rule}: {describe_largest(moved, commodities)}."
    )


def _apply_mix(table: Published, shares: Values) -> Values:
    """`shares` by commodity, changed so that those in the recipe's mix have theirs."""
    mixed, free = np.zeros_like(shares), np.ones(len(shares), dtype=bool)
    for name, share in table.travel_mix.items():
        members = select_positions([name], table.sets["COM"], f"the commodities of {_MIX}")
        if share < 0 or not free[members].all():
            raise InputError(f"In {_MIX}, {name} is negative, or overlaps an earlier entry.")
        mixed[members] = share * normalise_shares(shares[members], otherwise=1 / len(members))
        free[members] = False
    rest = 1 - mixed.sum()
    if rest < -1e-9 or (table.travel_mix and rest > 1e-9 and not shares[free].any()):
        raise InputError(f"The shares of {_MIX} add to {mixed.sum():g}. Make them add to 1.")
    return np.asarray(mixed + rest * normalise_shares(shares * free))
