"""The straight line along which a shock moves the exogenous levels, as in GEMPACK."""

from collections.abc import Mapping

import numpy as np

from termcore.algebra import Values
from termcore.model.declarations import Variable
from termcore.model.shocks import Changes


class Line:
    """Places from 0 to 1 on the way from the base year, or from the shocks `below`, to `changes`.

    The largest real shock compounds evenly, which crowds the places where levels move fastest.
    """

    def __init__(
        self, variables: Mapping[str, Variable], changes: Changes, below: Changes | None = None
    ) -> None:
        below = below or {}
        self._ends = {
            name: (below.get(name, np.zeros(())), changes.get(name, np.zeros(())))
            for name in below | changes
        }
        logs = [
            np.asarray(np.log1p(last) - np.log1p(first))
            for name, (first, last) in self._ends.items()
            if not (variables[name].change or variables[name].nominal)
        ]
        self.extreme = float(max((v.flat[np.abs(v).argmax()] for v in logs), key=abs, default=0.0))

    def shocks_at(self, place: float) -> Changes:
        fraction = self.fraction_at(place)
        return {
            name: np.asarray(fraction * last + (1 - fraction) * first)
            for name, (first, last) in self._ends.items()
        }

    def fraction_at(self, place: float) -> float:
        """How much of the whole shock has been given."""
        return (
            float(np.expm1(place * self.extreme) / np.expm1(self.extreme))
            if self.extreme
            else place
        )

    def speed_at(self, place: float) -> float:
        """How fast that fraction grows."""
        if not self.extreme:
            return 1.0
        return float(self.extreme * np.exp(place * self.extreme) / np.expm1(self.extreme))


class CompoundingLine(Line):
    """The way on which every ratio compounds evenly.

    Along a path, capital may be next to nothing and its expected return vast. No straight line is
    smooth for both.
    """

    def __init__(self, variables: Mapping[str, Variable], changes: Changes, below: Changes) -> None:
        super().__init__(variables, changes, below)
        self._variables = variables

    def shocks_at(self, place: float) -> Changes:
        def move(name: str, first: Values, last: Values) -> Values:
            if self._variables[name].change:
                return place * last + (1 - place) * first
            return np.expm1(place * np.log1p(last) + (1 - place) * np.log1p(first))

        return {name: np.asarray(move(name, *ends)) for name, ends in self._ends.items()}

    def fraction_at(self, place: float) -> float:
        return place

    def speed_at(self, place: float) -> float:
        return 1.0
