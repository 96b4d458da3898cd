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
from termcore.formats.csv_files import write_csv
from termcore.formats.databases import write_database
from termcore.formats.files import located, read_text, replacing, replacing_folder
from termcore.formats.scenario import Scenario, as_table, read_scenario
from termcore.model.given import is_file_name
from termcore.model.model import Model
from termcore.results.contributions import recall_shock_path
from termcore.results.data import Origin, ResultData
from termcore.results.files.contributions import PATH_FILE, read_path, write_path
from termcore.results.files.paths import read_paths, write_paths
from termcore.results.files.sections import read_sections, write_sections
from termcore.results.files.store import FORMAT_VERSION, read_store, write_store
from termcore.results.macro import list_macro_rows
from termcore.results.paths import PathSource, join_paths
from termcore.results.sections import Section
from termcore.results.sources import StoredSource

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


def write_result(result: ResultData, folder: Path) -> None:
    from termcore.results.report.gathering import gather_sections
    from termcore.results.report.page import write_report

    source = result.source
    if isinstance(source, PathSource) and (
        source.position is not None or source.view != "deviation"
    ):
        extract = "path" if source.position is None else "period"
        raise InputError(f"One {extract} cannot be saved by itself. Save the whole result.")
    require_replaceable(folder)
    outcome = result.outcome
    with replacing_folder(folder) as new:
        if folder.is_dir():  # whatever the user has put beside an earlier result stays
            ours = lambda at, names: _OURS if Path(at) == folder else ()  # noqa: E731
            shutil.copytree(folder, new, symlinks=True, ignore=ours, dirs_exist_ok=True)
        if isinstance(source, PathSource):
            write_paths(source, new / PATHS)
        write_store(new / STORE, result.catalogue, result.kept, outcome)
        write_database(outcome.model.database, new / DATABASE)
        write_csv(new / MACRO, list_macro_rows(result))
        scenario = _plain(as_table(_portable(result.scenario, new)))
        (new / SCENARIO).write_text(tomli_w.dumps(scenario), "utf-8")
        run = {"termcore_format": FORMAT_VERSION, **result.run}
        (new / RUN).write_text(json.dumps(run, indent=2) + "\n", "utf-8")
        write_sections(gather_sections(result), new / SECTIONS)
        write_report(result, new / REPORT)
        if followed := recall_shock_path(result):
            write_path(followed, new / PATH_FILE)


def add_sections(folder: Path, result: ResultData, sections: Sequence[Section]) -> None:
    """Put sections in a stored result's report, in place of any that have their titles."""
    from termcore.results.report.gathering import gather_sections
    from termcore.results.report.page import write_report

    titles = {section.title for section in sections}
    joined = [*(own for own in gather_sections(result) if own.title not in titles), *sections]
    write_report(evolve(result, stored_sections=lambda: joined), folder / REPORT)
    with replacing(folder / SECTIONS) as temporary:
        write_sections(joined, temporary)


def keep_contributions(result: ResultData) -> None:
    """If a stored result's path has only now been followed, add it to the folder and the report."""
    from termcore.results.report.by_shock import section

    folder, followed = result.folder, recall_shock_path(result)
    if folder and followed and not (folder / PATH_FILE).exists():
        write_path(followed, folder / PATH_FILE)
        add_sections(folder, result, [section(result)])


def read_result(
    folder: Path,
    model_of: Callable[[Scenario, Path], Model],
    origin_of: Callable[[Scenario], Origin],
) -> ResultData:
    """A stored result. The two functions are called only if its model or closure is wanted."""
    if not _is_result(folder):
        raise InputError(f"{folder} is not a termcore result. Give the --out of a simulation.")
    catalogue, stored, outcome_for = read_store(folder / STORE)
    run = json.loads(read_text(folder / RUN))
    scenario = read_scenario(folder / SCENARIO)
    home = folder.resolve()
    source = StoredSource(
        stored,
        lambda: outcome_for(model_of(scenario, home / DATABASE)),
        lambda: read_path(home / PATH_FILE) if (home / PATH_FILE).exists() else None,
    )
    result = ResultData(
        scenario,
        run,
        catalogue,
        source,
        origin=partial(origin_of, scenario),
        stored_sections=read_sections(folder / SECTIONS) if (folder / SECTIONS).exists() else None,
        folder=home,
    )
    return join_paths(result, read_paths(folder / PATHS)) if (folder / PATHS).exists() else result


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
            rows = labelled.to_series().dropna().rename("value").reset_index()
            write_csv(folder / (name := next(names)), [rows.columns, *rows.itertuples(index=False)])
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
        recipe=find_file(scenario.recipe),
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
