"""termcore report"""

from pathlib import Path

import click

import termcore


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--map", "outlines", metavar="FILE", help="The regions, as GeoJSON or TopoJSON.")
@click.option("--map-key", "key", metavar="NAME", help="The property that names its features.")
@click.option("--out", metavar="FILE.html", help="Where to write it; default DIR/report.html.")
@click.option("--open", "show", is_flag=True, help="Open it in the browser.")
def report(folder: str, outlines: str | None, key: str | None, out: str | None, show: bool) -> None:
    """Draw a result's report again, perhaps on another map."""
    from termcore.results.files.contents import REPORT

    path = Path(out or Path(folder, REPORT))
    termcore.load_result(folder).report(path, map=outlines, map_key=key)
    click.echo(f"The report is {path}.")
    if show:
        click.launch(str(path))
