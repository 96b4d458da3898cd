"""Following a large shock from the base year, so that indexes can be chained along its path.

An index between two points values the whole change at the prices of both ends. If a plant's last
unit of output sells at a hundred times the price, that counts its loss many times over. GEMPACK's
indexes take each small step at the prices then ruling, and so do these. On the way it also shows
whether the solution grows out of the base year, or lies on another branch.
"""

from collections.abc import Sequence
from functools import reduce
from math import prod

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Program, Values
from termcore.algebra.chains import Chain, find_chains
from termcore.errors import NoSolutionError
from termcore.model.model import Formulas, Point
from termcore.solve.exact import Guess, solve_exactly
from termcore.solve.iteration import largest
from termcore.solve.line import Line
from termcore.solve.route import Leg, Link, Route, Tally
from termcore.solve.system import System
from termcore.support.progress import listening, report_progress

_SMALL_MOVE, _LARGE_MOVE = 0.03, 0.7  # in logarithms: never followed, and always
_ALLOWED = 0.01  # of an index's change: the most by which two points may be out
_LEG_ALLOWED = 0.06  # the same for one link against two; their combination is 50 times as good
_NOTICEABLE = 1e-3  # a change of a tenth of a per cent is never next to nothing
_LARGE_CHANGE = 0.03  # a leg is allowed no more error for a larger one, as errors compound
_BENT = 0.15  # a leg's middle is further than this part of its length from halfway
_SHORT_LEG = 0.02  # in logarithms; a bend in so short a leg is a kink, not a jump
_NARROWEST = 1 / 1024  # of the line
_LOOSER = 1000  # times the tolerance, for the points on the way
_MOST_ROUNDS = 60


class JumpError(NoSolutionError):
    """The solutions along a shock do not join up."""


@frozen(eq=False)
class _Stop:
    """An equilibrium at a place on the line."""

    place: float
    unknowns: Values
    point: Point


@frozen(eq=False)
class _Stretch:
    stops: tuple[_Stop, _Stop, _Stop]
    halves: tuple[Link, Link]
    leg: Leg


def needs_following(
    system: System, line: Line, origin: Values, formulas: Formulas, solution: Values
) -> bool:
    """Whether indexes between two points may not do.

    Their error is at most about a sixth of the largest move, times the gap between an index at
    old prices and at new ones.
    """
    moves = _find_real_moves(system, solution - origin)
    if not _SMALL_MOVE <= (move := max(largest(moves), abs(line.extreme))) <= _LARGE_MOVE:
        return move > _LARGE_MOVE
    chains = _find_watched(formulas)
    wanted = [(f, c.axes) for c in chains if c.spread for f in (c.spread(), c.two_point)]
    found = Program(wanted).run(formulas.leaves(system.point(solution)))
    return not all(
        np.all(np.abs(spread) * move / 6 <= _ALLOWED * _scale(index - 1, moves))
        for spread, index in zip(found[::2], found[1::2], strict=True)
    )


