"""The points that a large shock passes on its way, and the indexes chained along them."""

import copy
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate

import numpy as np
from attrs import frozen

from termcore.algebra import Program, Values
from termcore.algebra.chains import EARLIER, Chain
from termcore.model.model import Point


@frozen(eq=False)
class Link:
    """What some chains gain and grow over a part of a route, in one long vector each."""

    gain: Values
    growth: Values

    def then(self, later: "Link") -> "Link":
        return Link(self.gain + self.growth * later.gain, self.growth * later.growth)


@frozen(eq=False)
class Leg:
    """A part of a route taken in one link, and in two."""

    coarse: Link
    fine: Link

    @property
    def best(self) -> Link:
        """Halving the links leaves a quarter of the error, so a third of the gain is still due."""
        fine, coarse = self.fine, self.coarse
        return Link((4 * fine.gain - coarse.gain) / 3, (4 * fine.growth - coarse.growth) / 3)


class Tally:
    """Works out some chains, with all those that they depend on, between points of one shape."""

    def __init__(self, chains: Sequence[Chain]) -> None:
        self.chains, self.names = chains, {chain.name for chain in chains}
        space = chains[0].two_point.space
        self._program = Program(
            [
                (space.expand(formula, chain.axes), chain.axes)
                for chain in chains
                for formula in (*chain.link(), chain.two_point)
            ]
        )
        self._shapes = [values.shape for values in self._program.outputs[::3]]
        sizes = [values.size for values in self._program.outputs[::3]]
        self._starts = np.repeat([chain.start for chain in chains], sizes)
        self._cuts = np.cumsum(sizes)[:-1]

    def measure_leg(
        self, start: Point, middle: Point, end: Point, whole: Link | None = None
    ) -> tuple[Link, Link, Leg]:
        """A leg's two halves, and the leg. `whole` is its one link, if that is known."""
        first, second = self.measure_link(start, middle), self.measure_link(middle, end)
        return first, second, Leg(whole or self.measure_link(start, end), first.then(second))

    def measure_link(self, start: Point, end: Point) -> Link:
        return self._run(start, end, {})[0]

    def find_corrections(
        self, before: Link, last: Point, point: Point, held: Collection[str]
    ) -> dict[str, Values]:
        """Each chain's correction at a point near the `last` of a route, which gave `before`.

        One index may be part of another's formula, so each round settles one more layer.
        """
        corrections: dict[str, Values] = {}
        earlier = None
        for _ in range(len(self.chains) + 1):
            closing, two_point = self._run(last, point, corrections)
            gaps = np.nan_to_num(self._starts + before.then(closing).gain - two_point)
            corrections = {k: gap for k, gap in self.split(gaps).items() if k not in held}
            if self._program.leaves.keys().isdisjoint(corrections):
                break
            if earlier is not None and np.allclose(gaps, earlier, 1e-12, 1e-15):
                break
            earlier = gaps
        return corrections

    def split(self, vector: Values) -> dict[str, Values]:
        """A long vector as an array for each chain."""
        parts = zip(self.chains, np.split(vector, self._cuts), self._shapes, strict=True)
        return {chain.name: values.reshape(shape).squeeze() for chain, values, shape in parts}

    def _run(
        self, start: Point, end: Point, corrections: Mapping[str, Values]
    ) -> tuple[Link, Values]:
        leaves = {chain.name: corrections.get(chain.name, np.zeros(())) for chain in self.chains}
        leaves |= {EARLIER + name: values for name, values in start.items()} | dict(end)
        outputs = self._program.run({name: values.squeeze() for name, values in leaves.items()})
        gain, growth, two_point = (
            np.concatenate([values.ravel() for values in outputs[k::3]]) for k in range(3)
        )
        return Link(gain, growth), two_point


class Route:
    """Solutions in order, at which the equations hold with two-point indexes.

    Each leg has three: its start, its middle and its end, where the next leg starts.

    Args:
        tallies: Those compiled so far for the model's chains, which routes may share.
        held: The chains that are to stay two-point indexes.
    """

    def __init__(
        self,
        points: Sequence[Point],
        tallies: list[Tally] | None = None,
        held: Collection[str] = (),
    ) -> None:
        self.points, self._held = tuple(points), held
        self._tallies = [] if tallies is None else tallies
        self._totals: dict[Tally, list[Link]] = {}  # up to the end of each leg

    def note_legs(self, tally: Tally, legs: Sequence[Link]) -> None:
        """What a tally has already found for each leg need not be worked out again."""
        self._totals[tally] = list(accumulate(legs, Link.then))

    def shorten(self, count: int) -> "Route":
        """The route through the first points, an odd number. The two share their work."""
        route = copy.copy(self)
        route.points = self.points[:count]
        return route

    def find_corrections(self, chains: Sequence[Chain], point: Point) -> dict[str, Values]:
        """What turns these chains' two-point indexes into chained ones, at a point near the end."""
        names = {chain.name for chain in chains}
        if not (tally := next((one for one in self._tallies if names <= one.names), None)):
            self._tallies.append(tally := Tally(chains))
        totals = self._totals.setdefault(tally, [])
        for start in range(2 * len(totals), len(self.points) - 2, 2):
            first, middle, last = self.points[start : start + 3]
            leg = tally.measure_leg(first, middle, last)[2].best
            totals.append(totals[-1].then(leg) if totals else leg)
        before = totals[(len(self.points) - 3) // 2]
        found = tally.find_corrections(before, self.points[-1], point, self._held)
        return {name: np.zeros(()) for name in names} | found
