"""Results as an Excel workbook: contents, then the report's tables or some variables."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count, product
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter
from attrs import frozen
from xlsxwriter.exceptions import FileCreateError

from termcore.algebra import Values
from termcore.errors import InputError, TermcoreError
from termcore.results.amounts import choose_money, find_amounts
from termcore.results.data import ResultData
from termcore.results.paths import choose_headline
from termcore.results.report.findings import EXTREMES
from termcore.results.report.gathering import gather_sections
from termcore.results.report.names import respell
from termcore.results.report.record import checks_section, scenario_section
from termcore.results.report.wording import word_names
from termcore.results.sections import ANSWER, Cell, ReportTable, Section
from termcore.results.tables import LongTable, names_of

_MOST_ROWS, _LONGEST_NAME = 2**20, 31  # Excel's limits
_LINE = 120  # characters across the sheet of contents
_MOST_DETAIL = 32_000  # rows that are written unasked, in a second or two
_WIDEST = 400  # elements of a last axis that still run across


@frozen
class _Table:
    """`rows` lie under the `headings`; their first `labels` cells say what each is."""

    caption: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    labels: int = 1


@frozen
class _Sheet:
    """Its tables lie one below another."""

    name: str
    tables: Sequence[_Table]


def write_workbook(result: ResultData, tables: Sequence[LongTable], path: Path) -> None:
    """The record of the run, and a sheet for each of the tables."""
    record = (scenario_section(result), checks_section(result))
    sheets = [_Sheet(own.caption, [own]) for section in record for own in _list_tables(section)]
    sheets += map(_variable_sheet, tables)
    _write(result.scenario.title or "Simulation", _list_notes(record), sheets, path)


def write_findings(result: ResultData, tables: Sequence[LongTable], path: Path) -> None:
    """The report's answer, a sheet for each of its sections that has tables, and any others."""
    record = (scenario_section(result), checks_section(result))
    sections = respell(result, [*gather_sections(result), *record])
    sheets = [_Sheet(section.title, _list_tables(section)) for section in sections]
    sheets = [sheet for sheet in sheets if sheet.tables and sheet.name != EXTREMES]
    after = next((at + 1 for at, sheet in enumerate(sheets) if sheet.name == "Industries"), 0)
    sheets[after:after] = _list_detail_sheets(result)
    notes = _list_notes([*(own for own in sections if own.title == ANSWER), *record])
    sheets += map(_variable_sheet, tables)
    _write(result.scenario.title or "Simulation", notes, sheets, path)


def _list_notes(sections: Iterable[Section]) -> list[str]:
    texts = [part for section in sections for part in section.parts if isinstance(part, str)]
    return [*texts, "An empty cell is a flow that does not exist."]


def _list_tables(section: Section) -> list[_Table]:
    return [
        _Table(part.title, list(part.columns), list(zip(*part.columns.values(), strict=True)))
        for part in section.parts
        if isinstance(part, ReportTable)
    ]


