"""Where a solve should start, judging by how the unknowns followed the last few shocks."""

from collections import deque

import numpy as np

from termcore.algebra import Values
from termcore.model.model import Model
from termcore.model.shocks import Changes
from termcore.run.series.stacking import widen_changes

_MOVES_KEPT = 8
_NOISE = 1e-6  # a mix of moves that cancels to less than this shows only the solver's errors
_WORST_FIT = 0.5


class Forecast:
    """Along a smooth path, each shock is nearly a mix of those before, and so is its effect."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._moves: deque[tuple[Changes, Values]] = deque(maxlen=_MOVES_KEPT)

    def push(self, before: Changes, after: Changes) -> Changes:
        """How far each exogenous variable moves, in comparable units."""
        moved = {
            name: self._measure_change(name, after.get(name, 0.0))
            - self._measure_change(name, before.get(name, 0.0))
            for name in before | after
        }
        return {name: distance for name, distance in moved.items() if distance.any()}

    def move(self, push: Changes) -> Values | float:
        """The likely change in the unknowns; 0 if the push is unlike any before."""
        if not (self._moves and push):
            return 0.0
        pushes, moves = zip(*self._moves, strict=True)
        room = widen_changes(push, *pushes)
        wanted, *known = (
            np.concatenate([np.ravel(zeros + one.get(name, 0.0)) for name, zeros in room.items()])
            for one in (push, *pushes)
        )
        columns = np.column_stack(known)
        mix = np.linalg.lstsq(columns, wanted, rcond=_NOISE)[0]
        if np.linalg.norm(columns @ mix - wanted) > _WORST_FIT * np.linalg.norm(wanted):
            return 0.0
        return mix @ np.array(moves)

    def learn(self, push: Changes, move: Values) -> None:
        if move.any():
            self._moves.append((push, move))

    def _measure_change(self, name: str, change: Values | float) -> Values:
        variable = self._model.registry.variables[name]
        if not variable.change:
            return np.log1p(change)
        return np.asarray(change / self._model.measure_scale(variable))
