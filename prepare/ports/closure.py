"""The shocks of the example port-closure: Los Angeles and Long Beach shut for a quarter."""

from pathlib import Path

import pandas as pd

import termcore
from prepare.ports.cargo import SEA
from prepare.ports.estimates import PortTrade
from prepare.us.inputs import write_csv

COUNTY, REGION, DATABASE = "06037", "LosAngeles", "us-ports-2023"
PART_OF_YEAR = 0.25


def write_closure(trade: PortTrade, folder: Path) -> None:
    """Only sea cargo is stopped: the county's airport stays open."""
    database, sectors = termcore.load(DATABASE), trade.economy.sectors
    sector = sectors.products["summary"].map(sectors.summary["label"])
    exported, landed = (
        PART_OF_YEAR * trade.sum_ports(flow, "county_fips", SEA)[COUNTY].groupby(sector).sum()
        for flow in ("exports", "imports")
    )
    exports = database["use"].sel(SRC="dom", USR="Exp").to_pandas()
    exported = exported.clip(upper=PART_OF_YEAR * exports.loc[exported.index, REGION])
    imports = database["trade"].sel(SRC="imp", ORG=REGION).sum("REG").to_series()
    elasticity = database["origin_elasticity"].to_series()
    ratios = {
        # In a CES of routes, this cost is the same as losing a share of the route.
        "import-cost": (1 - landed / imports) ** (1 / (1 - elasticity)),
        "exports-stopped": 1 - exported / exports[REGION],
        "exports-diverted": 1 / (1 - exported / exports.sum(axis=1)),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, ratio in ratios.items():
        shocks = pd.DataFrame({"value": 100 * (ratio.dropna() - 1)}).rename_axis("COM")
        write_csv(shocks, folder / f"{name}.csv", digits=3)
