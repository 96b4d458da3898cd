"""The set AREA: the regions, and then each country that has several of them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from termcore import Set
from termcore.plugin import Array, Categories, Nations, Space, derived


def declare_areas(nations: Nations) -> Iterator[Any]:
    areas = np.vstack([np.eye(len(nations.regions)), nations.members[nations.split]])

    @derived()
    def in_area(space: Space) -> Array:
        return space.constant(areas, "AREA REG")

    yield from (Categories("AREA", _list_areas(nations)), in_area)


def _list_areas(nations: Nations) -> Set:
    """A split country's names here stand for itself, and not for its regions."""
    regions, blank = nations.regions, ("",) * len(nations.regions)
    labels = [nations.names.labels[k] for k in nations.split]
    titles = [nations.names.titles[k] for k in nations.split]
    return Set(
        (*regions.labels, *labels),
        (*(regions.codes or blank), *("" for _ in labels)),
        (*(regions.titles or blank), *titles),
        {name: group for name, group in regions.groups.items() if name not in labels + titles},
    )
