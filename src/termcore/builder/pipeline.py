"""Running a recipe's steps."""

from collections.abc import Iterable
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import frozen

from termcore.builder.recipe import Recipe, RecipeSource, read_recipe
from termcore.builder.records import record_recipe
from termcore.builder.report import Report
from termcore.builder.state import BuildState
from termcore.builder.steps import BuildStep, NamedFunction, order_steps
from termcore.errors import InputError, blaming, find_package
from termcore.formats.files import replacing
from termcore.support.progress import report_progress

if TYPE_CHECKING:
    from termcore.database import Data, Database, Identity


@frozen(eq=False)
class Build:
    """A balanced database, its report, and the national table that it adds back to.

    `national` is None when the recipe only rebalances an existing database.
    """

    database: "Database"
    report: Report
    national: "Database | None"
    recipe: Recipe

    def save(self, path: str | PathLike[str]) -> Path:
        """Write the database (.nc or .har) and, beside it, the report, whose path is returned."""
        from termcore.formats.databases import write_database

        inputs: list[Path] = []
        self.recipe.with_files(inputs.append)
        if Path(path).resolve() in inputs:
            raise InputError(f"{path} is an input of {self.recipe.name}. Choose another name.")
        with replacing(locate_report(Path(path))) as temporary:
            temporary.write_text(str(self.report), encoding="utf-8")
            write_database(self.database, path)
        return locate_report(Path(path))


def locate_report(database: Path) -> Path:
    """Where the report of a built database is saved."""
    return database.with_suffix(".report.md")


def build(
    recipe: RecipeSource,
    steps: Iterable[BuildStep] = (),
    declarations: "Iterable[Data | Identity]" = (),
) -> Build:
    """Build the database that a recipe describes.

    Args:
        recipe: A recipe, its TOML file, or a dictionary laid out like the file.
        steps: Steps to add, each before or after another.
        declarations: Arrays and identities to add to the standard database.

    Raises:
        InputError: If the recipe or its data cannot give a balanced database.
    """
    # Looking up a cached database imports this module, and should not pay for these.
    from termcore.builder.standard import list_standard_steps
    from termcore.database import STANDARD

    recipe = read_recipe(recipe)
    added = list(steps)
    standard = list_standard_steps(recipe, [step for step in added if step.starts])
    ordered = order_steps(standard, [step for step in added if not step.starts])
    recipe.require_known(step.table for step in ordered if step.table)
    report = Report(recipe.title)
    state = BuildState(recipe=recipe, report=report, schema=STANDARD.extended(declarations))
    for number, step in enumerate(ordered):
        report_progress(f"Building {recipe.title}: {step.name}", number / len(ordered))
        home = step.run.package if isinstance(step.run, NamedFunction) else find_package(step.run)
        culprit = f"The build step {step.name!r} (from {home}) failed"
        with report.collect_warnings(), blaming(culprit) if step in added else nullcontext():
            earlier, state = state, _run_step(step, state, recipe)
        if step in added and _has_altered_zones(earlier, state):
            raise _refuse_dense_step(step, recipe, "sets the pattern of trade region by region")
    database = record_recipe(state.database, recipe)
    return Build(database, report, state.national if "national" in state else None, recipe)


def _run_step(step: BuildStep, state: BuildState, recipe: Recipe) -> BuildState:
    try:
        result = step.run(state)
    except InputError as error:
        error.field = error.field or ((step.table,) if step.table else ())
        raise
    except MemoryError:
        raise InputError(
            f"{recipe.name} ran out of memory in the step {step.name!r}. Group the places in "
            "[regions], or the sectors in [sectors]."
        ) from None
    except AttributeError as error:
        held = [getattr(state, part) for part in ("routes", "trade") if part in state]
        if "factored" in recipe and any(error.obj is part for part in held):
            raise _refuse_dense_step(step, recipe, "needs the values of every route") from None
        raise
    if not isinstance(result, BuildState):
        raise InputError(f"The build step {step.name!r} must return state.replace(...).")
    return result


def _has_altered_zones(before: BuildState, after: BuildState) -> bool:
    """Whether a step has changed `sourcing`, which it may have taken to be between regions."""
    is_zoned = "zones" in before and "sourcing" in before and not before.zones.are_regions
    return is_zoned and after.sourcing is not before.sourcing


def _refuse_dense_step(step: BuildStep, recipe: Recipe, need: str) -> InputError:
    return InputError(
        f"The build step {step.name!r} {need}, which the factored build of {recipe.name} cannot "
        "offer. Leave out its plugin, or use a recipe without [factored] and with fewer regions.",
        field=["factored"],
    )
