"""The regional stage, as named steps that plugins can go before or after."""

from attrs import evolve

from termcore.algebra import Formula, Values
from termcore.builder.factored.formulas import record_users
from termcore.builder.recipe import Recipe
from termcore.builder.regional.activity import estimate_activity
from termcore.builder.regional.classification import Detail
from termcore.builder.regional.corrections import read_corrections
from termcore.builder.regional.exactness import flag_corrected
from termcore.builder.regional.grouping import merge_sets
from termcore.builder.regional.parameters import apply_parameters, inherit_parameters
from termcore.builder.regional.places import read_places
from termcore.builder.regional.regions import group_places, measure_distances
from termcore.builder.regional.regsupp import Supplement
from termcore.builder.regional.review import require_memory, require_supply, require_whole
from termcore.builder.regional.settings import (
    ActivitySettings,
    ByName,
    FactoredSettings,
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
from termcore.builder.regional.sourcing import flag_local_goods
from termcore.builder.regional.trade_steps import TRADE_STEPS, classify_sectors
from termcore.builder.regional.users import Users
from termcore.builder.state import BuildState
from termcore.builder.steps import BuildStep
from termcore.database import Database

_TABLES = {
    "sectors": GroupingSettings,
    "har": HarSettings,
    "places": PlaceSettings,
    "regions": RegionSettings,
    "activity": ActivitySettings,
    "ports": PortSettings,
    "trade": TradeSettings,
    "margins": MarginSettings,
    "factored": FactoredSettings,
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
    require_memory(state.national, len(regions.names), "factored" in state.recipe)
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
    local = flag_local_goods(settings, state.supplement, classify_sectors(state, "COM"))
    industries = classify_sectors(state, "IND")
    free = {
        kind: ~flag_observed(state.activity, kind, industries)
        for kind in ("wages", "capital", "investment")
    }
    fixed = flag_corrected(state.activity.corrections, industries, state.regions)
    shares = move_local_output(state.shares, state.national, local, free, fixed, state.report)
    users = Users(state.national, shares)
    require_local_balance(users, local, settings.local_tolerance, state.regions, state.report)
    return state.replace(shares=shares)


def _assemble_database(state: BuildState) -> BuildState:
    national, regions = state.national, state.regions
    users = state.trade.users
    arrays: dict[str, Values | Formula] = {
        **inherit_parameters(national, state.detail, state.schema, regions.names, state.supplement),
        **(record_users(users, regions.names) if "factored" in state.recipe else users.arrays()),
        **state.trade.arrays(),
        **regions.descriptions(),
    }
    arrays["distance"] = state.distance
    if "jobs" in state.activity.kinds:
        industries = classify_sectors(state, "IND")
        wages = users.split_industries()["wages"].sum(1)
        arrays["jobs"] = count_regional_jobs(state.activity, regions, industries, wages)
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


REGIONAL_STEPS = (
    BuildStep("sectors", _merge_sectors, table="sectors"),
    BuildStep("har", _read_supplement, table="har"),
    BuildStep("places", _read_places, table="places"),
    BuildStep("regions", _group_places, table="regions"),
    BuildStep("distances", _measure_distances),
    BuildStep("activity", _estimate_activity, table="activity"),
    BuildStep("shares", _sum_shares),
    BuildStep("local", _place_local_industries),
    *TRADE_STEPS,
    BuildStep("assemble", _assemble_database),
    BuildStep("parameters", _set_parameters, table="parameters"),
)
