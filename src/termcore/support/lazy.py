"""Public names that are imported on first use, and yet are written once and seen by mypy."""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any


def import_on_first_use(module_name: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, for the names that it imports under `if TYPE_CHECKING:`."""

    def import_name(name: str) -> Any:
        module = sys.modules[module_name]
        if name not in module.__all__:
            raise AttributeError(f"module {module_name!r} has no attribute {name!r}")
        home, original = _list_imports(module_name)[name]
        return getattr(import_module(home), original)

    return import_name


@cache
def _list_imports(module_name: str) -> dict[str, tuple[str, str]]:
    import ast
    import inspect

    tree = ast.parse(inspect.getsource(sys.modules[module_name]))
    return {
        alias.asname or alias.name: (str(node.module), alias.name)
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
