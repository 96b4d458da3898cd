"""Generation in GWh by type and place, from a list of plants or from a table."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from termcore import InputError
from termcore.plugin import Table, Values, find_code, listing, read_table, suggest
from termcore_electricity_split.kinds import CAPACITY_FACTORS, KINDS, NOT_GENERATION, SPELLINGS
from termcore_electricity_split.settings import GenerationTable, PlantList, Source
from termcore_electricity_split.sites import Sites

_GWH_PER_MW_YEAR = 8.76
_IN_GWH = {"MWh": 1e-3, "GWh": 1.0, "TWh": 1e3}
_NONE = -1
_MOST_UNLOCATED = 0.02
_TOTAL = re.compile(r"(grand |sub-?)?totals?\b|sum$", re.IGNORECASE)  # a row that is no plant

_PLANT_COLUMNS = ("name", "country", "capacity_mw", "latitude", "longitude", "commissioning_year")
_GENERATION = re.compile(r"(estimated_)?generation_gwh(_\d{4})?", re.IGNORECASE)

Note = Callable[[str], None]


def read_plants(source: PlantList, sites: Sites, year: int | None, note: Note) -> Values:
    """[type, place]. `year` is the database's, which is used if the source names none."""
    table = _open_table(source, ("capacity_mw",))
    kinds, gwh = find_plant_output(table, source, year, note)
    column = source.place or _find_country_column(table, sites)
    names = table.texts(column) if column else [""] * len(table)
    ignored = {name.casefold() for name in source.ignore}
    _note_idle_keys(table, source, names, table.texts(_find_fuel_column(table, source)), note)
    read = (*_PLANT_COLUMNS, column, _find_fuel_column(table, source), *source.where)
    if unread := [c for c in table.other_columns(*read) if not _GENERATION.fullmatch(c)]:
        note(f"These columns of {table.name} are not read: {listing(unread, 12)}.")
    if left_out := np.count_nonzero(kinds == _NONE):
        note(f"{left_out:,} rows of {table.name} are storage or totals, and are left out.")
    counted = [k for k in np.flatnonzero(gwh).tolist() if names[k].casefold() not in ignored]
    members = {k: _find_members(table, k, column, names[k], sites) for k in counted if names[k]}
    unnamed = [k for k in counted if not names[k]]
    if unnamed and len(sites.names) > 1:
        members |= _locate_plants(table, unnamed, gwh / gwh[counted].sum(), sites, note)

    totals: dict[tuple[int, ...], Values] = defaultdict(lambda: np.zeros(len(KINDS)))
    for row in counted:
        totals[members.get(row, tuple(range(len(sites.names))))][kinds[row]] += gwh[row]
    result = np.zeros((len(KINDS), len(sites.names)))
    for places in sorted(totals, key=len):  # those in a wider area follow those already placed
        result[:, places] += sites.share_out(totals[places], places, result)
    return result


def _locate_plants(
    table: Table, rows: list[int], shares: Values, sites: Sites, note: Note
) -> dict[int, tuple[int, ...]]:
    """The place of each row that can be located. Published lists have a few that cannot."""
    if sites.latitude is None:
        raise InputError(
            f"The plants of {table.name} cannot be located, because the places have no "
            "coordinates. Name the column that holds each plant's place in the key `place`."
        )
    found = sites.find_nearest(table.numbers("latitude")[rows], table.numbers("longitude")[rows])
    note(f"{np.count_nonzero(found >= 0):,} plants of {table.name} are in the nearest place.")
    if lost := [row for row, at in zip(rows, found, strict=True) if at < 0]:
        fault = (
            f"{table.place(lost[shares[lost].argmax()], 'latitude')}: the coordinates are missing, "
            f"impossible or far from every place. Such plants ({len(lost):,}) generate "
            f"{shares[lost].sum():.2%} of the total."
        )
        if shares[lost].sum() > _MOST_UNLOCATED:
            raise InputError(f"{fault} Correct them, or give each a place with the key `place`.")
        note(f"{fault} They follow the others of their type.")
    return {row: (int(at),) for row, at in zip(rows, found, strict=True) if at >= 0}


