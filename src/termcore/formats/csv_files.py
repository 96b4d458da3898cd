"""The one writer of CSV: numbers in full, and labels that a spreadsheet takes for text."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TextIO

from termcore.formats.files import File, replacing

Rows = Iterable[Sequence[object]]

_LIKE_A_FORMULA = re.compile(r"'*[-=+@\t\r]")


def write_csv(path: File, rows: Rows, *, always_marked: bool = False) -> None:
    """Text beyond ASCII gets a byte-order mark, without which Excel does not read it as UTF-8."""
    rows = rows if always_marked else list(rows)
    marked = always_marked or not all(str(cell).isascii() for row in rows for cell in row)
    encoding = "utf-8-sig" if marked else "utf-8"
    with replacing(path) as temporary, temporary.open("w", encoding=encoding, newline="") as stream:
        print_csv(stream, rows)


def print_csv(stream: TextIO, rows: Rows) -> None:
    """A number that is absent leaves its cell empty."""
    csv.writer(stream, lineterminator="\n").writerows(map(_write_cell, row) for row in rows)


def remove_guard(cell: str) -> str:
    """A label as it was before an apostrophe was put in front, to keep it from being a formula."""
    return cell[1:] if cell.startswith("'") and _LIKE_A_FORMULA.match(cell) else cell


def _write_cell(cell: object) -> object:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else repr(float(cell) + 0.0)
    return _guard_label(cell) if isinstance(cell, str) else cell


@lru_cache(maxsize=2**14)
def _guard_label(label: str) -> str:
    return f"'{label}" if _LIKE_A_FORMULA.match(label) else label
