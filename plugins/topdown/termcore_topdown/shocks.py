"""Shocks to the shares of ports and of origins: the table [topdown.shocks]."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import pick
from termcore_topdown.equations import Shocks
from termcore_topdown.named import Named
from termcore_topdown.sourcing import Flags, Shift

_Cells = tuple[str, str, list[Flags], float]  # a selection, its variable, its elements, its change


def read_shocks(
    given: Mapping[str, float],
    database: Database,
    names: Set,
    members: Sequence[list[int]],
    groups: Mapping[str, Sequence[str]],
) -> list[Shocks]:
    """The shocks for each parent. `members` has their sub-regions' positions in `names`."""
    goods, sources = database.sets["COM"], database.sets["SRC"]
    arrays = {
        "ports": {"COM": goods, "SUBREG": names},
        "sourcing": {"COM": goods, "SRC": sources, "ORIGIN": names, "SUBREG": names},
    }
    shocks: list[_Cells] = []
    for text, change in given.items():
        try:
            name, positions = pick(text, arrays, groups)
        except InputError as error:
            raise InputError(f"[topdown.shocks]: {error}") from None
        if change <= -100:
            raise InputError(f"[topdown.shocks]: {text} must be above -100, not {change:g}.")
        sets = arrays[name].values()
        cells = [np.isin(range(len(s)), chosen) for s, chosen in zip(sets, positions, strict=True)]
        if name == "sourcing" and not any(cells[2][m].any() & cells[3][m].any() for m in members):
            raise InputError(
                f"[topdown.shocks]: {text} is a route between regions of the model. Shock srctwist."
            )
        shocks.append((text, name, cells, change / 100))
    for one, other in combinations(shocks, 2):
        if one[1] == other[1] and all((a & b).any() for a, b in zip(one[2], other[2], strict=True)):
            raise InputError(f"[topdown.shocks]: {one[0]} and {other[0]} overlap. Keep them apart.")
    return [_restrict_shocks(shocks, own) for own in members]


def _restrict_shocks(shocks: list[_Cells], members: list[int]) -> Shocks:
    ports: Named | float = 1.0
    shifts = []
    for _, name, cells, change in shocks:
        if name == "ports":
            goods, places = cells
            ports += change * Named(goods, "COM") * Named(places[members], "SUBREG")
            continue
        goods, sources, origins, buyers = cells
        if origins[members].any() and buyers[members].any():
            markets = (Named(sources, "SRC") * Named(goods, "COM")).values.ravel()
            shifts.append(Shift(markets, origins[members], buyers[members], change))
    return Shocks(ports, shifts)
