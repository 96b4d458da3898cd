"""The standard steps of a build: the national stage, the regional stage, and the final balance."""

from collections.abc import Sequence
from functools import partial

from termcore.builder.national import NationalSettings, build_national
from termcore.builder.recipe import Recipe
from termcore.builder.regional.grouping import merge_sets
from termcore.builder.regional.mending import rebalance
from termcore.builder.regional.review import BALANCED, review_database
from termcore.builder.regional.settings import GroupingSettings, RebalanceSettings, TradeSettings
from termcore.builder.regional.stage import REGIONAL_STEPS, require_valid_tables
from termcore.builder.state import BuildState
from termcore.builder.steps import BuildStep
from termcore.database import Database, require_sound
from termcore.errors import InputError, listing
from termcore.formats.databases import read_database


def list_standard_steps(recipe: Recipe, starts: Sequence[BuildStep] = ()) -> tuple[BuildStep, ...]:
    """The steps that a recipe needs, in order. `starts` are plugins' ways to make a database."""
    theirs = [step for step in starts if step.table in recipe]
    # A plugin describes its own kind of database in the report.
    closing = (
        BuildStep("balance", _close_gaps),
        BuildStep("check", partial(_check_database, not theirs)),
    )
    ours = [BuildStep("rebalance", _rebalance_existing, table="rebalance")] * (
        "rebalance" in recipe
    )
    if len(first := ours + theirs) > 1:
        tables = listing(f"[{step.table}]" for step in first)
        raise InputError(f"{recipe.name} has {tables}, which each make a database. Keep one.")
    if first:
        return (
            *first,
            BuildStep(
                "sectors", partial(_merge_elements, "sectors", ("COM", "IND")), table="sectors"
            ),
            BuildStep("regions", partial(_merge_elements, "regions", ("REG",)), table="regions"),
            *closing,
        )
    require_valid_tables(recipe)
    return (BuildStep("national", _make_national, table="national"), *REGIONAL_STEPS, *closing)


def _make_national(state: BuildState) -> BuildState:
    if "national" not in state.recipe:
        raise InputError(
            f"{state.recipe.name} needs a table [national], a table [rebalance], or the key "
            "`extends` naming a recipe that has one."
        )
    settings = state.recipe.table("national", NationalSettings)
    local = state.recipe.table("trade", TradeSettings).local or ()
    return state.replace(national=build_national(settings, state.report, local))


def _rebalance_existing(state: BuildState) -> BuildState:
    settings = state.recipe.table("rebalance", RebalanceSettings)
    database = read_database(settings.database, state.schema, settings.sets)
    return state.replace(database=rebalance(database, settings.tolerance, state.report))


def _merge_elements(table: str, axes: tuple[str, ...], state: BuildState) -> BuildState:
    settings = state.recipe.table(table, GroupingSettings)
    database, _ = merge_sets(state.database, axes, settings, f"{state.recipe.name}, [{table}]")
    return state.replace(database=database)


def _close_gaps(state: BuildState) -> BuildState:
    """The standard steps leave only rounding error; this mends what a plugin's step leaves."""
    built = state.database
    schema = built.schema.extended((*state.schema.arrays, *state.schema.identities))
    complete = Database(built.sets, built.arrays, schema, built.about, unused=built.unused)
    return state.replace(database=rebalance(complete, report=state.report))


def _check_database(reviewed: bool, state: BuildState) -> BuildState:
    widest = max(gap.relative for gap in require_sound(state.database, BALANCED))
    if reviewed:
        review_database(state.database, state.report)
    state.report.built(f"The widest relative gap in any identity is {widest:.0e}.")
    return state
