"""Users' own sub-regions: a row for each, or a row for each and each sector."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import Table, Values, find_code, listing, read_table, suggest, warn_user
from termcore_topdown.named import Named
from termcore_topdown.subregions import Subregions

_REMARKS = ("note", "notes", "remark", "remarks")
_TEXTS = ("region", "title", "code", *_REMARKS)
_TOTALS = ("total", "totals", "grand total", "sum", "all")
_RANGES = {"latitude": (-90.0, 90.0), "longitude": (-180.0, 360.0)}
_NUMBERS = ("latitude", "longitude", "area", "population", "households")
_PORTS = ("exports", "imports")


def read_subregions(path: Path, database: Database) -> Subregions:
    """The first column names the sub-regions, unless one is headed `subregion`."""
    table, regions = read_table(path), database.sets["REG"]
    key = "subregion" if "subregion" in table else table.columns[0]
    spellings: dict[str, str] = {}
    for row, label in enumerate(table.texts(key)):
        if not label:
            raise InputError(f"{table.place(row, key)} is blank, but must name a sub-region.")
        if label.casefold() in _TOTALS:
            raise InputError(f"{table.place(row, key)}: a total is no sub-region. Delete the row.")
        spellings.setdefault(label.casefold(), label)
    if not spellings:
        raise InputError(f"{table.name} has no rows. Give it one for each sub-region.")
    position = {label: k for k, label in enumerate(spellings)}
    rows = [position[label.casefold()] for label in table.texts(key)]

    def describe_subregions(column: str, cells: Sequence[object]) -> list[object]:
        """A sub-region's one value, which a long table repeats."""
        found: dict[int, object] = {}
        for row, (k, cell) in enumerate(zip(rows, cells, strict=True)):
            if found.setdefault(k, cell) != cell:
                raise InputError(
                    f"{table.place(row, column)}: {table.texts(key)[row]} already has another "
                    f"{column}. Different sub-regions need different labels."
                )
        return list(found.values())

    numbers = {
        column: np.array(describe_subregions(column, _read_numbers(table, column).tolist()))
        for column in _NUMBERS
        if column in table
    }
    if ("latitude" in numbers) != ("longitude" in numbers):
        raise InputError(f"{table.name} needs both a latitude and a longitude, or neither.")
    texts = {c: describe_subregions(c, table.texts(c)) for c in ("code", "title") if c in table}
    names = Set(spellings.values(), texts.get("code", ()), texts.get("title", ()))
    activity = {"output": Named(_read_output(table, key, rows, database), "IND SUBREG")}
    if "households" in numbers:
        activity["households"] = Named(numbers["households"], "SUBREG")
    idle = {"population": "sets no shares; `households` gives those of spending"}
    if "latitude" not in numbers:
        idle["area"] = "has no effect without a latitude and a longitude"
    return Subregions(
        names=names,
        parents=np.array(
            describe_subregions("region", _read_parents(table, regions)), dtype=np.intp
        ),
        activity=activity,
        population=numbers.get("population"),
        centres=(numbers["latitude"], numbers["longitude"]) if "latitude" in numbers else None,
        area=numbers.get("area"),
        notes=[
            f"The column {column} of {table.name} {idle[column]}."
            for column in idle
            if column in numbers
        ],
    )


def read_ports(path: Path, names: Set, database: Database) -> dict[str, Named]:
    """Exports and imports [COM, SUBREG], with zeros where the table is silent.

    A table without the column `sector` is for the goods, the commodities that bear margins. (4.2)
    """
    table, commodities = read_table(path), database.sets["COM"]
    others = [c for c in table.columns if c.casefold() not in (*_PORTS, *_REMARKS, "sector")]
    key, *odd = others or table.columns[:1]
    if odd:
        hint = suggest(odd[0], (*_PORTS, "sector"))
        raise InputError(f"{table.name} has a column {odd[0]!r}. {hint}")
    places = _find_single(table, key, names, "the sub-regions")
    goods = tuple(np.flatnonzero(database.values("trade_margins").any((1, 2, 3, 4))).tolist())
    sectors = [goods] * len(table)
    if "sector" in table:
        sectors = list(table.positions("sector", commodities, "COM"))
    rows = np.full((len(commodities), len(names)), -1)  # the last of `cargo` below is the zero
    for row, (found, place) in enumerate(zip(sectors, places, strict=True)):
        if again := [commodities.labels[k] for k in found if rows[k, place] >= 0]:
            which = f" for {listing(again, 3)}" if "sector" in table else ""
            where = table.place(row, key)
            raise InputError(f"{where}: {names.labels[place]} is listed twice{which}.")
        rows[list(found), place] = row
    cargo = {k: np.append(_read_numbers(table, k), 0.0) for k in _PORTS if k in table}
    if not cargo or not all(values.any() for values in cargo.values()):
        raise InputError(f"{table.name} needs a column `exports` or `imports`, not all zeros.")
    return {kind: Named(values[rows], "COM SUBREG") for kind, values in cargo.items()}


