"""The keys of [national] that describe the chosen tables, each with the evidence for it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from textwrap import shorten
from typing import Any

from attrs import define, field

from termcore.builder.drafting.blocks import Blocks
from termcore.builder.drafting.candidates import Candidate, Choice
from termcore.builder.national.aligning import FINAL_USERS, SUPPLY_COLUMNS, TRAVELLERS
from termcore.builder.national.sheets import NOUNS, Sheet
from termcore.builder.report import format_money
from termcore.errors import InputError, listing
from termcore.formats.tables import COLUMNS, ROWS, RUN, cell_name, split_label

ASSUMED_WAGE_SHARE = 0.55

_SECTOR_KEYS = ("commodities", "industries")
_PRICES = {
    "purchasers": "purchaser|anschaffungspreis|prix d.a(cquisition|chat)|购买者价格",
    "producers": "producer|生产者价格",
    "basic": "basic.price|herstellungspreis|prix de base|precios b.sicos",
}
_UNIT_WORDS = {
    "^mio_": "million ",
    "^ths_": "thousand ",
    " nac$": " national currency",
    r"^(.+?) ?m$": r"\1 million",
}
_UNIT = re.compile(
    r"(mio|ths)_[a-z]{3}|([£€$]|us\$|usd|eur) ?(m|million|billion|thousand)s?\b"
    r"|(million|billion|thousand)s?"
    r"( (of )?(us |national )?(euros?|dollars|pounds|yuan|yen|currency))?",
    re.IGNORECASE,
)


@define
class Section:
    """A table of the recipe. `doubts` has, by key, what the user should confirm."""

    name: str
    values: dict[str, Any] = field(factory=dict)
    doubts: dict[str, str] = field(factory=dict)
    remarks: list[str] = field(factory=list)

    def guess(self, name: str, value: Any, reason: str) -> None:
        self.values[name], self.doubts[name] = value, reason


def describe_tables(choice: Choice) -> tuple[list[Section], list[str]]:
    """[national], then a section for each table; and the commodities' codes."""
    national, table = Section("national"), choice.use
    if table.mentions("10,?000 yuan|万元"):
        national.guess("scale", 0.01, "the table is in 10,000 yuan")
        national.values["unit"] = "million yuan"
    elif unit := _UNIT.search(table.heading):
        national.guess("unit", _spell_unit(unit[0]), "from the table's heading")
    else:
        national.remarks.append('unit = "million euros"  # the table does not say')
    if year := re.search(r"(?<!\d)(19[5-9]|20[0-4])\d(?!\d)", table.heading):
        national.guess("year", int(year[0]), "from the table's heading or name")
    national.remarks.append("gdp = 1234  # the published GDP, to check the build against")

    rows, columns = table.blocks.sectors
    imported = [k for k in rows if table.blocks.names[ROWS][k][0].upper().startswith("IMP_")]
    rows = [k for k in rows if k not in imported]
    if choice.supply is None:
        rows, columns = _make_square(table.blocks, rows, columns)
    use = _Writer("national.use", table, rows, columns)
    has_matrix = bool(imported or choice.imports)
    _describe_valuation(use, choice, has_matrix)
    for role in FINAL_USERS:
        if not use.name_lines(COLUMNS, role) and role != "stocks":
            use.section.guess(role, [], "NOT FOUND: name its columns")
    for role in TRAVELLERS:
        _ = use.name_lines(COLUMNS, role) or use.name_lines(ROWS, role)
    use.name_lines(ROWS, "other_imports")
    _describe_value_added(use, national)
    use.list_unknown(imported)

    sections = [national, use.section]
    if choice.supply is not None:
        sections.append(_describe_supply(choice.supply))
    if imported:
        sections.append(_Writer("national.import_matrix", table, imported, columns).section)
    elif own := choice.imports:
        rows, columns = own.blocks.sectors
        sections.append(_Writer("national.import_matrix", own, rows, columns).section)
    return sections, list(use.sheet.sectors[ROWS])


def _spell_unit(unit: str) -> str:
    for short, whole in _UNIT_WORDS.items():
        unit = re.sub(short, whole, unit, flags=re.IGNORECASE)
    return unit


