"""Read the tables that a recipe describes."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.published import Published
from termcore.builder.national.settings import (
    Lines,
    Matrix,
    NationalSettings,
    SupplyTable,
    UseTable,
)
from termcore.builder.national.sheets import COLUMNS, ROWS, Line, Sheet
from termcore.builder.report import Report
from termcore.database import Set
from termcore.errors import InputError, listing, suggest
from termcore.formats.tables import find_code, mention_unread_columns, read_grid, read_table

FINAL_COLUMNS = ("households", "investment", "government", "exports", "stocks")
ROWS_BY_INDUSTRY = ("capital_income", "land_income", "production_tax", "jobs")


def read_tables(settings: NationalSettings, use: UseTable, report: Report) -> Published:
    """The numbers in the use table and in the tables that go with it."""
    tables = _Tables(use, symmetric=settings.supply is None, report=report)
    sheet, commodities = tables.sheet, tables.commodities
    households = _find_kinds(sheet, COLUMNS, use.households, "households")
    final = [[line for lines in households.values() for line in lines]]
    final += [sheet.lines(COLUMNS, getattr(use, name), name) for name in FINAL_COLUMNS[1:]]
    users = [[line] for line in tables.industries] + final

    def row(name: str) -> Values | None:
        lines = sheet.lines(ROWS, getattr(use, name), name)
        return _sum_columns(sheet, lines, users).sum(0) if lines else None

    def by_industry(lines: list[Line]) -> Values:
        return sheet.numbers(lines, tables.industries).sum(0)

    occupations = _find_kinds(sheet, ROWS, use.wages, "wages")
    arrays = {"wages": np.array([by_industry(lines) for lines in occupations.values()]).T}
    for name in ROWS_BY_INDUSTRY:
        if getattr(use, name) or name == "capital_income":
            arrays[name] = by_industry(sheet.lines(ROWS, getattr(use, name), name))
    sets = tables.sets(settings.sectors)
    if isinstance(use.wages, dict):
        sets["OCC"] = Set(occupations)
    if isinstance(use.households, dict):
        sets["HOU"] = Set(households)
        arrays["household_purchases"] = _sum_columns(sheet, commodities, list(households.values()))
    if settings.investment_matrix:
        where = "[national.investment_matrix]"
        arrays["invest"] = tables.matrix(settings.investment_matrix, where, final_users=False)

    supply = tables.supply(settings.supply) if settings.supply else {}
    imports = supply.get("imports")
    if imports is not None and (use.imports or use.covers == "domestic"):
        raise InputError(
            "[national.supply] has `imports`, which go with a use table that has "
            'covers = "total" and no `imports` of its own.'
        )
    if use.imports and use.covers == "total":
        imports = sheet.numbers(commodities, sheet.lines(COLUMNS, use.imports, "imports")).sum(1)
    elif use.imports:
        imports = row("imports")

    def matrix(name: str) -> Values | None:
        given = getattr(settings, name)
        return tables.matrix(given, f"[national.{name}]") if given else None

    return Published(
        sets=sets,
        arrays=arrays,
        use=_sum_columns(sheet, commodities, users),
        prices=use.prices,
        covers=use.covers,
        make=supply.get("make"),
        imports=imports,
        import_matrix=matrix("import_matrix"),
        import_mix=settings.import_mix,
        duties=supply.get("duties"),
        tax_by_user=row("product_tax"),
        tax_by_commodity=supply.get("product_tax"),
        tax_matrix=matrix("tax_matrix"),
        margin_columns=tuple(supply["margins"].T) if "margins" in supply else (),
        margin_matrices=tuple(
            tables.matrix(given, "[national.margin_matrix]") for given in settings.margin_matrix
        ),
    )


def _find_kinds(
    sheet: Sheet, axis: int, given: Lines | dict[str, Lines], name: str
) -> dict[str, list[Line]]:
    """The lines of each household type or occupation."""
    kinds = given if isinstance(given, dict) else {name: given}
    if not kinds:
        raise InputError(f"[national.use] {name} is an empty table.")
    return {kind: sheet.lines(axis, entries, name) for kind, entries in kinds.items()}


def _sum_columns(sheet: Sheet, rows: Sequence[Line], groups: Sequence[Sequence[Line]]) -> Values:
    """A column for each group of the sheet's columns."""
    values = sheet.numbers(rows, [line for group in groups for line in group])
    ends = np.cumsum([len(group) for group in groups])
    return np.stack([part.sum(1) for part in np.split(values, ends[:-1], 1)], 1)


