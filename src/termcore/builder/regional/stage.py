"""The regional stage, as named steps that plugins can go before or after."""

import numpy as np
from attrs import evolve

from termcore.builder.recipe import Recipe
from termcore.builder.regional.activity import estimate_activity
from termcore.builder.regional.classification import Classification, Detail
from termcore.builder.regional.corrections import read_corrections
from termcore.builder.regional.exactness import flag_corrected, restore_output
from termcore.builder.regional.grouping import merge_sets
from termcore.builder.regional.hinterlands import Hinterlands
from termcore.builder.regional.margins import StrandedMarginError
from termcore.builder.regional.observed import blend_observed
from termcore.builder.regional.parameters import apply_parameters, inherit_parameters
from termcore.builder.regional.places import read_places
from termcore.builder.regional.ports import move_trade_to_ports
from termcore.builder.regional.regions import describe_routes, group_places, measure_distances
from termcore.builder.regional.regsupp import Supplement
from termcore.builder.regional.review import require_memory, require_supply, require_whole
from termcore.builder.regional.settings import (
    ActivitySettings,
    ByName,
    GroupingSettings,
    HarSettings,
    MarginSettings,
    PlaceSettings,
    PortSettings,
    RegionSettings,
    TradeSettings,
)
from termcore.builder.regional.shares import (
    count_regional_jobs,
    flag_observed,
    move_local_output,
    require_local_balance,
    sum_regional_shares,
)
from termcore.builder.regional.sourcing import estimate_sourcing, flag_local_goods
from termcore.builder.regional.trade import Trade
from termcore.builder.regional.users import Users
from termcore.builder.state import BuildState
from termcore.builder.steps import BuildStep
from termcore.database import Database
from termcore.database.shares import quotient

_HAULS_SETTLED = 1e-3  # mean relative change in the weights on margins
_MOST_HAUL_ROUNDS = 12
_LAST_RESORT = 0.01  # the least margin weight that TERM's own build allows


_TABLES = {
    "sectors": GroupingSettings,
    "har": HarSettings,
    "places": PlaceSettings,
    "regions": RegionSettings,
    "activity": ActivitySettings,
    "ports": PortSettings,
    "trade": TradeSettings,
    "margins": MarginSettings,
}


def require_valid_tables(recipe: Recipe) -> None:
    """Find a misspelt key or a missing file before any long step runs."""
    for name, settings in _TABLES.items():
        recipe.table(name, settings)


def _merge_sectors(state: BuildState) -> BuildState:
    settings = state.recipe.table("sectors", GroupingSettings)
    require_supply(state.national)
    where = f"{state.recipe.name}, [sectors]"
    national, aggregates = merge_sets(state.national, ("COM", "IND"), settings, where)
    return state.replace(national=national, detail=Detail(state.national, aggregates))


def _read_supplement(state: BuildState) -> BuildState:
    return state.replace(supplement=Supplement.read(state.recipe.table("har", HarSettings)))


def _read_places(state: BuildState) -> BuildState:
    column = state.recipe.table("regions", RegionSettings).column
    places = read_places(
        state.recipe.table("places", PlaceSettings), column, state.supplement, state.report
    )
    return state.replace(places=places)


def _group_places(state: BuildState) -> BuildState:
    settings = state.recipe.table("regions", RegionSettings)
    regions = group_places(state.places, settings, f"{state.recipe.name}, [regions]", state.report)
    require_memory(state.national, len(regions.names))
    return state.replace(regions=regions)


def _measure_distances(state: BuildState) -> BuildState:
    return state.replace(distance=measure_distances(state.regions, state.report))


def _estimate_activity(state: BuildState) -> BuildState:
    settings = state.supplement.activity(state.recipe.table("activity", ActivitySettings))
    known = state.recipe.table("corrections", dict[str, float])
    where = f"{state.recipe.name}, [corrections]"
    corrections = read_corrections(known, state.detail, state.regions, where) if known else []
    activity = estimate_activity(state.detail, state.places, settings, state.report, corrections)
    return state.replace(activity=activity)


