"""A result's folder: its files, and when one may be replaced."""

import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from attrs import evolve

from termcore.errors import InputError
from termcore.formats.databases import write_database
from termcore.formats.files import located, read_text, replacing, replacing_folder
from termcore.formats.scenario import Scenario, as_table, read_scenario
from termcore.model.given import is_file_name
from termcore.model.model import Model
from termcore.results import paths
from termcore.results.contributions_file import PATH_FILE, write_path
from termcore.results.origin import Origin
from termcore.results.paths_file import read_paths, write_paths
from termcore.results.report.storing import read_sections, write_sections
from termcore.results.result import Result
from termcore.results.sections import Section
from termcore.results.store import FORMAT_VERSION, read_store, write_store
from termcore.results.tables import macro_table

SCENARIO, RUN, STORE, MACRO, DATABASE, PATHS, REPORT, SECTIONS, OUTLINES = FILES = (
    "scenario.toml",
    "run.json",
    "results.nc",
    "macro.csv",
    "database.nc",
    "paths.nc",
    "report.html",
    "sections.json",
    "report-map.json",
)
SENSITIVITY, RUNS, SWEEP = STUDY_FILES = "sensitivity.csv", "runs.csv", "sweep.csv"
_OURS = (*FILES, *STUDY_FILES, PATH_FILE)


def require_replaceable(folder: Path) -> None:
    """A result may take the place of nothing, of an empty folder, or of another result."""
    if folder.is_file() or (folder.is_dir() and any(folder.iterdir()) and not _is_result(folder)):
        raise InputError(
            f"{folder} exists and is not a termcore result, so it will not be replaced. "
            "Choose another folder."
        )


def write_result(result: Result, folder: Path) -> None:
    require_replaceable(folder)
    outcome = result._outcome
    with replacing_folder(folder) as new:
        if folder.is_dir():  # whatever the user has put beside an earlier result stays
            ours = lambda at, names: _OURS if Path(at) == folder else ()  # noqa: E731
            shutil.copytree(folder, new, symlinks=True, ignore=ours, dirs_exist_ok=True)
        if result.periods:
            write_paths(result, new / PATHS)
        write_store(new / STORE, result._catalogue, result._stored, outcome)
        write_database(outcome.model.database, new / DATABASE)
        with (new / MACRO).open("w", encoding="utf-8", newline="") as stream:
            if result.periods:
                paths.write_macro_csv(result, stream)
            else:
                macro_table(result).write_csv(stream)
        scenario = _plain(as_table(_portable(result.scenario, new)))
        (new / SCENARIO).write_text(tomli_w.dumps(scenario), "utf-8")
        run = {"termcore_format": FORMAT_VERSION, **result.run}
        (new / RUN).write_text(json.dumps(run, indent=2) + "\n", "utf-8")
        write_sections(result._sections, new / SECTIONS)
        result.report(new / REPORT)
        if followed := vars(result).get("_shock_path"):
            write_path(followed, new / PATH_FILE)


def add_sections(folder: Path, result: Result, sections: Sequence[Section]) -> None:
    """Put sections in a stored result's report, in place of any that have their titles."""
    titles = {section.title for section in sections}
    result._sections = [*(own for own in result._sections if own.title not in titles), *sections]
    result.report(folder / REPORT)
    with replacing(folder / SECTIONS) as temporary:
        write_sections(result._sections, temporary)


def keep_contributions(result: Result) -> None:
    """If a stored result's path has only now been followed, add it to the folder and the report."""
    from termcore.results.report.by_shock import section

    folder, followed = result._folder, vars(result).get("_shock_path")
    if folder and followed and not (folder / PATH_FILE).exists():
        write_path(followed, folder / PATH_FILE)
        add_sections(folder, result, [section(result)])


def read_result(
    folder: Path,
    model_of: Callable[[Scenario, Path], Model],
    origin_of: Callable[[Scenario], Origin],
) -> Result:
    """A stored result. The two functions are called only if its model or closure is wanted."""
    if not _is_result(folder):
        raise InputError(f"{folder} is not a termcore result. Give the --out of a simulation.")
    catalogue, stored, outcome_for = read_store(folder / STORE)
    run = json.loads(read_text(folder / RUN))
    scenario = read_scenario(folder / SCENARIO)
    database = (folder / DATABASE).resolve()
    result = Result(
        scenario, run, catalogue, lambda: outcome_for(model_of(scenario, database)), stored
    )
    if (folder / PATHS).exists():
        result = read_paths(folder / PATHS, result)
    result._folder, result._origin = folder.resolve(), partial(origin_of, scenario)
    if (folder / SECTIONS).exists():
        result._kept_sections = read_sections(folder / SECTIONS)
    return result


def _is_result(folder: Path) -> bool:
    try:
        return "termcore_format" in json.loads((folder / RUN).read_bytes())
    except (OSError, ValueError, TypeError):
        return False


def _portable(scenario: Scenario, folder: Path) -> Scenario:
    """The scenario, written so that it can be run again from the result's folder."""
    names = (f"values-{number}.csv" for number in count(1))

    def keep_value(value: Any) -> Any:
        if hasattr(value, "dims"):
            labelled = value.expand_dims([axis for axis in value.coords if axis not in value.dims])
            labelled.to_series().dropna().to_csv(folder / (name := next(names)), header=["value"])
            return name
        return scenario.folder.resolve() / value if is_file_name(value) else value

    def anchor_files(values: Mapping[str, Any]) -> dict[str, Any]:
        return {key: keep_value(value) for key, value in values.items()}

    def find_file(value: Any) -> Any:
        """In a plugin's table, only its being there shows that a text names a file."""
        if isinstance(value, Mapping):
            return {key: find_file(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [find_file(item) for item in value]
        with suppress(InputError):
            return located(value, scenario.folder) if is_file_name(value) else keep_value(value)
        return value

    if scenario.map:
        shutil.copyfile(located(scenario.map, scenario.folder), folder / OUTLINES)
    scenario = evolve(
        scenario,
        map=scenario.map and OUTLINES,
        tables=find_file(scenario.tables),
        shocks={name: anchor_files(group) for name, group in scenario.shocks.items()},
        overrides=anchor_files(scenario.overrides),
        parameters=anchor_files(scenario.parameters),
        aggregate=anchor_files(scenario.aggregate),
    )
    if scenario.database:
        return scenario
    return evolve(scenario, database=DATABASE, aggregate={}, parameters={})  # it was in memory


def _plain(value: Any) -> Any:
    """Values that TOML can hold."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return str(value) if isinstance(value, PathLike) else value
