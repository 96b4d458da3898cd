"""Takes a recipe and plugins' steps; gives a balanced database and a report, or their cached files.

`national` makes the national table, `regional` spreads it over regions, and `scaling` fits cells
to totals for both. `drafting` writes a first recipe for a published table. Importing this package
imports no numerical library.
"""

from termcore.builder.cache import build_cached
from termcore.builder.pipeline import Build, build
from termcore.builder.recipe import Recipe, read_recipe
from termcore.builder.report import Report
from termcore.builder.state import BuildState, SectorPart
from termcore.builder.steps import BuildStep

__all__ = [
    "Build",
    "BuildState",
    "BuildStep",
    "Recipe",
    "Report",
    "SectorPart",
    "build",
    "build_cached",
    "read_recipe",
]
