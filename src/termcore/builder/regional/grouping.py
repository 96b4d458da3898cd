"""Grouping places into regions, or sectors into broader ones, as a recipe says."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.builder.regional.settings import GroupingSettings
from termcore.database import Database, Set
from termcore.database.aggregation import Regrouping, regrouped
from termcore.database.labels import list_flagged
from termcore.errors import InputError, listing, suggest
from termcore.formats.har import is_har
from termcore.formats.mappings import read_mapping
from termcore.formats.tables import MappingTable, find_code, read_table

_SHARE_ROUNDING = 0.01


@frozen
class _Piece:
    """A member, or a share of one, and the label of its group; blank if it has none yet."""

    member: int
    label: str
    share: float = 1.0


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
    grouping = group_elements(sets, settings, where)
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
        changes[axis] = Regrouping.of(old, targets, order, codes, titles)
        labels |= dict(zip(old.labels, targets, strict=True))
    return regrouped(database, changes), labels


def find_positions(members: Set, name: str, where: str) -> tuple[int, ...]:
    """What a name stands for; an unknown one is an error that says where it was written."""
    if found := find_code(members, name):
        return found
    raise InputError(f"{where}: {name!r} is unknown. {suggest(name, members.names)}")


def group_elements(
    sets: Mapping[str, Set],
    settings: GroupingSettings,
    where: str,
    column: Sequence[str] | None = None,
) -> Grouping:
    """Apply the mapping or `column`, and on top of it `groups`, `keep` and `rest`.

    `sets` is REG alone, or COM and IND together.
    """
    members = _unite_sets(sets.values())
    names: dict[str, dict[str, str]] = {"code": {}, "title": {}}
    if settings.mapping is None:
        pieces = [_Piece(k, label) for k, label in enumerate(column or members.labels)]
    elif is_har(settings.mapping) or settings.mapping.suffix.lower() == ".toml":
        labels = {
            members.find(label)[0]: change.new.labels[target]
            for name, change in read_mapping(settings.mapping)(sets).items()
            for label, target in zip(sets[name].labels, change.targets, strict=True)
        }
        pieces = [_Piece(*pair) for pair in labels.items()]
    else:
        pieces = _apply_mapping(members, settings.mapping, names)
    if settings.names is not None:
        table = read_table(settings.names)
        column_of_labels = "label" if "label" in table else 0
        for kind in filter(table.__contains__, names):
            pairs = zip(table.texts(column_of_labels), table.texts(kind), strict=True)
            names[kind] |= {label.casefold(): text for label, text in pairs if text}
    pieces = _apply_groups(members, pieces, settings, where)
    if omitted := [members.labels[piece.member] for piece in pieces if not piece.label]:
        raise InputError(
            f"{where}: {settings.mapping or 'the column'} gives no group for {listing(omitted)}. "
            "Add them, or name a `rest`."
        )

    spelling: dict[str, str] = {}
    for piece in sorted(pieces, key=lambda piece: piece.label == settings.rest):
        spelling.setdefault(piece.label.casefold(), piece.label)
    row = {key: k for k, key in enumerate(spelling)}
    membership = np.zeros((len(row), len(members)))
    for piece in pieces:
        membership[row[piece.label.casefold()], piece.member] += piece.share
    for kind, theirs in (("code", members.codes), ("title", members.titles)):
        for key, shares in zip(row, membership, strict=True):
            if theirs and np.count_nonzero(shares) == 1 and shares.max() == 1:
                names[kind].setdefault(key, theirs[shares.argmax()])
    codes, titles = ([known.get(key, "") for key in row] for known in names.values())
    groups = Set(spelling.values(), codes if any(codes) else (), titles if any(titles) else ())
    return Grouping(members, groups, membership)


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


def _apply_mapping(members: Set, path: Path, names: dict[str, dict[str, str]]) -> list[_Piece]:
    mapping = MappingTable.of(read_table(path), partial(find_code, members))
    table = mapping.table
    for kind, known in names.items():
        known |= mapping.details(kind)
    shares = table.numbers("share") if "share" in table else np.ones(len(table))
    pieces: list[_Piece] = []
    for row, name in enumerate(table.texts(mapping.elements)):
        positions = find_positions(members, name, table.place(row, mapping.elements))
        if not 0 <= (share := shares[row]) <= 1 + _SHARE_ROUNDING:
            place = table.place(row, "share")
            raise InputError(f"{place}: the share of {name} must be a number from 0 to 1.")
        pieces += [_Piece(k, mapping.labels[row], share) for k in positions if share]
    totals = np.bincount([p.member for p in pieces], [p.share for p in pieces], len(members))
    for wrong, fault in (
        (totals > 1 + _SHARE_ROUNDING, "more than once, or with shares that add to more than 1"),
        ((totals > 0) & (totals < 1 - _SHARE_ROUNDING), "with shares that add to less than 1"),
    ):
        if wrong.any():
            listed = list_flagged(members.labels, wrong)
            raise InputError(f"{path} lists {listed} {fault}. Each must be shared out once.")
    whole = [evolve(piece, share=piece.share / totals[piece.member]) for piece in pieces]
    return whole + [_Piece(int(k), "") for k in np.flatnonzero(totals == 0)]


def _apply_groups(
    members: Set, pieces: list[_Piece], settings: GroupingSettings, where: str
) -> list[_Piece]:
    by_label, by_member = defaultdict(list), defaultdict(list)
    for k, piece in enumerate(pieces):
        by_label[piece.label.casefold()].append(k)
        by_member[piece.member].append(k)

    def find_members(name: str, key: str) -> list[int]:
        if name and name.casefold() in by_label:
            return by_label[name.casefold()]
        return [k for m in find_positions(members, name, f"{where}, {key}") for k in by_member[m]]

    chosen: dict[int, str] = {}
    for label, listed in settings.groups.items():
        if not listed:
            raise InputError(f"{where}: the group {label} is empty.")
        for k in (k for name in listed for k in find_members(name, f"groups.{label}")):
            if chosen.setdefault(k, label) != label:
                raise InputError(
                    f"{where}: {members.labels[pieces[k].member]} is in both {chosen[k]} and "
                    f"{label}. Remove it from one."
                )
    made = {label.casefold() for label in settings.groups}
    for name in settings.keep:
        kept = find_members(name, "keep")
        if all(k in chosen and chosen[k].casefold() in made for k in kept):
            raise InputError(f"{where}: {name} is both kept and in the group {chosen[kept[0]]}.")
        alone = name.casefold() not in by_label and len({pieces[k].member for k in kept}) == 1
        for k in kept:
            own = members.labels[pieces[k].member]
            if alone:
                chosen[k] = own
            else:
                chosen.setdefault(k, pieces[k].label or own)
    kept_apart = [
        label != pieces[k].label for k, label in chosen.items() if label.casefold() not in made
    ]
    if kept_apart and not any(kept_apart) and not settings.rest:
        raise InputError(f'{where}: keep needs a label for all the others, as in rest = "Other".')

    taken = made | ({label.casefold() for label in chosen.values()} if settings.rest else set())
    merging = settings.rest and (chosen or settings.mapping is None)
    result = []
    for k, piece in enumerate(pieces):
        label = chosen.get(k) or (settings.rest if merging else piece.label or settings.rest)
        if k not in chosen and label.casefold() in taken:
            raise InputError(
                f"{where}: the group {label} has the label of another, which holds "
                f"{members.labels[piece.member]}. Give the group a new label."
            )
        result.append(evolve(piece, label=label))
    return result