def _list_detail_sheets(result: ResultData) -> Iterator[_Sheet]:
    """What is too long for the report: each industry in each region, and each period."""
    (shown, period), money = choose_headline(result), choose_money(result)
    regions, industries = (word_names(result.catalogue.sets[axis]) for axis in ("REG", "IND"))

    def tabulate(source: ResultData, measure: str, name: str, jobs: str) -> dict[str, Values]:
        columns = {f"{measure}, %": source.values(name), "Employment, %": source.values(jobs)}
        with suppress(TermcoreError, OSError):  # amounts need the model, which may be out of reach
            columns[f"{measure}, {money.unit}"] = find_amounts(source, name, money).change
            columns["Jobs"] = find_amounts(source, jobs, money).change
        return columns

    if len(regions) > 1:
        columns = tabulate(shown, "Output", "xtot", "xlab_o")
        wanted, caption = ~np.isnan(columns["Output, %"]), "Each industry in each region"
        if wanted.sum() > _MOST_DETAIL:
            most = max(1, _MOST_DETAIL // len(regions))
            sizes = np.nan_to_num(abs(columns.get(f"Output, {money.unit}", columns["Output, %"])))
            wanted &= np.argsort(np.argsort(-sizes, 0), 0) < most
            caption = (
                f"In each region, the {most} industries whose output moves most (xtot has all)"
            )
        axes: dict[str, Sequence[str]] = {"Industry": industries, "Region": regions}
        table = _list_cells(caption + f", {period}" * bool(period), axes, columns, wanted)
        yield _Sheet("Industries by region", [table])
    if result.periods:
        caption = "Each region in each period: deviations from the baseline, at an annual rate"
        columns = tabulate(result, "Real GDP", "xgdpexp", "xlab_io")
        axes, wanted = {"Region": regions, "Period": result.periods}, columns["Real GDP, %"]
        yield _Sheet("Over time", [_list_cells(caption, axes, columns, ~np.isnan(wanted))])


def _list_cells(
    caption: str, axes: Mapping[str, Sequence[str]], columns: Mapping[str, Values], wanted: Any
) -> _Table:
    """A row for each `wanted` cell of the columns' arrays."""
    places = zip(axes.values(), np.nonzero(wanted), strict=True)
    names = [np.array(own, object)[at] for own, at in places]
    rows = zip(*names, *(own[wanted].tolist() for own in columns.values()), strict=True)
    return _Table(caption, [*axes, *columns], rows, len(axes))


def write_tables(title: str, tables: Sequence[LongTable], path: Path) -> None:
    """A workbook of any tables, with a sheet for each."""
    _write(title, (), list(map(_variable_sheet, tables)), path)


def write_sheets(
    title: str, notes: Sequence[str], tables: Iterable[ReportTable], path: Path
) -> None:
    """A workbook with a sheet for each table, after one of contents and notes."""
    _write(title, notes, list(map(_table_sheet, tables)), path)


def _table_sheet(table: ReportTable) -> _Sheet:
    return _Sheet(table.title, _list_tables(Section(table.title, [table])))


def _write(title: str, notes: Sequence[str], sheets: Sequence[_Sheet], path: Path) -> None:
    names = list(_sheet_names(sheet.name for sheet in sheets))
    try:
        with xlsxwriter.Workbook(path) as book:
            styles = {
                "bold": book.add_format({"bold": True}),
                "heading": book.add_format({"bold": True, "text_wrap": True, "bottom": 1}),
                "note": book.add_format({"text_wrap": True, "valign": "top"}),
                "whole": book.add_format({"num_format": "#,##0"}),
                "number": book.add_format({"num_format": "#,##0.0000"}),
            }
            contents = book.add_worksheet("Contents")
            contents.set_column(0, 0, _LONGEST_NAME + 2)
            contents.set_column(1, 1, _LINE - _LONGEST_NAME)
            _write_text(contents, 0, 0, title, styles["bold"])
            for row, note in enumerate(notes, start=1):
                contents.merge_range(row, 0, row, 1, "", styles["note"])
                contents.set_row(row, 3 + 15 * math.ceil(len(note) / _LINE))
                _write_text(contents, row, 0, note, styles["note"])
            for row, (name, sheet) in enumerate(zip(names, sheets, strict=True), len(notes) + 2):
                contents.write_url(row, 0, f"internal:'{name}'!A1", string=name)
                _write_text(contents, row, 1, "; ".join(own.caption for own in sheet.tables))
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
    return _Sheet(part.name, [_Table(table.caption, [*axes, *across], rows, len(axes))])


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
    labels, row = sheet.tables[0].labels, 0
    page.set_column(0, max(len(table.headings) for table in sheet.tables) - 1, 16)
    page.set_column(0, max(0, labels - 1), 34)
    if len(sheet.tables) == 1:
        page.freeze_panes(2, labels)
    for table in sheet.tables:
        _write_text(page, row, 0, table.caption, styles["bold"])
        for column, heading in enumerate(table.headings):
            _write_text(page, row + 1, column, heading, styles["heading"])
        formats = [styles["whole" if own == "Jobs" else "number"] for own in table.headings]
        row += 2
        for cells in table.rows:
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    _write_text(page, row, column, cell)
                elif cell is not None and math.isfinite(cell):
                    page.write_number(row, column, cell, formats[column])
            row += 1
        row += 1


def _write_text(page: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Never as a formula, a link or a number."""
    if text.startswith("<r>"):  # the library would pass a whole one through as its own markup
        page.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        page.write_string(row, column, text, style)
