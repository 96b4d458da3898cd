"""Sections of the report, as plain data. A text is always shown as text, never as markup."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from attrs import field, frozen

from termcore.errors import InputError, listing

Cell = str | float | None  # None is an absent number

ANSWER = "The answer"  # sections with this title are joined, and open the report


def _items(values: Any) -> list[Any]:
    if isinstance(values, str):
        return [values]
    return list(values.values.tolist() if hasattr(values, "dims") else values)


def _texts(values: Iterable[object]) -> tuple[str, ...]:
    return tuple(map(str, _items(values)))


def _number(value: Any) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _numbers(values: Iterable[Any]) -> tuple[float | None, ...]:
    return tuple(map(_number, _items(values)))


def _series(series: Mapping[str, Iterable[Any]]) -> dict[str, tuple[float | None, ...]]:
    return {str(name): _numbers(values) for name, values in series.items()}


def _columns(columns: Mapping[str, Iterable[Any]]) -> dict[str, tuple[Cell, ...]]:
    return {
        str(name): tuple(str(c) if isinstance(c, str) else _number(c) for c in _items(cells))
        for name, cells in columns.items()
    }


def _require_length(title: str, length: int, columns: Mapping[str, tuple[Any, ...]]) -> None:
    if not columns:
        raise InputError(f"{title!r} has nothing to show. Give it some values.")
    if odd := [name for name, values in columns.items() if len(values) != length]:
        raise InputError(f"In {title!r}, {listing(odd)} must have {length} values, one a row.")


@frozen
class ReportTable:
    """A sortable table. `columns` has texts or numbers by heading; the first names the rows."""

    title: str = field(converter=str)
    columns: dict[str, tuple[Cell, ...]] = field(converter=_columns)

    def __attrs_post_init__(self) -> None:
        _require_length(self.title, len(next(iter(self.columns.values()), ())), self.columns)


@frozen
class _Chart:
    title: str = field(converter=str)
    labels: tuple[str, ...] = field(converter=_texts)
    series: dict[str, tuple[float | None, ...]] = field(converter=_series)
    unit: str = field(default="% change", converter=str)

    def __attrs_post_init__(self) -> None:
        _require_length(self.title, len(self.labels), self.series)


@frozen
class BarChart(_Chart):
    """A bar for each label, in the order given. `series` has a value for each label, by name.

    Attributes:
        stacked: The series are parts of a total, which is marked.
        low, high: The ends of an interval around each value of a single series.
    """

    stacked: bool = field(default=False, kw_only=True)
    low: tuple[float | None, ...] = field(default=(), kw_only=True, converter=_numbers)
    high: tuple[float | None, ...] = field(default=(), kw_only=True, converter=_numbers)

    def __attrs_post_init__(self) -> None:
        ends = {"low": self.low, "high": self.high} if self.low or self.high else {}
        _require_length(self.title, len(self.labels), self.series | ends)


@frozen
class LineChart(_Chart):
    """A line for each series, along the labels: usually periods."""


@frozen
class RegionMap:
    """A map with a choice among selections, such as "xgdpexp" or "xtot[Farms]".

    Each must leave the same one axis of places. A run over periods is shown at its peak.
    """

    title: str = field(converter=str)
    selections: tuple[str, ...] = field(converter=_texts)


def _rows(rows: Iterable[Iterable[object]]) -> tuple[tuple[str, ...], ...]:
    return tuple(map(_texts, rows))


@frozen
class KeyFigures:
    """A few figures in large type: what each is, its value, and a line of detail."""

    figures: tuple[tuple[str, ...], ...] = field(converter=_rows)


@frozen
class PlaceViews:
    """What the report shows of any one place along an axis. Arrays are packed, places first.

    Attributes:
        figures: Its main results, by heading.
        columns: The headings of its table of industries, after the industry's name.
        industries: That table's `rows`, and their `positions` in IND.
        causes: By title, the `names` of the parts of a result, `rows` of percentage points, and
            their `positions` among the names.
        paths: By heading, its results in each period.
    """

    axis: str
    when: str
    figures: dict[str, dict[str, Any]]
    columns: list[str]
    industries: dict[str, Any] | None
    causes: dict[str, dict[str, Any]]
    paths: dict[str, dict[str, Any]]


Part = str | ReportTable | BarChart | LineChart | RegionMap | KeyFigures | PlaceViews


def _parts(parts: Iterable[Part]) -> tuple[Part, ...]:
    listed = (parts,) if isinstance(parts, Part) else tuple(parts)
    if odd := [type(part).__name__ for part in listed if not isinstance(part, Part)]:
        raise InputError(
            "A section holds texts, ReportTable, BarChart, LineChart and RegionMap, "
            f"not {listing(odd)}."
        )
    return listed


@frozen
class Section:
    """A titled part of the report: paragraphs of text, tables, charts and maps, in order."""

    title: str = field(converter=str)
    parts: tuple[Part, ...] = field(converter=_parts)
