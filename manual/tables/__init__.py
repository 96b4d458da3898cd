"""One module a topic, and in it one function a table. manual/blocks.py shows how a page names one.

A function gives rows of text, the headings first. A paper's figures are constants of its module.
"""

import functools
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

Rows = Iterable[Sequence[object]]
Function = TypeVar("Function", bound=Callable[..., Any])

_clearers: dict[str, list[Callable[[], None]]] = defaultdict(list)


class MissingDataError(Exception):
    """A table needs the published data, which are not part of the repository."""


def find_published_data() -> Path:
    if not (folder := os.environ.get("TERMCORE_DATA")):
        raise MissingDataError("needs the published data: set TERMCORE_DATA to their folder")
    return Path(folder).resolve(strict=True)


def share_run(function: Function) -> Function:
    """Keep what a function gives until its module's tables are done. Tests may call it too."""
    cached = functools.cache(function)
    _clearers[function.__module__].append(cached.cache_clear)
    return cast(Function, cached)


def forget_runs(module: str) -> None:
    for clear in _clearers[f"{__name__}.{module}"]:
        clear()


def format_row(label: str, values: Iterable[Any], style: str = ".2f") -> list[str]:
    """A label and its figures. None leaves a cell empty."""
    return [label, *("" if value is None else format(float(value), style) for value in values)]
