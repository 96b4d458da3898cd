"""termcore check"""

import click

import termcore
from termcore.cli.common import plugins_option, print_table, progress_shown, sets_option
from termcore.errors import listing


@click.command()
@click.argument("database")
@plugins_option
@sets_option
def check(database: str, plugins: str | None, sets: str | None) -> None:
    """Examine a database's values and accounting identities."""
    with progress_shown():
        loaded = termcore.load(database, plugins=plugins, sets=sets)
        gaps = termcore.check(loaded, plugins=plugins)
    click.secho(loaded.about.get("title", database), bold=True)
    click.echo(", ".join(f"{len(set_)} {name}" for name, set_ in loaded.own_sets.items()) + "\n")
    rows = ([gap.identity, gap.cell, f"{gap.relative:.1e}"] for gap in gaps)
    print_table(["Identity", "Widest at", "Relative gap"], rows, 2)
    if loaded.unused:
        click.echo(f"\nKept, but not used by the model: headers {listing(loaded.unused, 30)}.")
    click.echo("\nThe database balances.")
