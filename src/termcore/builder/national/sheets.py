"""Find rows and columns on a published sheet, by their labels or by cell ranges."""

import re
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.builder.national.selection import RUN
from termcore.errors import InputError, listing, suggest
from termcore.formats.tables import Grid
from termcore.formats.tables.cells import key
from termcore.formats.tables.codes import is_same_code

ROWS, COLUMNS = 0, 1
NOUNS = ("row", "column")
ZERO_MARKS = ("", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "...")
CELL_RANGE = re.compile(r"\$?([A-Z]{0,3})\$?(\d*):\$?([A-Z]{0,3})\$?(\d*)", re.IGNORECASE)


@frozen
class Line:
    """A row or a column, counted from 0, and the sign that its numbers are given."""

    position: int
    sign: float = 1.0


class Sheet:
    """A grid with a block of sectors, whose labels stand in one column and one row.

    Attributes:
        sectors: For rows and for columns, the line of each sector's label.
    """

    def __init__(self, grid: Grid, where: str, down: Sequence[str], across: Sequence[str]) -> None:
        self.grid, self.where = grid, where
        self._size = (len(grid.rows), max(map(len, grid.rows)))
        self._taken: dict[tuple[int, int], str] = {}
        self._read: dict[tuple[int, int], list[str]] = {}
        self._label_line = [self._find_label_line(*pair) for pair in enumerate((down, across))]
        self._block_start = self._size
        self.sectors = [self._find_sectors(*pair) for pair in enumerate((down, across))]
        first = [min(line.position for line in found.values()) for found in self.sectors]
        self._block_start = (first[ROWS], first[COLUMNS])

    def lines(self, axis: int, entries: Sequence[str], name: str) -> list[Line]:
        """The rows or columns that a recipe's key names. None may be named twice."""
        lines = [line for entry in entries for line in self._resolve_entry(axis, entry, name)]
        for line in lines:
            if (other := self._taken.get((axis, line.position))) is not None:
                label = self.label(axis, line.position) or line.position + 1
                raise self._make_error(
                    name, f"the {NOUNS[axis]} {label} is already in `{other}`. Name it only once."
                )
            self._taken[axis, line.position] = name
        return lines

    def numbers(self, rows: Sequence[Line], columns: Sequence[Line]) -> Values:
        """A block of numbers, in which blanks and dashes are zero."""
        down, across = ([line.position for line in lines] for lines in (rows, columns))
        values = self.grid.numbers(down, across, zero=ZERO_MARKS)
        if np.isnan(values).any():
            row, column = np.argwhere(np.isnan(values))[0]
            cell = down[row], across[column]
            raise InputError(
                f"{self.grid.place(*cell)}: {self.grid.text(*cell)!r} marks an unknown value, but "
                "a national table must be complete. Put an estimate there."
            )
        return values * np.outer([line.sign for line in rows], [line.sign for line in columns])

    def label(self, axis: int, position: int, line: int | None = None) -> str:
        """The text of a row or column in the line that holds the labels, or in another."""
        line = self._label_line[axis] if line is None else line
        cell = (position, line) if axis == ROWS else (line, position)
        return " ".join(self.grid.text(*cell).split())

    def _make_error(self, name: str, problem: str) -> InputError:
        return InputError(f"{self.grid.name}, for `{name}` of {self.where}: {problem}")

    def _find_sectors(self, axis: int, entries: Sequence[str]) -> dict[str, Line]:
        name = f"the sectors' {NOUNS[axis]}s"
        found: dict[str, Line] = {}
        for line in self.lines(axis, entries, name):
            label = self.label(axis, line.position)
            others = range(self._size[1 - axis])
            if not label and not any(self.label(axis, line.position, k) for k in others):
                continue
            if not label or key(label) in map(key, found):
                problem = f"repeats the label {label!r}" if label else "has no label"
                raise self._make_error(name, f"{NOUNS[axis]} {line.position + 1} {problem}.")
            found[label] = line
        if not found:
            raise self._make_error(name, f"{listing(entries)} is empty.")
        return found

    def _find_label_line(self, axis: int, entries: Sequence[str]) -> int:
        """The first column that holds all the row labels, or the first row with the others."""
        name, ends = f"the sectors' {NOUNS[axis]}s", []
        if not entries:
            raise self._make_error(name, "none is named.")
        for entry in entries:
            if (cells := _parse_cell_range(entry)) is None:
                ends += entry.split(RUN, 1)
            elif (width := cells[1 - axis]) is not None and len(width) == 1 and cells[axis]:
                return width[0]
            else:
                example = ("A7:A111", "C4:DC4")[axis]
                raise self._make_error(
                    name, f"{entry} must be the cells of their labels, as {example}."
                )
        best, lacking = 0, ends
        for line in range(self._size[1 - axis]):
            texts = self._read_line(axis, line)
            if not _find_matches(texts, ends[0]) and not _find_matches(texts, ends[-1]):
                continue
            absent = [end for end in ends if not _find_matches(texts, end)]
            if not absent:
                return line
            if len(absent) < len(lacking):
                best, lacking = line, absent
        hint = suggest(lacking[0], filter(None, self._read_line(axis, best)))
        raise self._make_error(name, f"no {NOUNS[axis]} is labelled {lacking[0]!r}. {hint}")

    def _read_line(self, axis: int, line: int) -> list[str]:
        if (axis, line) not in self._read:
            self._read[axis, line] = [self.label(axis, k, line) for k in range(self._size[axis])]
        return self._read[axis, line]

    def _resolve_entry(self, axis: int, entry: str, name: str) -> list[Line]:
        entry = entry.strip()
        if not self._find_label(axis, entry):
            if entry.startswith("-") and entry[1:]:
                return [
                    Line(line.position, -1.0) for line in self._resolve_entry(axis, entry[1:], name)
                ]
            if (cells := _parse_cell_range(entry)) is not None:
                if not (span := cells[axis]) or span[-1] >= self._size[axis]:
                    raise self._make_error(
                        name, f"{entry} is not a range of this sheet's {NOUNS[axis]}s."
                    )
                return [Line(position) for position in span]
            if RUN in entry:
                first, last = (self._find_position(axis, end, name) for end in entry.split(RUN, 1))
                if first > last:
                    raise self._make_error(name, f"the run {entry!r} is backwards. Swap its ends.")
                return [Line(position) for position in range(first, last + 1)]
        return [Line(self._find_position(axis, entry, name))]

    def _list_heading_lines(self, axis: int) -> list[int]:
        """The lines before the block, which may hold a heading, once the block is known."""
        known = self._block_start != self._size
        return list(range(self._block_start[1 - axis])) if known else []

    def _find_label(self, axis: int, label: str) -> list[int]:
        if found := _find_matches(self._read_line(axis, self._label_line[axis]), label):
            return found
        others = (
            _find_matches(self._read_line(axis, line), label)
            for line in self._list_heading_lines(axis)
        )
        return sorted({position for found in others for position in found})

    def _find_position(self, axis: int, label: str, name: str) -> int:
        found, noun = self._find_label(axis, label), NOUNS[axis]
        if len(found) > 1:
            raise self._make_error(
                name,
                f"{noun}s {listing(k + 1 for k in found)} are all labelled {label!r}. "
                "Give a range of cells instead.",
            )
        if not found:
            lines = [self._label_line[axis], *self._list_heading_lines(axis)]
            known = [text for line in lines for text in self._read_line(axis, line) if text]
            raise self._make_error(
                name, f"no {noun} is labelled {label!r}. {suggest(label, known)}"
            )
        return found[0]


def _find_matches(texts: Sequence[str], label: str) -> list[int]:
    wanted = " ".join(label.split()).casefold()
    exact = [k for k, text in enumerate(texts) if text and text.casefold() == wanted]
    if exact or not wanted.isdigit():
        return exact
    return [k for k, text in enumerate(texts) if text.isdigit() and is_same_code(text, label)]


def _parse_cell_range(entry: str) -> tuple[range | None, range | None] | None:
    """The rows and columns of "A7:B9", "7:9" or "A:B"; None if the entry is no range."""
    if (match := CELL_RANGE.fullmatch(entry.strip())) is None:
        return None
    left, top, right, bottom = match.groups()
    if bool(left) != bool(right) or bool(top) != bool(bottom) or not (left or top):
        return None
    rows = range(max(int(top), 1) - 1, int(bottom)) if top else None
    return rows, range(parse_column(left), parse_column(right) + 1) if left else None


def parse_column(letters: str) -> int:
    """A spreadsheet column's position: 0 for A."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
