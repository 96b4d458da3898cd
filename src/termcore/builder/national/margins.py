"""Margins by commodity, user and margin service, from as much as the tables tell."""

from functools import partial

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.notes import report_move
from termcore.builder.national.published import HOUSEHOLD_COLUMN, STOCKS, Published
from termcore.builder.national.selection import read_fractions, select_positions
from termcore.builder.national.settings import MarginAssumptions
from termcore.builder.report import Report
from termcore.builder.scaling import Total, fit_totals
from termcore.database import Set
from termcore.database.sets import DOM
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing

HIGHEST_RATE = 1e9
# Margins by COM, user and MAR, and the position in COM of each MAR.
Margins = tuple[Values, list[int]]


def extract_published_margins(
    table: Published, delivered: Values, assumed: MarginAssumptions, report: Report
) -> Margins:
    """The margins within `delivered` values, from margin matrices or the supply table's columns."""
    commodities = table.sets["COM"]
    if table.margin_matrices:
        services = _find_services([matrix.sum(1) for matrix in table.margin_matrices])
        margins = np.zeros((*delivered.shape, len(services)))
        for matrix in table.margin_matrices:
            is_service = matrix.sum(1) < 0
            supplied = (-matrix * is_service[:, None])[services].T
            by_service = normalise_shares(supplied, otherwise=normalise_shares(supplied.sum(0)))
            margins += (matrix * ~is_service[:, None])[..., None] * by_service
        return margins, services
    if not table.margin_columns:
        raise InputError(
            "A table at purchasers' prices needs the columns `margins` of [national.supply], "
            "or a margin_matrix."
        )
    services = _find_services(list(table.margin_columns))
    retail = select_positions(
        assumed.retail, commodities, "the commodities of [national.margins] retail"
    )
    if strangers := [commodities.labels[k] for k in retail if k not in services]:
        raise InputError(f"[national.margins] retail names {listing(strangers)}: not a margin.")
    report.assumed(
        "There is no margin matrix: all users pay the same margin rates on a good"
        + (", but only households pay retail margins." if retail else ".")
    )
    return _fit_rates(table, delivered, services, np.isin(services, retail)), services


def _find_services(columns: list[Values]) -> list[int]:
    if any(abs(column.sum()) > 0.01 * np.abs(column).sum() for column in columns):
        raise InputError(
            "Margins must add to zero over the commodities: positive on goods, and negative in "
            "the rows of the trade and transport services that supply them."
        )
    return np.flatnonzero((np.array(columns) < 0).any(0)).tolist()


def _fit_rates(table: Published, delivered: Values, services: list[int], retail: Values) -> Values:
    """Rates on basic value, scaled in turn to each good's margins and each service's supply."""
    columns = np.array(table.margin_columns).T
    on_goods, supplied = np.maximum(columns, 0), -np.minimum(columns, 0)[services].T
    supplied = normalise_shares(supplied) * on_goods.sum(0)[:, None]
    base = np.maximum(delivered, 0)
    base[:, STOCKS] *= ~base[:, :STOCKS].any(1)
    kind = (np.arange(base.shape[1]) == base.shape[1] + HOUSEHOLD_COLUMN).astype(int)
    by_kind = base @ np.eye(2)[kind]  # what other users and households pay for each good
    # Axes: good, kind of user, column of the supply table, service.
    rates = np.ones((len(base), 2, 1, 1)) * normalise_shares(supplied)
    rates[:, 0] *= np.where(supplied[:, ~retail].any(1)[:, None], ~retail, True)

    def sum_margins(rates: Values, over: tuple[int, int]) -> Values:
        values = rates * (by_kind / (1 + rates.sum((2, 3))))[..., None, None]
        return values.sum(over, keepdims=True)

    totals = (
        Total(supplied, partial(sum_margins, over=(0, 1))),
        Total(on_goods[:, None, :, None], partial(sum_margins, over=(1, 3))),
        Total(HIGHEST_RATE, over=(), at_most=True),
    )
    # What is left of a miss is a gap in the table, which `balance` judges.
    rates = fit_totals(rates, totals, most_misfit=np.inf).cells
    return base[..., None] * (rates.sum(2) / (1 + rates.sum((2, 3)))[..., None])[:, kind]


def assume_margins(
    basic: Values, commodities: Set, users: Set, assumed: MarginAssumptions, report: Report
) -> Margins:
    """Margins that a table shows as direct purchases of trade and transport services."""
    share = read_fractions(assumed.shares, commodities, "[national.margins] shares")
    services = np.flatnonzero(share).tolist()
    goods = select_positions(
        assumed.goods, commodities, "the commodities of [national.margins] goods"
    )
    if bool(goods) != bool(services):
        raise InputError("[national.margins] needs both `goods` and `shares`.")
    if not services:
        report.assumed("There are no margins: users buy trade and transport services directly.")
    carried = np.zeros(basic[:, DOM].shape)
    carried[goods, :STOCKS] = np.maximum(basic[goods].sum(1), 0)[:, :STOCKS]
    carried[services] = 0
    wanted = (np.maximum(basic[services, DOM], 0) * share[services, None]).T
    paid = wanted * np.minimum(quotient(carried.sum(0), wanted.sum(1)), 1)[:, None]
    rule = "Direct purchases of trade and transport became margins on each user's goods"
    report_move(
        report,
        rule,
        paid[:STOCKS].T,
        [commodities.subset(commodities.labels[k] for k in services), users],
    )
    return normalise_shares(carried, 0)[..., None] * paid, services
