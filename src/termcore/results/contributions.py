"""Contributions by shock: each named group's share of any result."""

import warnings
from collections.abc import Mapping, Sequence
from weakref import WeakKeyDictionary

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError
from termcore.formats.scenario import UNNAMED_GROUP
from termcore.model.model import Point
from termcore.model.selection import Selection
from termcore.model.shocks import Changes
from termcore.results.catalogue import Catalogue
from termcore.results.data import ResultData
from termcore.results.sources import GempackSource, SolveSource, StoredSource
from termcore.results.tables import LongTable
from termcore.solve.layout import Layout
from termcore.solve.outcome import ExactOutcome, LinearOutcome
from termcore.solve.path import ALL_SHOCKS, ShockPath, follow
from termcore.solve.replay import Replay
from termcore.solve.route import Route
from termcore.solve.solver import solve
from termcore.support.memory import require_memory

SHOCK = "shock"
OWN_PART = "(no shock)"  # what a plugin's result is when nothing in the model moves

_NOTICEABLE = 1e-4  # of a result's size: a larger remainder is more than the solver's tolerance
_NOTICEABLE_IF_CHAINED = 0.02  # the path has two-point indexes in its equations
_SAME_SOLUTION = 1e3  # times the tolerance

_Parts = dict[str, Values]

_followed: WeakKeyDictionary[ResultData, ShockPath] = WeakKeyDictionary()  # each costs many solves


def is_divided(result: ResultData) -> bool:
    """Whether the scenario has more than one part to tell apart."""
    scenario = result.scenario
    if scenario.subtotals or len(scenario.shocks) > 1:
        return True
    if not (scenario.shocks and scenario.overrides):
        return False
    return bool(result.periods) or len(result.shocker.fit_slots(scenario).parts(scenario)) > 1


def contributions(result: ResultData, selections: Sequence[str]) -> list[LongTable]:
    """Each selection's contributions, along a further first axis."""
    totals = [result.table(text) for text in selections]
    if isinstance(result.source, GempackSource):
        found = [_read_subtotals(result.source, total) for total in totals]
    elif not is_divided(result) and (result.periods or not _has_extras(result, totals)):
        found = [{_only_group(result): total.values} for total in totals]
    elif result.periods:
        raise InputError(
            "Contributions by shock are for a single solve, not a run over periods. Run the "
            "scenario with each group of shocks alone, and compare them with `termcore table`."
        )
    elif isinstance(outcome := result.outcome, ExactOutcome):
        found = _along_path(result, totals)
    else:
        found = _in_steps(result, outcome, totals)
    return [_table(total, parts) for total, parts in zip(totals, found, strict=True)]


def recall_shock_path(result: ResultData) -> ShockPath | None:
    """The path to an exact solution, if contributions have been asked for."""
    return _followed.get(result)


def _find_shock_path(result: ResultData) -> ShockPath:
    if result not in _followed:
        stored = result.source.find_path() if isinstance(result.source, StoredSource) else None
        _followed[result] = stored or _follow_shocks(result)
    return _followed[result]


def _follow_shocks(result: ResultData) -> ShockPath:
    scenario, outcome, solved = result.scenario, result.outcome, result.solved
    assert isinstance(outcome, ExactOutcome)
    shocker = result.shocker.fit_slots(scenario)
    changes = shocker.changes(scenario.each_shock(), scenario.overrides.items())
    if solved is None or not _are_same(solved.changes, changes):
        problem = evolve(result.problem, model=shocker.model)
        solved = solve(problem, changes, None, scenario.tolerance, solved)
    assert isinstance(solved.outcome, ExactOutcome)
    if shocker.model.slots != result.model.slots or not _alike(
        solved.outcome.point, outcome.point, _SAME_SOLUTION * scenario.tolerance
    ):
        raise InputError(
            "The scenario no longer gives the stored result: it, a table of its shocks or a "
            "plugin has changed. Run the simulation again."
        )
    return follow(solved, changes, shocker.parts(scenario), scenario.tolerance)


def _read_subtotals(source: GempackSource, total: LongTable) -> _Parts:
    if not (subtotals := source.subtotals[total.entry.title]):
        raise InputError("This solution has no subtotals.")
    return {name: total.selection.read(values) for name, values in subtotals.items()}


def _only_group(result: ResultData) -> str:
    return next(iter(result.scenario.shocks), UNNAMED_GROUP)


def _are_same(first: Changes, second: Changes) -> bool:
    return first.keys() == second.keys() and all(np.array_equal(first[k], second[k]) for k in first)


