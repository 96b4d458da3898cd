"""The cells of Excel workbooks, old (xls) and new (xlsx)."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from termcore.errors import InputError
from termcore.formats.files import MOST_TEXT_BYTES
from termcore.formats.tables.cells import MOST_CELLS, Cell, Percentage, tidy

Rows = list[tuple[Cell, ...]]
_Sheets = tuple[dict[str, Callable[[], Iterable[list[Cell]]]], list[str]]

_XLSX_START = b"PK\x03\x04"
_XLS_START = b"\xd0\xcf\x11\xe0"
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_FORMULA_WITHOUT_VALUE = re.compile(rb"(</(\w+:)?f>|<f [^>]*/>)\s*(<v ?/>|<v></v>)?\s*</(\w+:)?c>")
# How a program that calculates nothing, such as XlsxWriter, owns up. It stores 0 as each result.
_LEFT_TO_EXCEL = re.compile(rb'fullCalcOnLoad="(1|true)"|calc(OnSave|Completed)="(0|false)"')


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_XLSX_START, _XLS_START))


def open_sheets(raw: bytes, name: str) -> tuple[dict[str, Callable[[], Rows]], list[str]]:
    """For each sheet, a function that reads it; and the titles of those that are hidden."""
    sheets, hidden = _guard_reading(
        name, _open_xlsx if raw.startswith(_XLSX_START) else _open_xls, raw
    )
    return {
        title: partial(_guard_reading, name, _trim_rows, rows) for title, rows in sheets.items()
    }, hidden


def _guard_reading(name: str, read: Callable[[Any], Any], source: Any) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and charts
            return read(source)
    except InputError as error:
        raise InputError(f"{name} {error}") from None
    except Exception as error:  # the libraries raise errors of every kind on a bad file
        raise InputError(
            f"{name} cannot be read as an Excel workbook ({error}). It may be damaged, protected "
            "by a password or of another kind. Save it as xlsx or CSV."
        ) from error


def _trim_rows(rows: Callable[[], Iterable[list[Cell]]]) -> Rows:
    kept, cells = [], 0
    for row in rows():
        if (cells := cells + len(row) + 1) > MOST_CELLS:
            raise InputError(f"has a sheet of more than {MOST_CELLS:,} cells, the limit.")
        while row and row[-1] == "":
            row.pop()
        kept.append(tuple(row))
    return kept


def _open_xlsx(raw: bytes) -> _Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_TEXT_BYTES:
            raise InputError(f"unpacks to more than {MOST_TEXT_BYTES >> 30} GB, the limit.")
        parts = (part for part in archive.namelist() if part.startswith("xl/worksheets/"))
        books = (part for part in archive.namelist() if part.endswith("workbook.xml"))
        zeros_stand_in = any(_LEFT_TO_EXCEL.search(archive.read(part)) for part in books)
        doubtful = _FORMULA if zeros_stand_in else _FORMULA_WITHOUT_VALUE
        uncalculated = any(doubtful.search(archive.read(part)) for part in parts)
    no_results = (None, 0) if zeros_stand_in else (None,)
    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    book = load(io.BytesIO(raw), data_only=True)

    def cells(sheet: Any) -> Any:
        sheet.reset_dimensions()  # many programs state them wrongly
        return sheet.iter_rows()

    def rows(title: str) -> Iterable[list[Cell]]:
        # A formula that was never calculated would pass for a blank or 0, so its text is given.
        formulas = cells(load(io.BytesIO(raw))[title]) if uncalculated else None
        for row in cells(book[title]):
            written = next(formulas) if formulas else row
            pairs = zip(row, written, strict=True)
            chosen = (b if a.value in no_results and a.data_type == "n" else a for a, b in pairs)
            yield [_make_cell(cell.value, cell.number_format) for cell in chosen]

    hidden = [sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"]
    return {sheet.title: partial(rows, sheet.title) for sheet in book.worksheets}, hidden


def _open_xls(raw: bytes) -> _Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=raw, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def convert_cell(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _make_cell(xlrd.xldate_as_datetime(cell.value, book.datemode), "")
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return _make_cell(value, shown and shown.format_str)

    def rows(sheet: Any) -> Iterable[list[Cell]]:
        return ([convert_cell(cell) for cell in row] for row in sheet.get_rows())

    hidden = [sheet.name for sheet in book.sheets() if sheet.visibility]
    return {sheet.name: partial(rows, sheet) for sheet in book.sheets()}, hidden


def _make_cell(value: object, number_format: str | None) -> Cell:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return tidy(str(getattr(value, "text", value)))  # an array formula is an object
    shown = number_format or ""
    if "%" in shown and "%" in re.sub(r'"[^"]*"|[\\_].', "", shown):
        return Percentage(value)
    if re.fullmatch("00+", shown) and value == int(value):  # a code shown with its zeros
        return f"{int(value):0{len(shown)}}"
    return float(value)
