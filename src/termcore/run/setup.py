"""Putting a run's settings together: arguments over the scenario, and that over the project."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from termcore.database import Database
from termcore.database.remainders import note_remainders
from termcore.errors import InputError, in_field, listing, suggest, warn_user
from termcore.formats.files import File, located
from termcore.formats.scenario import (
    Scenario,
    as_table,
    find_project,
    make_scenario,
    read_scenario,
)
from termcore.host.plugins import Plugins, find_form_example, gather_offers
from termcore.model.given import is_file_name, keep_labels
from termcore.model.selection import split_outside_quotes
from termcore.run.databases import Source, amend_recipe, open_database
from termcore.run.idle import mention_idle_settings

Shocks = Mapping[str, Any] | Sequence[str]


@frozen(eq=False)
class Setup:
    """What the arguments of `simulate` come to, and what the user should know about them."""

    plugins: Plugins
    scenario: Scenario
    database: Database
    notes: tuple[str, ...] = ()


def set_up(
    scenario: Scenario | File | None,
    database: Source | None = None,
    plugins: Iterable[object] | None = None,
    swaps: Sequence[str] = (),
    shocks: Shocks | None = None,
    opened: Database | None = None,
    **settings: Any,
) -> Setup:
    """`opened` is the scenario's database, if that is open already."""
    chosen = _override_scenario(find_scenario(scenario), shocks, swaps, settings)
    enabled = enable_plugins(plugins, chosen)
    enabled.read_tables(chosen)
    in_force = chosen.sets and (database is None or settings.get("sets"))
    if chosen.sets and not in_force:
        warn_user(f"The sets file {chosen.sets} is not read, as another database is given.")
    with in_field("sets"):
        sets = str(located(chosen.sets, chosen.folder)) if in_force else ""
    with in_field("database"):
        if database is None:
            database = find_database_source(chosen, enabled)
        elif not isinstance(database, Database):
            database = anchor_database(database, Path(), enabled)
        if not chosen.recipe:
            opened = opened or open_database(database, enabled, sets)
    with in_field("recipe"):
        opened = opened or open_database(amend_recipe(database, chosen, enabled), enabled, sets)
    name = "" if isinstance(database, Database) else database
    chosen = evolve(chosen, database=name, sets=sets, plugins=tuple(enabled.names))
    mention_idle_settings(chosen, opened, enabled)
    notes = [f"Not used by the model: headers {listing(opened.unused)}."] if opened.unused else []
    notes += [note for axis in ("REG", "IND") for note in note_remainders(opened.sets[axis])]
    return Setup(enabled, chosen, opened, tuple(notes))


def find_scenario(source: Scenario | str | PathLike[str] | None) -> Scenario:
    """The scenario in a TOML file, or the example of that name."""
    if source is None or isinstance(source, Scenario):
        return source or Scenario()
    if isinstance(source, str) and not Path(source).suffix and not Path(source).is_file():
        return read_scenario(find_example(source))
    if Path(source).suffix.lower() in (".har", ".nc", ".upd"):
        raise InputError(f"{source} is not a scenario. If it is a database, say --database first.")
    return read_scenario(located(source, Path()))


def find_example(name: str) -> Path:
    if path := Plugins().named("termcore_examples").get(name):
        return path
    if name not in (examples := gather_offers("termcore_examples")):
        hint = suggest(name, examples)
        if name in gather_offers("termcore_databases"):
            hint = f"For the database, write --database {name}."
        elif other := find_form_example(name):
            hint = f"That example is run by: termcore {other[0].command} {name}"
        elif (inside := Path(name, "scenario.toml")).is_file():
            hint = f"For that folder's scenario, give {inside}."
        raise InputError(f"There is no example or file {name!r}. {hint}")
    return examples[name][1]


def list_plugins(plugins: Iterable[object] | None) -> list[object] | None:
    """Plugins as a list, which can be gone through twice. A text has names between commas."""
    if isinstance(plugins, str):
        return [name.strip() for name in plugins.split(",") if name.strip()]
    return None if plugins is None else list(plugins)


