"""The build step: from a recipe's table [world] to a TERM database of several countries."""

from collections.abc import Iterator

import numpy as np

import termcore
from termcore import Database, InputError
from termcore.plugin import (
    BuildState,
    Recipe,
    Report,
    find_recipe,
    listing,
    read_database,
    read_table,
)
from termcore_trade_taxes.builder.accounts import ACCOUNTS, balance_accounts
from termcore_trade_taxes.builder.assembly import ASSUMED, assemble_database
from termcore_trade_taxes.builder.gtap import read_gtap
from termcore_trade_taxes.builder.margins import separate_margins
from termcore_trade_taxes.builder.patterns import (
    Pattern,
    keep_whole,
    locate_database,
    read_patterns,
)
from termcore_trade_taxes.builder.regions import Regions
from termcore_trade_taxes.builder.table import read_world_table
from termcore_trade_taxes.builder.truncation import truncate_world
from termcore_trade_taxes.settings import WorldSettings


def build_world(state: BuildState) -> BuildState:
    settings, report = state.recipe.table("world", WorldSettings), state.report
    accounts = _read_accounts(settings, report)
    margins = separate_margins(accounts, settings.margins, report)
    database = assemble_database(
        accounts, margins, _make_regions(accounts, settings, state), state.schema
    )
    if settings.outside:
        database = truncate_world(database, settings.outside)

    report.assumed(
        "Each industry invests in proportion to its capital. Other parameters: "
        + ", ".join(f"{name} {value:g}" for name, value in ASSUMED.items())
    )
    about = {**accounts.about, "title": state.recipe.title, "plugins": "trade_taxes"}
    about |= {key: str(own) for key in ("year", "unit") if (own := getattr(settings, key))}
    about["whole"] = "All countries" if settings.outside else "World"
    world = Database(database.own_sets, database.arrays, database.schema, about)
    return state.replace(database=world)


def describe_world(state: BuildState) -> BuildState:
    """The database as it is written, after any merging."""
    if "world" not in state.recipe:
        return state
    database, report = state.database, state.report
    sets, trade, duties = (
        database.sets,
        database.values("trade")[:, 1],
        database.values("import_taxes"),
    )
    goods = "1 commodity" if len(sets["COM"]) == 1 else f"{len(sets['COM'])} commodities"
    report.built(
        f"{goods} in {len(sets['REG'])} regions. Trade across borders is "
        f"{trade.sum():,.0f}, and bears tariffs of {duties.sum():,.0f}."
    )
    if (within := np.einsum("crr->r", trade)).any():
        report.built(
            f"Of that trade, {within.sum():,.0f} is between the countries within "
            f"{listing(np.array(sets['REG'].labels)[within > 0])}. It stays an import, from the "
            f"region to itself, and keeps its tariffs of {np.einsum('crr->', duties):,.0f}."
        )
    return state


def list_split_recipes(recipe: Recipe) -> Iterator[tuple[Recipe, dict[str, list[str]]]]:
    """The recipes that split countries, with the world's sectors that follow each of theirs."""
    splits = recipe.table("world", WorldSettings).split if "world" in recipe else {}
    for split in splits.values():
        if not split.database:
            continue
        source = str(locate_database(split.database, recipe.folder))
        if inner := find_recipe(source) or find_recipe(termcore.load(source, plugins=())):
            links: dict[str, list[str]] = {}
            if split.mapping:
                table = read_table(split.mapping, columns=("sector", "source"))
                for ours, theirs in zip(table.texts("sector"), table.texts("source"), strict=True):
                    links.setdefault(theirs, []).append(ours)
            yield inner, links


def _read_accounts(settings: WorldSettings, report: Report) -> Database:
    if settings.gtap:
        return balance_accounts(read_gtap(settings.gtap, report), str(settings.gtap.file), report)
    if settings.table:
        return balance_accounts(
            read_world_table(settings.table, report), str(settings.table.file), report
        )
    assert settings.accounts is not None
    return balance_accounts(
        read_database(settings.accounts, ACCOUNTS), str(settings.accounts), report
    )


def _make_regions(accounts: Database, settings: WorldSettings, state: BuildState) -> Regions:
    countries = accounts.sets["REG"]
    patterns: dict[int, Pattern] = {}
    for name, split in settings.split.items():
        found = read_patterns(name, split, accounts, state.recipe.folder, state.report)
        if not patterns.keys().isdisjoint(found):
            raise InputError(f"[world.split.{name}] must name one country, that is split once.")
        patterns |= found
        count = sum(len(pattern.regions) for pattern in found.values())
        state.report.built(f"{name} is split into {count} regions.")
    if any(p.islands.any() for p in patterns.values()) and not settings.margins.island_weights:
        state.report.odd("Without `island_weights` in [world.margins], `islands` has no effect.")
    return Regions(
        countries, [patterns.get(k) or keep_whole(accounts, k) for k in range(len(countries))]
    )
