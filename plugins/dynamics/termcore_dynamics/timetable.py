"""Which shocks and swaps apply in each period: `SELECTION @ PERIODS`, and tables by period."""

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve, frozen

from termcore import InputError
from termcore.plugin import Scenario, Series
from termcore_dynamics.calendar import Calendar

if TYPE_CHECKING:
    from xarray import DataArray

PERIOD = "period"

Dated = tuple[str, dict[int, Any]]  # a selection, and its value in each period that has one


@frozen
class Timetable:
    """A scenario's swaps and shocks, period by period."""

    scenario: Scenario
    swaps: list[tuple[str, range]]
    shocks: list[Dated]
    overrides: list[Dated]

    def at(self, period: int) -> Scenario:
        shocks = enumerate(self.shocks)
        overrides: dict[str, Any] = {}
        for text, values in self.overrides:
            if period in values:
                if text in overrides:
                    raise InputError(f"{text} is shocked twice. Give each element one shock.")
                overrides[text] = values[period]
        return evolve(
            self.scenario,
            swaps=tuple(swap for swap, periods in self.swaps if period in periods),
            shocks={str(k): {text: own[period]} for k, (text, own) in shocks if period in own},
            overrides=overrides,
        )

    def changes_at(self, period: int) -> bool:
        """Whether anything starts or ends in this period."""
        spans: list[Any] = [periods for _, periods in (*self.swaps, *self.shocks, *self.overrides)]
        return any((period in span) != (period - 1 in span) for span in spans)


@frozen
class Reader:
    """Makes timetables for one run."""

    calendar: Calendar
    series: Series

    def timetable(self, scenario: Scenario, observed: Mapping[str, str] | None = None) -> Timetable:
        """`observed` names files of levels, whose growth joins the shocks."""
        shocks = [*self._shocks(scenario.each_shock()), *self._growth(observed or {})]
        swaps = [self._split_dates(swap) for swap in scenario.swaps]
        return Timetable(scenario, swaps, shocks, list(self._shocks(scenario.overrides.items())))

    def _split_dates(self, text: str) -> tuple[str, range]:
        what, sign, when = text.partition("@")
        try:
            return what.strip(), self.calendar.within(when) if sign else self.calendar.periods
        except InputError as error:
            raise InputError(f"In {text.strip()!r}: {error}") from None

    def _shocks(self, shocks: Iterable[tuple[str, Any]]) -> Iterator[Dated]:
        for text, given in shocks:
            selection, periods = self._split_dates(text)
            value = self._table(selection, given) if _is_file(given) else given
            if PERIOD not in getattr(value, "dims", ()):
                yield selection, dict.fromkeys(periods, given)
                continue
            value = self._over_dates(value, selection)
            path = {period: self._read_period_values(value, period) for period in periods}
            yield selection, self._with_values(path, selection, given)

    def _growth(self, observed: Mapping[str, str]) -> Iterator[Dated]:
        """Growth at an annual rate: from the period before, or else from the year before."""
        calendar = self.calendar
        for text, file in observed.items():
            selection, periods = self._split_dates(text)
            levels = self._table(selection, file)
            if PERIOD not in levels.dims:
                raise InputError(f"{file} needs a column `period`, to give the level in each.")
            is_ratio = levels.units.startswith("%")
            if is_ratio and (levels <= 0).any():
                raise InputError(f"{file} must give levels of {selection} above 0, not changes.")
            logs = levels.copy(data=np.log(levels.values)) if is_ratio else levels
            path = {}
            for period in periods:
                year = calendar.year(period)
                step = _rise(logs, calendar.label(period - 1), calendar.label(period), file)
                rate = (calendar.per_year * step).fillna(
                    _rise(logs, f"{year - 1}", f"{year}", file)
                )
                path[period] = 100 * rate.copy(data=np.expm1(rate.values)) if is_ratio else rate
            yield selection, self._with_values(path, selection, file)

    def _table(self, selection: str, file: Any) -> "DataArray":
        try:
            return self.series.table(selection, str(file), self.calendar.dates)
        except InputError as error:
            raise InputError(f"Cannot shock {selection}. {error}") from None

    def _over_dates(self, path: "DataArray", selection: str) -> "DataArray":
        dates = self.calendar.dates.labels
        labels = [str(label).lower() for label in path[PERIOD].values]
        if strangers := sorted(set(labels).difference(dates)):
            example = self.calendar.label(self.calendar.periods[0])
            raise InputError(f"The path of {selection} has {strangers[0]!r}, unlike {example}.")
        return path.assign_coords({PERIOD: labels})

    def _read_period_values(self, path: "DataArray", period: int) -> "DataArray":
        """A quarter that is not listed takes its year's value."""
        labels = self.calendar.label(period), str(self.calendar.year(period))
        own, yearly = (path.reindex({PERIOD: [k]}).squeeze(PERIOD, drop=True) for k in labels)
        return own.fillna(yearly)

    def _with_values(self, path: dict[int, Any], selection: str, source: Any) -> dict[int, Any]:
        if not (kept := {period: own for period, own in path.items() if own.notnull().any()}):
            name = source if _is_file(source) else "The path"
            raise InputError(
                f"{name} gives {selection} no change in the run, {self.calendar.span}. "
                "A table of levels must start with the period before."
            )
        return kept


def _rise(levels: "DataArray", before: str, now: str, file: str) -> "DataArray":
    earlier, later = (
        levels.reindex({PERIOD: [label]}).squeeze(PERIOD, drop=True) for label in (before, now)
    )
    alike = [k for k in levels[PERIOD].values if ("q" in k) == ("q" in now)]
    began = levels.sel({PERIOD: alike[: alike.index(now)]}).notnull().any(PERIOD)
    if (later.notnull() & earlier.isnull() & began).any():
        raise InputError(f"{file} has a gap in a series before {now}. Give its level in {before}.")
    return later - earlier


def _is_file(value: Any) -> bool:
    return isinstance(value, str | PathLike) and Path(value).suffix[1:].isalpha()


def shocks_time(scenario: Scenario) -> bool:
    names = {text.partition("@")[0].strip().casefold() for text in _list_shocked(scenario)}
    return not names.isdisjoint({"delunity", "time_passes"})


def require_undated(scenario: Scenario) -> None:
    for text in (*_list_shocked(scenario), *scenario.swaps):
        if "@" in text:
            raise InputError(f"{text!r} names periods, so [dynamics] must give `periods`.")


def _list_shocked(scenario: Scenario) -> list[str]:
    return [text for text, _ in (*scenario.each_shock(), *scenario.overrides.items())]
