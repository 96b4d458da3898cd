"""Find rows and columns on a published sheet, by their labels or by cell ranges."""

import re
from collections.abc import Collection, Sequence
from functools import partial
from itertools import product

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.errors import InputError, listing, suggest
from termcore.formats.tables import (
    COLUMNS,
    ROWS,
    RUN,
    Grid,
    is_same_label,
    key,
    remove_prefix,
    split_label,
)
from termcore.formats.tables.cells import is_number
from termcore.formats.tables.codes import is_same_code

NOUNS = ("row", "column")
ZERO_MARKS = ("", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "...", ":", ": z")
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
        titles: Those that share a cell with their code, where the recipe names only one of them.
    """

    def __init__(
        self,
        grid: Grid,
        where: str,
        down: Sequence[str],
        across: Sequence[str],
        *,
        zero: Collection[str] = (),
        suppressed: Collection[str] = (),
        scale: float = 1.0,
    ) -> None:
        self.grid, self.where, self.scale = grid, where, scale
        self.titles: dict[str, str] = {}
        self._suppressed = suppressed
        self._zero = [m for m in (*ZERO_MARKS, *zero) if key(m) not in map(key, suppressed)]
        self._by_parts = [False, False]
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
        lines = [line for entry in entries for line in self.resolve(axis, entry, name)]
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
        values = self.grid.numbers(down, across, self._suppressed, zero=self._zero)
        if np.isnan(values).any():
            row, column = np.argwhere(np.isnan(values))[0]
            cell = down[row], across[column]
            text = self.grid.text(*cell)
            raise InputError(
                f"{self.grid.place(*cell)}: {text!r} marks an unknown value, but a national table "
                f'must be complete. Put an estimate there, or if it is nil, say zero = ["{text}"].'
            )
        signs = np.outer([line.sign for line in rows], [line.sign for line in columns])
        return values * signs * self.scale

    def has(self, axis: int, entry: str) -> bool:
        """Whether an entry of the recipe names any of the rows, or of the columns."""
        try:
            return bool(self.resolve(axis, entry))
        except InputError:
            return False

    def list_read(self, axis: int) -> dict[int, str]:
        """The rows or columns named so far, each with its key."""
        return {position: name for (own, position), name in self._taken.items() if own == axis}

    def list_unread(self, axis: int) -> list[int]:
        """The lines beyond the labels that have a label, and that no key has named."""
        first = 1 + self._label_line[1 - axis]
        lines = (k for k in range(first, self._size[axis]) if (axis, k) not in self._taken)
        return [k for k in lines if self.list_names(axis, k)]

    def list_names(self, axis: int, position: int) -> list[str]:
        """A line's label, then its other headings from the nearest."""
        lines = [self._label_line[axis], *reversed(self._list_heading_lines(axis))]
        code, *others = (self.label(axis, position, line) for line in dict.fromkeys(lines))
        return list(filter(None, [code, *(text for text in others if not is_number(text))]))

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
            if not label and not any(is_number(self.label(axis, line.position, k)) for k in others):
                continue  # a gap, a subheading, or Eurostat's column of flags
            if self._by_parts[axis]:
                code, title = split_label(label) or (label, "")
                label = remove_prefix(code)
                self.titles |= {label: title} if title else {}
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
        for by_parts, line in product((False, True), range(self._size[1 - axis])):
            matches = partial(_find_matches, self._read_line(axis, line), by_parts=by_parts)
            if not matches(ends[0]) and not matches(ends[-1]):
                continue
            absent = [end for end in ends if not matches(end)]
            if not absent:
                self._by_parts[axis] = by_parts
                return line
            if len(absent) < len(lacking):
                best, lacking = line, absent
        hint = suggest(lacking[0], filter(None, self._read_line(axis, best)))
        raise self._make_error(name, f"no {NOUNS[axis]} is labelled {lacking[0]!r}. {hint}")

    def _read_line(self, axis: int, line: int) -> list[str]:
        if (axis, line) not in self._read:
            self._read[axis, line] = [self.label(axis, k, line) for k in range(self._size[axis])]
        return self._read[axis, line]

    def resolve(self, axis: int, entry: str, name: str = "") -> list[Line]:
        """The rows or columns that one entry of the key `name` stands for."""
        entry = entry.strip()
        if not self._find_label(axis, entry):
            if entry.startswith("-") and entry[1:]:
                return [Line(line.position, -1.0) for line in self.resolve(axis, entry[1:], name)]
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
        for by_parts in (False, True):
            for lines in ([self._label_line[axis]], self._list_heading_lines(axis)):
                texts = (self._read_line(axis, line) for line in lines)
                if found := {k for own in texts for k in _find_matches(own, label, by_parts)}:
                    return sorted(found)
        return []

    def _find_position(self, axis: int, label: str, name: str) -> int:
        found, noun = self._find_label(axis, label), NOUNS[axis]
        if len(found) > 1:
            raise self._make_error(
                name,
                f"{noun}s {listing(k + 1 for k in found)} are all labelled {label!r}. "
                "Give a range of cells instead. If the file holds several tables, choose one with "
                "`where`; if it lists one cell to a row, give `row`, `column` and `value`.",
            )
        if not found:
            lines = [self._label_line[axis], *self._list_heading_lines(axis)]
            known = [text for line in lines for text in self._read_line(axis, line) if text]
            raise self._make_error(
                name, f"no {noun} is labelled {label!r}. {suggest(label, known)}"
            )
        return found[0]


def _find_matches(texts: Sequence[str], label: str, by_parts: bool) -> list[int]:
    if by_parts:
        return [k for k, text in enumerate(texts) if text and is_same_label(text, label)]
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
