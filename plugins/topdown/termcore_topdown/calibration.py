"""The coefficients of section 4, for each region of a run that has sub-regions."""

from collections.abc import Sequence
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from attrs import evolve, frozen
from scipy.sparse import csr_array

from termcore import Database, InputError, Set
from termcore.plugin import (
    Scenario,
    Values,
    expand_database,
    flag_named,
    listing,
    normalise_shares,
    quotient,
    report_progress,
)
from termcore_topdown.equations import Extension, Shocks, Structure
from termcore_topdown.margins import Margins
from termcore_topdown.named import IMP, Named, apply, divide, read_array, share_out, stack
from termcore_topdown.settings import Settings
from termcore_topdown.shocks import read_shocks
from termcore_topdown.sources import Source
from termcore_topdown.sourcing import (
    Flags,
    Shares,
    estimate_by_horridge,
    estimate_by_lmpst,
    find_local_markets,
    scale_observed_flows,
)
from termcore_topdown.subregions import Subregions
from termcore_topdown.table import read_ports
from termcore_topdown.totals import Totals, find_base_totals, find_margin_goods

_NEGLIGIBLE = 1e-3  # of a parent's output


@frozen(eq=False)
class Parent:
    """One region of the run. `members` are its sub-regions' positions; `jobs` is by industry."""

    region: int
    members: list[int]
    extension: Extension
    shocks: Shocks
    jobs: Named | None


@frozen(eq=False)
class Calibration:
    """`job_density` is jobs a head, over the parent's. `notes` are for the user."""

    names: Set
    centres: tuple[Values, Values] | None
    parents: list[Parent]
    job_density: Values
    notes: list[str]


# A run's periods, its notes and its report share one database.
_CALIBRATIONS: WeakKeyDictionary[Database, tuple[Settings, Calibration]] = WeakKeyDictionary()


def find_calibration(scenario: Scenario, database: Database, settings: Settings) -> Calibration:
    if database not in _CALIBRATIONS or _CALIBRATIONS[database][0] is not settings:
        dense = expand_database(database, "The plugin topdown")
        _CALIBRATIONS[database] = settings, calibrate(scenario, dense, settings)
    return _CALIBRATIONS[database][1]


def calibrate(scenario: Scenario, database: Database, settings: Settings) -> Calibration:
    source, regions = Source(scenario, database, settings), database.sets["REG"]
    flag_named(database.sets["IND"], settings.indexes, "[topdown], key indexes")
    subregions = source.find_subregions()
    ports = read_ports(settings.ports, subregions.names, database) if settings.ports else {}
    subregions = _add_ports(subregions, ports)
    if settings.sourcing == "database" and subregions.trade is None:
        raise InputError(
            '[topdown]: sourcing = "database" needs sub-regions that are the regions of a TERM '
            'database. Set over = "regions", and name it in `source`.'
        )
    chosen = _choose_subregions(subregions, regions, source.find_wanted())
    kept = sorted(k for members in chosen.values() for k in members)
    names = _name_subregions(
        subregions.names, kept, {regions.labels[r]: m for r, m in chosen.items()}
    )
    positions = [np.searchsorted(kept, members).tolist() for members in chosen.values()]
    shocks = read_shocks(settings.shocks, database, names, positions, scenario.groups)

    rules, base = source.read_margin_rules(), find_base_totals(database)
    landmass, weights = (
        source.number_landmasses(subregions.names),
        source.read_margin_weights(subregions.names),
    )
    goods = database.sets["COM"]
    local = flag_named(
        goods, goods.labels if settings.local is None else settings.local, "[topdown], key local"
    )
    parents = []
    for k, (region, members) in enumerate(chosen.items()):
        report_progress("Estimating trade between sub-regions", k / len(chosen))
        distance, totals = subregions.measure_distances(members), base.pick_region(region)
        structure, jobs = _calibrate_structure(
            subregions, members, database, region, totals, settings.gamma
        )
        estimate = partial(_estimate_sourcing, settings, subregions, members, distance, local)
        margins = partial(
            Margins,
            rules,
            distance=distance,
            landmass=landmass[members],
            weights=weights.at(SUBREG=members),
        )
        extension = Extension(structure, totals, estimate, margins)
        parents.append(Parent(region, positions[k], extension, shocks[k], jobs))

    idle = source.find_idle_settings()
    for text in settings.shocks:
        trials = read_shocks({text: 50}, database, names, positions, scenario.groups)
        if not any(p.extension.is_moved_by(t) for p, t in zip(parents, trials, strict=True)):
            idle.append(f"the shock {text}, as those shares are zero or all move together")
    with_ports = {k for cargo in ports.values() for k in np.flatnonzero(cargo.sum("COM").values)}
    if unused := with_ports.difference(kept):
        labels = listing((subregions.names.labels[k] for k in sorted(unused)), 4)
        idle.append(f"the ports of {labels}, as their regions are not spread")
    notes = [*subregions.notes, *_note_gaps(subregions, chosen, database)]
    notes += [f"In [topdown], this has no effect: {text}." for text in idle]
    centres = subregions.centres and (subregions.centres[0][kept], subregions.centres[1][kept])
    density = _measure_job_density(subregions, parents, kept)
    return Calibration(names, centres, parents, density, notes)


