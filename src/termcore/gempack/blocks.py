"""From a mask of components to selections as a scenario writes them."""

from collections import defaultdict
from collections.abc import Iterator

from attrs import evolve

from termcore.algebra import Values
from termcore.model.selection import Selection
from termcore.model.writing import quote_label

Positions = tuple[tuple[int, ...] | None, ...]


def cut_blocks(whole: Selection, mask: Values) -> list[Selection]:
    """Selections that do not overlap, and together hold just what the mask does."""
    return [evolve(whole, positions=positions) for positions in _group_positions(mask)]


def write_block(block: Selection) -> str:
    """Such as `xcap[Farms, IA|NE]`."""
    if block.is_whole:
        return block.name
    pairs = zip(block.positions, block.labels, strict=True)
    axes = (
        "*" if chosen is None else "|".join(map(quote_label, labels)) for chosen, labels in pairs
    )
    return f"{block.name}[{', '.join(axes)}]"


def _group_positions(mask: Values) -> Iterator[Positions]:
    if not mask.any():
        return
    if not mask.ndim:
        yield ()
        return
    alike = defaultdict(list)
    for position, row in enumerate(mask):
        alike[row.tobytes()].append(position)
    for rows in alike.values():
        for rest in _group_positions(mask[rows[0]]):
            yield (None if len(alike) == 1 else tuple(rows), *rest)
