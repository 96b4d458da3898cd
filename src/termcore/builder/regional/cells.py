"""Reading a table of numbers by sector and place, whatever its layout, and matching its names."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.builder.regional.compact import read_activity
from termcore.builder.regional.rescaling import Positions
from termcore.builder.regional.settings import TableSettings, TotalsSettings, mention_idle_keys
from termcore.builder.report import Report
from termcore.database import Set
from termcore.database.labels import Flags
from termcore.errors import InputError, listing, suggest, warn_user
from termcore.formats.databases.netcdf import is_netcdf
from termcore.formats.har import is_har, read_har
from termcore.formats.tables import (
    RUN,
    Table,
    find_code,
    is_remark,
    is_same_label,
    mention_unread_columns,
    read_series,
    read_table,
    split_label,
)

EVERY = "*"  # the name of the one sector, or the one place, of a table that has no such column


@frozen(eq=False)
class Cells:
    """A table's numbers.

    Attributes:
        values: [line, place], NaN where unknown.
        listed: [line, place], false where the table is silent.
        unmapped: The lines that were left out because the mapping lacks them.
        unknown: The first few unknown cells, each with its mark, in words.
    """

    lines: Sequence[str]
    places: Sequence[str]
    values: Values
    listed: Flags
    unmapped: Sequence[str]
    unknown: str = ""


def read_cells(settings: TotalsSettings, lines: Set | None = None) -> Cells:
    """A table's cells. If `lines` is given, any other line is left unread."""
    if is_netcdf(settings.file):
        names, places, values = read_activity(settings.file, settings.value)
    elif is_har(settings.file):
        names, places, values = _read_har_cells(settings.file, settings.value)
    else:
        return _read_table_cells(settings, lines)
    keys = ("sheet", "where", "sector", "place", "suppressed", "zero", "repeats")
    mention_idle_keys(settings, keys, f"{settings.file.name} is not a text file or a workbook")
    mention_idle_ignores(settings, (*names, *places))
    if np.isinf(values).any():
        raise InputError(f"{settings.file}: {settings.value} has an infinite value.")
    rows = [k for k, name in enumerate(names) if is_wanted(name, settings, lines)]
    columns = [k for k, name in enumerate(places) if is_wanted(name, settings)]
    values = values[np.ix_(rows, columns)]
    listed = np.ones(values.shape, dtype=bool)
    left_out = find_unmapped(names, settings, lines)
    return Cells([names[k] for k in rows], [places[k] for k in columns], values, listed, left_out)


def is_wanted(name: str, settings: TableSettings, lines: Set | None = None) -> bool:
    if any(_is_ignored(name, ignored) for ignored in settings.ignore):
        return False
    return lines is None or bool(find_code(lines, name))


def _is_ignored(name: str, ignored: str) -> bool:
    """Leading zeros count, lest the place 01 take the sector 1 with it."""
    if name.casefold() == ignored.casefold():
        return True
    return bool(split_label(name) or split_label(ignored)) and is_same_label(name, ignored)


def mention_idle_ignores(settings: TableSettings, names: Iterable[str]) -> None:
    present = set(names)
    if idle := [name for name in settings.ignore if not any(_is_ignored(n, name) for n in present)]:
        warn_user(f"{settings.file.name} has no {listing(map(repr, idle))} to ignore.")


def require_names(table: Table, *columns: str) -> None:
    """Refuse a row that lacks its place or sector, as a row of totals often does."""
    for column in filter(None, columns):
        if "" in (texts := table.texts(column)):
            row = texts.index("")
            others = [text for other in filter(None, columns) if (text := table.texts(other)[row])]
            raise InputError(
                f"{table.place(row, column)} is blank, so the row has no {column}. If it is a "
                f"total, remove it or list {next(iter(others), '')!r} in `ignore`."
            )


def find_unmapped(names: Iterable[str], settings: TableSettings, lines: Set | None) -> list[str]:
    """The names that are not ignored, yet are outside `lines`."""
    distinct = (name for name in dict.fromkeys(names) if is_wanted(name, settings))
    return [name for name in distinct if not is_wanted(name, settings, lines)]


