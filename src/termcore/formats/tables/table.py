"""A table with headings. Its cells stay text until a caller asks for a column as numbers."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from os import PathLike

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from termcore.database import Set
from termcore.errors import InputError, listing, suggest, warn_user
from termcore.formats.tables.cells import as_text, is_number, is_remark, key
from termcore.formats.tables.codes import find_code, match_labels
from termcore.formats.tables.eurostat import SDMX_TIME, SDMX_VALUE
from termcore.formats.tables.grid import Grid, cell_name, read_grids, require_one_grid
from termcore.formats.tables.layout import drop_notes, extent, heading_row, list_filled_rows

Column = str | int  # a heading, in any letter case, or a position among `Table.columns`


@frozen(eq=False, repr=False)
class Table:
    """Some rows and columns of a grid, under one of its rows."""

    grid: Grid
    heading_row: int
    grid_rows: Sequence[int]
    grid_columns: Sequence[int]

    @property
    def name(self) -> str:
        return self.grid.name

    @property
    def columns(self) -> tuple[str, ...]:
        """The headings."""
        return tuple(self.grid.text(self.heading_row, column) for column in self.grid_columns)

    def __len__(self) -> int:
        return len(self.grid_rows)

    def __contains__(self, heading: str) -> bool:
        return key(heading) in map(key, self.columns)

    def texts(self, column: Column) -> list[str]:
        """A column as names or codes; "" where it is blank."""
        at = self._find_column(column)
        return [self.grid.text(row, at) for row in self.grid_rows]

    def numbers(
        self,
        column: Column,
        missing: Collection[str] = (),
        *,
        zero: Collection[str] = (),
        in_per_cent: bool = False,
        amounts: bool = False,
    ) -> NDArray[np.float64]:
        """A column as numbers, with NaN where they are unknown. See `Grid.numbers`.

        With `amounts` a percentage is refused, since 5% would pass for an amount of 0.05.
        """
        at = [self._find_column(column)]
        read = partial(self.grid.numbers, self.grid_rows, at, missing, zero=zero)
        for row in np.flatnonzero(abs(read(in_per_cent=True) - read()) > 0) if amounts else ():
            raise InputError(f"{self.place(int(row), column)} is a percentage. Give an amount.")
        return read(in_per_cent=in_per_cent)[:, 0]

    def positions(self, column: Column, set_: Set, set_name: str) -> list[tuple[int, ...]]:
        """For each row, the elements of a set that its cell names. An unknown name is an error."""
        texts = self.texts(column)
        found = {text: find_code(set_, text) for text in dict.fromkeys(texts)}
        if unknown := [text for text, positions in found.items() if not positions]:
            place = self.place(texts.index(unknown[0]), column)
            if not unknown[0]:
                raise InputError(f"{place} is blank, but must name an element of {set_name}.")
            others = f" Also unknown: {listing(map(repr, unknown[1:]))}." if unknown[1:] else ""
            hint = suggest(unknown[0], set_.names)
            raise InputError(f"{place}: {unknown[0]!r} is not in {set_name}. {hint}{others}")
        return [found[text] for text in texts]

    def where(self, wanted: Mapping[str, object]) -> "Table":
        """The rows that have, in each column given, its value or one of its list of values."""
        table = self
        for column, values in wanted.items():
            choices = values if isinstance(values, list | tuple | set) else [values]
            texts = table.texts(column)
            accepted: set[str] = set()
            for choice in choices:
                if not (
                    found := match_labels(
                        texts, as_text(choice) if type(choice) is float else str(choice)
                    )
                ):
                    raise InputError(
                        f"{self.name} has no row in which {column} is {choice!r}. "
                        f"{suggest(str(choice), dict.fromkeys(texts))}"
                    )
                accepted |= found
            pairs = zip(table.grid_rows, texts, strict=True)
            table = evolve(table, grid_rows=[row for row, text in pairs if text in accepted])
        return table

    def other_columns(self, *known: str) -> list[str]:
        """The headings beside these, so that a reader can say what it leaves unused."""
        return [name for name in self.columns if key(name) not in map(key, known)]

    def without_headings(self) -> "Table":
        """This table with its headings as its first row, for a file that turns out to have none."""
        return evolve(self, grid_rows=[self.heading_row, *self.grid_rows])

    def place(self, row: int, column: Column) -> str:
        """How a message names a cell; `row` counts this table's rows from 0."""
        return self.grid.place(self.grid_rows[row], self._find_column(column))

    def _find_column(self, column: Column) -> int:
        if isinstance(column, int):
            if not -len(self.columns) <= column < len(self.columns):
                raise InputError(f"{self.name} has too few columns: {listing(self.columns)}.")
            return self.grid_columns[column]
        pairs = zip(self.grid_columns, self.columns, strict=True)
        found = [at for at, heading in pairs if key(heading) == key(column)]
        if (
            not found and ":" in column and SDMX_VALUE in self
        ):  # its headings have lost their labels
            return self._find_column(column.partition(":")[0])
        if not found:
            raise InputError(
                f"{self.name} has no column {column!r}. {suggest(column, self.columns)}"
            )
        if len(found) > 1:
            cells = listing(cell_name(self.heading_row, at) for at in found)
            raise InputError(f"{self.name} has the heading {column!r} more than once: {cells}.")
        return found[0]


