"""The recipe behind a database, and what it knows of the places inside the regions."""

from collections.abc import Iterable
from pathlib import Path

from termcore.builder import BuildState, Recipe, Report, read_recipe
from termcore.builder.records import RECORD, restore_recipe
from termcore.builder.standard import list_standard_steps
from termcore.builder.steps import order_steps
from termcore.database import Database
from termcore.datasets import RECIPES, read_title
from termcore.host.plugins import Plugins, gather_offers
from termcore.run.databases import AGGREGATED

_STEPS = ("national", "sectors", "har", "places", "regions", "activity", "port_shares")


def find_recipe(source: Database | str) -> Recipe | None:
    """The recipe that a name or a TOML file stands for, or that a database was built from.

    None if there is none, or if files that it read have since changed or cannot be found.
    """
    if isinstance(source, str) and source.casefold() in RECIPES:
        return read_recipe(source, RECIPES)
    named = {name: path for name, (_, path) in gather_offers("termcore_databases").items()}
    if isinstance(source, Database):
        if RECORD in source.about:
            return restore_recipe(source.about[RECORD], named)
        title = source.about.get("title", "").partition(AGGREGATED)[0]  # all that 0.1.0 stored
        source = next((name for name, path in named.items() if read_title(path) == title), "")
    is_recipe = source.casefold() in named or Path(source).suffix.lower() == ".toml"
    return read_recipe(source, named) if is_recipe else None


def survey(recipe: Recipe, plugins: Iterable[object] = ()) -> BuildState:
    """A build that stops once it has the activity of each place, with these plugins' steps."""
    enabled = Plugins(plugins)
    added = [step for _, step in enabled.each("termcore_build_steps") if not step.starts]
    early = [step for step in added if (step.before or step.after) in _STEPS]
    standard = [step for step in list_standard_steps(recipe) if step.name in _STEPS]
    state = BuildState(recipe=recipe, report=Report(recipe.title), schema=enabled.schema)
    for step in order_steps(standard, early):
        with state.report.collect_warnings():  # the build has given them
            state = step.run(state)
    return state
