"""python -m prepare.dynamics DATA_FOLDER: estimate US depreciation rates by sector."""

from pathlib import Path

import click

from prepare.dynamics.rates import depreciation_rates
from prepare.us.published import Published

ROOT = Path(__file__).resolve().parents[2]
SHIPPED = "plugins/dynamics/termcore_dynamics/data/us-depreciation.csv"


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data_folder: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write the plugin's table of rates."""
    depreciation_rates(Published.at(data_folder)).to_csv(ROOT / SHIPPED, lineterminator="\n")


if __name__ == "__main__":
    main()
