"""A model under one closure, which stays compiled from one solve to the next."""

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.errors import NoSolutionError
from termcore.model.declarations import Variable
from termcore.model.model import Formulas, Point
from termcore.model.shocks import Changes
from termcore.run.series.forecast import Forecast
from termcore.run.series.memo import Memo, make_key
from termcore.run.series.stacking import widen_changes
from termcore.solve.chaining import chain_indexes
from termcore.solve.exact import Guess, solve_exactly
from termcore.solve.iteration import largest
from termcore.solve.line import CompoundingLine
from termcore.solve.outcome import ExactOutcome
from termcore.solve.preconditioner import by_region_too
from termcore.solve.route import Route
from termcore.solve.solver import Problem, solve
from termcore.solve.system import System

_LESSONS = 3  # later solves teach the iteration little more
_FAR = 0.2  # in logarithms; after no larger a move, indexes between two points will do
_ROUNDING = 1e-13


class _Relative(System):
    """Residuals, less those that an earlier solution was left with.

    Two solutions that share their error differ by the effect of their shocks, however small.
    """

    leftover: Values | float = 0.0

    def __call__(self, unknowns: Values) -> Values:
        return super().__call__(unknowns) - self.leftover


@frozen(eq=False)
class _Task:
    """One solve: it moves from `origin`, and starts looking at `start`."""

    system: _Relative
    changes: Changes
    origin: Values
    start: Values
    leftover: Values | float


@frozen(eq=False)
class Found:
    """A solution: the unknowns and all inputs.

    `error` is its largest residual beyond `leftover`. `route` is the way to it, if its indexes
    are chained; `jump` says why none was found.
    """

    unknowns: Values
    point: Point
    error: float
    leftover: Values | float
    cached: bool
    route: Route | None = None
    jump: str = ""

    @property
    def residual(self) -> float:
        return self.error + largest(np.asarray(self.leftover))


