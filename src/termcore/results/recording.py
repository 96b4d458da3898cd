"""Gathering a result over periods, one solution at a time."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from math import prod
from typing import Any

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError
from termcore.formats.scenario import Scenario
from termcore.model.model import Model, Point
from termcore.results.additions import with_extras
from termcore.results.catalogue import Catalogue, Entry
from termcore.results.paths import PATHS, PERIOD, PathResult, Track, deviation
from termcore.results.result import Result
from termcore.solve.outcome import ExactOutcome

Extras = Mapping[str, Any]  # labelled arrays by name
Run = Mapping[str, Any]

_ALWAYS_KEPT = ("MainMacro", "xtot", "xlab_o", "xcap", "xinvitot")


class Recording:
    """Both paths so far. Of each period it holds only the inputs and the small results."""

    def __init__(self, model: Model, periods: Set) -> None:
        self.catalogue = Catalogue.of(model)
        self._model, self._periods = model, periods
        wholes = map(self.catalogue.whole, _choose_kept(self.catalogue))
        self._kept = [(model.registry.variable(whole.name), whole) for whole in wholes]
        self._absent = [whole.of_data(model.exists(item)) == 0 for item, whole in self._kept]
        self._extended = self.catalogue
        self._notes: dict[str, None] = {}
        self._points: dict[str, list[Point]] = {path: [] for path in PATHS}
        self._stored: dict[str, list[Mapping[str, Values]]] = {path: [] for path in PATHS}

    def solution(self, scenario: Scenario, run: Run, outcome: ExactOutcome) -> Result:
        """One solve's result, as changes since the base year."""
        computed = zip(self._kept, self._absent, outcome.changes(self._kept), strict=True)
        stored = {
            whole.name: np.where(absent, np.nan, values) for (_, whole), absent, values in computed
        }
        return Result(scenario, run, self.catalogue, lambda: outcome, stored)

    def add(
        self, path: str, result: Result, additions: Iterable[tuple[str, Callable[..., Extras]]]
    ) -> None:
        """The next period of a path, with what plugins add to it. They see `run["path"]`."""
        assert isinstance(result._outcome, ExactOutcome)
        points = self._points[path]
        points.append(_sharing(result._outcome.point, points[-1] if points else {}))
        result = copy(result)
        result.run = {**result.run, "path": path}
        for plugin, addition in additions:
            if extras := addition(result=result):
                result = with_extras(result, plugin, extras)
        if (earlier := self._stored[PATHS[0]]) and earlier[0].keys() != result._stored.keys():
            raise InputError("Plugins must add the same results in every period of both paths.")
        self._stored[path].append(result._stored)
        self._extended = result._catalogue
        self._notes |= dict.fromkeys(result.run.get("notes", ()))

    def result(
        self, scenario: Scenario, run: Run, more: Callable[[PathResult], Extras]
    ) -> PathResult:
        """The deviations in all periods, and the results that `more` works out from them."""
        tracks = {
            path: Track(self._points[path], _join_periods(self._stored[path])) for path in PATHS
        }
        entries = {
            title: evolve(entry, axes=(*entry.axes, PERIOD))
            for title, entry in self._extended.entries.items()
        }
        sets = {**self._extended.sets, PERIOD: self._periods}
        catalogue = evolve(self._extended, entries=entries, sets=sets)
        baseline, policy = (tracks[path].stored for path in PATHS)
        stored = {k: deviation(entries[k], baseline[k], policy[k]) for k in baseline}
        for name in baseline:  # the parts of a percentage change must still add up to it
            if (whole := entries[name].unit.whole) in baseline:
                stored[name] = 100 * stored[name] / (100 + baseline[whole])
        outcome = ExactOutcome(self._model, tracks["policy"].points[-1])
        run = {**run, "notes": list(self._notes)} if self._notes else run
        last = Result(scenario, run, catalogue, lambda: outcome, stored)
        extras = more(PathResult(last, tracks))
        return PathResult(with_extras(last, "that runs the periods", extras), tracks)


def _choose_kept(catalogue: Catalogue) -> list[Entry]:
    """The variables to store for every period. Others are computed when they are asked for."""
    sets = catalogue.sets
    most = max(len(sets["MACRO"]) * len(sets["REG"]), 2 * len(sets["COM"]))
    return [
        entry
        for entry in catalogue.entries.values()
        if entry.title in _ALWAYS_KEPT or prod(len(sets[axis]) for axis in entry.axes) <= most
    ]


def _sharing(point: Point, last: Point) -> Point:
    """A lasting shock to a large array is held once, not for every period."""
    return {
        name: last[name] if name in last and np.array_equal(last[name], values) else values
        for name, values in point.items()
    }


def _join_periods(periods: list[Mapping[str, Values]]) -> dict[str, Values]:
    return {title: np.stack([one[title] for one in periods], -1) for title in periods[0]}