class _Tables:
    """The use table's sectors, to which every other table is aligned by label."""

    def __init__(self, use: UseTable, symmetric: bool, report: Report) -> None:
        self.use, self.symmetric = use, symmetric
        grid = read_grid(use.file, use.sheet)
        self.sheet = Sheet(grid, "[national.use]", use.commodities, use.industries)
        down, across = self.sheet.sectors
        if symmetric:
            across = self._order_like_rows(down, across, report)
        self.codes = {"COM": list(down), "IND": list(across)}
        self.commodities, self.industries = list(down.values()), list(across.values())

    def _order_like_rows(
        self, down: dict[str, Line], across: dict[str, Line], report: Report
    ) -> dict[str, Line]:
        columns = Set(across)
        found = [find_code(columns, code) for code in down]
        if len(down) == len(across) and not any(found):
            report.assumed("The table's rows and columns differ in label, and match by position.")
            return across
        matched = {columns.labels[k]: across[columns.labels[k]] for one in found for k in one}
        if not len(matched) == len(down) == len(across):
            odd = [code for code, one in zip(down, found, strict=True) if not one]
            odd += [code for code in across if code not in matched]
            raise InputError(
                f"{self.sheet.grid.name} is not symmetric: {listing(odd)} must be both a row and "
                "a column. Correct `commodities` and `industries`, or add [national.supply]."
            )
        return matched

    def sets(self, names: Path | None) -> dict[str, Set]:
        titles: dict[str, str] = {}
        if self.use.titles:
            column = self.sheet.lines(COLUMNS, [self.use.titles], "titles")[0].position
            rows = self.sheet.sectors[ROWS].items()
            titles = {code: self.sheet.label(ROWS, line.position, column) for code, line in rows}
        codes = {**self.codes, "IND": self.codes["COM" if self.symmetric else "IND"]}
        labels = {
            code: re.sub(r"\W+", "_", code).strip("_") for axis in codes.values() for code in axis
        }
        groups: dict[str, list[str]] = {}
        if names is not None:
            _read_names(names, labels, titles, groups)
        return {
            axis: Set(
                [labels[code] for code in own],
                own,
                [titles.get(code, "") for code in own] if titles else (),
                {
                    group: members
                    for group, in_group in groups.items()
                    if (members := [labels[code] for code in in_group if code in own])
                },
            )
            for axis, own in codes.items()
        }

    def _open_sheet(self, table: Matrix, where: str, transposed: bool = False) -> Sheet:
        entries = table.commodities or self.codes["COM"], table.industries or self.codes["IND"]
        down, across = reversed(entries) if transposed else entries
        return Sheet(read_grid(table.file, table.sheet), where, down, across)

    def _match_sectors(self, sheet: Sheet, axis: int, set_name: str) -> Values:
        """The matrix that takes a sheet's sectors to the use table's; absent ones are zero."""
        known = Set(self.codes[set_name])
        placing = np.zeros((len(known), len(sheet.sectors[axis])))
        for k, code in enumerate(sheet.sectors[axis]):
            if not (found := find_code(known, code)):
                raise InputError(
                    f"{sheet.grid.name} has the sector {code!r}, which the use table lacks. "
                    f"{suggest(code, known.labels)}"
                )
            placing[found[0], k] = 1
        return placing

    def matrix(self, table: Matrix, where: str, final_users: bool = True) -> Values:
        """A table in the use table's layout, by commodity and user."""
        sheet = self._open_sheet(table, where)
        rows, columns = (list(found.values()) for found in sheet.sectors)
        values = sheet.numbers(rows, columns) @ self._match_sectors(sheet, COLUMNS, "IND").T
        if final_users:
            final = []
            for name in FINAL_COLUMNS:
                kinds = _find_kinds(sheet, COLUMNS, getattr(self.use, name), name)
                final.append([line for lines in kinds.values() for line in lines])
            values = np.c_[values, _sum_columns(sheet, rows, final)]
        return self._match_sectors(sheet, ROWS, "COM") @ values

    def supply(self, table: SupplyTable) -> dict[str, Values]:
        """The make matrix, and those of the columns by commodity that the recipe names."""
        sheet = self._open_sheet(table, "[national.supply]", table.transposed)
        by_commodity, by_industry = (COLUMNS, ROWS) if table.transposed else (ROWS, COLUMNS)
        commodities = list(sheet.sectors[by_commodity].values())
        placing = self._match_sectors(sheet, by_commodity, "COM")

        def read(lines: list[Line]) -> Values:
            if table.transposed:
                return placing @ sheet.numbers(lines, commodities).T
            return placing @ sheet.numbers(commodities, lines)

        make = read(list(sheet.sectors[by_industry].values()))
        found = {"make": make @ self._match_sectors(sheet, by_industry, "IND").T}
        for name in ("imports", "duties", "product_tax", "margins"):
            if lines := sheet.lines(by_industry, getattr(table, name), name):
                found[name] = read(lines) if name == "margins" else read(lines).sum(1)
        return found


def _read_names(
    path: Path, labels: dict[str, str], titles: dict[str, str], groups: dict[str, list[str]]
) -> None:
    """Add the labels, titles and groups of a file of sectors, by code."""
    table = read_table(path, columns=("code",))
    if not any(column in table for column in ("label", "title", "group")):
        raise InputError(f"{path} needs a column label, title or group beside its codes.")
    mention_unread_columns(table, "code", "label", "title", "group")
    known = Set(labels)
    codes = []
    for row, text in enumerate(table.texts("code")):
        if not (found := find_code(known, " ".join(text.split()))):
            hint = suggest(text, known.labels)
            raise InputError(
                f"{table.place(row, 'code')}: the tables have no sector {text!r}. {hint}"
            )
        if (code := known.labels[found[0]]) in codes:
            raise InputError(f"{table.place(row, 'code')}: {text!r} is listed twice.")
        codes.append(code)
    for column, names in (("label", labels), ("title", titles)):
        if column in table:
            names.update(
                {c: text for c, text in zip(codes, table.texts(column), strict=True) if text}
            )
    if "group" in table:
        for code, group in zip(codes, table.texts("group"), strict=True):
            if group:
                groups.setdefault(group, []).append(code)
