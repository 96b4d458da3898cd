"""Every US county, bottom-up. The reference is NumPy's product of two matrices of that side."""

import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import termcore
from benchmarks.cases import CLOSURES, Row, describe_growth, describe_run, figure, time_solve
from benchmarks.databases import prepare_database
from benchmarks.measurements import time_product
from benchmarks.processes import Run, apart, peak_gigabytes
from benchmarks.solving import shock
from termcore.support.cache import cache_folder

NAME, COUNTIES = "us-counties", 3142
MOST_PRODUCTS, MOST_GIGABYTES, MOST_GIGABYTES_IN_DETAIL = 300, 6, 16
MOST_STORED_MEGABYTES = 500

# States whose counties stay apart, for about a tenth and a third of them. The others are merged.
_FOCUSES = (("TX",), ("TX", "GA", "VA", "KY", "MO", "KS", "IL"))


def time_counties(folder: Path, plugins: tuple[str, ...] = ()) -> Iterator[Row]:
    path = prepare_database(folder, NAME, plugins=plugins)
    for closure in CLOSURES:
        run, row = time_solve(NAME, path, closure, *plugins)
        product = apart(time_product, COUNTIES)
        products = run["seconds"] / product
        yield row._replace(
            reference=f"a product: {figure(product)} s",
            ratio=f"{figure(products)} products",
            target=f"{MOST_PRODUCTS}, {MOST_GIGABYTES} GB",
            met=products <= MOST_PRODUCTS and run["gigabytes"] <= MOST_GIGABYTES,
        )


def run_from_nothing(folder: Path) -> Run:
    """A build, a solve and a saved result with its report. Only kernels are cached."""
    if (kernels := cache_folder() / "kernels").exists():
        shutil.copytree(kernels, folder / "cache/kernels")
    os.environ["TERMCORE_CACHE"] = str(folder / "cache")
    start = time.perf_counter()
    database = termcore.load(NAME)
    built = time.perf_counter() - start
    result = termcore.simulate(database=database, shocks={"aprim": shock(database)})
    result.save(folder / "result")
    whole = {"whole": time.perf_counter() - start, "build": built, "gigabytes": peak_gigabytes()}
    return {**result.run, "seconds": result.run["solve_seconds"], **whole}


def show_slice(folder: Path) -> float:
    start = time.perf_counter()
    termcore.load_result(folder / "result")["xtrad[Food, dom, *, 17031]"]
    return time.perf_counter() - start


def time_first_run(folder: Path) -> Iterator[Row]:
    run = apart(run_from_nothing, folder)
    ratio = run["whole"] / run["seconds"]
    yield Row(
        f"{NAME}, a whole first run",
        f"{figure(run['whole'])} s, of which the build {figure(run['build'])} s",
        f"its solve: {describe_run(run)}",
        f"{ratio:.2f}",
        "2",
        ratio <= 2,
    )
    stored = sum(path.stat().st_size for path in (folder / "result").rglob("*")) / 1e6
    yield Row(
        "its stored result",
        f"{figure(stored)} MB; opens and shows a slice in {figure(apart(show_slice, folder))} s",
        target=f"{MOST_STORED_MEGABYTES} MB",
        met=stored < MOST_STORED_MEGABYTES,
    )


def time_detail(folder: Path) -> Iterator[Row]:
    run, row = time_solve(name := f"{NAME}-detail", prepare_database(folder, name), CLOSURES[0])
    fits = run["gigabytes"] <= MOST_GIGABYTES_IN_DETAIL
    yield row._replace(target=f"{MOST_GIGABYTES_IN_DETAIL} GB", met=fits)


def time_growth(folder: Path) -> Iterator[Row]:
    paths = [folder / f"counties-of-{len(states)}.nc" for states in _FOCUSES]
    for states, path in zip(_FOCUSES, paths, strict=True):
        apart(_build_focused, states, path)
    return describe_growth(NAME, "regions", [*paths, prepare_database(folder, NAME)])


def _build_focused(states: tuple[str, ...], path: Path) -> None:
    mapping = path.with_suffix(".csv")
    places = termcore.load("us-2023").sets["REG"]
    rows = [
        f"{county},{county if state in states else state}"
        for state, counties in zip(places.labels, places.places, strict=True)
        for county in counties
    ]
    mapping.write_text("\n".join(["county,region", *rows]), encoding="utf-8")
    termcore.build_database({"extends": NAME, "regions": {"mapping": str(mapping)}}).save(path)
