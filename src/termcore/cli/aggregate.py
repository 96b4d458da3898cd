"""termcore aggregate"""

import click

import termcore
from termcore.cli.common import plugins_option, sets_option, writing
from termcore.errors import listing

_MAP = "A mapping table (CSV, Excel), a TERM .agg file, or a TOML file of groups or `keep`."


@click.command()
@click.argument("database")
@click.option("--sectors", metavar="MAP", help=_MAP)
@click.option("--regions", metavar="MAP", help="The same for regions.")
@click.option("--out", metavar="FILE", required=True, help="The new database: .nc or .har.")
@plugins_option
@sets_option
def aggregate(
    database: str,
    sectors: str | None,
    regions: str | None,
    out: str,
    plugins: str | None,
    sets: str | None,
) -> None:
    """Merge a database's sectors or regions."""
    from termcore.formats.databases import require_database_suffix
    from termcore.theory.nations import Nations

    if sectors is None and regions is None:
        raise click.UsageError("Give --sectors, --regions or both.")
    require_database_suffix(out)
    with writing(out, [database, sectors, regions, sets], plugins):
        old = termcore.load(database, plugins=plugins, sets=sets)
        new = termcore.aggregate(old, sectors=sectors, regions=regions, plugins=plugins)
        termcore.save(new, out, plugins=plugins)
    for name, set_ in new.own_sets.items():
        if set_.labels != old.sets[name].labels:
            click.echo(f"{name}: {len(old.sets[name])} to {len(set_)} ({listing(set_.labels)})")
    if len(Nations.of(new).names) < len(Nations.of(old).names):
        click.echo("Trade between merged countries stays an import, and keeps its tariffs.")
    if old.unused:
        click.echo(f"Left out, as nothing says how they aggregate: headers {listing(old.unused)}.")
    click.echo(f"Wrote {out}.")
