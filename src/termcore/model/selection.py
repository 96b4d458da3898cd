"""Selections: a variable, or some of its elements, as in `xtot[111CA, IA|NE]`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import prod

import numpy as np
from attrs import frozen

from termcore.algebra import Array, Values
from termcore.database import Set
from termcore.database.remainders import describe_remainder
from termcore.database.signs import drop_signs
from termcore.errors import InputError, suggest, warn_user
from termcore.support.memory import require_memory

Groups = Mapping[str, Sequence[str]]

_FORM = re.compile(r"\s*([^\W\d]\w*)\s*(?:\[(.*)\]|\((.*)\))?\s*", re.DOTALL)
_QUOTED = r"""(?:^|(?<=[\s,|\[(=]))(?:"[^"]*"|'[^']*')"""  # an apostrophe in a word is no quote


@frozen(eq=False)
class Selection:
    """Some positions along each axis of a named array; None stands for the whole axis."""

    name: str
    axes: tuple[str, ...]
    sets: tuple[Set, ...]
    positions: tuple[tuple[int, ...] | None, ...]

    @classmethod
    def whole(cls, name: str, axes: tuple[str, ...], sets: Mapping[str, Set]) -> "Selection":
        return cls(name, axes, tuple(sets[axis] for axis in axes), (None,) * len(axes))

    @property
    def labels(self) -> list[tuple[str, ...]]:
        return [
            set_.labels if chosen is None else tuple(set_.labels[k] for k in chosen)
            for set_, chosen in zip(self.sets, self.positions, strict=True)
        ]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.labels))

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def is_whole(self) -> bool:
        return all(chosen is None for chosen in self.positions)

    def cell(self, flat: int) -> str:
        """The name of one selected element, counted with the last axis fastest."""
        at = np.unravel_index(flat, self.shape)
        labels = [labels[k] for labels, k in zip(self.labels, at, strict=True)]
        return f"{self.name}[{', '.join(labels)}]" if labels else self.name

    def name_first(self, flags: Values) -> str:
        """The first element that is flagged, in an array that may have length 1 along any axis."""
        at = np.unravel_index(np.argmax(flags), flags.shape)
        return self.cell(int(np.ravel_multi_index(at, self.shape)) if at else 0)

    def of_formula(self, array: Array) -> tuple[Array, list[str]]:
        """The selected part of a formula, and the names of its axes."""
        names = []
        for axis, chosen in zip(self.axes, self.positions, strict=True):
            names.append(axis if chosen is None else array.space.subset(axis, chosen))
            if chosen is not None:
                array = array.relabel(**{axis: names[-1]})
        return array, names

    def of_data(self, array: Array) -> Values:
        """The selected part of base-year data."""
        self.require_room(self.size)
        part, names = self.of_formula(array)
        return part.evaluate(names)

    def flag_flows(self, flow: Array, shape: Sequence[int]) -> Values:
        """Whether the selected data have any flow, along each axis where `shape` has length 1."""
        self.require_room(prod(shape))
        part, names = self.of_formula(drop_signs(flow))
        listed = [name for name, length in zip(names, shape, strict=True) if length != 1]
        totals = part.sum(part.axes.difference(listed)).evaluate(listed)
        return np.asarray(totals.reshape(shape) != 0)

    def require_room(self, cells: int, copies: int = 2) -> None:
        subject = f"Telling apart {cells:,} elements of {self.name}"
        require_memory(8 * copies * cells, subject, "Select fewer, or aggregate the database.")

    def read(self, values: Values) -> Values:
        """The selected part of an array that may have length 1 along any axis."""
        for at, chosen in enumerate(self.positions):
            if chosen is not None and values.shape[at] != 1:
                values = values.take(chosen, at)
        return np.broadcast_to(values, self.shape)

    def written(self, values: Values, new: Values | float) -> Values:
        """A copy with the selected part changed, lengthened only where elements now differ."""
        new = compact(np.broadcast_to(new, self.shape))
        shape = [
            len(set_) if chosen is not None or given != 1 else old
            for set_, chosen, given, old in zip(
                self.sets, self.positions, new.shape, values.shape, strict=True
            )
        ]
        self.require_room(prod(shape))
        result = np.broadcast_to(values, shape).copy()
        pairs = zip(self.positions, shape, strict=True)
        result[np.ix_(*(range(n) if chosen is None else chosen for chosen, n in pairs))] = new
        return result


