"""Where a result's numbers come from. Small variables are kept, and large ones are computed."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NoReturn, Protocol

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.model.selection import Selection
from termcore.results.catalogue import Catalogue
from termcore.solve.outcome import Outcome
from termcore.solve.path import ShockPath
from termcore.solve.solver import Solved

Arrays = Mapping[str, Values]  # whole variables, by title


class Source(Protocol):
    """A single solve, a stored folder, a GEMPACK solution, or the `PathSource` of paths.py."""

    @property
    def kept(self) -> Arrays:
        """The variables that are small enough to hold whole."""

    @property
    def outcome(self) -> Outcome:
        """The solution, with its model; for a run over periods, the last."""

    def keeps(self, title: str) -> bool:
        """Whether a variable is among those `kept`. Nothing is computed to find out."""

    def compute(self, part: Selection) -> Values:
        """The changes in a selection, from the solution."""


@frozen(eq=False, slots=False)
class SolveSource:
    """A solve in this process.

    Attributes:
        small: The whole of each variable to keep. They are computed together, on first use.
        solved: The solver's own record, from which a related solve can start.
    """

    outcome: Outcome
    small: Mapping[str, Selection]
    solved: Solved | None = None

    @classmethod
    def of(cls, outcome: Outcome, catalogue: Catalogue, solved: Solved | None) -> "SolveSource":
        entries = (entry for entry in catalogue.entries.values() if catalogue.is_small(entry.axes))
        return cls(outcome, {entry.title: catalogue.whole(entry) for entry in entries}, solved)

    @cached_property
    def kept(self) -> Arrays:
        computed = compute_changes(self.outcome, list(self.small.values()))
        return dict(zip(self.small, computed, strict=True))

    def keeps(self, title: str) -> bool:
        return title in self.small

    def compute(self, part: Selection) -> Values:
        return compute_changes(self.outcome, [part])[0]


@frozen(eq=False, slots=False)
class StoredSource:
    """Numbers that were worked out earlier, as in a folder. The model waits until it is wanted.

    Attributes:
        find_path: Gives the path along which the shocks' contributions were found, if it was kept.
    """

    kept: Arrays
    find_outcome: Callable[[], Outcome]
    find_path: Callable[[], ShockPath | None] = lambda: None

    @cached_property
    def outcome(self) -> Outcome:
        return self.find_outcome()

    def keeps(self, title: str) -> bool:
        return title in self.kept

    def compute(self, part: Selection) -> Values:
        return compute_changes(self.outcome, [part])[0]


@frozen(eq=False)
class GempackSource:
    """A solution file, which has only numbers. `subtotals` are by variable, then by description."""

    kept: Arrays
    subtotals: Mapping[str, Arrays]

    @property
    def outcome(self) -> Outcome:
        refuse_without_model()

    def keeps(self, title: str) -> bool:
        return True

    def compute(self, part: Selection) -> Values:
        refuse_without_model()


def refuse_without_model() -> NoReturn:
    raise InputError(
        "A GEMPACK solution holds results, but no database or equations. For this, run its "
        "command file with `termcore simulate`."
    )


def compute_changes(outcome: Outcome, parts: Sequence[Selection]) -> list[Values]:
    """The changes in some selections, with NaN where the flow does not exist."""
    model = outcome.model
    requests = [(model.registry.variable(part.name), part) for part in parts]
    computed = outcome.changes(requests)
    for (variable, part), values in zip(requests, computed, strict=True):
        np.copyto(values, np.nan, where=part.of_data(model.exists(variable)) == 0)
    return computed
