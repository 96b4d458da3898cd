"""Members of a set, or shares of them, on their way into groups."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from termcore.builder.regional.settings import GroupingSettings
from termcore.database import Set
from termcore.database.labels import list_flagged
from termcore.errors import InputError, suggest, warn_user
from termcore.formats.tables import MappingTable, find_code, read_table
from termcore.formats.tables.codes import is_same_code

_SHARE_ROUNDING = 0.01

# Names that cut across the members, each with its share of the member at each position.
Parts = Mapping[str, Mapping[int, float]]
# The groups' codes and titles, by their labels in lower case.
Names = dict[str, dict[str, str]]


@frozen
class Piece:
    """A member, or a share of one, and the label of its group; blank if it has none yet.

    `part` is the name, among some `Parts`, that stands for this piece.
    """

    member: int
    label: str
    share: float = 1.0
    part: str = ""


def find_positions(members: Set, name: str, where: str) -> tuple[int, ...]:
    """What a name stands for; an unknown one is an error that says where it was written."""
    if found := find_code(members, name):
        return found
    raise InputError(f"{where}: {name!r} is unknown. {suggest(name, members.names)}")


def find_part(parts: Parts, name: str) -> str:
    """The one of `parts` that a name stands for, even without its leading zeros; or blank."""
    return next((part for part in parts if is_same_code(name, part)), "")


def read_pieces(members: Set, parts: Parts, path: Path, names: Names) -> list[Piece]:
    """The pieces that a mapping table makes. Its codes and titles are added to `names`."""

    def is_known(name: str) -> bool:
        return bool(find_code(members, name) or find_part(parts, name))

    mapping = MappingTable.of(read_table(path), is_known)
    mapping.mention_unused(is_known)
    table = mapping.table
    for kind, known in names.items():
        known |= mapping.details(kind)
    shares = table.numbers("share") if "share" in table else np.ones(len(table))
    pieces: list[Piece] = []
    taken = np.zeros(len(members))
    for row, name in enumerate(table.texts(mapping.elements)):
        label, share = mapping.labels[row], shares[row]
        if not 0 <= share <= 1 + _SHARE_ROUNDING:
            place = table.place(row, "share")
            raise InputError(f"{place}: the share of {name} must be a number from 0 to 1.")
        if not find_code(members, name) and (part := find_part(parts, name)):
            pieces += [Piece(k, label, share * size, part) for k, size in parts[part].items()]
            taken[list(parts[part])] += share * np.array(list(parts[part].values()))
        else:
            found = find_positions(members, name, table.place(row, mapping.elements))
            pieces += [Piece(k, label, share) for k in found]
    # Beside a part of it, a member's own name stands for the remainder.
    left = np.where(taken > 1 - _SHARE_ROUNDING, 1.0, 1 - taken)
    pieces = [p if p.part else evolve(p, share=p.share * left[p.member]) for p in pieces if p.share]
    totals = np.bincount([p.member for p in pieces], [p.share for p in pieces], len(members))
    for wrong, fault in (
        (totals > 1 + _SHARE_ROUNDING, "more than once, or with shares that add to more than 1"),
        (
            (totals > taken + 1e-9) & (totals < 1 - _SHARE_ROUNDING),
            "with shares that add to less than 1",
        ),
    ):
        if wrong.any():
            listed = list_flagged(members.labels, wrong)
            raise InputError(f"{path} lists {listed} {fault}. Each must be shared out once.")
    omitted = totals < 1 - _SHARE_ROUNDING
    scale = np.where(omitted, 1.0, totals)
    listed_pieces = [evolve(piece, share=piece.share / scale[piece.member]) for piece in pieces]
    return listed_pieces + [Piece(int(k), "", 1 - totals[k]) for k in np.flatnonzero(omitted)]


def cut_parts(pieces: list[Piece], parts: Parts) -> list[Piece]:
    """The pieces, cut so that each of these parts has its own."""
    made = {piece.part for piece in pieces}
    inside = defaultdict(list)
    for part in (part for part in parts if part not in made):
        for member, share in parts[part].items():
            inside[member].append((part, share))
    result = []
    for piece in pieces:
        own = [] if piece.part else inside[piece.member]
        if (left := 1 - sum(share for _, share in own)) > _SHARE_ROUNDING / 10:
            own = [*own, (piece.part, left)]
        whole = sum(share for _, share in own)
        result += [evolve(piece, share=piece.share * s / whole, part=part) for part, s in own]
    return result


class _Finder:
    """Finds the pieces that a name stands for: a group so far, a part, or some members."""

    def __init__(self, members: Set, pieces: list[Piece], where: str) -> None:
        self._members, self._where = members, where
        self.by_label: dict[str, list[int]] = defaultdict(list)
        self._by_part: dict[str, list[int]] = defaultdict(list)
        self._by_member: dict[int, list[int]] = defaultdict(list)
        for k, piece in enumerate(pieces):
            self.by_label[piece.label.casefold()].append(k)
            self._by_part[piece.part].append(k)
            self._by_member[piece.member].append(k)

    def find(self, name: str, key: str) -> list[int]:
        if name and name.casefold() in self.by_label:
            return self.by_label[name.casefold()]
        if name and name in self._by_part:
            return self._by_part[name]
        found = find_positions(self._members, name, f"{self._where}, {key}")
        return [k for member in found for k in self._by_member[member]]


def choose_groups(
    members: Set, pieces: list[Piece], settings: GroupingSettings, where: str
) -> dict[int, str]:
    """The label of each piece that `groups` or `keep` names."""
    finder = _Finder(members, pieces, where)
    chosen: dict[int, str] = {}
    for label, listed in settings.groups.items():
        if not listed:
            raise InputError(f"{where}: the group {label} is empty.")
        for k in (k for name in listed for k in finder.find(name, f"groups.{label}")):
            if chosen.setdefault(k, label) != label:
                raise InputError(
                    f"{where}: {members.labels[pieces[k].member]} is in both {chosen[k]} and "
                    f"{label}. Remove it from one."
                )
    grouped = set(chosen)
    for name in settings.keep:
        kept = finder.find(name, "keep")
        if grouped.issuperset(kept):
            raise InputError(f"{where}: {name} is both kept and in the group {chosen[kept[0]]}.")
        alone = (
            name.casefold() not in finder.by_label and len({pieces[k].member for k in kept}) == 1
        )
        for k in kept:
            own = members.labels[pieces[k].member]
            if alone:
                chosen[k] = own
            else:
                chosen.setdefault(k, pieces[k].label or own)
    as_they_were = [label == pieces[k].label for k, label in chosen.items() if k not in grouped]
    if as_they_were and all(as_they_were) and not settings.rest:
        raise InputError(f'{where}: keep needs a label for all the others, as in rest = "Other".')
    return chosen


def apply_groups(
    members: Set,
    pieces: list[Piece],
    chosen: Mapping[int, str],
    settings: GroupingSettings,
    where: str,
) -> list[Piece]:
    """The pieces with the labels chosen for them, and the others with their own or `rest`."""
    made = {label.casefold() for label in settings.groups}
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
    if settings.rest and all(piece.label != settings.rest for piece in result):
        warn_user(f"{where}: nothing is left for `rest`, so there is no {settings.rest}.")
    return result
