"""termcore list"""

import click

from termcore.cli.common import plugins_option, print_table, progress_shown
from termcore.errors import warn_user

KINDS = ("databases", "examples", "plugins", "closures", "variables", "sets")


@click.command("list")
@click.argument("kind", type=click.Choice(KINDS, case_sensitive=False))
@click.argument("name", required=False)
@click.option("--database", metavar="NAME|FILE", help="Default: the project's, or else us.")
@plugins_option
@click.option("--variant", default="2018", metavar="YEAR", help="The version of TERM.")
def list_(
    kind: str, name: str | None, database: str | None, plugins: str | None, variant: str
) -> None:
    """Show what is available. NAME keeps the rows that mention it, or picks one set."""
    from termcore.api.listings import Inventory

    if kind in KINDS[:3] and (database or plugins or variant != "2018"):
        warn_user(f"--database, --plugins and --variant have no effect on the list of {kind}.")
    with progress_shown():
        headings, rows = Inventory(database, plugins, variant).table(kind, name)
    if rows:
        print_table(headings, rows, len(headings))
    else:
        click.echo(f"There are no {kind}{f' that mention {name!r}' if name else ''}.")
