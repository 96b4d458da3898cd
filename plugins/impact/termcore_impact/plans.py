"""What an event comes to in the model: its shocks, its direct effect and its size in each year."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from attrs import field, frozen

from termcore import Database, Set
from termcore.plugin import Values, quote_label

Shocks = dict[str, float]  # by selection; those of several events add up


@frozen(eq=False, kw_only=True)
class Plan:
    """The shocks and `direct` are those of the event's largest year, as a gain to the place.

    Attributes:
        sizes: Each year's multiple of them, which is negative for a loss.
        rounds: The shocks at fixed prices.
        shocks: Those in general equilibrium.
        direct: [IND, REG], the first round of output.
        stated: [year, measure], the direct effect that the user gave; NaN for the rest.
        plants: [IND, REG], flags the industries in which plants open or close.
        supplied: [IND, REG], flags those whose capital comes and goes with the event.
        is_linear: Whether a loss at fixed prices mirrors the gain.
    """

    name: str
    description: str
    sizes: Values
    rounds: Shocks
    shocks: Shocks
    direct: Values
    stated: Values | None = None
    plants: Values | None = None
    supplied: Values | None = None
    is_linear: bool = True
    notes: tuple[str, ...] = field(default=(), converter=tuple[str, ...])


def select_cells(database: Database, name: str, axes: str, values: Values) -> Shocks:
    """A shock for each cell that is not zero."""
    labels = [_list_names(database.sets[axis]) for axis in axes.split()]
    shocks = {}
    for cell in np.argwhere(values):
        elements = ", ".join(quote_label(own[k]) for own, k in zip(labels, cell, strict=True))
        shocks[f"{name}[{elements}]"] = float(values[tuple(cell)])
    return shocks


def _list_names(elements: Set) -> list[str]:
    """What remains of a sector goes by its title, since its label would draw a warning."""
    pairs = zip(elements.labels, elements.titles or elements.labels, strict=True)
    return [
        title if title.startswith("Rest of ") and len(elements.find(title)) == 1 else label
        for label, title in pairs
    ]


def add_shocks(weighted: Iterable[tuple[float, Mapping[str, float]]]) -> Shocks:
    total: Shocks = defaultdict(float)
    for weight, shocks in weighted:
        for selection, value in shocks.items():
            total[selection] += float(weight) * value
    return {selection: value for selection, value in total.items() if value}


def find_peak(amounts: Iterable[float]) -> tuple[float, Values]:
    """The size of the largest amount, and each as a multiple of it."""
    values = np.array(list(amounts))
    peak = float(np.abs(values).max())
    return peak, values / peak


def flag_members(count: int, members: Iterable[int]) -> Values:
    return np.isin(np.arange(count), list(members))
