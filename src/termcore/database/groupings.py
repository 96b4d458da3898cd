"""Saying which elements merge, and what the merged set is called by."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from termcore.database.sets import Set
from termcore.errors import InputError, listing, suggest, warn_user


def _convert_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


@frozen
class Keep:
    """Keep these elements as they are, and merge all others into one named `rest`."""

    keep: tuple[str, ...] = field(converter=_convert_names)
    rest: str = "Rest"


@frozen(eq=False)
class Regrouping:
    """A new set, and the position in it of each old element."""

    new: Set
    targets: NDArray[np.intp]

    @classmethod
    def of(
        cls,
        old: Set,
        labels: Sequence[str],
        order: Sequence[str] = (),
        codes: Mapping[str, str] | None = None,
        titles: Mapping[str, str] | None = None,
    ) -> "Regrouping":
        """From each old element's new label; labels that differ only in case are one.

        Args:
            order: Of the new labels. By default they follow their first members.
            codes, titles: By new label. An element that merges with none keeps its own.
        """
        used = {label.casefold() for label in labels}
        spelling: dict[str, str] = {}
        for label in (*order, *labels):
            if label.casefold() in used:
                spelling.setdefault(label.casefold(), label)
        position = {label: k for k, label in enumerate(spelling)}
        targets = [position[label.casefold()] for label in labels]
        sizes = Counter(targets)
        alone = {target: k for k, target in enumerate(targets) if sizes[target] == 1}

        def details(own: tuple[str, ...], given: Mapping[str, str] | None) -> list[str]:
            stated = {label.casefold(): text for label, text in (given or {}).items()}
            texts = [
                stated.get(label) or (own[alone[k]] if own and k in alone else "")
                for label, k in position.items()
            ]
            return texts if any(texts) else []

        new = Set(spelling.values(), details(old.codes, codes), details(old.titles, titles))
        groups = _find_surviving_names(old, new, targets)
        return cls(Set(new.labels, new.codes, new.titles, groups), np.array(targets, np.intp))

    @property
    def moves_nothing(self) -> bool:
        return np.array_equal(self.targets, np.arange(len(self.targets)))


def _find_surviving_names(old: Set, new: Set, targets: list[int]) -> dict[str, list[str]]:
    """Old names that still cover exactly the same ground, as groups of the new set.

    Once Iowa is part of Plains, "IA" is gone: a shock to it would hit more than was meant.
    """
    sizes = Counter(targets)
    groups: dict[str, list[str]] = {}
    for name in (*old.groups, *old.labels, *old.codes, *old.titles):
        covered = Counter(targets[k] for k in set(old.find(name)))
        exact = covered and all(sizes[target] == count for target, count in covered.items())
        if exact and not new.find(name):
            groups[name] = [new.labels[target] for target in sorted(covered)]
    return groups


# A function, such as a mapping file's, regroups the sets that it is given by name.
Regrouper = Callable[[Mapping[str, Set]], dict[str, Regrouping]]
Grouping = Mapping[str, Sequence[str]] | Keep | Regrouper


def regroup(sets: Mapping[str, Set], grouping: Grouping) -> dict[str, Regrouping]:
    """Apply one grouping to some sets, such as COM and IND. Each name must be in one at least."""
    if callable(grouping):
        return grouping(sets)
    if not isinstance(grouping, Keep) and "keep" in grouping:
        if odd := sorted(grouping.keys() - {"keep", "rest"}):
            raise InputError(f"`keep` goes only with `rest`, not with {listing(odd)}.")
        if not isinstance(rest := grouping.get("rest", "Rest"), str):
            raise InputError("`rest` is the one name for all that is not kept.")
        grouping = Keep(grouping["keep"], rest)
    if isinstance(grouping, Keep):
        _require_known(grouping.keep, sets)
        return {name: _keep_elements(set_, name, grouping) for name, set_ in sets.items()}
    groups = {label.strip(): _convert_names(members) for label, members in grouping.items()}
    if len({label.casefold() for label in groups}) < len(grouping):
        raise InputError(f"Groups must differ by more than letter case: {listing(grouping)}.")
    for label, members in groups.items():
        if not members:
            raise InputError(f"The group {label} is empty. List its members.")
        if label == "rest" and not any(set_.find(members[0]) for set_ in sets.values()):
            raise InputError(
                "`rest` goes with `keep`. Elements outside all groups stay as they are."
            )
        _require_known(members, sets)
    return {name: _merge_groups(set_, name, groups) for name, set_ in sets.items()}


def _require_known(names: Iterable[str], sets: Mapping[str, Set]) -> None:
    for name in names:
        if not any(set_.find(name) for set_ in sets.values()):
            known = (text for set_ in sets.values() for text in set_.names)
            raise InputError(f"{name!r} is not in {' or '.join(sets)}. {suggest(name, known)}")


def _keep_elements(set_: Set, set_name: str, grouping: Keep) -> Regrouping:
    kept = {k for name in grouping.keep for k in set_.find(name)}
    if grouping.keep and not kept:
        raise InputError(
            f"`keep` names no element of {set_name}, so all would merge. Commodities and "
            f"industries have different names here: add some of {listing(set_.labels)}."
        )
    labels = [label if k in kept else grouping.rest for k, label in enumerate(set_.labels)]
    _require_free(grouping.rest, kept, set_, set_name)
    if len(kept) == len(set_):
        warn_user(f"`keep` names all of {set_name}, so there is no {grouping.rest}.")
    return Regrouping.of(set_, labels, order=[set_.labels[k] for k in sorted(kept)])


def _merge_groups(set_: Set, set_name: str, groups: Mapping[str, tuple[str, ...]]) -> Regrouping:
    group_of: dict[int, str] = {}
    for group, members in groups.items():
        for k in (k for member in members for k in set_.find(member)):
            if k in group_of:
                places = (
                    f"twice in {group}"
                    if group_of[k] == group
                    else f"in both {group_of[k]} and {group}"
                )
                raise InputError(f"{set_.labels[k]} is {places}. List each element once.")
            group_of[k] = group
    for group in dict.fromkeys(group_of.values()):
        _require_free(group, set(range(len(set_))) - group_of.keys(), set_, set_name)
    return Regrouping.of(set_, [group_of.get(k, label) for k, label in enumerate(set_.labels)])


def _require_free(label: str, staying: set[int], set_: Set, set_name: str) -> None:
    if any(set_.labels[k].casefold() == label.casefold() for k in staying):
        raise InputError(
            f"{label} is already an element of {set_name}. Make it a member of the new group, "
            "or give the group another name."
        )
