"""Every US county, bottom-up. The reference is NumPy's product of two matrices of that side."""

import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import termcore
from benchmarks.cases import Row, describe_growth, describe_run, figure, time_solve
from benchmarks.databases import prepare_database
from benchmarks.measurements import time_product
from benchmarks.processes import Run, apart, peak_gigabytes
from benchmarks.solving import shock
from termcore.support.cache import cache_folder

NAME, COUNTIES = "us-counties", 3142
MOST_PRODUCTS, MOST_GIGABYTES = 300, 6
MOST_STORED_MEGABYTES = 500

# States whose counties stay apart, for about a tenth and a third of them. The others are merged.
_FOCUSES = (("TX",), ("TX", "GA", "VA", "KY", "MO", "KS", "IL"))


def time_counties(folder: Path) -> Iterator[Row]:
    """The long run comes first, so that the first run of the short finds its kernels cached."""
    run, row = time_solve(NAME, prepare_database(folder, NAME), "long-run")
    yield _count_products(row, run)
    yield from _time_first_run(folder)


def _count_products(row: Row, run: Run) -> Row:
    product = apart(time_product, COUNTIES)
    products = run["seconds"] / product
    return row._replace(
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
    solving = peak_gigabytes()
    result.save(folder / "result")
    whole = {"whole": time.perf_counter() - start, "build": built}
    whole |= {"gigabytes": solving, "peak": peak_gigabytes()}
    return {**result.run, "seconds": result.run["solve_seconds"], **whole}


def show_slice(folder: Path) -> float:
    start = time.perf_counter()
    termcore.load_result(folder / "result")["xtrad[Food, dom, *, 17031]"]
    return time.perf_counter() - start


def _time_first_run(folder: Path) -> Iterator[Row]:
    run = apart(run_from_nothing, folder)
    yield _count_products(Row(f"{NAME}, short-run", describe_run(run)), run)
    ratio = run["whole"] / run["seconds"]
    yield Row(
        f"{NAME}, a whole first run",
        f"{figure(run['whole'])} s, with {figure(run['build'])} s to build, {run['peak']:.2f} GB",
        f"its solve: {figure(run['seconds'])} s",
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


def solve_drought(name: str, plugins: list[str]) -> Run:
    run = termcore.simulate("us-drought-2023", database=name, plugins=plugins).run
    return {**run, "seconds": run["solve_seconds"], "gigabytes": peak_gigabytes()}


def time_drought(name: str, plugins: list[str], gigabytes: int, folder: Path) -> Iterator[Row]:
    prepare_database(folder, name, plugins=tuple(plugins))
    run = apart(solve_drought, name, plugins)
    case = ", ".join([name, *plugins, "us-drought-2023"])
    yield Row(case, describe_run(run), target=f"{gigabytes} GB", met=run["gigabytes"] <= gigabytes)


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
