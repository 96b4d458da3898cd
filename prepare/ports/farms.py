"""The ports of the farm products that `us-farms-2023` tells apart, such as wheat and corn."""

import pandas as pd

from prepare.ports.economy import BUNDLE
from prepare.ports.estimates import BULK_STEEPNESS, PortTrade
from prepare.ports.hinterlands import measure_pull, route_goods
from prepare.us.frames import row_shares
from prepare.us2023 import YEAR
from prepare.us2023.farms import INDUSTRY_OF
from termcore.builder import Report, read_recipe
from termcore.builder.national import NationalSettings, build_national
from termcore.builder.regional.compact import read_activity
from termcore.datasets import RECIPES


def divide_farm_exports(trade: PortTrade) -> pd.DataFrame:
    """Product x county. Within its industry's ports, each leans to those near its growers."""
    recipe = read_recipe("us-farms-2023", RECIPES)
    national = build_national(recipe.table("national", NationalSettings), Report(recipe.title))
    exported = national["basic"].sel(SRC="dom", USR="Exp").to_series()
    products, counties, output = read_activity(BUNDLE / YEAR / "farms.nc", "output")
    grown = pd.DataFrame(output.T, counties, products).groupby(trade.economy.counties["state"])
    states = row_shares(grown.sum().T)

    ports = trade.sum_ports("exports", "county_fips")
    pull = measure_pull(trade.economy, trade.gravity, ports.columns.to_series()) ** BULK_STEEPNESS
    return pd.concat(
        route_goods(amounts, states, ports.loc[industry], pull)
        for industry, amounts in exported[products].groupby(INDUSTRY_OF)
    )
