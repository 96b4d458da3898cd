"""termcore simulate"""

import gc
import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import termcore
from termcore.cli.common import (
    WithArguments,
    arguments_argument,
    exit_if_failed,
    money_options,
    plugins_option,
    print_table,
    progress_shown,
    sets_option,
)

if TYPE_CHECKING:
    from termcore import Result

_METHODS = ("exact", "johansen", "euler", "midpoint", "gragg")
_REGIONS_SHOWN = 5


def _step_counts(_: click.Context, __: click.Parameter, text: str | None) -> list[int] | None:
    if text is not None and not re.fullmatch(r"\s*\d+([\s,]+\d+)*\s*", text):
        raise click.BadParameter("give whole numbers, such as 3 or 2,4,8.")
    return None if text is None else [int(count) for count in re.findall(r"\d+", text)]


@click.command(cls=WithArguments)
@click.argument("scenario", required=False)
@arguments_argument
@click.option("--database", metavar="NAME|FILE", help="A bundled database, a file or a recipe.")
@sets_option
@plugins_option
@click.option("--closure", metavar="NAME", help="short-run (the default) or long-run.")
@click.option("--swap", "swaps", multiple=True, metavar="A=B", help="Exchange two selections.")
@click.option(
    "--shock", "shocks", multiple=True, metavar="SELECTION=VALUE", help="In per cent, or an amount."
)
@click.option("--variant", metavar="YEAR", help="Of TERM: 2018 (the default), 2013 or 2002.")
@click.option("--method", type=click.Choice(_METHODS, case_sensitive=False))
@click.option("--steps", metavar="N[,N,N]", callback=_step_counts, help="Counts of steps.")
@click.option("--out", metavar="DIR", help="The folder for results; default results/SCENARIO.")
@money_options
def simulate(scenario: str | None, out: str | None, **settings: Any) -> None:
    """Solve a scenario: a TOML file, a GEMPACK command file, an example, or these options alone.

    ARGUMENTS are the values of a command file's <p1>, <p2> and so on.
    """
    folder = Path(out or Path("results", Path(scenario or "simulation").stem))
    _import_library()
    with progress_shown():
        result = termcore.simulate(scenario, out=folder, **settings)
    _print_summary(result)
    click.echo(
        f"Results are in {folder}. Open its report.html, or try: termcore show {folder} xtot"
    )
    exit_if_failed(result.run)


def _import_library() -> None:
    """Its many objects last, so the search for garbage passes them over until the command ends."""
    gc.disable()
    try:
        import_module("termcore.api")
    finally:
        gc.enable()
    gc.freeze()
    click.get_current_context().call_on_close(gc.unfreeze)


def _print_summary(result: "Result") -> None:
    from termcore.results import data_of
    from termcore.results.amounts import choose_money
    from termcore.results.macro import REGIONAL_ITEMS, macro_table
    from termcore.results.paths import choose_headline
    from termcore.results.report.record import failed_checks
    from termcore.results.tables import format_number

    shown, period = choose_headline(data_of(result))
    table, scenario, run = macro_table(shown), result.scenario, result.run
    click.secho(scenario.title or "Simulation", bold=True)
    click.echo(f"{run['database'].get('title', scenario.database)}; {scenario.closure} closure")
    click.echo(click.wrap_text(choose_money(shown).describe(), 100) + "\n")
    if notes := run.get("notes"):
        click.echo("\n".join(notes) + "\n")
    if period:
        span = f"{result.periods[0]} to {result.periods[-1]}"
        which = "one period" if "headline" in run else "the peak"
        click.echo(f"Deviations from the baseline in {period}, {which} of {span}\n")
    national = zip(table.items.labels, table.items.titles, table.national, strict=True)
    print_table(
        [table.whole, "", "% change"], ([*row[:2], format_number(row[2])] for row in national), 2
    )

    columns = [table.items.labels.index(item) for item in REGIONAL_ITEMS]
    ranked = table.ranked_by("RealGDP")
    parts = {"Regions, by real GDP": ranked}
    if len(ranked) > 2 * _REGIONS_SHOWN:
        parts = {"Best off": ranked[:_REGIONS_SHOWN], "Worst off": ranked[::-1][:_REGIONS_SHOWN]}
    for heading, regions in parts.items():
        click.echo()
        rows = ([table.name(k), *map(format_number, table.regional[k, columns])] for k in regions)
        print_table([heading, *REGIONAL_ITEMS], rows)

    failed = failed_checks(data_of(result))
    click.echo(
        f"\nSolved ({run['method']}) in {run['solve_seconds']:.2f} s and {run['evaluations']} "
        f"evaluations; residual {run['residual']:.0e}; numeraire {run['numeraire']}; "
        + (f"FAILED checks: {', '.join(failed)}." if failed else "all checks passed.")
    )
