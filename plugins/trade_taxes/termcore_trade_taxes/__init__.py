"""Tariffs and export taxes; on a database of several countries, GlobeTERM (Wittwer, 2025)."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from termcore import Database, Result, __version__
from termcore.plugin import (
    BuildStep,
    Closure,
    Data,
    Identity,
    Nations,
    Recipe,
    Section,
    declarations_in,
    hook,
)
from termcore_trade_taxes import notes, one_country, report, schema, world

_FOLDER = Path(__file__).parent


@hook
def termcore_schema() -> Iterable[Data | Identity]:
    return *schema.ARRAYS, *schema.IDENTITIES


@hook
def termcore_equations(variant: str, database: Database) -> Iterable[Any]:
    if Nations.of(database).is_world:
        return world.list_declarations(variant, database)
    return declarations_in(one_country)


@hook
def termcore_closures(database: Database) -> Iterable[Closure]:
    return world.list_closures(database) if Nations.of(database).is_world else ()


@hook
def termcore_build_steps() -> Iterable[BuildStep]:
    # The bundled databases that split countries may change with any release.
    return [
        BuildStep(
            "world",
            f"{__name__}.steps.build_world",
            starts=True,
            table="world",
            version=__version__,
        ),
        BuildStep("describe_world", f"{__name__}.steps.describe_world", before="check"),
    ]


@hook
def termcore_inner_recipes(recipe: Recipe) -> Iterable[tuple[Recipe, Mapping[str, list[str]]]]:
    from termcore_trade_taxes.steps import list_split_recipes

    return list_split_recipes(recipe)


@hook
def termcore_notes(result: Result) -> Iterable[str]:
    return notes.list_notes(result)


@hook
def termcore_report(result: Result) -> Iterable[Section]:
    return report.list_sections(result)


@hook
def termcore_databases() -> Mapping[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("data/*.toml"))}


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("examples/*.toml"))}
