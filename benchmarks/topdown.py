"""The plugin topdown, in bottom-up solves of `us-detail`."""

import time
from collections.abc import Iterator
from pathlib import Path

import termcore
from benchmarks import solving
from benchmarks.cases import Row, figure
from benchmarks.databases import prepare_database
from benchmarks.processes import Run, fastest, peak_gigabytes

CLOSURE = "long-run"


def topdown(folder: Path) -> Iterator[Row]:
    """Both include reading the sub-regions' data, calibrating them and checking the run."""
    whole = prepare_database(folder, "us-detail")
    solve = fastest(solving.solve, whole, CLOSURE)["seconds"]
    states = fastest(_spread, prepare_database(folder, "us-detail", regions=1))
    counties = fastest(_spread, whole)

    def row(case: str, run: Run, seconds: float, solves: int, gigabytes: int | None) -> Row:
        return Row(
            f"topdown, {case}, {run['size']}",
            f"{figure(seconds)} s, {run['gigabytes']:.2f} GB",
            f"one solve of us-detail: {figure(solve)} s",
            f"{seconds / solve:.2f}",
            f"{solves}" + (f", {gigabytes} GB" if gigabytes else ""),
            seconds <= solves * solve and (not gigabytes or run["gigabytes"] <= gigabytes),
        )

    yield row("states with the national solve", states, states["seconds"], 1, None)
    yield row("counties after the solve", counties, counties["seconds"] - counties["solve"], 3, 4)


def _spread(path: Path) -> Run:
    database = termcore.load(path)
    shocks = {"aprim": solving.shock(database)}
    start = time.perf_counter()
    result = termcore.simulate(
        database=database, plugins=["topdown"], closure=CLOSURE, shocks=shocks
    )
    return {
        "seconds": time.perf_counter() - start,
        "solve": result.run["solve_seconds"],
        "size": " x ".join(map(str, result["topdown_output"].shape)),
        "gigabytes": peak_gigabytes(),
    }
