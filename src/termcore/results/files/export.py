"""Results for other programs: a workbook, a tidy CSV file or a HAR file."""

from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from termcore.errors import InputError
from termcore.formats.csv_files import write_csv
from termcore.formats.files import replacing
from termcore.results.catalogue import PERIOD
from termcore.results.data import ResultData
from termcore.results.files.har import write_results_har
from termcore.results.paths import describe_extract
from termcore.results.sources import GempackSource
from termcore.results.tables import LongTable


def export(result: ResultData, path: Path, selections: Sequence[str], everything: bool) -> None:
    """Write the format that the name ends in.

    No selections stands for all that are stored; but a workbook then has the report's tables,
    and the variables too only with `everything`.
    """
    if everything and selections:
        raise InputError("Ask for everything, or name selections, but not both.")
    if (suffix := path.suffix.lower()) not in (".xlsx", ".csv", ".har"):
        raise InputError(
            f"Cannot tell what to write in {path}. End it in .xlsx or .csv, or in .har."
        )
    tables = [result.table(text) for text in selections] or result.kept_tables()
    if suffix == ".har":
        write_results_har(tables, path)
    elif suffix == ".csv":
        write_csv(path, _tidy_rows(tables), always_marked=True)
    else:
        from termcore.results.files.workbook import write_findings, write_tables, write_workbook

        with replacing(path) as temporary:
            if isinstance(result.source, GempackSource):
                write_tables(result.scenario.title, tables, temporary)
            elif selections or describe_extract(result):
                write_workbook(result, tables, temporary)
            else:
                write_findings(result, tables if everything else (), temporary)


def _tidy_rows(tables: Sequence[LongTable]) -> Iterator[Sequence[str | float]]:
    """A row for each value, and a column for each axis: blank where a variable lacks it."""
    by_length = sorted((table.selection.axes for table in tables), key=len, reverse=True)
    axes = sorted(dict.fromkeys(axis for own in by_length for axis in own), key=PERIOD.__eq__)
    yield ["variable", *axes, "unit", "value"]
    for table in tables:
        part = table.selection
        places = [axes.index(axis) + 1 for axis in part.axes]
        row: list[str | float] = [table.entry.title, *[""] * len(axes), table.entry.unit.text, ""]
        cells = product(*part.labels)
        for cell, value in zip(cells, table.values.ravel().tolist(), strict=True):
            for place, label in zip(places, cell, strict=True):
                row[place] = label
            row[-1] = value
            yield tuple(row)
