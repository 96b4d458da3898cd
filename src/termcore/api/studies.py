"""The functions for studies of many runs. The machinery is imported when one is called."""

from collections.abc import Iterable, Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from termcore.api.sources import open_result, set_up_run
from termcore.errors import InputError, warn_user
from termcore.formats.files import File, require_writable
from termcore.formats.scenario import Scenario
from termcore.results import Result
from termcore.results.files.folder import require_replaceable
from termcore.run.setup import Setup, list_plugins

if TYPE_CHECKING:
    import pandas

    from termcore.studies import Runner, Sensitivity, Study

Run = Result | Scenario | File


def sensitivity(
    scenario: Scenario | File | None = None,
    *,
    out: File | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> "Sensitivity":
    """Solve a scenario for many values of the inputs in its table [sensitivity].

    Args:
        out: A folder for the scenario's result and the study. With one, a study can be resumed.
        workers: The number of local processes; 0 solves in this one. By default, one a core.
        scheduler: The address of a dask scheduler, to use in place of local processes.
        settings: As for `simulate`. `sensitivity={...}` adds to the table, or changes it.
    """
    from termcore.studies import study_sensitivity

    return study_sensitivity(_start_study(scenario, out, workers, scheduler, settings))


def sweep(
    scenario: Scenario | File | None = None,
    *,
    out: File | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> "pandas.DataFrame":
    """Solve a scenario at every point of the grid in its table [sweep], or in `sweep={...}`.

    The table has a row for each result and a column for each point. `attrs["failures"]` says
    why any column is empty, and `attrs["marked"]` which checks any run failed.
    The arguments are those of `sensitivity`.
    """
    from termcore.studies import sweep_grid

    return sweep_grid(_start_study(scenario, out, workers, scheduler, settings))


def tabulate(
    runs: Iterable[Run] | Mapping[str, Run],
    *selections: str,
    out: File | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    plugins: Iterable[object] | None = None,
) -> "pandas.DataFrame":
    """Several runs side by side: a row for each result, and a column for each run.

    Args:
        runs: Results and their folders; and scenarios, which are solved. A mapping names them.
        selections: What to show; by default the national table and each region's real GDP.
        out: A CSV file for the table. With one, the solving can be resumed.
    """
    from termcore.studies import tabulate_runs

    path = None if out is None else Path(out)
    if path and path.suffix.lower() != ".csv":
        raise InputError(f"The table is written as CSV, so {out} must end in .csv.")
    if path:
        require_writable(path)
    named = dict(runs) if isinstance(runs, Mapping) else _name_runs(runs)
    if not named:
        raise InputError("There are no runs to tabulate. Give result folders or scenarios.")
    given = list_plugins(plugins)
    openers = {name: partial(_open_run, run, given) for name, run in named.items()}
    runner = _start_runner(path, workers, scheduler)
    return tabulate_runs(openers, selections, given or (), runner, path)


def _start_study(
    scenario: Scenario | File | None,
    out: File | None,
    workers: int | None,
    scheduler: str | None,
    settings: Mapping[str, Any],
) -> "Study":
    from termcore.studies import Study

    if folder := None if out is None else Path(out):
        require_replaceable(folder)
    runner = _start_runner(folder, workers, scheduler)
    plugins = list_plugins(settings.get("plugins"))
    setup, command = set_up_run(scenario, **{**settings, "plugins": plugins})
    if command and command.updated:
        warn_user(f"A study writes no updated database, such as {command.updated.name}.")
    return Study(setup, plugins or (), runner, folder)


def _start_runner(out: Path | None, workers: int | None, scheduler: str | None) -> "Runner":
    from termcore.studies import Journal, Runner

    return Runner(workers, scheduler, Journal.beside(out) if out else None)


def _open_run(run: Run, plugins: list[object] | None) -> Result | Setup:
    if isinstance(run, Result):
        return run
    if not isinstance(run, Scenario) and (Path(run).is_dir() or Path(run).suffix.lower() == ".sl4"):
        return open_result(Path(run), [one for one in plugins or () if not isinstance(one, str)])
    return set_up_run(run, plugins=plugins)[0]


def _name_runs(runs: Iterable[Run]) -> dict[str, Run]:
    """Each by its shortest name that tells it from the others."""
    each = [runs] if isinstance(runs, Result | Scenario | str | PathLike) else list(runs)

    def spellings(number: int, run: Run) -> tuple[str, str]:
        if isinstance(run, Result | Scenario):
            title = (run.scenario if isinstance(run, Result) else run).title or f"run {number}"
            return title, f"{number}: {title}"
        return Path(run).name or str(run), str(run)

    options = [spellings(number, run) for number, run in enumerate(each, 1)]
    for names in zip(*options, strict=True):
        if len(set(names)) == len(names):
            return dict(zip(names, each, strict=True))
    if each:
        raise InputError("A run is listed twice. Give each one once.")
    return {}