def _sum_shares(state: BuildState) -> BuildState:
    shares = sum_regional_shares(state.activity, state.regions, state.detail, state.national)
    return state.replace(shares=shares)


def _place_local_industries(state: BuildState) -> BuildState:
    require_whole(state.shares, state.national, len(state.regions.names))
    settings = state.recipe.table("trade", TradeSettings)
    local = flag_local_goods(settings, state.supplement, _classify_sectors(state, "COM"))
    industries = _classify_sectors(state, "IND")
    free = {
        kind: ~flag_observed(state.activity, kind, industries)
        for kind in ("wages", "capital", "investment")
    }
    fixed = flag_corrected(state.activity.corrections, industries, state.regions)
    shares = move_local_output(state.shares, state.national, local, free, fixed, state.report)
    users = Users(state.national, shares)
    require_local_balance(users, local, settings.local_tolerance, state.regions, state.report)
    return state.replace(shares=shares)


def _describe_routes(state: BuildState) -> BuildState:
    settings = state.recipe.table("margins", MarginSettings)
    margins = _classify_sectors(state, "MAR")
    routes = describe_routes(
        state.regions, state.distance, margins, settings, state.supplement, state.report
    )
    return state.replace(routes=routes)


def _split_users(state: BuildState) -> BuildState:
    require_whole(state.shares, state.national, len(state.regions.names))
    first = state.routes.first_hauls()
    weights = np.broadcast_to(first, (len(state.national.sets["COM"]), 2, *first.shape))
    try:
        return state.replace(users=Users(state.national, state.shares, weights))
    except StrandedMarginError as error:
        return _split_users(_reopen_margins(state, error))


def _reopen_margins(state: BuildState, error: StrandedMarginError) -> BuildState:
    """The national table outranks a weight of zero: its margins must travel by some route."""
    weight = state.routes.weight.copy()
    closed = weight[error.margin] == 0
    if not closed.any():
        raise error
    weight[error.margin, closed] = _LAST_RESORT
    state.report.odd(f"{error.cause}. That margin's zero weights were raised to {_LAST_RESORT}.")
    return state.replace(routes=evolve(state.routes, weight=weight))


def _estimate_sourcing(state: BuildState) -> BuildState:
    settings, goods = state.recipe.table("trade", TradeSettings), _classify_sectors(state, "COM")
    sourcing = estimate_sourcing(
        settings, state.supplement, goods, state.users, state.distance, state.report
    )
    return state.replace(sourcing=sourcing)


def _use_observed_flows(state: BuildState) -> BuildState:
    settings, goods = state.recipe.table("trade", TradeSettings), _classify_sectors(state, "COM")
    local = flag_local_goods(settings, state.supplement, goods)
    sourcing = state.sourcing
    for flows in settings.observed:
        sourcing = blend_observed(
            sourcing, flows, goods, local, state.users, state.regions, state.report
        )
    return state.replace(sourcing=sourcing)


def _read_ports(state: BuildState) -> BuildState:
    settings = state.recipe.table("ports", PortSettings)
    activity = move_trade_to_ports(
        state.activity, state.detail, state.places, settings, state.report
    )
    return state.replace(activity=activity)


def _link_hinterlands(state: BuildState) -> BuildState:
    if not state.activity.ported:
        return state
    settings, goods = state.recipe.table("ports", PortSettings), _classify_sectors(state, "COM")
    hinterlands = Hinterlands(
        state.users, state.sourcing, state.activity, goods, state.regions, state.distance, settings
    )
    return _split_users(
        state.replace(shares=hinterlands.shares, sourcing=hinterlands.estimate_sourcing)
    )


def _find_hauls(state: BuildState) -> BuildState:
    try:
        return _settle_hauls(state)
    except StrandedMarginError as error:
        return _find_hauls(_split_users(_reopen_margins(state, error)))


