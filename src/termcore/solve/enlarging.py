"""Shocks so small that their effects would be lost in the last digits of ratios near 1.

Two multiples of the shock are solved, and each result is read off the parabola through them and
the base year.
"""

import numpy as np
from attrs import evolve

from termcore.model.model import Model
from termcore.model.shocks import Changes
from termcore.solve.exact import Guess, solve_exactly
from termcore.solve.iteration import largest
from termcore.solve.outcome import ExactOutcome
from termcore.solve.system import System

SMALLEST_SHOCK = 1e-4
_ENLARGED = 2e-4  # at twice this, what a parabola leaves out is under a millionth of the effect
_TIGHTER = 0.03  # a slope keeps fewer digits than the solutions that it is taken from


def measure_shock(model: Model, changes: Changes) -> float:
    """The largest change, relative to its variable's natural size."""
    sizes = [0.0]
    for name, change in changes.items():
        variable = model.registry.variables[name]
        sizes.append(largest(change) / (model.measure_scale(variable) if variable.change else 1.0))
    return max(sizes)


def solve_enlarged(
    system: System, changes: Changes, guess: Guess, tolerance: float
) -> tuple[ExactOutcome, Guess, float]:
    """The outcome, its unknowns, and the residual of the enlarged shock."""
    origin = np.zeros(system.layout.size)

    def solve_multiple(times: float, start: Guess, scale: float) -> tuple[Guess, float]:
        larger = {name: np.asarray(times * change) for name, change in changes.items()}
        start = evolve(start, unknowns=scale * start.unknowns)
        return solve_exactly(system, larger, start, _TIGHTER * tolerance, origin)

    times = _ENLARGED / measure_shock(system.model, changes)
    once, _ = solve_multiple(times, guess, 0.0)
    if (excess := largest(once.unknowns) / _ENLARGED) > 10:  # a target can take a far larger move
        fewer = max(times / excess, 1.0)
        (once, _), times = solve_multiple(fewer, once, fewer / times), fewer
    near = (2 * times - 1) / times**2, system.point(once.unknowns)
    twice, residual = solve_multiple(2 * times, once, 2.0)
    far = (1 - times) / (2 * times**2), system.point(twice.unknowns)
    system.shock(changes)
    guess = evolve(twice, unknowns=near[0] * once.unknowns + far[0] * twice.unknowns)
    point = system.point(guess.unknowns)
    return ExactOutcome(system.model, point, enlarged=(near, far)), guess, residual
