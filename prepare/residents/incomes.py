"""Each county's income by component, in $ million.

A county's share of its state is drawn a quarter of the way to that of the adjoining year, since one
harvest or one large sale can move a small county's figures by a third. States keep their totals.
"""

import pandas as pd

from prepare.us.places import read_county_incomes
from prepare.us.published import Published

ADJOINING = {"2017": "2018", "2023": "2022"}
OWN_WEIGHT = 0.75
INCOME_LINES = {
    "35": "earnings",
    "36": "contributions",
    "45": "net_earnings",
    "46": "property",
    "70": "proprietors",
}
TRANSFER_LINES = {"80": "Retirement", "60": "IncomeSupport", "70": "Unemployment"}
KINDS = list(TRANSFER_LINES.values())


def estimate_incomes(published: Published, counties: pd.DataFrame, year: str) -> pd.DataFrame:
    """County x component. `earnings` and `contributions` are by place of work."""
    own, other = (read_incomes(published, counties, y) for y in (year, ADJOINING[year]))
    state = counties["state"]

    def share_state(table: pd.DataFrame) -> pd.DataFrame:
        return table / table.groupby(state).transform("sum")

    blend = OWN_WEIGHT * share_state(own) + (1 - OWN_WEIGHT) * share_state(other)
    incomes = share_state(blend.clip(lower=0)) * own.groupby(state).transform("sum")
    incomes["personal"] = incomes[["net_earnings", "property", *KINDS]].sum(axis=1)
    return incomes


def read_incomes(published: Published, counties: pd.DataFrame, year: str) -> pd.DataFrame:
    """BEA's figures, which it gives in thousands of dollars."""
    incomes = read_county_incomes(published, counties, year)
    transfers = read_county_incomes(published, counties, year, "transfers_by_type")
    parts = ((incomes, INCOME_LINES), (transfers, TRANSFER_LINES))
    table = pd.concat([part[list(lines)].rename(columns=lines) for part, lines in parts], axis=1)
    return table / 1000
