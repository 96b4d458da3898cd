"""termcore export"""

import click

import termcore
from termcore.cli.common import writing


@click.command()
@click.argument("folder", metavar="DIR")
@click.argument("out", metavar="OUT.xlsx|OUT.csv|OUT.har")
@click.argument("selections", metavar="[SELECTION]...", nargs=-1)
def export(folder: str, out: str, selections: tuple[str, ...]) -> None:
    """Write results as a workbook, tidy CSV or HAR: those selected, or all that are stored."""
    with writing(out, [folder], None):
        termcore.load_result(folder).export(out, *selections)
    click.echo(f"Wrote {out}.")
