"""python -m prepare.us2023 DATA_FOLDER: estimate the inputs of the databases for 2023."""

from pathlib import Path

import click

from prepare.us.published import Published
from prepare.us2023 import YEAR
from prepare.us2023.estimates import estimate
from prepare.us2023.inputs import write_inputs

BUNDLE = Path(__file__).resolve().parents[2] / "src/termcore/datasets/us" / YEAR


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), default=BUNDLE)
def main(data_folder: Path, out: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write the inputs to OUT."""
    published = Published.at(data_folder)
    estimates = estimate(published)
    write_inputs(published, estimates, out)
    click.echo(estimates.report)


if __name__ == "__main__":
    main()
