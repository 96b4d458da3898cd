"""Results as tables, for CSV files and for the screen."""

import csv
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import TYPE_CHECKING, TextIO

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.database import Set
from termcore.model.selection import Selection
from termcore.results.catalogue import Entry

if TYPE_CHECKING:
    import xarray

    from termcore.results.result import Result

REGIONAL_ITEMS = ("RealGDP", "AggEmploy", "RealHou", "averealwage", "CPI")
_WIDEST = 8  # columns of numbers on the screen


@frozen(eq=False)
class MacroTable:
    items: Set
    regions: Set
    whole: str
    national: Values
    regional: Values  # a row for each region

    def name(self, region: int) -> str:
        return (self.regions.titles and self.regions.titles[region]) or self.regions.labels[region]

    def ranked_by(self, item: str) -> list[int]:
        """Regions, from the largest rise to the largest fall."""
        values = self.regional[:, self.items.labels.index(item)]
        return [int(k) for k in np.argsort(-values, kind="stable") if not np.isnan(values[k])]

    def write_csv(self, stream: TextIO) -> None:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["region", *self.items.labels])
        rows = np.vstack([self.national, self.regional]).tolist()
        for region, row in zip((self.whole, *self.regions.labels), rows, strict=True):
            writer.writerow([as_text(region), *map(in_full, row)])


@frozen(eq=False)
class LongTable:
    entry: Entry
    selection: Selection
    values: Values

    @property
    def caption(self) -> str:
        return f"{self.entry.title}: {self.entry.description} ({self.entry.unit})"

    def write_csv(self, stream: TextIO) -> None:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow([*self.selection.axes, "value"])
        cells = product(*([as_text(text) for text in labels] for labels in self.selection.labels))
        pairs = zip(cells, self.values.flat, strict=True)
        writer.writerows((*cell, in_full(float(value))) for cell, value in pairs)

    def for_reading(self) -> tuple[list[str], Iterator[list[str]], int]:
        """Headings, rows and the number of label columns. A short last axis runs across."""
        axes, labels = list(self.selection.axes), self.selection.labels
        across: Sequence[str] = ["value"]
        if len(axes) > 1 and len(labels[-1]) <= _WIDEST:
            axes, across, labels = axes[:-1], labels[-1], labels[:-1]
        lines = zip(product(*labels), self.values.reshape(-1, len(across)), strict=True)
        rows = ([*cell, *(format_number(value, 4) for value in line)] for cell, line in lines)
        return [*axes, *across], rows, len(axes)


def name_of_whole(result: "Result") -> str:
    """What the row for all regions together is called. A database may say, as `whole`."""
    return str(result.run.get("database", {}).get("whole", "National"))


def macro_table(result: "Result") -> MacroTable:
    _, part, regional = result._select("MainMacro")
    national = result._select("NatMacro")[2]
    return MacroTable(part.sets[0], part.sets[1], name_of_whole(result), national, regional.T)


def names_of(set_: Set) -> list[str]:
    """Each element's title, or else its label; both, where a title is shared."""
    pairs = list(zip(set_.labels, set_.titles or set_.labels, strict=True))
    counts = Counter(title or label for label, title in pairs)
    return [
        f"{title} ({label})" if title and counts[title] > 1 else title or label
        for label, title in pairs
    ]


def long_table(result: "Result", selection: str) -> LongTable:
    return LongTable(*result._select(selection))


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


def in_full(value: float) -> str:
    return "" if math.isnan(value) else repr(value + 0.0)


def as_text(label: str) -> str:
    """So that a spreadsheet does not take a label for a formula."""
    return f"'{label}" if label.startswith(("=", "+", "-", "@", "\t", "\r")) else label
