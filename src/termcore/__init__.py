"""An open framework for TERM, the multi-regional general equilibrium model.

The names here are for running simulations; `termcore.plugin` has those for extending the model.
They are imported on first use, so that the command line starts at once.
"""

from typing import TYPE_CHECKING

from termcore.errors import InputError, NoSolutionError, TermcoreError
from termcore.support.lazy import import_on_first_use
from termcore.support.version import __version__ as __version__

if TYPE_CHECKING:
    from termcore.api import (
        aggregate,
        build_database,
        check,
        compare,
        convert,
        draft_recipe,
        load,
        load_result,
        save,
        sensitivity,
        simulate,
        sweep,
        tabulate,
    )
    from termcore.database import Database, Set
    from termcore.results import Result
    from termcore.studies import Sensitivity
else:
    __getattr__ = import_on_first_use(__name__)

__all__ = [
    "Database",
    "InputError",
    "NoSolutionError",
    "Result",
    "Sensitivity",
    "Set",
    "TermcoreError",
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


def __dir__() -> list[str]:
    return __all__
