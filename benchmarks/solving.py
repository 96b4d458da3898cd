"""One timed solve. It uses only the public functions, so that an earlier release can run it too."""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import termcore
from benchmarks.processes import Run, peak_gigabytes


def shock(database: termcore.Database, seed: int = 0) -> NDArray[np.float64]:
    """A change in `aprim` of up to 10% either way, different in every industry and region."""
    shape = len(database.sets["IND"]), len(database.sets["REG"])
    return np.random.default_rng(seed).uniform(-10, 10, shape)


def solve(path: Path, closure: str, plugins: tuple[str, ...] = ()) -> Run:
    """The peak memory includes the database, the run's own checks and a result."""
    database = termcore.load(path, plugins=plugins) if plugins else termcore.load(path)
    shocks = {"aprim": shock(database)}
    result = termcore.simulate(database=database, closure=closure, shocks=shocks, plugins=plugins)
    return {
        "seconds": result.run["solve_seconds"],
        "evaluations": result.run["evaluations"],
        "xtot": result["xtot"].values,
        "size": tuple(len(database.sets[name]) for name in ("IND", "REG", "MAR")),
        "gigabytes": peak_gigabytes(),
    }


if __name__ == "__main__":
    print(json.dumps(solve(Path(sys.argv[1]), sys.argv[2]) | {"xtot": None}))