def enable_plugins(given: Iterable[object] | None, scenario: Scenario | None = None) -> Plugins:
    """The plugins given; or else those of the scenario and of the project."""
    if (given := list_plugins(given)) is None:
        scenario = scenario or Scenario()
        given = (*scenario.plugins, *find_project(scenario.folder, Path())[0].plugins)
    return Plugins(given)


def find_database_source(scenario: Scenario, plugins: Plugins) -> str:
    """The scenario's database, or else the project's, as a name or a full path."""
    name, folder = scenario.database, scenario.folder
    if not name:
        project, folder = find_project(scenario.folder, Path())
        name = project.database
    if not name:
        raise InputError(
            "No database is given. Add --database us, or `database` to the scenario or to "
            "termcore.toml. `termcore list databases` shows the bundled ones."
        )
    return anchor_database(name, folder, plugins)


def anchor_database(database: str | PathLike[str], folder: Path, plugins: Plugins) -> str:
    named = str(database).casefold() in plugins.named("termcore_databases")
    if isinstance(database, str) and (
        named or not (is_file_name(database) or (folder / database).is_file())
    ):
        return database
    return str(located(database, folder).resolve())


def _override_scenario(
    scenario: Scenario, shocks: Shocks | None, swaps: Sequence[str], settings: Mapping[str, Any]
) -> Scenario:
    """Swaps and shocks join the scenario's, tables merge, and other settings replace."""
    table = as_table(scenario)
    for key, value in settings.items():
        if isinstance(value, Mapping):
            table[key] = {**table.get(key, {}), **_anchor_files(value)}
        elif key in ("map", "sets") and value:
            table[key] = str(Path(value).resolve())
        elif value is not None:
            table[key] = value
    if settings.get("method") not in (None, scenario.method):  # the steps were another method's
        for key in ("steps", "subintervals"):
            if settings.get(key) is None:
                table.pop(key, None)
    table["swaps"] = [*scenario.swaps, *([swaps] if isinstance(swaps, str) else swaps)]
    if shocks:
        given = _anchor_files(shocks if isinstance(shocks, Mapping) else _parse_shocks(shocks))
        grouped = {
            k: _anchor_files(group) for k, group in given.items() if isinstance(group, Mapping)
        }
        loose = {name: value for name, value in given.items() if name not in grouped}
        if scenario.shocks or scenario.overrides:
            table["overrides"] = scenario.overrides | loose
            loose = {}
        table["shocks"] = scenario.shocks | grouped | loose
    return make_scenario(keep_labels(table), "The settings", scenario.folder)


def _parse_shocks(texts: Sequence[str]) -> dict[str, Any]:
    shocks: dict[str, Any] = {}
    for text in [texts] if isinstance(texts, str) else texts:
        selection, *rest = (part.strip() for part in split_outside_quotes(text, "="))
        if not any(rest):
            raise InputError(
                f"Write the shock {text!r} as SELECTION=VALUE, as in 'phi=10'.",
                field=("shocks", text),
            )
        if selection in shocks:
            raise InputError(
                f"{selection} is shocked twice. Give each element one shock.",
                field=("shocks", selection),
            )
        value = "=".join(rest).strip("'\"")
        shocks[selection] = _parse_value(value)
    return shocks


def _parse_value(text: str) -> float | list[float] | str:
    """A number, a list of them in brackets, or else the text as it is."""
    with suppress(ValueError):
        if text.startswith("[") and text.endswith("]"):
            return [float(number) for number in text[1:-1].split(",")]
        return float(text)
    return text


def _anchor_files(values: Mapping[str, Any]) -> dict[str, Any]:
    """File names among arguments start from the working folder, not from the scenario's."""
    files = {key: value for key, value in values.items() if is_file_name(value)}
    return {**values, **{key: str(Path(name).resolve()) for key, name in files.items()}}