def find_plant_output(
    table: Table, source: PlantList, year: int | None, note: Note
) -> tuple[Values, Values]:
    """Each plant's type and GWh: reported, or else estimated by the list, or else by capacity."""
    fuel = _find_fuel_column(table, source)
    capacity = table.numbers("capacity_mw")
    if (negative := np.flatnonzero(capacity < 0)).size:
        raise InputError(f"{table.place(negative[0], 'capacity_mw')}: a capacity is negative.")
    year = _choose_year(table, source.year, year)
    if source.year and not any(str(year) in c or c == "commissioning_year" for c in table.columns):
        note(f"`year` has no effect, as no column of {table.name} gives a year.")
    gwh = np.full(len(table), np.nan)
    for prefix, suffix in (
        ("", f"_{year}"),
        ("", ""),
        ("estimated_", f"_{year}"),
        ("estimated_", ""),
    ):
        if (column := f"{prefix}generation_gwh{suffix}") in table:
            gwh = np.where(np.isnan(gwh), table.numbers(column).clip(0), gwh)
    if year and "commissioning_year" in table:
        gwh[np.isnan(gwh) & (table.numbers("commissioning_year") >= year + 1)] = 0

    unstated = ["total" if _TOTAL.match(name) else "other" for name in table.texts(0)]
    words = [word or unstated[k] for k, word in enumerate(table.texts(fuel))]
    kinds = np.array([_find_kind(word, source, table, k, fuel) for k, word in enumerate(words)])
    gwh[kinds == _NONE] = 0
    if (lost := np.flatnonzero(np.isnan(gwh) & np.isnan(capacity))).size:
        raise InputError(
            f"{table.place(lost[0], 'capacity_mw')}: the plant has neither a capacity nor "
            "generation. Give one, or remove the row."
        )
    if (filled := np.isnan(gwh) & (capacity > 0)).any():
        note(
            f"{np.count_nonzero(filled):,} plants of {table.name} have no generation: they run "
            "as many hours as the others of their type."
        )
    for kind, factor in enumerate(CAPACITY_FACTORS):
        known = (kinds == kind) & (gwh > 0) & (capacity > 0)
        hours = (
            gwh[known].sum() / capacity[known].sum() if known.any() else factor * _GWH_PER_MW_YEAR
        )
        gwh = np.where(np.isnan(gwh) & (kinds == kind), capacity * hours, gwh)
    return kinds, gwh


def read_generation(source: GenerationTable, sites: Sites, pattern: Values, note: Note) -> Values:
    """[type, place]. A row for a group of places is shared among them by `pattern`."""
    table = _open_table(
        source, [name for name in (source.place, source.fuel, source.value) if name]
    )
    headed = (name for name in table.columns if name.casefold() == "place")
    column = source.place or next(headed, table.columns[0])
    ignored = {name.casefold() for name in source.ignore}
    names = table.texts(column)
    totals: dict[tuple[int, ...], Values] = defaultdict(lambda: np.zeros(len(KINDS)))
    seen = set()
    cells = _list_cells(table, source, column)
    words = [*table.columns, *(word for _, _, word, _ in cells)]
    _note_idle_keys(table, source, [*names, *words], words, note)
    read = column, source.fuel, source.value, *source.where
    if source.fuel and (unread := table.other_columns(*read)):
        note(f"These columns of {table.name} are not read: {listing(unread, 12)}.")
    for row, heading, word, amount in cells:
        if ignored & {names[row].casefold(), word.casefold()}:
            continue
        if (kind := _find_kind(word, source, table, row, source.fuel or heading)) == _NONE:
            continue
        places = _find_members(table, row, column, names[row], sites)
        if (cell := (places, word.casefold())) in seen:
            raise InputError(
                f"{table.place(row, heading)}: {word} in {names[row]} is given twice. Choose one "
                "year and one kind of producer with the key `where`."
            )
        seen.add(cell)
        totals[places][kind] += np.nan_to_num(amount) * _IN_GWH[source.unit]

    result = np.zeros_like(pattern)
    covered = np.zeros(len(sites.names), dtype=bool)
    for places, amounts in totals.items():
        if covered[list(places)].any():
            twice = (sites.names.labels[k] for k in places if covered[k])
            raise InputError(
                f"{table.name} covers {listing(twice, 3)} twice, alone and in a total. Name the "
                "totals in the key `ignore`."
            )
        covered[list(places)] = True
        # Net generation is below zero where a station used more than it made.
        result[:, places] = sites.share_out(amounts.clip(0), places, pattern)
    return np.where(covered, result, pattern)


