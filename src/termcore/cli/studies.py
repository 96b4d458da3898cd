"""termcore sensitivity, termcore sweep and termcore table"""

import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import termcore
from termcore.cli.common import CHECK_FAILED, plugins_option, print_table, progress_shown
from termcore.errors import InputError

if TYPE_CHECKING:
    import pandas

_SHOWN = 10  # elements of a result; the folder has them all
_WIDEST = 8  # runs side by side


def _where_to_solve(command: Callable[..., None]) -> Callable[..., None]:
    workers = "Local processes; 0 for none but this one. By default, one a core."
    scheduler = "Solve on this dask cluster, not on local processes."
    command = click.option("--scheduler", metavar="ADDRESS", help=scheduler)(command)
    return click.option("--workers", type=int, metavar="N", help=workers)(command)


def _scenario_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option("--out", metavar="DIR", help="The folder for the results and the report."),
        click.option("--select", "results", multiple=True, metavar="SELECTION", help="To follow."),
        click.option("--closure", metavar="NAME", help="In place of the scenario's."),
        plugins_option,
        click.option("--database", metavar="NAME|FILE", help="In place of the scenario's."),
        click.argument("scenario"),
    ):
        command = option(command)
    return _where_to_solve(command)


@click.command()
@_scenario_options
@click.option("--method", type=click.Choice(["stroud", "sobol"], case_sensitive=False))
@click.option("--draws", type=int, metavar="N", help="For sobol; best a power of 2.")
@click.option("--seed", type=int, metavar="N", help="For sobol.")
def sensitivity(scenario: str, out: str | None, **settings: Any) -> None:
    """Say how sure the results are, given the ranges in the scenario's table [sensitivity]."""
    from termcore.results import data_of
    from termcore.results.amounts import choose_money
    from termcore.results.report.record import failed_checks
    from termcore.studies import presenting

    folder = Path(out or Path("results", f"{Path(scenario).stem}-sensitivity"))
    table = {key: settings.pop(key) for key in ("method", "draws", "seed", "results")}
    table = {key: value for key, value in table.items() if value not in (None, ())}
    with progress_shown():
        study = termcore.sensitivity(scenario, out=folder, sensitivity=table, **settings)

    click.secho(study.central.scenario.title or "Sensitivity", bold=True)
    click.echo(click.wrap_text(choose_money(data_of(study.central)).describe(), 100))
    click.echo(click.wrap_text(presenting.method_in_words(study), 100))
    for rows in presenting.on_screen(study, _SHOWN):
        columns = presenting.columns_of(rows, in_words=False)
        cells = ([_format_cell(c, "%" in name) for c in column] for name, column in columns.items())
        click.echo()
        print_table(list(columns), zip(*cells, strict=True))
    click.echo()
    if study.resumed:
        click.echo(f"{study.resumed} of the runs were kept from an earlier attempt.")
    if study.failures:
        click.echo(click.wrap_text(presenting.failures_in_words(study), 100))
    if study.marked:
        click.echo(presenting.marks_in_words(len(study.marked), len(study.inputs)))
    click.echo(f"The report, sensitivity.csv and runs.csv are in {folder}.")
    _exit_if_marked(study.marked, failed_checks(data_of(study.central)))


@click.command()
@_scenario_options
@click.option("--vary", multiple=True, metavar="NAME=A,B", help="With *= the values multiply.")
def sweep(scenario: str, out: str | None, vary: Sequence[str], **settings: Any) -> None:
    """Solve a scenario at every point of a grid: its table [sweep], or else --vary."""
    folder = Path(out or Path("results", f"{Path(scenario).stem}-sweep"))
    given = {"vary": _grids(vary), "results": settings.pop("results")}
    table = {key: value for key, value in given.items() if value}
    with progress_shown():
        found = termcore.sweep(scenario, out=folder, sweep=table, **settings)
    _print_runs(found, found.attrs["runs"])
    click.echo(f"\nThe report and sweep.csv are in {folder}.")
    _exit_if_marked(found.attrs["marked"], found.attrs["central_failed_checks"])


@click.command()
@click.argument("runs", metavar="RUN...", nargs=-1, required=True)
@click.option("--select", "selections", multiple=True, metavar="SELECTION", help="What to show.")
@click.option("--csv", "as_csv", is_flag=True, help="Print it at full precision.")
@click.option("--out", metavar="FILE.csv", help="Write it to a file too.")
@plugins_option
@_where_to_solve
def table(runs: Sequence[str], selections: Sequence[str], as_csv: bool, **settings: Any) -> None:
    """Show several runs side by side: folders of results, or scenarios to solve."""
    from termcore.formats.csv_files import print_csv
    from termcore.studies.comparing import rows_of

    with progress_shown():
        found = termcore.tabulate(runs, *selections, **settings)
    if as_csv:
        print_csv(sys.stdout, rows_of(found))
    else:
        _print_runs(found, list(found.columns))
    _exit_if_marked(found.attrs["marked"])


def _exit_if_marked(marked: Collection[object], central: Sequence[str] = ()) -> None:
    if central:
        click.echo(f"The scenario itself FAILED checks: {', '.join(central)}.")
    if marked or central:
        raise click.exceptions.Exit(CHECK_FAILED)


def _grids(texts: Sequence[str]) -> dict[str, Any]:
    from termcore.model.selection import split_outside_quotes

    def value(text: str) -> float | str:
        with suppress(ValueError):
            return float(text)
        return text.strip()

    grids = {}
    for text in texts:
        name, *values = (part.strip() for part in split_outside_quotes(text, "="))
        key = name.removesuffix("*").strip()
        if len(values) != 1 or not (key and values[0]) or key in grids:
            raise InputError(f"Cannot read --vary {text!r}. Give each input once, as NAME=1,2,3.")
        grids[key] = {"values": [*map(value, values[0].split(","))], "relative": key != name}
    return grids


def _print_runs(found: "pandas.DataFrame", names: Sequence[str]) -> None:
    """Long names are listed above the table, and many runs go in several blocks."""
    failures = found.attrs["failures"]
    headings = list(names)
    if max(map(len, names)) > 24:
        headings = [f"run {number}" for number in range(1, len(names) + 1)]
        click.echo("".join(f"{a}: {b}\n" for a, b in zip(headings, names, strict=True)))
    for start in range(0, len(names), _WIDEST):
        block = range(start, min(start + _WIDEST, len(names)))
        rows = (
            [result, *("failed" if names[k] in failures else _format_cell(row[k]) for k in block)]
            for result, row in zip(found.index, found.to_numpy(), strict=True)
        )
        click.echo("\n" if start else "", nl=False)
        print_table(["result", *(headings[k] for k in block)], rows)
    for name, cause in failures.items():
        click.echo(f"\n{name} failed. {cause}")
    for name, checks in found.attrs["marked"].items():
        click.echo(f"\n{name} FAILED checks, so its results may be wrong: {checks}.")


def _format_cell(cell: str | float, whole: bool = False) -> str:
    from termcore.results.tables import format_number

    if isinstance(cell, str):
        return cell
    return format_number(cell, 0 if whole else 4).replace("absent", "-")