def _read_output(table: Table, key: str, rows: list[int], database: Database) -> Values:
    """[IND, sub-region], in the table's own unit for each industry."""
    industries = database.sets["IND"]
    reserved = (key.casefold(), *_TEXTS, *_NUMBERS)
    headings = [column for column in table.columns if column.casefold() not in reserved]
    if "sector" in table:
        for odd in (h for h in headings if h.casefold() not in ("sector", "value")):
            raise InputError(f"{table.name} has a column {odd!r}. {suggest(odd, reserved)}")
        sectors, values = (
            table.positions("sector", industries, "IND"),
            _read_numbers(table, "value"),
        )
        cells = [(row, "sector", sectors[row], values[row]) for row in range(len(table))]
    else:
        cells = []
        for heading in headings:
            if not (found := find_code(industries, heading)):
                hint = suggest(heading, (*industries.names, *reserved))
                raise InputError(f"{table.name}: the column {heading!r} is no industry. {hint}")
            cells += [
                (row, heading, found, x) for row, x in enumerate(_read_numbers(table, heading))
            ]

    output = np.full((len(industries), max(rows) + 1), np.nan)
    lines: dict[int, tuple[int, ...]] = {}
    for row, column, found, value in cells:
        repeated = ~np.isnan(output[found, rows[row]])
        overlaps = [j for j, again in zip(found, repeated, strict=True) if again]
        overlaps += [j for j in found if lines.setdefault(j, found) != found]
        if overlaps:
            raise InputError(
                f"{table.place(row, column)} counts {industries.labels[overlaps[0]]} twice. Give "
                "each sub-region one value for it, and each industry one name or group."
            )
        output[found, rows[row]] = value
    output = np.nan_to_num(output)
    if not output.any():
        raise InputError(
            f"{table.name} has no activity. Give a column for each industry, or the columns "
            "`sector` and `value`."
        )
    present = database.arrays["make"].sum((0, 2)) > 0
    if missing := [industries.labels[j] for j in np.flatnonzero(present & ~output.any(1)).tolist()]:
        warn_user(f"{table.name} has no activity for {listing(missing)}: they follow the others.")
    return output


def _read_parents(table: Table, regions: Set) -> list[int]:
    if "region" in table:
        return _find_single(table, "region", regions, "REG")
    if len(regions) > 1:
        raise InputError(
            f"{table.name} needs a column `region`, with the one that each sub-region lies in: "
            f"{listing(regions.labels, 4)}."
        )
    return [0] * len(table)


def _find_single(table: Table, column: str, members: Set, name: str) -> list[int]:
    found = table.positions(column, members, name)
    for row in (row for row, positions in enumerate(found) if len(positions) > 1):
        text = table.texts(column)[row]
        raise InputError(f"{table.place(row, column)}: {text} is a group. Name one of {name}.")
    return [positions[0] for positions in found]


def _read_numbers(table: Table, column: str) -> Values:
    values = table.numbers(column)
    low, high = _RANGES.get(column.casefold(), (0.0, np.inf))
    for row in np.flatnonzero(~((values >= low) & (values <= high)))[:1].tolist():
        allowed = f"from {low:g} to {high:g}" if np.isfinite(high) else "that is 0 or more"
        raise InputError(f"{table.place(row, column)}: give a number {allowed}.")
    return values
