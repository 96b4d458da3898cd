"""Settings of a scenario that are well formed, and yet have no effect."""

from contextlib import suppress

from termcore.database import Database
from termcore.errors import InputError, warn_user
from termcore.formats.databases.description import belongs_to_absent_plugin
from termcore.formats.scenario import Scenario
from termcore.host.plugins import Plugins
from termcore.model.selection import name_and_elements


def mention_idle_settings(scenario: Scenario, database: Database, plugins: Plugins) -> None:
    if scenario.map_key and not scenario.map:
        warn_user("`map_key` has no effect without `map`.")
    for table in ("shocks", "subtotals", "aggregate"):
        for name, entries in getattr(scenario, table).items():
            if entries in ({}, ()):
                warn_user(f"{table}.{name} is empty, and has no effect.")
    last = {name.casefold(): name for name in scenario.groups}
    for name in scenario.groups.keys() - last.values():
        warn_user(f"The group {name} has no effect: {last[name.casefold()]} has the same name.")
    if not plugins.names:  # a plugin may bring sets, and read a parameter outside its equations
        _mention_unread_parameters(scenario, database, plugins)
        if not scenario.aggregate:
            _mention_faulty_groups(scenario, database)


def _mention_unread_parameters(scenario: Scenario, database: Database, plugins: Plugins) -> None:
    if not scenario.parameters:
        return
    with suppress(InputError):  # a fault is reported when the setting is applied
        needs = plugins.registry(scenario.variant, database).needs
        read = {name for names in needs.values() for name in names}
        for text in scenario.parameters:
            data = database.schema[name_and_elements(text)[0]]
            if data.weights and data.name not in read and not belongs_to_absent_plugin(data):
                warn_user(f"Setting {text} has no effect on the solution: no equation reads it.")


def _mention_faulty_groups(scenario: Scenario, database: Database) -> None:
    """A selection that names a faulty group is refused. This is for those that none names."""
    groups = {name.casefold() for name in scenario.groups}
    shocked = (*dict(scenario.each_shock()), *scenario.overrides)
    selections = " ".join((*shocked, *scenario.swaps, *scenario.parameters)).casefold()
    for name, members in scenario.groups.items():
        elements = [member for member in members if member.strip().casefold() not in groups]
        fits = any(all(map(set_.find, elements)) for set_ in database.sets.values())
        if not fits and name.casefold() not in selections:
            warn_user(f"The group {name} has no effect: no set has all its members.")
