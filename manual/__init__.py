"""The programs that keep the manual's figures true. `python -m manual` rewrites them.

`blocks` finds a page's tables of results, and `tables/` computes them. `examples` runs a page's
commands. tests/test_docs.py fails when a page differs from either.
"""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]

sys.path.append(str(ROOT / "tests"))  # some tables use the tests' cases and their linear model
