"""The cases and their targets. Each takes a scratch folder and yields rows of the table."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import measurements
from benchmarks.databases import Unavailable, prepare_database
from benchmarks.processes import Run, apart, fastest
from benchmarks.release import COMMIT, install_release, solve_with_release
from benchmarks.solving import solve

CLOSURES = ("short-run", "long-run")
_FACTORED_GIGABYTES = 1.5


class Row(NamedTuple):
    case: str
    termcore: str = ""
    reference: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None  # None where there is no target


def figure(number: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{float(f'{number:.3g}'):,.10f}".rstrip("0").rstrip(".")


def describe_run(run: Run) -> str:
    return (
        f"{figure(run['seconds'])} s, {run['evaluations']} evaluations, {run['gigabytes']:.2f} GB"
    )


@cache
def time_solve(name: str, path: Path, closure: str, *plugins: str) -> tuple[Run, Row]:
    """termcore's run, and the start of its row."""
    run = fastest(solve, path, closure, plugins)
    size = " x ".join(map(str, run["size"]))
    return run, Row(", ".join([name, size, *plugins, closure]), describe_run(run))


def faster(row: Row, run: Run, baseline: Run, reference: str, target: float) -> Row:
    ratio = baseline["seconds"] / run["seconds"]
    return row._replace(
        reference=reference, ratio=f"{figure(ratio)}x", target=f"{target}x", met=ratio >= target
    )


def against_linear(name: str, target: int, folder: Path) -> Iterator[Row]:
    path = prepare_database(folder, name)
    for closure in CLOSURES:
        run, row = time_solve(name, path, closure)
        baseline = fastest(measurements.linear_baseline, path, closure)
        if baseline["xtot"] is None:
            method = "one step times 14"
        else:
            gap = np.nanmax(np.abs(baseline["xtot"] - run["xtot"]))
            method = f"Euler 2-4-8; outputs within {gap:.1g} points"
        yield faster(row, run, baseline, f"A: {figure(baseline['seconds'])} s ({method})", target)


def against_peer(target: int, folder: Path) -> Iterator[Row]:
    if not find_spec("cgelab"):
        raise Unavailable('it needs cgelab: pip install ".[bench]"')
    path = prepare_database(folder, "us", sectors=10, regions=10)
    baseline = fastest(measurements.peer_baseline, path)
    for closure in CLOSURES:
        run, row = time_solve("us", path, closure)
        yield faster(row, run, baseline, f"B: {figure(baseline['seconds'])} s", target)


def against_release(name: str, target: float, folder: Path) -> Iterator[Row]:
    """The release solves the dense form of a factored database."""
    path = prepare_database(folder, name)
    dense = prepare_database(folder, name.removesuffix("-factored"))
    for closure in CLOSURES:
        run, row = time_solve(name, path, closure)
        earlier = solve_with_release(folder, dense, closure)
        reference = f"{COMMIT}: {describe_run(earlier)}"
        row = faster(row, run, earlier, reference, target)
        if path != dense:
            fits = run["gigabytes"] <= _FACTORED_GIGABYTES
            row = row._replace(
                target=f"{row.target}, {_FACTORED_GIGABYTES} GB", met=row.met and fits
            )
        yield row


def scaling(name: str, counts: Sequence[int | None], folder: Path) -> Iterator[Row]:
    """Growth with sectors. A count of None is the whole database."""
    paths = [prepare_database(folder, name, sectors=count) for count in counts]
    return describe_growth(name, "sectors", paths)


def describe_growth(name: str, axis: str, paths: Sequence[Path]) -> Iterator[Row]:
    runs = []
    for path in paths:
        run, row = time_solve(name, path, "long-run")
        runs.append(run)
        yield row
    sizes = np.log([run["size"][("sectors", "regions").index(axis)] for run in runs])
    time, memory = (
        np.polyfit(sizes, np.log([run[key] for run in runs]), 1)[0]
        for key in ("seconds", "gigabytes")
    )
    yield Row(f"growth with {axis}", f"time as the power {time:.2f}, memory {memory:.2f}")


def warm(folder: Path) -> Iterator[Row]:
    for closure in CLOSURES:
        cold, again = apart(measurements.solve_again, prepare_database(folder, "us"), closure)
        yield Row(
            f"us, a nearby shock, {closure}",
            f"{again} evaluations",
            f"cold: {cold} evaluations",
            f"{again / cold:.2f}",
            "0.5",
            2 * again <= cold,
        )


def whole_process(folder: Path) -> Iterator[Row]:
    seconds, earlier = measurements.whole_process("us-drought", install_release(folder))
    row = Row("`termcore simulate us-drought`", f"{figure(seconds)} s")
    yield faster(
        row, {"seconds": seconds}, {"seconds": earlier}, f"{COMMIT}: {figure(earlier)} s", 1
    )


def compare_first_use(_folder: Path) -> Iterator[Row]:
    recent, earlier = map(measurements.time_first_use, ("us-2023", "us"))
    yield Row(
        "first use of `us-2023`",
        f"{figure(recent)} s",
        f"of `us`: {figure(earlier)} s",
        f"{recent / earlier:.2f}",
        "2",
        recent <= 2 * earlier,
    )


def help_imports(_folder: Path) -> Iterator[Row]:
    found = measurements.imported_for_help()
    imports = f"imports {', '.join(found) or 'no numerical library'}"
    yield Row("`termcore --help`", imports, target="none", met=not found)


def orderings(folder: Path) -> Iterator[Row]:
    for closure in CLOSURES:
        seconds = apart(measurements.orderings, prepare_database(folder, "finland"), closure)
        times = ", ".join(f"{name} {figure(taken)} s" for name, taken in seconds.items())
        yield Row(f"finland, one LU of baseline A, {closure}", reference=times)


CASES: dict[str, Callable[[Path], Iterator[Row]]] = {
    "finland": partial(against_linear, "finland", 100),
    "us": partial(against_linear, "us", 500),
    "peer": partial(against_peer, 200),
    "us-release": partial(against_release, "us", 1),
    "us-detail": partial(against_release, "us-detail", 2.5),
    "china-detail": partial(against_release, "china-detail", 2.5),
    "groups": partial(against_release, "county-groups", 2.5),
    "groups-factored": partial(against_release, "county-groups-factored", 10),
    "process": whole_process,
    "first-use": compare_first_use,
    "help": help_imports,
    "warm": warm,
    "sectors": partial(scaling, "us-detail", (38, 80, 175, None)),
    "orderings": orderings,
}