def select_wanted_rows(
    table: Table, column: str, settings: TableSettings, lines: Set | None
) -> Table:
    """The rows whose entry in a column is neither ignored nor outside `lines`."""
    texts = table.texts(column)
    wanted = {text for text in set(texts) if is_wanted(text, settings, lines)}
    rows = [row for row, text in zip(table.grid_rows, texts, strict=True) if text in wanted]
    return Table(table.grid, table.heading_row, rows, table.grid_columns)


def index_names(names: Iterable[str]) -> tuple[list[str], Positions]:
    """The distinct names, whatever their case, and where each given name is among them."""
    found: dict[str, tuple[int, str]] = {}
    at = [found.setdefault(name.casefold(), (len(found), name))[0] for name in names]
    return [name for _, name in found.values()], np.array(at, dtype=np.intp)


def _read_har_cells(path: Path, header: str) -> tuple[list[str], list[str], Values]:
    har = read_har(path)
    if not header:
        raise InputError(f'{path} is a HAR file. Name the header to read, as in value = "R001".')
    found = har[header]
    labels = [list(axis.labels) for axis in found.axes if axis.labels]
    if len(labels) != found.values.ndim or len(labels) not in (1, 2):
        raise InputError(f"{path}: header {header} must be labelled, by sector and then by place.")
    lines = labels[0] if len(labels) == 2 else [EVERY]
    return lines, labels[-1], found.values.reshape(len(lines), -1).astype(float)


def _read_table_cells(settings: TotalsSettings, lines: Set | None) -> Cells:
    named = [name for name in (settings.sector, settings.place, settings.value) if name]
    sector, place = settings.sector, settings.place
    table, value = read_series(settings.file, settings.sheet, (sector, place), settings.value)
    table = table.where(settings.where)
    if not named:
        sector, place = (key if key in table else "" for key in ("sector", "place"))
        value = value or ("value" if "value" in table else "")
    if sector and place:
        value = value or "value"
    if not (sector or place):
        raise InputError(
            f"Say which column of {settings.file} holds the places or the sectors, with the key "
            f"`place` or `sector`. Its columns are {listing(table.columns)}."
        )
    keys = {name.casefold() for name in (sector, place, *settings.where)}
    data = (name for name in table.columns if name.casefold() not in keys and not is_remark(name))
    others = [] if value else list(data)
    left_out = find_unmapped(table.texts(sector) if sector else others, settings, lines)
    named_in_rows = (text for column in (sector, place) if column for text in table.texts(column))
    mention_idle_ignores(settings, (*named_in_rows, *table.columns))
    if not named and value:  # a recipe that names its columns has chosen among them
        mention_unread_columns(table, sector, place, value, *settings.where, *settings.ignore)
    for column, known in ((sector, lines), (place, None)):
        table = select_wanted_rows(table, column, settings, known) if column else table
    require_names(table, sector, place)
    by_row = [table.texts(column) if column else [EVERY] * len(table) for column in (sector, place)]
    wanted = [name for name in others if is_wanted(name, settings, None if sector else lines)]
    headings = [value] if value else wanted
    try:
        numbers = [table.numbers(h, settings.suppressed, zero=settings.zero) for h in headings]
    except InputError as error:
        cure = (
            "a mark for an unknown cell in `suppressed`, for nil in `zero`"
            + ", other columns in `ignore`" * (not value)
        )
        raise InputError(f"{error} List {cure}.") from None
    by_cell = [names * len(headings) for names in by_row]
    if not value:
        by_cell[1 if sector else 0] = [heading for heading in headings for _ in range(len(table))]
    (names, row), (places, column_at) = map(index_names, by_cell)
    if not np.isnan(numbers).any():
        mention_idle_keys(settings, ["suppressed"], f"{settings.file.name} has no unknown cell")
    values = np.zeros((len(names), len(places)))
    counts = np.zeros(values.shape, dtype=int)
    np.add.at(values, (row, column_at), np.ravel(numbers))
    np.add.at(counts, (row, column_at), 1)
    if settings.repeats == "refuse" and (twice := np.flatnonzero(counts[row, column_at] > 1)).size:
        first = twice[0]
        cell = " in ".join(name[first] for name in by_cell if name[first] != EVERY)
        raise refuse_repeat(table.place(int(first) % len(table), place or sector), cell)
    unknown = _describe_unknown(table, headings, by_cell, np.ravel(numbers))
    return Cells(names, places, values, counts > 0, left_out, unknown)