def _make_square(
    blocks: Blocks, rows: list[int], columns: list[int]
) -> tuple[list[int], list[int]]:
    """Without a supply table, a sector is both a row and a column."""
    if len(rows) == len(columns):
        return rows, columns
    paired = [k for k in rows if blocks.twins[ROWS].get(k) in columns]
    if 2 * len(paired) > min(len(rows), len(columns)):
        return paired, sorted({blocks.twins[ROWS][k] for k in paired})
    return rows[: len(columns)], columns[: len(rows)]


def _describe_valuation(use: "_Writer", choice: Choice, has_matrix: bool) -> None:
    table, blocks, supply = choice.use, choice.use.blocks, choice.supply
    if stated := [prices for prices, pattern in _PRICES.items() if table.mentions(pattern)]:
        prices, reason = stated[0], "as its heading says"
    elif blocks.has(ROWS, "product_tax"):
        prices, reason = "basic", "since taxes on products have a row of their own"
    elif supply and supply.blocks.has(COLUMNS, "margins"):
        prices, reason = "purchasers", "since the supply table has margins"
    else:
        prices, reason = "producers", "since taxes on products have no row of their own"
    use.section.guess("prices", prices, reason)
    if prices == "purchasers" and supply is None:
        use.section.remarks.append("These prices need the supply table: give it with --from too.")

    by_user = any(
        blocks.values[k, blocks.choose_lines(COLUMNS, "households")].any()
        for k in blocks.choose_lines(ROWS, "imports")
    )
    in_rows = any(names[0].upper().startswith("DOM_") for names in blocks.names[ROWS])
    is_said = table.mentions(r"\bdom") and not blocks.has(COLUMNS, "imports")
    if by_user or (has_matrix and (in_rows or is_said)):
        use.section.guess("covers", "domestic", "since each user's imports are shown apart")
        if not has_matrix:
            use.name_lines(ROWS, "imports")
    else:
        use.section.guess("covers", "total", "since imports are not shown by user")
        if not (supply and supply.has_imports):
            _ = use.name_lines(COLUMNS, "imports") or use.name_lines(ROWS, "imports")
            use.name_lines(COLUMNS, "duties")
    if prices == "basic" or not (supply and supply.blocks.has(COLUMNS, "product_tax")):
        use.name_lines(ROWS, "product_tax")


def _describe_value_added(use: "_Writer", national: Section) -> None:
    has_wages = use.name_lines(ROWS, "wages")
    by_parts = has_wages and not use.blocks.misses_value_added()
    if not (by_parts and use.name_lines(ROWS, "capital_income")):
        if not use.name_lines(ROWS, "value_added"):
            for role in ("wages", "capital_income")[has_wages:]:
                use.section.guess(role, [], "NOT FOUND: name its rows")
        elif not has_wages:
            reason = "ASSUMED, as the table has no wages: give each industry's share"
            national.guess("wage_share", {"*": ASSUMED_WAGE_SHARE}, reason)
    use.name_lines(ROWS, "production_tax")
    use.name_lines(ROWS, "jobs")


def _describe_supply(table: Candidate) -> Section:
    rows, columns = table.blocks.sectors
    supply = _Writer("national.supply", table, rows, columns, table.mentions(r"(\b|_)make"))
    for role in SUPPLY_COLUMNS:
        supply.name_lines(ROWS if supply.is_transposed else COLUMNS, role)
    supply.list_unknown(())
    return supply.section


