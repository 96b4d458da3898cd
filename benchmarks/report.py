"""What the report costs: its share of a run, and its size for counties."""

import time
from collections.abc import Iterator
from pathlib import Path

import termcore
from benchmarks import measurements
from benchmarks.cases import Row, figure
from benchmarks.processes import Run, apart, fastest

EXAMPLE = "us-drought"


def report_time(folder: Path) -> Run:
    """All that a run does for its report, imports included."""
    result = termcore.simulate(EXAMPLE)
    result["xtot"]  # the results are computed for saving, with or without a report
    start = time.perf_counter()
    result.report(folder / "report.html")
    return {"seconds": time.perf_counter() - start}


def county_report_bytes(folder: Path) -> int:
    termcore.simulate(EXAMPLE, plugins=["topdown"], topdown={"over": "places"}).report(
        folder / "counties.html"
    )
    return (folder / "counties.html").stat().st_size


def report(folder: Path) -> Iterator[Row]:
    (whole,) = measurements.whole_process(EXAMPLE)
    own = fastest(report_time, folder)["seconds"]
    added = own / (whole - own)
    rest = f"the rest of the run: {figure(whole - own)} s"
    yield Row(
        f"report of `{EXAMPLE}`", f"{figure(own)} s", rest, f"{added:.2f}", "0.25", added <= 0.25
    )
    megabytes = apart(county_report_bytes, folder) / 1e6
    yield Row("report of counties", f"{figure(megabytes)} MB", target="10 MB", met=megabytes < 10)
