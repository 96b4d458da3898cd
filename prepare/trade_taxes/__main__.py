"""python -m prepare.trade_taxes DATA_FOLDER: estimate the world's accounts for 2014."""

from pathlib import Path

import click
import numpy as np
import termcore_trade_taxes
from termcore_trade_taxes.builder.accounts import ACCOUNTS
from termcore_trade_taxes.builder.valuation import WorldFlows, value_flows

from prepare.trade_taxes.dollars import describe_dollars
from prepare.trade_taxes.names import country_set, sector_set
from prepare.trade_taxes.rounding import round_values
from prepare.trade_taxes.tariffs import foreign_elasticities, tariff_rates, trade_war
from prepare.trade_taxes.wiod import CARRIERS, Wiod
from termcore import Database
from termcore.formats.databases import write_database
from termcore.plugin import Report

PLUGIN = Path(termcore_trade_taxes.__file__).parent
_BITS = 16  # about five digits
_LEAST_FLOW = 1e-3  # $ million
_TRADE_WAR = """\
# Written by prepare/trade_taxes; docs/reference/data-world.md gives the sources of the rates.
title = "The trade war of 2018-19: Section 301 tariffs, and China's retaliation"
database = "world-us"
plugins = ["trade_taxes"]
closure = "short-run"
"""


def estimate(data: Path, report: Report) -> Database:
    wiod = Wiod(data)
    sectors, (countries, population) = sector_set(), country_set(wiod.countries)
    freight_rates, carriers = wiod.carve_out_freight()
    use = np.where(wiod.use < _LEAST_FLOW, 0.0, wiod.use)
    flows = WorldFlows(
        sets={
            "COM": sectors,
            "MAR": sectors.subset(sectors.labels[k] for k in CARRIERS),
            "REG": countries,
        },
        use=use,
        bilateral=np.where(wiod.bilateral < _LEAST_FLOW / 100, 0.0, wiod.bilateral),
        output=wiod.output,
        product_taxes=wiod.total_row("TXSP"),
        tariffs=tariff_rates(data, wiod.countries),
        labour_shares=wiod.labour_shares(),
        freight_rates=freight_rates,
        carriers=carriers,
    )
    accounts, foreign = value_flows(flows, report), foreign_elasticities(data)
    arrays = {name: round_values(values, _BITS) for name, values in accounts.arrays.items()}
    arrays |= {"population": population, "foreign_elasticity": foreign}
    arrays["import_elasticity"] = foreign / 2  # the usual rule of two
    return Database(accounts.own_sets, arrays, ACCOUNTS, describe_dollars(2014))


def trade_war_scenario(data: Path) -> str:
    tables = [_TRADE_WAR]
    for name, (route, points) in zip(
        ("section_301", "retaliation"), trade_war(data).items(), strict=True
    ):
        shocks = (f'"tariff[{good}, {route}]" = "{x:+.1f} points"\n' for good, x in points.items())
        tables.append(f"[shocks.{name}]\n{''.join(shocks)}")
    return "\n".join(tables)


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data_folder: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write the plugin's inputs."""
    report = Report("the world's accounts")
    write_database(estimate(data_folder, report), PLUGIN / "data/accounts.nc", compress=True)
    scenario = PLUGIN / "examples/trade-war-2018.toml"
    scenario.write_text(trade_war_scenario(data_folder), encoding="utf-8", newline="\n")
    click.echo(report)


if __name__ == "__main__":
    main()
