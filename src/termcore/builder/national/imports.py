"""Tell imported from domestic use."""

import numpy as np
from scipy import sparse

from termcore.algebra import Values
from termcore.builder.national.notes import describe_largest
from termcore.builder.national.published import (
    AT_HOME,
    EXPORT_COLUMN,
    HOUSEHOLD_COLUMN,
    STOCKS,
    Published,
)
from termcore.builder.national.selection import select_positions
from termcore.builder.report import Report
from termcore.builder.scaling import UnreachableError, solve_cell_factors
from termcore.database import Set
from termcore.database.labels import Flags, list_flagged
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing

MOST_EXPORTED = 0.9  # keeps a commodity that is all exported from taking all imports
_MIX = "the commodities of [national] import_mix"


def split_by_source(table: Published, use: Values, as_margin: Values, report: Report) -> Values:
    """Use by commodity, source and user. `as_margin` is the part of each service that is margin."""
    if table.import_mix and (table.covers == "total" or table.import_matrix is not None):
        raise InputError("The tables give imports by commodity, so remove [national] import_mix.")
    if table.covers == "total":
        imported = _separate_imports(table, use, report)
        if table.import_matrix is None:
            duties = 0 if table.duties is None else table.duties * table.duties_in_use
            bought, used = (values[:, AT_HOME].sum(1) - duties for values in (imported, use))
            _report_outcome(table, bought, used, report)
        return np.stack([use - imported, imported], 1)
    if table.import_matrix is not None:
        return np.stack([use, table.import_matrix], 1)
    if table.imports is None:
        raise InputError("A table of domestic use needs the row `imports`, or an import_matrix.")
    report.assumed(
        "Imports are known only by user. Each user imports what it also buys at home, weighted "
        "toward the commodities that are traded, as shown by the share of them that is exported."
    )
    barred = ~table.flag_tradable()
    for name, share in table.import_mix.items():
        if share and barred[members := select_positions([name], table.sets["COM"], _MIX)].all():
            barred[members] = False
    if barred.any():
        names = list_flagged(table.sets["COM"].labels, barred)
        report.assumed(f"Dwellings and local goods are not imported: {names}.")
    imported = estimate_import_matrix(use, table.imports, as_margin, barred)
    if table.import_mix:
        imported = _impose_mix(imported, table.import_mix, table.sets["COM"])
        mix = (f"{name} {share:.0%}" for name, share in table.import_mix.items())
        report.assumed(f"Shares of all imports: {listing(mix)}.")
    bought, used = (values[:, AT_HOME].sum(1) for values in (imported, use + imported))
    _report_outcome(table, bought, used, report, " Correct them with [national] import_mix.")
    return np.stack([use, imported], 1)


def _report_outcome(
    table: Published, imported: Values, used: Values, report: Report, remedy: str = ""
) -> None:
    largest = describe_largest(imported, table.sets["COM"], used)
    report.assumed(f"So imports, and their part of use at home, are: {largest}.{remedy}")


def _impose_mix(imported: Values, mix: dict[str, float], commodities: Set) -> Values:
    """The nearest matrix with the same totals by user and the given shares by commodity."""
    rows, users = np.nonzero(imported)
    values = imported[rows, users]
    members = [np.isin(rows, select_positions([name], commodities, _MIX)) for name in mix]
    terms = sparse.vstack(
        [
            sparse.csr_array((values, (users, range(len(values))))),
            sparse.csr_array(members * values),
        ],
        "csr",
    )
    totals = np.r_[np.bincount(users, values), np.array(list(mix.values())) * values.sum()]
    try:
        factors = solve_cell_factors(terms, totals, np.abs(values), [""] * len(totals))
    except UnreachableError:
        raise InputError(
            f"[national] import_mix cannot be met for {listing(mix)}. Give shares between 0 and 1 "
            "that add to at most 1, for commodities that are also exported."
        ) from None
    mixed = np.zeros_like(imported)
    mixed[rows, users] = values * factors
    return mixed


def estimate_import_matrix(
    domestic: Values, by_user: Values, as_margin: Values, barred: Flags | None = None
) -> Values:
    """An import matrix with the given column totals, leaning toward what is exported."""
    allowed = np.ones(len(domestic)) if barred is None or barred.all() else 1.0 - barred
    bought = np.maximum(domestic, 0) * ((1 - as_margin) * allowed)[:, None]
    exported = np.minimum(normalise_shares(bought)[:, EXPORT_COLUMN], MOST_EXPORTED)
    weighted = bought * np.sqrt(exported / (1 - exported))[:, None]
    usual = normalise_shares(weighted.sum(1), otherwise=allowed / allowed.sum())[:, None]
    return normalise_shares(weighted, 0, otherwise=usual) * by_user


def _separate_imports(table: Published, use: Values, report: Report) -> Values:
    matrix, total = table.import_matrix, table.imports
    if total is None:
        if matrix is None:
            raise InputError(
                "A table of total use needs the column `imports`, or an import_matrix."
            )
        return matrix
    if total.sum() < 0:
        raise InputError(
            "Imports add up to a negative number. If the table shows them as negative, put a "
            'minus before the label, as in imports = "-F050".'
        )
    if table.duties is not None and table.duties_in_use:
        total = total + table.duties  # users pay them, so they are in the use table
    at_home = np.zeros_like(use)
    at_home[:, AT_HOME] = np.maximum(use[:, AT_HOME], 0)
    if matrix is None:
        report.assumed(
            "There is no import matrix: all users at home import the same share of a good."
        )
        imported = np.zeros_like(use)
        if table.bought_abroad is not None:
            most = np.minimum(total, at_home[:, HOUSEHOLD_COLUMN]).clip(0)
            imported[:, HOUSEHOLD_COLUMN] = table.bought_abroad.clip(0, most)
    else:
        report.assumed(
            "The import matrix is scaled to each good's imports, within each user's use."
        )
        from_stocks = np.minimum(matrix[:, STOCKS], 0)
        available = np.maximum(total - from_stocks, 0)[:, None]
        imported = np.minimum(
            normalise_shares(np.maximum(matrix, 0)) * available, np.maximum(use, 0)
        )
        imported[:, STOCKS] += from_stocks
    room = np.maximum(at_home - imported, 0)
    left = total - imported.sum(1)
    placed = np.where(room.any(1), np.minimum(left, room.sum(1)), 0)
    placed[np.abs(left) <= 1e-12 * np.abs(total)] = 0
    imported += room * quotient(placed, room.sum(1))[:, None]
    beyond = np.where(np.abs(left - placed) > 1e-12 * np.abs(total), left - placed, 0)
    imported[:, EXPORT_COLUMN] += beyond
    if over := [table.sets["COM"].labels[k] for k in np.flatnonzero(beyond > 0)]:
        report.assumed(f"Imports of {listing(over)} exceed use at home; the rest is re-exported.")
    return imported
