"""Paths over quarters or years, with capital, foreign liabilities and sticky wages.

After Wittwer's dynamic USAGE-TERM. A scenario with `[dynamics] periods` runs a baseline and a
policy path. Without it, the plugin adds the closure `year-on-year`, a single step in time.
"""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from termcore import Database, Result
from termcore.plugin import BuildStep, Closure, Data, PathResult, Scenario, Section, Series, hook
from termcore_dynamics import closures, notes, path_theory, schema, steps, yearly_theory
from termcore_dynamics.preparation import prepare_database
from termcore_dynamics.report import list_sections
from termcore_dynamics.run import run_paths
from termcore_dynamics.settings import Dynamics
from termcore_dynamics.timetable import require_undated

_FOLDER = Path(__file__).parent


@hook
def termcore_scenario_table() -> type:
    return Dynamics


@hook
def termcore_schema() -> Iterable[Data]:
    return schema.ARRAYS


@hook
def termcore_build_steps() -> Iterable[BuildStep]:
    return (steps.DEPRECIATION,)


@hook
def termcore_equations(variant: str, database: Database, settings: Dynamics | None) -> Any:
    if settings and settings.periods:
        return path_theory.list_declarations(database, settings)
    return yearly_theory.list_declarations(variant)


@hook
def termcore_closures(
    variant: str, database: Database, settings: Dynamics | None
) -> Iterable[Closure]:
    if settings and settings.periods:
        return closures.list_path_closures(variant, database)
    return closures.list_year_closures(variant, database)


@hook
def termcore_before_solve(
    scenario: Scenario, database: Database, settings: Dynamics
) -> Database | None:
    return prepare_database(database, settings) if notes.moves_in_time(scenario, settings) else None


@hook
def termcore_run(
    scenario: Scenario, database: Database, series: Callable[..., Series], settings: Dynamics
) -> Result | None:
    if settings.periods:
        return run_paths(scenario, database, series, settings)
    require_undated(scenario)
    return None


@hook
def termcore_notes(result: Result, settings: Dynamics) -> Iterable[str]:
    return notes.list_notes(result, settings)


@hook
def termcore_report(result: Result, settings: Dynamics) -> Iterable[Section]:
    return list_sections(result, settings) if isinstance(result, PathResult) else ()


@hook
def termcore_databases() -> Mapping[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("data/*.toml"))}


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("examples/*.toml"))}
