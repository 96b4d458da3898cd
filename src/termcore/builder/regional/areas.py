"""Other names for places: the areas of named geographies, and the codes of other years."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from termcore.builder.regional.pieces import Names, Parts
from termcore.builder.regional.settings import GeographySettings
from termcore.database import Set
from termcore.errors import InputError
from termcore.formats.tables import (
    MappingTable,
    Table,
    find_code,
    mention_unread_columns,
    read_table,
)
from termcore.formats.tables.cells import key


@frozen(eq=False)
class Geography:
    """Areas, such as the metropolitan ones, that are made of places and need not cover them all.

    Attributes:
        areas: The positions of the places in each area, by its label.
        names: The areas' codes and titles.
        note: What the report says when they are made regions.
    """

    areas: dict[str, list[int]]
    names: Names
    note: str = ""

    def list_names(self) -> Iterator[tuple[str, str]]:
        """Each label, code and title, with its area's label."""
        for label in self.areas:
            others = (known.get(label.casefold(), "") for known in self.names.values())
            yield from ((name, label) for name in (label, *others) if name)


def find_places(table: Table, column: str, places: Set, filtered: bool) -> list[tuple[int, ...]]:
    """The places in each row. Where the places are `filtered`, the table may know of others."""
    if filtered:
        return [find_code(places, text) for text in table.texts(column)]
    return table.positions(column, places, "the places")


def read_geography(settings: GeographySettings, places: Set, filtered: bool) -> Geography:
    table = read_table(settings.file, columns=("place", "group"))
    if "share" in table:
        raise InputError(f"{table.name}: an area is made of whole places. Remove the shares.")
    if not len(table):
        raise InputError(f"{table.name} lists no place.")
    mapping = MappingTable(table, *map(list(map(key, table.columns)).index, ("place", "group")))
    mapping.mention_unused(partial(find_code, places))
    spelling: dict[str, str] = {}
    labels = [spelling.setdefault(label.casefold(), label) for label in mapping.labels]
    area_of: dict[int, str] = {}
    for row, found in enumerate(find_places(table, "place", places, filtered)):
        for k in found:
            if labels[row] and area_of.setdefault(k, labels[row]) != labels[row]:
                raise InputError(
                    f"{table.place(row, 'place')}: {places.labels[k]} is already in {area_of[k]}. "
                    "List each place once."
                )
    areas = defaultdict(list)
    for k, label in sorted(area_of.items()):
        areas[label].append(k)
    names = {kind: mapping.details(kind) for kind in ("code", "title")}
    return Geography(dict(areas), names, settings.note)


def read_other_codes(path: Path, places: Set, filtered: bool) -> Parts:
    """For each code, its share of each place."""
    table = read_table(path, columns=("code", "place"))
    mention_unread_columns(table, "code", "place", "share")
    shares = table.numbers("share") if "share" in table else np.ones(len(table))
    parts: dict[str, dict[int, float]] = defaultdict(dict)
    rows = zip(table.texts("code"), find_places(table, "place", places, filtered), strict=True)
    for row, (code, found) in enumerate(rows):
        if not 0 < shares[row] <= 1:
            raise InputError(f"{table.place(row, 'share')} must be above 0 and at most 1.")
        parts[code] |= dict.fromkeys(found, float(shares[row]))
    return {code: own for code, own in parts.items() if own}


def add_groups(places: Set, groups: Mapping[str, list[int]], source: Path) -> Set:
    """The places with more names for groups of them, none of which may mean others already."""
    new = {}
    for name, positions in groups.items():
        if not (known := places.find(name)):
            new[name] = tuple(places.labels[k] for k in positions)
        elif set(known) != set(positions):
            raise InputError(f"{source}: {name!r} already names other places. Rename it.")
    return evolve(places, groups=places.groups | new)