class Follower:
    """Follows one shock along its line, from the unknowns `origin`."""

    def __init__(
        self, system: System, line: Line, origin: Values, formulas: Formulas, tolerance: float
    ) -> None:
        self._system, self._line, self._origin, self._tolerance = system, line, origin, tolerance
        self._tally = Tally(_find_watched(formulas, system.chains))
        # Any way to the origin is taken as one link, as it is in the origin's own indexes.
        system.shock({})
        self._before = 2 * [system.point(np.zeros_like(origin))] if origin.any() else []

    def find_route(self, solved: Guess) -> Route:
        """The route to a solution, halved until it is fine enough."""
        ends = self._stop_at(0.0, evolve(solved, unknowns=self._origin)), self._stop_at(1.0, solved)
        moves = _find_real_moves(self._system, solved.unknowns - self._origin)
        stretches, count = [self._halve(*ends, solved, None)], 0
        while count < (count := len(stretches)):
            total = reduce(Link.then, (stretch.leg.best for stretch in stretches))
            changes = self._tally.split(np.log(np.abs(total.growth)))
            indexes = (chain.name for chain in self._tally.chains if chain.spread)
            allowed = {
                name: _LEG_ALLOWED * _scale(changes[name], moves).clip(max=_LARGE_CHANGE)
                for name in indexes
            }
            stretches = [part for one in stretches for part in self._refine(one, solved, allowed)]
        points = [stop.point for one in stretches for stop in one.stops[1:]]
        return Route((*self._before, ends[0].point, *points), [self._tally])

    def settle(self, route: Route, guess: Guess) -> tuple[Guess, float]:
        """The solution again, with the indexes in its equations chained too, and its residual.

        Wages follow an index, and a closure may fix one.
        """
        system = self._system
        try:
            for _ in range(_MOST_ROUNDS):
                before = self._stop_at(1.0, guess)
                system.correct(route.find_corrections(self._tally.chains, before.point))
                guess, residual = self._solve(1.0, guess, self._tolerance)
                if largest(guess.unknowns - before.unknowns) <= self._tolerance:
                    return guess, residual
        finally:
            system.correct({})
        raise NoSolutionError(
            "This shock seems to have no equilibrium: an index that the closure fixes, such as "
            "real GDP, cannot be brought to its value. Try a smaller shock."
        )

    def _refine(
        self, stretch: _Stretch, guess: Guess, allowed: dict[str, Values]
    ) -> list[_Stretch]:
        first, middle, last = stretch.stops
        length = largest(last.unknowns - first.unknowns)
        bend = largest(middle.unknowns - (first.unknowns + last.unknowns) / 2)
        is_bent = length > _SHORT_LEG and bend > _BENT * length
        if last.place - first.place <= _NARROWEST:
            if is_bent:
                share = self._line.fraction_at(first.place)
                raise JumpError(f"The solutions jump at {share:.0%} of the shock.")
            return [stretch]
        errors = self._tally.split(np.abs(stretch.leg.coarse.growth / stretch.leg.fine.growth - 1))
        if not (is_bent or any(np.any(errors[name] > most) for name, most in allowed.items())):
            return [stretch]
        return [
            self._halve(first, middle, guess, stretch.halves[0]),
            self._halve(middle, last, guess, stretch.halves[1]),
        ]

    def _halve(self, first: _Stop, last: _Stop, guess: Guess, whole: Link | None) -> _Stretch:
        place = (first.place + last.place) / 2
        report_progress(f"Following the shock: {self._line.fraction_at(place):.0%} of it")
        start = evolve(guess, unknowns=(first.unknowns + last.unknowns) / 2)
        middle = self._stop_at(place, self._solve(place, start, _LOOSER * self._tolerance)[0])
        early, late, leg = self._tally.measure_leg(first.point, middle.point, last.point, whole)
        return _Stretch((first, middle, last), (early, late), leg)

    def _solve(self, place: float, guess: Guess, tolerance: float) -> tuple[Guess, float]:
        with listening(lambda *_: None):
            shocks = self._line.shocks_at(place)
            return solve_exactly(self._system, shocks, guess, tolerance, self._origin)

    def _stop_at(self, place: float, guess: Guess) -> _Stop:
        self._system.shock(self._line.shocks_at(place))
        return _Stop(place, guess.unknowns, self._system.point(guess.unknowns))


def _find_real_moves(system: System, moves: Values) -> Values:
    """The size of each unknown's move, less the price level's, so that no numeraire matters."""
    nominal = np.zeros(len(moves), bool)
    for block in system.layout.unknowns:
        nominal[block.span] = getattr(block.item, "nominal", False)
    return np.abs(moves - nominal * np.median(moves[nominal]) if nominal.any() else moves)


def _find_watched(formulas: Formulas, more: Sequence[Chain] = ()) -> list[Chain]:
    """The chains behind the variables that have a few values for each region or sector."""
    model = formulas.model
    most = 32 * max(map(len, model.sets.values()))
    variables = model.registry.variables.items()
    small = [formulas[k] for k, v in variables if len(v.axes) <= 2 and prod(model.shape(v)) <= most]
    return list(dict.fromkeys([*find_chains(small), *more]))


def _scale(change: Values, moves: Values) -> Values:
    """What an index's error is measured against: its change, unless that is next to nothing."""
    least = max(0.02 * largest(np.nan_to_num(change)), float(np.median(moves)), 1e-9)
    return np.maximum(np.abs(change), min(least, _NOTICEABLE))
