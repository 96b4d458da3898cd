"""termcore init"""

from pathlib import Path

import click


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--example", default="us-drought", metavar="NAME", help="The example to start from.")
def init(folder: str, example: str) -> None:
    """Start a project: termcore.toml and a scenario to edit."""
    from termcore.api.project import start_project

    scenario = start_project(Path(folder), example)
    click.echo(f"Wrote a project in {folder}. Run it with: termcore simulate {scenario}")
