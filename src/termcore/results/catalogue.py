"""The variables that a result can report, and their sets."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
from attrs import field, frozen

from termcore.database import Set
from termcore.errors import InputError, suggest
from termcore.model.model import Model
from termcore.model.selection import Groups, Selection, name_and_elements, narrow_selection
from termcore.model.units import Unit, read_unit

PERIOD = "period"  # the last axis of a run over periods

_KEPT_PER_NODE = 12  # values for each sector in each region; larger variables wait until asked for

Centres = Sequence[Sequence[float]]  # the longitude and latitude of each place


@frozen
class Entry:
    """One variable. `title` is its usual name, and `names` all that select it.

    Attributes:
        level: For a result that a plugin adds, the other result that is its base-year level.
    """

    title: str
    names: tuple[str, ...] = field(converter=tuple[str, ...])
    axes: tuple[str, ...] = field(converter=tuple[str, ...])
    description: str
    unit: Unit = field(converter=read_unit)
    level: str = ""


@frozen(slots=False)
class Catalogue:
    entries: Mapping[str, Entry]
    sets: Mapping[str, Set]
    centres: Mapping[str, Centres] = field(factory=dict)  # by set, where they are known

    @classmethod
    def of(cls, model: Model) -> "Catalogue":
        entries = (
            Entry(
                variable.title,
                (*variable.term.split(), variable.name),
                variable.axes,
                variable.description,
                variable.reported_unit,
            )
            for variable in model.registry.variables.values()
        )
        centres = centres_in("REG", model.database.arrays)
        return cls({entry.title: entry for entry in entries}, model.sets, centres)

    def select(self, text: str, groups: Groups) -> tuple[Entry, Selection]:
        name, elements = name_and_elements(text)
        if (entry := self.find(name)) is None:
            known = [spelling for entry in self.entries.values() for spelling in entry.names]
            raise InputError(f"There is no variable {name!r}. {suggest(name, known)}")
        return entry, narrow_selection(self.whole(entry), elements, groups)

    def find(self, name: str) -> Entry | None:
        return self._spellings.get(name.casefold())

    def whole(self, entry: Entry) -> Selection:
        return Selection.whole(entry.title, entry.axes, self.sets)

    def is_small(self, axes: tuple[str, ...]) -> bool:
        nodes = max(len(self.sets["COM"]), len(self.sets["IND"])) * len(self.sets["REG"])
        return prod(len(self.sets[axis]) for axis in axes) <= _KEPT_PER_NODE * max(nodes, 100)

    @cached_property
    def _spellings(self) -> dict[str, Entry]:
        return {name.casefold(): entry for entry in self.entries.values() for name in entry.names}


def centres_in(axis: str, arrays: Mapping[Any, Any]) -> dict[str, Centres]:
    """The centres of a set's places, if the arrays include their coordinates."""
    if not ("longitude" in arrays and "latitude" in arrays):
        return {}
    centres = np.column_stack([arrays["longitude"], arrays["latitude"]]).round(4)
    return {axis: centres.tolist()} if np.isfinite(centres).all() and centres.any() else {}
