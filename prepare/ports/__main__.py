"""python -m prepare.ports DATA_FOLDER: estimate the ports, after `prepare.us2023` has run."""

from pathlib import Path

import click

from prepare.ports.closure import write_closure
from prepare.ports.economy import BUNDLE
from prepare.ports.estimates import estimate_port_trade
from prepare.ports.farms import divide_farm_exports
from prepare.us.published import Published
from prepare.us2023 import YEAR
from termcore.builder.regional import write_activity
from termcore.datasets import EXAMPLES

_LEAST = 1e-5  # of a good's trade: the estimates cannot tell a smaller share from none


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), default=BUNDLE / YEAR)
def main(data_folder: Path, out: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write ports.nc to OUT."""
    trade = estimate_port_trade(Published.at(data_folder))
    tables = {flow: trade.sum_ports(flow, "county_fips") for flow in trade.flows}
    tables["farm_exports"] = divide_farm_exports(trade)
    for name, table in tables.items():
        table = table.where(table.gt(_LEAST * table.sum(axis=1), axis=0), 0.0)
        tables[name] = table.loc[table.any(axis=1), table.any()]
    out.mkdir(parents=True, exist_ok=True)
    write_activity(out / "ports.nc", tables, digits=3)
    if out == BUNDLE / YEAR:  # the example is for the bundled database
        write_closure(trade, EXAMPLES / "port-closure")
    click.echo(f"For the recipe's [ports]: {trade.gravity}")


if __name__ == "__main__":
    main()
