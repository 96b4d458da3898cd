"""A result's folder: writing it whole, adding to it, and reading it back."""

import json
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from attrs import evolve

from termcore.errors import DamagedFileError, InputError, warn_user
from termcore.formats.checksums import read_seal
from termcore.formats.csv_files import Rows, write_csv
from termcore.formats.databases import write_database
from termcore.formats.files import File, read_text, require_known_version, require_writable
from termcore.formats.folders import finish_replacing, replacing_folder
from termcore.formats.scenario import Scenario, make_scenario, read_scenario
from termcore.model.model import Model
from termcore.results.contributions import recall_shock_path
from termcore.results.data import Origin, ResultData
from termcore.results.files import contents as names
from termcore.results.files.contents import (
    is_result,
    list_own_files,
    read_contents,
    require_intact,
    write_contents,
)
from termcore.results.files.contributions import PATH_FILE, read_path, write_path
from termcore.results.files.paths import read_paths, write_paths
from termcore.results.files.scenario import write_scenario
from termcore.results.files.sections import read_sections, write_sections
from termcore.results.files.store import FORMAT_VERSION, read_store, write_store
from termcore.results.macro import list_macro_rows
from termcore.results.paths import PathSource, describe_extract, join_paths
from termcore.results.report.by_shock import section
from termcore.results.report.record import failed_checks, verdict
from termcore.results.sources import StoredSource
from termcore.solve.outcome import Outcome

_LEFT_BY_SYSTEMS = ("thumbs.db", "desktop.ini", "lost+found")  # and any name that starts with a dot


def require_replaceable(folder: Path) -> None:
    """A result may go where there is nothing, an empty folder or another result, if it can."""
    finish_replacing(folder)
    listed = (entry.name.lower() for entry in folder.iterdir()) if folder.is_dir() else ()
    holds_files = any(not name.startswith(".") and name not in _LEFT_BY_SYSTEMS for name in listed)
    if folder.is_file() or (holds_files and not is_result(folder)):
        raise InputError(
            f"{folder} exists and is not a termcore result, so it will not be replaced. "
            "Choose another folder."
        )
    require_writable(folder / names.RUN if folder.is_dir() else folder)


def write_result(
    result: ResultData, folder: Path, tables: Mapping[str, Rows] | None = None
) -> None:
    """`tables` are further CSV files by name, such as a study's."""
    from termcore.results.report.gathering import gather_sections
    from termcore.results.report.page import write_report

    if describe_extract(result):
        extract = "path" if result.periods else "period"
        raise InputError(f"One {extract} cannot be saved by itself. Save the whole result.")
    require_replaceable(folder)
    outcome = result.outcome
    ours = {name for name in list_own_files(folder) if not _is_read_by(result.scenario, name)}
    with replacing_folder(folder, ours) as new:
        if isinstance(result.source, PathSource):
            write_paths(result.source, new / names.PATHS)
        write_store(new / names.STORE, result.catalogue, result.kept, outcome)
        write_database(outcome.model.database, new / names.DATABASE)
        for name, rows in {names.MACRO: list_macro_rows(result), **(tables or {})}.items():
            write_csv(new / name, rows)
        write_scenario(result.scenario, new)
        run = {"termcore_format": FORMAT_VERSION, **result.run}
        (new / names.RUN).write_text(json.dumps(run, indent=2) + "\n", "utf-8")
        write_sections(gather_sections(result), new / names.SECTIONS)
        write_report(result, new / names.REPORT)
        if followed := recall_shock_path(result):
            write_path(followed, new / PATH_FILE)
        write_contents(new)


def redraw_report(result: ResultData, path: Path, outlines: File | None, key: str | None) -> None:
    """Write the report anywhere. A result's folder knows its own report from an edited one."""
    from termcore.results.report.page import write_report

    if path.name == names.REPORT and is_result(path.parent):
        with _amending(path.parent) as new:
            write_report(result, new / names.REPORT, outlines, key)
    else:
        write_report(result, path, outlines, key)


def keep_contributions(result: ResultData) -> None:
    """If a stored result's path has only now been followed, add it to the folder and the report."""
    from termcore.results.report.gathering import gather_sections
    from termcore.results.report.page import write_report

    folder, followed = result.folder, recall_shock_path(result)
    if folder and followed and not (folder / PATH_FILE).exists():
        added = section(result)
        sections = [*(own for own in gather_sections(result) if own.title != added.title), added]
        with _amending(folder) as new:
            write_path(followed, new / PATH_FILE)
            write_sections(sections, new / names.SECTIONS)
            write_report(evolve(result, stored_sections=lambda: sections), new / names.REPORT)


def read_result(
    folder: Path,
    model_of: Callable[[Scenario, Path], Model],
    origin_of: Callable[[Scenario], Origin],
) -> ResultData:
    """A stored result. The two functions are called only if its model or closure is wanted."""
    finish_replacing(folder)
    if not is_result(folder):
        raise InputError(f"{folder} is not a termcore result. Give the --out of a simulation.")
    run, contents, home = _read_record(folder / names.RUN), read_contents(folder), folder.resolve()
    catalogue, stored, outcome_for = read_store(folder / names.STORE)
    require_intact(folder, contents)
    if contents:
        scenario = make_scenario(
            tomllib.loads(contents.scenario), str(folder / names.SCENARIO), home
        )
    else:
        scenario = read_scenario(folder / names.SCENARIO)
    database, sections = home / names.DATABASE, folder / names.SECTIONS
    seal = database.exists() and read_seal(database)

    def find_outcome() -> Outcome:
        if database.exists() and read_seal(database) != seal:
            raise InputError(f"{folder} holds another run than when it was opened. Open it again.")
        return outcome_for(model_of(scenario, database))

    result = ResultData(
        scenario,
        run,
        catalogue,
        StoredSource(
            stored,
            find_outcome,
            lambda: read_path(home / PATH_FILE) if (home / PATH_FILE).exists() else None,
        ),
        origin=partial(origin_of, scenario),
        stored_sections=read_sections(sections) if sections.exists() else None,
        folder=home,
    )
    if failed_checks(result):
        warn_user(f"{folder} is marked as unreliable. {verdict(result)} Its report says where.")
    return join_paths(result, read_paths(folder / names.PATHS)) if "periods" in run else result


def _read_record(path: Path) -> dict[str, object]:
    try:
        run = json.loads(read_text(path))
        require_known_version(run["termcore_format"], FORMAT_VERSION, path)
    except (ValueError, LookupError, TypeError) as error:
        raise DamagedFileError(f"{path} is damaged ({error}). Run the scenario again.") from None
    return run


def _is_read_by(scenario: Scenario, name: str) -> bool:
    """A stored scenario that is run again still needs the tables that were written for it."""
    return name.endswith(".csv") and name in repr(scenario)


@contextmanager
def _amending(folder: Path) -> Iterator[Path]:
    """A folder for some files of a stored result that are to be written again."""
    earlier = read_contents(folder)
    with replacing_folder(folder, list_own_files(folder), amending=True) as new:
        yield new
        if earlier:
            write_contents(new, earlier)
