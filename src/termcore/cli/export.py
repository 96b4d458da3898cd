"""termcore export"""

import click

import termcore
from termcore.cli.common import writing


@click.command()
@click.argument("folder", metavar="DIR")
@click.argument("out", metavar="OUT.xlsx|OUT.csv|OUT.har")
@click.argument("selections", metavar="[SELECTION]...", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="Add a sheet for every stored variable.")
def export(folder: str, out: str, selections: tuple[str, ...], everything: bool) -> None:
    """Write results as a workbook, tidy CSV or HAR.

    With no SELECTION, a workbook has the report's tables, and the others all stored variables.
    """
    with writing(out, [folder], None):
        termcore.load_result(folder).export(out, *selections, everything=everything)
    click.echo(f"Wrote {out}.")
