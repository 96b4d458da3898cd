"""From the sectors of the source to those of the run, which may have merged or split them."""

from collections.abc import Mapping, Sequence

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import SectorPart, Values, listing, normalise_shares
from termcore_topdown.named import Named, read_array

_BY_INDUSTRY = ("output", "wages", "value_added", "investment", "jobs")


class Sectors:
    """The source's sectors, with `parts` in place of those that a plugin split.

    Args:
        aggregates: The label that each of the source's sectors has in its own recipe.
        name: The source's, for messages.
        followers: For the source's sectors, those of the run, if their names differ.

    Attributes:
        links: For IND and COM, [the run's sector, piece]: the share of a piece in each sector.
    """

    def __init__(
        self,
        source: Database,
        database: Database,
        aggregates: Mapping[str, str],
        parts: Sequence[SectorPart],
        name: str,
        followers: Mapping[str, Sequence[str]],
    ) -> None:
        self._source, self._database, self._aggregates = source, database, aggregates
        self._parts, self._name = parts, name
        self._followers = {key.casefold(): names for key, names in followers.items()}
        self._pieces = {axis: self._list_pieces(axis) for axis in ("IND", "COM")}
        self.links = {axis: self._link_pieces(axis) for axis in self._pieces}

    def carry_over(self, kind: str, levels: Values) -> Named:
        """One kind of activity, from [the source's sector, place]."""
        axis = "IND" if kind in _BY_INDUSTRY else "COM"
        rows = levels.clip(0)[[position for position, _ in self._pieces[axis]]]
        for row, (_, part) in zip(rows, self._pieces[axis], strict=True):
            if part is not None and axis == "COM":  # who buys a part does not depend on its place
                row *= np.mean(part.share)
            elif part is not None:
                row *= part.share
                if part.pattern is not None:
                    row[:] = row.sum() * normalise_shares(part.pattern)
        return Named(self.links[axis] @ rows, f"{axis} SUBREG")

    def note_shared_patterns(self) -> list[str]:
        """The industries that were split from one, with nothing to say where each is."""
        linked = self.links["IND"] > 0
        alike = np.flatnonzero(linked[:, linked.sum(0) > 1].any(1))
        labels = [self._database.sets["IND"].labels[k] for k in alike]
        text = (
            f"{self._name} does not say where each of {listing(labels, 4)} is, so top-down results "
            "place each as the whole sector that it was split from."
        )
        return [text] if labels else []

    def _list_pieces(self, axis: str) -> list[tuple[int, SectorPart | None]]:
        """Each sector's position, once for each of its parts."""
        pieces: list[tuple[int, SectorPart | None]] = []
        ours = self._database.sets[axis]
        for position, label in enumerate(self._source.sets[axis].labels):
            parts = [part for part in self._parts if part.sector == label]
            if parts and all(find_successors(ours, part.label) for part in parts):
                pieces += [(position, part) for part in parts]
            else:
                pieces.append((position, None))
        return pieces

    def _link_pieces(self, axis: str) -> Values:
        ours, theirs = self._database.sets[axis], self._source.sets[axis]
        linked = np.zeros((len(ours), len(self._pieces[axis])), dtype=bool)
        for k, (position, part) in enumerate(self._pieces[axis]):
            label = theirs.labels[position] if part is None else part.label
            names: Sequence[str] = label, self._aggregates.get(label, label)
            members: Sequence[str] = theirs.places[position] if theirs.places and not part else ()
            if self._followers and not part:
                keys = {name.casefold() for name in (*names, *theirs.codes[position:][:1])}
                members, names = [one for key in keys for one in self._followers.get(key, ())], ()
            found = [ours_at for member in members for ours_at in find_successors(ours, member)]
            for name in names:
                found = found or find_successors(ours, name)
            linked[found, k] = True
        strangers = [ours.labels[k] for k in np.flatnonzero(~linked.any(1)).tolist()]
        if strangers and not self._followers:  # those that follow none get a note later
            raise InputError(
                f"[topdown]: {self._name} has no sector that matches {listing(strangers)}. Name "
                "the database or recipe that this one was made from in `source`, or give a `table` "
                "of activity."
            )
        make = read_array(self._database, "make")
        sizes = make.sum("COM REG" if axis == "IND" else "IND REG").arrange(f"{axis} SUBREG")
        return normalise_shares(linked * sizes, 0, normalise_shares(1.0 * linked, 0))


def find_successors(members: Set, name: str) -> list[int]:
    """The element that a label was merged into, or else those that it stands for."""
    merged = [k for k, parts in enumerate(members.places) if name in parts]
    return merged or list(members.find(name))
