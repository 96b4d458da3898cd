"""The exact solution: accelerated iteration, then Newton's method, then the shock in stages."""

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.errors import NoSolutionError
from termcore.model.shocks import Changes
from termcore.solve import preconditioner
from termcore.solve.anderson import History
from termcore.solve.blas import one_blas_thread
from termcore.solve.iteration import apply_newton, iterate, may_go_on, start_count
from termcore.solve.preconditioner import Preconditioner
from termcore.solve.stages import solve_in_stages
from termcore.solve.system import System


@frozen(eq=False)
class Guess:
    """Where to start, and what is known there. A finished solve is a good guess for the next."""

    unknowns: Values
    preconditioner: Preconditioner
    history: History


@one_blas_thread()
def solve_exactly(
    system: System, changes: Changes, guess: Guess, tolerance: float, origin: Values | None = None
) -> tuple[Guess, float]:
    """The solution, and its largest residual.

    Args:
        origin: The unknowns before the shock. The tolerance shrinks with a small move from there.
    """
    system.shock(changes)
    start_count(system)
    found, error = _improve(system, guess, tolerance, origin)
    return (found, error) if error <= tolerance else _follow_base(system, changes, tolerance)


@one_blas_thread()
def solve_from_base(system: System, changes: Changes, tolerance: float) -> tuple[Guess, float]:
    """The solution that grows out of the base year as the shock does."""
    start_count(system)
    return _follow_base(system, changes, tolerance)


def _follow_base(system: System, changes: Changes, tolerance: float) -> tuple[Guess, float]:
    rough, inverse = solve_in_stages(system, changes)
    guess = Guess(rough.unknowns, inverse, History(system.layout.size))
    found, error = _improve(system, guess, tolerance, None)
    if error > tolerance:
        raise NoSolutionError(
            f"The residual cannot be brought below {error:.0e}. Loosen the scenario's `tolerance`."
        )
    return found, error


def _improve(
    system: System, guess: Guess, tolerance: float, origin: Values | None
) -> tuple[Guess, float]:
    inverse, history = guess.preconditioner, guess.history.copy()
    attempt = iterate(system, guess.unknowns, inverse, history, tolerance, origin)
    if tolerance < attempt.error < np.inf and may_go_on(system):
        inverse = preconditioner.estimate(system, attempt.unknowns, attempt.residuals)
        history = History(system.layout.size)
        attempt = apply_newton(system, attempt, inverse, tolerance)
        if attempt.error <= tolerance and origin is not None:
            attempt = iterate(system, attempt.unknowns, inverse, history, tolerance, origin)
    return Guess(attempt.unknowns, inverse, history), attempt.error
