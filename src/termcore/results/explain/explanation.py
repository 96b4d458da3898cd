"""What `Result.explain` gives."""

import math
import textwrap
from typing import TYPE_CHECKING

from attrs import frozen

from termcore.results.tables import format_number

if TYPE_CHECKING:
    import pandas

_WIDTH = 100
_LONGEST_MEANING = 48
_SHOWN = 5e-5  # a smaller term would be printed as 0
_NOISE = 2e-6  # of the solver's tolerance


@frozen
class Term:
    """One cause of a change.

    Attributes:
        selection: What to explain next; empty for a remainder that has no variable.
        change: That selection's own change: a mean weighted by flows, if it has many elements.
        contribution: In the units of the change that it helps to explain.
    """

    meaning: str
    selection: str
    change: float
    contribution: float


@frozen
class Breakdown:
    """The change in `selection`, as terms that add up to it, largest first."""

    title: str
    selection: str
    change: float
    terms: tuple[Term, ...]

    def __str__(self) -> str:
        rows = [("", "", "change", "contribution")]
        largest = max((abs(term.contribution) for term in self.terms), default=0.0)
        for term in self.terms:
            if abs(term.contribution) < max(_SHOWN * min(largest, 1.0), _NOISE):
                continue
            meaning = textwrap.shorten(term.meaning, _LONGEST_MEANING, placeholder="...")
            change = "" if math.isnan(term.change) else format_number(term.change, 4)
            rows.append((meaning, term.selection, change, format_number(term.contribution, 4)))
        rows.append(("Total", self.selection, "", format_number(self.change, 4)))
        a, b, c, d = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = (f"  {w:<{a}}  {x:<{b}}  {y:>{c}}  {z:>{d}}" for w, x, y, z in rows)
        return "\n".join([self.title, *lines])


@frozen(repr=False)
class Explanation:
    """Why a result came out as it did. Print it, or read its attributes.

    Attributes:
        role: How the variable is determined under the run's closure.
        equation: The equation that does so, as its author wrote it; there may be none.
        breakdowns: Ways to split the change. `terms` are those of the first.
    """

    selection: str
    meaning: str
    change: float
    unit: str
    role: str
    equation: str
    breakdowns: tuple[Breakdown, ...]

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.breakdowns[0].terms if self.breakdowns else ()

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each term of each breakdown."""
        import pandas

        columns = ["breakdown", "of", "meaning", "selection", "change", "contribution"]
        rows = [
            (split.title, split.selection, t.meaning, t.selection, t.change, t.contribution)
            for split in self.breakdowns
            for t in split.terms
        ]
        return pandas.DataFrame(rows, columns=columns)

    def __repr__(self) -> str:
        heading = (
            f"{self.selection} = {format_number(self.change, 4)} ({self.unit})\n{self.meaning}"
        )
        role = textwrap.fill(self.role, _WIDTH)
        blocks = [heading, role, textwrap.indent(self.equation, "    "), *map(str, self.breakdowns)]
        return "\n\n".join(filter(None, blocks))
