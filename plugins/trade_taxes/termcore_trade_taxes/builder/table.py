"""Reading a world input-output table whose rows and columns are named like USA_C26."""

from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve

from termcore import Database, InputError, Set
from termcore.plugin import FinalUser, Report, Table, Values, listing, read_table, suggest
from termcore_trade_taxes.builder.valuation import WorldFlows, value_flows
from termcore_trade_taxes.settings import TableSettings

# The OECD's inter-country tables, in all their editions.
_OECD_COLUMNS = {
    "households": ("HFCE", "NPISH", "DPABR", "P33", "NONRES"),
    "investment": ("GFCF",),
    "government": ("GGFC",),
    "stocks": ("INVNT", "DISC"),
    "ignore": ("OUT", "TOTAL"),
}
_OECD_TAXES = ("TLS", "TAXSUB")
_OECD_PARTS = {"CHN": ("CN1", "CN2", "CN3", "CN4"), "MEX": ("MX1", "MX2", "MX3")}


def read_world_table(settings: TableSettings, report: Report) -> Database:
    """The countries' accounts. Output is the sum of a row."""
    table = read_table(settings.file, settings.sheet)
    names = table.texts(0)
    settings = _recognise_oecd(table, names, settings, report)
    producers, sectors, rows = _find_rows(table, names, settings)
    countries = _join_parts(producers, settings.parts, report)
    count, size = len(countries), len(sectors)
    owners = np.eye(count)[:, [countries.find(label)[0] for label in producers.labels]]
    tax_row = _find_tax_rows(table, names, settings)
    if unread := [name for k, name in enumerate(names) if name and k not in {*rows, *tax_row}]:
        report.assumed(
            f"These rows of {table.name} are not read, as value added is what is left of output: "
            f"{listing(unread, 12)}."
        )
    headings = [heading.casefold() for heading in table.columns]
    known = {*headings, *(h.partition(settings.separator.casefold())[2] for h in headings)}
    if idle := [name for name in settings.ignore if name.casefold() not in known]:
        report.odd(f"`ignore` names {listing(idle)}, for which {table.name} has no column.")

    flows = np.zeros((count, size, size + 4, count))  # [ORG, COM, USR, REG]
    output, taxes = np.zeros((count, size)), np.zeros((size + 4, count))
    for heading, user, country in _classify_columns(table, countries, sectors, settings):
        column = table.numbers(heading, zero=("", "-"))
        used = [*rows, *tax_row]
        if (unknown := np.isnan(column[used])).any():
            place = table.place(used[unknown.argmax()], heading)
            raise InputError(f"{place} is unknown. Give a number.")
        sold = owners @ column[rows].reshape(-1, size)
        output += sold
        if user is not None:
            flows[:, :, user, country] += sold
            taxes[user, country] += column[tax_row].sum()
    _require_whole_economies(table, countries, output, flows[:, :, size:].sum((0, 1, 2)))
    if negative := -flows[flows < 0].sum():
        report.moved("Negative purchases became their producers' stock changes", negative)
    flows = flows.clip(0)
    at_home = np.einsum("rcur->cur", flows).copy()
    np.einsum("rcur->cur", flows)[:] = 0
    report.assumed(
        f"Labour earns {settings.labour_share:.0%} of value added. The table has no populations, "
        "international margins or elasticities; set those in a scenario's [parameters]."
    )
    world = WorldFlows(
        sets={"COM": sectors, "MAR": Set([]), "REG": countries},
        use=np.stack([at_home, flows.sum(0)], 1),
        bilateral=flows.sum(2).swapaxes(0, 1),
        output=output.T,
        product_taxes=taxes,
        tariffs=_read_tariffs(
            settings.tariffs, countries, sectors, flows.sum(2).swapaxes(0, 1), report
        ),
        labour_shares=settings.labour_share,
        freight_rates=np.zeros((size, 0, 1, count)),
        carriers=np.zeros((0, count)),
    )
    return value_flows(world, report)


