"""Two results side by side: the settings in which they differ, and their main tables."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import frozen

Tables = Mapping[str, Mapping[str, Sequence[Any]]]  # by title, columns; the first names the rows

_MOST_ROWS = 15


@frozen
class Pairs:
    """Rows of a name, the two values and their difference, as texts."""

    title: str
    rows: list[list[str]]
    left_out: int = 0


def pair_settings(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[list[str]]:
    a, b = dict(_flatten(first, "")), dict(_flatten(second, ""))
    keys = (key for key in a | b if a.get(key) != b.get(key) and key != "title")
    return [[key, *(str(own.get(key, "not set")) for own in (a, b))] for key in keys]


def pair_tables(first: Tables, second: Tables) -> Iterator[Pairs]:
    """Values are paired only under the same name and heading, and so in the same unit."""
    for title in dict.fromkeys((*first, *second)):
        a, b = (_list_cells(tables.get(title, {})) for tables in (first, second))
        cells = list(a | b)
        if len({name for name, _ in cells}) == 1:
            rows = [_write_rows([(cell[1], a.get(cell), b.get(cell))])[0] for cell in cells]
            yield Pairs(title, rows)
            continue
        for heading in dict.fromkeys(heading for _, heading in cells):
            values = [(cell[0], a.get(cell), b.get(cell)) for cell in cells if cell[1] == heading]
            if len(values) > _MOST_ROWS:
                values.sort(key=lambda row: -abs((row[2] or 0) - (row[1] or 0)))
            rest = max(0, len(values) - _MOST_ROWS)
            yield Pairs(f"{title}: {heading}", _write_rows(values[:_MOST_ROWS]), rest)


def _flatten(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        value = {str(k): item for k, item in enumerate(value, 1)}
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _flatten(item, key if name in ("", key) else f"{name}: {key}")
    else:
        yield name, ", ".join(map(str, value)) if isinstance(value, list) else value


def _list_cells(columns: Mapping[str, Sequence[Any]]) -> dict[tuple[str, str], float | None]:
    (_, names), *numbers = list(columns.items()) or [("", ())]
    return {(n, heading): v for heading, own in numbers for n, v in zip(names, own, strict=True)}


def _write_rows(rows: Sequence[tuple[str, float | None, float | None]]) -> list[list[str]]:
    """With four digits of the largest value."""
    largest = max(abs(value or 0) for row in rows for value in row[1:])
    decimals = min(6, max(0, 3 - math.floor(math.log10(largest)))) if largest > 1e-6 else 0
    return [
        [name, *("" if v is None else f"{v:z,.{decimals}f}" for v in (a, b, gap))]
        for name, a, b in rows
        for gap in [None if a is None or b is None else b - a]
    ]
