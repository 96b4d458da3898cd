"""Periods: their labels, such as 2021 or 2020q2, and ranges of them."""

import re
from contextlib import suppress

from attrs import frozen

from termcore import Database, InputError, Set
from termcore_dynamics.settings import Dynamics

_PERIOD = re.compile(r"\s*([0-9]{1,4})(?:[ -]?q([1-4]))?\s*", re.IGNORECASE)
_YEARS_AROUND = 100  # that a table file may list beside those of the run


@frozen
class Calendar:
    """A period is a number: its year, or four times its year plus its quarter from 0."""

    per_year: int
    periods: range

    @classmethod
    def of(cls, settings: Dynamics, database: Database) -> "Calendar":
        """Without a start, the run begins in the year after the database's, or else in year 1."""
        calendar, start = cls(round(1 / settings.years_per_period), range(0)), settings.start
        with suppress(ValueError):
            start = start or str(int(database.about.get("year", "")) + 1)
        try:
            first = calendar._find_named(start or "1")[0]
        except InputError as error:
            raise InputError(f"[dynamics], key start: {error}") from None
        return cls(calendar.per_year, range(first, first + (settings.periods or 0)))

    def label(self, period: int) -> str:
        year, quarter = divmod(period, self.per_year)
        return f"{year}q{quarter + 1}" if self.per_year > 1 else str(year)

    def year(self, period: int) -> int:
        return period // self.per_year

    @property
    def span(self) -> str:
        return f"{self.label(self.periods[0])}..{self.label(self.periods[-1])}"

    @property
    def labels(self) -> Set:
        """The run's periods. In a quarterly run, a year is the group of its quarters."""
        years: dict[str, list[str]] = {}
        for period in self.periods if self.per_year > 1 else ():
            years.setdefault(str(self.year(period)), []).append(self.label(period))
        return Set(map(self.label, self.periods), groups=years)

    @property
    def dates(self) -> Set:
        """What a table file may list: years, and in a quarterly run their quarters too."""
        first, last = self.year(self.periods[0]), self.year(self.periods[-1])
        years = range(max(first - _YEARS_AROUND, 0), last + _YEARS_AROUND)
        periods = range(years.start * self.per_year, years.stop * self.per_year)
        labels = list(dict.fromkeys([*map(str, years), *map(self.label, periods)]))
        codes, titles = ([label.replace("q", mark) for label in labels] for mark in ("-Q", " Q"))
        return Set(labels, codes, titles)

    def within(self, text: str) -> range:
        """The run's periods in `2021`, `2021..2023`, `2021..` or `..2023`."""
        first, dots, last = (part.strip() for part in text.partition(".."))
        if not (first or last):
            raise InputError("Give a period after @, as in @ 2021, @ 2021..2023 or @ 2021..")
        begin = self._find_named(first).start if first else self.periods.start
        end = self._find_named(last or first).stop if last or not dots else self.periods.stop
        if first and last and end <= begin:
            raise InputError(f"{text.strip()} ends before it begins.")
        if not (chosen := range(max(begin, self.periods.start), min(end, self.periods.stop))):
            raise InputError(
                f"{text.strip()} is outside the run, {self.span}. "
                "Change it, or `start` and `periods` in [dynamics]."
            )
        return chosen

    def find_one(self, text: str) -> str:
        """The label of the headline period, which must be one of the run's."""
        try:
            if len(found := self.within(text)) > 1:
                raise InputError(f"{text} has several periods. Name one: {self.label(found[0])}.")
        except InputError as error:
            raise InputError(f"[dynamics], key headline: {error}") from None
        return self.label(found[0])

    def reaches_outside(self, text: str) -> bool:
        """Whether a period or a range names periods that the run lacks."""
        ends = [self._find_named(part) for part in text.split("..") if part.strip()]
        return any(end[0] not in self.periods or end[-1] not in self.periods for end in ends)

    def _find_named(self, text: str) -> range:
        if not (form := _PERIOD.fullmatch(text)):
            raise InputError(
                f"{text.strip()!r} is not a period. Write one like 2021 or 2021q3, "
                "and a range like 2021..2023."
            )
        first = int(form[1]) * self.per_year
        if form[2] is None:
            return range(first, first + self.per_year)
        if self.per_year == 1:
            raise InputError(f'{text.strip()} is a quarter: set frequency = "quarterly".')
        return range(first + int(form[2]) - 1, first + int(form[2]))
