"""Keeping the water-using and other varieties as sectors of their own."""

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import RegionalSplit, Values, quotient, split_in_regions
from termcore_water_transport.access import Access


def split_varieties(database: Database, access: Access, modes: list[int]) -> Database:
    """Each bulk sector X as XW, which can use a waterway, and XN, which cannot."""
    goods = database.sets["COM"]
    splits = {}
    for k in np.flatnonzero(access.buyers[-1].any(1) | access.producers[-1].any(1)):
        label, title = goods.labels[k], (goods.titles or goods.labels)[k]
        parts = Set([f"{label}W", f"{label}N"], titles=[f"{title}, by water", f"{title}, by land"])
        if taken := [part for part in parts.labels if goods.find(part)]:
            raise InputError(f"keep_split needs the label {taken[0]}. Rename that sector.")
        splits[label] = RegionalSplit(
            parts, _add_rest(access.producers[-1, k]), imports=_add_rest(access.buyers[-1, k])
        )
    split = split_in_regions(database, splits)

    # The split gave each variety its share of every margin: exchange water for land.
    margins = split.arrays["trade_margins"].copy()
    water, land = modes[0], modes[1:]
    for label in splits:
        first = split.sets["COM"].labels.index(f"{label}W")
        for wet, dry in zip(margins[first], margins[first + 1], strict=True):
            room = wet[land].sum(0)
            exchanged = np.minimum(dry[water], room)
            freed = wet[land] * quotient(exchanged, room)
            wet[land] -= freed
            dry[land] += freed
            wet[water] += exchanged
            dry[water] -= exchanged
    return split.replace(trade_margins=margins)


def _add_rest(share: Values) -> Values:
    return np.stack([share, 1 - share]).clip(0, 1)
