"""Long tables: a column for each axis, then the value."""

from collections.abc import Collection, Mapping, Sequence
from math import prod
from os import PathLike

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from termcore.database import Set
from termcore.errors import InputError, listing, suggest, warn_user
from termcore.formats.tables.cells import is_number, is_remark, key
from termcore.formats.tables.codes import find_code
from termcore.formats.tables.table import Table, mention_rows_left_out, read_table
from termcore.support.memory import require_memory

_SYNONYMS = {
    "commodity": ("COM",),
    "product": ("COM",),
    "industry": ("IND",),
    "sector": ("IND", "COM"),
    "region": ("REG", "ORG"),
    "dst": ("REG",),
    "destination": ("REG",),
    "origin": ("ORG",),
    "source": ("SRC",),
    "user": ("USR",),
    "margin": ("MAR",),
    "occupation": ("OCC",),
    "household": ("HOU",),
}


def read_long_table(
    path: str | PathLike[str],
    axes: Mapping[str, Set],
    sheet: str | None = None,
    in_per_cent: bool = False,
    selected: Mapping[str, Collection[int] | None] | None = None,
) -> NDArray[np.float64]:
    """The values over `axes`, with NaN in the cells that the table does not list.

    An axis that has no column gets length 1. A cell may name a group, or be * for all elements.
    A missing value, and two rows for one cell, are errors.

    Args:
        in_per_cent: Whether 5% is read as 5 and not as 0.05.
        selected: By axis, the positions that the caller will use, if not all. Rows that have none
            of them are mentioned.
    """
    listed, values = read_listed_cells(path, axes, sheet, in_per_cent, selected)
    shape = [len(set_) if own else 1 for set_, own in zip(axes.values(), listed, strict=True)]
    _require_room(path, shape)
    whole = np.full(shape, np.nan)
    whole[np.ix_(*(own or (0,) for own in listed))] = values
    return whole


def _require_room(path: str | PathLike[str], shape: Sequence[int]) -> None:
    subject = f"{path} spans {prod(shape):,} cells, and"
    require_memory(16 * prod(shape), subject, "List fewer elements, or aggregate the database.")


def read_listed_cells(
    path: str | PathLike[str],
    axes: Mapping[str, Set],
    sheet: str | None,
    in_per_cent: bool,
    selected: Mapping[str, Collection[int] | None] | None,
) -> tuple[list[list[int] | None], NDArray[np.float64]]:
    """The positions that the table mentions on each axis with a column, and the values there."""
    whole = read_table(path, sheet)
    table = _put_value_last(whole)
    if not _starts_with_data(table, axes):
        columns = _match_columns(table, axes)
    elif len(table.columns) == len(axes) + 1:
        table, columns = table.without_headings(), {axis: k for k, axis in enumerate(axes)}
    else:
        raise InputError(
            f"{table.name} needs a first row of headings: {listing([*axes, 'value'])}."
        )
    if not len(table):
        raise InputError(f"{table.name} has no rows below its headings, {listing(table.columns)}.")
    _require_no_axis_among_remarks(whole, axes, columns)
    numbers = table.numbers(-1, in_per_cent=in_per_cent)
    for row in np.flatnonzero(np.isnan(numbers))[:1].tolist():
        raise InputError(
            f"{table.place(row, -1)}: the value is missing. Give a number, or delete the row."
        )
    selections = [
        table.positions(columns[axis], _add_star(set_), axis)
        if axis in columns
        else [(0,)] * len(table)
        for axis, set_ in axes.items()
    ]
    mention_rows_left_out(table, lambda text: any(find_code(s, text) for s in axes.values()))
    wanted = [(selected or {}).get(axis) if axis in columns else None for axis in axes]
    _mention_rows_outside(table, selections, wanted)
    listed = [sorted(set().union(*rows)) for rows in selections]
    places = [{position: k for k, position in enumerate(own)} for own in listed]
    _require_room(path, shape := [*map(len, listed)])
    row_of_cell = np.full(shape, -1, dtype=np.int32)
    for row in range(len(table)):
        pairs = zip(places, selections, strict=True)
        cells = np.ix_(*([place[k] for k in rows[row]] for place, rows in pairs))
        if (earlier := int(row_of_cell[cells].max())) >= 0:
            raise InputError(
                f"{table.place(row, -1)} gives a second value to an element that already has one "
                f"from row {table.grid_rows[earlier] + 1}. Keep one of the two."
            )
        row_of_cell[cells] = row
    mentioned = [own if axis in columns else None for axis, own in zip(axes, listed, strict=True)]
    return mentioned, np.asarray(np.append(numbers, np.nan)[row_of_cell])


