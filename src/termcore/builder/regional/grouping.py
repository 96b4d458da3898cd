"""Grouping places into regions, or sectors into broader ones, as a recipe says."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.builder.regional.pieces import (
    Names,
    Parts,
    Piece,
    apply_groups,
    choose_groups,
    read_pieces,
)
from termcore.builder.regional.settings import GroupingSettings
from termcore.database import Database, Set
from termcore.database.aggregation import Regrouping, regrouped
from termcore.database.remainders import REST_OF
from termcore.errors import InputError, listing, warn_user
from termcore.formats.har import is_har
from termcore.formats.mappings import read_mapping
from termcore.formats.tables import find_code, mention_unread_columns, read_table

_ALREADY_A_REST = re.compile(r"(Rest|Oth|Other)(?![a-z])")


@frozen(eq=False)
class Grouping:
    """The groups, and `membership` [group, member], whose columns add to 1."""

    members: Set
    groups: Set
    membership: Values

    def labels(self) -> dict[str, str]:
        """The label of each member's group. No member may be split."""
        if (split := np.flatnonzero(np.count_nonzero(self.membership, axis=0) > 1)).size:
            raise InputError(
                f"The mapping splits {listing(self.members.labels[k] for k in split)}, but only "
                "the places of a new build can be split. Remove its column of shares."
            )
        targets = (self.groups.labels[k] for k in self.membership.argmax(0))
        return dict(zip(self.members.labels, targets, strict=True))


def merge_sets(
    database: Database, axes: Sequence[str], settings: GroupingSettings, where: str
) -> tuple[Database, dict[str, str]]:
    """A database with some sets grouped, and the new label of each old element."""
    if settings == GroupingSettings():
        return database, {}
    sets = {axis: database.sets[axis] for axis in axes}
    members = _unite_sets(sets.values())
    first, names = start_grouping(sets, members, {}, settings)
    pieces = apply_groups(
        members, first, choose_groups(members, first, settings, where), settings, where
    )
    grouping = finish_grouping(members, first, pieces, names, settings, where)
    groups, new = grouping.groups, {old.casefold(): to for old, to in grouping.labels().items()}
    codes, titles = (
        {label.casefold(): text for label, text in zip(groups.labels, texts, strict=False) if text}
        for texts in (groups.codes, groups.titles)
    )
    changes: dict[str, Regrouping] = {}
    labels: dict[str, str] = {}
    for axis, old in sets.items():
        targets = [new[label.casefold()] for label in old.labels]
        order = [label for label in groups.labels if label in targets]
        change = Regrouping.of(old, targets, order, codes, titles)
        wholes = {name: rest for name, rest in groups.groups.items() if rest[0] in order}
        changes[axis] = evolve(change, new=evolve(change.new, groups=change.new.groups | wholes))
        labels |= dict(zip(old.labels, targets, strict=True))
    return regrouped(database, changes), labels


def start_grouping(
    sets: Mapping[str, Set],
    members: Set,
    parts: Parts,
    settings: GroupingSettings,
    column: Sequence[str] | None = None,
) -> tuple[list[Piece], Names]:
    """The groups that the mapping or `column` gives. `members` are those of all the `sets`."""
    names: Names = {"code": {}, "title": {}}
    if settings.mapping is None:
        return [Piece(k, label) for k, label in enumerate(column or members.labels)], names
    if not is_har(settings.mapping) and settings.mapping.suffix.lower() != ".toml":
        return read_pieces(members, parts, settings.mapping, names), names
    labels = {
        members.find(label)[0]: change.new.labels[target]
        for name, change in read_mapping(settings.mapping)(sets).items()
        for label, target in zip(sets[name].labels, change.targets, strict=True)
    }
    return [Piece(*pair) for pair in labels.items()], names


