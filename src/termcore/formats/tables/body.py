"""Telling a matrix's numbers from the labels above and to the left of them."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import pairwise

from attrs import evolve, frozen

from termcore.errors import InputError
from termcore.formats.tables.cells import Cell, as_text, is_number, is_suppressed, key, readings
from termcore.formats.tables.grid import Grid

ROWS, COLUMNS = 0, 1
_LONG_SERIES = 8  # so many rising numbers are codes, and no accident
_CODE_HEADINGS = ("code", "codes", "no", "no.", "nr", "nr.", "id", "代码")


@frozen(slots=False, eq=False)
class Body:
    """Where a grid's numbers are.

    Attributes:
        lines: The rows, and the columns, that hold the numbers.
        label_lines: For rows, the columns that hold their labels; for columns, such rows.
    """

    grid: Grid
    lines: tuple[list[int], list[int]]
    label_lines: tuple[list[int], list[int]]

    def read_label(self, axis: int, position: int, line: int) -> str:
        return self.grid.text(*((position, line) if axis == ROWS else (line, position)))

    def list_names(self, axis: int, position: int) -> list[str]:
        """A row's or column's labels: its code first, then the others from the nearest."""
        lines = dict.fromkeys([self.code_lines[axis], *reversed(self._varied_lines[axis])])
        texts = (self.read_label(axis, position, line) for line in lines)
        return [text for text in texts if text and not _is_dash(text)]

    @cached_property
    def code_lines(self) -> tuple[int, int]:
        """For each axis, of the label lines that tell most lines apart, that of shortest labels."""
        return self._choose_code_line(ROWS), self._choose_code_line(COLUMNS)

    @cached_property
    def _varied_lines(self) -> list[list[int]]:
        """The label lines but those that say the same of all, such as the country."""

        def is_varied(axis: int, line: int) -> bool:
            labels = {self.read_label(axis, k, line) for k in self.lines[axis]}
            return len(labels) > 1 or len(self.lines[axis]) == 1

        return [[k for k in own if is_varied(axis, k)] for axis, own in enumerate(self.label_lines)]

    def list_telling_lines(self, axis: int) -> dict[int, set[str]]:
        """The label lines that tell most lines apart, with their labels."""
        labels = {
            line: {self.read_label(axis, k, line) for k in self.lines[axis]} - {""}
            for line in self.label_lines[axis]
        }
        most = max(map(len, labels.values()))
        return {line: own for line, own in labels.items() if len(own) >= 0.7 * most}

    def _choose_code_line(self, axis: int) -> int:
        labels = self.list_telling_lines(axis)

        def measure_length(line: int) -> float:
            return sum(len(text.encode()) for text in labels[line]) / max(len(labels[line]), 1)

        return min(labels, key=measure_length)


def find_body(grid: Grid) -> Body:
    """The block of numbers under the headings, without titles above it or notes below."""
    whole, grid = grid, _cut_right_margin(grid)
    filled = [sum(cell != "" for cell in row) for row in grid.rows]
    first = next(k for k, count in enumerate(filled) if 2 * count >= max(filled))
    rows = [k for k in range(first + 1, len(filled)) if _holds_numbers(grid.rows[k])]
    if len(rows) > 1 and _is_row_of_codes(grid, rows[0], rows[1:]):
        rows = rows[1:]
    width = max((len(grid.rows[k]) for k in rows), default=0)
    left = next((k for k in range(1, width) if not _is_label_column(grid, k, rows)), width)
    if left == width:
        raise InputError(f"{grid.name} has no block of numbers with labels above and beside it.")
    above = [k for k in range(rows[0]) if any(cell != "" for cell in grid.rows[k][left:])]
    headings = {tuple(grid.rows[k]) for k in above}
    # An empty row of a sector belongs to the block; a repeat of the headings does not.
    down = [
        k
        for k in range(rows[0], rows[-1] + 1)
        if any(cell != "" for cell in grid.rows[k][:left]) and tuple(grid.rows[k]) not in headings
    ]
    width = max(width, *(len(grid.rows[k]) for k in above), 0)
    across = [k for k in range(left, width) if any(grid.cell(row, k) != "" for row in above)]
    if not (down and across):
        raise InputError(f"{grid.name} has numbers, but no labels above and beside them.")
    return Body(whole, (down, across), (list(range(left)), above))


def _cut_right_margin(grid: Grid) -> Grid:
    """Without any last columns of words, such as notes, or the labels in another language."""
    width = max(map(len, grid.rows))
    for column in reversed(range(1, width)):
        cells = [grid.cell(row, column) for row in range(len(grid.rows))]
        if any(cell != "" and is_number(cell) for cell in cells):
            break
        numbered = (row for row in grid.rows if any(map(is_number, filter(None, row[1:column]))))
        if sum(column < len(row) and _is_word(row[column]) for row in numbered) > 1:
            width = column
    return evolve(grid, rows=[row[:width] for row in grid.rows])


@lru_cache(maxsize=2**12)
def _is_word(cell: Cell) -> bool:
    is_flag = isinstance(cell, str) and cell.isascii() and cell.islower() and len(cell) < 3
    return cell != "" and not is_flag and not is_number(cell) and not is_suppressed(as_text(cell))


def _is_dash(text: str) -> bool:
    return is_suppressed(text) and not any(map(str.isalnum, text))


def _holds_numbers(row: Sequence[Cell]) -> bool:
    cells = [cell for cell in row[1:] if cell != ""]
    return bool(cells) and not _is_word(cells[-1]) and any(map(is_number, cells))


def _list_rising(cells: Sequence[Cell]) -> list[float]:
    """The numbers among the cells, if they are three or more and rise as codes do."""
    numbers = [
        min(readings(cell).values()) if isinstance(cell, str) else cell
        for cell in cells
        if cell != "" and is_number(cell)
    ]
    return numbers if len(numbers) > 2 and all(a < b for a, b in pairwise(numbers)) else []


def _is_row_of_codes(grid: Grid, row: int, below: Sequence[int]) -> bool:
    codes = _list_rising(grid.rows[row][1:])
    beside = (_list_rising([grid.cell(k, column) for k in below]) for column in range(4))
    return len(codes) >= _LONG_SERIES or (
        bool(codes) and any(own[:3] == codes[:3] for own in beside)
    )


def _is_label_column(grid: Grid, column: int, rows: Sequence[int]) -> bool:
    cells = [cell for k in rows if (cell := grid.cell(k, column)) != ""]
    above = [grid.cell(k, column) for k in range(rows[0])]
    if not cells:
        return all(cell == "" for cell in above[-1:])
    if sum(map(_is_word, cells)) >= min(2, len(cells) / 2):
        return True
    codes = _list_rising(cells)
    across = (_list_rising(row[column + 1 :]) for row in grid.rows[: rows[0]])
    return bool(codes) and (
        len(codes) >= _LONG_SERIES
        or any(key(cell) in _CODE_HEADINGS for cell in above)
        or any(own[:3] == codes[:3] for own in across)
    )
