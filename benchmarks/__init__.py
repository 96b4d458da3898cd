"""Speed and memory, each beside a reference. Run `python -m benchmarks --help`."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

sys.path.append(str(ROOT / "tests"))  # baseline A is the tests' linear model
