"""python -m prepare.residents DATA_FOLDER: estimate the US accounts of the plugin residents."""

from pathlib import Path

import click

from prepare.residents.estimates import write_estimates
from prepare.us.published import Published

FOLDER = Path(__file__).resolve().parents[2] / "plugins/residents/termcore_residents/data"


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), default=FOLDER)
def main(data_folder: Path, out: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write the estimates to OUT."""
    write_estimates(Published.at(data_folder), out)


if __name__ == "__main__":
    main()