def read_table(
    path: str | PathLike[str],
    sheet: str | None = None,
    columns: Collection[str] = (),
    encoding: str | None = None,
) -> Table:
    """The table in a CSV file (gzipped or not) or a workbook, without titles and notes.

    Args:
        sheet: Needed only if several sheets hold such a table.
        columns: Headings that the table must have, which also show where it starts.
        encoding: Needed only if the bytes do not tell it.
    """
    return _choose_table(read_grids(path, sheet, encoding), columns)


def _choose_table(grids: Sequence[Grid], columns: Collection[str]) -> Table:
    if len(grids) > 1:
        grid = require_one_grid([grid for grid in grids if _holds_table(grid, columns)] or grids)
        others = (other.name.rpartition(", sheet ")[2] for other in grids if other is not grid)
        warn_user(f"Only {grid.name} is read, and not {listing(others)}.")
    else:
        [grid] = grids
    return find_table(grid, columns)


def read_series(
    path: str | PathLike[str], sheet: str | None, keys: Iterable[str], value: str
) -> tuple[Table, str]:
    """A table with the columns `keys` and `value`, any of which may be blank, and that heading.

    SDMX-CSV has all its numbers in one column, so there a `value` that is a year chooses rows.
    """
    keys = list(filter(None, keys))
    grids = read_grids(path, sheet, None)
    if len(grids) == 1 and _holds_table(grids[0], [SDMX_VALUE]):
        return select_period(find_table(grids[0], [SDMX_VALUE]), value)
    return _choose_table(grids, [*keys, value] if value else keys), value


def select_period(table: Table, value: str) -> tuple[Table, str]:
    """The rows of an SDMX table for the year `value`, if it is one, and the heading to read."""
    if SDMX_VALUE not in table or (value and value.partition(":")[0] in table):
        return table, value
    return table.where({SDMX_TIME: value} if value else {}), SDMX_VALUE


def find_table(grid: Grid, columns: Collection[str] = ()) -> Table:
    """The table among a grid's titles and notes. See `read_table`."""
    rows = list_filled_rows(grid)
    heading = heading_row(grid, rows, columns)
    if heading is None:
        likely = heading_row(grid, rows, ())
        headings = (
            [] if likely is None else [grid.text(likely, k) for k in range(len(grid.rows[likely]))]
        )
        if absent := [name for name in columns if key(name) not in map(key, headings)]:
            hint = suggest(absent[0], filter(None, headings))
            raise InputError(f"{grid.name} has no column {listing(map(repr, absent))}. {hint}")
        raise InputError(f"{grid.name} holds no table.")
    # Files that were pasted together repeat their headings.
    body = [k for k in rows if k > heading and grid.rows[k] != grid.rows[heading]]
    kept = drop_notes(grid, body, heading)
    return Table(grid, heading, kept, _list_filled_columns(grid, heading, kept))


def mention_rows_left_out(table: Table, known: Callable[[str], object]) -> None:
    """Warn of what was taken for a title or a note, although it names an element."""
    grid, read = table.grid, {table.heading_row, *table.grid_rows}
    headings = grid.rows[table.heading_row]
    for row in list_filled_rows(grid):
        cells = grid.rows[row]
        if row not in read and cells != headings and any(known(as_text(c)) for c in cells if c):
            warn_user(
                f"{grid.name}, row {row + 1}, has no effect: it is taken for a title or a "
                "note, as it does not fit the table's columns."
            )


def mention_unread_columns(table: Table, *read: Column) -> None:
    """Warn of the columns, other than remarks, that are not among those `read`."""
    used = {key(table.columns[c] if isinstance(c, int) else c) for c in read}
    if unread := [h for h in table.columns if key(h) not in used and not is_remark(h)]:
        warn_user(f"{table.name}: these columns have no effect: {listing(map(repr, unread))}.")


def _holds_table(grid: Grid, columns: Collection[str]) -> bool:
    if columns:
        return heading_row(grid, list_filled_rows(grid), columns) is not None
    return sum(len(row) - row.count("") > 1 for row in grid.rows) > 1


def _list_filled_columns(grid: Grid, heading: int, rows: Sequence[int]) -> list[int]:
    """The columns that are not empty. Remarks beside a workbook's table are left out."""
    width = extent(grid.rows[heading])
    for row in rows:
        if (end := extent(grid.rows[row])) > width and (
            grid.separator or grid.cell(row, width) != ""
        ):
            cure = ' Put a number or name that has a comma in "quotes".' * (grid.separator == ",")
            raise InputError(
                f"{grid.place(row, end - 1)}: {grid.text(row, end - 1)!r} stands beyond the last "
                f"heading of row {heading + 1}.{cure}"
            )
    beside = ((row, k) for row in rows for k in range(width, len(grid.rows[row])))
    if cell := next((cell for cell in beside if is_number(grid.cell(*cell))), None):
        warn_user(f"{grid.place(*cell)}: the numbers beside the table have no effect.")
    return [k for k in range(width) if any(grid.cell(row, k) != "" for row in (heading, *rows))]
