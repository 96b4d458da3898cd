"""Shocks that tell a few routes or users apart, held without a number for every other.

Along each axis, the elements that the shocks treat alike share a slot. The input then has a
number for each combination of slots, and the equations look each element's up.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from attrs import evolve

from termcore.algebra import Array, Space
from termcore.algebra.lookups import MOST_SLOTS
from termcore.database import Set
from termcore.database.sets import REGIONAL_AXES
from termcore.errors import InputError
from termcore.model.selection import Selection

# For each axis of a variable, the slot of each element; None where each has its own.
Slots = tuple[tuple[int, ...] | None, ...]

_MOST_TIED = 2**32  # cells over three regions, if each step must compute them all


def find_slots(whole: Selection, shocks: Iterable[tuple[Selection, Sequence[int]]]) -> Slots:
    """The fewest that serve some selections, each with the shape of its values."""
    marks = [[np.zeros(length, int)] for length in whole.shape]
    for part, shape in shocks:
        for own, chosen, length in zip(marks, part.positions, shape, strict=True):
            own.append(np.zeros_like(own[0]))
            own[-1][slice(None) if chosen is None else list(chosen)] = 1 + np.arange(length)
    kinds = [np.unique(np.column_stack(own), axis=0, return_inverse=True)[1] for own in marks]
    counts = {axis: own.max() + 1 for axis, own in zip(whole.axes, kinds, strict=True)}
    if whole.size > _MOST_TIED and min(counts.get(axis, 1) for axis in REGIONAL_AXES) > MOST_SLOTS:
        raise InputError(
            f"The shocks to {whole.name} tell many regions apart along all three of its regional "
            f"axes, so each step would compute all its {whole.size:,} cells. Along one of them, "
            f"shock at most {MOST_SLOTS - 1} groups of regions, or aggregate the database."
        )
    return tuple(
        tuple(own.ravel().tolist()) if 0 < own.max() < own.size - 1 else None for own in kinds
    )


def select_slots(part: Selection, slots: Slots) -> Selection:
    """A selection that the slots were found for, among them. Each goes by its first element."""
    sets, positions = list(part.sets), list(part.positions)
    for at, own in enumerate(slots):
        if own is not None:
            firsts = np.unique(own, return_index=True)[1]
            sets[at] = Set([part.sets[at].labels[k] for k in firsts])
            if (chosen := positions[at]) is not None:
                positions[at] = tuple(dict.fromkeys(own[k] for k in chosen))
    return evolve(part, sets=tuple(sets), positions=tuple(positions))


def record_leaf(space: Space, name: str, axes: dict[str, tuple[int, ...] | None]) -> Array:
    """An input over these axes, whose values are given by slot along those that have slots."""
    shared = {axis: slots for axis, slots in axes.items() if slots is not None}
    short = {axis: f"{axis} in {max(slots) + 1} slots" for axis, slots in shared.items()}
    for axis, slots in shared.items():
        space.add_inner_axis(short[axis], max(slots) + 1, axis)
    array = space.leaf(name, [short.get(axis, axis) for axis in axes])
    # The last look-up is the one by which a sum over three regions can be split into cases.
    for axis in sorted(shared, key=lambda axis: (space.axis(axis).dense, -max(shared[axis]))):
        array = array.look_up(short[axis], axis, shared[axis])
    return array
