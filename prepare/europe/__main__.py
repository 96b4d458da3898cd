"""python -m prepare.europe DATA_FOLDER: estimate the regions, after `prepare.world2022` has run."""

from pathlib import Path

import click
from termcore_trade_taxes.builder.accounts import ACCOUNTS

from prepare.europe.activity import estimate_activity
from prepare.europe.regions import describe_regions
from prepare.world2022 import BUNDLE, PLUGIN
from termcore.plugin import read_database


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data_folder: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write the two tables of the split."""
    regions, accounts = (
        describe_regions(data_folder),
        read_database(BUNDLE / "accounts.nc", ACCOUNTS),
    )
    regions.to_csv(PLUGIN / "data/nuts2/regions.csv")
    activity = estimate_activity(data_folder, accounts, regions["country"])
    activity.to_csv(PLUGIN / "data/nuts2/activity.csv", float_format="%.3g")


if __name__ == "__main__":
    main()
