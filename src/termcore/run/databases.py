"""Opening a database by name or file, with the arrays and build steps of some plugins."""

from collections.abc import Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from termcore.builder import BuildStep, Recipe, build_cached, read_recipe
from termcore.builder.recipe import RecipeSource
from termcore.builder.records import record_recipe
from termcore.database import STANDARD, Data, Database, Identity, require_sound
from termcore.errors import InputError, in_field, listing, suggest, warn_user
from termcore.formats.databases import read_database
from termcore.formats.files import located
from termcore.formats.scenario import Scenario
from termcore.host.plugins import Plugins, gather_offers
from termcore.support.memory import AGGREGATE_IT, require_memory

Source = Database | str | PathLike[str]
_ROUNDING = 1e-10
AGGREGATED = ", aggregated to "


def open_database(
    source: Source | RecipeSource, plugins: Plugins, sets: str | PathLike[str] | None = None
) -> Database:
    """A database as it stands, a file, or the cached build of a recipe or a bundled name.

    `sets` is the separate sets file of a HAR database.
    """
    if sets and isinstance(source, Database):
        raise InputError("This database is open already. Give the sets file to `termcore.load`.")
    if isinstance(source, Database):
        schema = source.schema.extended((*plugins.schema.arrays, *plugins.schema.identities))
        database = Database(source.sets, source.arrays, schema, source.about, source.unused)
    elif isinstance(found := locate_source(source, plugins), Path):
        _require_room(found)
        database = read_database(found, plugins.schema, located(sets, Path()) if sets else None)
    elif sets:
        raise InputError(f"{found.name} is a recipe, and only a HAR file takes a file of sets.")
    else:
        database = record_recipe(_read_cached(found, plugins), found)
    # A plugin that makes its own kind of database names itself in `about`.
    if missing := [n for n in database.about.get("plugins", "").split() if n not in plugins.names]:
        raise InputError(f"This database needs --plugins {','.join(missing)}.")
    return database


def aggregate_database(
    database: Database, table: Mapping[str, Any], folder: Path, where: str = "[aggregate]"
) -> Database:
    """Merge as an [aggregate] table says, and close any gaps that single precision has left."""
    from termcore.formats.mappings import apply_aggregation

    gaps = require_sound(database)  # merging could hide its faults
    with in_field("aggregate"):
        merged = apply_aggregation(database, table, folder, where)
    if any(gap.relative > _ROUNDING for gap in gaps):
        from termcore.builder.regional import rebalance

        with suppress(InputError):  # scaling knows only the standard identities
            merged = rebalance(merged)
    return _retitle_aggregate(merged)


def _retitle_aggregate(merged: Database) -> Database:
    """A title may give counts, which no longer hold."""
    if not (title := merged.about.get("title", "").partition(AGGREGATED)[0]):
        return merged
    size = f"{len(merged.sets['IND'])} x {len(merged.sets['REG'])}"
    about = {**merged.about, "title": f"{title}{AGGREGATED}{size}"}
    return Database(merged.sets, merged.arrays, merged.schema, about, merged.unused)


def _require_room(path: Path) -> None:
    # netCDF leaves out empty slices, as memory does; HAR holds single precision.
    size = path.stat().st_size * (1 if path.suffix.lower() == ".nc" else 2)
    require_memory(size, f"The database {path.name}", AGGREGATE_IT)


def _read_cached(recipe: Recipe, plugins: Plugins) -> Database:
    additions = gather_build_additions(plugins)
    path = build_cached(recipe, *additions)
    _require_room(path)
    try:
        return read_database(path, plugins.schema)
    except InputError:  # we wrote it, so whatever is wrong with it is damage
        warn_user(f"The cached copy of {recipe.title} is damaged, so it is built again.")
        return read_database(build_cached(recipe, *additions, renew=True), plugins.schema)


def amend_recipe(source: Source, scenario: Scenario, plugins: Plugins) -> Recipe:
    """The recipe of a scenario's database, extended by the scenario's table [recipe]."""
    recipe = None if isinstance(source, Database) else locate_source(source, plugins)
    if not isinstance(recipe, Recipe):
        raise InputError(
            "[recipe] changes how a database is built, but this one is built already. Give its "
            "recipe or its bundled name as the database."
        )
    title = f"{recipe.title.partition(':')[0]}, with the scenario's {listing(scenario.recipe)}"
    return recipe.extend(
        "scenario", {"title": title, **scenario.recipe}, scenario.folder.absolute()
    )


def locate_source(source: RecipeSource, plugins: Plugins) -> Recipe | Path:
    """The recipe that a source stands for, or else its file."""
    if isinstance(source, str | PathLike):
        source = find_recipe_or_file(source, plugins)
        if source.suffix.lower() != ".toml":
            return source
    return read_recipe(source, plugins.named("termcore_databases"))


def find_recipe_or_file(source: str | PathLike[str], plugins: Plugins) -> Path:
    recipes = plugins.named("termcore_databases")
    if isinstance(source, str) and source.casefold() in recipes:
        return recipes[source.casefold()]
    if isinstance(source, str) and not Path(source).suffix and not Path(source).is_file():
        offers = gather_offers("termcore_databases")
        if source in offers:
            raise InputError(f"The database {source} needs --plugins {offers[source][0]}.")
        raise InputError(f"There is no database or file {source!r}. {suggest(source, offers)}")
    return located(source, Path())


def gather_build_additions(plugins: Plugins) -> tuple[list[BuildStep], list[Data | Identity]]:
    """The steps and declarations that plugins add to a build."""
    standard = (*STANDARD.arrays, *STANDARD.identities)
    declarations: list[Data | Identity] = [*plugins.schema.arrays, *plugins.schema.identities]
    steps = [step for _, step in plugins.each("termcore_build_steps")]
    return steps, [declared for declared in declarations if declared not in standard]
