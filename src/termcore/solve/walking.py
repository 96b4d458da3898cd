"""Equilibria along a shock's line, and how fast each part of the shock moves them there."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.errors import NoSolutionError
from termcore.model.model import Model, Point
from termcore.model.shocks import Changes
from termcore.solve.exact import solve_exactly
from termcore.solve.iteration import largest
from termcore.solve.krylov import CENTRAL_STEP, Slope, slope_of, solve_linear
from termcore.solve.line import Line
from termcore.solve.solver import Solved
from termcore.solve.system import System

_NEIGHBOURS = 5  # known places from which the next is guessed
_ORDINARY_RATE = 1e-4  # of the median unknown; for a smaller one the tolerance shrinks with it
_ROUGH, _FINE = 1e-6, 1e-9  # the digits that one-sided differences keep, and central ones
_ROUNDS, _ANDERSON_STEPS, _GMRES_STEPS = 4, 60, 300


class Walk:
    """Solves at any place, starting from the places nearby and from one history of all solves."""

    def __init__(self, solved: Solved, changes: Changes, tolerance: float) -> None:
        self._model, self._tolerance = solved.problem.model, tolerance
        self.line = Line(self._model.registry.variables, changes)
        self.system = System(self._model, solved.layout, changes)
        self._guess, self._origin = solved.guess, np.zeros(solved.layout.size)
        self.unknowns = {0.0: self._origin, 1.0: solved.guess.unknowns}
        self.start = self.system.point(self._origin)
        self._rates: dict[int, dict[float, Values]] = {}

    def reach(self, place: float) -> Point:
        start = evolve(self._guess, unknowns=_interpolate_places(self.unknowns, place))
        shocks = self.line.shocks_at(place)
        self._guess, _ = solve_exactly(self.system, shocks, start, self._tolerance, self._origin)
        self.unknowns[place] = self._guess.unknowns
        return self.system.point(self._guess.unknowns)

    def rank_parts(self, parts: Sequence[Changes]) -> list[int]:
        """Their positions, ending with the one that moves most unknowns furthest, roughly."""
        pushes = (self._measure_remainder(1.0, part, self._origin) for part in parts)
        moves = [np.abs(self._guess.preconditioner @ push) for push in pushes]
        return np.argsort([np.sqrt(move).sum() for move in moves]).tolist()

    def find_rate(self, place: float, part: Changes) -> Values:
        """How fast a part moves the unknowns, at a place that has been reached."""
        known = self._rates.setdefault(id(part), {})
        rate = _interpolate_places(known, place) if known else self._origin
        for attempt in range(_ROUNDS):
            remainder = self._measure_remainder(place, part, rate)
            if (error := largest(remainder)) <= self._allow_error(rate):
                break
            at = self.unknowns[place]
            slope = slope_of(self.system, at, self.system(at))
            if attempt < 2:
                rate, left = self._accelerate(slope, rate, remainder)
                if left + _ROUGH * error <= self._allow_error(rate):
                    break
            else:
                inverse = self._guess.preconditioner
                rate = rate - solve_linear(slope, inverse, remainder, _ROUGH, _GMRES_STEPS)[0]
        else:
            if not error <= 1e3 * self._allow_error(rate):
                cell = self.system.layout.residual_at(int(np.argmax(np.abs(remainder))))
                raise NoSolutionError(
                    "The shocks' contributions are not defined: on the way to the solution the "
                    f"closure is singular, at {cell}."
                )
        known[place] = rate
        return rate

    def _allow_error(self, rate: Values) -> float:
        share = min(float(np.median(np.abs(rate))) / _ORDINARY_RATE, 1.0)
        return max(self._tolerance * share, _FINE * largest(rate))

    def _accelerate(self, slope: Slope, rate: Values, remainder: Values) -> tuple[Values, float]:
        """Anderson's method on the linear equations, which share a Jacobian with the others."""
        inverse, history = self._guess.preconditioner, self._guess.history
        best = rate, (first := largest(remainder))
        correction = inverse @ remainder
        for _ in range(_ANDERSON_STEPS):
            move = history.step(correction)
            if not largest(change := slope(move)) < np.inf:
                break
            rate, remainder, turn = rate + move, remainder + change, inverse @ change
            history.record(move, turn)
            correction = correction + turn
            if (error := largest(remainder)) < best[1]:
                best = rate, error
            if error <= max(self._allow_error(rate) - _ROUGH * first, _ROUGH * first):
                break
        return best

    def _measure_remainder(self, place: float, part: Changes, rate: Values) -> Values:
        """The slope of the residuals as a part pushes, and the unknowns move at some rate."""
        variables, shocks = self._model.registry.variables, self.line.shocks_at(place)
        push = {name: self.line.speed_at(place) * change for name, change in part.items()}
        levels = {name: variables[name].unchanged + shocks[name] for name in push}
        step = CENTRAL_STEP / (max(measure_length(self._model, levels, push), largest(rate)) or 1)
        sides = []
        for signed in (step, -step):
            self.system.shock({k: v + signed * push.get(k, 0.0) for k, v in shocks.items()})
            sides.append(self.system(self.unknowns[place] + signed * rate))
        self.system.shock(shocks)
        return (sides[0] - sides[1]) / (2 * step)


def measure_length(model: Model, point: Point, move: Point) -> float:
    """The largest relative change that a move makes."""
    variables = model.registry.variables
    lengths = (
        min(largest(values), 1.0) if variables[name].change else largest(values / point[name])
        for name, values in move.items()
    )
    return max(lengths, default=0.0)


def _interpolate_places(known: Mapping[float, Values], place: float) -> Values:
    """Lagrange's polynomial through the nearest known places."""
    near = sorted(known, key=lambda other: abs(other - place))[:_NEIGHBOURS]
    weights = [prod((place - b) / (a - b) for b in near if b != a) for a in near]
    return np.array(weights) @ np.array([known[a] for a in near])
