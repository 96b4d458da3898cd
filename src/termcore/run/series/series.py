"""`Series`: one calibration, many solves, and the result over periods that they make."""

import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.database import Database, Set, require_sound
from termcore.errors import InputError, listing, warn_user
from termcore.formats.files import located
from termcore.formats.scenario import Scenario, linear_steps
from termcore.model.closure import choose_closure
from termcore.model.given import add_groups
from termcore.model.model import Model
from termcore.model.shocks import Changes, Shocker
from termcore.results import PathResult, Result, data_of
from termcore.results.catalogue import PERIOD
from termcore.results.checks import self_checks
from termcore.results.paths import PATHS
from termcore.run.series.closed import Closed
from termcore.run.series.memo import Memo, make_key
from termcore.run.series.recording import Extras, Recording, Run
from termcore.run.series.stacking import as_changes, stack_shocks
from termcore.solve.iteration import largest
from termcore.solve.outcome import ExactOutcome
from termcore.solve.replay import Replay
from termcore.solve.solver import Problem, Solved
from termcore.support.progress import listening

if TYPE_CHECKING:
    import xarray

    from termcore.host.plugins import Plugins

_CLOSURES_KEPT = 3

_ClosureKey = tuple[str, tuple[str, ...]]


@frozen(eq=False)
class _Step:
    """What a later solve needs of an earlier one."""

    closure: _ClosureKey
    changes: Changes
    outcome: ExactOutcome


