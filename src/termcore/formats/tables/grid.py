"""A sheet's cells just as they stand, and turning chosen ones into numbers."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from termcore.errors import InputError, listing, suggest, warn_user
from termcore.formats.encodings import decode
from termcore.formats.files import SheetPath, read_bytes
from termcore.formats.tables.cells import (
    Cell,
    Clash,
    Mark,
    Percentage,
    as_text,
    is_error,
    is_suppressed,
    key,
    readings,
)
from termcore.formats.tables.delimited import split_text
from termcore.formats.tables.eurostat import unpack_download
from termcore.formats.tables.workbooks import is_workbook, open_sheets

Readings = dict[str, dict[Mark, float]]


@frozen(slots=False, eq=False, repr=False)
class Grid:
    """Rows of cells, counted from 0. Rows may differ in length; beyond them cells are blank.

    Attributes:
        name: The file, and the sheet of a workbook, as messages name them.
        rows: Trimmed text ("" if blank), or a float where a workbook holds a number.
        separator: That of a text file; "" for a workbook.
        locate: If the cells have been rearranged, says where one came from.
        sheet: Its title in a workbook.
    """

    name: str
    rows: Sequence[tuple[Cell, ...]]
    separator: str = ""
    locate: Callable[[int, int], str] | None = None
    sheet: str = ""

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row] if row < len(self.rows) else ()
        return cells[column] if column < len(cells) else ""

    def text(self, row: int, column: int) -> str:
        return as_text(self.cell(row, column))

    def place(self, row: int, column: int) -> str:
        """A cell as users find it: "shares.csv, line 7 (cell C7)"."""
        if self.locate:
            return self.locate(row, column)
        cell = cell_name(row, column)
        return f"{self.name}, " + (
            f"line {row + 1} (cell {cell})" if self.separator else f"cell {cell}"
        )

    def numbers(
        self,
        rows: Iterable[int],
        columns: Iterable[int],
        missing: Collection[str] = (),
        *,
        zero: Collection[str] = (),
        in_per_cent: bool = False,
    ) -> NDArray[np.float64]:
        """A block of numbers, with NaN for blanks and for marks of suppression such as (D).

        Args:
            missing: Further marks that stand for an unknown value.
            zero: Marks that stand for zero, such as "-", or "" for a blank.
            in_per_cent: Whether 5% is read as 5 and not as 0.05.
        """
        rows, columns = list(rows), list(columns)
        cells = [self.cell(row, column) for row in rows for column in columns]
        marks = {key(mark): math.nan for mark in missing} | {key(mark): 0.0 for mark in zero}

        def place(text: Cell) -> str:
            row, column = divmod(cells.index(text), len(columns))
            return self.place(rows[row], columns[column])

        texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
        read = {text: readings(text) for text in texts if not marks or key(text) not in marks}
        mark = self._choose_decimal_mark(read, place)
        meaning: dict[Cell, float] = {}
        for text in texts:
            if text not in read:
                meaning[text] = marks[key(text)]
            elif math.isfinite(number := read[text].get(mark, math.nan)):
                meaning[text] = number
            elif isinstance(text, Clash):
                raise InputError(str(text))
            elif not text or is_suppressed(text):
                meaning[text] = math.nan
            else:
                raise InputError(
                    f"{place(text)}: {text!r} is not a number. {_suggest_remedy(text)}"
                )
        numbers = [meaning[cell] if isinstance(cell, str) else cell for cell in cells]
        if marks:
            numbers = [
                n if isinstance(c, str) else marks.get(key(c), n)
                for c, n in zip(cells, numbers, strict=True)
            ]
        if in_per_cent:
            numbers = [float(f"{n * 100:.15g}") if type(n) is Percentage else n for n in numbers]
        return np.array(numbers, dtype=float).reshape(len(rows), len(columns))

    def _choose_decimal_mark(self, read: Readings, place: Callable[[str], str]) -> Mark:
        """The mark that these cells prove, or else the rest of the file, or else its separator."""
        proof = _prove_marks(read)
        if len(proof) > 1:
            point, comma = proof[Mark.POINT], proof[Mark.COMMA]
            raise InputError(
                f"{place(comma)}: {comma!r} has a decimal comma, but {point!r} at {place(point)} "
                "has a decimal point. Use one of the two throughout."
            )
        doubtful = [text for text, found in read.items() if len(set(found.values())) > 1]
        if proof or not doubtful:
            return next(iter(proof), Mark.POINT)
        with_comma = [text for text in doubtful if "," in text]
        if self.separator in ("", ",") and not with_comma and Mark.COMMA not in self._marks_in_use:
            return Mark.POINT
        if len(self._marks_in_use) == 1:
            return self._marks_in_use[0]
        if self.separator == "," and sum(map(bool, read.values())) > 2:
            return Mark.POINT
        if self.separator == ";" and with_comma == doubtful:
            return Mark.COMMA
        text = doubtful[0]
        small, large = sorted(read[text].values(), key=abs)
        raise InputError(
            f"{place(text)}: {text!r} may mean {large:.15g} or {small:.15g}. Remove the thousands "
            f"separators, or else add a zero to the decimals of this one cell."
        )

    @cached_property
    def _marks_in_use(self) -> list[Mark]:
        # The first column is left out because it often holds codes such as 10.1.
        texts = {cell for row in self.rows[:5000] for cell in row[1:] if isinstance(cell, str)}
        return list(_prove_marks({text: readings(text) for text in texts}))


def _prove_marks(read: Readings) -> dict[Mark, str]:
    """For each decimal mark, the first text that can be read in no other way."""
    return {next(iter(found)): text for text, found in reversed(read.items()) if len(found) == 1}


def _suggest_remedy(text: str) -> str:
    if text.startswith("="):
        return "The formula has no stored result: open the workbook in Excel and save it."
    if is_error(text):
        return (
            "It is a spreadsheet's error. Correct the formula, or widen the column, and save again."
        )
    if text.startswith("(") and readings(text.strip("()")):
        return "Write a negative number with a minus sign; leave an unknown value blank."
    return "Correct it, or leave it blank if the value is unknown."


def cell_name(row: int, column: int) -> str:
    """A spreadsheet's name for a cell, such as AB12."""
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def read_grid(
    path: str | PathLike[str], sheet: str | None = None, encoding: str | None = None
) -> Grid:
    """Every cell of a text file, or of one sheet of a workbook."""
    return require_one_grid(read_grids(path, sheet, encoding))