class Closed:
    """Keeps the preconditioner, and what the iteration learnt in its first solves.

    It learns from those alone, and repeats any of them that came from the cache before it solves
    anew. So a run that was interrupted goes on exactly as a whole one does.

    Args:
        key: What sets this problem apart from others in the cache.
    """

    def __init__(self, problem: Problem, tolerance: float, memo: Memo, key: str) -> None:
        self.problem = problem
        self.base = solve(problem, {}, None, tolerance)  # refuses an invalid closure
        self._forecast = Forecast(problem.model)
        self._tolerance = tolerance / 2  # the other half is for what is left over
        self._memo, self._key = memo, key
        self._room: Changes = {}
        self._system = _Relative(problem.model, self.base.layout, {})
        guess = self.base.guess
        # Over many solves the second level repays its cost, even where it would not in one.
        inverse = by_region_too(
            guess.preconditioner, self._system, guess.unknowns, self._system(guess.unknowns)
        )
        self._guess = evolve(guess, preconditioner=inverse)
        self._lessons = 0
        self._missed: list[_Task] = []
        self.evaluations = self.base.evaluations + self._system.evaluations

    def exogenous_at(self, outcome: ExactOutcome) -> Changes:
        """The shocks under which this closure has the same solution as another."""
        variables = self.problem.model.registry.variables
        changes = {
            name: values - variables[name].unchanged
            for name, values in outcome.point.items()
            if self.problem.exogenous[name].any()
        }
        blocks = [b for b in self.base.layout.residuals if isinstance(b.item, Variable)]
        wanted = [b.selection.of_formula(outcome.formulas[b.item.name]) for b in blocks]
        for block, values in zip(blocks, outcome.evaluate(wanted), strict=True):
            change = np.where(block.mask, values - variables[block.item.name].unchanged, 0.0)
            nothing = np.zeros((1,) * change.ndim)
            changes[block.item.name] = block.selection.written(nothing, change)
        return changes

    def unknowns_at(self, point: Point) -> Values:
        unknowns = np.zeros(self.base.layout.size)
        for block in self.base.layout.unknowns:
            if (values := point.get(block.item.name)) is not None:
                levels = np.broadcast_to(values, block.selection.shape)[block.mask]
                unknowns[block.span] = levels if block.is_change else np.log(levels)
        return unknowns

    def find_residuals(self, changes: Changes, unknowns: Values) -> Values:
        system = self._system_for(changes)
        system.leftover = 0.0
        system.shock(changes)
        self.evaluations += 1
        return system(unknowns)

    def solve(
        self, below: Changes, changes: Changes, origin: Values, leftover: Values | float
    ) -> Found:
        """The solution for `changes`. `origin` is that for `below`, with residuals `leftover`."""
        push = self._forecast.push(below, changes)
        start = origin + self._forecast.move(push)
        task = _Task(self._system_for(changes), changes, origin, start, leftover)
        self._key = make_key(self._key, {**changes, " origin": origin})
        is_lesson = bool(push) and self._lessons < _LESSONS
        self._lessons += is_lesson
        known = self._recall(task)
        if known is not None:
            unknowns, error = known
            self._missed += [task] * is_lesson
        else:
            self._repeat_lessons()
            guess, error = self._iterate(task)
            unknowns, self._guess = guess.unknowns, guess if is_lesson else self._guess
            if not np.array_equal(origin, unknowns):
                self._memo.keep(self._key, np.append(unknowns, error))
        self._forecast.learn(push, unknowns - origin)
        return Found(unknowns, task.system.point(unknowns), error, leftover, known is not None)

    def chain_indexes(
        self, found: Found, below: Changes, changes: Changes, origin: Values, formulas: Formulas
    ) -> Found:
        """The last solution again, with indexes chained from its origin if that is far off."""
        if largest(found.unknowns - origin) <= _FAR:
            return found
        self._repeat_lessons()
        system, before = self._system, self._system.evaluations
        line = CompoundingLine(self.problem.model.registry.variables, changes, below)
        system.leftover, guess = found.leftover, evolve(self._guess, unknowns=found.unknowns)
        try:
            chained = chain_indexes(system, line, origin, formulas, guess, self._tolerance)
        except NoSolutionError as end:
            return evolve(found, jump=str(end))
        finally:
            self.evaluations += system.evaluations - before
        if not chained:
            return found
        unknowns = chained.guess.unknowns
        point, error = system.point(unknowns), chained.residual
        return evolve(found, unknowns=unknowns, point=point, error=error, route=chained.route)

    def _repeat_lessons(self) -> None:
        while self._missed:
            self._guess = self._iterate(self._missed.pop(0))[0]

    def _recall(self, task: _Task) -> tuple[Values, float] | None:
        """The stored solution and its residual, if the equations still give it that residual."""
        stored = self._memo.recall(self._key)
        if stored is None or len(stored) != len(task.origin) + 1:
            return None
        unknowns, error = stored[:-1], float(stored[-1])
        now = largest(self.find_residuals(task.changes, unknowns) - task.leftover)
        return (unknowns, error) if abs(now - error) <= _ROUNDING else None

    def _iterate(self, task: _Task) -> tuple[Guess, float]:
        system, before = task.system, task.system.evaluations
        system.leftover = task.leftover
        guess = evolve(self._guess, unknowns=task.start)
        found = solve_exactly(system, task.changes, guess, self._tolerance, task.origin)
        self.evaluations += system.evaluations - before
        return found

    def _system_for(self, changes: Changes) -> _Relative:
        variables = self.problem.model.registry.variables
        inputs = {name: v for name, v in changes.items() if variables[name].formula is None}
        room = widen_changes(self._room, inputs)
        fits = all(k in self._room and self._room[k].shape == v.shape for k, v in room.items())
        if not fits:
            self._room, self._system = room, _Relative(self.problem.model, self.base.layout, room)
        return self._system
