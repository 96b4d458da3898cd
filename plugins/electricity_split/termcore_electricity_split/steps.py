"""The build steps.

With a national table, the industry is split there, so that each region buys the fuels of its own
plants. Power is traded between regions as one good, and then split by where it came from. A
database that has no national table, such as a world's, is split region by region at the end.
"""

from itertools import repeat

import numpy as np
from attrs import evolve

from termcore import Database, InputError, Set
from termcore.plugin import (
    BuildState,
    Nations,
    RegionalSplit,
    Regrouping,
    SectorPart,
    Values,
    kept_apart,
    listing,
    regrouped,
    split_in_regions,
    split_sector,
)
from termcore_electricity_split.costs import Division, divide_costs
from termcore_electricity_split.kinds import (
    DISTRIBUTION,
    GENERATION,
    GENERATOR_SET,
    GENERATORS,
    KINDS,
    PARTS,
)
from termcore_electricity_split.margin import add_distribution_margin
from termcore_electricity_split.plan import Plan, find_sector, plan_split
from termcore_electricity_split.settings import DATED, TABLE, Settings
from termcore_electricity_split.sites import Sites

_FOLLOWING_PLANTS = ("output", "wages", "capital", "investment")
_PLANNED = f"{TABLE}.plan"


def separate_electricity(state: BuildState) -> BuildState:
    """Keep electricity out of any aggregate of utilities."""
    places = state.places
    sector = find_sector(state, state.detail.database, Sites(places.names, places.sizes))
    return kept_apart(state, [sector])


def plan_parts(state: BuildState) -> BuildState:
    """Each part's share of the sector, and the places where each type generates."""
    places, table = state.places, state.detail.database
    sites = Sites(places.names, places.sizes, places.latitude, places.longitude, places.area)
    industry = table.sets["IND"].labels.index(find_sector(state, table, sites))
    plan = plan_split(
        state, table, evolve(sites, output=state.activity.kinds["output"].shares[industry])
    )

    flows = table.arrays
    purchases = (flows["basic"] + flows["margins"].sum(-1) + flows["tax"])[:, :, industry].sum(1)
    costs = flows["make"][:, industry].sum() + flows["stocks"][industry]
    own = table.sets["COM"].labels.index(plan.sector)
    division = divide_costs(purchases, costs, plan.gwh.sum(1), plan.burns, own, plan.settings)
    _report_split(state, plan, [division], float(purchases @ plan.burns.any(0)))

    # Fuels are known in the detailed table, even where the recipe merges them with other goods.
    links = state.detail.towards(state.national, "COM").links
    bought = links @ (division.inputs * purchases).T
    special = links[:, own] + links @ plan.burns.any(0)
    labels = state.national.sets["COM"].labels
    known = {
        label: dict(zip(PARTS.labels, amounts / amounts.sum(), strict=True))
        for label, amounts, count in zip(labels, bought, special, strict=True)
        if count and amounts.any()
    }

    patterns = [*(gwh if gwh.any() else None for gwh in plan.gwh), None]
    parts = map(SectorPart, PARTS.labels, repeat(plan.sector), division.output, patterns)
    kept = state.kept | {_PLANNED: (plan, division, known)}
    return state.replace(parts=(*state.parts, *parts), kept=kept)


def split_nation(state: BuildState) -> BuildState:
    plan, division, known = state.kept[_PLANNED]
    detail, national = state.detail, state.national
    label = detail.aggregates.get(plan.sector, plan.sector)
    national = split_sector(
        national,
        label,
        _name_parts(national.sets["COM"], label),
        division.output,
        costs=known,
        sales={"imports": {DISTRIBUTION: 0.0}},
    )
    if not plan.settings.national_mix:
        national = _pool_generators(national)
    gwh = plan.gwh @ state.regions.membership.T
    return state.replace(national=national, kept=state.kept | {TABLE: gwh})


def place_generators(state: BuildState) -> BuildState:
    """Each type is where it generates. Distribution keeps the whole sector's pattern."""
    gwh = state.kept[TABLE]
    rows = [state.national.sets["IND"].labels.index(label) for label in GENERATORS]
    placed = {kind: getattr(state.shares, kind).copy() for kind in _FOLLOWING_PLANTS}
    for row, amounts in zip(rows, gwh, strict=True):
        for shares in placed.values() if amounts.any() else ():
            shares[row] = amounts / amounts.sum()
    return state.replace(shares=evolve(state.shares, **placed))


