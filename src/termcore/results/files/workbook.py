"""Results as an Excel workbook: contents, the report's tables, and a sheet for each variable."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product
from pathlib import Path
from typing import Any

import xlsxwriter
from attrs import frozen
from xlsxwriter.exceptions import FileCreateError

from termcore.errors import InputError
from termcore.results.data import ResultData
from termcore.results.paths import describe_extract
from termcore.results.report.gathering import gather_sections
from termcore.results.report.record import checks_section, scenario_section
from termcore.results.sections import Cell, ReportTable
from termcore.results.tables import LongTable, names_of

_MOST_ROWS, _LONGEST_NAME = 2**20, 31  # Excel's limits
_WIDEST = 400  # elements of a last axis that still run across


@frozen
class _Sheet:
    """`rows` lie under the `headings`; their first `labels` cells say what each is."""

    name: str
    caption: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    labels: int = 1


def write_workbook(
    result: ResultData, tables: Sequence[LongTable], path: Path, with_findings: bool
) -> None:
    record = (scenario_section(result), checks_section(result))
    found = gather_sections(result) if with_findings and not describe_extract(result) else ()
    sheets = [
        _table_sheet(part)
        for section in (record[0], *found, record[1])
        for part in section.parts
        if isinstance(part, ReportTable)
    ]
    sheets += map(_variable_sheet, tables)
    notes = [part for section in record for part in section.parts if isinstance(part, str)]
    notes.append("An empty cell is a flow that does not exist.")
    _write(result.scenario.title or "Simulation", notes, sheets, path)


def write_tables(title: str, tables: Sequence[LongTable], path: Path) -> None:
    """A workbook of any tables, with a sheet for each."""
    _write(title, (), list(map(_variable_sheet, tables)), path)


def write_sheets(
    title: str, notes: Sequence[str], tables: Iterable[ReportTable], path: Path
) -> None:
    """A workbook with a sheet for each table, after one of contents and notes."""
    _write(title, notes, list(map(_table_sheet, tables)), path)


def _table_sheet(table: ReportTable) -> _Sheet:
    rows = zip(*table.columns.values(), strict=True)
    return _Sheet(table.title, table.title, list(table.columns), rows)


def _write(title: str, notes: Sequence[str], sheets: Sequence[_Sheet], path: Path) -> None:
    names = list(_sheet_names(sheet.name for sheet in sheets))
    try:
        with xlsxwriter.Workbook(path) as book:
            styles = {
                "bold": book.add_format({"bold": True}),
                "number": book.add_format({"num_format": "#,##0.0000"}),
            }
            contents = book.add_worksheet("Contents")
            contents.set_column(0, 0, _LONGEST_NAME + 2)
            _write_row(contents, 0, [title], styles["bold"])
            for row, note in enumerate(notes, start=1):
                _write_row(contents, row, [note])
            for row, (name, sheet) in enumerate(zip(names, sheets, strict=True), len(notes) + 2):
                contents.write_url(row, 0, f"internal:'{name}'!A1", string=name)
                _write_text(contents, row, 1, sheet.caption)
                _fill(book.add_worksheet(name), sheet, styles)
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError behind it


def _variable_sheet(table: LongTable) -> _Sheet:
    """The last axis runs across, unless it is the only one or is very long."""
    part = table.selection
    axes, labels = list(part.axes), part.labels
    across: Sequence[str] = [table.entry.unit.text]
    if len(axes) > 1 and 0 < len(labels[-1]) <= _WIDEST:
        axes, across, labels = axes[:-1], labels[-1], labels[:-1]
    values = table.values.reshape(-1, len(across))
    if len(values) + 2 > _MOST_ROWS:
        raise InputError(
            f"{part.name} needs {len(values):,} rows, more than a sheet has. "
            "Select fewer elements, or write .csv."
        )
    cells: Iterable[tuple[str, ...]] = product(*labels)
    if len(axes) == 1 and (set_ := part.sets[0]).titles:
        titles = dict(zip(set_.labels, names_of(set_), strict=True))
        axes, cells = [*axes, "title"], [(label, titles[label]) for label in labels[0]]
    rows = ([*cell, *line.tolist()] for cell, line in zip(cells, values, strict=True))
    return _Sheet(part.name, table.caption, [*axes, *across], rows, len(axes))


def _sheet_names(wanted: Iterable[str]) -> Iterator[str]:
    """Short, distinct in any letter case, and free of the characters that Excel refuses."""
    taken = {"contents", "history"}
    for text in wanted:
        stem = " ".join(re.sub(r"[^\w,%-]", " ", text).split()) or "Table"
        endings = (f" {number}" if number > 1 else "" for number in count(1))
        names = (stem[: _LONGEST_NAME - len(ending)].rstrip() + ending for ending in endings)
        name = next(name for name in names if name.lower() not in taken)
        taken.add(name.lower())
        yield name


def _fill(page: Any, sheet: _Sheet, styles: dict[str, Any]) -> None:
    page.set_column(0, len(sheet.headings) - 1, 16)
    page.set_column(max(0, sheet.labels - 1), max(0, sheet.labels - 1), 30)
    page.freeze_panes(2, sheet.labels)
    _write_row(page, 0, [sheet.caption], styles["bold"])
    _write_row(page, 1, sheet.headings, styles["bold"])
    for row, cells in enumerate(sheet.rows, start=2):
        _write_row(page, row, cells, numbers=styles["number"])


def _write_row(
    page: Any, row: int, cells: Sequence[Cell], texts: Any = None, numbers: Any = None
) -> None:
    for column, cell in enumerate(cells):
        if isinstance(cell, str):
            _write_text(page, row, column, cell, texts)
        elif cell is not None and math.isfinite(cell):
            page.write_number(row, column, cell, numbers)


def _write_text(page: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Never as a formula, a link or a number."""
    if text.startswith("<r>"):  # the library would pass a whole one through as its own markup
        page.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        page.write_string(row, column, text, style)