def _mention_rows_outside(
    table: Table,
    given: Sequence[Sequence[tuple[int, ...]]],
    wanted: Sequence[Collection[int] | None],
) -> None:
    """`given` has each row's positions, and `wanted` those in use, both by axis."""
    outside: set[int] = set()
    for rows, positions in zip(given, wanted, strict=True):
        if positions is not None:
            misses = set(positions).isdisjoint
            outside.update(table.grid_rows[k] + 1 for k, row in enumerate(rows) if misses(row))
    if len(outside) == len(table):
        raise InputError(f"{table.name} has no row for any of these elements.")
    if outside:
        warn_user(
            f"{table.name}: these rows lie outside the selection, and have no effect on it: "
            f"{listing(sorted(outside))}."
        )


def _put_value_last(table: Table) -> Table:
    """The table without columns of remarks, and with any column headed `value` at its end."""
    heading = dict(zip(table.grid_columns, map(key, table.columns), strict=True))
    kept = [k for k in heading if not is_remark(heading[k])] or list(heading)
    return evolve(table, grid_columns=sorted(kept, key=lambda k: heading[k] == "value"))


def _require_no_axis_among_remarks(
    table: Table, axes: Mapping[str, Set], found: Collection[str]
) -> None:
    """Were such a column skipped, each row would apply to all the elements of its axis."""
    for k, heading in enumerate(table.columns):
        texts = set(table.texts(k)) if is_remark(heading) else ()
        named = [a for a in axes if texts and all(find_code(axes[a], text) for text in texts)]
        if named and set(named).isdisjoint(found):
            raise InputError(
                f"{table.name}: a column headed {heading!r} holds remarks, but this one names "
                f"elements of {named[0]}. Head it {named[0]}, or delete it."
            )


def _add_star(set_: Set) -> Set:
    return Set(set_.labels, set_.codes, set_.titles, {**set_.groups, "*": set_.labels})


def _starts_with_data(table: Table, axes: Mapping[str, Set]) -> bool:
    """Whether the file has no headings. In doubt it has none, so that no row is ever lost."""
    *names, last = map(key, table.columns)
    if last == "value" or (names and set(names) <= {*map(key, axes), *_SYNONYMS}):
        return False
    sets = [_add_star(set_) for set_ in axes.values()]
    return is_number(last) or any(find_code(set_, name) for set_ in sets for name in names)


def _match_columns(table: Table, axes: Mapping[str, Set]) -> dict[str, int]:
    """Each axis's column: by its heading, or else as the only axis that has all its elements."""
    columns: dict[str, int] = {}
    headings = table.columns[:-1]
    if key(table.columns[-1]) in map(key, axes):
        raise InputError(
            f"{table.name}: the last column must hold the values, not {table.columns[-1]}."
        )
    for k, heading in enumerate(headings):
        for axis in axes:
            if key(axis) == key(heading) and columns.setdefault(axis, k) != k:
                raise InputError(f"{table.name} has two columns headed {heading}.")
    for k, heading in enumerate(headings):
        if k in columns.values():
            continue
        free = [axis for axis in axes if axis not in columns]
        regional = key(heading) == "region" and {"ORG", "REG"} <= set(free)
        fitting = [
            axis for axis in _SYNONYMS.get(key(heading), ()) if axis in free and not regional
        ]
        if len(fitting) != 1:
            texts = set(table.texts(k)) - {"*"}
            fitting = [axis for axis in free if any(find_code(axes[axis], t) for t in texts)]
        if len(fitting) != 1:
            place = table.grid.place(table.heading_row, table.grid_columns[k])
            hint = suggest(heading, fitting or free) if free else "Delete the column."
            raise InputError(f"{place}: cannot tell which set the column {heading!r} is. {hint}")
        columns[fitting[0]] = k
    return columns
