"""Scenarios and results, whether in termcore's own files or in GEMPACK's."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import evolve

from termcore.builder import read_recipe
from termcore.errors import InputError
from termcore.formats.files import File, located
from termcore.formats.scenario import Scenario
from termcore.results import Result
from termcore.results.files.contents import FILES
from termcore.results.files.contributions import PATH_FILE
from termcore.run.databases import Source, find_recipe_or_file
from termcore.run.setup import (
    Setup,
    Shocks,
    anchor_database,
    enable_plugins,
    find_scenario,
    list_plugins,
    set_up,
)
from termcore.run.stored import open_folder

if TYPE_CHECKING:
    from termcore.gempack.translation import Translation


def set_up_run(
    scenario: Scenario | File | None,
    database: Source | None = None,
    plugins: Iterable[object] | None = None,
    swaps: Sequence[str] = (),
    shocks: Shocks | None = None,
    arguments: Sequence[str] = (),
    **settings: Any,
) -> "tuple[Setup, Translation | None]":
    """What the arguments of `simulate` come to, and any command file that they came from."""
    plugins = list_plugins(plugins)
    overrides = settings | {"swaps": swaps}
    command = translate_command_file(scenario, arguments, database, plugins, overrides)
    if command is None:
        return set_up(scenario, database, plugins, swaps, shocks, **settings), None
    setup = set_up(command.scenario, database, plugins, swaps, shocks, command.database, **settings)
    return evolve(setup, notes=(*command.notes, *setup.notes)), command


def list_input_files(source: object, plugins: Iterable[object] | None) -> list[Path]:
    """The files that are read for a source: itself, a folder's files, or those of a recipe."""
    if not isinstance(source, str | PathLike):
        return []
    if Path(source).is_dir():
        return [Path(source, name) for name in (*FILES, PATH_FILE)]
    files: list[Path] = []
    with suppress(InputError):  # a fault is reported when the source is opened
        enabled = enable_plugins(plugins)
        files.append(find_recipe_or_file(source, enabled))
        if files[0].suffix.lower() == ".toml":
            read_recipe(files[0], enabled.named("termcore_databases")).with_files(files.append)
    return files


def open_scenario(source: Scenario | File | None) -> Scenario:
    """The scenario in a TOML file or a command file, or the example of that name."""
    command = translate_command_file(source, (), None, None, {})
    return command.scenario if command else find_scenario(source)


def open_result(path: Path, plugins: Iterable[object] | None = None) -> Result:
    """A result's folder, or a GEMPACK solution. `plugins` supplies any that are not installed."""
    if path.suffix.lower() == ".sl4" and not path.is_dir():
        from termcore.gempack.solutions import open_solution

        return open_solution(located(path, Path()))
    return open_folder(path, plugins)


def translate_command_file(
    source: object,
    arguments: Sequence[str],
    database: Source | None,
    plugins: Iterable[object] | None,
    settings: Mapping[str, Any],
) -> "Translation | None":
    """A command file as a scenario, under the settings that override it; None for other sources."""
    if not (isinstance(source, str | PathLike) and Path(source).suffix.lower() == ".cmf"):
        if arguments:
            raise InputError(f"Only a command file takes arguments, such as {arguments[0]!r}.")
        return None
    from termcore.gempack.translation import translate

    path = located(source, Path())
    enabled = enable_plugins(plugins, Scenario(folder=path.parent))
    enabled.read_tables(Scenario())
    if isinstance(database, str | PathLike):
        database = anchor_database(database, Path(), enabled)
    return translate(path, enabled, arguments, database, settings)
