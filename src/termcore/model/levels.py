"""The levels behind variables: each element's amount without the shock, and what it counts."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import count

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError, listing
from termcore.model.declarations import Variable
from termcore.model.model import Model
from termcore.model.selection import Selection
from termcore.model.units import MONEY

OWN_FLOW = "*"  # in a table's `total_of`, an item whose level is its own flow of money

# Gives the changes in a selection, in the units of results.
Reader = Callable[[Selection], Values]


def list_counts(model: Model, part: Selection) -> list[str]:
    """What a selection's amounts are in; blank if it has none. A table has one for each item."""
    variable = model.registry.variable(part.name)
    if not isinstance(lender := _find_lender(model, variable), str):
        return [_find_counts(model, lender.get(item, "")) for item in part.labels[0]]
    return [_find_counts(model, lender) if lender else variable.counts]


def _find_counts(model: Model, text: str) -> str:
    if text in ("", OWN_FLOW):
        return text and MONEY
    return list_counts(model, model.select(text, {})[1])[0]


def require_counts(model: Model, part: Selection) -> list[str]:
    """What a selection's amounts are in, if all of it has amounts."""
    counts = list_counts(model, part)
    if all(counts):
        return counts
    name = part.name
    if not isinstance(model.registry.variable(part.name).total_of, str):
        name = f"{part.name}[{part.labels[0][counts.index('')]}]"
    variables = model.registry.variables.values()
    others = [v.title for v in variables if v.axes == part.axes and (v.counts or v.total_of)]
    others = [title for title in others if title != part.name]
    raise InputError(
        f"{name} has no level in money, jobs or people, so it has no amounts."
        + (f" Among those that have are {listing(others)}." if others else "")
    )


def find_levels(model: Model, part: Selection, growth: Reader | None = None) -> Values:
    """Each element's amount in the base year, or after the changes that `growth` gives.

    It is NaN for an ordinary change that declares no level.
    """
    variable = model.registry.variable(part.name)

    def measure_own(part: Selection) -> Values:
        try:
            levels = np.array(
                part.of_data(model.measure(variable.level or variable.flow, variable))
            )
        except InputError as error:
            raise InputError(f"{part.name} has no amounts in this database. {error}") from None
        changes = np.nan_to_num(growth(part)) if growth else 0.0
        return np.asarray(levels + (changes if variable.change else levels * changes / 100))

    if lender := _find_lender(model, variable):
        return add_parts(
            model, part, lender, partial(find_levels, model, growth=growth), measure_own
        )
    return np.full(part.shape, np.nan) if variable.level is None else measure_own(part)


def add_parts(
    model: Model, part: Selection, total_of: str | Mapping[str, str], read: Reader, read_own: Reader
) -> Values:
    """For each element of a total, the sum of what `read` gives for its parts.

    `read_own` gives an item of a table that is no total of others.
    """
    if isinstance(total_of, str):
        return _add_over_other_axes(model, part, total_of, read)
    rest, items = Selection(part.name, part.axes[1:], part.sets[1:], part.positions[1:]), []
    for at, label in zip(part.positions[0] or count(), part.labels[0], strict=False):
        if total_of[label] == OWN_FLOW:
            items.append(read_own(evolve(part, positions=((at,), *rest.positions)))[0])
        else:
            items.append(_add_over_other_axes(model, rest, total_of[label], read))
    return np.stack(items)


def list_summable(model: Model, members: Set) -> tuple[int, ...]:
    """A set's positions, without any countries that it lists after their own regions."""
    regions = model.sets.get(model.registry.locality, members).labels
    return tuple(range(len(regions if members.labels[: len(regions)] == regions else members)))


def _add_over_other_axes(model: Model, part: Selection, text: str, read: Reader) -> Values:
    other = model.select(text, {})[1]
    if lacking := [axis for axis in part.axes if axis not in other.axes]:
        return _add_over_regions(model, part, lacking[0], text, read)
    chosen = dict(zip(other.axes, other.positions, strict=True))
    for axis, members in zip(other.axes, other.sets, strict=True):
        if chosen[axis] is None and len(summable := list_summable(model, members)) < len(members):
            chosen[axis] = summable
    chosen |= zip(part.axes, part.positions, strict=True)
    values = read(evolve(other, positions=tuple(chosen.values())))
    return np.einsum(values, range(values.ndim), [other.axes.index(axis) for axis in part.axes])


def _add_over_regions(model: Model, part: Selection, axis: str, text: str, read: Reader) -> Values:
    """For an axis whose elements are groups of regions, as countries are."""
    at, locality = part.axes.index(axis), model.registry.locality
    regions = model.sets.get(locality) or Set(())
    groups = [list(regions.find(label)) for label in part.labels[at]]
    if locality in part.axes or not all(groups):
        raise InputError(f"{part.name} adds up {text}, which has no axis {axis}.")
    axes = (*part.axes[:at], locality, *part.axes[at + 1 :])
    sets = (*part.sets[:at], regions, *part.sets[at + 1 :])
    positions = (*part.positions[:at], None, *part.positions[at + 1 :])
    values = _add_over_other_axes(model, Selection(part.name, axes, sets, positions), text, read)
    return np.stack([values.take(group, at).sum(at) for group in groups], at)


def _find_lender(model: Model, variable: Variable) -> str | Mapping[str, str]:
    """The variables whose levels this one has, if it has none of its own."""
    if isinstance(variable.level, str) and variable.level in model.registry.variables:
        return variable.level
    return variable.total_of if variable.level is None else ""
