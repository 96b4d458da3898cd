"""Each measurement runs in a fresh process, so that none gains from another's caches."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
Run = dict[str, Any]  # "seconds", and whatever else a measurement found

MOST_RUNS = 3
PATIENCE = 20  # seconds spent on one measurement, after which it is not repeated


def apart(function: Callable[..., T], *arguments: object) -> T:
    """Call a function in a process of its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def fastest(measurement: Callable[..., Run], *arguments: object) -> Run:
    """The fastest of a few runs of a function that returns a dict with "seconds"."""
    return repeat_fastest(lambda: apart(measurement, *arguments))


def repeat_fastest(measure: Callable[[], Run]) -> Run:
    runs: list[Run] = []
    start = time.perf_counter()
    while len(runs) < MOST_RUNS and time.perf_counter() - start < PATIENCE:
        runs.append(measure())
    return min(runs, key=lambda run: run["seconds"])


def peak_gigabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e9
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
