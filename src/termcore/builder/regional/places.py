"""Places: the smallest areas for which a recipe has data."""

from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from termcore.algebra import Values
from termcore.builder.regional.areas import Geography, add_groups, read_geography, read_other_codes
from termcore.builder.regional.distances import complete_distances, mean_distances
from termcore.builder.regional.pieces import Parts, find_positions
from termcore.builder.regional.regsupp import Supplement
from termcore.builder.regional.settings import PlaceSettings, mention_idle_keys
from termcore.builder.report import Report
from termcore.database import Set
from termcore.errors import InputError, listing, warn_user
from termcore.formats.tables import Table, find_code, is_remark, match_labels, read_table

_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 360),
    "area": (0, np.inf),
    "population": (0, np.inf),
}
_COLUMNS = ("label", "code", "title", *_RANGES)


@frozen(kw_only=True, eq=False)
class Places:
    """The places, with what is known of each.

    Attributes:
        names: Labels, codes, titles and named groups.
        distance: Between places, if given; NaN or zero where unknown.
        columns: The texts of the columns that group them. The first is what a focus lies in.
        geographies: By name. Their areas are among the groups of `names`.
        parts: The codes of other years that cut across the places. The others are groups.
        neighbours: A table of the pairs that adjoin.
        filtered: Whether the recipe takes only some of the places that its tables know.
    """

    names: Set
    latitude: Values | None = None
    longitude: Values | None = None
    area: Values | None = None
    population: Values | None = None
    distance: Values | None = None
    columns: dict[str, tuple[str, ...]] = field(factory=dict)
    geographies: dict[str, Geography] = field(factory=dict)
    parts: Parts = field(factory=dict)
    neighbours: Path | None = None
    filtered: bool = False

    @property
    def sizes(self) -> Values:
        """Population, or else the same for all."""
        return np.ones(len(self.names)) if self.population is None else self.population

    def measure_distances(self, report: Report) -> Values | None:
        """[place, place]: those given, or else from coordinates, if there are either."""
        if self.distance is not None:
            source = "the table of distances"
            return complete_distances(self.distance, self.names.labels, source, report)
        if self.latitude is None or self.longitude is None:
            return None
        within = "half that to its neighbour" if self.area is None else "that of a disc of its area"
        report.assumed(f"Distances are great circles; the distance within a place is {within}.")
        return mean_distances(self.latitude, self.longitude, self.area)


def read_places(
    settings: PlaceSettings, column: str, supplement: Supplement, report: Report
) -> Places:
    """The places of a recipe. `column` is the one that [regions] groups them by, if any."""
    if settings.file is not None:
        places = _read_place_table(settings.file, settings, column, report)
    elif column:
        raise InputError("regions.column names a column of places.file, but there is no such key.")
    elif names := supplement.places():
        places = Places(names=names)
        mention_idle_keys(
            settings, ("sheet", "where", "ignore", "groups", *_COLUMNS), "[places] has no file"
        )
    elif settings == PlaceSettings():
        return Places(names=Set(["Nation"]))
    else:
        raise InputError("[places] needs the key `file`, a table with one row for each place.")
    places = _add_other_names(places, settings)
    if places.population is None:
        places = evolve(places, population=supplement.array("PO01", places.names))
    if settings.distances is not None:
        return evolve(places, distance=_read_distances(settings.distances, places.names))
    return evolve(places, distance=supplement.array("DIST", places.names, places.names))


def _add_other_names(places: Places, settings: PlaceSettings) -> Places:
    names, filtered = places.names, bool(settings.where or settings.ignore)
    geographies = {}
    for name, given in settings.geographies.items():
        geographies[name] = own = read_geography(given, places.names, filtered)
        names = add_groups(
            names, {n: own.areas[label] for n, label in own.list_names()}, given.file
        )
    parts = {}
    if settings.other_codes is not None:
        codes = read_other_codes(settings.other_codes, places.names, filtered)
        parts = {code: own for code, own in codes.items() if min(own.values()) < 1}
        whole = {code: list(own) for code, own in codes.items() if code not in parts}
        names = add_groups(names, whole, settings.other_codes)
    return evolve(
        places,
        names=names,
        geographies=geographies,
        parts=parts,
        neighbours=settings.neighbours,
        filtered=filtered,
    )


