"""Following a large shock from the base year, so that indexes can be chained along its path.

An index between two points values the whole change at the prices of both ends. If a plant's last
unit of output sells at a hundred times the price, that counts its loss many times over. GEMPACK's
indexes take each small step at the prices then ruling, and so do these. On the way it also shows
whether the solution grows out of the base year, or lies on another branch.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from math import prod, sqrt

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Program, Values
from termcore.algebra.chains import Chain, find_chains
from termcore.errors import NoSolutionError
from termcore.model.model import Formulas, Point
from termcore.solve.exact import Guess, solve_exactly, solve_from_base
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
_MOST_LEGS = 128
_LOOSER, _LOOSEST = 1000, 1e-4  # times the tolerance, and at most: for the points on the way
_MOST_ROUNDS = 60


class JumpError(NoSolutionError):
    """The solutions along a shock cannot be joined up."""


@frozen(eq=False)
class Chained:
    """A solution whose equations hold with chained indexes, and the way to it."""

    guess: Guess
    residual: float
    route: Route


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

    @property
    def bulge(self) -> Values:
        """How far the middle is from halfway."""
        first, middle, last = (stop.unknowns for stop in self.stops)
        return middle - (first + last) / 2

    @property
    def is_bent(self) -> bool:
        length = largest(self.stops[2].unknowns - self.stops[0].unknowns)
        return length > _SHORT_LEG and largest(self.bulge) > _BENT * length


def choose_first_tolerance(line: Line, tolerance: float) -> float:
    """Chaining moves a solution, so for a sizeable shock its last digits can wait."""
    return _loosen(tolerance) if abs(line.extreme) >= _SMALL_MOVE else tolerance


def chain_indexes(
    system: System, line: Line, origin: Values, formulas: Formulas, solved: Guess, tolerance: float
) -> Chained | None:
    """The solution at the end of a line again, unless indexes between two points will do.

    Args:
        origin: The unknowns at the start of the line.
        solved: The solution with two-point indexes. It may be rough.

    Raises:
        JumpError: If no route leads from the origin to a solution.
    """
    moves = _find_real_moves(system, solved.unknowns - origin)
    if (move := max(largest(moves), abs(line.extreme))) < _SMALL_MOVE:
        return None
    chains = _find_watched(formulas, system.chains)
    system.shock(shocks := line.shocks_at(1.0))
    leaves = formulas.leaves(system.point(solved.unknowns))
    if move <= _LARGE_MOVE and _trust_two_points(chains, leaves, move, moves):
        return None
    follower = _Follower(system, line, origin, chains, tolerance)
    try:
        try:
            route = follower.find_route(solved)
        except JumpError:
            if origin.any():
                raise
            solved = solve_from_base(system, shocks, _loosen(tolerance))[0]
            route = follower.find_route(solved)
    except NoSolutionError as end:
        raise JumpError(str(end)) from None
    return follower.settle(route, solved)


def _trust_two_points(
    chains: Sequence[Chain], leaves: dict[str, Values], move: float, moves: Values
) -> bool:
    """Their error is under a sixth of the largest move, times the spread of an index."""
    wanted = [(f, c.axes) for c in chains if c.spread for f in (c.spread(), c.two_point)]
    found = Program(wanted).run(leaves)
    return all(
        np.all(np.abs(spread) * move / 6 <= _ALLOWED * _scale(index - 1, moves))
        for spread, index in zip(found[::2], found[1::2], strict=True)
    )


class _Follower:
    """Follows one shock along its line, from the unknowns `origin`."""

    def __init__(
        self, system: System, line: Line, origin: Values, chains: Sequence[Chain], tolerance: float
    ) -> None:
        self._system, self._line, self._origin, self._tolerance = system, line, origin, tolerance
        self._tally = Tally(chains)
        # Any way to the origin is taken as one link, as it is in the origin's own indexes.
        system.shock({})
        self._before = 2 * [system.point(np.zeros_like(origin))] if origin.any() else []

    def find_route(self, solved: Guess) -> Route:
        """The route to a solution, halved until it is fine enough or has too many legs."""
        ends = self._stop_at(0.0, self._origin), self._stop_at(1.0, solved.unknowns)
        moves = _find_real_moves(self._system, solved.unknowns - self._origin)
        stretches = [self._halve(*ends, solved)]
        while coarse := self._find_coarse(stretches, moves):
            if len(stretches) + len(coarse) > _MOST_LEGS:
                raise JumpError(f"The shock cannot be followed in {_MOST_LEGS} parts.")
            stretches = [
                part
                for one in stretches
                for part in (self._refine(one, solved) if one in coarse else [one])
            ]
        points = [stop.point for one in stretches for stop in one.stops[1:]]
        route = Route((*self._before, ends[0].point, *points), [self._tally])
        if not self._before:
            route.note_legs(self._tally, [one.leg.best for one in stretches])
        return route

    def settle(self, route: Route, guess: Guess) -> Chained:
        """The solution again, with the indexes in its equations chained too.

        Wages follow an index, and a closure may fix one. Each solution changes the corrections a
        little, so the first need not be exact.
        """
        system, tolerance = self._system, self._tolerance
        # These few indexes are far quicker to work out alone.
        own, wanted = Route(route.points), sqrt(tolerance * _loosen(tolerance))
        try:
            for _ in range(_MOST_ROUNDS):
                before = self._stop_at(1.0, guess.unknowns)
                if system.chains:
                    system.correct(own.find_corrections(system.chains, before.point))
                guess, residual = self._solve(1.0, guess, wanted)
                if max(wanted, largest(guess.unknowns - before.unknowns)) <= tolerance:
                    return Chained(guess, residual, route)
                wanted = tolerance
        finally:
            system.correct({})
        raise NoSolutionError(
            "This shock seems to have no equilibrium: an index that the closure fixes, such as "
            "real GDP, cannot be brought to its value. Try a smaller shock."
        )

    def _find_coarse(self, stretches: Sequence[_Stretch], moves: Values) -> list[_Stretch]:
        """Those that are bent, or over which one link is too far from two."""
        total = reduce(Link.then, (stretch.leg.best for stretch in stretches))
        changes = self._tally.split(np.log(np.abs(total.growth)))
        allowed = {
            chain.name: _LEG_ALLOWED * _scale(changes[chain.name], moves).clip(max=_LARGE_CHANGE)
            for chain in self._tally.chains
            if chain.spread
        }

        def is_coarse(stretch: _Stretch) -> bool:
            first, _, last = stretch.stops
            if last.place - first.place <= _NARROWEST:
                if stretch.is_bent:
                    share = self._line.fraction_at(first.place)
                    raise JumpError(f"The solutions jump at {share:.0%} of the shock.")
                return False
            leg = stretch.leg
            errors = self._tally.split(np.abs(leg.coarse.growth / leg.fine.growth - 1))
            return stretch.is_bent or any(np.any(errors[k] > most) for k, most in allowed.items())

        return list(filter(is_coarse, stretches))

    def _refine(self, stretch: _Stretch, guess: Guess) -> list[_Stretch]:
        # On a parabola, each half has a quarter of the bulge.
        bulge = 0.0 if stretch.is_bent else stretch.bulge / 4
        return [
            self._halve(*ends, guess, bulge, whole)
            for ends, whole in zip(pairwise(stretch.stops), stretch.halves, strict=True)
        ]

    def _halve(
        self,
        first: _Stop,
        last: _Stop,
        guess: Guess,
        bulge: Values | float = 0.0,
        whole: Link | None = None,
    ) -> _Stretch:
        place = (first.place + last.place) / 2
        report_progress(f"Following the shock: {self._line.fraction_at(place):.0%} of it")
        start = evolve(guess, unknowns=(first.unknowns + last.unknowns) / 2 + bulge)
        found = self._solve(place, start, _loosen(self._tolerance))[0]
        middle = self._stop_at(place, found.unknowns)
        early, late, leg = self._tally.measure_leg(first.point, middle.point, last.point, whole)
        return _Stretch((first, middle, last), (early, late), leg)

    def _solve(self, place: float, guess: Guess, tolerance: float) -> tuple[Guess, float]:
        with listening(lambda *_: None):
            shocks = self._line.shocks_at(place)
            return solve_exactly(self._system, shocks, guess, tolerance, self._origin)

    def _stop_at(self, place: float, unknowns: Values) -> _Stop:
        self._system.shock(self._line.shocks_at(place))
        return _Stop(place, unknowns, self._system.point(unknowns))


def _loosen(tolerance: float) -> float:
    return max(min(_LOOSER * tolerance, _LOOSEST), tolerance)


def _find_real_moves(system: System, moves: Values) -> Values:
    """The size of each unknown's move, less the price level's, so that no numeraire matters."""
    nominal = np.zeros(len(moves), bool)
    for block in system.layout.unknowns:
        nominal[block.span] = getattr(block.item, "nominal", False)
    return np.abs(moves - nominal * np.median(moves[nominal]) if nominal.any() else moves)


def _find_watched(formulas: Formulas, more: Sequence[Chain]) -> list[Chain]:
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
