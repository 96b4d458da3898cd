"""`ResultData`: all that is known about a run. It is made once, and handed forward."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.formats.scenario import Scenario
from termcore.model.model import Model
from termcore.model.selection import Selection
from termcore.model.shocks import Shocker
from termcore.results.catalogue import Catalogue, Entry
from termcore.results.sections import Section
from termcore.results.sources import Arrays, SolveSource, Source
from termcore.results.tables import LongTable
from termcore.solve.outcome import Outcome
from termcore.solve.solver import Problem, Solved
from termcore.support.memory import require_memory

Reporter = Callable[["ResultData"], Iterable[Section] | None]


@frozen
class Origin:
    """What an analysis of a result needs from the plugins that made it.

    `problem` closes a model as a scenario says; `extend` adds the plugins' further results;
    `add_prices` completes a database's description with its recipe's price index.
    """

    problem: Callable[[Scenario, Model], Problem]
    extend: Callable[["ResultData"], "ResultData"]
    add_prices: Callable[[Mapping[str, str]], Mapping[str, str]]


def _refuse_analysis() -> Origin:
    raise InputError("This result does not know its closure. Analyse a finished simulation.")


@frozen(eq=False, slots=False, repr=False)
class ResultData:
    """A run's settings, record and numbers.

    Attributes:
        run: How it was solved, and its checks; the contents of run.json.
        added: The results that plugins add after the solve.
        periods: Those of a run over periods; otherwise none.
        reporters: What the report has after the standard findings, by who adds it.
        stored_sections: Gives the report's sections as they were written, in place of new ones.
        folder: Where it was read from.
    """

    scenario: Scenario
    run: Mapping[str, Any]
    catalogue: Catalogue
    source: Source
    added: Arrays = field(factory=dict)
    periods: tuple[str, ...] = ()
    origin: Callable[[], Origin] = _refuse_analysis
    reporters: Mapping[str, Reporter] = field(factory=dict)
    stored_sections: Callable[[], Sequence[Section]] | None = None
    folder: Path | None = None

    def __contains__(self, name: str) -> bool:
        return self.catalogue.find(name) is not None

    @property
    def outcome(self) -> Outcome:
        return self.source.outcome

    @property
    def model(self) -> Model:
        return self.outcome.model

    @property
    def kept(self) -> Arrays:
        """The variables that are held whole, and that a folder stores."""
        return {**self.source.kept, **self.added}

    @property
    def solved(self) -> Solved | None:
        """The solver's own record, which only a single solve in this process has."""
        return self.source.solved if isinstance(self.source, SolveSource) else None

    @cached_property
    def problem(self) -> Problem:
        """The model under the run's closure."""
        if self.solved:
            return self.solved.problem
        return self.origin().problem(self.scenario, self.model)

    @property
    def shocker(self) -> Shocker:
        """The reader of shocks under the run's closure."""
        return Shocker.of(self.problem.model.with_slots({}), self.problem.exogenous, self.scenario)

    def select(self, text: str) -> tuple[Entry, Selection]:
        """The variable and the elements that a text names. No value is computed."""
        return self.catalogue.select(text, self.scenario.groups)

    def read(self, part: Selection) -> Values:
        """The changes in a selection, with NaN where the flow does not exist."""
        if part.name in self.added:
            return np.array(part.read(self.added[part.name]))
        if self.source.keeps(part.name):
            return np.array(part.read(self.source.kept[part.name]))
        require_memory(32 * part.size, f"The {part.size:,} values of {part.name}", "Select fewer.")
        return self.source.compute(part)

    def values(self, text: str) -> Values:
        return self.read(self.select(text)[1])

    def table(self, text: str) -> LongTable:
        entry, part = self.select(text)
        return LongTable(entry, part, self.read(part))

    def kept_tables(self) -> list[LongTable]:
        return [self.table(title) for title in self.kept]

    def with_notes(self, notes: Iterable[str]) -> "ResultData":
        """The same, with more that the user should know."""
        joined = list(dict.fromkeys((*self.run.get("notes", ()), *notes)))
        return evolve(self, run={**self.run, "notes": joined}) if joined else self

    def with_reporters(self, reporters: Mapping[str, Reporter]) -> "ResultData":
        return evolve(self, reporters={**self.reporters, **reporters})
