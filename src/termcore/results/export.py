"""Results for other programs: a workbook, a tidy CSV file or a HAR file."""

import csv
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from termcore.errors import InputError
from termcore.formats.files import replacing
from termcore.results.foreign import ForeignResult
from termcore.results.har import write_results_har
from termcore.results.inside import stored_tables
from termcore.results.paths import PERIOD
from termcore.results.result import Result
from termcore.results.tables import LongTable, as_text, in_full, long_table


def export(result: Result, path: Path, selections: Sequence[str]) -> None:
    """Write the format that the name ends in. No selections stands for all that are stored."""
    if (suffix := path.suffix.lower()) not in (".xlsx", ".csv", ".har"):
        raise InputError(
            f"Cannot tell what to write in {path}. End it in .xlsx or .csv, or in .har."
        )
    tables = [long_table(result, text) for text in selections] or stored_tables(result)
    if suffix == ".har":
        write_results_har(tables, path)
        return
    with replacing(path) as temporary:
        if suffix == ".csv":
            # The byte-order mark is what makes Excel read it as UTF-8.
            with temporary.open("w", encoding="utf-8-sig", newline="") as stream:
                csv.writer(stream, lineterminator="\n").writerows(_tidy_rows(tables))
        else:
            from termcore.results.workbook import write_tables, write_workbook

            if isinstance(result, ForeignResult):
                write_tables(result.scenario.title, tables, temporary)
            else:
                write_workbook(result, tables, temporary, with_findings=not selections)


def _tidy_rows(tables: Sequence[LongTable]) -> Iterator[Sequence[str]]:
    """A row for each value, and a column for each axis: blank where a variable lacks it."""
    by_length = sorted((table.selection.axes for table in tables), key=len, reverse=True)
    axes = sorted(dict.fromkeys(axis for own in by_length for axis in own), key=PERIOD.__eq__)
    yield ["variable", *axes, "unit", "value"]
    for table in tables:
        part = table.selection
        places = [axes.index(axis) + 1 for axis in part.axes]
        row = [table.entry.title, *[""] * len(axes), as_text(table.entry.unit.text), ""]
        cells = product(*([as_text(label) for label in labels] for labels in part.labels))
        for cell, value in zip(cells, table.values.ravel().tolist(), strict=True):
            for place, label in zip(places, cell, strict=True):
                row[place] = label
            row[-1] = in_full(value)
            yield tuple(row)
