"""Several runs in one table: the points of a grid, or any results and scenarios."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import field, frozen

from termcore.errors import InputError, in_field
from termcore.formats.csv_files import write_csv
from termcore.formats.settings import structure
from termcore.results import Result, data_of
from termcore.results.files.contents import SWEEP
from termcore.results.report.record import failed_checks
from termcore.run import simulation
from termcore.run.setup import Setup
from termcore.studies.designs import MOST_RUNS
from termcore.studies.job import Answer, Case, Job, answer_of, light
from termcore.studies.presenting import sweep_section
from termcore.studies.running import Journal, Runner
from termcore.studies.study import (
    MARK,
    Study,
    cell_names,
    describe_case,
    failures_in,
    find_marks,
)

if TYPE_CHECKING:
    import pandas

_ALWAYS_FOLLOWED = ("NatMacro", "xgdpexp")


@frozen
class Grid:
    """The values of one input. With `relative` they multiply the scenario's."""

    values: tuple[float | str, ...]
    relative: bool = False


@frozen
class Sweep:
    """The table [sweep]: values by parameter, shock, group of shocks, closure or variant."""

    vary: dict[str, Grid | tuple[float | str, ...]] = field(factory=dict)
    results: tuple[str, ...] = ()

    def __attrs_post_init__(self) -> None:
        if not self.vary:
            raise InputError("nothing varies. Add a table [sweep.vary], or --vary 'NAME=1,2,3'.")
        for name, grid in self.grids.items():
            if not grid.values or len(set(grid.values)) < len(grid.values):
                raise InputError(f"give {name} some values, each only once.")
        if (count := prod(len(grid.values) for grid in self.grids.values())) > MOST_RUNS:
            raise InputError(f"the grid has {count:,} points, and the limit is {MOST_RUNS:,}.")

    @property
    def grids(self) -> dict[str, Grid]:
        return {k: v if isinstance(v, Grid) else Grid(v) for k, v in self.vary.items()}


def sweep_grid(study: Study) -> "pandas.DataFrame":
    """Solve at every point of the grid in the scenario's table [sweep]."""
    import pandas

    with in_field("sweep"):
        design = structure(study.scenario.sweep, Sweep, "[sweep]")
    selections = list(dict.fromkeys((*design.results, *_ALWAYS_FOLLOWED)))
    finder = study.inputs(selections)
    inputs = [finder.find(name, grid.relative)[0] for name, grid in design.grids.items()]
    points = list(product(*(grid.values for grid in design.grids.values())))
    names = [describe_case(inputs, point, digits=12) for point in points]

    table = _side_by_side(study.answers(inputs, points, selections), names)
    labels = [item.label for item in inputs]
    table.columns = pandas.MultiIndex.from_tuples(points, names=labels)
    if len(inputs) == 1:
        table.columns = table.columns.get_level_values(0)

    marked = table.attrs["marked"]

    def tidy() -> Iterator[list[Any]]:
        yield [*labels, "failure", "result", "value", *[MARK] * bool(marked)]
        for name, point, values in zip(names, points, table.to_numpy().T, strict=True):
            failure = table.attrs["failures"].get(name, "")
            rows = [("", np.nan)] if failure else zip(table.index, values, strict=True)
            mark = [marked.get(name, "")] * bool(marked)
            yield from ([*point, failure, *row, *mark] for row in rows)

    central = study.add_section(lambda: sweep_section(table, names))
    study.write(central, {SWEEP: tidy()}, not table.attrs["failures"])
    table.attrs |= {"runs": names, "central_failed_checks": failed_checks(data_of(central))}
    return table


def tabulate_runs(
    runs: Mapping[str, Callable[[], Result | Setup]],
    selections: Sequence[str],
    plugins: Sequence[object],
    runner: Runner,
    out: Path | None,
) -> "pandas.DataFrame":
    """Results side by side. Each run is opened in its turn, and solved if it is only set up."""
    selections, job = selections or _ALWAYS_FOLLOWED, Job(plugins)
    answers: dict[str, Answer] = {}
    cases: dict[str, Case] = {}
    for name, open_run in runs.items():
        try:
            if isinstance(run := open_run(), Result):
                answers[name] = answer_of(run, selections)
            else:
                key = job.add(simulation.adjust_database(run).database)
                cases[name] = job.case(light(run.scenario), key, selections)
        except InputError as error:
            raise InputError(f"In {name}: {error}") from None
    answers |= zip(cases, runner.answers(job, list(cases.values()))[0], strict=True)

    table = _side_by_side([answers[name] for name in runs], list(runs))
    if out is not None:
        write_csv(out, rows_of(table))
        if not table.attrs["failures"]:
            Journal.beside(out).discard()
    return table


def rows_of(table: "pandas.DataFrame") -> Iterator[list[Any]]:
    yield ["result", *table.columns]
    yield from map(list, table.itertuples())
    if marked := table.attrs["marked"]:
        yield [MARK, *(marked.get(name, "") for name in table.columns)]


def _side_by_side(answers: Sequence[Answer], names: Sequence[str]) -> "pandas.DataFrame":
    """Elements are matched by label. One that a run lacks is NaN in its column."""
    import pandas

    failures = failures_in(answers, names)
    columns = []
    for answer in answers:
        column: dict[str, float] = {}
        for found in answer.get("results", {}).values():
            labels = (found["coords"][axis]["data"] for axis in found["dims"])
            column |= zip(cell_names(found["name"], labels), np.ravel(found["data"]), strict=True)
        columns.append(column)
    table = pandas.DataFrame(columns, list(names), dtype=float).T.rename_axis("result")
    table.attrs["failures"] = {names[k]: cause for k, cause in failures.items()}
    table.attrs["marked"] = {names[k]: mark for k, mark in find_marks(answers).items()}
    return table
