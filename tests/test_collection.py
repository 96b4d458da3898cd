"""A test that pytest never finds protects nothing."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def test_every_file_with_tests_is_collected():
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", "-m", "slow or not slow"]
    listing = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    collected = {ROOT / line.partition("::")[0] for line in listing.splitlines() if "::" in line}
    files = (ROOT / "tests").rglob("*.py")
    assert {f for f in files if re.search(r"^def test_", f.read_text("utf-8"), re.M)} == collected
