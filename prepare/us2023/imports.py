"""The growth of each good's imports and its rate of duty, from the Census Bureau's trade data."""

import pandas as pd

from prepare.us.published import Published
from prepare.us.sectors import Sectors
from prepare.us2023 import YEAR


def measure_import_growth(published: Published, sectors: Sectors) -> pd.Series:
    """For each good, that of its four-digit industry; NaN if the codes have changed."""
    before = published.table("state/imports_by_naics_2017.csv", "Value")
    before = published.by_state(before, "NAICS", "State", "Value").sum(axis=1)
    now = _read_imports(published)["imports"]
    growth = now.groupby(now.index.str[:4]).sum() / before
    revisions = published.table("concordances/naics_2017_to_2022.csv")
    old, new = (revisions[f"naics_{year}"].str[:4] for year in (2017, 2022))
    growth = growth.drop([*old[old != new], *new[old != new]], errors="ignore")
    return sectors.goods.to_series().str[:4].map(growth)


def measure_duty_rates(published: Published, sectors: Sectors) -> pd.Series:
    """Duty over imports in each good's industries, or in the nearest wider one that has data."""
    trade = _read_imports(published)
    revisions = published.table("concordances/naics_2017_to_2022.csv")
    links = sectors.naics.merge(revisions, left_on="naics", right_on="naics_2017")
    codes = links.groupby("bea")["naics_2022"].agg(set)

    def measure_rate(good: str) -> float:
        for digits in (6, 5, 4, 3, 0):
            own = {code[:digits] for code in codes.get(good, {good})}
            total = trade[trade.index.str[:digits].isin(own)].sum()
            if total["imports"] > 0:
                break
        return total["duty"] / total["imports"]

    return sectors.goods.to_series().map(measure_rate)


def _read_imports(published: Published) -> pd.DataFrame:
    name = "trade/imports_duties_by_naics6_monthly_2022_2025.csv.gz"
    table = published.table(name, "imports", "duty")
    return table[table["month"].str.startswith(YEAR)].groupby("naics")[["imports", "duty"]].sum()
