"""Open a national table as one matrix, however its file lays it out."""

import re
from collections.abc import Collection, Sequence
from functools import partial

from termcore.builder.national.settings import Matrix
from termcore.builder.national.vocabulary import recognise_roles
from termcore.database import Set
from termcore.errors import InputError, listing
from termcore.formats.tables import (
    COLUMNS,
    ROWS,
    RUN,
    Grid,
    Table,
    filter_matrix,
    find_code,
    find_table,
    join_grids,
    key,
    list_value_columns,
    pivot_table,
    read_grid,
    select_period,
)
from termcore.formats.tables.cells import is_number
from termcore.formats.tables.layout import extent

# For rows and for columns, the entries of a recipe that name them.
Entries = tuple[Sequence[str], Sequence[str]]

_HEADINGS = (
    re.compile(r"rows?|row_?(code|pi)|prod_na|prd_ava|cpa\w*|products?|commodity|from|t_rows2"),
    re.compile(r"col(umn)?s?|col(umn)?_?(code|pi)|induse|(prd|ind)_use|ind_impv|industry|activity"
               r"|user|to|t_cols2"),
)  # fmt: skip
_WIDEST_LONG_TABLE, _TITLE_ROWS = 120, 60


def open_matrix(table: Matrix, sectors: Entries, accounts: Entries) -> Grid:
    """The grid of a table in which the recipe names these sectors, and these other lines."""
    files = table.file if isinstance(table.file, tuple) else (table.file,)
    sheets = table.sheet if isinstance(table.sheet, tuple) else (table.sheet,)
    if not (files and sheets) or (len(files) > 1 and len(sheets) > 1):
        raise InputError(
            "Give a national table one `file` with a list of sheets, or a list of files, each of "
            'which may be { file = "...", sheet = "..." }.'
        )
    grids = [
        shape_grid(read_grid(file, sheet), table, sectors, accounts)
        for file in files
        for sheet in sheets
    ]
    return grids[0] if len(grids) == 1 else join_grids(grids)


def find_long_table(grid: Grid) -> Table | None:
    """The grid's table, if it lists cells one to a row."""
    if max(map(len, grid.rows)) > _WIDEST_LONG_TABLE:
        return None
    for row in range(min(len(grid.rows), _TITLE_ROWS)):
        top = Table(grid, row, (), range(len(grid.rows[row])))
        values = list_value_columns(top)
        labels = [heading for heading in top.columns if heading and heading not in values]
        if not (values and len(labels) >= 2):
            continue
        # A matrix's codes and numbers can look like years, but stand under or among other things.
        if values[0].isdigit() and (
            any(map(is_number, labels))
            or any(recognise_roles([[heading] for heading in labels], COLUMNS))
            or any(extent(above) >= extent(grid.rows[row]) for above in grid.rows[:row])
        ):
            return None
        table = find_table(grid, [*labels, *values])
        repeating = (k for k in range(len(table.columns)) if len(set(table.texts(k))) < len(table))
        return table if any(table.columns[k] in labels for k in repeating) else None
    return None


def choose_axes(table: Table, accounts: Entries = ((), ())) -> tuple[str, str]:
    """The columns of a long table that hold the matrix's rows, and its columns."""
    values = list_value_columns(table)
    labels = {h: set(table.texts(k)) for k, h in enumerate(table.columns) if h not in values}

    def weigh(axis: int, heading: str) -> int:
        """Evidence that this column holds that axis."""
        own = _make_set(labels[heading])
        if not 0 < len(own) < len(table):
            return 0
        named = any(find_code(own, entry.lstrip("-")) for entry in accounts[axis])
        roles = set(recognise_roles([[label] for label in own.labels], axis))
        known = roles & ({"wages", "value_added"} if axis == ROWS else {"households", "margins"})
        return 4 * named + 2 * bool(known) + bool(_HEADINGS[axis].fullmatch(key(heading)))

    weights = [{heading: weigh(axis, heading) for heading in labels} for axis in (ROWS, COLUMNS)]
    varied = [heading for heading in labels if len(labels[heading]) > 1]
    pairs = [(row, column) for row in labels for column in labels if row != column]
    best = max(pairs, key=lambda pair: (
        weights[ROWS][pair[0]] + weights[COLUMNS][pair[1]], set(pair) <= set(varied)
    ))  # fmt: skip
    found = bool(weights[ROWS][best[0]]) + bool(weights[COLUMNS][best[1]])
    if found < (1 if len(varied) == 2 else 2):
        raise InputError(
            f"{table.name} lists one cell to a row. Say which of its columns is which, with the "
            f"keys `row`, `column` and `value`. They are {listing(table.columns, 20)}."
        )
    return best


def shape_grid(
    grid: Grid, given: Matrix, sectors: Entries = ((), ()), accounts: Entries = ((), ())
) -> Grid:
    """The matrix that the keys `where`, `row`, `column` and `value` choose from one sheet."""
    if bool(given.row) != bool(given.column):
        raise InputError(f"For {grid.name}, give both `row` and `column`, or neither.")
    table = find_table(grid, (given.row, given.column)) if given.row else find_long_table(grid)
    if table is None:
        if given.value:
            raise InputError(f"For {grid.name}, `value` needs the keys `row` and `column` too.")
        return filter_matrix(grid, given.where) if given.where else grid
    table, value = select_period(table.where(given.where), given.value)
    if not value:
        if len(values := list_value_columns(table)) != 1:
            raise InputError(
                f"Say which column of {grid.name} holds the numbers, with the key `value`. "
                f"Choose from {listing(values or table.columns, 30)}."
            )
        [value] = values
    table.texts(value)  # an unknown heading is an error
    row, column = (given.row, given.column) if given.row else choose_axes(table, accounts)
    return pivot_table(table, row, column, value, partial(_list_accounts, sectors, accounts))


def _list_accounts(sectors: Entries, accounts: Entries, axis: int, labels: list[str]) -> set[str]:
    """What a run of sectors skips: in the order of codes, D1 lies between C33 and D35."""
    own = _make_set(labels)

    def select(entries: Collection[str]) -> set[str]:
        return {own.labels[k] for entry in entries for k in find_code(own, entry.lstrip("-"))}

    roles = recognise_roles([[label] for label in labels], axis)
    known = {label for label, role in zip(labels, roles, strict=True) if role}
    ends = select([end for entry in sectors[axis] for end in entry.split(RUN)])
    return (known | select(accounts[axis])) - ends


def _make_set(labels: Collection[str]) -> Set:
    return Set({label.casefold(): label for label in labels if label}.values())
