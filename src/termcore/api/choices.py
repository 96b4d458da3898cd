"""What a front end can offer its user, with the meaning of each choice."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from attrs import frozen

from termcore.database import Set
from termcore.datasets import read_title
from termcore.errors import InputError
from termcore.formats.files import limiting_reading
from termcore.formats.scenario import make_scenario
from termcore.host.forms import Form, FormField
from termcore.host.plugins import Plugins, find_installed, gather_forms, gather_offers
from termcore.host.settings_fields import list_setting_fields
from termcore.model.closure import exogenous_components
from termcore.run.setup import set_up
from termcore.run.simulation import adjust_database, calibrate_model, prepare_database
from termcore.support.cache import cache_folder

_FRONT_HOOKS = {"termcore_commands", "termcore_forms"}


@frozen
class Offers:
    """What is installed: databases' titles, examples' files, plugins' purposes, and forms.

    Attributes:
        settings: Fields for the plugins' tables in a scenario.
    """

    databases: Mapping[str, str]
    examples: Mapping[str, Path]
    plugins: Mapping[str, str]
    forms: tuple[Form, ...]
    settings: tuple[FormField, ...]


@frozen
class Choices:
    """What a scenario can name.

    Attributes:
        closures: The meaning of each.
        variables: Each has `names`, with the usual one first, a `meaning`, a `unit`, `axes`, and
            the closures that it is wholly or partly `fixed_in`.
    """

    closures: Mapping[str, str]
    variables: tuple[Mapping[str, Any], ...]
    sets: Mapping[str, Set]


def find_offers() -> Offers:
    """A plugin that does not load, or that changes no model, is not among the plugins."""
    purposes: dict[str, str] = {}
    tables: dict[str, type] = {}
    for name, entry in find_installed().items():
        with suppress(InputError):
            tables |= dict(Plugins([name]).answers("termcore_scenario_table"))
            plugin = entry.load()
            if {hook for hook in dir(plugin) if hook.startswith("termcore_")} - _FRONT_HOOKS:
                purposes[name] = (plugin.__doc__ or name).strip().splitlines()[0]
    databases, examples = (
        {name: path for name, (_, path) in gather_offers(hook).items()}
        for hook in ("termcore_databases", "termcore_examples")
    )
    titles = {name: read_title(path) for name, path in databases.items()}
    fields = (own for name, kind in tables.items() for own in list_setting_fields(kind, name))
    forms = tuple(form for _, form in gather_forms().values())
    return Offers(titles, examples, purposes, forms, tuple(fields))


def list_choices(settings: Mapping[str, Any]) -> Choices:
    """The `closures`, `variables` and `sets` that a scenario with these keys can name.

    It may build the database.
    """
    setup = adjust_database(set_up(make_scenario(settings, "The scenario", Path())))
    plugins, scenario = setup.plugins, setup.scenario
    model = calibrate_model(plugins, scenario, prepare_database(plugins, scenario, setup.database))
    closures = plugins.closures(scenario.variant, model.database)
    fixed = {name: exogenous_components(model, closure) for name, closure in closures.items()}
    variables = tuple(
        {
            "names": [*variable.term.split(), variable.name],
            "meaning": variable.description,
            "unit": variable.reported_unit.text,
            "axes": variable.axes,
            "fixed_in": [name for name, masks in fixed.items() if masks[variable.name].any()],
        }
        for variable in model.registry.variables.values()
    )
    return Choices({name: own.description for name, own in closures.items()}, variables, model.sets)


@contextmanager
def confining(folder: Path) -> Iterator[None]:
    """In this block, settings may name only files in the folder, in the cache, or that ship."""
    packages = {
        "termcore",
        *(entry.module.partition(".")[0] for entry in find_installed().values()),
    }
    specs = filter(None, map(find_spec, packages))
    shipped = [Path(path) for spec in specs for path in spec.submodule_search_locations or ()]
    with limiting_reading([folder, cache_folder(), *shipped]):
        yield
