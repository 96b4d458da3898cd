"""The functions that users call."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import asdict, evolve

from termcore.api.sources import list_input_files, open_result, set_up_run
from termcore.builder.recipe import RecipeSource
from termcore.database import Database, Gap, require_sound
from termcore.database.checks import TOLERANCE
from termcore.errors import recording_warnings
from termcore.formats.databases import require_database_suffix, write_database
from termcore.formats.files import File, require_writable
from termcore.formats.scenario import Scenario, locating_faults
from termcore.results import Result, data_of, present_result
from termcore.results.files.folder import require_replaceable
from termcore.run import simulation
from termcore.run.databases import (
    Source,
    aggregate_database,
    find_recipe_or_file,
    gather_build_additions,
    open_database,
)
from termcore.run.setup import enable_plugins, list_plugins

if TYPE_CHECKING:
    import pandas

    from termcore.builder import Build


def simulate(
    scenario: Scenario | File | None = None,
    *,
    database: Source | None = None,
    plugins: Iterable[object] | None = None,
    closure: str | None = None,
    swaps: Sequence[str] = (),
    shocks: Mapping[str, Any] | Sequence[str] | None = None,
    variant: str | int | None = None,
    method: str | None = None,
    steps: int | Sequence[int] | None = None,
    out: File | None = None,
    start: Result | None = None,
    arguments: Sequence[str] = (),
    **settings: Any,
) -> Result:
    """Solve a scenario. The arguments override its settings; swaps and shocks join its own.

    Args:
        scenario: A TOML file, a GEMPACK command file (.cmf), or the name of an example.
        database: A bundled name, a file, a recipe or a `Database`.
        plugins: Names of installed plugins, or modules and objects that have hooks.
        shocks: Values by selection, as in `{"aprim[Farms, IA]": 20}`.
        out: A folder to write the result to.
        start: An earlier result; if only the shocks differ, the solver starts from it.
        arguments: The values of a command file's <p1>, <p2> and so on.
        settings: Any other key of a scenario file, such as `groups` or `parameters`.
    """
    if out is not None:
        require_replaceable(Path(out))
    settings |= {"closure": closure, "variant": variant, "method": method, "steps": steps}
    with recording_warnings() as warned:
        setup, command = set_up_run(
            scenario, database, plugins, swaps, shocks, arguments, **settings
        )
        notes = [*setup.notes, *_list_studies_passed_over(setup.scenario)]
        if command and command.updated:
            command.require_room()
            notes.append(f"The updated database is {command.updated}.")
        with locating_faults(setup.scenario):
            result = simulation.run(evolve(setup, notes=tuple(notes)), start)
    if warned:  # whoever reads the report should know too
        result = present_result(
            evolve(data_of(result), run={**result.run, "input_warnings": warned})
        )
    if command:
        command.write_updated(result)
    if out is not None:
        result.save(out)
    return result


def _list_studies_passed_over(scenario: Scenario) -> list[str]:
    studies = (name for name in ("sensitivity", "sweep") if getattr(scenario, name))
    return [f"The table [{name}] acts only in `termcore {name}`." for name in studies]


def load(
    database: Source | RecipeSource,
    *,
    plugins: Iterable[object] | None = None,
    sets: File | None = None,
) -> Database:
    """Open a database: a bundled name, a netCDF or HAR file, or a recipe to build and cache.

    A recipe is a TOML file or a dictionary. `sets` is the separate sets file of a HAR database.
    """
    return open_database(database, enable_plugins(plugins), sets)


def load_result(folder: File, *, plugins: Iterable[object] = ()) -> Result:
    """Open a result's folder, or a GEMPACK solution (.sl4).

    `plugins` supplies any that the run used and that are not installed.
    """
    return open_result(Path(folder), plugins)


def compare(
    first: Result | File, second: Result | File, *selections: str, smallest_flow: float = 0.001
) -> "pandas.DataFrame":
    """For each variable that two results share, the cell where they differ most; largest first.

    Either may be a GEMPACK solution. The `gap` is in percentage points, or for an ordinary change
    relative to its size. Cells whose base value is `smallest_flow` or less are left out.
    """
    import pandas

    from termcore.results.comparison import compare_results

    a, b = (r if isinstance(r, Result) else load_result(r) for r in (first, second))
    differences = compare_results(data_of(a), data_of(b), selections, smallest_flow).differences
    return pandas.DataFrame(map(asdict, differences)).set_index("variable")


def convert(
    source: File,
    out: File,
    *arguments: str,
    plugins: Iterable[object] | None = None,
    sets: File | None = None,
) -> list[str]:
    """Write a database, a HAR file, a result or a command file in the format that `out` ends in.

    A result gives its variables, or as .upd its updated database. `arguments` are a command
    file's <p1>, <p2> and so on. The answer is anything that the user should know.
    """
    from termcore.api.conversion import convert_file

    return convert_file(source, Path(out), arguments, list_plugins(plugins), sets)


def check(
    database: Source, *, plugins: Iterable[object] | None = None, tolerance: float = TOLERANCE
) -> list[Gap]:
    """The widest gap in each identity; an `InputError` if the database cannot be used."""
    return require_sound(load(database, plugins=plugins), tolerance)


def save(database: Source, path: File, *, plugins: Iterable[object] | None = None) -> None:
    """Write a database as netCDF (.nc) or in TERM's HAR layout (.har)."""
    require_database_suffix(path)
    plugins = list_plugins(plugins)
    require_writable(path, list_input_files(database, plugins))
    opened = database if isinstance(database, Database) else load(database, plugins=plugins)
    write_database(opened, path)


def aggregate(
    database: Source,
    *,
    sectors: Mapping[str, Any] | File | None = None,
    regions: Mapping[str, Any] | File | None = None,
    plugins: Iterable[object] | None = None,
) -> Database:
    """Merge sectors or regions, by a mapping file, groups, or `{"keep": [...], "rest": name}`."""
    given = {"sectors": sectors, "regions": regions}
    table = {key: value for key, value in given.items() if value is not None}
    return aggregate_database(load(database, plugins=plugins), table, Path(), "The aggregation")


def build_database(
    recipe: Mapping[str, Any] | File, *, plugins: Iterable[object] | None = None
) -> "Build":
    """Build a database from a recipe. The answer has `.database` and `.report`."""
    from termcore.builder import build, read_recipe

    enabled = enable_plugins(plugins)
    source = recipe if isinstance(recipe, Mapping) else find_recipe_or_file(recipe, enabled)
    return build(
        read_recipe(source, enabled.named("termcore_databases")), *gather_build_additions(enabled)
    )
