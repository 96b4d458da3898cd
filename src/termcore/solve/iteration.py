"""Ways to improve a guess: accelerated iteration, and Newton's method."""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.solve.anderson import LONGEST_STEP, History
from termcore.solve.krylov import slope_of, solve_linear
from termcore.solve.preconditioner import Preconditioner
from termcore.solve.system import System
from termcore.support.progress import report_progress

MOST_EVALUATIONS = 6000
_PATIENCE = 40  # steps allowed for the residual to halve
_LAST_PATIENCE = 12  # the same within the tolerance, where rounding may be all that is left
_ORDINARY_MOVE = 1e-4  # of the median unknown; for a smaller one the tolerance shrinks with it
_ROUNDING = 4e-15
_NEWTON_STEPS = 6
_GMRES_STEPS = 150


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


def start_count(system: System) -> None:
    """The limit of evaluations is for each solve."""
    system.allowed = system.evaluations + MOST_EVALUATIONS


def may_go_on(system: System) -> bool:
    return system.evaluations < system.allowed


def iterate(
    system: System,
    start: Values,
    inverse: Preconditioner,
    history: History,
    tolerance: float,
    origin: Values | None = None,
) -> Attempt:
    """Anderson's method. Given the `origin` of a shock, it is as accurate for a small one.

    One plant's closure moves most of the nation by less than an ordinary tolerance.
    """

    def is_done(attempt: Attempt) -> bool:
        if attempt.error > tolerance or origin is None:
            return attempt.error <= tolerance
        typical = float(np.median(np.abs(attempt.unknowns - origin)))
        wanted = max(tolerance * typical / _ORDINARY_MOVE, _ROUNDING)
        return attempt.error <= wanted or waited >= _LAST_PATIENCE

    best = now = Attempt(start, system(start))
    first = halved = error = best.error
    waited = 0
    correction = inverse @ now.residuals
    while error < np.inf and not is_done(best) and waited < _PATIENCE and may_go_on(system):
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


def apply_newton(
    function: Callable[[Values], Values], now: Attempt, inverse: Preconditioner, tolerance: float
) -> Attempt:
    """Newton-GMRES with a line search. It gives up when steps have to be short."""
    for _ in range(_NEWTON_STEPS):
        if not tolerance < now.error < np.inf:
            break
        report_progress(f"Solving by Newton's method: residual {now.error:.0e}")
        slope = slope_of(function, now.unknowns, now.residuals)
        move, _ = solve_linear(slope, inverse, -now.residuals, 1e-3, _GMRES_STEPS)
        move *= min(1.0, 4 * LONGEST_STEP / max(largest(move), tolerance))
        for length in (1.0, 0.5, 0.25, 0.125):
            trial = Attempt(now.unknowns + length * move, function(now.unknowns + length * move))
            if np.linalg.norm(trial.residuals) < (1 - length / 5) * np.linalg.norm(now.residuals):
                now = trial
                break
        else:
            break
    return now


def _fraction(first: float, error: float, tolerance: float) -> float:
    return float(np.clip(np.log(first / error) / np.log(max(first / tolerance, 2.0)), 0, 1))
