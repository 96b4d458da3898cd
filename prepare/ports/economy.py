"""What the bundled inputs say of goods, counties and states, which the ports must fit."""

from pathlib import Path

import numpy as np
import pandas as pd
from attrs import frozen

from prepare.us.frames import row_shares
from prepare.us.published import Published
from prepare.us.sectors import Sectors, read_sectors
from prepare.us2023 import YEAR
from termcore.builder.national_schema import NATIONAL
from termcore.builder.regional.compact import read_activity
from termcore.builder.regional.distances import mean_distances
from termcore.database.sets import DOM, EXPORTS, IMP
from termcore.formats.databases import read_database

BUNDLE = Path(__file__).resolve().parents[2] / "src/termcore/datasets/us"
# They leave under their own power, which no file records, so they keep the state of their maker.
SELF_DELIVERED = ["336411", "336611"]


@frozen(eq=False)
class Economy:
    """The goods that pass through ports.

    Attributes:
        totals: Good x flow, in $ million at the border.
        inland: By flow, good x state: shares by where the journey starts or first ends.
        counties: Their `state` and `population`, by code.
        distance: County x county, in km.
    """

    sectors: Sectors
    totals: pd.DataFrame
    inland: dict[str, pd.DataFrame]
    counties: pd.DataFrame
    distance: pd.DataFrame

    def measure_reach(self, counties: pd.Series) -> pd.DataFrame:
        """The mean distance from each state's people to some counties."""
        people = pd.get_dummies(self.counties["state"]).mul(self.counties["population"], axis=0)
        return row_shares(people.T) @ self.distance[counties].set_axis(counties.index, axis=1)


def read_economy(published: Published) -> Economy:
    sectors = read_sectors(published)
    goods = sectors.goods.drop(SELF_DELIVERED)
    national = read_database(BUNDLE / YEAR / "national.nc", NATIONAL).arrays
    exported = national["basic"][:, DOM, EXPORTS] + national["margins"][:, DOM, EXPORTS].sum(1)
    totals = {"exports": exported, "imports": national["basic"][:, IMP].sum(1)}

    inland = {}
    for flow in totals:
        products, states, values = read_activity(BUNDLE / YEAR / "states.nc", flow)
        inland[flow] = row_shares(pd.DataFrame(values, products, states).loc[goods])
    counties = pd.read_csv(BUNDLE / "counties.csv", dtype={"fips": str}, index_col="fips")
    counties["population"] = counties[f"population_{YEAR}"]
    distance = mean_distances(*np.array(counties[["latitude", "longitude", "area"]], float).T)
    return Economy(
        sectors,
        pd.DataFrame(totals, sectors.products.index).loc[goods],
        inland,
        counties,
        pd.DataFrame(distance, counties.index, counties.index),
    )
