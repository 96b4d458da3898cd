"""termcore convert"""

import click

import termcore
from termcore.cli.common import (
    WithArguments,
    arguments_argument,
    plugins_option,
    sets_option,
    writing,
)


@click.command(cls=WithArguments)
@click.argument("source")
@click.argument("out")
@arguments_argument
@sets_option
@plugins_option
def convert(
    source: str, out: str, arguments: tuple[str, ...], sets: str | None, plugins: str | None
) -> None:
    """Write a database, a HAR file, a result or a command file in another format.

    \b
    a database                  OUT.nc, or OUT.har in TERM's layout
    any HAR file                OUT.xlsx or OUT.nc
    a result's folder or .sl4   OUT.har, OUT.xlsx or OUT.nc
    a result's folder           OUT.upd, its updated database
    a command file              OUT.toml; ARGUMENTS are its <p1>, <p2>...
    """
    with writing(out, [], plugins):
        notes = termcore.convert(source, out, *arguments, plugins=plugins, sets=sets)
    click.echo("\n".join([*notes, f"Wrote {out}."]))