def _choose_subregions(
    subregions: Subregions, regions: Set, wanted: list[int]
) -> dict[int, list[int]]:
    """The sub-regions of each region that is to be spread."""
    members = {r: np.flatnonzero(subregions.parents == r).tolist() for r in range(len(regions))}
    if not wanted:
        return {region: own for region, own in members.items() if own}
    if empty := [regions.labels[region] for region in wanted if not members[region]]:
        raise InputError(f"[topdown], key within: there are no sub-regions in {listing(empty)}.")
    return {region: members[region] for region in wanted}


def _name_subregions(names: Set, kept: list[int], by_parent: dict[str, list[int]]) -> Set:
    """Each region's label selects its sub-regions."""
    groups = {parent: [names.labels[k] for k in own] for parent, own in by_parent.items()}
    if len(kept) < len(names):
        places = [names.places[k] for k in kept] if names.places else ()
        names = evolve(names.subset(names.labels[k] for k in kept), places=places)
    return evolve(names, groups=groups | names.groups)


def _add_ports(subregions: Subregions, ports: dict[str, Named]) -> Subregions:
    """The commodities that the table covers take its shares."""
    activity = dict(subregions.activity)
    for kind, values in ports.items():
        covered = values.sum("SUBREG").nonzero()
        activity[kind] = apply(np.where, covered, values, activity.get(kind, 0.0))
    return evolve(subregions, activity=activity)


def _measure_job_density(subregions: Subregions, parents: list[Parent], kept: list[int]) -> Values:
    """Each sub-region's jobs a head, over its parent's; 1 where that is unknown."""
    density = np.ones(len(kept))
    for parent in parents:
        if parent.jobs is not None and subregions.population is not None:
            people = normalise_shares(subregions.population[kept][parent.members])
            jobs = normalise_shares(parent.jobs.sum("IND").values)
            density[parent.members] = quotient(jobs, people, 1.0)
    return density


def _note_gaps(
    subregions: Subregions, chosen: dict[int, list[int]], database: Database
) -> list[str]:
    """The industries that a parent has, but none of its sub-regions."""
    output, known = read_array(database, "make").sum("COM"), subregions.activity["output"]
    industries, regions = database.sets["IND"].labels, database.sets["REG"].labels
    lacking = []
    for region, members in chosen.items():
        size = output.at(REG=region).values
        absent = ~known.at(SUBREG=members).values.any(1) & (size > _NEGLIGIBLE * size.sum())
        lacking += [f"{industries[j]} in {regions[region]}" for j in np.flatnonzero(absent)]
    text = f"No sub-region is known to have {listing(lacking, 4)}: they follow the other activity."
    return [text] if lacking else []


def _calibrate_structure(
    subregions: Subregions,
    members: list[int],
    database: Database,
    region: int,
    base: Totals,
    gamma: float,
) -> tuple[Structure, Named | None]:
    """Each kind of activity has the paper's fall-back where the source lacks it. (4.1 to 4.3)"""

    def read_own(name: str) -> Named:
        return read_array(database, name).at(REG=region)

    def share_activity(kind: str, fallback: Named) -> Named:
        given = subregions.activity.get(kind)
        return fallback if given is None else share_out(given.at(SUBREG=members), fallback)

    make, wages = read_own("make"), read_own("wages").sum("OCC")
    incomes = wages + read_own("capital_income") + read_own("land_income")
    people = Named(np.ones(len(members)), "SUBREG")
    if subregions.population is not None:
        people = share_out(Named(subregions.population[members], "SUBREG"), people)
    known = share_out(subregions.activity["output"].at(SUBREG=members))
    economy = share_out(incomes.dot(known, "IND"), people)
    output = share_activity("output", economy)
    made = share_out(make.dot(output, "IND"), economy)
    paid = share_activity("wages", output)
    residents = share_out(wages.dot(paid, "IND"), economy)
    structure = Structure(
        output=output,
        wages=paid,
        value_added=share_activity("value_added", output),
        investment=share_activity("investment", output),
        households=share_activity("households", residents),
        government=share_activity("government", made),
        exports=share_activity("exports", made),
        supply=made,
        products=csr_array(divide(make, make.sum("COM")).arrange("IND COM")),
        wage_bills=wages,
        factor_incomes=incomes,
        margins=find_margin_goods(database),
        gamma=gamma,
    )
    imported = structure.find_direct_demand(base, 0 * output + 1).at(SRC=IMP)
    supply = stack("SRC", made, share_activity("imports", share_out(imported, economy)))
    jobs = read_own("jobs") * share_activity("jobs", paid) if "jobs" in database else None
    return evolve(structure, supply=supply), jobs


def _estimate_sourcing(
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
        return estimate_by_horridge(supply, demand, distance)
    if subregions.trade is not None and settings.sourcing == "database":
        trade = subregions.trade.reshape(-1, *subregions.trade.shape[2:])
        return scale_observed_flows(supply, demand, trade[np.ix_(markets, members, members)])
    candidates = np.append(local, np.zeros_like(local))[markets]  # imports are national goods
    return estimate_by_lmpst(
        supply, demand, candidates & (bool(settings.local) or find_local_markets(supply, demand))
    )
