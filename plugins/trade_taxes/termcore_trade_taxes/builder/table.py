"""Reading a world input-output table whose rows and columns are named like USA_C26."""

from pathlib import Path

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import FinalUser, Report, Table, Values, listing, read_table, suggest
from termcore_trade_taxes.builder.valuation import WorldFlows, value_flows
from termcore_trade_taxes.settings import TableSettings


def read_world_table(settings: TableSettings, report: Report) -> Database:
    """The countries' accounts. Output is the sum of a row."""
    table = read_table(settings.file, settings.sheet)
    names = table.texts(0)
    countries, sectors, rows = _find_rows(table, names, settings)
    count, size = len(countries), len(sectors)
    tax_row = _find_tax_row(table, names, settings.product_taxes)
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
        output += column[rows].reshape(count, size)
        if user is not None:
            flows[:, :, user, country] += column[rows].reshape(count, size)
            taxes[user, country] += column[tax_row].sum()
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


def _find_tax_row(table: Table, names: list[str], name: str) -> list[int]:
    if name and name not in names:
        raise InputError(f"{table.name} has no row {name!r}. {suggest(name, names)}")
    return [k for k, own in enumerate(names) if name and own == name]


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
    columns, seen, ignored = [], set(), {name.casefold() for name in settings.ignore}
    for heading in table.columns[1:]:
        country, _, key = heading.casefold().partition(settings.separator.casefold())
        if {heading.casefold(), key} & ignored:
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
