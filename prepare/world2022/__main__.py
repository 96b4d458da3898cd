"""python -m prepare.world2022 DATA_FOLDER: estimate the inputs, after `prepare.us2023` has run."""

from pathlib import Path

import click

from prepare.world2022 import BUNDLE, PLUGIN
from prepare.world2022.accounts import estimate_accounts
from prepare.world2022.states import estimate_ports, group_products
from prepare.world2022.tariffs import estimate_increases
from termcore.formats.databases import write_database
from termcore.plugin import Report


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data_folder: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write the plugin's inputs for 2022."""
    report, products = Report("the world's accounts"), group_products()
    links = products.dropna().drop_duplicates().set_index("world")["group"]
    links.rename_axis("sector").rename("source").to_csv(BUNDLE / "us-sectors.csv")
    products["group"].to_csv(BUNDLE / "us-groups.csv")
    accounts = estimate_accounts(data_folder, report)
    write_database(accounts, BUNDLE / "accounts.nc", compress=True)
    increases = estimate_increases(data_folder, accounts)
    increases.to_csv(PLUGIN / "examples/us-tariffs-2025/increases.csv")
    estimate_ports(data_folder).to_csv(BUNDLE / "us-ports.csv", float_format="%.3g")
    click.echo(report)


if __name__ == "__main__":
    main()