def finish_grouping(
    members: Set,
    first: list[Piece],
    pieces: list[Piece],
    names: Names,
    settings: GroupingSettings,
    where: str,
) -> Grouping:
    """The groups of the final `pieces`, with their names. `first` are those at the start."""
    if omitted := [members.labels[piece.member] for piece in pieces if not piece.label]:
        raise InputError(
            f"{where}: {settings.mapping or 'the column'} gives no group for {listing(omitted)}. "
            "Add them, or name a `rest`."
        )
    spelling: dict[str, str] = {}
    for piece in sorted(pieces, key=lambda piece: piece.label == settings.rest):
        spelling.setdefault(piece.label.casefold(), piece.label)
    if settings.names is not None:
        _read_names(
            settings.names,
            {p.label.casefold(): p.label for p in (*first, *pieces) if p.label},
            names,
        )
    membership, before = (_sum_shares(own, list(spelling), len(members)) for own in (pieces, first))

    wholes = {}
    for (key, label), shares, earlier in zip(spelling.items(), membership, before, strict=True):
        title, inherited = (
            names["title"].get(key, ""),
            earlier.any() or label not in settings.groups,
        )
        if inherited and (whole := _name_whole(members, label, title, shares, earlier)):
            names["title"][key], wholes[whole] = REST_OF + whole, [label]
        for kind, theirs in (("code", members.codes), ("title", members.titles)):
            if theirs and np.count_nonzero(shares) == 1 and shares.max() == 1:
                names[kind].setdefault(key, theirs[shares.argmax()])
    codes, titles = ([known.get(key, "") for key in spelling] for known in names.values())
    groups = Set(
        spelling.values(), codes if any(codes) else (), titles if any(titles) else (), wholes
    )
    return Grouping(members, groups, membership)


def _sum_shares(pieces: Iterable[Piece], keys: Sequence[str], count: int) -> Values:
    """[key, member], for the pieces whose labels are among the keys."""
    row = {key: k for k, key in enumerate(keys)}
    shares = np.zeros((len(keys), count))
    for piece in pieces:
        if (key := piece.label.casefold()) in row:
            shares[row[key], piece.member] += piece.share
    return np.where(np.isclose(shares, 1, rtol=1e-12, atol=0), 1.0, shares)


def _name_whole(members: Set, label: str, title: str, shares: Values, earlier: Values) -> str:
    """The whole whose name a group bears although it holds only some of it; else blank."""
    named = members.find(label)
    if named and (not title or set(members.find(title)) == set(named)):
        earlier = np.maximum(earlier, np.isin(np.arange(len(members)), named))
        title = title or (members.titles[named[0]] if members.titles and len(named) == 1 else "")
    is_less = (shares <= earlier + 1e-9).all() and (shares < earlier - 1e-9).any()
    return (title or label) if is_less and not _ALREADY_A_REST.match(title or label) else ""


def _read_names(path: Path, known: Mapping[str, str], names: Names) -> None:
    """`known` has the groups' labels, under their forms in lower case."""
    table = read_table(path)
    column = "label" if "label" in table else table.columns[0]
    codes, titles = ([own.get(label, "") for label in known] for own in names.values())
    groups = Set(known.values(), codes, titles)
    found = {text: find_code(groups, text) for text in table.texts(column)}
    labels = [groups.labels[found[t][0]] if len(found[t]) == 1 else t for t in table.texts(column)]
    for kind in filter(table.__contains__, names):
        stated: dict[str, str] = {}
        for row, (label, text) in enumerate(zip(labels, table.texts(kind), strict=True)):
            if text and (earlier := stated.get(label.casefold(), text)) != text:
                warn_user(f"{table.place(row, kind)} takes the place of {label}'s {earlier!r}.")
            stated |= {label.casefold(): text} if text else {}
        names[kind] |= stated
    mention_unread_columns(table, column, *names)
    if strangers := [label for label in labels if label.casefold() not in known]:
        warn_user(f"{path.name} names {listing(strangers)}, but no group has such a label.")


def _unite_sets(sets: Iterable[Set]) -> Set:
    """The elements of all the sets; those that share a label are one."""
    rows: dict[str, tuple[str, str, str]] = {}
    groups: dict[str, tuple[str, ...]] = {}
    for members in sets:
        blank = ("",) * len(members)
        for row in zip(
            members.labels, members.codes or blank, members.titles or blank, strict=True
        ):
            rows.setdefault(row[0].casefold(), row)
        for name, labels in members.groups.items():
            groups[name] = tuple(dict.fromkeys(groups.get(name, ()) + labels))
    labels, codes, titles = zip(*rows.values(), strict=True)
    return Set(labels, codes, titles, groups)
