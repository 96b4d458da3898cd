"""Read the targets of [national.update]."""

from pathlib import Path

import numpy as np
from attrs import evolve, fields

from termcore.builder.national.settings import UpdateSettings
from termcore.builder.national.updating import Targets, find_target_sectors
from termcore.database import Database
from termcore.errors import InputError, listing, suggest
from termcore.formats.tables import find_code, mention_unread_columns, read_table

KINDS = tuple(
    f.name for f in fields(UpdateSettings) if f.name not in ("year", "relative", "mapping")
)


def read_targets(settings: UpdateSettings, database: Database) -> Targets:
    targets = {}
    for kind in KINDS:
        given = getattr(settings, kind)
        if isinstance(given, Path):
            targets[kind] = _read_target_file(given, kind, database)
        elif given is not None:
            targets[kind] = given if isinstance(given, dict) else {"*": given}
    files = {given for kind in KINDS if isinstance(given := getattr(settings, kind), Path)}
    for path in sorted(files):
        kinds = [kind for kind in KINDS if getattr(settings, kind) == path]
        table = read_table(path, columns=kinds)
        mention_unread_columns(table, "sector" if "sector" in table else 0, *kinds)
    return targets


def _read_target_file(path: Path, kind: str, database: Database) -> dict[str, float]:
    """The column named after the kind of target; a blank is no target."""
    table = read_table(path, columns=(kind,))
    targets, column = {}, "sector" if "sector" in table else table.columns[0]
    for row, (name, value) in enumerate(zip(table.texts(column), table.numbers(kind), strict=True)):
        if np.isnan(value):
            continue
        if name in targets:
            raise InputError(
                f"{table.place(row, column)}: {name!r} already has a target for {kind}."
            )
        try:
            find_target_sectors(database, kind, name)
        except InputError as error:
            raise InputError(f"{table.place(row, column)}: {error}") from None
        targets[name] = float(value)
    if not targets:
        raise InputError(f"{path} has no number in the column {kind}.")
    return targets


def add_broad_sectors(database: Database, mapping: Path) -> Database:
    """The database with the groups of a file of two columns: sector and broad sector."""
    table = read_table(mapping)
    mention_unread_columns(table, *range(min(2, len(table.columns))))
    groups: dict[str, dict[str, list[str]]] = {"COM": {}, "IND": {}}
    for row, (sector, broad) in enumerate(zip(table.texts(0), table.texts(1), strict=True)):
        found = {axis: find_code(database.sets[axis], sector) for axis in groups}
        if not any(found.values()) or not broad:
            known = database.sets["COM"].labels + database.sets["IND"].labels
            problem = f"is no sector. {suggest(sector, known)}" if broad else "has no broad sector."
            raise InputError(f"{table.place(row, 0)}: {sector!r} {problem}")
        for axis, positions in found.items():
            for k in positions:
                groups[axis].setdefault(broad, []).append(database.sets[axis].labels[k])
    sets = database.own_sets
    for axis, new in groups.items():
        sets[axis] = grouped = evolve(sets[axis], groups={**sets[axis].groups, **new})
        meant = {name: {grouped.labels[k] for k in grouped.find(name)} for name in new}
        if hidden := [name for name, members in new.items() if meant[name] != set(members)]:
            raise InputError(f"{mapping}: {listing(hidden)} already names a sector. Rename it.")
    return Database(sets, database.arrays, database.schema, database.about)
