"""Results over periods: a baseline path, a policy path, and the deviations between them."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Literal

import numpy as np
from attrs import evolve, field, frozen

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.model.model import Point
from termcore.model.selection import Selection
from termcore.model.units import Kind
from termcore.results.catalogue import PERIOD, Entry
from termcore.results.data import ResultData
from termcore.results.sources import Arrays, Source, compute_changes
from termcore.solve.outcome import ExactOutcome, Outcome
from termcore.solve.replay import Replay
from termcore.solve.route import Route

View = Literal["deviation", "baseline", "policy"]

PATHS = ("baseline", "policy")


@frozen(eq=False)
class Track:
    """One path: each period's solution, and some variables' changes since the base year.

    Attributes:
        routes: By period, the way to a solution whose indexes are chained.
    """

    points: Sequence[Point]
    stored: Arrays
    routes: Mapping[int, Route] = field(factory=dict)


@frozen(eq=False, slots=False)
class PathSource:
    """Both paths, seen as one of them or as their deviations, in all periods or in one.

    Attributes:
        whole: The deviations that are kept, and the last solution, for the whole run.
        position: That of the one period, if there is only one.
    """

    whole: ResultData
    tracks: Mapping[str, Track]
    view: View = "deviation"
    position: int | None = None

    @cached_property
    def kept(self) -> Arrays:
        kept = self.whole.kept if self.view == "deviation" else self.tracks[self.view].stored
        if self.position is None:
            return kept
        entries = self.whole.catalogue.entries
        return {
            title: values[..., self.position] if PERIOD in entries[title].axes else values
            for title, values in kept.items()
        }

    @cached_property
    def outcome(self) -> Outcome:
        track = self.tracks["policy" if self.view == "deviation" else self.view]
        k = len(track.points) - 1 if self.position is None else self.position
        return ExactOutcome(self.whole.model, track.points[k], route=track.routes.get(k))

    def keeps(self, title: str) -> bool:
        return title in self.kept

    def compute(self, part: Selection) -> Values:
        if self.position is not None:
            return self._compute_periods(part, [self.position])[..., 0]
        chosen = part.positions[-1] or range(len(part.sets[-1]))
        return self._compute_periods(drop_periods(part), chosen)

    def _compute_periods(self, part: Selection, positions: Sequence[int]) -> Values:
        replay = Replay(self.whole.model)

        def follow_path(path: str) -> Values:
            track = self.tracks[path]
            outcomes = (replay.outcome(track.points[k], track.routes.get(k)) for k in positions)
            return np.stack([compute_changes(outcome, [part])[0] for outcome in outcomes], -1)

        if self.view != "deviation":
            return follow_path(self.view)
        return compute_deviation(self.whole.catalogue.entries[part.name], *map(follow_path, PATHS))


def join_paths(whole: ResultData, tracks: Mapping[str, Track]) -> ResultData:
    """A run over periods, from its deviations and its two paths."""
    periods = whole.catalogue.sets[PERIOD].labels
    return evolve(whole, source=PathSource(whole, tracks), added={}, periods=periods)


def choose_path(result: ResultData, view: View) -> ResultData:
    """One path, as changes since the base year. It lacks the whole run's results."""
    source = _as_paths(result.source)
    whole = source.whole.catalogue
    lacking = source.whole.kept.keys() - source.tracks[view].stored.keys()
    entries = {title: entry for title, entry in whole.entries.items() if title not in lacking}
    return evolve(
        result, catalogue=evolve(whole, entries=entries), source=evolve(source, view=view)
    )


def choose_period(result: ResultData, period: str | int) -> ResultData:
    """One period's results, without the axis `period`."""
    found = result.catalogue.sets[PERIOD].positions(str(period), "the periods")
    if len(found) > 1:
        raise InputError(f"{period} has several periods. Name one: {result.periods[found[0]]}.")
    entries = {
        title: evolve(entry, axes=[axis for axis in entry.axes if axis != PERIOD])
        for title, entry in result.catalogue.entries.items()
    }
    source = evolve(_as_paths(result.source), position=found[0])
    return evolve(
        result, catalogue=evolve(result.catalogue, entries=entries), source=source, periods=()
    )


def find_peak(result: ResultData) -> str:
    """The period in which some region's real GDP has moved furthest, unless the run names one."""
    if headline := result.run.get("headline"):
        return str(headline)
    sizes = np.nan_to_num(np.abs(result.values("xgdpexp"))).max(axis=0)
    return result.periods[int(np.argmax(sizes))]


def choose_headline(result: ResultData) -> tuple[ResultData, str]:
    """Where there is room for one period: the peak's results and label; or else no label."""
    if not result.periods:
        return result, ""
    return choose_period(result, peak := find_peak(result)), peak


def find_baseline(result: ResultData) -> ResultData | None:
    """What a result's changes are measured from, in the same periods; None for the base year."""
    source = result.source
    if not isinstance(source, PathSource) or source.view != "deviation":
        return None
    return evolve(result, source=evolve(source, view="baseline"))


def describe_extract(result: ResultData) -> str:
    """What a result is, if it is only one path or one period of a run; otherwise blank."""
    if not isinstance(source := result.source, PathSource):
        return ""
    if source.position is not None:
        return "one period of a run"
    path = f"the {source.view} path, as changes since the base year"
    return "" if source.view == "deviation" else path


def drop_periods(part: Selection) -> Selection:
    """A selection without its last axis, if that is of periods."""
    if part.axes[-1:] != (PERIOD,):
        return part
    return Selection(part.name, part.axes[:-1], part.sets[:-1], part.positions[:-1])


def compute_deviation(entry: Entry, baseline: Values, policy: Values) -> Values:
    """In per cent of the baseline for percentage changes; otherwise the difference."""
    if entry.unit.is_percentage:
        return 100 * (policy - baseline) / (100 + baseline)
    return baseline if entry.unit.kind is Kind.BASE_LEVEL else policy - baseline


def _as_paths(source: Source) -> PathSource:
    assert isinstance(source, PathSource)
    return source
