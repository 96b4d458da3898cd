"""Sets of labelled elements, and the axes that every database derives from them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from enum import IntEnum
from functools import cached_property

from attrs import field, frozen

from termcore.algebra import Space
from termcore.errors import InputError, listing, suggest

SOURCES = ("dom", "imp")
FINAL_USERS = ("Hou", "Inv", "Gov", "Exp")
ALL_HOUSEHOLDS = "AllHou"
REGIONAL_AXES = ("ORG", "REG", "PRD")  # of origin, of use, and producing a margin
DOM, IMP = range(len(SOURCES))
DERIVED_SETS = ("SRC", "FINDEM", "USR", "ORG", "PRD")
_LEADING_AXES = ("COM", "SRC", "MAR", "IND", "USR", "FINDEM", "HOU", "OCC")


class FinalUser(IntEnum):
    """Where each final user stands along USR in a NumPy array: after all the industries."""

    HOUSEHOLDS = -4
    INVESTMENT = -3
    GOVERNMENT = -2
    EXPORTS = -1


HOUSEHOLDS, INVESTMENT, GOVERNMENT, EXPORTS = map(int, FinalUser)
INDUSTRIES = slice(HOUSEHOLDS)


def _convert_texts(items: Iterable[object]) -> tuple[str, ...]:
    return tuple(str(item) for item in items)


def _convert_lists(lists: Iterable[Iterable[object]]) -> tuple[tuple[str, ...], ...]:
    return tuple(map(_convert_texts, lists))


def _convert_groups(groups: Mapping[str, Iterable[str]]) -> dict[str, tuple[str, ...]]:
    return {name: _convert_texts(members) for name, members in groups.items()}


@frozen(slots=False)
class Set:
    """Ordered elements. Each has a short label, and may have an official code and a title.

    `groups` names lists of labels, such as the counties of a state. `places` says which
    places each region was made from, so that it can be drawn, or which sectors a merged one was.
    """

    labels: tuple[str, ...] = field(converter=_convert_texts)
    codes: tuple[str, ...] = field(default=(), converter=_convert_texts)
    titles: tuple[str, ...] = field(default=(), converter=_convert_texts)
    groups: dict[str, tuple[str, ...]] = field(factory=dict, converter=_convert_groups)
    places: tuple[tuple[str, ...], ...] = field(
        default=(), converter=_convert_lists, eq=False, repr=False
    )

    def __attrs_post_init__(self) -> None:
        counts = Counter(label.casefold() for label in self.labels)
        if repeated := [label for label in self.labels if counts[label.casefold()] > 1]:
            raise InputError(f"Labels must differ, whatever their case: {listing(repeated)}.")
        if not all(label.strip() for label in self.labels):
            raise InputError(f"A label is blank among {listing(self.labels)}.")
        for kind, names in (("codes", self.codes), ("titles", self.titles)):
            if names and len(names) != len(self):
                raise InputError(f"A set has {len(self)} labels but {len(names)} {kind}.")
        for group, members in self.groups.items():
            if strangers := [member for member in members if member.casefold() not in counts]:
                raise InputError(f"Group {group} lists unknown labels: {listing(strangers)}.")

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every label, code, title and group."""
        return tuple(filter(None, (*self.labels, *self.codes, *self.titles, *self.groups)))

    def find(self, name: str) -> tuple[int, ...]:
        """Positions that a label, code, title or group stands for, in any case; () if none."""
        return self._positions.get(name.strip().casefold(), ())

    def positions(self, name: str, set_name: str) -> tuple[int, ...]:
        """As `find`, but an unknown name is an error that offers close matches."""
        if found := self.find(name):
            return found
        raise InputError(f"{name!r} is not in {set_name}. {suggest(name, self.names)}")

    def subset(self, labels: Iterable[str]) -> "Set":
        """The given elements, with their codes and titles."""
        kept = [self.labels.index(label) for label in labels]
        names = [self.labels[k] for k in kept]
        groups = {g: [m for m in members if m in names] for g, members in self.groups.items()}
        return Set(
            names,
            [self.codes[k] for k in kept] if self.codes else (),
            [self.titles[k] for k in kept] if self.titles else (),
            {group: members for group, members in groups.items() if members},
        )

    @cached_property
    def _positions(self) -> dict[str, tuple[int, ...]]:
        by_label = {label.casefold(): (k,) for k, label in enumerate(self.labels)}
        found = {
            group.casefold(): tuple(by_label[member.casefold()][0] for member in members)
            for group, members in self.groups.items()
        }
        for names in (self.titles, self.codes):  # a label outranks a code, a code a title
            shared: dict[str, tuple[int, ...]] = {}
            for k, name in enumerate(names):
                if key := name.strip().casefold():
                    shared[key] = (*shared.get(key, ()), k)
            found |= shared
        return found | by_label


def make_space(sets: Mapping[str, Set]) -> Space:
    """A space for formulas over these sets, ordered as the standard arrays are stored."""
    others = sorted(set(sets).difference(_LEADING_AXES, REGIONAL_AXES))
    names = [name for name in (*_LEADING_AXES, *others, *REGIONAL_AXES) if name in sets]
    return Space({name: sets[name].labels for name in names}, dense=REGIONAL_AXES)


def add_derived_sets(sets: Mapping[str, Set]) -> dict[str, Set]:
    """`sets` and those that follow from them: SRC, FINDEM, USR, ORG, PRD and a default HOU."""
    complete = {"HOU": Set([ALL_HOUSEHOLDS]), **sets}
    complete["SRC"] = Set(SOURCES, titles=("domestic", "imported"))
    final = Set(FINAL_USERS, titles=("households", "investment", "government", "exports"))
    complete["FINDEM"] = final
    if "REG" in sets:
        complete["ORG"] = complete["PRD"] = sets["REG"]
    if "MAR" in sets and "COM" in sets:
        if strangers := [m for m in sets["MAR"].labels if m not in sets["COM"].labels]:
            raise InputError(f"Margins must be commodities, but COM lacks {listing(strangers)}.")
        complete["MAR"] = sets["COM"].subset(sets["MAR"].labels)
    if "IND" in sets:
        industries = sets["IND"]
        reserved = {user.casefold() for user in FINAL_USERS}
        if taken := [label for label in industries.labels if label.casefold() in reserved]:
            raise InputError(f"Rename the industry {listing(taken)}: a final user has that label.")
        blank = ("",) * len(industries)
        complete["USR"] = Set(
            industries.labels + final.labels,
            (industries.codes or blank) + ("",) * len(final),
            (industries.titles or blank) + final.titles,
            {"IND": industries.labels, "FINDEM": final.labels, **industries.groups},
        )
    return complete


def find_margin_goods(sets: Mapping[str, Set]) -> list[int]:
    """The position in COM of each margin."""
    return [sets["COM"].labels.index(label) for label in sets["MAR"].labels]
