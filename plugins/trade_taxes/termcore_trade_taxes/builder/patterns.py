"""Where in a country things happen, from a TERM database of it or from two tables."""

from pathlib import Path

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

import termcore
from termcore import Database, InputError, Set
from termcore.plugin import Report, Table, Values, listing, mean_distances, quotient, read_table
from termcore_trade_taxes.builder.settings import SplitSettings
from termcore_trade_taxes.builder.shares import DOM, GOVERNMENT, HOUSEHOLDS, flag_named, shares_of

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


def whole(accounts: Database, country: int) -> Pattern:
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
        pattern = _from_tables(settings.regions, settings.activity, settings, sectors)
    else:
        file = folder / settings.database
        source = file if file.suffix or file.is_file() else settings.database
        pattern = _from_database(termcore.load(source, plugins=()), settings.mapping, sectors)
    if (unknown := ~pattern.output.any(1)).any():
        names = listing(np.array(sectors.labels)[unknown])
        first = pattern.regions.labels[0]
        report.assumed(f"Among {first} and the others, {names} follow the population.")
    output = shares_of(pattern.output, 1, pattern.population)
    households, government = (
        shares_of(values, 1, shares_of(values.sum(0), 0, pattern.population))
        for values in (pattern.households, pattern.government)
    )
    exports = shares_of(pattern.exports, 1, output)
    return evolve(
        pattern, output=output, households=households, government=government, exports=exports
    )


def _from_database(database: Database, mapping: Path | None, sectors: Set) -> Pattern:
    termcore.check(database, plugins=())
    links, values = _links(mapping, sectors, database.sets["COM"]), database.values
    use, flows = values("use"), values("trade")[:, DOM]
    exported = quotient(use[:, DOM, -1], use[:, DOM].sum(1))  # by port
    return Pattern(
        regions=database.sets["REG"],
        output=links @ values("make").sum(1),
        households=links @ use[:, :, HOUSEHOLDS].sum(1),
        government=links @ use[:, :, GOVERNMENT].sum(1),
        exports=links @ np.einsum("cod,cd->co", flows, exported),
        population=shares_of(values("population")),
        distance=values("distance") if "distance" in database else np.ones(flows.shape[1:]),
        flows=np.tensordot(links, flows * (1 - exported[:, None]), 1),
        local=np.zeros(len(sectors), bool),
    )


def _links(mapping: Path | None, sectors: Set, sources: Set) -> Values:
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


def _from_tables(places: Path, activity: Path, settings: SplitSettings, sectors: Set) -> Pattern:
    table = read_table(places, columns=("region", "latitude", "longitude", "population"))
    regions = Set(table.texts("region"), titles=table.texts("title") if "title" in table else ())
    centres = _within(table, "latitude", -90, 90), _within(table, "longitude", -180, 360)
    population = _within(table, "population", 1e-9, np.inf)

    table = read_table(activity, columns=("region", "sector", "output"))
    rows = table.positions("sector", sectors, "the world's sectors")
    columns = table.positions("region", regions, places.name)
    amounts = {kind: np.zeros((len(sectors), len(regions))) for kind in _KINDS}
    seen = np.zeros((len(sectors), len(regions)), bool)
    given = {kind: _within(table, kind, 0, np.inf) for kind in _KINDS if kind in table}
    for row, cell in enumerate(map(np.ix_, rows, columns)):
        if seen[cell].any():
            raise InputError(f"{table.place(row, 'sector')}: this region has that sector twice.")
        seen[cell] = True
        for kind, numbers in given.items():
            amounts[kind][cell] = numbers[row]
    return Pattern(
        regions=regions,
        **amounts,
        population=shares_of(population),
        distance=mean_distances(*centres),
        flows=np.zeros((len(sectors), len(regions), len(regions))),
        local=flag_named(sectors, settings.local, "the world's sectors"),
    )


def _within(table: Table, column: str, lowest: float, highest: float) -> Values:
    numbers = table.numbers(column)
    if (bad := ~((numbers >= lowest) & (numbers <= highest))).any():
        place = table.place(int(bad.argmax()), column)
        raise InputError(f"{place} is missing or out of range. Give the region's {column}.")
    return numbers