def _describe_unknown(
    table: Table, headings: Sequence[str], by_cell: Sequence[Sequence[str]], numbers: Values
) -> str:
    if not (unknown := np.flatnonzero(np.isnan(numbers)).tolist()):
        return ""
    texts = [text for heading in headings for text in table.texts(heading)]
    marks = list(dict.fromkeys(texts[k] for k in unknown))
    cells = (" in ".join(names[k] for names in by_cell if names[k] != EVERY) for k in unknown)
    return (
        f" They are {listing(cells, 4)}, marked {listing(map(repr, marks), 4)}. If a mark means "
        f'nil, say so, as in zero = ["{marks[0]}"].'
    )


def refuse_repeat(where: str, what: str) -> InputError:
    return InputError(
        f"{where}: {what} is listed more than once. Choose rows with `where`, or add them up "
        'with repeats = "add".'
    )


def drop_negatives(values: Values, source: str, report: Report) -> Values:
    if count := np.count_nonzero(values < 0):
        report.odd(f"{source} has {count} negative cells, which were taken as zero.")
    return np.where(values < 0, 0.0, values)


def match_members(names: Sequence[str], members: Set, kind: str, source: str) -> Flags:
    """[name, member]: what each of a table's names covers. No two may overlap."""
    covers = np.zeros((len(names), len(members)), dtype=bool)
    for row, name in enumerate(names):
        covers[row, slice(None) if name == EVERY else list(find_code(members, name))] = True
    if unknown := [names[k] for k in np.flatnonzero(~covers.any(1)).tolist()]:
        cure = "give a `mapping`, or " if kind == "sector" else ""
        raise InputError(
            f"{source} names the unknown {kind} {listing(map(repr, unknown))}. "
            f"{suggest(unknown[0], members.names)} Otherwise {cure}list it in `ignore`."
        )
    if (shared := np.flatnonzero(covers.sum(0) > 1)).size:
        first, second = (names[k] for k in np.flatnonzero(covers[:, shared[0]])[:2])
        raise InputError(
            f"{source} counts the {kind} {members.labels[shared[0]]} twice, as {first!r} and as "
            f"{second!r}. Leave one out with `where` or `ignore`."
        )
    return covers


@frozen(eq=False)
class Concordance:
    """Which national sectors each line of a table covers."""

    sectors: Set
    lines: Set | None = None  # None: the table names national sectors or their groups
    links: Flags | None = None

    @classmethod
    def read(
        cls, path: Path | None, sectors: Set, source: TotalsSettings | None = None
    ) -> "Concordance":
        """A run of lines follows their order in `source`, the table that is mapped."""
        if path is None:
            return cls(sectors)
        table = read_table(path)
        if len(table.columns) < 2:
            raise InputError(f"{path} needs two columns: the table's sector, then the national.")
        if find_code(sectors, table.columns[1]):
            table = table.without_headings()
        mention_unread_columns(table, 0, 1)
        pairs = list(
            zip(table.texts(0), table.positions(1, sectors, "the national table"), strict=True)
        )
        if source is not None and any(RUN in name.rstrip(".") for name, _ in pairs):
            own = Set(read_cells(source).lines)
            pairs = [
                (line, found)
                for name, found in pairs
                for line in [own.labels[k] for k in find_code(own, name)] or [name]
            ]
        lines, at = index_names(name for name, _ in pairs)
        links = np.zeros((len(lines), len(sectors)), dtype=bool)
        for line, (_, found) in zip(at, pairs, strict=True):
            links[line, list(found)] = True
        try:
            return cls(sectors, Set(lines), links)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def link_lines(
        self, names: Sequence[str], left_out: Sequence[str], source: str, report: Report
    ) -> Flags:
        """[name, sector]"""
        if not names:
            raise InputError(f"{source} has no rows to use. Check `where`, `ignore` and `mapping`.")
        if self.lines is None or self.links is None:
            return match_members(names, self.sectors, "sector", source)
        if left_out:
            report.assumed(
                f"Lines of {source} that its mapping lacks are left out: {listing(left_out)}."
            )
        found = match_members(names, self.lines, "sector", source)
        if absent := [self.lines.labels[k] for k in np.flatnonzero(~found.any(0))]:
            report.odd(f"The mapping for {source} names lines that it lacks: {listing(absent)}.")
        return found @ self.links
