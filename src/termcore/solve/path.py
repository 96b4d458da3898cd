"""The path of equilibria from the base year to a solution, and what each group of shocks adds.

All exogenous levels move along a straight line, as in GEMPACK. At each of a few points on it the
model is solved, and then once more, linearly, for each group's shocks alone. A variable's slopes
in those directions, summed by Gaussian quadrature, are the groups' contributions to it.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, log, prod

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.errors import NoSolutionError
from termcore.model.model import Model, Point
from termcore.model.shocks import Changes
from termcore.solve.exact import solve_exactly
from termcore.solve.iteration import largest
from termcore.solve.krylov import CENTRAL_STEP, slope_of, solve_linear
from termcore.solve.layout import Layout
from termcore.solve.line import Line
from termcore.solve.outcome import ExactOutcome
from termcore.solve.preconditioner import Preconditioner
from termcore.solve.route import Route, Tally
from termcore.solve.solver import Solved
from termcore.solve.system import System, find_solved_chains
from termcore.support.progress import listening, report_progress

ALL_SHOCKS = "(all shocks)"  # a last group, if the indexes are chained and the others overlap

_TOLERANCE = 2e-10  # of the solutions and the linear solves along the path
_GOOD_GAP = 1e-8  # a millionth of a percentage point
_MOST_POINTS = 32
_NEIGHBOURS = 5  # known points from which the next is guessed
_GMRES_STEPS = 300
_STEP = 1e-4  # long enough for results that are themselves found by iteration

Measure = Callable[[Point, Route | None], Values]


@frozen(eq=False)
class Station:
    """An equilibrium on the path, and the move that each group gives its inputs near there."""

    point: Point
    moves: Sequence[Point]


@frozen(eq=False)
class ShockPath:
    """Stations whose moves, one for each group, add up to the way to the solution."""

    groups: tuple[str, ...]
    stations: Sequence[Station]

    def integrate(self, model: Model, function: Measure, layout: Layout | None = None) -> Values:
        """The groups' contributions, along a new first axis, to any function of the inputs.

        With the `layout` of a solution whose indexes are chained, the function is also given
        the route to each station.
        """

        def along(point: Point, move: Point, route: Route | None) -> Values:
            step = _STEP / (_length(model, point, move) or 1.0)
            ahead, behind = (
                np.array(
                    function({k: np.asarray(v + s * move[k]) for k, v in point.items()}, route)
                )
                for s in (step, -step)
            )
            return (ahead - behind) / (2 * step)

        total: Values = np.zeros(())
        routes = self._find_routes(model, layout) if layout else [None] * len(self.stations)
        for number, (station, route) in enumerate(zip(self.stations, routes, strict=True)):
            report_progress("Adding up the contributions", number / len(self.stations))
            total = total + np.stack([along(station.point, move, route) for move in station.moves])
        return total

    def _find_routes(self, model: Model, layout: Layout) -> Sequence[Route | None]:
        """The stations run from the solution back towards the base year."""
        variables, tallies = model.registry.variables, list[Tally]()
        base = {
            k: np.full_like(v, variables[k].unchanged) for k, v in self.stations[0].point.items()
        }
        points = [base, *(station.point for station in reversed(self.stations))]
        held = {chain.name for chain in find_solved_chains(model.formulas(base), layout)}
        ends = reversed(range(1, len(points)))
        return [Route([base] * (end % 2) + points[: end + 1], tallies, held) for end in ends]


def follow(solved: Solved, changes: Changes, parts: Mapping[str, Changes]) -> ShockPath:
    """The path to an exact solution of `changes`. The parts may overlap, or leave shocks out."""
    whole = all(
        np.all(sum(part.get(name, 0.0) for part in parts.values()) == change)
        for name, change in changes.items()
    )
    for part in parts.values():  # a part may tell apart elements that the whole does not
        changes = changes | {name: np.asarray(changes[name] + 0 * part[name]) for name in part}
    walk = _Walk(solved, changes, [*parts.values(), *([] if whole else [changes])])
    count, gap = min(4 + ceil(largest(solved.guess.unknowns)), _MOST_POINTS), np.inf
    while True:
        stations, earlier = walk.stations(count), gap
        gap = walk.gap([move for s in stations for move in s.moves[0 if whole else -1 :]])
        if gap <= _GOOD_GAP or count == _MOST_POINTS or earlier / 4 < gap < 100 * _GOOD_GAP:
            break  # in the last case, what is left is rounding
        needed = count * log(_GOOD_GAP / 10) / log(min(gap, 0.1))  # the error falls geometrically
        count = min(max(ceil(needed), count * 3 // 2), _MOST_POINTS)
    chained = isinstance(solved.outcome, ExactOutcome) and solved.outcome.route
    groups = (*parts, ALL_SHOCKS) if chained and not whole else tuple(parts)
    return ShockPath(groups, [Station(s.point, s.moves[: len(groups)]) for s in stations])


class _Walk:
    """Solves at any place on the path, starting from what was found at the places nearby."""

    def __init__(self, solved: Solved, changes: Changes, parts: Sequence[Changes]) -> None:
        self._model, self._parts = solved.problem.model, parts
        self._line = Line(self._model.registry.variables, changes)
        self._system = system = System(self._model, solved.layout, changes)
        self._unknowns = {0.0: np.zeros(solved.layout.size)}
        self._start = system.point(self._unknowns[0.0])
        origin = self._unknowns[0.0]
        self._guess, _ = solve_exactly(system, changes, solved.guess, _TOLERANCE, origin)
        self._unknowns[1.0] = self._guess.unknowns
        self._end = system.point(self._guess.unknowns)
        self._rates: list[dict[float, Values]] = [{} for _ in parts]

    def stations(self, count: int) -> list[Station]:
        places, weights = np.polynomial.legendre.leggauss(count)
        stations = []
        for k in reversed(range(count)):  # from the end, where the solver has just been
            report_progress(f"Following the shocks: {count} points", 1 - (k + 1) / count)
            with listening(lambda *_: None):
                stations.append(self._station((float(places[k]) + 1) / 2, weights[k] / 2))
        return stations

    def gap(self, moves: Sequence[Point]) -> float:
        """The largest amount by which these moves miss the solution."""
        return max(
            largest((sum(move[name] for move in moves) - (end - self._start[name])) / size)
            for name, end in self._end.items()
            for size in [np.maximum(np.abs(end), 1.0)]
        )

    def _station(self, place: float, weight: float) -> Station:
        system, variables = self._system, self._model.registry.variables
        shocks, speed = self._line.shocks_at(place), self._line.speed_at(place)
        start = evolve(self._guess, unknowns=_interpolate_places(self._unknowns, place))
        self._guess, _ = solve_exactly(system, shocks, start, _TOLERANCE)
        at = self._unknowns[place] = self._guess.unknowns
        point, moves = system.point(at), []
        for part, rates in zip(self._parts, self._rates, strict=True):
            push = {name: speed * change for name, change in part.items()}
            levels = {name: variables[name].unchanged + shocks[name] for name in push}
            wanted = -self._shock_slope(at, shocks, push, _length(self._model, levels, push))
            guess = _interpolate_places(rates, place) if rates else np.zeros_like(at)
            rates[place] = _solved_linearly(system, at, self._guess.preconditioner, wanted, guess)
            move = {name: np.zeros_like(values) for name, values in point.items()}
            for name in move.keys() & push.keys():
                move[name][...] = weight * push[name]
            for block in system.layout.unknowns:
                level = 1.0 if block.is_change else point[block.item.name][block.mask]
                move[block.item.name][block.mask] = weight * level * rates[place][block.span]
            moves.append(move)
        return Station(point, moves)

    def _shock_slope(self, at: Values, shocks: Changes, push: Changes, length: float) -> Values:
        step, sides = CENTRAL_STEP / (length or 1.0), []
        for signed in (step, -step):
            self._system.shock({k: v + signed * push.get(k, 0.0) for k, v in shocks.items()})
            sides.append(self._system(at))
        self._system.shock(shocks)
        return (sides[0] - sides[1]) / (2 * step)


def _solved_linearly(
    system: System, at: Values, inverse: Preconditioner, wanted: Values, guess: Values
) -> Values:
    """Cheap one-sided differences improve the guess, and central ones judge it."""
    exact, rough = slope_of(system, at, None), slope_of(system, at, system(at))
    for _ in range(4):
        remainder = wanted - exact(guess)
        size = max(largest(wanted), largest(guess))
        allowed = 5 * _TOLERANCE * max(size, min(0.1, 1e3 * size))
        if (error := largest(remainder)) <= allowed:
            break
        accuracy = max(allowed / error / 3, 1e-6)
        guess = guess + solve_linear(rough, inverse, remainder, accuracy, _GMRES_STEPS)[0]
    if not error <= 1e4 * allowed:
        raise NoSolutionError(
            "The shocks' contributions are not defined: on the way to the solution the closure "
            f"is singular, at {system.layout.residual_at(int(np.argmax(np.abs(remainder))))}."
        )
    return guess


def _length(model: Model, point: Point, move: Point) -> float:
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
