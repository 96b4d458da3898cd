"""python -m prepare.tourism DATA_FOLDER: estimate the travel packages and their destinations."""

from pathlib import Path

import click
from termcore_tourism.plan import DATA

from prepare.tourism.destinations import estimate_students, estimate_visitors
from prepare.tourism.packages import estimate_packages
from prepare.us.published import Published


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), default=DATA)
def main(data_folder: Path, out: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write the plugin's tables to OUT."""
    published = Published.at(data_folder)
    tables = {
        "packages": estimate_packages(published),
        "visitors": estimate_visitors(published),
        "students": estimate_students(published),
    }
    for name, table in tables.items():
        table.to_csv(out / f"us-{name}.csv", float_format="%.6g", lineterminator="\n")


if __name__ == "__main__":
    main()