def note_unread(table: Table, known: tuple[str, ...], report: Report) -> None:
    if unread := table.other_columns(*known):
        report.odd(f"These columns of {table.name} are not read: {listing(unread, 12)}.")


def read_within(table: Table, column: str, lowest: float, highest: float) -> Values:
    numbers = table.numbers(column)
    if (bad := ~((numbers >= lowest) & (numbers <= highest))).any():
        place = table.place(int(bad.argmax()), column)
        raise InputError(f"{place} is missing or out of range. Give the region's {column}.")
    return numbers


def _recognise_oecd(
    table: Table, names: list[str], settings: TableSettings, report: Report
) -> TableSettings:
    """The settings, with what they leave unsaid of the OECD's layout."""
    ends = [heading.partition(settings.separator) for heading in table.columns[1:]]
    starts, keys = {start for start, _, _ in ends}, {key or start for start, _, key in ends}
    parts = {
        country: found
        for country, own in _OECD_PARTS.items()
        if country in starts and (found := tuple(filter(starts.__contains__, own)))
    }
    settings = evolve(settings, parts=parts | settings.parts)
    if settings.households:
        return settings
    if not {"HFCE", "GFCF"} <= keys:
        raise InputError(
            f"{table.name} lacks the OECD's columns HFCE and GFCF. In [world.table], name its "
            "final uses under households and investment."
        )
    given = {name for kind in _OECD_COLUMNS for name in getattr(settings, kind)}
    columns: dict[str, Any] = {
        kind: (*getattr(settings, kind), *(name for name in own if name in keys - given))
        for kind, own in _OECD_COLUMNS.items()
    }
    rows = {name.rpartition(settings.separator)[2] for name in names}
    taxes = settings.product_taxes or next(filter(rows.__contains__, _OECD_TAXES), "")
    report.built(f"{table.name} is in the layout of the OECD's inter-country tables.")
    return evolve(settings, **columns, product_taxes=taxes)


def _join_parts(producers: Set, parts: dict[str, tuple[str, ...]], report: Report) -> Set:
    """The countries. The name of a part selects the country that it belongs to."""
    owners: dict[str, str] = {}
    for country, own in parts.items():
        for part in own:
            label = producers.labels[producers.positions(part, "the table's countries")[0]]
            if owners.setdefault(label, country) != country or part in parts:
                raise InputError(f"In [world.table], `parts` must give {part} to one country.")
        report.built(f"{country} includes the industries of {listing(own)}.")
    labels = dict.fromkeys(owners.get(label, label) for label in producers.labels)
    return Set(labels, groups={part: [country] for part, country in owners.items()})


def _require_whole_economies(table: Table, countries: Set, output: Values, final: Values) -> None:
    labels = np.array(countries.labels)
    if (idle := ~output.any(1) & (final > 0)).any():
        raise InputError(
            f"In {table.name}, {listing(labels[idle])} has final uses but no industries. If they "
            f"stand under other names, say so in [world.table]: parts = {{ {labels[idle][0]} = "
            '["NAME1", "NAME2"] }.'
        )


def _find_rows(
    table: Table, names: list[str], settings: TableSettings
) -> tuple[Set, Set, list[int]]:
    """Countries and sectors are in the names that head both a row and a column."""
    separator, keys = settings.separator, [name.casefold() for name in names]
    known = {name.casefold() for name in table.columns if name not in settings.ignore}
    pairs = [n.split(separator, 1) for n in names if separator in n and n.casefold() in known]
    if not pairs:
        raise InputError(
            f"{table.name} has no row and column with a name like USA{separator}C26. Put the "
            "rows' names in its first column, or set `separator` in [world.table]."
        )
    countries, sectors = (Set(dict.fromkeys(parts)) for parts in zip(*pairs, strict=True))
    wanted = [f"{r}{separator}{c}" for r in countries.labels for c in sectors.labels]
    if odd := [n for n in wanted if keys.count(n.casefold()) != 1 or n.casefold() not in known]:
        raise InputError(
            f"{table.name} must have one row and one column for each country and sector, but "
            f"does not for {listing(odd)}."
        )
    return countries, sectors, [keys.index(name.casefold()) for name in wanted]


