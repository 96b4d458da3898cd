"""The exact solution: accelerated iteration, then Newton's method, then the shock in stages."""

import copy

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.errors import NoSolutionError
from termcore.model.shocks import Changes
from termcore.solve import preconditioner
from termcore.solve.anderson import LONGEST_STEP, History
from termcore.solve.blas import one_blas_thread
from termcore.solve.krylov import slope_of, solve_linear
from termcore.solve.preconditioner import Preconditioner
from termcore.solve.system import System
from termcore.support.progress import report_progress

MOST_EVALUATIONS = 6000
_PATIENCE = 40  # steps allowed for the residual to halve
_NEWTON_STEPS = 6
_GMRES_STEPS = 150
_STAGE_TOLERANCE = 1e-5
_SHORTEST_STAGE = 1 / 128


@frozen(eq=False)
class Guess:
    """Where to start, and what is known there. A finished solve is a good guess for the next."""

    unknowns: Values
    preconditioner: Preconditioner
    history: History


@frozen(eq=False)
class Attempt:
    """The best point that a method reached."""

    unknowns: Values
    residuals: Values

    @property
    def error(self) -> float:
        return largest(self.residuals)


def largest(values: Values) -> float:
    size = float(np.abs(values).max(initial=0.0))
    return size if np.isfinite(size) else np.inf


@one_blas_thread()
def solve_exactly(
    system: System, changes: Changes, guess: Guess, tolerance: float
) -> tuple[Guess, float]:
    """The solution, and its largest residual."""
    history = copy.deepcopy(guess.history)
    system.shock(changes)
    attempt = _iterate(system, guess.unknowns, guess.preconditioner, history, tolerance)
    if attempt.error <= tolerance:
        return Guess(attempt.unknowns, guess.preconditioner, history), attempt.error
    attempt, inverse = _newton(system, attempt, guess.preconditioner, tolerance)
    if attempt.error > tolerance:
        attempt, inverse = _in_stages(system, changes, tolerance)
    return Guess(attempt.unknowns, inverse, History(system.layout.size)), attempt.error


def _iterate(
    system: System, start: Values, inverse: Preconditioner, history: History, tolerance: float
) -> Attempt:
    best = now = Attempt(start, system(start))
    first = halved = error = best.error
    waited = 0
    correction = inverse @ now.residuals
    while tolerance < error < np.inf and waited < _PATIENCE and _may_go_on(system):
        report_progress(f"Solving: residual {error:.0e}", _fraction(first, error, tolerance))
        move = history.step(correction)
        for _ in range(4):
            trial = Attempt(now.unknowns + move, system(now.unknowns + move))
            if (error := trial.error) < np.inf:
                break
            move = move / 4
        else:
            break
        earlier, correction = correction, inverse @ trial.residuals
        history.record(move, correction - earlier)
        now, waited = trial, waited + 1
        if error <= halved / 2:
            halved, waited = error, 0
        if error < best.error:
            best = now
    return best


def _newton(
    system: System, now: Attempt, inverse: Preconditioner, tolerance: float
) -> tuple[Attempt, Preconditioner]:
    """Newton-GMRES with a line search. It gives up when steps have to be short."""
    if now.error < np.inf:
        inverse = preconditioner.estimate(system, now.unknowns, now.residuals)
    for _ in range(_NEWTON_STEPS):
        if not (tolerance < now.error < np.inf and _may_go_on(system)):
            break
        report_progress(f"Solving by Newton's method: residual {now.error:.0e}")
        slope = slope_of(system, now.unknowns, now.residuals)
        move, _ = solve_linear(slope, inverse, -now.residuals, 1e-3, _GMRES_STEPS)
        move *= min(1.0, 4 * LONGEST_STEP / max(largest(move), tolerance))
        for length in (1.0, 0.5, 0.25, 0.125):
            trial = Attempt(now.unknowns + length * move, system(now.unknowns + length * move))
            if np.linalg.norm(trial.residuals) < (1 - length / 5) * np.linalg.norm(now.residuals):
                now = trial
                break
        else:
            break
    return now, inverse


def _in_stages(
    system: System, changes: Changes, tolerance: float
) -> tuple[Attempt, Preconditioner]:
    """Follow the equilibrium from the base year, in stages that shorten where it is hard."""
    system.shock({})
    reached = Attempt(np.zeros(system.layout.size), system(np.zeros(system.layout.size)))
    inverse = preconditioner.estimate(system, reached.unknowns, reached.residuals)
    done, stage, trend = 0.0, 0.25, np.zeros(system.layout.size)
    while done < 1:
        if stage < _SHORTEST_STAGE or not _may_go_on(system):
            raise _no_solution(system, done, trend)
        goal = min(done + stage, 1.0)
        report_progress(f"Solving in stages: {goal:.0%} of the shock", done)
        system.shock(_part_of(system, changes, goal))
        wanted = tolerance if goal == 1 else max(tolerance, _STAGE_TOLERANCE)
        start = reached.unknowns + (goal - done) * trend
        attempt = _iterate(system, start, inverse, History(len(start)), wanted)
        if wanted < attempt.error < 1e-2:
            attempt, _ = _newton(system, attempt, inverse, wanted)
        if attempt.error > wanted:
            stage = (goal - done) / 2
            continue
        trend = (attempt.unknowns - reached.unknowns) / (goal - done)
        reached, done = attempt, goal
        inverse = preconditioner.estimate(system, reached.unknowns, reached.residuals)
    return reached, inverse


def _part_of(system: System, changes: Changes, fraction: float) -> Changes:
    variables = system.model.registry.variables
    return {
        name: change * fraction if variables[name].change else (1 + change) ** fraction - 1
        for name, change in changes.items()
    }


def _may_go_on(system: System) -> bool:
    return system.evaluations < MOST_EVALUATIONS


def _fraction(first: float, error: float, tolerance: float) -> float:
    return float(np.clip(np.log(first / error) / np.log(max(first / tolerance, 2.0)), 0, 1))


def _no_solution(system: System, done: float, trend: Values) -> NoSolutionError:
    if not _may_go_on(system):
        opening = f"No equilibrium was found within the limit of {MOST_EVALUATIONS} evaluations."
    else:
        opening = "This shock seems to have no equilibrium."
    if not done:
        return NoSolutionError(
            f"{opening} Not even {_SHORTEST_STAGE:.0%} of it could be solved. Try a far smaller "
            "shock, and check that the closure and the elasticities leave room to adjust."
        )
    position = int(np.argmax(np.abs(trend)))
    block = next(block for block in system.layout.unknowns if position < block.span.stop)
    course = "rises without limit" if trend[position] > 0 else "falls towards zero"
    return NoSolutionError(
        f"{opening} One exists up to {done:.0%} of the shock. Towards that point "
        f"{block.cell(position)} ({block.item.description.lower()}) {course}. "
        "Try a smaller shock, or a closure that leaves more room to adjust."
    )
