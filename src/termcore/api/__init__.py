"""What Python users call, and the commands too.

It takes names, files and settings in any accepted form, and gives databases, results and tables.
"""

from termcore.api.functions import (
    aggregate,
    build_database,
    check,
    compare,
    convert,
    load,
    load_result,
    save,
    simulate,
)
from termcore.api.project import draft_recipe
from termcore.api.studies import sensitivity, sweep, tabulate

__all__ = [
    "aggregate",
    "build_database",
    "check",
    "compare",
    "convert",
    "draft_recipe",
    "load",
    "load_result",
    "save",
    "sensitivity",
    "simulate",
    "sweep",
    "tabulate",
]
