"""Merging sectors and regions: flows add up, and parameters are averaged with their weights."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np
from attrs import evolve

from termcore.algebra import Formula, Values
from termcore.database.database import Database, evaluate_weights
from termcore.database.groupings import Grouping, Keep, Regrouping, regroup
from termcore.database.merging import sum_formula, sum_groups
from termcore.database.sets import FINAL_USERS, REGIONAL_AXES, Set, add_derived_sets, make_space
from termcore.errors import InputError
from termcore.support.memory import require_memory
from termcore.support.progress import report_progress

__all__ = ["Grouping", "Keep", "Regrouping", "aggregate", "regroup", "regrouped"]

_INDEPENDENT_SETS = ("COM", "IND", "REG", "OCC", "HOU")
_SIGN_IGNORED = ("export_elasticity", "frisch")


def aggregate(
    database: Database, sectors: Grouping | None = None, regions: Grouping | None = None
) -> Database:
    """A database with fewer sectors or regions.

    A grouping is a table of groups, such as `{"Plains": ["IA", "NE"]}`, whose unlisted elements
    stay as they are; or `{"keep": ["IA"], "rest": "RestUS"}`; or a mapping that was read from a
    file. Elements are named by label, code, title or group.
    """
    regroupings: dict[str, Regrouping] = {}
    for kind, names, grouping in (
        ("sectors", ("COM", "IND"), sectors),
        ("regions", ("REG",), regions),
    ):
        if grouping is not None:
            if not (sets := {name: database.sets[name] for name in names if name in database.sets}):
                raise InputError(f"The database has no {kind} to aggregate.")
            regroupings |= regroup(sets, grouping)
    return regrouped(database, regroupings) if regroupings else database


def regrouped(database: Database, regroupings: Mapping[str, Regrouping]) -> Database:
    """A database with any of its own sets regrouped.

    Arrays that do not change are shared. Unused HAR headers are left out, since nothing says
    how they aggregate.
    """
    own = {**_regroup_subsets(database, regroupings), **regroupings}
    sets = database.own_sets | {name: regrouping.new for name, regrouping in own.items()}
    for name in own.keys() & {"COM", "IND", "REG"}:
        sets[name] = _merge_places(database.sets[name], own[name])
    by_axis = {name: change for name, change in own.items() if not change.moves_nothing}
    if regions := by_axis.get("REG"):
        by_axis |= dict.fromkeys(REGIONAL_AXES, regions)
    if industries := by_axis.get("IND"):
        users = add_derived_sets(sets)["USR"]
        final = len(industries.new) + np.arange(len(FINAL_USERS))
        by_axis["USR"] = Regrouping(users, np.append(industries.targets, final))

    arrays, space = dict(database.held), make_space(database.sets)
    changed = [n for n in arrays if not by_axis.keys().isdisjoint(database.schema[n].axes)]
    _require_room(database, by_axis, changed)
    for k, name in enumerate(changed):
        report_progress("Aggregating", k / len(changed))
        data = database.schema[name]
        changes = [by_axis.get(axis) for axis in data.axes]
        merges = any(change and len(change.new) < len(change.targets) for change in changes)
        if data.weights is not None and merges:
            weights = evaluate_weights(database, data, space)
            arrays[name] = _average_groups(database.arrays[name], weights, changes, name)
        elif isinstance(held := arrays[name], Formula):
            arrays[name] = sum_formula(held, database.sets, by_axis)
        else:
            arrays[name] = sum_groups(held, changes)
    former = {axis: f"{axis} of {len(change.targets)}" for axis, change in by_axis.items()}
    for name, held in arrays.items():
        if isinstance(held, Formula):  # its steps may still add up over the old elements
            arrays[name] = held.rename_axes(former)
    return Database(sets, arrays, database.schema, database.about)


def _require_room(database: Database, by_axis: Mapping[str, Regrouping], names: list[str]) -> None:
    """Formulas become whole arrays when they are aggregated."""
    formulas = [held for name in names if isinstance(held := database.held[name], Formula)]
    sizes = [
        prod(len(by_axis[axis].new if axis in by_axis else database.sets[axis]) for axis in f.axes)
        for f in formulas
    ]
    subject = f"The aggregated database has {sum(sizes):,} cells, and"
    require_memory(8 * (sum(sizes) + max(sizes, default=0)), subject, "Merge more regions.")


def _merge_places(old: Set, change: Regrouping) -> Set:
    """The merged elements, which remember what they were made from."""
    places: list[list[str]] = [[] for _ in change.new.labels]
    for own, target in zip(old.places or zip(old.labels), change.targets, strict=True):
        places[target] += own
    return evolve(change.new, places=places)


def _regroup_subsets(
    database: Database, regroupings: Mapping[str, Regrouping]
) -> dict[str, Regrouping]:
    """Margins, and a plugin's subsets of sectors or regions, go where their elements go."""
    following = {}
    for name, subset in database.own_sets.items():
        parents = ("COM",) if name == "MAR" else () if name in _INDEPENDENT_SETS else regroupings
        for parent in (parent for parent in parents if parent in regroupings):
            change = regroupings[parent]
            target = dict(zip(database.sets[parent].labels, change.targets, strict=True))
            if all(label in target for label in subset.labels):
                labels = [change.new.labels[target[label]] for label in subset.labels]
                following[name] = Regrouping.of(subset, labels)
                break
    return following


def _average_groups(
    values: Values, weights: Values, changes: Sequence[Regrouping | None], name: str
) -> Values:
    """Weighted means; plain ones where all the weights are zero."""
    if name in _SIGN_IGNORED and values.min() < 0 < values.max():
        values = np.abs(values)
    # Averaging the distance from a group's first member keeps equal values exactly as they were.
    first = values
    for axis, change in enumerate(changes):
        if change:
            first = first.take(np.unique(change.targets, return_index=True)[1], axis)
    weights = np.where(_spread_groups(sum_groups(weights, changes), changes) > 0, weights, 1.0)
    distances = values - _spread_groups(first, changes)
    return first + sum_groups(weights * distances, changes) / sum_groups(weights, changes)


def _spread_groups(merged: Values, changes: Sequence[Regrouping | None]) -> Values:
    """For each old cell, the value of its new one."""
    for axis, change in enumerate(changes):
        if change:
            merged = merged.take(change.targets, axis)
    return merged
