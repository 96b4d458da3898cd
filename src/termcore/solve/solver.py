"""One solve, by any method, from a closure and shocks to an outcome."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from attrs import evolve, field, frozen

from termcore.errors import InputError
from termcore.model.closure import Exogenous, apply_swaps
from termcore.model.model import Model
from termcore.model.selection import Groups
from termcore.model.shocks import Changes
from termcore.solve import preconditioner, validity
from termcore.solve.anderson import History
from termcore.solve.blas import one_blas_thread
from termcore.solve.chaining import JumpError, chain_indexes, choose_first_tolerance
from termcore.solve.enlarging import SMALLEST_SHOCK, measure_shock, solve_enlarged
from termcore.solve.exact import Guess, solve_exactly
from termcore.solve.layout import Layout
from termcore.solve.line import Line
from termcore.solve.linear import solve_in_steps
from termcore.solve.outcome import ExactOutcome, Outcome
from termcore.solve.stepping import Steps
from termcore.solve.system import System
from termcore.support.progress import report_progress


@frozen(eq=False)
class Problem:
    """A model with a closure: the named one, `standard`, and then the user's `swaps`."""

    model: Model
    exogenous: Exogenous
    standard: Exogenous
    swaps: Sequence[str]
    groups: Groups = field(factory=dict)


@frozen(eq=False)
class Solved:
    """An outcome, how it was reached, and what a related solve can reuse."""

    problem: Problem
    outcome: Outcome
    residual: float
    evaluations: int
    numeraire: str
    layout: Layout
    guess: Guess
    jump: str = ""  # why the solution may not be the one that grows out of the base year
    changes: Changes = field(factory=dict)


@one_blas_thread()
def solve(
    problem: Problem,
    changes: Changes,
    steps: Steps | None,
    tolerance: float,
    earlier: Solved | None = None,
    parts: Mapping[str, Changes] | None = None,
) -> Solved:
    """Solve in linear steps, or exactly if there are none. `earlier` must be of this problem.

    Linear steps also give a subtotal for each of the `parts` of the shock.
    """
    report_progress("Calibrating")
    for part in (parts or {}).values():  # a part may tell apart elements that the whole does not
        changes = changes | {name: np.asarray(changes[name] + 0 * part[name]) for name in part}
    if earlier:
        system = System(problem.model, earlier.layout, changes)
        guess, numeraire = earlier.guess, earlier.numeraire
    else:
        if (prepared := _prepare_system(problem, changes)) is None:
            raise validity.blame_swaps(problem.swaps, partial(_try_swaps, problem))
        system, guess, numeraire = prepared
    outcome: Outcome
    jump = ""
    if steps:
        outcome, residual, more = solve_in_steps(
            system, guess.preconditioner, changes, parts or {}, steps, tolerance
        )
    else:
        (outcome, guess, residual, jump), more = _find_outcome(system, changes, guess, tolerance), 0
    evaluations = system.evaluations + more
    layout = system.layout
    return Solved(problem, outcome, residual, evaluations, numeraire, layout, guess, jump, changes)


def _find_outcome(
    system: System, changes: Changes, guess: Guess, tolerance: float
) -> tuple[ExactOutcome, Guess, float, str]:
    """The exact outcome, its unknowns, its residual, and any jump on the way to it."""
    model, origin = system.model, np.zeros(system.layout.size)
    if 0 < measure_shock(model, changes) < SMALLEST_SHOCK:
        return *solve_enlarged(system, changes, guess, tolerance), ""
    line, jump = Line(model.registry.variables, changes), ""
    first = choose_first_tolerance(line, tolerance)
    guess, residual = solve_exactly(system, changes, guess, first, origin if changes else None)
    direct = ExactOutcome(model, system.point(guess.unknowns))
    try:
        if chained := chain_indexes(system, line, origin, direct.formulas, guess, tolerance):
            point = system.point(chained.guess.unknowns)
            outcome = ExactOutcome(model, point, route=chained.route)
            return outcome, chained.guess, chained.residual, ""
    except JumpError as end:
        jump = str(end)
    if first > tolerance:
        guess, residual = solve_exactly(system, changes, guess, tolerance, origin)
        direct = ExactOutcome(model, system.point(guess.unknowns))
    return direct, guess, residual, jump


def _try_swaps(problem: Problem, swaps: Sequence[str]) -> bool | None:
    try:
        exogenous = apply_swaps(problem.model, problem.standard, swaps, problem.groups)
        return _prepare_system(evolve(problem, exogenous=exogenous), {}) is not None
    except InputError:
        return None


def _prepare_system(problem: Problem, changes: Changes) -> tuple[System, Guess, str] | None:
    """The system, a guess at the base year and the numeraire; None if the swaps are singular."""
    model = problem.model
    layout = Layout.of(model, problem.exogenous)
    trial = validity.trial_shock(model.registry.variables, problem.standard, problem.exogenous)
    shocked = {
        name: np.asarray(trial.get(name, 0) + changes.get(name, 0)) for name in trial | changes
    }
    system = System(model, layout, shocked)
    start = np.zeros(layout.size)
    base = validity.base_residuals(system)
    numeraire = validity.numeraire(system, problem.exogenous)
    report_progress("Preparing the solver")
    inverse, doubts = preconditioner.with_doubts(system, start, base)
    if not validity.has_control(system, inverse, base, trial):
        return None
    validity.require_independence(system, base, doubts)
    return system, Guess(start, inverse, History(layout.size)), numeraire
