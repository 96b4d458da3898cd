"""termcore impact"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from termcore.plugin import progress_shown

if TYPE_CHECKING:
    from termcore_impact.findings import Findings

_CHECK_FAILED = 4
_WIDTH = 100
_AMOUNTS = {
    "jobs": "Jobs that an industry gains or, with a minus sign, loses.",
    "output": "Its output, in millions a year.",
    "payroll": "Its labour income, in millions a year.",
    "project": "The cost of building something, in millions.",
    "spending": "Millions a year spent on the industry's goods, at shop prices.",
    "visitors": "Millions a year spent by visitors.",
    "income": "Households' income after tax, in millions a year.",
    "transfers": "Government's payments to persons, in millions a year.",
    "government": "Government's purchases, in millions a year.",
    "sales-tax": "A change in the rate, in points.",
    "income-tax": "A change in the average rate, in points.",
}


def _add_amounts(command: Callable[..., None]) -> Callable[..., None]:
    for name, meaning in reversed(_AMOUNTS.items()):
        command = click.option(f"--{name}", type=float, metavar="N", help=meaning)(command)
    return command


def _add_flag(name: str, meaning: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(name, is_flag=True, default=None, help=meaning)


@click.command()
@click.argument("study", required=False)
@click.option("--place", help="A county, metropolitan area or state, by name or code.")
@click.option("--industry", help="A label, a BEA or NAICS code, or words of its title.")
@_add_amounts
@_add_flag("--close", "The whole industry closes.")
@_add_flag("--new-demand", "The industry's new sales are taken from no rival.")
@click.option("--construction", type=float, metavar="SHARE", help="Of a project, from 0 to 1.")
@click.option("--years", metavar="2026-2028", help="For a study over time.")
@click.option("--database", metavar="NAME|FILE", help="By default, the latest US data.")
@click.option("--plugins", metavar="A,B", help="Any that the database needs.")
@click.option("--closure", metavar="NAME", help="short-run (the default) or long-run.")
@click.option("--dollars", type=int, metavar="YEAR", help="Money is at this year's prices.")
@click.option("--inflation", type=float, metavar="RATE", help="Per cent a year, beyond the index.")
@_add_flag("--range", "Also try half and twice the key elasticities.")
@_add_flag("--all-industries", "Keep all 382 US industries apart, which is slower.")
@click.option("--title", help="Of the report.")
@click.option("--out", metavar="DIR", help="The folder for results; default results/STUDY.")
def impact(study: str | None, out: str | None, plugins: str | None, **settings: Any) -> None:
    """The jobs, income and tax that an event gains or loses for a place.

    STUDY is a TOML file, a spreadsheet of events, or an example: plant-closure or battery-plant.
    For one event, these options are enough:

    \b
        termcore impact --place "Dallas County, IA" --industry 311611 --jobs -1200
    """
    from termcore_impact.impact import run_study

    folder = Path(out or Path("results", Path(study or "impact").stem))
    given = {key: value for key, value in settings.items() if value is not False}
    if plugins:
        given["plugins"] = [name.strip() for name in plugins.split(",")]
    with progress_shown():
        found = run_study(study, out=folder, **given).findings
    _print_summary(found)
    click.echo(f"\nResults are in {folder}. Open its report.html, or impact.xlsx.")
    if found.failed:
        click.echo(f"FAILED checks: {', '.join(found.failed)}.")
        raise click.exceptions.Exit(_CHECK_FAILED)


def _print_summary(found: "Findings") -> None:
    from termcore_impact import prose
    from termcore_impact.wording import write_figures

    notes = [note for note in found.notes if not note.startswith(prose.DOUBT)]
    for text in (*prose.write_answer(found), *notes):
        click.echo(click.wrap_text(text, _WIDTH) + "\n")
    when = f", in {found.study.years[found.headline]}" if found.study.years else ""
    click.echo(f"Money is in {prose.describe_money(found)}{when}.")
    width = max(len(area.title) for area in found.areas) + 2
    first = 0 if found.counts_jobs else 1
    for area in found.areas:
        effects = found.total(area)[found.headline]
        rows = write_figures([row[first:] for row in (*effects, effects.sum(0))])
        headings = "".join(f"{title:>15}" for title in prose.MEASURE_TITLES[first:])
        click.secho(f"\n{area.title:{width}}{headings}", bold=True)
        for title, row in zip((*prose.EFFECT_TITLES, "Total"), rows, strict=True):
            click.echo(f"  {title:{width - 2}}" + "".join(f"{cell:>15}" for cell in row))
