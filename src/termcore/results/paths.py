"""Results over periods: a baseline path, a policy path, and the deviations between them."""

import csv
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TextIO

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.model.model import Point
from termcore.model.selection import Selection
from termcore.model.units import Kind
from termcore.results.catalogue import Entry
from termcore.results.result import Result
from termcore.results.tables import as_text, in_full, name_of_whole
from termcore.solve.outcome import ExactOutcome, Outcome
from termcore.solve.replay import Replay

if TYPE_CHECKING:
    import pandas

PERIOD = "period"
View = Literal["deviation", "baseline", "policy"]

PATHS = ("baseline", "policy")


@frozen(eq=False)
class Track:
    """One path: each period's solution, and some variables' changes since the base year."""

    points: Sequence[Point]
    stored: Mapping[str, Values]


class PathResult(Result):
    """The result of a run over periods: deviations from the baseline, along the axis `period`.

    `result["xtot[Farms, IA, 2021]"]` selects periods too. `baseline` and `policy` give each
    path's changes since the base year, and `database` is that of the last period.
    """

    def __init__(
        self,
        last: Result,
        tracks: Mapping[str, Track],
        view: View = "deviation",
    ) -> None:
        """`last` has the deviations that are stored, and the last period's outcome."""
        stored, catalogue = last._stored, last._catalogue
        if view != "deviation":
            whole_run = stored.keys() - tracks[view].stored.keys()  # such as welfare
            entries = {k: entry for k, entry in catalogue.entries.items() if k not in whole_run}
            stored, catalogue = tracks[view].stored, evolve(catalogue, entries=entries)
        super().__init__(last.scenario, last.run, catalogue, self._last_outcome, stored)
        self.periods = catalogue.sets[PERIOD].labels
        self._last, self._tracks, self._view = last, tracks, view

    @cached_property
    def baseline(self) -> "PathResult":
        """The baseline, as changes since the base year."""
        return PathResult(self._last, self._tracks, "baseline")

    @cached_property
    def policy(self) -> "PathResult":
        """The path with the shocks, as changes since the base year."""
        return PathResult(self._last, self._tracks, "policy")

    @property
    def peak(self) -> str:
        """The period in which some region's real GDP has moved furthest."""
        sizes = np.nan_to_num(np.abs(self._select("xgdpexp")[2])).max(axis=0)
        return self.periods[int(np.argmax(sizes))]

    @property
    def macro(self) -> "pandas.DataFrame":
        """The main results in per cent, by region (the nation first) and period."""
        import pandas

        regions, items, values = _macro(self)
        index = pandas.MultiIndex.from_product([regions, self.periods], names=["region", PERIOD])
        return pandas.DataFrame(values, index, items)

    def at(self, period: str | int) -> Result:
        """One period's results, without the axis `period`."""
        found = self._catalogue.sets[PERIOD].positions(str(period), "the periods")
        if len(found) > 1:
            raise InputError(f"{period} has several periods. Name one: {self.periods[found[0]]}.")
        return _OnePeriod(self, found[0])

    def _last_outcome(self) -> Outcome:
        return self._outcome_at(-1)

    def _outcome_at(self, position: int) -> Outcome:
        track = self._tracks["policy" if self._view == "deviation" else self._view]
        return ExactOutcome(self._last._outcome.model, track.points[position])

    def _compute(self, parts: Sequence[Selection]) -> list[Values]:
        return [self._over_periods(part) for part in parts]

    def _over_periods(self, part: Selection) -> Values:
        static = Selection(part.name, part.axes[:-1], part.sets[:-1], part.positions[:-1])
        replay = Replay(self._last._outcome.model)

        def one(point: Point) -> Values:
            outcome = replay.outcome(point)
            period = Result(self.scenario, self.run, self._catalogue, lambda: outcome)
            return period._compute([static])[0]

        def along(path: str) -> Values:
            points = self._tracks[path].points
            chosen = part.positions[-1] or range(len(points))
            return np.stack([one(points[k]) for k in chosen], axis=-1)

        if self._view != "deviation":
            return along(self._view)
        return deviation(self._catalogue.entries[part.name], along("baseline"), along("policy"))


class _OnePeriod(Result):
    def __init__(self, path: PathResult, position: int) -> None:
        over = path._catalogue
        entries = {
            title: evolve(entry, axes=[axis for axis in entry.axes if axis != PERIOD])
            for title, entry in over.entries.items()
        }
        stored = {
            title: values[..., position] if PERIOD in over.entries[title].axes else values
            for title, values in path._stored.items()
        }
        outcome: Callable[[], Outcome] = lambda: path._outcome_at(position)  # noqa: E731
        super().__init__(path.scenario, path.run, evolve(over, entries=entries), outcome, stored)
        self._path, self._position = path, position

    def save(self, folder: Any) -> None:
        raise InputError("One period cannot be saved by itself. Save the whole result.")

    def _compute(self, parts: Sequence[Selection]) -> list[Values]:
        periods = self._path._catalogue.sets[PERIOD]
        dated = (
            Selection(
                part.name,
                (*part.axes, PERIOD),
                (*part.sets, periods),
                (*part.positions, (self._position,)),
            )
            for part in parts
        )
        return [self._path._over_periods(part)[..., 0] for part in dated]


def deviation(entry: Entry, baseline: Values, policy: Values) -> Values:
    """In per cent of the baseline for percentage changes; otherwise the difference."""
    if entry.unit.is_percentage:
        return 100 * (policy - baseline) / (100 + baseline)
    return baseline if entry.unit.kind is Kind.BASE_LEVEL else policy - baseline


def write_macro_csv(result: Result, stream: TextIO) -> None:
    regions, items, values = _macro(result)
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["region", PERIOD, *items])
    cells = ((as_text(region), period) for region in regions for period in result.periods)
    for cell, row in zip(cells, values.tolist(), strict=True):
        writer.writerow([*cell, *map(in_full, row)])


def _macro(result: Result) -> tuple[list[str], list[str], Values]:
    """Regions, items, and a row for each region and period."""
    _, part, regional = result._select("MainMacro")
    values = np.concatenate([result._select("NatMacro")[2][:, None], regional], axis=1)
    regions = [name_of_whole(result), *part.labels[1]]
    return regions, list(part.labels[0]), values.reshape(len(values), -1).T