def _read_place_table(path: Path, settings: PlaceSettings, column: str, report: Report) -> Places:
    table = read_table(path, sheet=settings.sheet).where(settings.where)
    if not len(table):
        raise InputError(f"{path} has no places{' that pass the filter' * bool(settings.where)}.")
    given = {key: getattr(settings, key) for key in _COLUMNS}
    found = {key: name or key for key, name in given.items() if name or key in table}
    naming = [
        found.get("label", table.columns[0]),
        *(found[k] for k in ("code", "title") if k in found),
    ]
    table = _drop_ignored(table, naming, settings.ignore)
    labels = table.texts(naming[0])
    columns = {name: tuple(table.texts(name)) for name in (*settings.groups, column) if name}
    groups: dict[str, list[str]] = {}
    for name, texts in columns.items():
        own: dict[str, list[str]] = {}
        for label, text in zip(labels, texts, strict=True):
            own.setdefault(text, []).append(label)
        own.pop("", None)
        if clash := next((g for g in own if groups.get(g, own[g]) != own[g]), None):
            raise InputError(
                f"{path}: {clash!r} names one group of places in the column {name} and a "
                "different one in another column. Rename one of them."
            )
        groups |= own
    codes, titles = (table.texts(found[key]) if key in found else () for key in ("code", "title"))
    try:
        names = Set(labels, codes, titles, groups)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    numbers: dict[str, Any] = {
        key: _read_numbers(table, key, found[key], labels) for key in _RANGES if key in found
    }
    if ("latitude" in numbers) != ("longitude" in numbers):
        raise InputError(f"{path} needs both a latitude and a longitude. Name their columns.")
    read = {name.casefold() for name in (*found.values(), *columns, *settings.where)}
    others = table.columns[0 if "label" in found else 1 :]
    if unread := [name for name in others if name.casefold() not in read and not is_remark(name)]:
        report.assumed(
            f"These columns of {path.name} do not describe the places: {listing(unread)}."
        )
    return Places(names=names, columns=columns, **numbers)


def _drop_ignored(table: Table, naming: list[str], ignore: tuple[str, ...]) -> Table:
    """The table without the rows that have one of these names in one of those columns."""
    columns = [table.texts(column) for column in naming]
    matches = {name: match_labels(chain(*columns), name) for name in ignore}
    if idle := [name for name in ignore if not matches[name]]:
        warn_user(f"{table.name} has no {listing(map(repr, idle))} to ignore.")
    ignored = set(chain(*matches.values()))
    rows = zip(table.grid_rows, *columns, strict=True)
    if not (kept := [row for row, *names in rows if ignored.isdisjoint(names)]):
        raise InputError(f"{table.name} has no places but those in `ignore`.")
    return evolve(table, grid_rows=kept)


def _read_numbers(table: Table, key: str, column: str, labels: list[str]) -> Values:
    values = table.numbers(column)
    if key == "area":
        values = np.nan_to_num(values)
    low, high = _RANGES[key]
    if (bad := np.flatnonzero(~((values >= low) & (values <= high)))).size:
        allowed = f"from {low} to {high}" if np.isfinite(high) else "not below zero"
        row = int(bad[0])
        fault = f"has no {key}" if np.isnan(values[row]) else f"has the {key} {values[row]:g}"
        raise InputError(
            f"{table.place(row, column)}: {labels[row]} {fault}, but the {key} must be a number "
            f'{allowed}. Give one, or leave it out with ignore = ["{labels[row]}"] in [places].'
        )
    return values


def _read_distances(path: Path, names: Set) -> Values:
    """From three columns (origin, destination, distance), or a square table."""
    table = read_table(path)
    first, *others = table.columns

    def position(name: str, where: str) -> int:
        found = find_positions(names, name, where)
        if len(found) > 1:
            raise InputError(f"{where}: {name} is a group, but distances are between places.")
        return found[0]

    def positions(column: str) -> list[int]:
        return [position(n, table.place(k, column)) for k, n in enumerate(table.texts(column))]

    distance = np.full((len(names), len(names)), np.nan)
    origins = positions(first)
    if len(others) == 2 and not find_code(names, others[0]):
        pairs = zip(origins, positions(others[0]), table.numbers(others[1]), strict=True)
        for origin, destination, length in pairs:
            distance[origin, destination] = np.fmax(distance[origin, destination], length)
    else:
        for column in others:
            distance[origins, position(column, f"{path}, heading")] = table.numbers(column)
    return distance
