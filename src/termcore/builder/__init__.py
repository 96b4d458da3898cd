"""Building databases from recipes. Importing this package imports no numerical library."""

from termcore.builder.cache import cached_build
from termcore.builder.pipeline import Build, build
from termcore.builder.recipe import Recipe, read_recipe
from termcore.builder.report import Report
from termcore.builder.state import BuildState
from termcore.builder.steps import BuildStep

__all__ = [
    "Build",
    "BuildState",
    "BuildStep",
    "Recipe",
    "Report",
    "build",
    "cached_build",
    "read_recipe",
]
