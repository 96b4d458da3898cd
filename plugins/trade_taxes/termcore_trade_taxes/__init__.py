"""Tariffs and export taxes; on a database of several countries, GlobeTERM (Wittwer, 2025)."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from termcore import Database, Result, __version__
from termcore.plugin import (
    BuildState,
    BuildStep,
    Closure,
    Data,
    Identity,
    Nations,
    Section,
    declarations_in,
    hook,
)
from termcore_trade_taxes import one_country, report, schema, world

_FOLDER = Path(__file__).parent


@hook
def termcore_schema() -> Iterable[Data | Identity]:
    return *schema.ARRAYS, *schema.IDENTITIES


@hook
def termcore_equations(variant: str, database: Database) -> Iterable[Any]:
    if Nations.of(database).is_world:
        return world.declarations(variant, database)
    return declarations_in(one_country)


@hook
def termcore_closures(database: Database) -> Iterable[Closure]:
    return world.closures(database) if Nations.of(database).is_world else ()


@hook
def termcore_build_steps() -> Iterable[BuildStep]:
    # The bundled databases that split countries may change with any release.
    return [BuildStep("world", _build_world, starts=True, table="world", version=__version__)]


@hook
def termcore_report(result: Result) -> Iterable[Section]:
    return report.sections(result)


@hook
def termcore_databases() -> Mapping[str, Path]:
    return _by_name("data")


@hook
def termcore_examples() -> Mapping[str, Path]:
    return _by_name("examples")


def _by_name(folder: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((_FOLDER / folder).glob("*.toml"))}


def _build_world(state: BuildState) -> BuildState:
    from termcore_trade_taxes.builder.stage import build_world  # a simulation has no need of it

    return state.replace(database=build_world(state))
