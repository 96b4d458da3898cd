"""What is timed. Reading the database is not: only calibration and the solve."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import linear_term
import numpy as np
from linear_term import lu
from linear_term.coefficients import AXES, coefficients
from linear_term.methods import updated
from linear_term.system import System

import termcore
from benchmarks.processes import Run
from benchmarks.solving import shock
from termcore import Database
from termcore.algebra import Values

EULER_STEPS = (2, 4, 8)
LONGEST_EULER = 60  # seconds; a longer run is estimated from its first step
HEAVY_LIBRARIES = ("numpy", "scipy", "pandas", "xarray")


def plain(database: Database) -> tuple[dict[str, Values], list[int]]:
    """The arrays by TERM name, and the margins' positions, as the baselines take them."""
    margins = [database.sets["COM"].labels.index(m) for m in database.sets["MAR"].labels]
    return {name: database.values(name) for name in AXES}, margins


def solve_again(path: Path, closure: str) -> tuple[int, int]:
    """Evaluations for a shock with each element changed by up to 1% of itself: cold, then warm."""
    database = termcore.load(path)
    nearby = shock(database) * (1 + shock(database, seed=1) / 1000)

    def run(aprim: Values, **more: Any) -> termcore.Result:
        return termcore.simulate(
            database=database, closure=closure, shocks={"aprim": aprim}, **more
        )

    cold, warm = run(nearby), run(nearby, start=run(shock(database)))
    return cold.run["evaluations"], warm.run["evaluations"]


def linear_baseline(path: Path, closure: str) -> Run:
    """Baseline A: Euler 2-4-8 with extrapolation, or one step of it times fourteen."""
    database = termcore.load(path)
    problem = *plain(database), linear_term.closure(closure), {"aprim": shock(database)}
    estimate = sum(EULER_STEPS) * _best_time(lambda: updated(linear_term.johansen(*problem)), 1)
    if estimate > LONGEST_EULER:
        return {"seconds": estimate, "xtot": None}
    start = time.perf_counter()
    results, _ = linear_term.euler(*problem, EULER_STEPS, ["xtot"])
    return {"seconds": time.perf_counter() - start, "xtot": results["xtot"]}


def orderings(path: Path, closure: str) -> dict[str, float]:
    """Baseline A's seconds for one LU solve under each ordering."""
    database = termcore.load(path)
    system = System(
        linear_term.VARIANTS["2018"],
        coefficients(*plain(database)),
        linear_term.closure(closure),
        {"aprim": shock(database)},
    )
    return {name: _best_time(partial(lu.solve, system, name), 2) for name in lu.ORDERINGS}


def peer_baseline(path: Path) -> Run:
    """Baseline B."""
    from benchmarks import peer

    database = termcore.load(path)
    return peer.solve(*plain(database), shock(database))


def whole_process(example: str, *releases: Path) -> list[float]:
    """Seconds to run an example from the command line: today, and with earlier releases."""
    with tempfile.TemporaryDirectory() as folder:
        outs = (f"{folder}/run{k}" for k in count())
        # Both get compiled bytecode, as after an installation, whatever this shell's settings.
        run = partial(_run, PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=f"{folder}/bytecode")

        def simulate(**variables: str) -> None:
            run([_termcore(), "simulate", example, "--out", next(outs)], **variables)

        versions = [simulate] + [
            partial(simulate, PYTHONPATH=str(path), TERMCORE_CACHE=f"{folder}/cache")
            for path in releases
        ]
        # In turn, so that all meet the same load. The first round warms the caches.
        rounds = [[_best_time(version, 1) for version in versions] for _ in range(8)]
        return np.min(rounds, axis=0).tolist()


def time_product(size: int) -> float:
    """Seconds for NumPy to multiply two square matrices."""
    matrix = np.random.default_rng(0).random((size, size))
    return _best_time(partial(np.matmul, matrix, matrix.T.copy(), np.zeros_like(matrix)), 5)


def time_first_use(database: str) -> float:
    """Seconds to build a bundled database, with nothing cached, and to solve a drought on it."""

    def simulate() -> None:
        with tempfile.TemporaryDirectory() as folder:
            options = ["--database", database, "--out", f"{folder}/run"]
            _run([_termcore(), "simulate", "us-drought", *options], TERMCORE_CACHE=folder)

    return _best_time(simulate, 3)


def imported_for_help() -> list[str]:
    """The numerical libraries that `termcore --help` imports."""
    log = _run([_termcore(), "--help"], PYTHONPROFILEIMPORTTIME="1").stderr
    packages = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    if "termcore" not in packages:
        raise RuntimeError("Python did not log its imports.")
    return [library for library in HEAVY_LIBRARIES if library in packages]


def _termcore() -> str:
    return shutil.which("termcore", path=sysconfig.get_path("scripts")) or "termcore"


def _run(command: list[str], **variables: str) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed: {done.stderr[-500:]}")
    return done


def _best_time(action: Callable[[], object], repeats: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))
