"""Several runs in one table: the points of a grid, or any results and scenarios."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import field, frozen

from termcore import api, simulation
from termcore.errors import InputError
from termcore.formats.files import File
from termcore.formats.scenario import Scenario
from termcore.formats.settings import structure
from termcore.results import Result
from termcore.results.folder import SWEEP
from termcore.settings import list_plugins, set_up
from termcore.studies.designs import MOST_RUNS
from termcore.studies.job import Answer, Case, Job, answer_of, light
from termcore.studies.presenting import sweep_section
from termcore.studies.running import Journal, Runner
from termcore.studies.study import (
    Study,
    cell_names,
    describe_case,
    failures_in,
    write_csv,
)

if TYPE_CHECKING:
    import pandas

Run = Result | Scenario | File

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


def sweep(
    scenario: Scenario | File | None = None,
    *,
    out: File | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> "pandas.DataFrame":
    """Solve a scenario at every point of the grid in its table [sweep], or in `sweep={...}`.

    The table has a row for each result and a column for each point. `attrs["failures"]` says
    why any column is empty. The arguments are those of `sensitivity`.
    """
    import pandas

    study = Study(scenario, out, workers, scheduler, settings)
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

    def tidy() -> Iterator[list[Any]]:
        yield [*labels, "failure", "result", "value"]
        for name, point, values in zip(names, points, table.to_numpy().T, strict=True):
            failure = table.attrs["failures"].get(name, "")
            rows = [("", np.nan)] if failure else zip(table.index, values, strict=True)
            yield from ([*point, failure, *row] for row in rows)

    study.finish(lambda: sweep_section(table, names), {SWEEP: tidy()}, not table.attrs["failures"])
    table.attrs["runs"] = names
    return table


def tabulate(
    runs: Iterable[Run] | Mapping[str, Run],
    *selections: str,
    out: File | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    plugins: Iterable[object] | None = None,
) -> "pandas.DataFrame":
    """Several runs side by side: a row for each result, and a column for each run.

    Args:
        runs: Results and their folders; and scenarios, which are solved. A mapping names them.
        selections: What to show; by default the national table and each region's real GDP.
        out: A CSV file for the table. With one, the solving can be resumed.
    """
    if out is not None and Path(out).suffix.lower() != ".csv":
        raise InputError(f"The table is written as CSV, so {out} must end in .csv.")
    selections = selections or _ALWAYS_FOLLOWED
    named = dict(runs) if isinstance(runs, Mapping) else _name_runs(runs)
    if not named:
        raise InputError("There are no runs to tabulate. Give result folders or scenarios.")
    plugins = list_plugins(plugins)
    journal = None if out is None else Journal.beside(Path(out))
    runner, job = Runner(workers, scheduler, journal), Job(plugins or ())
    answers: dict[str, Answer] = {}
    cases: dict[str, Case] = {}
    for name, run in named.items():
        try:
            if isinstance(run, Result) or _is_stored(run):
                given = [plugin for plugin in plugins or () if not isinstance(plugin, str)]
                result = (
                    run if isinstance(run, Result) else api.load_result(str(run), plugins=given)
                )
                answers[name] = answer_of(result, selections)
            else:
                setup = set_up(run, plugins=plugins)
                key = job.add(simulation.adjust_database(setup.scenario, setup.database))
                cases[name] = job.case(light(setup.scenario), key, selections)
        except InputError as error:
            raise InputError(f"In {name}: {error}") from None
    answers |= zip(cases, runner.answers(job, list(cases.values()))[0], strict=True)

    table = _side_by_side([answers[name] for name in named], list(named))
    if out is not None and journal:
        write_csv(Path(out), rows_of(table))
        if not table.attrs["failures"]:
            journal.discard()
    return table


def rows_of(table: "pandas.DataFrame") -> Iterator[list[Any]]:
    yield ["result", *table.columns]
    yield from map(list, table.itertuples())


def _is_stored(run: Scenario | File) -> bool:
    if isinstance(run, Scenario):
        return False
    return Path(run).is_dir() or Path(run).suffix.lower() == ".sl4"


def _name_runs(runs: Iterable[Run]) -> dict[str, Run]:
    """Each by its shortest name that tells it from the others."""
    each = [runs] if isinstance(runs, Result | Scenario | str | PathLike) else list(runs)

    def spellings(number: int, run: Run) -> tuple[str, str]:
        if isinstance(run, Result | Scenario):
            title = (run.scenario if isinstance(run, Result) else run).title or f"run {number}"
            return title, f"{number}: {title}"
        return Path(run).name or str(run), str(run)

    options = [spellings(number, run) for number, run in enumerate(each, 1)]
    for names in zip(*options, strict=True):
        if len(set(names)) == len(names):
            return dict(zip(names, each, strict=True))
    if each:
        raise InputError("A run is listed twice. Give each one once.")
    return {}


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
    return table
