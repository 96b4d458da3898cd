"""The further variables that plugins add to a result after the solve."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from termcore.database import Set
from termcore.errors import InputError
from termcore.model.units import KNOWN_SPELLINGS, Kind
from termcore.results.catalogue import Catalogue, Entry, centres_in
from termcore.results.data import ResultData

if TYPE_CHECKING:
    import xarray


def with_extras(
    result: ResultData, plugin: str, extras: Mapping[str, "xarray.DataArray"]
) -> ResultData:
    """The result with a plugin's further variables.

    A new axis takes its titles from `attrs["sets"]`, and its centres from the coordinates
    "latitude" and "longitude".
    """
    entries, sets = dict(result.catalogue.entries), dict(result.catalogue.sets)
    added, centres = dict(result.added), dict(result.catalogue.centres)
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
        added[name] = np.array(extra, dtype=float)
    notes = []
    for entry in (entries[name] for name in extras):
        _require_level(entry, entries.get(entry.level), plugin)
        if entry.unit.kind is Kind.UNKNOWN and (entry.unit.text or "path" in result.run):
            notes.append(
                f"{entry.title}, from {plugin}, has the unknown units {entry.unit.text!r}, and is "
                f"treated as an ordinary change. Known units are such as {KNOWN_SPELLINGS}."
            )
    return evolve(result, catalogue=Catalogue(entries, sets, centres), added=added).with_notes(
        notes
    )


def _require_level(entry: Entry, level: Entry | None, plugin: str) -> None:
    fits = level and level.unit.kind is Kind.BASE_LEVEL and level.axes == entry.axes
    if entry.level and not fits:
        raise InputError(
            f"{entry.title}, from {plugin}, has the level {entry.level!r}, which must be a result "
            'with the same axes, and units such as "base-year level in jobs".'
        )
