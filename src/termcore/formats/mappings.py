"""Aggregations given in files: mapping tables, TERM's .agg files and TOML tables."""

from collections.abc import Mapping
from functools import partial
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from termcore.database import Database, Set
from termcore.database.aggregation import aggregate
from termcore.database.groupings import Regrouper, Regrouping, regroup
from termcore.errors import InputError, in_field, listing, suggest
from termcore.formats.files import read_toml
from termcore.formats.har import Axis, Har, Header, is_har, read_har
from termcore.formats.settings import structure
from termcore.formats.tables import MappingTable, Table, find_code, read_table

_MAPPING_HEADERS = {"COM": ("MCOM",), "IND": ("MIND",), "REG": ("MREG", "MRGD", "REGM")}

_Groups = dict[str, str | tuple[str, ...]]


@frozen
class _Settings:
    sectors: Path | _Groups | None = None
    regions: Path | _Groups | None = None


def apply_aggregation(
    database: Database, table: Mapping[str, Any], folder: Path, where: str = "[aggregate]"
) -> Database:
    """Aggregate as a scenario's [aggregate] table says.

    Args:
        table: Its keys `sectors` and `regions` each hold a file name, a table of groups, or
            `{keep = [...], rest = "Name"}`.
        folder: Where file names start from.
        where: How messages name the table.
    """
    settings = structure(table, _Settings, where, folder)

    def make_regrouper(given: Path | _Groups | None, key: str) -> Regrouper | None:
        if given is None:
            return None

        def regroup_sets(sets: Mapping[str, Set]) -> dict[str, Regrouping]:
            with in_field(key):
                if isinstance(given, dict):
                    return _regroup_by_groups(given, f"{where}, key {key}", sets)
                return read_mapping(given)(sets)

        return regroup_sets

    return aggregate(
        database,
        make_regrouper(settings.sectors, "sectors"),
        make_regrouper(settings.regions, "regions"),
    )


def read_mapping(path: str | PathLike[str]) -> Regrouper:
    """A mapping table, a TERM .agg file, or a TOML file of groups, ready for `aggregate`."""
    if is_har(path):
        return partial(_regroup_by_har, read_har(path))
    if Path(path).suffix.lower() == ".toml":
        return partial(
            _regroup_by_groups, structure(read_toml(path), _Groups, str(path)), str(path)
        )
    return partial(_regroup_by_table, read_table(path))


def _regroup_by_groups(
    groups: _Groups, where: str, sets: Mapping[str, Set]
) -> dict[str, Regrouping]:
    def expand(name: str) -> list[str]:
        """Runs and the like, as labels."""
        if any(set_.find(name) for set_ in sets.values()):
            return [name]
        found = (set_.labels[k] for set_ in sets.values() for k in find_code(set_, name))
        return list(dict.fromkeys(found)) or [name]

    def expand_all(names: str | tuple[str, ...]) -> tuple[str, ...]:
        return tuple(chain(*map(expand, [names] if isinstance(names, str) else names)))

    is_rest = {"rest"} if "keep" in groups else set()
    plain = {key: own if key in is_rest else expand_all(own) for key, own in groups.items()}
    try:
        return regroup(sets, plain)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _regroup_by_table(table: Table, sets: Mapping[str, Set]) -> dict[str, Regrouping]:
    if "share" in table:
        raise InputError(
            f"{table.name} has a column of shares, but aggregation cannot split an element. "
            "Use the file in a recipe for `termcore build`."
        )

    def is_known(text: str) -> bool:
        return any(find_code(set_, text) for set_ in sets.values())

    mapping = MappingTable.of(table, is_known)
    table, old, new, labels = mapping.table, mapping.elements, mapping.groups, mapping.labels
    for row, (name, label) in enumerate(zip(table.texts(old), labels, strict=True)):
        if not is_known(name):
            hint = suggest(name, (text for set_ in sets.values() for text in set_.names))
            raise InputError(
                f"{table.place(row, old)}: {name!r} is not in {' or '.join(sets)}. {hint}"
            )
        if not label:
            raise InputError(f"{table.place(row, new)} is blank. Give {name} a group.")
    codes, titles = mapping.details("code"), mapping.details("title")
    mapping.mention_unused(is_known)
    return {
        name: Regrouping.of(
            set_, [labels[row] for row in _match_rows(table, old, set_, name)], (), codes, titles
        )
        for name, set_ in sets.items()
    }


def _match_rows(table: Table, column: int, set_: Set, set_name: str) -> list[int]:
    """The one row that maps each element."""
    row_of: dict[int, int] = {}
    for row, name in enumerate(table.texts(column)):
        for k in find_code(set_, name):
            if row_of.setdefault(k, row) != row:
                raise InputError(
                    f"{table.place(row, column)} repeats {set_.labels[k]}, which row "
                    f"{table.grid_rows[row_of[k]] + 1} has already mapped. List each element once."
                )
    if omitted := [label for k, label in enumerate(set_.labels) if k not in row_of]:
        raise InputError(
            f"{table.name} omits {listing(omitted)} from {set_name}. Add a row for each; "
            "an element that stays as it is has itself as its group."
        )
    return [row_of[k] for k in range(len(set_))]


def _regroup_by_har(har: Har, sets: Mapping[str, Set]) -> dict[str, Regrouping]:
    try:
        return {name: _read_har_regrouping(har, name, set_) for name, set_ in sets.items()}
    except InputError as error:
        raise InputError(f"{har.path}: {error}") from None


def _read_har_regrouping(har: Har, name: str, set_: Set) -> Regrouping:
    candidates = _MAPPING_HEADERS[name]
    if (mapping := next((har[h] for h in candidates if h in har), None)) is None:
        raise InputError(f"there is no header {candidates[0]}, the mapping of {name}.")
    order = [label.strip() for label in har[f"A{name}"].strings] if f"A{name}" in har else []
    if mapping.kind == "2I":
        numbered = dict(enumerate(order, 1))
        labels = [numbered.get(k, f"number {k}") for k in mapping.values.ravel().tolist()]
    else:
        labels = [label.strip() for label in mapping.strings]
    if order or mapping.kind == "2I":
        listed = set(map(str.casefold, order))
        if strangers := dict.fromkeys(label for label in labels if label.casefold() not in listed):
            raise InputError(f"{mapping.name} maps to {listing(strangers)}, which A{name} lacks.")
    if len(labels) != len(set_):
        raise InputError(f"{mapping.name} maps {len(labels)} elements, but {name} has {len(set_)}.")
    if name in har:  # the old set is optional; without it the mapping is in the database's order
        found = [(set_.find(label), label) for label in har[name].strings]
        theirs = [set_.labels[at[0]] if len(at) == 1 else label for at, label in found]
        rows = Header(name, np.arange(len(theirs)), axes=[Axis(name, theirs)])
        labels = [labels[row] for row in rows.aligned([set_.labels])]
    return Regrouping.of(set_, labels, order)
