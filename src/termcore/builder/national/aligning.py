"""Open a recipe's national tables, and align them to the use table's sectors by label."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.builder.national.layouts import Entries, open_matrix
from termcore.builder.national.sectors import name_sectors
from termcore.builder.national.settings import Lines, Matrix, SupplyTable, UseTable
from termcore.builder.national.sheets import Line, Sheet
from termcore.builder.report import Report
from termcore.database import Set
from termcore.errors import InputError, listing, suggest
from termcore.formats.tables import COLUMNS, ROWS, Grid, find_code, key

FINAL_USERS = ("households", "investment", "government", "exports", "stocks")
TRAVELLERS = {"residents_abroad": "households", "non_residents": "exports"}
_USE_ROWS = (
    *("wages", "capital_income", "value_added", "land_income", "production_tax", "product_tax"),
    *("jobs", "other_imports"),
)
SUPPLY_COLUMNS = ("imports", "duties", "product_tax", "margins")


@frozen
class FinalUsers:
    """A sheet's columns for each final user, each household type, and any travellers."""

    groups: list[list[Line]]
    households: dict[str, list[Line]]
    travel: dict[str, list[Line]]


def find_kinds(
    sheet: Sheet, axis: int, given: Lines | dict[str, Lines], name: str
) -> dict[str, list[Line]]:
    """The lines of each household type or occupation."""
    kinds = given if isinstance(given, dict) else {name: given}
    if not kinds:
        raise InputError(f"[national.use] {name} is an empty table.")
    return {kind: sheet.lines(axis, entries, name) for kind, entries in kinds.items()}


def sum_columns(sheet: Sheet, rows: Sequence[Line], groups: Sequence[Sequence[Line]]) -> Values:
    """A column for each group of the sheet's columns."""
    values = sheet.numbers(rows, [line for group in groups for line in group])
    ends = np.cumsum([len(group) for group in groups])
    return np.stack([part.sum(1) for part in np.split(values, ends[:-1], 1)], 1)


