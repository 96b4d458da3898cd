"""The build steps."""

from typing import Any

import numpy as np
from attrs import evolve

from termcore.plugin import BuildState, Values, flag_named, normalise_shares, quotient
from termcore_tourism.national import extend_table, value_final_purchases
from termcore_tourism.packages import HOLIDAYS, HOSTED, PACKAGES, list_missing, require_packages
from termcore_tourism.placing import place_packages
from termcore_tourism.plan import choose_settings, read_packages
from termcore_tourism.settings import TABLE

_LEAKAGE = 0.01  # as for the builder's own local goods


def add_packages(state: BuildState) -> BuildState:
    """Add them to the detailed table and its activity, and to the recipe's aggregate of it."""
    detail, national = state.detail, state.national
    if not list_missing(national):
        return state
    settings, goods = choose_settings(state), detail.names("COM")
    assert settings.packages is not None
    taken = read_packages(settings.packages, detail.database, goods)
    placed = place_packages(state, settings, taken)

    whole = value_final_purchases(detail.database)
    for title, moved, bought in zip(PACKAGES.titles, taken * whole, whole, strict=True):
        state.report.moved(f"Purchases became the package {title}", moved.sum(), bought.sum())
    links = detail.towards(national, "COM").links
    merged = quotient(links @ (taken * whole), links @ whole)

    # [COM, package]: the part of its domestic purchases of an aggregate that is served on the spot.
    named = settings.lodging if settings.local is None else settings.local
    local = np.outer(flag_named(goods, named, f"{TABLE}.local"), np.isin(PACKAGES.labels, HOSTED))
    inputs = (taken * whole)[:, :, 0].T
    on_the_spot = quotient(links @ (inputs * local), links @ inputs)
    aggregates = {**detail.aggregates, **{label: label for label in PACKAGES.labels}}
    return placed.replace(
        national=extend_table(national, merged),
        detail=evolve(detail, database=extend_table(detail.database, taken), aggregates=aggregates),
        kept=state.kept | {TABLE: dict(zip(national.sets["COM"].labels, on_the_spot, strict=True))},
    )


def buy_on_the_spot(state: BuildState) -> BuildState:
    """Travellers sleep and eat where they are, and only domestic holidays cross a border."""
    if TABLE not in state.kept:
        return state
    served = _sum_local_purchases(state)

    def find_origins(market: Any) -> Values:
        usual, label = state.sourcing(market), market.commodity
        if market.source == "imp" or label == HOLIDAYS:
            return usual
        if label in PACKAGES.labels:  # margins on its inputs may part supply from demand a little
            exact = np.allclose(market.supply, market.use, rtol=1e-12, atol=0)
            at_home = np.full(len(usual), 1.0 if exact else 1 - _LEAKAGE)
        elif label in served:
            at_home = quotient(served[label], market.use).clip(max=1 - _LEAKAGE)
        else:
            return usual
        at_home = at_home * (market.supply > 0)
        return normalise_shares(usual * (1 - at_home) + np.diag(at_home), 0)

    return state.replace(sourcing=find_origins)


def finish_database(state: BuildState) -> BuildState:
    """Travellers choose among regions by their package, and not room by room."""
    database = state.database
    require_packages(database)
    if TABLE not in state.kept:
        if TABLE in state.recipe:
            state.report.odd(f"[{TABLE}] is not used: the data have the four packages already.")
        return state
    elasticity = database.values("origin_elasticity").copy()
    for label, served in _sum_local_purchases(state).items():
        for good in database.sets["COM"].find(label):
            elasticity[good] *= max(0, 1 - served.sum() / database.values("trade")[good].sum())
    state.report.assumed(
        "What travellers buy on the spot starts out from their own region, and does not move "
        "among regions: each origin_elasticity is scaled by the share of the good's other buyers."
    )
    return state.replace(database=database.replace(origin_elasticity=elasticity))


def _sum_local_purchases(state: BuildState) -> dict[str, Values]:
    """What travellers buy on the spot in each region, for the commodities that have any."""
    sets, basic = state.national.sets, state.national.values("basic")
    columns = [sets["IND"].labels.index(label) for label in PACKAGES.labels]
    return {
        label: (basic[good, 0, columns] * parts) @ state.shares.output[columns]
        for good, label in enumerate(sets["COM"].labels)
        if np.any(parts := state.kept[TABLE].get(label, 0.0))
    }
