"""Paths over quarters or years, with capital, foreign liabilities and sticky wages.

After Wittwer's dynamic USAGE-TERM. A scenario with `[dynamics] periods` runs a baseline and a
policy path. Without it, the plugin adds the closure `year-on-year`, a single step in time.
"""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from termcore import Database, Result
from termcore.plugin import BuildStep, Closure, Data, PathResult, Scenario, Section, Series, hook
from termcore_dynamics import closures, data, depreciation, path_theory, yearly_theory
from termcore_dynamics.preparation import prepare_database
from termcore_dynamics.report import sections
from termcore_dynamics.run import run_paths
from termcore_dynamics.settings import Dynamics
from termcore_dynamics.timetable import require_undated, shocks_time

_EXAMPLES = Path(__file__).parent / "examples"


@hook
def termcore_scenario_table() -> type:
    return Dynamics


@hook
def termcore_schema() -> Iterable[Data]:
    return data.ARRAYS


@hook
def termcore_build_steps() -> Iterable[BuildStep]:
    return (depreciation.STEP,)


@hook
def termcore_equations(variant: str, database: Database, settings: Dynamics | None) -> Any:
    if settings and settings.periods:
        return path_theory.declarations(database, settings)
    return yearly_theory.declarations(variant)


@hook
def termcore_closures(
    variant: str, database: Database, settings: Dynamics | None
) -> Iterable[Closure]:
    if settings and settings.periods:
        return closures.for_paths(variant, database)
    return closures.for_one_year(variant, database)


@hook
def termcore_before_solve(
    scenario: Scenario, database: Database, settings: Dynamics
) -> Database | None:
    if settings.periods or scenario.closure == closures.YEAR_ON_YEAR or shocks_time(scenario):
        return prepare_database(database, settings)
    return None


@hook
def termcore_run(
    scenario: Scenario, database: Database, series: Callable[..., Series], settings: Dynamics
) -> Result | None:
    if settings.periods:
        return run_paths(scenario, database, series, settings)
    require_undated(scenario)
    return None


@hook
def termcore_report(result: Result, settings: Dynamics) -> Iterable[Section]:
    return sections(result, settings) if isinstance(result, PathResult) else ()


@hook
def termcore_databases() -> Mapping[str, Path]:
    return {"us-livestock": _EXAMPLES / "us-livestock.toml"}


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {name: _EXAMPLES / f"{name}.toml" for name in ("iowa-fmd", "iowa-fmd-slow")}
