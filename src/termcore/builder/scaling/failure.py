"""What Newton's method raises when no scaling meets the totals."""

from collections.abc import Sequence

import numpy as np

from termcore.algebra import Values
from termcore.errors import listing

_WORTH_NAMING = 0.01  # of the widest miss


class UnreachableError(Exception):
    """No positive factors meet the `wanted` totals; `reached` is the closest approach."""

    def __init__(self, wanted: Values, reached: Values, names: Sequence[str] = ()) -> None:
        self.wanted, self.reached = wanted, reached
        misses = np.abs(wanted - reached)
        order = np.argsort(-misses, kind="stable")
        self._worst = [k for k in order if misses[k] > _WORTH_NAMING * misses.max()]
        self.names = [names[k] for k in self._worst] if names else []
        super().__init__(", ".join(self.names))

    def describe_suppliers(self, labels: Sequence[str]) -> str:
        """Those that are furthest from their totals."""
        return listing(
            (
                f"{labels[k]} has {self.wanted[k]:.6g} but can place {self.reached[k]:.6g}"
                for k in self._worst
            ),
            4,
        )
