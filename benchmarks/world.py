"""GlobeTERM: US tariffs, on the whole of `world-us` and of `world-europe`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import termcore
from benchmarks.cases import CLOSURES, Row, describe_run
from benchmarks.processes import Run, apart, fastest, peak_gigabytes

EXAMPLE = "us-china-tariffs"
MOST_EVALUATIONS = 200
EUROPE = {
    "database": "world-europe",
    "plugins": ["trade_taxes"],
    "shocks": {"tariff[Goods, EU28, USA]": "+15 points"},
}
MOST_GIGABYTES = 6


def size(name: str) -> str:
    """Builds the database too, so that no timed process has to."""
    sets = termcore.load(name, plugins=["trade_taxes"]).sets
    return " x ".join(str(len(sets[name])) for name in ("IND", "REG", "MAR"))


def solve(settings: dict[str, Any], closure: str) -> Run:
    run = termcore.simulate(**settings, closure=closure).run
    return {**run, "seconds": run["solve_seconds"], "gigabytes": peak_gigabytes()}


def world(_folder: Path) -> Iterator[Row]:
    shape = apart(size, "world-us")
    for closure in CLOSURES:
        run = fastest(solve, {"scenario": EXAMPLE}, closure)
        count = run["evaluations"]
        yield Row(
            f"`{EXAMPLE}`, {shape}, {closure}",
            describe_run(run),
            target=f"{MOST_EVALUATIONS} evaluations",
            met=count <= MOST_EVALUATIONS,
        )


def europe(_folder: Path) -> Iterator[Row]:
    shape = apart(size, "world-europe")
    for closure in CLOSURES:
        run = fastest(solve, EUROPE, closure)
        yield Row(
            f"`world-europe`, {shape}, {closure}",
            describe_run(run),
            target=f"{MOST_GIGABYTES} GB",
            met=run["gigabytes"] <= MOST_GIGABYTES,
        )