def _list_cells(
    table: Table, source: GenerationTable, place: str
) -> list[tuple[int, str, str, float]]:
    """The row, heading, fuel and amount of each cell, in a long table or in a wide one."""
    if bool(source.fuel) != bool(source.value):
        raise InputError(
            f"For {table.name}, give both `fuel` and `value`, or neither if each fuel is a column."
        )
    if source.fuel:
        pairs = zip(table.texts(source.fuel), table.numbers(source.value), strict=True)
        return [(row, source.value, word, amount) for row, (word, amount) in enumerate(pairs)]
    skipped = {name.casefold() for name in (place, *source.where, *source.ignore)}
    return [
        (row, heading, heading, amount)
        for heading in table.columns
        if heading.casefold() not in skipped
        and _find_kind(heading, source, table, 0, heading) != _NONE
        for row, amount in enumerate(table.numbers(heading))
    ]


def _find_fuel_column(table: Table, source: PlantList) -> str:
    return source.fuel or ("fuel1" if "fuel1" in table else "primary_fuel")


def _note_idle_keys(
    table: Table, source: Source, names: Sequence[str], fuels: Sequence[str], note: Note
) -> None:
    for key, given, present in (("ignore", source.ignore, names), ("types", source.types, fuels)):
        known = {" ".join(text.casefold().split()) for text in present}
        if idle := [name for name in given if name.casefold() not in known]:
            note(f"`{key}` has no effect on {listing(idle)}, which {table.name} does not have.")


def _open_table(source: Source, columns: Sequence[str]) -> Table:
    table = read_table(source.file, source.sheet, columns).where(source.where)
    if not len(table):
        raise InputError(f"{table.name} has no rows.")
    return table


def _find_kind(word: str, source: Source, table: Table, row: int, column: str) -> int:
    spellings = SPELLINGS | {name.casefold(): kind for name, kind in source.types.items()}
    if (kind := spellings.get(" ".join(word.casefold().split()))) is None:
        raise InputError(
            f"{table.place(row, column)}: {word!r} is not a known fuel. {suggest(word, spellings)} "
            f'The key `types` can add it: {{ "{word}" = "other" }}, or "{NOT_GENERATION}".'
        )
    return _NONE if kind == NOT_GENERATION else KINDS.index(kind)


def _find_members(table: Table, row: int, column: str, name: str, sites: Sites) -> tuple[int, ...]:
    if found := find_code(sites.names, name):
        return found
    raise InputError(
        f"{table.place(row, column)}: {name!r} is not a place of this build. "
        f"{suggest(name, sites.names.names)} To leave it out, name it in the key `ignore`."
    )


def _find_country_column(table: Table, sites: Sites) -> str:
    """The column of countries, if the list has several and they are the places."""
    countries = dict.fromkeys(table.texts("country")) if "country" in table else {}
    if len(countries) < 2:
        return ""
    if sum(bool(sites.names.find(country)) for country in countries) < 2:
        raise InputError(
            f"{table.name} has plants in {listing(countries, 4)}. Choose one country, as in "
            f'where = {{ country = "{next(iter(countries))}" }}.'
        )
    return "country"


def _choose_year(table: Table, asked: int | None, usual: int | None) -> int | None:
    """The year asked for; or else, of those that the list has, the nearest to the database's."""
    found = (re.search(r"generation_gwh_(\d{4})$", name, re.IGNORECASE) for name in table.columns)
    years = sorted({int(match[1]) for match in found if match})
    if asked and years and asked not in years:
        raise InputError(f"{table.name} has no generation for {asked}, only {listing(years)}.")
    return asked or min(years, key=lambda year: abs(year - (usual or 9999)), default=usual)
