"""Results as tables, for CSV files and for the screen."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import TYPE_CHECKING

from attrs import frozen

from termcore.algebra import Values
from termcore.database import Set
from termcore.model.selection import Selection
from termcore.results.catalogue import Entry

if TYPE_CHECKING:
    import xarray

_WIDEST = 8  # columns of numbers on the screen


@frozen(eq=False)
class LongTable:
    entry: Entry
    selection: Selection
    values: Values

    @property
    def caption(self) -> str:
        return f"{self.entry.title}: {self.entry.description} ({self.entry.unit})"

    def list_rows(self) -> Iterator[Sequence[str | float]]:
        """Headings, then a row for each value."""
        yield [*self.selection.axes, "value"]
        pairs = zip(product(*self.selection.labels), self.values.flat, strict=True)
        yield from ((*cell, value) for cell, value in pairs)

    def for_reading(self) -> tuple[list[str], Iterator[list[str]], int]:
        """Headings, rows and the number of label columns. A short last axis runs across."""
        axes, labels = list(self.selection.axes), self.selection.labels
        across: Sequence[str] = ["value"]
        if len(axes) > 1 and len(labels[-1]) <= _WIDEST:
            axes, across, labels = axes[:-1], labels[-1], labels[:-1]
        lines = zip(product(*labels), self.values.reshape(-1, len(across)), strict=True)
        rows = ([*cell, *(format_number(value, 4) for value in line)] for cell, line in lines)
        return [*axes, *across], rows, len(axes)


def names_of(set_: Set) -> list[str]:
    """Each element's title, or else its label; both, where a title is shared."""
    pairs = list(zip(set_.labels, set_.titles or set_.labels, strict=True))
    counts = Counter(title or label for label, title in pairs)
    return [
        f"{title} ({label})" if title and counts[title] > 1 else title or label
        for label, title in pairs
    ]


def label_table(table: LongTable, squeezed: bool = False) -> "xarray.DataArray":
    """With `squeezed`, an axis of which one element was selected is left out."""
    import xarray

    entry, part = table.entry, table.selection
    coords = {axis: list(labels) for axis, labels in zip(part.axes, part.labels, strict=True)}
    attrs = {"long_name": entry.description, "units": entry.unit.text}
    named = zip(part.axes, part.positions, strict=True)
    single = [axis for axis, chosen in named if squeezed and chosen and len(chosen) == 1]
    return xarray.DataArray(table.values, coords, part.axes, entry.title, attrs).squeeze(single)


def format_number(value: float, digits: int = 3) -> str:
    return "absent" if math.isnan(value) else f"{round(value, digits) + 0.0:,.{digits}f}"
