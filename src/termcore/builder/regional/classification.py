"""Carrying data from the national table's detailed sectors to those of the database."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.builder.regional.pieces import find_positions
from termcore.builder.regional.settings import ByName
from termcore.database import Database, Set
from termcore.database.labels import Flags
from termcore.database.shares import normalise_shares
from termcore.errors import InputError, warn_user
from termcore.formats.tables import find_code, read_table

_EVERY_OTHER = "*"


@frozen(eq=False)
class Classification:
    """One set as it now is, and the detailed set in whose terms the recipe speaks.

    Attributes:
        links: [current, detailed], 1 where the one comes from the other.
        sizes: [detailed], the weights for means.
    """

    current: Set
    detailed: Set
    links: Values
    sizes: Values

    @classmethod
    def plain(cls, members: Set) -> "Classification":
        """A set that has no more detailed form."""
        return cls(members, members, np.eye(len(members)), np.ones(len(members)))

    def mean(self, values: Values, weights: Values | None = None) -> Values:
        """[detailed, ...] as [current, ...]. An element with no ancestor gets the overall mean."""
        links = np.where(self.links.any(1, keepdims=True), self.links, 1.0)
        weighted = links * (self.sizes if weights is None else weights)
        return normalise_shares(np.where(weighted.any(1, keepdims=True), weighted, links)) @ values

    def numbers(self, given: ByName | None, default: Values | float, where: str) -> Values:
        """A setting by current element; `default` stands for whatever it does not name."""
        result = np.broadcast_to(np.asarray(default, dtype=float), len(self.current)).copy()
        if given is None:
            return result
        named = _read_named_numbers(given, where)
        if _EVERY_OTHER in named:
            result[:] = named.pop(_EVERY_OTHER)
        in_detail = np.full(len(self.detailed), np.nan)
        only_now: dict[tuple[int, ...], float] = {}
        # A name for one element outranks the name of a group that holds it.
        for name in sorted(named, key=lambda name: -len(find_code(self.detailed, name))):
            if not find_code(self.detailed, name) and (found := find_code(self.current, name)):
                only_now[found] = named[name]
            else:
                in_detail[list(find_positions(self.detailed, name, where))] = named[name]
        has_ancestor = self.links.any(1)
        known = self.mean(np.isfinite(in_detail).astype(float)) * has_ancestor
        unnamed = np.where(known > 1 - 1e-12, 0.0, result * (1 - known))
        result = np.where(known > 0, self.mean(np.nan_to_num(in_detail)) + unnamed, result)
        for positions, value in only_now.items():
            result[list(positions)] = value
        return result

    def flags(self, names: Iterable[str], where: str, least: float = 0.5) -> Flags:
        """The current elements of which at least the part `least` is named."""
        return self.numbers(dict.fromkeys(names, 1.0), 0.0, where) >= least


@frozen(eq=False)
class Detail:
    """The national database before aggregation, and the label of each sector's aggregate."""

    database: Database
    aggregates: Mapping[str, str]

    def names(self, axis: str) -> Set:
        """A detailed set, in which the aggregates' labels name groups."""
        members = self.database.sets[axis]
        groups: dict[str, list[str]] = {}
        for label in members.labels:
            groups.setdefault(self.aggregates.get(label, label), []).append(label)
        new = {name: labels for name, labels in groups.items() if not members.find(name)}
        return evolve(members, groups=members.groups | new)

    def towards(self, national: Database, axis: str) -> Classification:
        """How a set of `national` descends from the detailed one.

        A plugin that splits a sector leaves the old label as a group of the parts.
        """
        current, detailed = national.sets[axis], self.names(axis)
        links = np.zeros((len(current), len(detailed)))
        for k, label in enumerate(detailed.labels):
            links[list(current.find(self.aggregates.get(label, label))), k] = 1.0
        values = self.database.values
        sizes = {
            "COM": values("make").sum(1) + values("basic")[:, 1].sum(1),
            "IND": values("make").sum(0),
            "MAR": values("margins").sum((0, 1, 2)),
        }
        return Classification(current, detailed, links, sizes[axis])


def _read_named_numbers(given: ByName, where: str) -> dict[str, float]:
    """A file has names in its first column, and numbers in the key's column or its only other."""
    if not isinstance(given, Path):
        return dict(given) if isinstance(given, dict) else {_EVERY_OTHER: given}
    table = read_table(given)
    key = where.rpartition(".")[2]
    numbers = table.numbers(table.columns[1] if len(table.columns) == 2 else key)
    named: dict[str, float] = {}
    if np.isnan(numbers).all():
        warn_user(f"{given.name} has no number for {where}, and so no effect.")
    for row, (name, number) in enumerate(zip(table.texts(table.columns[0]), numbers, strict=True)):
        if not np.isnan(number) and named.setdefault(name, number) != number:
            raise InputError(f"{table.place(row, table.columns[0])}: {name} is given twice.")
    return named
