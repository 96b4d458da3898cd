"""Find the sectors that a recipe names."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.vocabulary import is_dwellings
from termcore.database import Set
from termcore.database.labels import Flags
from termcore.errors import InputError
from termcore.formats.tables import RUN, find_code


def select_positions(names: Iterable[str], among: Set, where: str) -> list[int]:
    """Positions of labels, codes, titles, groups, runs ("A01..C32"), unions ("A|B") and "*"."""
    found: list[int] = []
    for name in names:
        if known := find_code(among, name):
            found += known
        elif name.strip() == "*":
            found += range(len(among))
        elif "|" in name:
            found += select_positions(name.split("|"), among, where)
        elif RUN in name:
            for end in name.split(RUN, 1):
                select_positions([end], among, where)
            raise InputError(f"In {where}, the run {name!r} is backwards. Swap its ends.")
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


def flag_known(names: Iterable[str], among: Set) -> Flags:
    """The elements named. A name that is unknown here may be that of a later aggregate."""
    return np.isin(np.arange(len(among)), [k for name in names for k in find_code(among, name)])


def flag_dwellings(commodities: Set) -> Flags:
    names = zip_longest(commodities.labels, commodities.codes, commodities.titles, fillvalue="")
    return np.array([is_dwellings(*own) for own in names], dtype=bool)
