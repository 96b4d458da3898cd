"""termcore build"""

from collections import Counter

import click

import termcore
from termcore.cli.common import plugins_option, writing


@click.command()
@click.argument("recipe")
@click.option("--out", required=True, metavar="FILE", help="The new database: .nc or .har.")
@plugins_option
def build(recipe: str, out: str, plugins: str | None) -> None:
    """Build a regional database from a recipe.

    RECIPE is a TOML file or the name of a bundled database. A report of what was assumed and
    moved is written beside the database.
    """
    from termcore.formats.databases import require_database_suffix

    require_database_suffix(out)
    with writing(out, [recipe], plugins):
        built = termcore.build_database(recipe, plugins=plugins)
        report = built.save(out)
    notes = dict.fromkeys(built.report.notes)
    for kind, lead in (("built", ""), ("odd", "Looks odd: ")):
        for note in notes:
            if note.kind == kind:
                click.echo(lead + note.text)
    counts = Counter(note.kind for note in notes)
    click.echo(
        f"Wrote {out}, and {report} (assumptions: {counts['assumed']}, changes: {counts['moved']})."
    )
