"""The rows and columns of a use table that its recipe omits or misplaces."""

from pathlib import Path

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.sheets import NOUNS, Line, Sheet
from termcore.builder.national.subtotals import is_sum_of_neighbours
from termcore.builder.national.vocabulary import MEMO, TOTAL, recognise_roles
from termcore.builder.report import Report, format_money
from termcore.errors import InputError, listing
from termcore.formats.tables import COLUMNS, ROWS, match_labels

# What a line must not be named as, by the role that its code or heading shows.
_MISTAKEN = {
    "duties": ("imports",),
    "value_added": ("the sectors' rows", "capital_income"),
    "residents_abroad": ("the sectors' rows", "the sectors' columns"),
    "non_residents": ("the sectors' rows", "the sectors' columns", "households"),
}


def mention_misplaced_lines(sheet: Sheet, report: Report) -> None:
    for axis in (ROWS, COLUMNS):
        read = sheet.list_read(axis)
        roles = recognise_roles([sheet.list_names(axis, k) for k in read], axis)
        for (position, name), role in zip(read.items(), roles, strict=True):
            if name in _MISTAKEN.get(role, ()):
                report.odd(
                    f"The {NOUNS[axis]} {sheet.list_names(axis, position)[0]} is counted in "
                    f"{name}, but looks like `{role}`. If it is, name it there."
                )


def mention_unread_lines(sheet: Sheet, value_added: float, report: Report) -> list[str]:
    """Report them, and give those that may be missed, for the message of a failure.

    Args:
        value_added: That of the rows named, with which a row of its total is compared.
    """
    missed, file = [], Path(sheet.grid.name).name
    named = {name for axis in (ROWS, COLUMNS) for name in sheet.list_read(axis).values()}
    for axis in (ROWS, COLUMNS):
        unread = sheet.list_unread(axis)
        roles = recognise_roles([sheet.list_names(axis, k) for k in unread], axis)
        others = []
        for position, role in zip(unread, roles, strict=True):
            if role in (TOTAL, MEMO) or not (values := _read_lines(sheet, axis, [position])).any():
                continue
            name = " ".join(sheet.list_names(axis, position)[:2])
            if role == "value_added":
                _compare_value_added(name, float(values.sum()), value_added, report)
            elif role in ("residents_abroad", "non_residents") and role not in named:
                report.odd(
                    f"The {NOUNS[axis]} {name} of {file} "
                    f"({format_money(np.abs(values).max() if axis == ROWS else values.sum())}) is "
                    f"not read. Name it as `{role}`, or households and trade will not be as "
                    "published."
                )
            elif role or not _is_subtotal(sheet, axis, position):
                others.append(f"{name} ({format_money(values.sum())})")
                if axis == ROWS and not role and _is_also_column(sheet, position):
                    report.odd(
                        f"{name} is a row and a column of {file}, but is not read. If it is a "
                        "sector, add it to `commodities` and `industries`."
                    )
        if others:
            missed.append(f"the {NOUNS[axis]}s {listing(others)}")
            report.assumed(f"Of {file}, {missed[-1]} are not read.")
    return missed


def _is_also_column(sheet: Sheet, row: int) -> bool:
    label = sheet.list_names(ROWS, row)[0]
    columns = (sheet.list_names(COLUMNS, k)[0] for k in sheet.list_unread(COLUMNS))
    return bool(match_labels(columns, label))


def _is_subtotal(sheet: Sheet, axis: int, position: int) -> bool:
    lines = sorted(
        [position, *(k for k, name in sheet.list_read(axis).items() if name != "titles")]
    )
    values = _read_lines(sheet, axis, lines)
    return bool(values.any()) and is_sum_of_neighbours(values, lines.index(position))


def _read_lines(sheet: Sheet, axis: int, positions: list[int]) -> Values:
    """A row for each, of its numbers in the lines that are read; none if any holds text."""
    own = list(map(Line, positions))
    others = [Line(k) for k, name in sheet.list_read(1 - axis).items() if name != "titles"]
    try:
        return sheet.numbers(own, others) if axis == ROWS else sheet.numbers(others, own).T
    except InputError:
        return np.zeros((0, 0))


def _compare_value_added(name: str, published: float, read: float, report: Report) -> None:
    if abs(published - read) > 1e-3 * abs(published):
        report.odd(
            f"The row {name} adds to {format_money(published)}, but the recipe's rows of value "
            f"added to {format_money(read)}."
        )
