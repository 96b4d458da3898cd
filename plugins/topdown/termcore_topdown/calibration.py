"""The coefficients of section 4, for each region of a run that has sub-regions."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from attrs import evolve, frozen
from scipy.sparse import csr_array

from termcore import Database, InputError, Set
from termcore.plugin import Scenario, Values, listing, quotient, report_progress
from termcore_topdown.equations import Extension, Shocks, Structure
from termcore_topdown.margins import Margins
from termcore_topdown.settings import Settings
from termcore_topdown.shares import shares_of
from termcore_topdown.shocks import read_shocks
from termcore_topdown.sources import Source, flag_named
from termcore_topdown.sourcing import (
    Flags,
    Shares,
    horridge,
    lmpst,
    scale_observed_flows,
    seem_local,
)
from termcore_topdown.subregions import Subregions
from termcore_topdown.table import read_ports
from termcore_topdown.totals import Totals, base_totals, margin_positions


@frozen(eq=False)
class Parent:
    """One region of the run. `members` are its sub-regions' positions; `jobs` is by industry."""

    region: int
    members: list[int]
    extension: Extension
    shocks: Shocks
    jobs: Values | None


@frozen(eq=False)
class Calibration:
    names: Set
    centres: tuple[Values, Values] | None
    parents: list[Parent]


def calibrate(scenario: Scenario, database: Database, settings: Settings) -> Calibration:
    source, regions = Source(scenario, database, settings), database.sets["REG"]
    subregions = source.subregions()
    if settings.ports:
        subregions = _with_ports(subregions, read_ports(settings.ports, subregions.names), database)
    if settings.sourcing == "database" and subregions.trade is None:
        raise InputError(
            '[topdown]: sourcing = "database" needs sub-regions that are the regions of a TERM '
            'database. Set over = "regions", and name it in `source`.'
        )
    chosen = _choose_subregions(subregions, regions, settings.within, scenario)
    kept = sorted(k for members in chosen.values() for k in members)
    names = _names(subregions.names, kept, {regions.labels[r]: m for r, m in chosen.items()})
    positions = [np.searchsorted(kept, members).tolist() for members in chosen.values()]
    shocks = read_shocks(settings.shocks, database, names, positions, scenario.groups)

    rules, base = source.margin_rules(), base_totals(database)
    landmass, weights = source.landmasses(subregions.names), source.margin_weights(subregions.names)
    goods = database.sets["COM"]
    local = flag_named(goods, goods.labels if settings.local is None else settings.local, "local")
    parents = []
    for k, (region, members) in enumerate(chosen.items()):
        report_progress("Estimating trade between sub-regions", k / len(chosen))
        distance, totals = subregions.distances(members), base[region]
        structure, jobs = _structure(subregions, members, database, region, totals, settings.gamma)
        estimate = partial(_sourcing, settings, subregions, members, distance, local)
        margins = partial(
            Margins,
            rules,
            distance=distance,
            landmass=landmass[members],
            weights=weights[:, members],
        )
        extension = Extension(structure, totals, estimate, margins)
        parents.append(Parent(region, positions[k], extension, shocks[k], jobs))
    centres = subregions.centres
    return Calibration(names, centres and (centres[0][kept], centres[1][kept]), parents)


def _choose_subregions(
    subregions: Subregions, regions: Set, within: Sequence[str], scenario: Scenario
) -> dict[int, list[int]]:
    """The sub-regions of each region that is to be spread."""
    members = {r: np.flatnonzero(subregions.parents == r).tolist() for r in range(len(regions))}
    if not within:
        return {region: own for region, own in members.items() if own}
    named = (member for name in within for member in scenario.groups.get(name, [name]))
    wanted = np.flatnonzero(flag_named(regions, named, "within")).tolist()
    if empty := [regions.labels[region] for region in wanted if not members[region]]:
        raise InputError(f"[topdown], key within: there are no sub-regions in {listing(empty)}.")
    return {region: members[region] for region in wanted}


def _names(names: Set, kept: list[int], by_parent: dict[str, list[int]]) -> Set:
    """Each region's label selects its sub-regions."""
    groups = {parent: [names.labels[k] for k in own] for parent, own in by_parent.items()}
    if len(kept) < len(names):
        places = [names.places[k] for k in kept] if names.places else ()
        names = evolve(names.subset(names.labels[k] for k in kept), places=places)
    return evolve(names, groups=groups | names.groups)


def _with_ports(subregions: Subregions, ports: dict[str, Values], database: Database) -> Subregions:
    """Goods, the commodities that bear margins, all take the ports' shares. (4.2)"""
    goods = database.arrays["trade_margins"].sum((1, 2, 3, 4))[:, None] > 0
    activity = dict(subregions.activity)
    for kind, values in ports.items():
        activity[kind] = np.where(goods, values, activity.get(kind, 0.0))
    return evolve(subregions, activity=activity)


def _structure(
    subregions: Subregions,
    members: list[int],
    database: Database,
    region: int,
    base: Totals,
    gamma: float,
) -> tuple[Structure, Values | None]:
    """Each kind of activity has the paper's fall-back where the source lacks it. (4.1 to 4.3)"""
    values = database.arrays
    make, wages = values["make"][..., region], values["wages"][..., region].sum(1)
    incomes = wages + values["capital_income"][:, region] + values["land_income"][:, region]

    def shares(kind: str, fallback: Values) -> Values:
        given = subregions.activity.get(kind)
        return fallback if given is None else shares_of(given[:, members], fallback)

    people = np.ones(len(members))
    if subregions.population is not None:
        people = shares_of(subregions.population[members], people)
    economy = shares_of(incomes @ shares_of(subregions.activity["output"][:, members]), people)
    output = shares("output", economy)
    made = shares_of(make @ output, economy)
    paid = shares("wages", output)
    residents = shares_of(wages @ paid, economy)
    structure = Structure(
        output=output,
        wages=paid,
        value_added=shares("value_added", output),
        investment=shares("investment", output),
        households=shares("households", np.tile(residents, (len(make), 1))),
        government=shares("government", made),
        exports=shares("exports", made),
        supply=made,
        products=csr_array(quotient(make, make.sum(0)).T),
        wage_bills=wages,
        factor_incomes=incomes,
        margins=margin_positions(database),
        gamma=gamma,
    )
    used = structure.direct_demand(base, np.ones(output.shape))[len(make) :]
    supply = np.vstack([made, shares("imports", shares_of(used, economy))])
    jobs = values["jobs"][:, region, None] * shares("jobs", paid) if "jobs" in values else None
    return evolve(structure, supply=supply), jobs


def _sourcing(
    settings: Settings,
    subregions: Subregions,
    members: list[int],
    distance: Values,
    local: Flags,
    markets: Sequence[int],
    supply: Values,
    demand: Values,
) -> Shares:
    if settings.sourcing == "horridge":
        return horridge(supply, demand, distance)
    if subregions.trade is not None and settings.sourcing == "database":
        trade = subregions.trade.reshape(-1, *subregions.trade.shape[2:])
        return scale_observed_flows(supply, demand, trade[np.ix_(markets, members, members)])
    candidates = np.append(local, np.zeros_like(local))[markets]  # imports are national goods
    return lmpst(supply, demand, candidates & (bool(settings.local) or seem_local(supply, demand)))
