"""Which shocks and swaps apply in each period: `SELECTION @ PERIODS`, and tables by period."""

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import evolve, field, frozen

from termcore import InputError
from termcore.plugin import Scenario, Series, listing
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

    def find_last_change(self, periods: range) -> int:
        """The last period in which a shock or swap starts, ends or takes another value."""
        paths = [values for _, values in (*self.shocks, *self.overrides)]
        changing = (
            period
            for period in periods
            if self.changes_at(period)
            or any(values.get(period) is not values.get(period - 1) for values in paths)
        )
        return max(changing, default=periods.start)


@frozen
class Reader:
    """Makes timetables for one run. `notes` says which dates are unused."""

    calendar: Calendar
    series: Series
    notes: list[str] = field(factory=list, init=False)

    def read_timetable(
        self, scenario: Scenario, observed: Mapping[str, str] | None = None
    ) -> Timetable:
        """`observed` names files of levels, whose growth joins the shocks."""
        shocks = [*self._read_shocks(scenario.each_shock()), *self._read_growth(observed or {})]
        swaps = [self._split_dates(swap) for swap in scenario.swaps]
        return Timetable(
            scenario, swaps, shocks, list(self._read_shocks(scenario.overrides.items()))
        )

    def _split_dates(self, text: str) -> tuple[str, range]:
        what, sign, when = text.partition("@")
        try:
            periods = self.calendar.within(when) if sign else self.calendar.periods
        except InputError as error:
            raise InputError(f"In {text.strip()!r}: {error}") from None
        if self.calendar.reaches_outside(when):
            span = self.calendar.span
            self.notes.append(
                f"Part of {text.strip()!r} is outside the run, {span}, and is unused."
            )
        return what.strip(), periods

    def _read_shocks(self, shocks: Iterable[tuple[str, Any]]) -> Iterator[Dated]:
        for text, given in shocks:
            selection, periods = self._split_dates(text)
            value = self._read_table(selection, given) if _is_file(given) else given
            if PERIOD not in getattr(value, "dims", ()):
                yield selection, dict.fromkeys(periods, given)
                continue
            value = self._label_dates(value, selection)
            path = {period: self._read_period_values(value, period) for period in periods}
            self._note_unused_dates(value, periods, text, given)
            yield selection, self._keep_given(path, selection, given)

    def _read_growth(self, observed: Mapping[str, str]) -> Iterator[Dated]:
        """Growth at an annual rate: from the period before, or else from the year before."""
        calendar = self.calendar
        for text, file in observed.items():
            selection, periods = self._split_dates(text)
            levels = self._read_table(selection, file)
            if PERIOD not in levels.dims:
                raise InputError(f"{file} needs a column `period`, to give the level in each.")
            is_ratio = levels.units.startswith("%")
            if is_ratio and (levels <= 0).any():
                raise InputError(f"{file} must give levels of {selection} above 0, not changes.")
            logs = levels.copy(data=np.log(levels.values)) if is_ratio else levels
            path = {}
            for period in periods:
                year = calendar.year(period)
                step = _measure_rise(logs, calendar.label(period - 1), calendar.label(period), file)
                rate = (calendar.per_year * step).fillna(
                    _measure_rise(logs, f"{year - 1}", f"{year}", file)
                )
                path[period] = 100 * rate.copy(data=np.expm1(rate.values)) if is_ratio else rate
            before = min(periods.start - 1, calendar.per_year * (calendar.year(periods.start) - 1))
            self._note_unused_dates(levels, range(before, periods.stop), text, file)
            yield selection, self._keep_given(path, selection, file)

    def _note_unused_dates(self, path: "DataArray", periods: range, text: str, source: Any) -> None:
        used = {*map(self.calendar.label, periods), *(str(self.calendar.year(p)) for p in periods)}
        given = path.dropna(PERIOD, how="all")[PERIOD].values
        if unused := [label for label in given if label not in used]:
            name = Path(source).name if _is_file(source) else "The path"
            self.notes.append(
                f"{name} has values for {listing(unused, 4)}, which are unused: {text.strip()!r} "
                f"covers no such period of the run, {self.calendar.span}."
            )

    def _read_table(self, selection: str, file: Any) -> "DataArray":
        try:
            return self.series.table(selection, str(file), self.calendar.dates)
        except InputError as error:
            raise InputError(f"Cannot shock {selection}. {error}") from None

    def _label_dates(self, path: "DataArray", selection: str) -> "DataArray":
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

    def _keep_given(self, path: dict[int, Any], selection: str, source: Any) -> dict[int, Any]:
        if not (kept := {period: own for period, own in path.items() if own.notnull().any()}):
            name = source if _is_file(source) else "The path"
            raise InputError(
                f"{name} gives {selection} no change in the run, {self.calendar.span}. "
                "A table of levels must start with the period before."
            )
        return kept


def _measure_rise(levels: "DataArray", before: str, now: str, file: str) -> "DataArray":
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