class Tables:
    """The use table's sectors, to which every other table is aligned by label."""

    def __init__(self, use: UseTable, symmetric: bool, scale: float, report: Report) -> None:
        self.use, self.symmetric, self.scale = use, symmetric, scale
        either = _list_entries(use, "imports", "duties", *TRAVELLERS)
        self._accounts = (
            _list_entries(use, *_USE_ROWS) + either,
            _list_entries(use, *FINAL_USERS) + either,
        )
        sectors = use.commodities, use.industries
        grid = open_matrix(use, sectors, self._accounts)
        self.sheet = self._make_sheet(grid, use, "[national.use]", sectors)
        down, across = self.sheet.sectors
        self.titles = dict(self.sheet.titles)
        if use.titles:
            column = self.sheet.lines(COLUMNS, [use.titles], "titles")[0].position
            self.titles |= {c: self.sheet.label(ROWS, k.position, column) for c, k in down.items()}
        if symmetric:
            across = self._order_like_rows(down, across, report)
        self.codes = {"COM": list(down), "IND": list(across)}
        self.commodities, self.industries = list(down.values()), list(across.values())

    def is_row(self, entries: Lines) -> bool:
        """Whether a key that may name rows or columns of the use table names rows."""
        has = self.sheet.has
        return any(has(ROWS, entry) and not has(COLUMNS, entry) for entry in entries)

    def find_final_users(self, sheet: Sheet) -> FinalUsers:
        """Columns of travellers count with households and with exports."""

        def select(entries: Lines) -> Lines:
            # A long table need not list a user whose cells are all empty.
            is_whole = sheet is self.sheet or not sheet.grid.locate
            return tuple(entry for entry in entries if is_whole or sheet.has(COLUMNS, entry))

        given = self.use.households
        types = (
            {t: select(own) for t, own in given.items()}
            if isinstance(given, dict)
            else select(given)
        )
        households = find_kinds(sheet, COLUMNS, types, "households")
        groups = {"households": [line for lines in households.values() for line in lines]}
        for name in FINAL_USERS[1:]:
            groups[name] = sheet.lines(COLUMNS, select(getattr(self.use, name)), name)
        travel = {}
        for name, user in TRAVELLERS.items():
            if (entries := getattr(self.use, name)) and not self.is_row(entries):
                travel[name] = sheet.lines(COLUMNS, select(entries), name)
                groups[user] += travel[name]
        return FinalUsers(list(groups.values()), households, travel)

    def sets(self, names: Path | None) -> dict[str, Set]:
        codes = {**self.codes, "IND": self.codes["COM" if self.symmetric else "IND"]}
        return name_sectors(codes, self.titles, names)

    def matrix(self, table: Matrix, where: str, final_users: bool = True) -> Values:
        """A table in the use table's layout, by commodity and user."""
        sheet = self._open_sheet(table, where, self._accounts)
        rows, columns = (list(found.values()) for found in sheet.sectors)
        values = sheet.numbers(rows, columns) @ self._match_sectors(sheet, COLUMNS, "IND").T
        if final_users:
            values = np.c_[values, sum_columns(sheet, rows, self.find_final_users(sheet).groups)]
        return self._match_sectors(sheet, ROWS, "COM") @ values

    def supply(self, table: SupplyTable) -> dict[str, Values]:
        """The make matrix, and those of the columns by commodity that the recipe names."""
        named = _list_entries(table, *SUPPLY_COLUMNS)
        accounts: Entries = (named, []) if table.transposed else ([], named)
        sheet = self._open_sheet(table, "[national.supply]", accounts, table.transposed)
        by_commodity, by_industry = (COLUMNS, ROWS) if table.transposed else (ROWS, COLUMNS)
        commodities = list(sheet.sectors[by_commodity].values())
        placing = self._match_sectors(sheet, by_commodity, "COM")

        def read(lines: list[Line]) -> Values:
            if table.transposed:
                return placing @ sheet.numbers(lines, commodities).T
            return placing @ sheet.numbers(commodities, lines)

        make = read(list(sheet.sectors[by_industry].values()))
        found = {"make": make @ self._match_sectors(sheet, by_industry, "IND").T}
        for name in SUPPLY_COLUMNS:
            if lines := sheet.lines(by_industry, getattr(table, name), name):
                found[name] = read(lines) if name == "margins" else read(lines).sum(1)
        return found

    def _make_sheet(self, grid: Grid, table: Matrix, where: str, sectors: Entries) -> Sheet:
        zero, suppressed = table.zero, table.suppressed
        return Sheet(grid, where, *sectors, zero=zero, suppressed=suppressed, scale=self.scale)

    def _order_like_rows(
        self, down: dict[str, Line], across: dict[str, Line], report: Report
    ) -> dict[str, Line]:
        columns = Set(across)
        found = [
            find_code(columns, code) or find_code(columns, self.titles.get(code, ""))
            for code in down
        ]
        matched = {columns.labels[k]: across[columns.labels[k]] for one in found for k in one}
        if len(matched) == len(down) == len(across):
            return matched
        alike = any(key(code).lstrip("0") in {key(c).lstrip("0") for c in across} for code in down)
        if len(down) == len(across) and not alike:
            report.assumed("The table's rows and columns differ in label, and match by position.")
            return across
        odd = [code for code, one in zip(down, found, strict=True) if not one]
        odd += [code for code in across if code not in matched]
        raise InputError(
            f"{self.sheet.grid.name} is not symmetric: {listing(odd)} must be both a row and "
            "a column. Correct `commodities` and `industries`, or add [national.supply]."
        )

    def _open_sheet(
        self, table: Matrix, where: str, accounts: Entries, transposed: bool = False
    ) -> Sheet:
        axes = [(table.commodities, self.codes["COM"]), (table.industries, self.codes["IND"])]
        down, across = reversed(axes) if transposed else axes
        grid = open_matrix(table, (down[0] or down[1], across[0] or across[1]), accounts)
        sectors = (
            down[0] or self._find_entries(grid, ROWS, down[1]),
            across[0] or self._find_entries(grid, COLUMNS, across[1]),
        )
        return self._make_sheet(grid, table, where, sectors)

    def _find_entries(self, grid: Grid, axis: int, codes: list[str]) -> list[str]:
        """The use table's sectors as another table names them: by code, or else by title."""
        lines = [row[:4] for row in grid.rows] if axis == ROWS else grid.rows[:60]
        texts = {key(cell): cell for line in lines for cell in line if isinstance(cell, str)}
        labels = Set(text for name, text in texts.items() if name)
        present = [code for code in codes if find_code(labels, code)]
        if not present and all(labels.find(self.titles.get(code, "")) for code in codes):
            return [self.titles[code] for code in codes]
        # A long table need not list a sector whose cells are all empty.
        return present if grid.locate and present else codes

    def _match_sectors(self, sheet: Sheet, axis: int, set_name: str) -> Values:
        """The matrix that takes a sheet's sectors to the use table's; absent ones are zero."""
        codes = self.codes[set_name]
        known = Set(codes, titles=[self.titles.get(code, "") for code in codes])
        placing = np.zeros((len(known), len(sheet.sectors[axis])))
        for k, code in enumerate(sheet.sectors[axis]):
            if not (
                found := find_code(known, code) or find_code(known, sheet.titles.get(code, ""))
            ):
                raise InputError(
                    f"{sheet.grid.name} has the sector {code!r}, which the use table lacks. "
                    f"{suggest(code, known.labels)}"
                )
            placing[found[0], k] = 1
        return placing


def _list_entries(table: Matrix, *keys: str) -> list[str]:
    given = [getattr(table, name) or () for name in keys]
    lists = [
        own for value in given for own in (value.values() if isinstance(value, dict) else [value])
    ]
    return [entry for own in lists for entry in own]
