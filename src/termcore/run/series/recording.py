"""Gathering a result over periods, one solution at a time."""

from collections.abc import Callable, Iterable, Mapping
from itertools import accumulate
from math import prod
from typing import Any

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError
from termcore.formats.scenario import Scenario
from termcore.model.model import Model, Point
from termcore.results import PathResult, Result
from termcore.results.additions import with_extras
from termcore.results.catalogue import PERIOD, Catalogue, Entry
from termcore.results.data import ResultData
from termcore.results.paths import PATHS, Track, compute_deviation, join_paths
from termcore.results.sources import StoredSource
from termcore.solve.outcome import ExactOutcome
from termcore.solve.route import Route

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
        self._routes: dict[str, dict[int, Route]] = {path: {} for path in PATHS}
        self._stored: dict[str, list[Mapping[str, Values]]] = {path: [] for path in PATHS}

    def solution(self, scenario: Scenario, run: Run, outcome: ExactOutcome) -> ResultData:
        """One solve's result, as changes since the base year."""
        computed = zip(self._kept, self._absent, outcome.changes(self._kept), strict=True)
        stored = {
            whole.name: np.where(absent, np.nan, values) for (_, whole), absent, values in computed
        }
        return ResultData(scenario, run, self.catalogue, StoredSource(stored, lambda: outcome))

    def add(
        self, path: str, result: ResultData, additions: Iterable[tuple[str, Callable[..., Extras]]]
    ) -> None:
        """The next period of a path, with what plugins add to it. They see `run["path"]`."""
        assert isinstance(result.outcome, ExactOutcome)
        points = self._points[path]
        if route := result.outcome.route:
            self._routes[path][len(points)] = _share_route(route)
        points.append(_share_arrays(result.outcome.point, points[-1] if points else {}))
        result = evolve(result, run={**result.run, "path": path})
        for plugin, addition in additions:
            if extras := addition(result=Result(result)):
                result = with_extras(result, plugin, extras)
        if (earlier := self._stored[PATHS[0]]) and earlier[0].keys() != result.kept.keys():
            raise InputError("Plugins must add the same results in every period of both paths.")
        self._stored[path].append(result.kept)
        self._extended = result.catalogue
        self._notes |= dict.fromkeys(result.run.get("notes", ()))

    def result(
        self, scenario: Scenario, run: Run, more: Callable[[PathResult], Extras]
    ) -> ResultData:
        """The deviations in all periods, and the results that `more` works out from them."""
        tracks = {
            path: Track(self._points[path], _join_periods(self._stored[path]), self._routes[path])
            for path in PATHS
        }
        entries = {
            title: evolve(entry, axes=(*entry.axes, PERIOD))
            for title, entry in self._extended.entries.items()
        }
        sets = {**self._extended.sets, PERIOD: self._periods}
        catalogue = evolve(self._extended, entries=entries, sets=sets)
        baseline, policy = (tracks[path].stored for path in PATHS)
        stored = {k: compute_deviation(entries[k], baseline[k], policy[k]) for k in baseline}
        for name in baseline:  # the parts of a percentage change must still add up to it
            if (whole := entries[name].unit.whole) in baseline:
                stored[name] = 100 * stored[name] / (100 + baseline[whole])
        route = self._routes["policy"].get(len(self._periods) - 1)
        outcome = ExactOutcome(self._model, tracks["policy"].points[-1], route=route)
        last = ResultData(scenario, run, catalogue, StoredSource(stored, lambda: outcome))
        extras = more(PathResult(join_paths(last, tracks)))
        return join_paths(
            with_extras(last.with_notes(self._notes), "that runs the periods", extras), tracks
        )


def _choose_kept(catalogue: Catalogue) -> list[Entry]:
    """The variables to store for every period. Others are computed when they are asked for."""
    sets = catalogue.sets
    most = max(len(sets["MACRO"]) * len(sets["REG"]), 2 * len(sets["COM"]))
    return [
        entry
        for entry in catalogue.entries.values()
        if entry.title in _ALWAYS_KEPT or prod(len(sets[axis]) for axis in entry.axes) <= most
    ]


def _share_arrays(point: Point, last: Point) -> Point:
    """A lasting shock to a large array is held once, not for every period."""
    return {
        name: last[name] if name in last and np.array_equal(last[name], values) else values
        for name, values in point.items()
    }


def _share_route(route: Route) -> Route:
    """Without its compiled programs, and with each array that does not move held once."""
    return Route(list(accumulate(route.points, lambda last, point: _share_arrays(point, last))))


def _join_periods(periods: list[Mapping[str, Values]]) -> dict[str, Values]:
    return {title: np.stack([one[title] for one in periods], -1) for title in periods[0]}
