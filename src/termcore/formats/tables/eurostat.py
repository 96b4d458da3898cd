"""Eurostat's TSV downloads, and the SDMX-CSV of Eurostat, the OECD and others, as plain tables."""

import re
from collections.abc import Sequence

from termcore.formats.tables.cells import Cell, as_text, is_number, key

Rows = Sequence[tuple[Cell, ...]]

SDMX_VALUE, SDMX_TIME = "OBS_VALUE", "TIME_PERIOD"
FLAG_HEADINGS = ("obs_flag", "obs_status", "conf_status", "status")
CONFIDENTIAL = ": c"

_TITLE_ROWS = 60
_JOINED_KEYS = re.compile(r"(\w+(?:,\w+)+)\\\w+|\w+\\(?:time|time_period)", re.IGNORECASE)
_FLAGGED = re.compile(r"(.*?[\d:]) ?([a-z]{0,5}(?: ?@[A-Z])?)")
_WITHHELD = re.compile(r"[a-z]*c[a-z]*|.*@c|x|[cq]:.*", re.IGNORECASE)


def unpack_download(rows: Rows) -> Rows | None:
    """The rows with a column for each key, and numbers without flags; None for another layout."""
    for k, row in enumerate(rows[:_TITLE_ROWS]):
        headings = [as_text(cell) for cell in row]
        for at, heading in enumerate(headings):
            if found := _JOINED_KEYS.fullmatch(heading):
                keys = tuple((found[1] or heading).split(","))
                body = (_split_keys(own, at, len(keys)) for own in rows[k + 1 :])
                return [*rows[:k], (*row[:at], *keys, *row[at + 1 :]), *body]
        # With labels, a heading is "geo: Geopolitical entity".
        codes = tuple(heading.partition(":")[0].strip() for heading in headings)
        if key(SDMX_VALUE) in map(key, codes):
            return [*rows[:k], codes, *_mark_withheld(rows[k + 1 :], list(map(key, codes)))]
    return None


def _split_keys(row: tuple[Cell, ...], at: int, count: int) -> tuple[Cell, ...]:
    keys = as_text(row[at]).split(",") if at < len(row) else []
    if len(keys) != count:  # a note, or a blank line
        return row
    return (
        *map(_remove_flags, row[:at]),
        *map(str.strip, keys),
        *map(_remove_flags, row[at + 1 :]),
    )


def _remove_flags(cell: Cell) -> Cell:
    """A flag such as p, for provisional, leaves a number as it is."""
    if not isinstance(cell, str) or not (found := _FLAGGED.fullmatch(cell)):
        return cell
    if found[1] == ":":
        return CONFIDENTIAL if _WITHHELD.fullmatch(found[2]) else ":"
    return found[1] if is_number(found[1]) else cell


def _mark_withheld(rows: Rows, headings: list[str]) -> Rows:
    """Only its flag tells a confidential value from an empty cell."""
    at = headings.index(key(SDMX_VALUE))
    flags = [k for k, heading in enumerate(headings) if heading in FLAG_HEADINGS]

    def mark(row: tuple[Cell, ...]) -> tuple[Cell, ...]:
        if at >= len(row) or key(row[at]) not in ("", ":", "nan"):
            return row
        withheld = any(_WITHHELD.fullmatch(as_text(row[k])) for k in flags if k < len(row))
        return (*row[:at], CONFIDENTIAL if withheld else "", *row[at + 1 :])

    return list(map(mark, rows))
