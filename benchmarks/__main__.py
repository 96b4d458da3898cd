"""Run the benchmark and print a Markdown table."""

import os
import platform
import tempfile
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path

import click
import psutil

from benchmarks import cases as core
from benchmarks.analysis import analysis
from benchmarks.cases import Row
from benchmarks.counties import time_counties, time_drought, time_growth
from benchmarks.databases import Unavailable
from benchmarks.dynamics import dynamics
from benchmarks.impact import impact
from benchmarks.report import report
from benchmarks.topdown import topdown
from benchmarks.world import europe, world

CASES: dict[str, Callable[[Path], Iterator[Row]]] = core.CASES | {
    "counties": time_counties,
    "counties-residents": partial(time_drought, "us-counties", ["residents"], 6),
    "counties-detail": partial(time_drought, "us-counties-detail", [], 16),
    "regions": time_growth,
    "dynamics": dynamics,
    "impact": impact,
    "report": report,
    "analysis": analysis,
    "topdown": topdown,
    "world": world,
    "europe": europe,
}


def line(row: Row) -> str:
    verdict = {True: "yes", False: "**no**", None: ""}[row.met]
    return "| " + " | ".join([*row[:-1], verdict]) + " |"


def machine() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("termcore", "numpy", "scipy"))
    return (
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 1e9:.0f} GB; "
        f"Python {platform.python_version()}, {libraries}."
    )


@click.command(epilog=f"Cases: {', '.join(CASES)}.")
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)), metavar="[CASE]...")
def main(cases: tuple[str, ...]) -> None:
    """Time termcore against its targets, in every case or in those named.

    Sizes are sectors x regions x margins. Times cover calibration and the solve, to a residual
    of 1e-8, for a random productivity shock to every industry and region. Each is the best of
    up to three fresh processes. Baseline A is a percentage-change TERM solved by sparse LU,
    baseline B is cgelab, and a commit stands for termcore as it was then.

    The exit status is 1 if a case fails to run. A missed target is only reported.
    """
    click.echo(f"{machine()}\n\n| {' | '.join(Row._fields)} |\n{'|---' * len(Row._fields)}|")
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        for name in cases or CASES:
            try:
                for row in CASES[name](Path(scratch)):
                    click.echo(line(row))
            except Unavailable as reason:
                click.echo(line(Row(name, f"skipped: {reason}")))
            except Exception as error:  # the other cases are still worth having
                traceback.print_exc()
                click.echo(line(Row(name, f"failed: {type(error).__name__}", met=False)))
                failed = True
    raise SystemExit(failed)


if __name__ == "__main__":
    main()
