"""Contributions by shock: each named group's share of any result."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError
from termcore.formats.scenario import UNNAMED_GROUP
from termcore.model.model import Point
from termcore.model.selection import Selection
from termcore.results.catalogue import Catalogue
from termcore.results.contributions_file import PATH_FILE, read_path
from termcore.results.foreign import ForeignResult
from termcore.results.inside import shocker_of
from termcore.results.result import Result
from termcore.results.tables import LongTable, long_table
from termcore.solve.outcome import ExactOutcome, LinearOutcome
from termcore.solve.path import ShockPath, follow
from termcore.solve.replay import Replay
from termcore.solve.solver import solve
from termcore.support.memory import require_memory

SHOCK = "shock"
OWN_PART = "(no shock)"  # what a plugin's result is when nothing in the model moves

_NOTICEABLE = 1e-4  # of a result's size: a larger remainder is more than the solver's tolerance
_SAME_SOLUTION = 1e3  # times the tolerance

_Parts = dict[str, Values]


def is_divided(result: Result) -> bool:
    """Whether the scenario has more than one part to tell apart."""
    scenario = result.scenario
    if scenario.subtotals or len(scenario.shocks) > 1:
        return True
    if not (scenario.shocks and scenario.overrides):
        return False
    return bool(result.periods) or len(shocker_of(result).parts(scenario)) > 1


def contributions(result: Result, selections: Sequence[str]) -> list[LongTable]:
    """Each selection's contributions, along a further first axis."""
    totals = [long_table(result, text) for text in selections]
    if isinstance(result, ForeignResult):
        found = [result.parts_of(total) for total in totals]
    elif not is_divided(result) and (result.periods or not _has_extras(result, totals)):
        found = [{_only_group(result): total.values} for total in totals]
    elif result.periods:
        raise InputError(
            "Contributions by shock are for a single solve, not a run over periods. Run the "
            "scenario with each group of shocks alone, and compare them with `termcore table`."
        )
    elif isinstance(outcome := result._outcome, ExactOutcome):
        found = _along_path(result, totals)
    else:
        found = _in_steps(result, outcome, totals)
    return [_table(total, parts) for total, parts in zip(totals, found, strict=True)]


def shock_path(result: Result) -> ShockPath:
    """The stored path to an exact solution; or else it is followed now."""
    if result._folder and (file := result._folder / PATH_FILE).exists():
        return read_path(file)
    scenario, outcome, solved = result.scenario, result._outcome, result._solved
    assert isinstance(outcome, ExactOutcome)
    shocker = shocker_of(result)
    changes = shocker.changes(scenario.each_shock(), scenario.overrides.items())
    solved = solve(result._problem, changes, None, scenario.tolerance, solved)
    assert isinstance(solved.outcome, ExactOutcome)
    if not _alike(solved.outcome.point, outcome.point, _SAME_SOLUTION * scenario.tolerance):
        raise InputError(
            "The scenario no longer gives the stored result: it, a table of its shocks or a "
            "plugin has changed. Run the simulation again."
        )
    return follow(solved, changes, shocker.parts(scenario))


def _only_group(result: Result) -> str:
    return next(iter(result.scenario.shocks), UNNAMED_GROUP)


def _alike(first: Point, second: Point, tolerance: float) -> bool:
    shared = first.keys() & second.keys()
    return all(np.allclose(first[name], second[name], tolerance, tolerance) for name in shared)


def _has_extras(result: Result, totals: Sequence[LongTable]) -> bool:
    """Whether any of these is a result that a plugin adds after the solve."""
    if not result.scenario.plugins:
        return False
    own = Catalogue.of(result._outcome.model).entries
    return any(total.entry.title not in own for total in totals)


def _along_path(result: Result, totals: Sequence[LongTable]) -> list[_Parts]:
    model = result._outcome.model
    replay, catalogue = Replay(model), Catalogue.of(model)
    extend = result._origin().extend if _has_extras(result, totals) else None
    cells = sum(total.selection.size for total in totals)
    require_memory(64 * cells * len(result.scenario.shocks), "The contributions", "Select fewer.")

    def values_at(point: Point) -> Values:
        there = Result(result.scenario, result.run, catalogue, lambda: replay.outcome(point))
        stored = extend(there)._stored if extend else {}
        return np.concatenate(
            [
                np.ravel(part.read(stored[name]) if name in stored else there._compute([part])[0])
                for name, part in ((total.entry.title, total.selection) for total in totals)
            ]
        )

    whole = np.concatenate([total.values.ravel() for total in totals])
    own = np.nan_to_num(values_at({})) if extend else np.zeros_like(whole)
    if is_divided(result):
        path = result._shock_path
        parts = dict(zip(path.groups, path.integrate(model, values_at), strict=True))
    else:
        parts = {_only_group(result): whole - own}

    found, start = [], 0
    for total in totals:
        span = slice(start, start := start + total.selection.size)
        shares = {name: values[span] for name, values in parts.items()}
        if not result.scenario.subtotals:
            shares = _close_gap(shares, whole[span] - own[span], total.entry.title)
        found.append(shares | ({OWN_PART: own[span]} if np.abs(own[span]).max() > 1e-9 else {}))
    return found


def _close_gap(parts: Mapping[str, Values], total: Values, title: str) -> _Parts:
    """The little that the solver's tolerance leaves over is shared out by the parts' sizes."""
    values = np.nan_to_num(np.stack(list(parts.values())))
    left, sizes = total - values.sum(axis=0), np.abs(values).sum(axis=0)
    gap = np.nan_to_num(np.abs(left)).max()
    if gap > _NOTICEABLE * max(sizes.max(), 1.0):
        warnings.warn(
            f"The contributions to {title} missed its total by up to {gap:.2g}, which has been "
            "shared among them. It may jump along the path, or the tolerance may be loose.",
            stacklevel=2,
        )
    equal = np.full_like(values, 1 / len(values))
    shares = np.divide(np.abs(values), sizes, equal, where=sizes > 0)
    return dict(zip(parts, values + shares * left, strict=True))


def _in_steps(result: Result, outcome: LinearOutcome, totals: Sequence[LongTable]) -> list[_Parts]:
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