def _alike(first: Point, second: Point, tolerance: float) -> bool:
    shared = first.keys() & second.keys()
    return all(np.allclose(first[name], second[name], tolerance, tolerance) for name in shared)


def _has_extras(result: ResultData, totals: Sequence[LongTable]) -> bool:
    """Whether any of these is a result that a plugin adds after the solve."""
    if not result.scenario.plugins:
        return False
    own = Catalogue.of(result.model).entries
    return any(total.entry.title not in own for total in totals)


def _along_path(result: ResultData, totals: Sequence[LongTable]) -> list[_Parts]:
    model = result.model
    replay, catalogue = Replay(model), Catalogue.of(model)
    extend = result.origin().extend if _has_extras(result, totals) else None
    cells = sum(total.selection.size for total in totals)
    require_memory(64 * cells * len(result.scenario.shocks), "The contributions", "Select fewer.")

    def values_at(point: Point, route: Route | None = None) -> Values:
        source = SolveSource.of(replay.outcome(point, route), catalogue, None)
        there = ResultData(result.scenario, result.run, catalogue, source)
        there = extend(there) if extend else there
        return np.concatenate(
            [
                np.ravel(there.read(part) if part.name in there.added else source.compute(part))
                for part in (total.selection for total in totals)
            ]
        )

    whole = np.concatenate([total.values.ravel() for total in totals])
    own = np.nan_to_num(values_at({})) if extend else np.zeros_like(whole)
    chained = isinstance(outcome := result.outcome, ExactOutcome) and outcome.route
    if is_divided(result):
        path = _find_shock_path(result)
        layout = Layout.of(model, result.problem.exogenous) if chained else None
        parts = dict(zip(path.groups, path.integrate(model, values_at, layout), strict=True))
        if ALL_SHOCKS in parts:  # the path's equations have two-point indexes, so it ends short
            reached = parts.pop(ALL_SHOCKS)
            stretch = np.divide(whole - own, reached, np.ones_like(whole), where=reached != 0)
            parts = {name: values * stretch.clip(0.9, 1.1) for name, values in parts.items()}
    else:
        parts = {_only_group(result): whole - own}

    found, start, slack = [], 0, _NOTICEABLE_IF_CHAINED if chained else _NOTICEABLE
    for total in totals:
        span = slice(start, start := start + total.selection.size)
        shares = {name: values[span] for name, values in parts.items()}
        if not result.scenario.subtotals:
            shares = _close_gap(shares, whole[span] - own[span], total.entry.title, slack)
        found.append(shares | ({OWN_PART: own[span]} if np.abs(own[span]).max() > 1e-9 else {}))
    return found


def _close_gap(parts: Mapping[str, Values], total: Values, title: str, slack: float) -> _Parts:
    """The little that the solver's tolerance leaves over is shared out by the parts' sizes."""
    values = np.nan_to_num(np.stack(list(parts.values())))
    left, sizes = total - values.sum(axis=0), np.abs(values).sum(axis=0)
    gap = np.nan_to_num(np.abs(left)).max()
    if gap > slack * max(sizes.max(), 1.0):
        warnings.warn(
            f"The contributions to {title} missed its total by up to {gap:.2g}, which has been "
            "shared among them. It may jump along the path, or the tolerance may be loose.",
            stacklevel=2,
        )
    equal = np.full_like(values, 1 / len(values))
    shares = np.divide(np.abs(values), sizes, equal, where=sizes > 0)
    return dict(zip(parts, values + shares * left, strict=True))


def _in_steps(
    result: ResultData, outcome: LinearOutcome, totals: Sequence[LongTable]
) -> list[_Parts]:
    """GEMPACK's subtotals, which were solved for along with the steps."""
    if _has_extras(result, totals):
        raise InputError("For the contributions to a plugin's own results, use --method exact.")
    if not outcome.parts:
        return [{_only_group(result): total.values} for total in totals]
    registry = outcome.model.registry
    found = outcome.contributions([(registry.variable(t.entry.title), t.selection) for t in totals])
    return [{name: values[k] for name, values in found.items()} for k in range(len(totals))]


def _table(total: LongTable, parts: _Parts) -> LongTable:
    values = np.stack([np.reshape(own, total.values.shape) for own in parts.values()])
    part, axes = total.selection, (SHOCK, *total.selection.axes)
    return LongTable(
        evolve(total.entry, axes=axes),
        Selection(part.name, axes, (Set(parts), *part.sets), (None, *part.positions)),
        np.where(np.isnan(total.values), np.nan, values),
    )
