"""What a run and its plugins add to a result: variables, report sections, and its origin."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from termcore.database import Set
from termcore.errors import InputError
from termcore.model.units import KNOWN_SPELLINGS, Kind
from termcore.results.catalogue import Catalogue, Entry, centres_in
from termcore.results.origin import Origin
from termcore.results.result import AskForSections, Result

if TYPE_CHECKING:
    import xarray


def with_extras(result: Result, plugin: str, extras: Mapping[str, "xarray.DataArray"]) -> Result:
    """The result with a plugin's further variables.

    A new axis takes its titles from `attrs["sets"]`, and its centres from the coordinates
    "latitude" and "longitude".
    """
    entries, sets = dict(result._catalogue.entries), dict(result._catalogue.sets)
    stored, centres = dict(result._stored), dict(result._catalogue.centres)
    for extra in extras.values():
        sets = {**extra.attrs.get("sets", {}), **sets}
        if "latitude" in extra.coords and len(along := extra["latitude"].dims) == 1:
            centres = centres_in(str(along[0]), extra.coords) | centres
    for name, extra in extras.items():
        if name in result or not name.isidentifier():
            raise InputError(f"Plugin {plugin} cannot name a result {name!r}.")
        axes = tuple(map(str, extra.dims))
        for axis in axes:
            labels = tuple(map(str, extra[axis].values))
            if sets.setdefault(axis, Set(labels)).labels != labels:
                raise InputError(f"{name}, from {plugin}, does not have the labels of {axis}.")
        about = (str(extra.attrs.get(key, "")) for key in ("long_name", "units", "level"))
        entries[name] = Entry(name, [name], axes, *about)
        stored[name] = np.array(extra, dtype=float)
    run = result.run
    for entry in (entries[name] for name in extras):
        _require_level(entry, entries.get(entry.level), plugin)
        if entry.unit.kind is Kind.UNKNOWN and (entry.unit.text or "path" in run):
            note = (
                f"{entry.title}, from {plugin}, has the unknown units {entry.unit.text!r}, and is "
                f"treated as an ordinary change. Known units are such as {KNOWN_SPELLINGS}."
            )
            run = {**run, "notes": [*run.get("notes", ()), note]}
    catalogue = Catalogue(entries, sets, centres)
    return Result(result.scenario, run, catalogue, result._find_outcome, stored, result._solved)


def _require_level(entry: Entry, level: Entry | None, plugin: str) -> None:
    fits = level and level.unit.kind is Kind.BASE_LEVEL and level.axes == entry.axes
    if entry.level and not fits:
        raise InputError(
            f"{entry.title}, from {plugin}, has the level {entry.level!r}, which must be a result "
            'with the same axes, and units such as "base-year level in jobs".'
        )


def add_to_report(result: Result, owner: str, ask: AskForSections) -> None:
    """The report will also have the sections that `ask(result=result)` gives."""
    result._added_sections[owner] = ask


def set_origin(result: Result, origin: Callable[[], Origin]) -> None:
    """Let the result find its closure and its plugins again, for an analysis."""
    result._origin = origin
