"""Keeping some detailed sectors out of a recipe's aggregation, for a plugin that needs them."""

from collections.abc import Iterable, Mapping

from attrs import evolve

from termcore.builder.state import BuildState
from termcore.database import Database, Set
from termcore.database.aggregation import Regrouping, regrouped
from termcore.errors import InputError, listing

_AXES = ("COM", "IND")


def kept_apart(state: BuildState, labels: Iterable[str]) -> BuildState:
    """The build with these sectors of the detailed table standing alone.

    What is left of an aggregate X is labelled OthX, and X's names still select all of it. The
    national table is aggregated anew, so call this in a step just after the step "sectors".
    """
    detailed, old = state.detail.database, state.detail.aggregates
    members: dict[str, list[str]] = {}
    for label, aggregate in old.items():
        members.setdefault(aggregate, []).append(label)
    apart = [label for label in labels if label in old and len(members[old[label]]) > 1]
    if not apart:
        return state
    broken = {old[label] for label in apart}
    rests = {aggregate: f"Oth{aggregate}" for aggregate in broken}
    if taken := sorted({*rests.values(), *apart} & (members.keys() - broken)):
        raise InputError(f"A plugin needs the label {taken[0]}. Rename that group in [sectors].")
    new = {label: label if label in apart else rests.get(to, to) for label, to in old.items()}

    changes = {
        axis: _regroup_pieces(detailed.sets[axis], state.national.sets[axis], old, new)
        for axis in _AXES
    }
    # The recipe may still name the aggregates.
    named = {
        axis: _add_groups(detailed.sets[axis], {name: members[name] for name in broken})
        for axis in _AXES
    }
    renamed = Database(detailed.own_sets | named, detailed.arrays, detailed.schema, detailed.about)
    state.report.built(f"Kept apart from {listing(sorted(broken))}: {listing(apart)}.")
    return state.replace(
        national=regrouped(detailed, changes),
        detail=evolve(state.detail, database=renamed, aggregates=new),
    )


def _regroup_pieces(
    detailed: Set, current: Set, old: Mapping[str, str], new: Mapping[str, str]
) -> Regrouping:
    """From the detailed set to the new one, which keeps the order and the names of `current`."""
    pieces: dict[str, list[str]] = {aggregate: [] for aggregate in current.labels}
    for label in detailed.labels:
        if new[label] not in pieces[old[label]]:
            pieces[old[label]].append(new[label])
    codes, titles = (
        dict(zip(current.labels, texts, strict=False)) for texts in (current.codes, current.titles)
    )
    broken = [aggregate for aggregate, labels in pieces.items() if labels != [aggregate]]
    for aggregate in broken:
        codes.pop(aggregate, None)
        if title := titles.pop(aggregate, None):
            titles[f"Oth{aggregate}"] = f"{title}, other"
    order = [label for labels in pieces.values() for label in labels]
    change = Regrouping.of(detailed, [new[k] for k in detailed.labels], order, codes, titles)
    names = {
        name: [label for k in current.find(name) for label in pieces[current.labels[k]]]
        for name in current.names
    }
    return evolve(change, new=_add_groups(change.new, names))


def _add_groups(members: Set, groups: Mapping[str, list[str]]) -> Set:
    """A set in which these names, unless it knows them, select those of the labels that it has."""
    fresh = {
        name: [label for label in labels if label in members.labels]
        for name, labels in groups.items()
        if not members.find(name)
    }
    return evolve(
        members, groups=members.groups | {n: found for n, found in fresh.items() if found}
    )