def read_grids(path: str | PathLike[str], sheet: str | None, encoding: str | None) -> list[Grid]:
    """The sheet named, or else all that are visible and not empty."""
    raw, name = read_bytes(path), str(path)
    sheet = sheet or (path.sheet if isinstance(path, SheetPath) else None)
    if not is_workbook(raw):
        grids = [Grid(name, *split_text(decode(raw, name, encoding), name))]
    else:
        sheets, hidden = open_sheets(raw, name)
        if sheet is None:
            titles = [title for title in sheets if title not in hidden]
            if hidden:
                warn_user(f"{name}: hidden sheets are not read: {listing(map(repr, hidden))}.")
        elif not (titles := [title for title in sheets if key(title) == key(sheet)]):
            raise InputError(f"{name} has no sheet {sheet!r}. {suggest(sheet, sheets)}")
        grids = [Grid(f"{name}, sheet {title!r}", sheets[title](), sheet=title) for title in titles]
    if filled := [grid for grid in grids if any(c != "" for row in grid.rows for c in row)]:
        return list(map(_unpack_grid, filled))
    raise InputError(f"{grids[0].name if len(grids) == 1 else name} is empty.")


def _unpack_grid(grid: Grid) -> Grid:
    if (rows := unpack_download(grid.rows)) is None:
        return grid
    return evolve(grid, rows=rows, locate=lambda row, _: f"{grid.name}, line {row + 1}")


def require_one_grid(grids: Sequence[Grid]) -> Grid:
    if len(grids) > 1:
        book = grids[0].name.rpartition(", sheet ")[0]
        raise InputError(
            f"{book} has several sheets: {listing(repr(grid.sheet) for grid in grids)}. Hide the "
            "others, or name the one to read: with `sheet` beside a recipe's `file`, and in place "
            f'of any other file name as {{ file = "{Path(book).name}", '
            f'sheet = "{grids[-1].sheet}" }}.'
        )
    return grids[0]
