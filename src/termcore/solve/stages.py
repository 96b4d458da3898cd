"""Following the equilibrium from the base year in stages, and saying why it ends if it does."""

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.errors import NoSolutionError
from termcore.model.shocks import Changes
from termcore.solve import iteration, preconditioner
from termcore.solve.anderson import History
from termcore.solve.iteration import (
    Attempt,
    apply_newton,
    iterate,
    largest,
    may_go_on,
)
from termcore.solve.line import Line
from termcore.solve.preconditioner import Preconditioner
from termcore.solve.system import System
from termcore.support.progress import report_progress

_STAGE_TOLERANCE = 1e-5
_FIRST_STAGE, _LONGEST_STAGE, _SHORTEST_STAGE = 1 / 8, 1 / 4, 1 / 256
_SURPRISE = 0.3  # a solution further than this from the forecast may lie on another branch
_PUSHES = (0.05, 0.1, 0.2, 0.4, 0.5, 0.5, 0.5)  # in logarithms, beyond the last equilibrium
_ADVICE = "Try a smaller shock, or a closure that leaves more room to adjust."


@frozen(eq=False)
class _Reached:
    """An equilibrium at a place on the line, and how fast its unknowns were moving."""

    place: float
    attempt: Attempt
    trend: Values
    inverse: Preconditioner


def solve_in_stages(system: System, changes: Changes) -> tuple[Attempt, Preconditioner]:
    """A rough solution on the base year's branch, in stages that shorten where it is hard."""
    line, start = Line(system.model.registry.variables, changes), np.zeros(system.layout.size)
    system.shock({})
    base = Attempt(start, system(start))
    last = _Reached(0.0, base, start, preconditioner.estimate(system, start, base.residuals))
    stage = _FIRST_STAGE
    while last.place < 1:
        if stage < _SHORTEST_STAGE or not may_go_on(system):
            raise NoSolutionError(_explain_end(system, line, last))
        goal = min(last.place + stage, 1.0)
        report_progress(f"Solving in stages: {line.fraction_at(goal):.0%} of the shock", last.place)
        if reached := _advance(system, line, last, goal):
            last, stage = reached, min(1.5 * stage, _LONGEST_STAGE)
        else:
            stage = (goal - last.place) / 2
    return last.attempt, last.inverse


def _advance(system: System, line: Line, last: _Reached, goal: float) -> _Reached | None:
    system.shock(line.shocks_at(goal))
    length = goal - last.place
    start = last.attempt.unknowns + length * last.trend
    attempt = iterate(system, start, last.inverse, History(len(start)), _STAGE_TOLERANCE)
    if _STAGE_TOLERANCE < attempt.error < 1e-2:
        attempt = apply_newton(system, attempt, last.inverse, _STAGE_TOLERANCE)
    may_be_steep = length < 2 * _SHORTEST_STAGE and not last.place
    surprising = largest(attempt.unknowns - start) > _SURPRISE and not may_be_steep
    if attempt.error > _STAGE_TOLERANCE or surprising:
        return None
    inverse = preconditioner.estimate(system, attempt.unknowns, attempt.residuals)
    return _Reached(goal, attempt, (attempt.unknowns - last.attempt.unknowns) / length, inverse)


def _explain_end(system: System, line: Line, last: _Reached) -> str:
    if not may_go_on(system):
        limit = iteration.MOST_EVALUATIONS
        opening = f"No equilibrium was found within the limit of {limit} evaluations."
    else:
        opening = "This shock seems to have no equilibrium."
    if not last.place:
        return (
            f"{opening} Not even {line.fraction_at(_SHORTEST_STAGE):.1%} of it could be solved. "
            "Try a far smaller shock, and check that the closure and the elasticities leave room "
            "to adjust."
        )
    position = int(np.argmax(np.abs(last.trend)))
    block = next(block for block in system.layout.unknowns if position < block.span.stop)
    cell = f"{block.cell(position)} ({block.item.description.lower()})"
    places = _push_beyond(system, line, last, position)
    opening += f" One exists up to {line.fraction_at(min(max(places), 1.0)):.0%} of the shock."
    if places[-1] < max(places) - 10 * _STAGE_TOLERANCE:
        return (
            f"{opening} There the equilibria have a turning point: what the closure frees has done "
            "all that it can, and moving it further gives less of what is asked, not more. "
            f"{_ADVICE}"
        )
    course = "rises without limit" if last.trend[position] > 0 else "falls towards zero"
    if len(places) <= len(_PUSHES) // 2:  # it could not be followed far enough to tell
        course = "rises fastest" if last.trend[position] > 0 else "falls fastest"
    return f"{opening} Towards that point {cell} {course}. {_ADVICE}"


def _push_beyond(system: System, line: Line, last: _Reached, position: int) -> list[float]:
    """The places at which the fastest unknown has gone further, which fall after a turning point.

    The unknown is held, and the place takes its position in the vector.
    """
    held = last.attempt.unknowns[position]
    vector, trend = last.attempt.unknowns.copy(), last.trend.copy()
    vector[position], trend[position] = last.place, 1.0
    trend /= abs(last.trend[position])

    def find_residuals(vector: Values) -> Values:
        unknowns = vector.copy()
        unknowns[position] = held
        system.shock(line.shocks_at(float(vector[position])))
        return system(unknowns)

    places = [last.place]
    for push in _PUSHES:
        held += push * np.sign(last.trend[position])
        start = vector + push * trend
        with np.errstate(all="ignore"):
            found = apply_newton(
                find_residuals, Attempt(start, find_residuals(start)), last.inverse, 1e-7
            )
        if found.error > 1e-7:
            break
        vector, trend = found.unknowns, (found.unknowns - vector) / push
        places.append(float(vector[position]))
        if places[-1] < max(places) - 10 * _STAGE_TOLERANCE:
            break
    return places
