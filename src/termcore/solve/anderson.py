"""Anderson acceleration: each step uses what recent steps showed about the Jacobian."""

import copy

import numpy as np

from termcore.algebra import Values

DEPTH = 60
DAMPING = 0.8
LONGEST_STEP = 0.5
_RIDGE = 1e-12
_FEW_UNKNOWNS, _MANY_UNKNOWNS = 1 << 13, 1 << 19  # with many, half the depth must do
_ROWS_OF_BLOCK = 10


class History:
    """Recent moves in the unknowns, and the changes that they made in the corrections.

    A correction is the preconditioned residual: a rough Newton step, with its sign reversed.
    """

    def __init__(self, size: int) -> None:
        self._depth = DEPTH if size <= _MANY_UNKNOWNS else DEPTH // 2
        self._rows = self._depth if size <= _FEW_UNKNOWNS else _ROWS_OF_BLOCK
        # Each block has [change, or move less the damped change that it made; slot; unknown].
        self._blocks: list[Values] = []
        self._own: set[int] = set()
        self._products = np.empty((self._depth, self._depth))
        self._recorded = 0

    def copy(self) -> "History":
        """The two share each block until one of them writes to it."""
        self._own = set()
        twin = copy.copy(self)
        twin._blocks, twin._own, twin._products = [*self._blocks], set(), self._products.copy()  # noqa: SLF001
        return twin

    def record(self, move: Values, change: Values) -> None:
        if not (length := np.sqrt(change @ change)) > 0:
            return
        slot = self._recorded % self._depth
        self._recorded += 1
        block, row = divmod(slot, self._rows)
        if block not in self._own:
            fresh = np.empty((2, self._rows, len(move)))
            if block < len(self._blocks):
                filled = self._list_filled()[block]
                fresh[:, : filled.shape[1]] = filled
            self._blocks[block : block + 1] = [fresh]
            self._own.add(block)
        unit, remainder = self._blocks[block][:, row]
        np.divide(change, length, unit)
        np.subtract(move / length, DAMPING * unit, remainder)
        products = self._project(unit)
        self._products[slot, : len(products)] = self._products[: len(products), slot] = products
        self._products[slot, slot] += _RIDGE

    def step(self, correction: Values) -> Values:
        """The next move, given the correction at the present point."""
        step = -DAMPING * correction
        if count := min(self._recorded, self._depth):
            fit = np.linalg.solve(self._products[:count, :count], self._project(correction))
            for k, (_, moves) in enumerate(self._list_filled()):
                step -= fit[k * self._rows :][: len(moves)] @ moves
        return np.clip(step, -LONGEST_STEP, LONGEST_STEP)

    def _project(self, vector: Values) -> Values:
        return np.concatenate([changes @ vector for changes, _ in self._list_filled()])

    def _list_filled(self) -> list[Values]:
        return [block[:, : self._recorded - k * self._rows] for k, block in enumerate(self._blocks)]
