"""Every hook that a plugin can implement. Mark an implementation with `termcore.plugin.hook`.

An implementation takes only the arguments that it needs. `settings` is the plugin's own table
of the scenario, as the class that its `termcore_scenario_table` gives, or else None.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping, Sequence
    from pathlib import Path

    import click
    import xarray

    from termcore.builder import BuildStep, Recipe
    from termcore.database import Data, Database, Identity
    from termcore.formats.scenario import Scenario
    from termcore.host.forms import Form
    from termcore.model import Closure, Declaration
    from termcore.results import Result
    from termcore.results.sections import Section
    from termcore.run.series import Series

_spec = pluggy.HookspecMarker("termcore")


@_spec
def termcore_requires() -> Iterable[str]:
    """The names of other plugins, which are enabled along with this one."""
    raise NotImplementedError


@_spec
def termcore_schema() -> Iterable[Data | Identity]:
    """Database arrays, each with its rule for aggregation, and identities among them."""
    raise NotImplementedError


@_spec
def termcore_variants() -> Iterable[str]:
    """Names that `--variant` accepts."""
    raise NotImplementedError


@_spec
def termcore_equations(variant: str, database: Database, settings: Any) -> Iterable[Declaration]:
    """Variables, equations, conditions, terms of open sums, updates and checks."""
    raise NotImplementedError


@_spec
def termcore_closures(variant: str, database: Database, settings: Any) -> Iterable[Closure]:
    """New closures, or additions to existing ones."""
    raise NotImplementedError


@_spec
def termcore_build_steps() -> Iterable[BuildStep]:
    """Steps of the database build, each placed before or after another."""
    raise NotImplementedError


@_spec
def termcore_inner_recipes(recipe: Recipe) -> Iterable[tuple[Recipe, Mapping[str, Sequence[str]]]]:
    """The recipes from which a build step takes regions, for those who ask what lies inside them.

    With each come, for each of its sectors, the sectors of `recipe` that follow it.
    """
    raise NotImplementedError


@_spec
def termcore_scenario_table() -> type:
    """An attrs class for the scenario's table that has the plugin's name."""
    raise NotImplementedError


@_spec
def termcore_before_solve(scenario: Scenario, database: Database, settings: Any) -> Database | None:
    """A database to solve in place of the given one, or None. Plugins act in order of name."""
    raise NotImplementedError


@_spec
def termcore_after_solve(result: Result, settings: Any) -> Mapping[str, xarray.DataArray] | None:
    """Further results by name, which are stored and selected like variables."""
    raise NotImplementedError


@_spec
def termcore_run(
    scenario: Scenario,
    database: Database,
    solve: Callable[..., Result],
    series: Callable[..., Series],
    settings: Any,
) -> Result | None:
    """Take over the run, as a sequence of `solve(scenario, database, start=None)`.

    For a result over periods, `series(scenario, database, periods)` gives a `Series`.
    None leaves it a single solve. Only one plugin may take over.
    """
    raise NotImplementedError


@_spec
def termcore_notes(result: Result, settings: Any) -> Iterable[str]:
    """Sentences on the finished result: a setting with no effect, or a limit that decides it."""
    raise NotImplementedError


@_spec
def termcore_report(result: Result, settings: Any) -> Iterable[Section]:
    """Sections of the report. Asked once, of the finished result, and stored with it."""
    raise NotImplementedError


@_spec
def termcore_databases() -> Mapping[str, Path]:
    """Recipes by name, for `--database`."""
    raise NotImplementedError


@_spec
def termcore_examples() -> Mapping[str, Path]:
    """Scenario files by name."""
    raise NotImplementedError


@_spec
def termcore_commands() -> Iterable[click.Command]:
    """Commands of `termcore`, in projects that enable the plugin; one with its name, anywhere."""
    raise NotImplementedError


@_spec
def termcore_forms() -> Iterable[Form]:
    """Forms for the plugin's commands, which a front end shows whether or not it is enabled."""
    raise NotImplementedError
