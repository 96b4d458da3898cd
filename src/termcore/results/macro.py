"""The main results for the nation and its regions, as one table."""

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.database import Set
from termcore.results.catalogue import PERIOD
from termcore.results.data import ResultData

if TYPE_CHECKING:
    import pandas

REGIONAL_ITEMS = ("RealGDP", "AggEmploy", "RealHou", "averealwage", "CPI")


@frozen(eq=False)
class MacroTable:
    """The main results of one solve or period."""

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


def macro_table(result: ResultData) -> MacroTable:
    regional = result.table("MainMacro")
    items, regions = regional.selection.sets
    return MacroTable(
        items, regions, _name_whole(result), result.values("NatMacro"), regional.values.T
    )


def list_macro_rows(result: ResultData) -> Iterator[list[str | float]]:
    """Headings, then a row for each region and any period."""
    index, items, values = _stack_regions(result)
    yield [*index, *items]
    for cell, row in zip(product(*index.values()), values.tolist(), strict=True):
        yield [*cell, *row]


def frame_macro(result: ResultData) -> "pandas.DataFrame":
    import pandas

    index, items, values = _stack_regions(result)
    rows = pandas.MultiIndex.from_product(list(index.values()), names=list(index))
    return pandas.DataFrame(values, rows if result.periods else rows.get_level_values(0), items)


def _stack_regions(result: ResultData) -> tuple[dict[str, list[str]], list[str], Values]:
    """The labels of the rows, the items, and the values, with the nation first."""
    regional = result.table("MainMacro")
    items, regions = regional.selection.labels[:2]
    values = np.concatenate([result.values("NatMacro")[:, None], regional.values], axis=1)
    index = {"region": [_name_whole(result), *regions]}
    index |= {PERIOD: list(result.periods)} if result.periods else {}
    return index, list(items), values.reshape(len(values), -1).T


def _name_whole(result: ResultData) -> str:
    """What the row for all regions together is called. A database may say, as `whole`."""
    return str(result.run.get("database", {}).get("whole", "National"))
