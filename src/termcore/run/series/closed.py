"""A model under one closure, which stays compiled from one solve to the next."""

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.model.declarations import Variable
from termcore.model.model import Point
from termcore.model.shocks import Changes
from termcore.run.series.forecast import Forecast
from termcore.run.series.stacking import widen_changes
from termcore.solve.exact import solve_exactly
from termcore.solve.iteration import largest
from termcore.solve.outcome import ExactOutcome
from termcore.solve.preconditioner import by_region_too
from termcore.solve.solver import Problem, solve
from termcore.solve.system import System


class Closed:
    """Keeps the preconditioner, and what the iteration has learnt, between solves."""

    def __init__(self, problem: Problem, tolerance: float) -> None:
        self.problem = problem
        self.base = solve(problem, {}, None, tolerance)  # refuses an invalid closure
        self.forecast = Forecast(problem.model)
        self._tolerance = tolerance
        self._room: Changes = {}
        self._system = System(problem.model, self.base.layout, {})
        guess = self.base.guess
        # Over many solves the second level repays its cost, even where it would not in one.
        inverse = by_region_too(
            guess.preconditioner, self._system, guess.unknowns, self._system(guess.unknowns)
        )
        self._guess = evolve(guess, preconditioner=inverse)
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

    def residual(self, changes: Changes, unknowns: Values) -> float:
        system = self._system_for(changes)
        system.shock(changes)
        self.evaluations += 1
        return largest(system(unknowns))

    def solve(self, changes: Changes, start: Values) -> tuple[Values, Point, float]:
        """The unknowns, all inputs, and the largest residual."""
        system = self._system_for(changes)
        system.evaluations = 0  # the limit is for each solve
        guess = evolve(self._guess, unknowns=start)
        self._guess, residual = solve_exactly(system, changes, guess, self._tolerance)
        self.evaluations += system.evaluations
        return self._guess.unknowns, system.point(self._guess.unknowns), residual

    def _system_for(self, changes: Changes) -> System:
        variables = self.problem.model.registry.variables
        inputs = {name: v for name, v in changes.items() if variables[name].formula is None}
        room = widen_changes(self._room, inputs)
        fits = all(k in self._room and self._room[k].shape == v.shape for k, v in room.items())
        if not fits:
            self._room, self._system = room, System(self.problem.model, self.base.layout, room)
        return self._system
