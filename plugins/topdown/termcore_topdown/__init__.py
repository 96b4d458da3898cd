"""Top-down results: a nation's for its states, and any region's for the places inside it."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from termcore import Database, Result
from termcore.plugin import Scenario, Section, hook
from termcore_topdown.settings import Settings

if TYPE_CHECKING:
    import xarray

# Each hook imports what it needs, so that listing the plugins stays quick.


@hook
def termcore_scenario_table() -> type:
    return Settings


@hook
def termcore_before_solve(scenario: Scenario, database: Database, settings: Settings) -> None:
    """Find any fault in the settings before the solve, not after it."""
    from termcore_topdown.calibration import find_calibration

    find_calibration(scenario, database, settings)


@hook
def termcore_after_solve(result: Result, settings: Settings) -> Mapping[str, "xarray.DataArray"]:
    from termcore_topdown.results import spread_result

    return spread_result(result, settings)


@hook
def termcore_notes(result: Result, settings: Settings) -> Iterable[str]:
    from termcore_topdown.notes import list_notes

    return list_notes(result, settings)


@hook
def termcore_report(result: Result, settings: Settings) -> Iterable[Section]:
    from termcore_topdown.report import report_subregions

    return [report_subregions(result, settings)]


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {path.stem: path for path in (Path(__file__).parent / "examples").glob("*.toml")}
