"""A spreadsheet of events: a row for each, and a column for each key."""

import math
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from attrs import fields

from termcore import InputError
from termcore.plugin import Table, mention_unread_columns, read_table, suggest
from termcore_impact.events import AMOUNTS, TAX_RATES, Event

_NUMBERS = (*AMOUNTS, "construction")
_FLAGS = ("close", "new_demand", "local")
_ANSWERS = {
    **dict.fromkeys(("true", "yes", "y", "x", "1"), True),
    **dict.fromkeys(("false", "no", "n", "0"), False),
}
_OTHER_NAMES = {"event": "name", "year": "years", "employment": "jobs", "naics": "industry"}


def read_events(path: Path) -> list[dict[str, Any]]:
    table = read_table(path)
    keys = [f.name for f in fields(Event) if f.name != "mix"]
    columns: dict[str, str] = {}
    for heading in table.columns:
        key = "_".join(heading.casefold().replace("-", " ").split())
        if (key := _OTHER_NAMES.get(key, key)) in columns:
            raise InputError(f"{table.name} has both {columns[key]!r} and {heading!r}. Keep one.")
        if key in keys:
            columns[key] = heading
        elif get_close_matches(key, keys, cutoff=0.8):  # misspelt, and not a column of remarks
            hint = suggest(key, keys)
            raise InputError(f"{table.name} has the unknown column {heading!r}. {hint}")
    if not (len(table) and columns.keys() & {*AMOUNTS, "close"}):
        raise InputError(
            f"{table.name} has no events. Give a row for each, under headings such as place, "
            "industry and jobs."
        )
    mention_unread_columns(table, *columns.values())
    cells = {key: _read_column(table, key, heading) for key, heading in columns.items()}
    return [
        {key: own[row] for key, own in cells.items() if own[row] is not None}
        for row in range(len(table))
    ]


def _read_column(table: Table, key: str, heading: str) -> list[Any]:
    """None where a cell is blank."""
    if key in _NUMBERS:
        is_rate = key in TAX_RATES
        numbers = table.numbers(
            heading, in_per_cent=is_rate, amounts=key in AMOUNTS and not is_rate
        )
        return [None if math.isnan(number) else float(number) for number in numbers]
    texts = table.texts(heading)
    if key not in _FLAGS:
        return [text or None for text in texts]
    for row, text in enumerate(texts):
        if text and text.casefold() not in _ANSWERS:
            raise InputError(f"{table.place(row, heading)}: write yes or no, not {text!r}.")
    return [_ANSWERS.get(text.casefold()) for text in texts]
