"""Telling a table's headings and rows from the titles above it and the notes below."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from termcore.formats.tables.cells import Cell, as_text, is_number, is_suppressed, key
from termcore.formats.tables.grid import Grid

_TITLE_ROWS = 60
_NOTE = re.compile(
    r"(data )?(sources?|notes?|footnotes?|legend|units?|quelle|fuente|fonte|lähde)\s*\d*\s*([:/]|$)"
    r"|(last updated|(generated|exported|downloaded|retrieved)(:| on| at| from))"
    r"|©|\*+ ?[^\W\d]|\(\w{1,2}\) \D"
    r"|(注|备注|说明|单位|(资料|数据)?来源)[:\uff1a]",
    re.IGNORECASE,
)


def list_filled_rows(grid: Grid) -> list[int]:
    """The rows that are neither blank nor a comment, which starts with "# "."""
    return [
        k for k, row in enumerate(grid.rows) if row.count("") < len(row) and not _is_comment(row)
    ]


def _is_comment(row: Sequence[Cell]) -> bool:
    first = as_text(row[0])
    too_narrow = not first.strip("#") and _count_filled(row) > 1  # Excel's ####, among other cells
    return first.startswith(("# ", "##")) and not too_narrow


def extent(row: Sequence[Cell]) -> int:
    """The number of cells up to the last that is filled."""
    end = len(row)
    while end and row[end - 1] == "":
        end -= 1
    return end


def heading_row(grid: Grid, rows: Sequence[int], wanted: Collection[str]) -> int | None:
    """The first row that has all the wanted headings, or else the first as wide as the table."""
    if wanted:
        keys = set(map(key, wanted))
        return next((k for k in rows[:_TITLE_ROWS] if keys <= set(map(key, grid.rows[k]))), None)
    sample = [grid.rows[k] for k in rows[: 10 * _TITLE_ROWS]]
    widths = Counter(
        _count_filled(row) for row in sample if _count_filled(row) > 1 and not _is_note(row)
    )
    if not widths:  # a single column, perhaps under a title
        return next((k for k in rows if not _is_prose(grid.rows[k])), rows[0] if rows else None)
    usual = max(widths, key=lambda width: (widths[width], width))
    wide = [
        k
        for k, row in zip(rows, sample, strict=False)
        if _has_shape(row, usual)
        and not (_NOTE.match(_find_first_text(row)) and ":" in _find_first_text(row))
    ]
    if not wide:
        return None
    # A title with a comma in it can be as wide as a narrow table. Then the true headings are
    # the text that stands just above the first numbers.
    if usual <= 3 and len(wide) > 2:
        first, second, *rest = (grid.rows[k] for k in wide)
        like_title = " " in _find_first_text(first) or _has_numbers(first) or wide[1] > wide[0] + 1
        words = all(cell == "" or _is_word(cell) for cell in second)
        if like_title and words and 2 * sum(map(_has_numbers, rest)) >= len(rest):
            return wide[1]
    return wide[0]


def _has_shape(row: Sequence[Cell], width: int) -> bool:
    """Whether a row has so many cells. A matrix's top left corner may be blank."""
    return _count_filled(row) >= width or (
        row[0] == ""
        and _count_filled(row) == width - 1
        and extent(row) >= width
        and not _is_prose(row)
    )


def drop_notes(grid: Grid, rows: Sequence[int], heading: int) -> Sequence[int]:
    """The rows above the first of the notes that end a table."""
    headings, end = grid.rows[heading], len(rows)
    for k in reversed(range(len(rows))):
        row = grid.rows[rows[k]]
        apart = k > 0 and rows[k] > rows[k - 1] + 1
        lone = _count_filled(row) == 1
        ragged = bool(grid.separator) and len(row) != len(headings)  # a sentence with commas
        no_data = _count_filled(headings) > 1 and (lone or (ragged and not _has_numbers(row)))
        if _is_note(row) or (
            no_data and (_is_prose(row) or (apart and " " in _find_first_text(row)))
        ):
            end = k
        elif not no_data:
            break
    return rows[:end]


def _is_note(row: Sequence[Cell]) -> bool:
    if not (found := _NOTE.match(_find_first_text(row))):
        return False
    if found[0].endswith((":", "\uff1a")) or _count_filled(row) == 1:
        return True
    return found[0] != _find_first_text(row) and not _has_numbers(row)


def _is_word(cell: Cell) -> bool:
    return not is_number(cell) and not is_suppressed(as_text(cell))


def _has_numbers(row: Sequence[Cell]) -> bool:
    return any(is_number(cell) for cell in row[1:])


def _is_prose(row: Sequence[Cell]) -> bool:
    text = _find_first_text(row)
    return ": " in text or text.count(" ") >= (2 if text.endswith(".") else 5)


def _count_filled(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def _find_first_text(row: Sequence[Cell]) -> str:
    return next((as_text(cell) for cell in row if cell != ""), "")
