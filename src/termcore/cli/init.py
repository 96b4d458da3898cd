"""termcore init"""

from pathlib import Path

import click

from termcore.errors import InputError

_EXAMPLE = "us-drought"


@click.command()
@click.argument("folder", metavar="[DIR]", required=False)
@click.option(
    "--example", metavar="NAME", help=f"The example to start from: {_EXAMPLE} by default."
)
@click.option(
    "--from",
    "tables",
    multiple=True,
    metavar="TABLE",
    help="Draft a recipe for this national table. Repeat it for a supply or import table.",
)
@click.option("--sheet", "sheets", multiple=True, metavar="NAME", help="Look only at this sheet.")
@click.option(
    "--where", multiple=True, metavar="COLUMN=ENTRY", help="Choose one table from a file of many."
)
def init(
    folder: str | None,
    example: str | None,
    tables: tuple[str, ...],
    sheets: tuple[str, ...],
    where: tuple[str, ...],
) -> None:
    """Start a project: a scenario to edit or, with --from, a recipe for your own country."""
    from termcore.api.project import start_project

    if tables and example:
        raise InputError("Give --example or --from, not both.")
    if tables:
        _print_draft(folder or ".", tables, sheets, where)
    elif sheets or where:
        raise InputError("--sheet and --where go with --from TABLE.")
    elif folder is None:
        raise InputError("Name a folder for the project, as in: termcore init study")
    else:
        command, file = start_project(Path(folder), example or _EXAMPLE)
        click.echo(f"Wrote a project in {folder}. Run it with: termcore {command} {file}")


def _print_draft(
    folder: str, tables: tuple[str, ...], sheets: tuple[str, ...], where: tuple[str, ...]
) -> None:
    from termcore.api.project import draft_recipe

    if odd := [pair for pair in where if "=" not in pair]:
        raise InputError(f"--where takes a column and its entry, as in geo=DE, not {odd[0]!r}.")
    chosen = {
        column.strip(): entry.strip() for column, _, entry in (p.partition("=") for p in where)
    }
    draft = draft_recipe(tables, folder, sheets=sheets, where=chosen)
    click.echo("\n  ".join([f"Wrote {draft.path}. Confirm these guesses there:", *draft.guesses]))
    for note in draft.report.notes:
        if note.kind in ("built", "odd"):
            click.echo("Looks odd: " * (note.kind == "odd") + note.text)
    if draft.fault:
        click.echo(f"The draft does not build yet: {draft.fault}")
    click.echo(f"Then build it with: termcore build {draft.path} --out national.nc")
