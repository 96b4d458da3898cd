"""The syntax of selections, for a plugin's own tables and settings."""

from collections.abc import Iterable, Mapping

import numpy as np

from termcore.database import Set
from termcore.database.labels import Flags
from termcore.errors import InputError, suggest
from termcore.formats.tables import find_code
from termcore.model.selection import Groups, Selection, name_and_elements, narrow_selection


def pick(
    text: str, arrays: Mapping[str, Mapping[str, Set]], groups: Groups | None = None
) -> tuple[str, list[list[int]]]:
    """The array that a selection such as `share[Farms, IA|NE]` names, and its positions by axis.

    Args:
        arrays: The names to choose from, each with the set of each of its axes.
        groups: Further names for lists of elements, such as a scenario's.
    """
    given, elements = name_and_elements(text)
    if (name := next((k for k in arrays if k.casefold() == given.casefold()), None)) is None:
        raise InputError(f"There is no variable {given!r} here. {suggest(given, arrays)}")
    sets = arrays[name]
    part = narrow_selection(Selection.whole(name, tuple(sets), sets), elements, groups or {})
    chosen = zip(part.positions, part.shape, strict=True)
    return name, [list(positions or range(count)) for positions, count in chosen]


def flag_named(members: Set, names: Iterable[str], where: str) -> Flags:
    """True for the elements that any of the names stands for. `where` says which setting it is."""
    flags = np.zeros(len(members), dtype=bool)
    for name in names:
        if not (found := find_code(members, name)):
            raise InputError(f"{where}: {name!r} is unknown. {suggest(name, members.names)}")
        flags[list(found)] = True
    return flags
