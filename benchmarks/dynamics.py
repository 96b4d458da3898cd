"""Forty quarters of baseline and policy on `us`, against one cold static solve."""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

import termcore
from benchmarks import solving
from benchmarks.cases import Row, figure
from benchmarks.databases import prepare_database
from benchmarks.processes import Run, apart, fastest
from termcore.support.progress import listening

QUARTERS = 40
SETTLED = 4  # periods after which every program has been compiled
MOST_GROWTH = 0.25  # of the database's size, in each period


def paths(path: Path, scratch: Path) -> Run:
    """With nothing cached. The time includes each period's checks and stored results."""
    os.environ["TERMCORE_CACHE"] = tempfile.mkdtemp(dir=scratch)
    database = termcore.load(path)
    database["population"]  # imports xarray
    marks = []

    def mark(task: str, fraction: float | None) -> None:
        if fraction is not None:
            marks.append((time.perf_counter(), psutil.Process().memory_info().rss))

    with listening(mark):
        run = termcore.simulate(
            database=database,
            plugins=["dynamics"],
            shocks={"aprim": solving.shock(database)},
            dynamics={"periods": QUARTERS, "frequency": "quarterly"},
        ).run
    seconds, growth = np.diff(marks, axis=0).T
    return {
        "seconds": run["solve_seconds"],
        "evaluations": run["evaluations"],
        "first": seconds[0],
        "last": seconds[-1],
        "growth": growth[SETTLED:].mean(),
        "database": sum(values.nbytes for values in database.arrays.values()),
    }


def dynamics(folder: Path) -> Iterator[Row]:
    path = prepare_database(folder, "us")
    cold = fastest(solving.solve, path, "short-run")["seconds"]
    run = apart(paths, path, folder)
    solves, slowing = run["seconds"] / cold, run["last"] / run["first"]
    yield Row(
        f"us, {QUARTERS} quarters of baseline and policy",
        f"{figure(run['seconds'])} s, {run['evaluations']} evaluations",
        f"one cold solve: {figure(cold)} s",
        figure(solves),
        str(QUARTERS),
        solves <= QUARTERS,
    )
    last, first = (f"{figure(run[key])} s" for key in ("last", "first"))
    yield Row("the last quarter", last, f"the first: {first}", f"{slowing:.2f}", "1", slowing <= 1)
    share = run["growth"] / run["database"]
    yield Row(
        "memory added by a quarter",
        f"{figure(run['growth'] / 1e6)} MB",
        f"the database: {figure(run['database'] / 1e6)} MB",
        f"{share:.2f}",
        str(MOST_GROWTH),
        share <= MOST_GROWTH,
    )
