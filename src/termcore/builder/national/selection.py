"""Find the sectors that a recipe names."""

from collections.abc import Iterable, Mapping

import numpy as np

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError

RUN = ".."


def select_positions(names: Iterable[str], among: Set, where: str) -> list[int]:
    """Positions of labels, codes, titles, groups, runs ("A01..C32"), unions ("A|B") and "*"."""
    found: list[int] = []
    for name in names:
        if known := among.find(name):
            found += known
        elif name.strip() == "*":
            found += range(len(among))
        elif "|" in name:
            found += select_positions(name.split("|"), among, where)
        elif RUN in name:
            first, last = (among.positions(end, where) for end in name.split(RUN, 1))
            if min(first) > max(last):
                raise InputError(f"In {where}, the run {name!r} is backwards. Swap its ends.")
            found += range(min(first), max(last) + 1)
        else:
            found += among.positions(name, where)
    return list(dict.fromkeys(found))


def read_fractions(given: Mapping[str, float], among: Set, key: str) -> Values:
    """A fraction for each sector, zero if not named. A later entry overrides an earlier one."""
    values = np.zeros(len(among))
    for name, value in given.items():
        if not 0 <= value <= 1:
            raise InputError(f"In {key}, {name} is {value:g}. Give a fraction from 0 to 1.")
        values[select_positions([name], among, f"the sectors of {key}")] = value
    return values
