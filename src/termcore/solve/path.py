"""The path of equilibria from the base year to a solution, and what each group of shocks adds.

All exogenous levels move along a straight line, as in GEMPACK. At each of a few points on it the
model is solved, and then once more, linearly, for each group's shocks alone. One group needs no
solve: it has what the others leave of the slope of the curve through all the points. A variable's
slopes in the groups' directions, summed by Gaussian quadrature, are their contributions to it.
"""

from collections.abc import Callable, Mapping, Sequence
from math import ceil, log

import numpy as np
from attrs import frozen
from numpy.polynomial import legendre

from termcore.algebra import Values
from termcore.model.model import Model, Point
from termcore.model.shocks import Changes
from termcore.solve.blas import one_blas_thread
from termcore.solve.iteration import largest
from termcore.solve.layout import Layout
from termcore.solve.outcome import ExactOutcome
from termcore.solve.route import Route, Tally
from termcore.solve.solver import Solved
from termcore.solve.system import find_solved_chains
from termcore.solve.walking import Walk, measure_length
from termcore.support.progress import listening, report_progress

ALL_SHOCKS = "(all shocks)"  # a last group, if the indexes are chained and the others overlap

_LOOSER = 10  # times the scenario's tolerance: the error allowed in any input's contributions
_TIGHTEST, _LOOSEST = 2e-10, 1e-7
_MOST_POINTS = 32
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
            step = _STEP / (measure_length(model, point, move) or 1.0)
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
        even, odd = (Route([base] * extra + points, tallies, held) for extra in (0, 1))
        ends = reversed(range(1, len(points)))
        return [odd.shorten(end + 2) if end % 2 else even.shorten(end + 1) for end in ends]


@one_blas_thread()
def follow(
    solved: Solved, changes: Changes, parts: Mapping[str, Changes], tolerance: float
) -> ShockPath:
    """The path to an exact solution of `changes`. The parts may overlap, or leave shocks out."""
    whole = all(
        np.all(sum(part.get(name, 0.0) for part in parts.values()) == change)
        for name, change in changes.items()
    )
    for part in parts.values():  # a part may tell apart elements that the whole does not
        changes = changes | {name: np.asarray(changes[name] + 0 * part[name]) for name in part}
    allowed = min(max(_LOOSER * tolerance, _TIGHTEST), _LOOSEST)
    path = _Path(Walk(solved, changes, allowed), [*parts.values()], None if whole else changes)
    size = max(largest(solved.guess.unknowns), abs(path.walk.line.extreme))
    count, gap = _guess_count(size, allowed), np.inf
    while True:
        stations, earlier = path.find_stations(count), gap
        gap = path.estimate_error(stations)
        if gap <= allowed or count == _MOST_POINTS or earlier / 4 < gap < 100 * allowed:
            break  # in the last case, what is left is rounding
        needed = count * log(allowed / 10) / log(min(gap, 0.1))  # the error falls geometrically
        count = min(max(ceil(needed), count + 1), _MOST_POINTS)
    chained = isinstance(solved.outcome, ExactOutcome) and solved.outcome.route
    groups = (*parts, ALL_SHOCKS) if chained and not whole else tuple(parts)
    return ShockPath(groups, [Station(s.point, s.moves[: len(groups)]) for s in stations])


def _guess_count(size: float, allowed: float) -> int:
    """The stations for a move of some size in logarithms, if the way is as smooth as usual."""
    if size > 1:
        return min(4 + ceil(size), _MOST_POINTS)
    size = max(size, allowed)
    return max(3, ceil(log(allowed / size) / log(size / 4) / 2))


class _Path:
    """Finds stations. The moves of `rest`, or else of one of the parts, come by difference."""

    def __init__(self, walk: Walk, parts: Sequence[Changes], rest: Changes | None) -> None:
        self.walk, self._overlaps = walk, rest is not None
        self._parts = [*parts] if rest is None else [*parts, rest]
        with listening(lambda *_: None):
            self._end = walk.reach(1.0)
        ranked = walk.rank_parts(parts)  # so the order in which they are written does not matter
        *self._solved, self._derived = ranked if rest is None else (*ranked, len(parts))

    def find_stations(self, count: int) -> list[Station]:
        walk, (nodes, weights) = self.walk, legendre.leggauss(count)
        places, found = ((1 - nodes) / 2).tolist(), []
        for k, place in enumerate(places):  # from the end, where the solver has just been
            report_progress(f"Following the shocks: {count} points", k / count)
            with listening(lambda *_: None):
                point = walk.reach(place)
                found.append(
                    (point, {j: walk.find_rate(place, self._parts[j]) for j in self._solved})
                )
        stations = []
        each = zip(places, weights / 2, found, self._find_slopes(places), strict=True)
        for place, weight, (point, rates), slope in each:
            rates[self._derived] = slope if self._overlaps else slope - sum(rates.values())
            parts = enumerate(self._parts)
            moves = [self._make_move(point, place, part, rates[j], weight) for j, part in parts]
            stations.append(Station(point, moves))
        return stations

    def _find_slopes(self, places: Sequence[float]) -> Values:
        """Of the polynomial through the unknowns at these places and at both ends."""
        known, degree = [0.0, *places, 1.0], len(places) + 1
        nodes = 2 * np.array(known) - 1
        curves = np.linalg.inv(legendre.legvander(nodes, degree))
        weights = 2 * legendre.legvander(nodes[1:-1], degree - 1) @ legendre.legder(curves)
        return weights @ np.array([self.walk.unknowns[place] for place in known])

    def _make_move(
        self, point: Point, place: float, part: Changes, rate: Values, weight: float
    ) -> Point:
        move = {name: np.zeros_like(values) for name, values in point.items()}
        for name in move.keys() & part.keys():
            move[name][...] = weight * self.walk.line.speed_at(place) * part[name]
        for block in self.walk.system.layout.unknowns:
            level = 1.0 if block.is_change else point[block.item.name][block.mask]
            move[block.item.name][block.mask] = weight * level * rate[block.span]
        return move

    def estimate_error(self, stations: Sequence[Station]) -> float:
        """By how much the moves miss the solution, or their last Legendre terms suggest."""
        count, errors = len(stations), [0.0]
        nodes, _ = legendre.leggauss(count)
        last_term = (2 * count - 1) * legendre.legvander(nodes, count - 1)[:, -1]
        for name, end in self._end.items():
            size = np.maximum(np.abs(end), 1.0)
            moves = np.array([[move[name] / size for move in s.moves] for s in stations])
            reached = moves[:, -1 if self._overlaps else 0 :].sum((0, 1))
            errors.append(largest(reached - (end - self.walk.start[name]) / size))
            if first := largest(np.abs(moves).sum(0)):
                decay = largest(np.tensordot(last_term, moves, 1)) / first
                errors.append(first * decay ** (2 * count / (count - 1)))
        return max(errors)
