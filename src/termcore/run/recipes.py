"""The recipe behind a database, and what it knows of the places inside the regions."""

from collections.abc import Iterable, Mapping, Sequence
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
    if isinstance(source, Database):
        return _find_by_description(source.about)
    named = _list_recipes()
    is_recipe = source.casefold() in named or Path(source).suffix.lower() == ".toml"
    return read_recipe(source, named) if is_recipe else None


def find_inner_recipes(
    recipe: Recipe, plugins: Iterable[object]
) -> list[tuple[Recipe, Mapping[str, Sequence[str]]]]:
    """The recipes from which these plugins take regions, and the sectors that follow theirs."""
    return [inner for _, inner in Plugins(plugins).each("termcore_inner_recipes", recipe=recipe)]


def add_recipe_prices(about: Mapping[str, str]) -> Mapping[str, str]:
    """A database's description, with its recipe's price index if it was built without one."""
    recipe = None if "price_index" in about else _find_by_description(about)
    if recipe is None or "national" not in recipe:
        return about
    from termcore.builder.national.prices import describe_prices
    from termcore.builder.national.settings import NationalSettings

    return {**describe_prices(recipe.table("national", NationalSettings)), **about}


def _find_by_description(about: Mapping[str, str]) -> Recipe | None:
    named = _list_recipes()
    if RECORD in about:
        return restore_recipe(about[RECORD], named)
    title = about.get("title", "").partition(AGGREGATED)[0]  # all that 0.1.0 stored
    found = (name for name, path in named.items() if read_title(path) == title)
    return next((read_recipe(name, named) for name in found), None)


def _list_recipes() -> dict[str, Path]:
    return {name: path for name, (_, path) in gather_offers("termcore_databases").items()}


def survey(
    recipe: Recipe, plugins: Iterable[object] = (), *, names_only: bool = False
) -> BuildState:
    """A build that stops once it has the activity of each place, with these plugins' steps.

    With `names_only` it stops sooner, once it has the sectors, the places and the regions.
    """
    wanted = _STEPS[: _STEPS.index("activity")] if names_only else _STEPS
    enabled = Plugins(plugins)
    added = [step for _, step in enabled.each("termcore_build_steps") if not step.starts]
    early = [step for step in added if (step.before or step.after) in wanted]
    standard = [step for step in list_standard_steps(recipe) if step.name in wanted]
    state = BuildState(recipe=recipe, report=Report(recipe.title), schema=enabled.schema)
    for step in order_steps(standard, early):
        with state.report.collect_warnings():  # the build has given them
            state = step.run(state)
    return state