def _find_tax_rows(table: Table, names: list[str], settings: TableSettings) -> list[int]:
    """One row for the world, or one for each country, as in USA_TAXSUB."""
    name = settings.product_taxes
    rows = [k for k, own in enumerate(names) if name in (own, own.partition(settings.separator)[2])]
    if name and not rows:
        raise InputError(f"{table.name} has no row {name!r}. {suggest(name, names)}")
    return rows if name else []


def _classify_columns(
    table: Table, countries: Set, sectors: Set, settings: TableSettings
) -> list[tuple[str, int | None, int]]:
    """Each heading, with its user (None for stocks) and its country."""
    kinds = (
        (settings.households, FinalUser.HOUSEHOLDS),
        (settings.investment, FinalUser.INVESTMENT),
        (settings.government, FinalUser.GOVERNMENT),
        (settings.stocks, None),
    )
    meanings: list[tuple[str, int | None]] = [(label, k) for k, label in enumerate(sectors.labels)]
    meanings += [(name, user) for names, user in kinds for name in names]
    users: dict[str, int | None] = {}
    for name, user in meanings:
        if users.setdefault(name.casefold(), user) != user:
            raise InputError(f"[world.table] gives {name} two meanings. Keep one.")
    columns: list[tuple[str, int | None, int]] = []
    seen, ignored = set(), {name.casefold() for name in settings.ignore}
    for heading in table.columns[1:]:
        country, _, key = heading.casefold().partition(settings.separator.casefold())
        if {heading.casefold(), key} & ignored:
            continue
        if not key and users.get(country, 0) is None:  # one column for all, as a discrepancy is
            columns.append((heading, None, 0))
            seen.add(country)
            continue
        if not countries.find(country) or key not in users:
            raise InputError(
                f"{table.name} has a column {heading!r} that is no country's industry or final "
                "use. In [world.table], list it under households, investment, government, "
                "stocks or ignore."
            )
        columns.append((heading, users[key], countries.find(country)[0]))
        seen.add(key)
    if absent := [name for name, _ in meanings if name.casefold() not in seen]:
        raise InputError(f"{table.name} has no column for {listing(absent)}, in any country.")
    return columns


def _read_tariffs(
    path: Path | None, countries: Set, sectors: Set, traded: Values, report: Report
) -> Values:
    """[COM, ORG, REG], from rates in per cent."""
    rates = np.full((len(sectors), len(countries), len(countries)), np.nan)
    if path is not None:
        table = read_table(path, columns=("sector", "origin", "destination", "rate"))
        note_unread(table, ("sector", "origin", "destination", "rate"), report)
        idle = []
        cells = zip(
            table.positions("sector", sectors, "the table's sectors"),
            table.positions("origin", countries, "the table's countries"),
            table.positions("destination", countries, "the table's countries"),
            strict=True,
        )
        for row, (cell, rate) in enumerate(
            zip(cells, table.numbers("rate", in_per_cent=True), strict=True)
        ):
            if not rate > -100 or not np.isnan(rates[np.ix_(*cell)]).all():
                raise InputError(
                    f"{table.place(row, 'rate')}: give each flow one rate, above -100 per cent."
                )
            rates[np.ix_(*cell)] = rate / 100
            idle += [row] if rate and not traded[np.ix_(*cell)].any() else []
        if idle:
            report.odd(
                f"{table.place(idle[0], 'rate')} has no effect, as no such goods cross that "
                f"border. Such rows: {len(idle):,}."
            )
    return np.nan_to_num(rates)