def split_regions(state: BuildState) -> BuildState:
    database = state.database
    if "generation" in database:
        if TABLE in state.recipe:
            state.report.odd(f"[{TABLE}] is not used: the database is split already.")
        return state
    if TABLE not in state.kept:
        database, gwh, plan = _split_in_place(state)
    else:
        gwh, plan = state.kept[TABLE], state.kept[_PLANNED][0]
        if GENERATION in database.sets["COM"].labels:
            mix = np.repeat((gwh.sum(1) / gwh.sum())[:, None], gwh.shape[1], 1)
            split = RegionalSplit(GENERATOR_SET, mix)
            database = split_in_regions(database, {GENERATION: split})
    if state.recipe.table(TABLE, Settings).margin:
        database = add_distribution_margin(database, state.report.moved)
    if plan.dated:
        about = {**database.about, DATED: plan.dated}
        database = Database(database.sets, database.arrays, database.schema, about, database.unused)
    industries = np.equal.outer(database.sets["IND"].labels, GENERATORS)
    goods = np.isin(database.sets["COM"].labels, GENERATORS)
    return state.replace(database=database.replace(generation=industries @ gwh, is_power=goods))


def _split_in_place(state: BuildState) -> tuple[Database, Values, Plan]:
    database = state.database
    flows, regions = database.arrays, database.sets["REG"]
    sites = Sites(regions, flows["population"], flows.get("latitude"), flows.get("longitude"))
    industry = database.sets["IND"].labels.index(find_sector(state, database, sites))
    costs = flows["make"][:, industry].sum(0) + flows["stocks"][industry]
    plan = plan_split(state, database, evolve(sites, output=costs))
    if plan.settings.national_mix:
        raise InputError(
            f"{state.recipe.name}, [{TABLE}]: national_mix needs a recipe with a national table."
        )
    if (idle := plan.gwh.any(0) & (costs <= 0)).any():
        names = listing(np.array(regions.labels)[idle])
        state.report.odd(f"Plants are left out in {names}, where {plan.sector} has no output.")
    if (bare := ~plan.gwh.any(0) & (costs > 0)).any():
        names = listing(np.array(regions.labels)[bare])
        state.report.odd(f"{plan.sector} is all distribution in {names}, for want of plants.")
    gwh = plan.gwh * ~idle

    goods = database.sets["COM"].labels
    purchases = (flows["use"][:, :, industry] + flows["tax"][:, :, industry]).sum(1)
    own = goods.index(plan.sector)
    divisions = [
        divide_costs(purchases[:, r], costs[r], gwh[:, r], plan.burns, own, plan.settings)
        for r in range(len(regions))
    ]
    _report_split(state, plan, divisions, float(purchases.sum(1) @ plan.burns.any(0)))
    inputs = np.stack([division.inputs for division in divisions], -1)
    output = np.stack([division.output for division in divisions], -1)
    split = RegionalSplit(
        PARTS,
        np.stack([division.rest for division in divisions], -1),
        {label: inputs[:, k] for k, label in enumerate(goods)},
        # In a world, one region's imports are another's output.
        imports=output if Nations.of(database).is_world else None,
    )
    return split_in_regions(database, {plan.sector: split}), gwh, plan


def _name_parts(goods: Set, label: str) -> Set:
    """The parts, which the sector's title selects as its label and code do."""
    title = goods.titles[goods.labels.index(label)] if goods.titles else ""
    return evolve(PARTS, groups=PARTS.groups | ({title: PARTS.labels} if title else {}))


def _pool_generators(national: Database) -> Database:
    """The table with one commodity that all the generators make."""
    goods = national.sets["COM"]
    labels = [GENERATION if label in GENERATORS else label for label in goods.labels]
    codes = {GENERATION: goods.codes[labels.index(GENERATION)]} if goods.codes else {}
    return regrouped(national, {"COM": Regrouping.of(goods, labels, codes=codes)})


def _report_split(state: BuildState, plan: Plan, divisions: list[Division], fuel: float) -> None:
    totals = plan.gwh.sum(1)
    mix = ", ".join(f"{kind} {gwh:,.0f}" for kind, gwh in zip(KINDS, totals, strict=True) if gwh)
    state.report.built(f"{plan.sector} is split by generation in GWh: {mix}.")
    state.report.assumed(
        f"Distribution is {plan.settings.distribution:.0%} of {plan.sector}. Every type of "
        "generation earns the same per GWh, unless it needs more to pay for its fuel."
    )
    least = min(division.output[-1] for division in divisions)
    if least < plan.settings.distribution - 1e-3:
        state.report.odd(f"Dear fuel leaves distribution as little as {least:.0%} of the sector.")
    if unburnt := sum(division.unburnt for division in divisions):
        text = "Fuel that its generators are too small to burn went to distribution"
        state.report.moved(text, unburnt, fuel)
