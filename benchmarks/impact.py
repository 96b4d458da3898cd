"""What a county's impact study costs, beside a run on the detailed database."""

import time
from collections.abc import Iterator
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

from benchmarks.cases import Row, figure
from benchmarks.processes import Run, apart, fastest, peak_gigabytes

STUDY = ("impact", "plant-closure")
REFERENCE = ("simulate", "us-drought", "--database", "us-detail")


def run_command(arguments: tuple[str, ...], out: Path) -> Run:
    """The processor's time since the process began, which counts start-up and all imports."""
    from termcore.cli import main

    with redirect_stdout(StringIO()):
        main([*arguments, "--out", str(out)], standalone_mode=False)
    return {"seconds": time.process_time(), "gigabytes": peak_gigabytes()}


def impact(folder: Path) -> Iterator[Row]:
    runs = []
    for arguments in (STUDY, REFERENCE):
        apart(run_command, arguments, folder / arguments[0])  # warms the cache
        runs.append(fastest(run_command, arguments, folder / arguments[0]))
    study, reference = runs
    yield Row(
        "`termcore impact plant-closure`",
        f"{figure(study['seconds'])} s, {figure(study['gigabytes'])} GB",
        f"a whole run on `us-detail`: {figure(reference['seconds'])} s",
        f"{study['seconds'] / reference['seconds']:.2f}",
        "2, 2 GB",
        study["seconds"] <= 2 * reference["seconds"] and study["gigabytes"] < 2,
    )
