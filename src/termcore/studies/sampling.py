"""Sensitivity analysis: a scenario solved at many values of its uncertain inputs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from termcore.errors import InputError, in_field
from termcore.formats.settings import structure
from termcore.results.files.contents import RUNS, SENSITIVITY
from termcore.studies.designs import MOST_RUNS, Design
from termcore.studies.inputs import SETTINGS
from termcore.studies.presenting import STATISTICS, sensitivity_section, summary_rows
from termcore.studies.statistics import Sensitivity
from termcore.studies.study import (
    MARK,
    RUN,
    Study,
    by_run,
    cell_names,
    describe_case,
    failures_in,
    find_marks,
)

_ALWAYS_FOLLOWED = ("NatMacro", "MainMacro", "xgdpexp", "natxtot", "xtot")


def study_sensitivity(study: Study) -> Sensitivity:
    """Solve for many values of the inputs in the scenario's table [sensitivity]."""
    import pandas

    table = study.scenario.sensitivity
    implied = {"method": "sobol"} if table.keys() & {"draws", "seed"} else {}
    with in_field("sensitivity"):
        design = structure(implied | table, Design, "[sensitivity]")
    if settings_varied := design.vary.keys() & SETTINGS:
        raise InputError(f"The {min(settings_varied)} has no distribution. Use `termcore sweep`.")
    selections = list(dict.fromkeys((*design.results, *_ALWAYS_FOLLOWED)))
    finder = study.inputs(selections)
    spreads = {
        item: spread
        for name, spread in design.spreads.items()
        for item in finder.find(name, spread.relative, spread.independent)
    }
    inputs = list(spreads)
    if len(inputs) > MOST_RUNS // 64:
        raise InputError(f"{len(inputs)} independent inputs are too many. Select fewer elements.")
    deviations = design.deviations(list(spreads.values()))
    points = np.stack(
        [spreads[item].at_deviations(deviations[:, k]) for k, item in enumerate(inputs)], 1
    )

    answers = study.answers(inputs, points.tolist(), selections)
    names = [f"Run {k} ({describe_case(inputs, point)})" for k, point in enumerate(points, 1)]
    failures = {k + 1: cause for k, cause in failures_in(answers, names).items()}
    numbers = pandas.RangeIndex(1, len(points) + 1, name=RUN)
    found: Sensitivity = Sensitivity(
        study.add_section(lambda: sensitivity_section(found, spreads)),
        pandas.DataFrame(points, numbers, [item.label for item in inputs]),
        failures,
        study.resumed,
        design,
        deviations,
        {text: by_run(answers, text) for text in selections},
        {k + 1: mark for k, mark in find_marks(answers).items()},
    )
    tables = {SENSITIVITY: _summary(found, selections), RUNS: _runs(found)}
    study.write(found.central, tables, not failures)
    return found


def _summary(study: Sensitivity, selections: list[str]) -> Iterator[list[Any]]:
    yield ["result", *STATISTICS, "driver", *(f"share of {name}" for name in study.inputs)]
    for text in selections:
        for row in summary_rows(study, text):
            yield [row.name, *row.statistics.values(), row.driver, *row.shares]


def _runs(study: Sensitivity) -> Iterator[list[Any]]:
    national = study.runs("NatMacro")
    results = cell_names(national.name, (national[axis].values for axis in national.dims[1:]))
    yield [RUN, *study.inputs.columns, "failure", *results, *[MARK] * bool(study.marked)]
    for (run, point), values in zip(study.inputs.iterrows(), national.values, strict=True):
        mark = [study.marked.get(run, "")] * bool(study.marked)
        yield [run, *point, study.failures.get(run, ""), *values.ravel(), *mark]