class Series:
    """Solves of one model over some periods. A plugin gets one from `termcore_run`.

    The model is calibrated once, and every solution is a change from that base year, so a period
    needs no database of its own. Solutions are cached on disk as they are found.
    """

    def __init__(
        self,
        plugins: "Plugins",
        describe: Callable[[Scenario, Solved, float], Run],
        scenario: Scenario,
        database: Database,
        periods: Set,
    ) -> None:
        if linear_steps(scenario):
            raise InputError(f"A run over periods needs the method exact, not {scenario.method}.")
        self.database = database
        self._base_gaps = require_sound(database)
        self._began = time.perf_counter()
        self._plugins, self._scenario, self._periods = plugins, scenario, periods
        self._model = Model(plugins.registry(scenario.variant, database), database)
        self.variables = tuple(self._model.registry.variables.values())
        self._closures = plugins.closures(scenario.variant, database)
        self._recording, self._describe = Recording(self._model, periods), describe
        self._records: dict[_ClosureKey, Run] = {}
        self._replay, self._memo = Replay(self._model), Memo()
        settings = scenario.variant, scenario.plugins, scenario.tolerance
        self._key = make_key(repr(settings), database.held)
        self._closed: dict[_ClosureKey, Closed] = {}
        self._steps: WeakKeyDictionary[Result, _Step] = WeakKeyDictionary()
        self._preparations = 0
        self._runs: dict[str, list[Run]] = {path: [] for path in PATHS}

    def solve(
        self,
        scenario: Scenario,
        reference: Result | None = None,
        *,
        given: Mapping[str, Any] | None = None,
        trends: Mapping[str, Any] | None = None,
        fraction: float = 1.0,
        compared: bool = False,
    ) -> Result:
        """Solve with a scenario's closure, swaps and shocks. Results are since the base year.

        Args:
            reference: An earlier solve of this series. What is now exogenous starts from its
                value there, and the shocks come on top. Under another closure it is first rerun.
            given: Whole variables to set before the shocks, in the units of results.
            trends: Shocks by selection, for elements that are exogenous and have no other.
            fraction: The part of each shock that applies, compounded: 0.25 for a quarter's growth.
            compared: Whether the result will be compared with its reference. If they are far apart,
                as after a plant's closure, indexes are then chained from the one to the other.
        """
        with listening(lambda *_: None):  # the caller knows better how far the series has come
            key, closed = self._close(scenario)
            before = closed.evaluations
            below, start, leftover = self._find_start(key, closed, reference)
            inherited = below | as_changes(self._model, given or {})
            changes = stack_shocks(
                self._shocker(closed, reference), inherited, scenario, trends or {}, fraction
            )
            noise: Values | float = 0.0
            if leftover is not None and largest(leftover) <= self._scenario.tolerance:
                noise = leftover
            found = closed.solve(below, changes, start, noise)
            if compared:
                formulas = self._replay.outcome(found.point).formulas
                found = closed.chain_indexes(found, below, changes, start, formulas)
        run: dict[str, Any] = {"residual": found.residual, "cached": found.cached}
        run["evaluations"] = closed.evaluations - before
        if leftover is not None:
            run["rerun_residual"] = largest(leftover)
        step = _Step(key, changes, self._replay.outcome(found.point, found.route))
        return self._check_step(scenario, step, run, found.jump)

    def require_valid(self, scenario: Scenario) -> None:
        """Find any fault in a scenario's closure or shocks now, not when its period comes."""
        shocker = self._shocker(self._close(scenario)[1])
        if idle := shocker.without_effect(stack_shocks(shocker, {}, scenario, {}, 1.0)):
            warn_user(f"With no flow in this database, and so no effect: {listing(idle)}.")

    def record(self, baseline: Result, policy: Result) -> None:
        """Keep the next period's two solutions. Only their inputs and small results are held."""
        additions = list(self._plugins.implementations("termcore_after_solve"))
        for path, result in zip(PATHS, (baseline, policy), strict=True):
            self._find_step(result)
            self._recording.add(path, data_of(result), additions)
            self._runs[path].append(result.run)

    def result(self, more: Callable[[PathResult], Extras] = lambda _: {}) -> PathResult:
        """The deviations in all periods. `more` works out further results from them, by name."""
        if len(self._runs["policy"]) != len(self._periods):
            raise InputError("A series must record each of its periods once.")
        run = {**self._runs["policy"][-1], **_summarise_runs(self._periods, self._runs)}
        run["solve_seconds"] = time.perf_counter() - self._began
        run["evaluations"] += self._preparations
        for own in ("cached", "rerun_residual"):
            run.pop(own, None)
        return PathResult(self._recording.result(self._scenario, run, more))

    def table(self, selection: str, file: str, dates: Set) -> "xarray.DataArray":
        """A table file's values for a selection, and NaN where it has none.

        Its column `period` may name any of `dates`. An axis without a column is left out.
        """
        import xarray

        from termcore.formats.tables import read_long_table

        entry, part = self._recording.catalogue.select(selection, self._scenario.groups)
        sets = (add_groups(set_, self._scenario.groups) for set_ in part.sets)
        axes = dict(zip(part.axes, sets, strict=True)) | {PERIOD: dates}
        path = located(file, self._scenario.folder)
        selected = dict(zip(part.axes, part.positions, strict=True))
        values = read_long_table(path, axes, None, entry.unit.is_percentage, selected)
        listed = {
            axis: list(set_.labels)
            for (axis, set_), length in zip(axes.items(), values.shape, strict=True)
            if length == len(set_)
        }
        table = xarray.DataArray(values.reshape([*map(len, listed.values())]), listed, [*listed])
        wanted = zip(part.axes, part.labels, strict=True)
        table = table.sel({axis: list(labels) for axis, labels in wanted if axis in listed})
        return table.assign_attrs(units=entry.unit.text)

    def _close(self, scenario: Scenario) -> tuple[_ClosureKey, Closed]:
        key = scenario.closure, tuple(scenario.swaps)
        if (closed := self._closed.pop(key, None)) is None:
            masks = choose_closure(self._model, self._closures, *key, self._scenario.groups)
            problem = Problem(self._model, *masks, scenario.swaps, self._scenario.groups)
            closed = Closed(problem, self._scenario.tolerance, self._memo, f"{self._key} {key}")
            self._preparations += closed.evaluations
            self._records[key] = self._describe(scenario, closed.base, 0.0)
        self._closed = dict([*self._closed.items(), (key, closed)][-_CLOSURES_KEPT:])
        return key, closed

    def _shocker(self, closed: Closed, reference: Result | None = None) -> Shocker:
        shocker = Shocker.of(self._model, closed.problem.exogenous, self._scenario)
        return evolve(shocker, growth=data_of(reference).read) if reference else shocker

    def _find_start(
        self, key: _ClosureKey, closed: Closed, reference: Result | None
    ) -> tuple[Changes, Values, Values | None]:
        """The shocks and unknowns that give the reference, and the residuals of any rerun."""
        if reference is None:
            return {}, closed.unknowns_at({}), None
        step = self._find_step(reference)
        start = closed.unknowns_at(step.outcome.point)
        if step.closure == key:
            return dict(step.changes), start, None
        changes = closed.exogenous_at(step.outcome)
        return changes, start, closed.find_residuals(changes, start)

    def _find_step(self, result: Result) -> _Step:
        if result not in self._steps:
            raise InputError("A series takes only the results of its own solves.")
        return self._steps[result]

    def _check_step(self, scenario: Scenario, step: _Step, run: Run, jump: str) -> Result:
        checks, faults = self_checks(step.outcome, self._base_gaps, self._scenario.tolerance, jump)
        for fault in faults:
            warnings.warn(fault, stacklevel=4)
        run = {**self._records[step.closure], **run, "checks": checks, "warnings": faults}
        result = Result(self._recording.solution(scenario, run, step.outcome))
        self._steps[result] = step
        return result


def _summarise_runs(periods: Set, runs: Mapping[str, Sequence[Run]]) -> dict[str, Any]:
    """The worst of each check, and each period's solves."""
    dated = [
        (f"{path}, {period}", run)
        for path, own in runs.items()
        for period, run in zip(periods.labels, own, strict=True)
    ]
    checks = {}
    for name in dict.fromkeys(name for _, run in dated for name in run["checks"]):
        made = (pair for pair in dated if name in pair[1]["checks"])
        when, run = max(made, key=lambda pair: pair[1]["checks"][name]["gap"])
        checks[name] = {**run["checks"][name], "at": f"{run['checks'][name]['at']} in the {when}"}
    shown = ("residual", "evaluations", "cached", "rerun_residual")
    return {
        "residual": max(run["residual"] for _, run in dated),
        "evaluations": sum(run["evaluations"] for _, run in dated),
        "checks": checks,
        "warnings": [f"In the {when}: {text}" for when, run in dated for text in run["warnings"]],
        "periods": {
            period: {
                path: {key: own[k][key] for key in shown if key in own[k]}
                for path, own in runs.items()
            }
            for k, period in enumerate(periods.labels)
        },
    }
