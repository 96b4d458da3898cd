"""What a sensitivity analysis and a sweep share: a scenario, solved as it is and then varied."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from termcore.errors import InputError, NoSolutionError, listing
from termcore.model.writing import quote_label
from termcore.results import Result, data_of, present_result
from termcore.results.files.folder import write_result
from termcore.results.sections import Section
from termcore.run import simulation
from termcore.run.setup import Setup
from termcore.studies.inputs import Input, Inputs, vary_scenario
from termcore.studies.job import Answer, Job, light
from termcore.studies.running import Journal, Runner

if TYPE_CHECKING:
    import xarray

RUN, MARK = "run", "failed checks"


class Study:
    """A run that is set up. Nothing is solved until `inputs` is called.

    Args:
        plugins: Those that were given, which the workers may be unable to find by name.
    """

    def __init__(
        self, setup: Setup, plugins: Sequence[object], runner: Runner, out: Path | None
    ) -> None:
        self.out, self.scenario = out, setup.scenario
        self._runner, self._setup = runner, simulation.adjust_database(setup)
        self._job = Job(plugins)
        self.resumed = 0

    @cached_property
    def central(self) -> Result:
        return simulation.run_adjusted(self._setup)

    def inputs(self, selections: Sequence[str]) -> Inputs:
        """The finder of inputs, once the selections that are to be followed have proved sound."""
        for text in selections:
            data_of(self.central).select(text)
        return Inputs(self.scenario, self._setup.database, self.central)

    def answers(
        self, inputs: Sequence[Input], points: Iterable[Iterable[Any]], selections: Sequence[str]
    ) -> list[Answer]:
        database, plain = self._job.add(self._setup.database), light(self.scenario)
        scenarios = (vary_scenario(plain, inputs, values) for values in points)
        cases = [self._job.case(scenario, database, selections) for scenario in scenarios]
        answers, self.resumed = self._runner.answers(self._job, cases)
        return answers

    def add_section(self, section: Callable[[], Section]) -> Result:
        """The central result, with the study in its report."""
        reporter = {"the study": lambda _: [section()]}
        return present_result(data_of(self.central).with_reporters(reporter))

    def write(
        self, central: Result, tables: Mapping[str, Iterable[Sequence[Any]]], whole: bool
    ) -> None:
        """Write the result with the study's tables. The journal stays unless it is `whole`."""
        if self.out is None:
            return
        write_result(data_of(central), self.out, tables)
        if whole:
            Journal.beside(self.out).discard()


def failures_in(answers: Sequence[Answer], names: Sequence[str]) -> dict[int, str]:
    """Why each run failed, by position. Faults are also announced, and some run must succeed."""
    failures = {k: answer["failure"] for k, answer in enumerate(answers) if "failure" in answer}
    if failures:
        first = min(failures)
        cause = f"{names[first]}: {failures[first]}"
        if len(failures) == len(answers):
            kind = InputError if answers[first].get("bad_input") else NoSolutionError
            raise kind(f"All {len(answers)} runs failed. {cause}")
        warnings.warn(f"{len(failures)} of {len(answers)} runs failed. {cause}", stacklevel=3)
    if marked := list(find_marks(answers)):
        warnings.warn(
            f"{len(marked)} of {len(answers)} runs failed a check, and are marked: "
            f"{listing((names[k] for k in marked), 3)}.",
            stacklevel=3,
        )
    if faulty := [k for k, answer in enumerate(answers) if answer.get("warnings")]:
        fault = answers[faulty[0]]["warnings"][0]
        warnings.warn(f"{listing((names[k] for k in faulty), 3)}: {fault}", stacklevel=3)
    return failures


def find_marks(answers: Sequence[Answer]) -> dict[int, str]:
    """By position, the checks that failed in each run that has results nonetheless."""
    marks = (", ".join(answer.get("failed_checks", ())) for answer in answers)
    return {k: mark for k, mark in enumerate(marks) if mark}


def by_run(answers: Sequence[Answer], selection: str) -> "xarray.DataArray":
    """A selection's values along a first axis of runs; NaN for a run that failed."""
    import xarray

    solved = next(answer["results"][selection] for answer in answers if "results" in answer)
    like = xarray.DataArray.from_dict(solved)
    values = np.full((len(answers), *like.shape), np.nan)
    for k, answer in enumerate(answers):
        if "results" in answer:
            values[k] = answer["results"][selection]["data"]
    return xarray.DataArray(values, like.coords, (RUN, *like.dims), like.name, like.attrs)


def cell_names(name: object, labels: Iterable[Iterable[Any]]) -> list[str]:
    """Each element as a selection, with the last axis fastest."""
    cells = product(*([quote_label(str(label)) for label in own] for own in labels))
    return [f"{name}[{', '.join(cell)}]" if cell else str(name) for cell in cells]


def describe_case(inputs: Sequence[Input], values: Iterable[Any], digits: int = 4) -> str:
    texts = (value if isinstance(value, str) else f"{value:.{digits}g}" for value in values)
    pairs = zip(inputs, texts, strict=True)
    return listing((f"{i.name} {'x' if i.relative else '='} {text}" for i, text in pairs), 16)
