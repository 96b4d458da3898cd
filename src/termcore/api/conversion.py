"""`termcore convert`: which conversion two file names call for."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

import tomli_w
from attrs import evolve

from termcore.api.sources import list_input_files, open_result, translate_command_file
from termcore.errors import InputError, warn_user
from termcore.formats.databases import require_database_suffix, write_database
from termcore.formats.databases.term_layout import is_term_database
from termcore.formats.files import File, replacing, require_writable
from termcore.formats.har import is_har, read_har, write_har
from termcore.formats.scenario import Scenario, as_table
from termcore.gempack.headers import tabulate_headers, write_tables_netcdf
from termcore.gempack.solutions import open_solution
from termcore.gempack.translation import Translation
from termcore.results import Result, data_of
from termcore.results.files.contents import RUN
from termcore.results.files.har import write_results_har
from termcore.results.tables import LongTable
from termcore.run.databases import find_recipe_or_file, open_database
from termcore.run.setup import enable_plugins


def convert_file(
    source: File,
    path: Path,
    arguments: Sequence[str],
    plugins: Sequence[object] | None,
    sets: File | None,
) -> list[str]:
    """Write the source to `path`. The answer is anything that the user should know."""
    require_writable(path, [*list_input_files(source, plugins), sets])
    if translation := translate_command_file(source, arguments, None, plugins, {"sets": sets}):
        return _write_scenario(translation, enable_plugins(plugins).names, path)
    suffix, is_result = path.suffix.lower(), Path(source, RUN).is_file()
    file = Path(source) if is_result else find_recipe_or_file(source, enable_plugins(plugins))
    by_header = (
        file.is_file()
        and is_har(file)
        and (suffix == ".xlsx" or not is_term_database(read_har(file)))
    )
    if sets and (by_header or file.is_dir()):
        warn_user(f"{sets} has no effect: a sets file is read only with a database.")
    if plugins and by_header:
        warn_user("Plugins have no effect on a file that is copied header by header.")
    if file.is_dir() and suffix == ".upd":
        write_database(open_result(file, plugins).database, path)
    elif file.is_dir():
        _write_results(open_result(file, plugins), path)
    elif by_header:
        _write_headers(file, path)
        if suffix != ".xlsx":
            return [f"{file.name} is not a TERM database: copied as it is."]
    else:
        require_database_suffix(path)
        enabled = enable_plugins(plugins)
        database = open_database(source, enabled, sets)
        if plugins:  # one that acts during a build refuses a file that was built without it
            enabled.read_tables(Scenario())
            enabled.registry(Scenario().variant, database)
        write_database(database, path)
    return []


def _write_scenario(translation: Translation, plugins: Iterable[str], path: Path) -> list[str]:
    """Write a command file's scenario as TOML. The answer is what the user should know."""
    if path.suffix.lower() != ".toml":
        raise InputError(f"A command file becomes a scenario. End the name {path} in .toml.")
    scenario, folder = translation.scenario, path.resolve().parent
    scenario = evolve(
        scenario,
        database=_make_relative(scenario.database, folder),
        sets=_make_relative(scenario.sets, folder),
        plugins=tuple(plugins),
    )
    usual = as_table(Scenario())
    stated = ("closure", "variant", "method")
    table = {k: v for k, v in as_table(scenario).items() if k in stated or v != usual.get(k)}
    if "shocks" in table:
        [table["shocks"]] = table["shocks"].values()
    notes = list(translation.notes)
    if translation.updated:
        notes.append(
            f"A scenario writes no updated database ({translation.updated.name}). For one, "
            "give `termcore convert` the result's folder and a name that ends in .upd."
        )
    remarks = "".join(f"# {''.join(filter(str.isprintable, note))}\n" for note in notes)
    with replacing(path) as temporary:
        temporary.write_text(f"{remarks}\n{tomli_w.dumps(table)}", "utf-8")
    return notes


def _write_headers(source: Path, path: Path) -> None:
    """Any HAR file in another format, header by header; a solution, variable by variable."""
    har = read_har(source)
    if "VARS" in har and "CUMS" in har:
        _write_results(open_solution(source), path)
    elif path.suffix.lower() == ".har":
        write_har(path, har)
    else:
        _write_tables(list(tabulate_headers(har)), source.name, path)


def _write_results(result: Result, path: Path) -> None:
    tables = data_of(result).kept_tables()
    if path.suffix.lower() == ".har":
        write_results_har(tables, path)
    else:
        _write_tables(tables, result.scenario.title, path)


def _write_tables(tables: Sequence[LongTable], title: str, path: Path) -> None:
    if path.suffix.lower() == ".nc":
        write_tables_netcdf(tables, path)
    elif path.suffix.lower() == ".xlsx":
        from termcore.results.files.workbook import write_tables

        with replacing(path) as temporary:
            write_tables(title, tables, temporary)
    else:
        raise InputError(f"Cannot tell the format of {path}. End its name in .xlsx, .nc or .har.")


def _make_relative(name: str, folder: Path) -> str:
    if Path(name).is_absolute():
        with suppress(ValueError):  # on another drive
            return Path(os.path.relpath(name, folder)).as_posix()
    return name
