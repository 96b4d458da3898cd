"""Where in a country things happen, from a TERM database of it or from two tables."""

from pathlib import Path

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

import termcore
from termcore import Database, InputError, Set
from termcore.plugin import (
    FinalUser,
    Report,
    Table,
    Values,
    flag_named,
    listing,
    mean_distances,
    normalise_shares,
    quotient,
    read_table,
)
from termcore_trade_taxes.builder.table import note_unread
from termcore_trade_taxes.schema import DOM
from termcore_trade_taxes.settings import SplitSettings

_KINDS = ("output", "households", "government", "exports")


@frozen(kw_only=True, eq=False)
class Pattern:
    """A country's regions. The shares are by the world's commodities, [COM, region].

    Attributes:
        output, households, government, exports: R001, R003, R005 and R004 of section 4.1.
        population: Shares, [region].
        distance: [region, region].
        flows: Known trade within the country, [COM, region, region], in any unit.
        local: [COM], true for goods that are traded only as far as they must be.
    """

    regions: Set
    output: Values
    households: Values
    government: Values
    exports: Values
    population: Values
    distance: Values
    flows: Values
    local: NDArray[np.bool_]


def keep_whole(accounts: Database, country: int) -> Pattern:
    """A country that is not split."""
    countries, count = accounts.sets["REG"], len(accounts.sets["COM"])
    own = slice(country, country + 1)
    return Pattern(
        regions=Set(countries.labels[own], (), countries.titles[own], {}, countries.places[own]),
        **dict.fromkeys(_KINDS, np.ones((count, 1))),
        population=np.ones(1),
        distance=np.ones((1, 1)),
        flows=np.ones((count, 1, 1)),
        local=np.zeros(count, bool),
    )


def read_pattern(settings: SplitSettings, sectors: Set, folder: Path, report: Report) -> Pattern:
    if settings.regions and settings.activity:
        pattern = _read_from_tables(settings.regions, settings.activity, settings, sectors, report)
    else:
        file = folder / settings.database
        source = file if file.suffix or file.is_file() else settings.database
        pattern = _read_from_database(termcore.load(source, plugins=()), settings.mapping, sectors)
    if (unknown := ~pattern.output.any(1)).any():
        names = listing(np.array(sectors.labels)[unknown])
        first = pattern.regions.labels[0]
        report.assumed(f"Among {first} and the others, {names} follow the population.")
    output = normalise_shares(pattern.output, 1, pattern.population)
    households, government = (
        normalise_shares(values, 1, normalise_shares(values.sum(0), 0, pattern.population))
        for values in (pattern.households, pattern.government)
    )
    exports = normalise_shares(pattern.exports, 1, output)
    return evolve(
        pattern, output=output, households=households, government=government, exports=exports
    )


def _read_from_database(database: Database, mapping: Path | None, sectors: Set) -> Pattern:
    termcore.check(database, plugins=())
    links, values = _link_sectors(mapping, sectors, database.sets["COM"]), database.values
    use, flows = values("use"), values("trade")[:, DOM]
    exported = quotient(use[:, DOM, FinalUser.EXPORTS], use[:, DOM].sum(1))  # by port
    return Pattern(
        regions=database.sets["REG"],
        output=links @ values("make").sum(1),
        households=links @ use[:, :, FinalUser.HOUSEHOLDS].sum(1),
        government=links @ use[:, :, FinalUser.GOVERNMENT].sum(1),
        exports=links @ np.einsum("cod,cd->co", flows, exported),
        population=normalise_shares(values("population")),
        distance=values("distance") if "distance" in database else np.ones(flows.shape[1:]),
        flows=np.tensordot(links, flows * (1 - exported[:, None]), 1),
        local=np.zeros(len(sectors), bool),
    )


def _link_sectors(mapping: Path | None, sectors: Set, sources: Set) -> Values:
    """[world's sector, the database's]: 1 where the one follows the other."""
    pairs: list[tuple[tuple[int, ...], tuple[int, ...]]]
    if mapping is None:
        pairs = [((k,), sources.find(label)) for k, label in enumerate(sectors.labels)]
        if unmatched := [sectors.labels[ours[0]] for ours, theirs in pairs if not theirs]:
            raise InputError(
                f"The database that splits a country has no sector {listing(unmatched)}. Give "
                "`mapping`, a table with the columns sector and source."
            )
    else:
        table = read_table(mapping, columns=("sector", "source"))
        ours = table.positions("sector", sectors, "the world's sectors")
        theirs = table.positions("source", sources, "the regional database's sectors")
        pairs = list(zip(ours, theirs, strict=True))
    links = np.zeros((len(sectors), len(sources)))
    for pair in pairs:
        links[np.ix_(*pair)] = 1.0
    return links


def _read_from_tables(
    places: Path, activity: Path, settings: SplitSettings, sectors: Set, report: Report
) -> Pattern:
    table = read_table(places, columns=("region", "latitude", "longitude", "population"))
    regions = Set(table.texts("region"), titles=table.texts("title") if "title" in table else ())
    centres = _read_within(table, "latitude", -90, 90), _read_within(table, "longitude", -180, 360)
    population = _read_within(table, "population", 1e-9, np.inf)
    note_unread(table, ("region", "title", "latitude", "longitude", "population"), report)

    table = read_table(activity, columns=("region", "sector", "output"))
    note_unread(table, ("region", "sector", *_KINDS), report)
    rows = table.positions("sector", sectors, "the world's sectors")
    columns = table.positions("region", regions, places.name)
    amounts = {kind: np.zeros((len(sectors), len(regions))) for kind in _KINDS}
    seen = np.zeros((len(sectors), len(regions)), bool)
    given = {kind: _read_within(table, kind, 0, np.inf) for kind in _KINDS if kind in table}
    for row, cell in enumerate(map(np.ix_, rows, columns)):
        if seen[cell].any():
            raise InputError(f"{table.place(row, 'sector')}: this region has that sector twice.")
        seen[cell] = True
        for kind, numbers in given.items():
            amounts[kind][cell] = numbers[row]
    return Pattern(
        regions=regions,
        **amounts,
        population=normalise_shares(population),
        distance=mean_distances(*centres),
        flows=np.zeros((len(sectors), len(regions), len(regions))),
        local=flag_named(sectors, settings.local, "[world.split], key local"),
    )


def _read_within(table: Table, column: str, lowest: float, highest: float) -> Values:
    numbers = table.numbers(column)
    if (bad := ~((numbers >= lowest) & (numbers <= highest))).any():
        place = table.place(int(bad.argmax()), column)
        raise InputError(f"{place} is missing or out of range. Give the region's {column}.")
    return numbers