def compact(values: Values) -> Values:
    """A broadcast array cut back to length 1 along the axes that only repeat it."""
    return values[(*(slice(None) if stride else slice(1) for stride in values.strides), ...)]


def split_outside_quotes(text: str, separator: str) -> list[str]:
    masked = re.sub(_QUOTED, lambda quoted: "_" * len(quoted[0]), text)
    cuts = [-1, *(at for at, letter in enumerate(masked) if letter == separator), len(text)]
    return [text[start + 1 : end] for start, end in pairwise(cuts)]


def name_and_elements(text: str) -> tuple[str, str | None]:
    """`xtot[Farms, IA]` as "xtot" and "Farms, IA"."""
    if (form := _FORM.fullmatch(str(text))) is None:
        raise InputError(f"{text!r} is not a selection. Write one like xtot or xtot[Farms, IA].")
    return form[1], form[2] if form[2] is not None else form[3]


def narrow_selection(whole: Selection, elements: str | None, groups: Groups) -> Selection:
    """The elements listed for each axis in turn. Axes left off the end are taken whole."""
    if elements is None:
        return whole
    positions: list[tuple[int, ...] | None] = []
    for chosen, axis, set_ in zip(
        _split_by_axis(whole, elements), whole.axes, whole.sets, strict=True
    ):
        try:
            positions.append(None if chosen == "*" else _find(chosen, axis, set_, groups))
        except InputError as error:
            raise InputError(f"In {whole.name}[{elements}]: {error} {_form(whole)}") from None
    return Selection(whole.name, whole.axes, whole.sets, tuple(positions))


def list_named_elements(
    whole: Selection, text: str, groups: Groups
) -> list[dict[str, tuple[int, ...]]]:
    """For each axis, the positions that each name in a selection stands for; nothing for `*`."""
    named = []
    texts = _split_by_axis(whole, name_and_elements(text)[1])
    for chosen, axis, set_ in zip(texts, whole.axes, whole.sets, strict=True):
        names = [] if chosen == "*" else split_outside_quotes(chosen, "|")
        named.append({_strip_quotes(name): _find(name, axis, set_, groups) for name in names})
    return named


def _split_by_axis(whole: Selection, elements: str | None) -> Iterator[str]:
    pieces = [] if elements is None else split_outside_quotes(elements, ",")
    for set_ in whole.sets:
        count = next(  # a title may hold commas of its own
            (n for n in range(len(pieces), 1, -1) if set_.find(",".join(pieces[:n]))), 1
        )
        yield ",".join(pieces[:count]).strip() if pieces else "*"
        del pieces[:count]
    if pieces:
        raise InputError(f"{whole.name}[{elements}] lists too many elements. {_form(whole)}")


def _form(whole: Selection) -> str:
    return f"The form is {whole.name}[{', '.join(whole.axes)}]." if whole.axes else "It has none."


def _find(text: str, axis: str, set_: Set, groups: Groups) -> tuple[int, ...]:
    own = {name.casefold(): members for name, members in groups.items()}

    def positions(name: str, within: tuple[str, ...]) -> list[int]:
        key, found = name.casefold(), set_.find(name)
        if key in own and key not in within:
            if found and key in (text.casefold() for text in set_.labels + set_.codes):
                raise InputError(
                    f"{name!r} is both a group and an element of {axis}: rename it.",
                    field=("groups", key),
                )
            return [k for member in own[key] for k in positions(member.strip(), (*within, key))]
        if not found:
            place = f", a member of the group {within[-1]}," if within else ""
            hint = suggest(name, (*set_.names, *groups))
            raise InputError(
                f"{name!r}{place} is not in {axis}. {hint}",
                field=("groups", within[-1]) if within else (),
            )
        if note := describe_remainder(set_, name):
            warn_user(note)
        return list(found)

    names = [_strip_quotes(name) for name in split_outside_quotes(text, "|")]
    if not (chosen := tuple(dict.fromkeys(k for name in names for k in positions(name, ())))):
        raise InputError(f"The group {text.strip()} is empty.")
    return chosen


def _strip_quotes(name: str) -> str:
    name = name.strip()
    return name[1:-1] if len(name) > 1 and name[0] == name[-1] and name[0] in "'\"" else name