def _settle_hauls(state: BuildState) -> BuildState:
    """Margins depend on hauls, hauls on trade, and trade on the demand for margins: iterate."""
    users, trade = state.users, None
    for number in range(1, _MOST_HAUL_ROUNDS + 1):
        task = f"Finding average hauls, round {number}"
        trade = Trade(users, state.sourcing, state.routes, state.regions.names, trade, 1e-6, task)
        earlier, users = users, Users(state.national, state.shares, trade.hauls())
        change = np.abs(users.margin_use - earlier.margin_use).sum((0, 1, 3))
        if (quotient(change, users.margin_use.sum((0, 1, 3))) < _HAULS_SETTLED).all():
            break
    else:
        state.report.odd(f"Average hauls had not settled after {_MOST_HAUL_ROUNDS} rounds.")
    return state.replace(users=users, trade=trade)


def _restore_corrections(state: BuildState) -> BuildState:
    if not (corrections := state.activity.corrections):
        return state
    users = restore_output(state.users, corrections, _classify_sectors(state, "IND"), state.regions)
    return state.replace(users=users, shares=users.shares)


def _balance_trade(state: BuildState) -> BuildState:
    trade = Trade(state.users, state.sourcing, state.routes, state.regions.names, state.trade)
    if len(state.regions.names) > 1:
        text = "Scaling to supply and demand (RAS) shifted trade from its starting pattern"
        state.report.moved(text, trade.moved, trade.flows.sum())
    return state.replace(trade=trade)


def _assemble_database(state: BuildState) -> BuildState:
    national, regions = state.national, state.regions
    arrays = inherit_parameters(
        national, state.detail, state.schema, regions.names, state.supplement
    )
    arrays |= state.trade.users.arrays() | state.trade.arrays() | regions.descriptions()
    arrays["distance"] = state.distance
    if "jobs" in state.activity.kinds:
        industries = _classify_sectors(state, "IND")
        arrays["jobs"] = count_regional_jobs(
            state.activity, regions, industries, arrays["wages"].sum(1)
        )
    sets = national.own_sets | {"REG": regions.names}
    about = {**national.about, "title": state.recipe.title}
    # A plugin's arrays may be added by a later step; the step "balance" insists on them.
    awaited = [evolve(d, optional=True) for d in state.schema.arrays if d.name not in arrays]
    return state.replace(database=Database(sets, arrays, state.schema.extended(awaited), about))


def _set_parameters(state: BuildState) -> BuildState:
    given = state.recipe.table("parameters", dict[str, ByName])
    return state.replace(
        database=apply_parameters(state.database, given, state.detail, state.report)
    )


def _classify_sectors(state: BuildState, axis: str) -> Classification:
    return state.detail.towards(state.national, axis)


REGIONAL_STEPS = (
    BuildStep("sectors", _merge_sectors, table="sectors"),
    BuildStep("har", _read_supplement, table="har"),
    BuildStep("places", _read_places, table="places"),
    BuildStep("regions", _group_places, table="regions"),
    BuildStep("distances", _measure_distances),
    BuildStep("activity", _estimate_activity, table="activity"),
    BuildStep("shares", _sum_shares),
    BuildStep("local", _place_local_industries),
    BuildStep("routes", _describe_routes, table="margins"),
    BuildStep("users", _split_users),
    BuildStep("gravity", _estimate_sourcing, table="trade"),
    BuildStep("observed", _use_observed_flows),
    BuildStep("port_shares", _read_ports, table="ports"),
    BuildStep("hinterlands", _link_hinterlands),
    BuildStep("hauls", _find_hauls),
    BuildStep("corrections", _restore_corrections, table="corrections"),
    BuildStep("ras", _balance_trade),
    BuildStep("assemble", _assemble_database),
    BuildStep("parameters", _set_parameters, table="parameters"),
)
