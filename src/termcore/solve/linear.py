"""The linear solves of Johansen's method and of the methods that take steps."""

from collections.abc import Mapping

import numpy as np

from termcore.algebra import Values
from termcore.errors import NoSolutionError
from termcore.model.model import Model, Point
from termcore.model.shocks import Changes
from termcore.solve.iteration import largest
from termcore.solve.krylov import CENTRAL_STEP, slope_of, solve_linear
from termcore.solve.outcome import LinearOutcome, data_of, data_rates, model_at
from termcore.solve.preconditioner import Preconditioner
from termcore.solve.stepping import State, Steps
from termcore.solve.system import System
from termcore.support.progress import report_progress

_ACCURACY = 1e-10
_GMRES_STEPS = 400


def solve_in_steps(
    system: System,
    inverse: Preconditioner,
    changes: Changes,
    parts: Mapping[str, Changes],
    steps: Steps,
    tolerance: float,
) -> tuple[LinearOutcome, float, int]:
    """The outcome, with a subtotal for each of `parts`. One Euler step is Johansen's method.

    Also the largest residual that a linear solve left, and the evaluations in later steps.
    """
    directions: list[list[Point]] = []
    residual, evaluations = 0.0, 0
    inputs = {**changes, **system.point(np.zeros(system.layout.size))}  # the same in every step

    def rate(state: State, done: float) -> State:
        nonlocal residual, evaluations
        count = len(directions)
        report_progress(f"Solving: step {count + 1} of {steps.solves}", count / steps.solves)
        current = System(model_at(system.model, state), system.layout, inputs) if count else system
        directions.append([])
        for part in (changes, *parts.values()):
            pace = _pace(system.model, part, changes, done)
            direction, remainder = _direction(current, inverse, pace, tolerance)
            directions[-1].append(direction)
            residual = max(residual, remainder)
        evaluations += current.evaluations if count else 0
        return data_rates(current.model, directions[-1][0])

    end = steps.follow(data_of(system.model), rate)
    return LinearOutcome(system.model, steps, directions, tuple(parts), end), residual, evaluations


def shock_slope(system: System, changes: Changes) -> Values:
    """The first-order effect of a shock on the residuals in the base year."""
    at = np.zeros(system.layout.size)
    if not (longest := max(map(largest, changes.values()), default=0.0)):
        return at
    step = CENTRAL_STEP / min(longest, 1.0)
    sides = []
    for signed in (step, -step):
        system.shock({name: signed * change for name, change in changes.items()})
        sides.append(system(at))
    system.shock({})
    return (sides[0] - sides[1]) / (2 * step)


def _pace(model: Model, part: Changes, whole: Changes, done: float) -> Changes:
    """A shock is cut into equal parts of the level, which are unequal parts of the level so far."""
    variables = model.registry.variables
    return {
        name: change if variables[name].change else change / (1 + done * whole[name])
        for name, change in part.items()
    }


def _direction(
    system: System, inverse: Preconditioner, changes: Changes, tolerance: float
) -> tuple[Point, float]:
    """The first-order change in every input, and the residual left by the linear solve."""
    wanted = -shock_slope(system, changes)
    slope = slope_of(system, np.zeros_like(wanted), None)
    move, remainder = solve_linear(slope, inverse, wanted, _ACCURACY, _GMRES_STEPS)
    if not largest(remainder) < tolerance * max(1.0, largest(wanted), largest(move)):  # inf too
        stuck = system.layout.residual_at(int(np.argmax(np.abs(remainder))))
        raise NoSolutionError(
            f"A linear step has no solution: {stuck} cannot be met. Either the closure is "
            "singular, or earlier steps were too long for this shock. Try --method exact."
        )
    base = system.point(np.zeros_like(move))
    direction = {name: np.zeros_like(base[name]) + changes.get(name, 0.0) for name in base}
    direction = {name: np.array(values) for name, values in direction.items()}
    for block in system.layout.unknowns:
        direction[block.item.name][block.mask] = move[block.span]
    return direction, largest(remainder)