class _Writer:
    """Names a table's lines in the plainest way that the builder reads back rightly."""

    def __init__(
        self,
        name: str,
        table: Candidate,
        rows: list[int],
        columns: list[int],
        is_transposed: bool = False,
    ) -> None:
        self.blocks, self.body = table.blocks, table.blocks.body
        self.sectors, self.is_transposed = (rows, columns), is_transposed
        if not (rows and columns):
            raise InputError(
                f"{self.body.grid.name} has no block of sectors in its rows and columns. If the "
                "table is on another sheet, name that with --sheet."
            )
        self.section = Section(name, dict(table.source), dict(table.doubts))
        entries = [self._name_sectors(axis, by_label=True) for axis in (ROWS, COLUMNS)]
        if (sheet := self._open_sheet(entries)) is None:
            entries = [self._name_sectors(axis, by_label=False) for axis in (ROWS, COLUMNS)]
        self.sheet = sheet or Sheet(self.body.grid, f"[{name}]", *entries)
        if is_transposed:
            self.section.guess("transposed", True, "a make table has industries in its rows")
        for axis, own in enumerate(self.sectors):
            ends = (self._describe_line(axis, k) for k in (own[0], own[-1]))
            reason = f"{len(own)} {NOUNS[axis]}s, from {' to '.join(ends)}"
            self.section.guess(_SECTOR_KEYS[axis != is_transposed], _unwrap(entries[axis]), reason)
        titles = [k for k in self.body.list_telling_lines(ROWS) if k != self.body.code_lines[ROWS]]
        if titles and name == "national.use":
            self.section.values["titles"] = _name_span(COLUMNS, titles[0])

    def name_lines(self, axis: int, role: str) -> bool:
        """Give the key of a role its lines, if the table has any."""
        blocks = self.blocks
        if lines := blocks.choose_lines(axis, role):
            signs = [blocks.find_sign(axis, role, k) for k in lines]
            pairs = list(zip(lines, signs, strict=True))
            entries = ["-" * (sign < 0) + self._name_line(axis, k) for k, sign in pairs]
            total = format_money(sum(sign * blocks.sum_line(axis, k) for k, sign in pairs))
            titles = listing((self._describe_line(axis, k) for k in lines), 3)
            reason = titles if role == "margins" else f"{titles}; {total} in all"
            self.section.guess(role, _unwrap(entries), reason)
        return bool(lines)

    def list_unknown(self, known_rows: Sequence[int]) -> None:
        for axis, known in enumerate(([*self.sectors[ROWS], *known_rows], self.sectors[COLUMNS])):
            self.section.remarks += [
                f'NOT RECOGNISED: the {NOUNS[axis]} "{self._name_line(axis, k)}" '
                f"({self._describe_line(axis, k)}; {format_money(self.blocks.sum_line(axis, k))})."
                " Add it to a key, unless it is a total."
                for k in self.blocks.list_unknown(axis, known)
            ]

    def _describe_line(self, axis: int, line: int) -> str:
        return shorten(self.blocks.names[axis][line][:2][-1], 50, placeholder="...")

    def _name_line(self, axis: int, line: int) -> str:
        position = self.body.lines[axis][line]
        for name in map(_take_code, self.blocks.names[axis][line]):
            with suppress(InputError):
                if [(own.position, own.sign) for own in self.sheet.resolve(axis, name)] == [
                    (position, 1)
                ]:
                    return name
        return _name_span(axis, position)

    def _name_sectors(self, axis: int, *, by_label: bool) -> list[str]:
        """Each unbroken stretch of sectors as a run of labels, or as the cells that hold them."""
        entries = []
        for _, stretch in groupby(enumerate(self.sectors[axis]), lambda pair: pair[1] - pair[0]):
            lines = [line for _, line in stretch]
            if by_label:
                ends = (_take_code(self.blocks.names[axis][k][0]) for k in (lines[0], lines[-1]))
                entries.append(RUN.join(dict.fromkeys(ends)))
            else:
                cells = (
                    (self.body.lines[axis][k], self.body.code_lines[axis])
                    for k in (lines[0], lines[-1])
                )
                entries.append(
                    ":".join(cell_name(*(c if axis == ROWS else c[::-1])) for c in cells)
                )
        return entries

    def _open_sheet(self, entries: Sequence[Sequence[str]]) -> Sheet | None:
        """The sheet, if these entries lead the builder to the sectors meant."""
        with suppress(InputError):
            sheet = Sheet(self.body.grid, "", *entries)
            found = [[line.position for line in own.values()] for own in sheet.sectors]
            if found == [
                [self.body.lines[a][k] for k in own] for a, own in enumerate(self.sectors)
            ]:
                return sheet
        return None


def _take_code(label: str) -> str:
    return (split_label(label) or [label])[0]


def _name_span(axis: int, position: int) -> str:
    name = str(position + 1) if axis == ROWS else cell_name(0, position)[:-1]
    return f"{name}:{name}"


def _unwrap(entries: list[str]) -> str | list[str]:
    return entries[0] if len(entries) == 1 else entries
