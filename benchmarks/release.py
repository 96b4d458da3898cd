"""The first release, which evaluates dense arrays with NumPy alone, as a reference."""

import json
import os
import subprocess
import sys
import tarfile
from functools import cache
from io import BytesIO
from pathlib import Path

from benchmarks import ROOT
from benchmarks.databases import Unavailable
from benchmarks.processes import Run, repeat_fastest

COMMIT = "27f525b"


@cache
def install_release(folder: Path) -> Path:
    """A folder to put on PYTHONPATH. The release shares this environment's libraries."""
    source, target = folder / "release-source", folder / "release"
    try:
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        raise Unavailable(f"it needs a git clone that has commit {COMMIT}") from None
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(source, filter="data")
    install = ["install", "--quiet", "--no-deps", "--target", str(target), str(source)]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    return target


@cache
def solve_with_release(folder: Path, database: Path, closure: str) -> Run:
    command = [sys.executable, "-m", "benchmarks.solving", str(database), closure]
    variables = os.environ | {"PYTHONPATH": str(install_release(folder))}
    return repeat_fastest(
        lambda: json.loads(subprocess.check_output(command, cwd=ROOT, env=variables))
    )
