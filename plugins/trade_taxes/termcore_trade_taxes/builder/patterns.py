"""Where in a country things happen, from a TERM database of it or from two tables."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

import termcore
from termcore import Database, InputError, Set
from termcore.plugin import (
    FinalUser,
    Report,
    Values,
    flag_named,
    listing,
    mean_distances,
    normalise_shares,
    quotient,
    read_table,
)
from termcore_trade_taxes.builder.margins import spread_numbers
from termcore_trade_taxes.builder.ports import Ports, read_ports
from termcore_trade_taxes.builder.table import note_unread, read_within
from termcore_trade_taxes.schema import DOM
from termcore_trade_taxes.settings import SplitSettings

_DATA = Path(__file__).parent.parent / "data"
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
        exponent: [COM], of distance. (r11)
        islands: [region], true for those whose margins are weighted.
        jobs: [COM, region], if they are known.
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
    exponent: Values
    islands: NDArray[np.bool_]
    jobs: Values | None = None
    ports: Ports | None = None

    def select(self, chosen: NDArray[np.bool_]) -> "Pattern":
        """The pattern of some of the regions, before its amounts become shares."""
        cut = {kind: getattr(self, kind)[..., chosen] for kind in (*_KINDS, "islands")}
        return evolve(
            self,
            **cut,
            regions=self.regions.subset(np.array(self.regions.labels)[chosen].tolist()),
            population=normalise_shares(self.population[chosen]),
            distance=self.distance[chosen][:, chosen],
            flows=self.flows[:, chosen][:, :, chosen],
        )


def keep_whole(accounts: Database, country: int) -> Pattern:
    """A country that is not split."""
    countries, count = accounts.sets["REG"], len(accounts.sets["COM"])
    own = slice(country, country + 1)
    whole: dict[str, Any] = dict.fromkeys(_KINDS, np.ones((count, 1)))
    return Pattern(
        regions=Set(countries.labels[own], (), countries.titles[own], {}, countries.places[own]),
        **whole,
        population=np.ones(1),
        distance=np.ones((1, 1)),
        flows=np.ones((count, 1, 1)),
        local=np.zeros(count, bool),
        exponent=np.ones(count),
        islands=np.zeros(1, bool),
    )


def read_patterns(
    name: str, settings: SplitSettings, accounts: Database, folder: Path, report: Report
) -> dict[int, Pattern]:
    """The pattern of each country that a table [world.split.NAME] splits."""
    sectors, countries, where = accounts.sets["COM"], accounts.sets["REG"], f"[world.split.{name}]"
    named = countries.positions(name, "the countries, for [world.split]")
    settings = _add_bundled(settings, sectors, where)
    if settings.regions and settings.activity:
        whole = _read_from_tables(settings.regions, settings.activity, settings, sectors, report)
        table = read_table(settings.regions)
        owners = table.texts("country") if "country" in table else []
    else:
        source = locate_database(settings.database, folder)
        whole = _read_from_database(termcore.load(source, plugins=()), settings.mapping, sectors)
        owners = []
    whole = evolve(whole, islands=flag_named(whole.regions, settings.islands, f"{where}, islands"))
    if len(named) > 1 and (settings.ports or not owners):
        raise InputError(
            f"{where} must name one country, unless it has no ports and its table of regions has "
            "the column `country`."
        )
    patterns = {named[0]: whole}
    if owners:
        found = [countries.find(owner) for owner in owners]
        patterns = {
            k: whole.select(np.array([own == (k,) for own in found]))
            for k in named
            if (k,) in found
        }
        if absent := [countries.labels[k] for k in named if k not in patterns]:
            text = f"The table of regions for {where} has none in {listing(absent)}"
            if not patterns:
                raise InputError(f"{text}. Its countries are {listing(sorted(set(owners)), 30)}.")
            report.assumed(f"{text}, so they stay whole.")
    if settings.ports:
        [(k, pattern)] = patterns.items()
        ports = read_ports(settings.ports, sectors, countries, pattern.regions, report)
        patterns[k] = evolve(pattern, ports=ports)
    return {k: _convert_to_shares(pattern, sectors, report) for k, pattern in patterns.items()}


def locate_database(name: str, folder: Path) -> Path | str:
    """A file beside the recipe, or else the name of a bundled database."""
    file = folder / name
    return file if file.suffix or file.is_file() else name


def _add_bundled(settings: SplitSettings, sectors: Set, where: str) -> SplitSettings:
    """The settings of a bundled split, under any that the recipe gives."""
    if not settings.bundled:
        return settings
    folder = _DATA / settings.bundled
    bundled = tomllib.loads((folder / "split.toml").read_text(encoding="utf-8"))
    if not all(map(sectors.find, bundled["exponent"])):
        raise InputError(f'{where}: these regions need the sectors of extends = "world-2022".')
    return evolve(
        settings,
        bundled="",
        regions=folder / "regions.csv",
        activity=folder / "activity.csv",
        local=settings.local or tuple(bundled["local"]),
        islands=settings.islands or tuple(bundled["islands"]),
        exponent=bundled["exponent"] | settings.exponent,
    )


def _convert_to_shares(pattern: Pattern, sectors: Set, report: Report) -> Pattern:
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
    jobs = None
    if "jobs" in database and (links.sum(0) <= 1).all():  # otherwise some would count twice
        products = normalise_shares(values("make").sum(2), 0)
        same = database.sets["IND"].labels == database.sets["COM"].labels
        jobs = links @ (values("jobs") if same else products @ values("jobs"))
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
        exponent=np.ones(len(sectors)),
        islands=np.zeros(flows.shape[-1], bool),
        jobs=jobs,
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
    centres = read_within(table, "latitude", -90, 90), read_within(table, "longitude", -180, 360)
    population = read_within(table, "population", 1e-9, np.inf)
    known = "region", "country", "title", "latitude", "longitude", "population"
    note_unread(table, known, report)

    table = read_table(activity, columns=("region", "sector", "output"))
    note_unread(table, ("region", "sector", *_KINDS), report)
    rows = table.positions("sector", sectors, "the world's sectors")
    columns = table.positions("region", regions, places.name)
    amounts: dict[str, Any] = {kind: np.zeros((len(sectors), len(regions))) for kind in _KINDS}
    seen = np.zeros((len(sectors), len(regions)), bool)
    given = {kind: read_within(table, kind, 0, np.inf) for kind in _KINDS if kind in table}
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
        exponent=spread_numbers(sectors, settings.exponent, 1.0, "[world.split], key exponent"),
        islands=np.zeros(len(regions), bool),
    )
