"""Factor income of each BEA industry in each county, within the state's totals."""

import numpy as np
import pandas as pd

from prepare.us.frames import by_prefix, or_else
from prepare.us.published import YEAR, Published
from prepare.us.sectors import Sectors
from prepare.us.workplaces import county_weights, state_totals, within_state
from termcore.database.shares import quotient

# The finest lines of BEA's county GDP, by the start of their summary codes.
LINES = {
    "11": "3", "21": "6", "22": "10", "23": "11", "321 327 33": "13", "31 32": "25", "42": "34",
    "44 45 4A": "35", "48 49": "36", "51": "45", "52": "51", "53 HS ORE": "56", "54": "60",
    "55": "64", "56": "65", "61": "69", "62": "70", "71": "76", "72": "79", "81": "82", "G": "83",
}  # fmt: skip
# Subtotals, which are often shown where their parts are withheld.
SUBTOTALS = {
    "12": "13 25", "50": "51 56", "59": "60 64 65", "68": "69 70", "75": "76 79", "87": "3 6",
    "88": "34 35", "89": "10 36", "90": "13 25 45", "91": "3 6 11 13 25",
    "1": " ".join(LINES.values()),
}  # fmt: skip
PASSES = 60


def county_activity(
    published: Published,
    sectors: Sectors,
    counties: pd.DataFrame,
    by_state: pd.DataFrame,
    employees: pd.DataFrame,
) -> pd.DataFrame:
    """`by_state` (BEA industry x state) spread over counties, to agree with their GDP by line."""
    line_of = sectors.industries.map(by_prefix(sectors.industries, LINES, ""))
    in_state = by_state[counties["state"]].set_axis(counties.index, axis=1)
    gdp = _county_gdp(published, counties)
    weights = county_weights(
        published, sectors, counties, employees, gdp.loc[line_of].set_axis(line_of.index)
    )
    guess = weights * in_state
    wanted = within_state(gdp) * in_state.groupby(line_of).sum()

    parts = []
    for line, block in guess.groupby(line_of):
        # A county with GDP in a line but no known workplace takes its state's mix.
        mix = in_state.loc[block.index]
        block = or_else(block.T, (mix * quotient(wanted.loc[line], mix.sum())).T).T
        parts.append(_scale_block(block, wanted.loc[line], mix))
    return pd.concat(parts).loc[by_state.index]


def _scale_block(block: pd.DataFrame, by_county: pd.Series, in_state: pd.DataFrame) -> pd.DataFrame:
    """Alternate scaling that ends on the state's totals, as both may be out of reach."""
    cells, wanted, totals = block.to_numpy(copy=True), by_county.to_numpy(), in_state.to_numpy()
    _, first, state = np.unique(block.columns.str[:2], return_index=True, return_inverse=True)

    def state_sums(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, first, axis=1)[:, state]

    for _ in range(PASSES):
        moved = cells * quotient(wanted, cells.sum(0))
        cells = np.where(state_sums(moved) > 0, moved, cells)
        cells *= quotient(totals, state_sums(cells))
    return pd.DataFrame(cells, block.index, block.columns)


def _county_gdp(published: Published, counties: pd.DataFrame) -> pd.DataFrame:
    """Line x county. A withheld cell starts from other years, and is scaled to the subtotals."""
    years = [str(year) for year in range(2012, 2019)]
    table = published.table("county/gdp_by_industry_2012_2018.csv.gz", *years)
    table = table.set_index(["LineCode", "GeoFIPS"])[years].clip(lower=0)
    areas = pd.Index(counties["bea_area"].unique())
    shown, usual = table[YEAR].unstack(), table.mean(axis=1).unstack()
    lines = list(LINES.values())
    states = shown.loc[lines, areas.str[:2] + "000"].set_axis(areas, axis=1)
    shown, usual = shown[areas], usual.loc[lines, areas]

    known = shown.loc[lines].fillna(0)
    like_state = states / states.sum() * shown.loc["1"]
    guess = usual.fillna(like_state).fillna(0) * shown.loc[lines].isna()
    left_in_state = (states - state_totals(known)).clip(lower=0)
    for _ in range(20):
        guess = (within_state(guess) * left_in_state).fillna(guess)
        for subtotal, members in SUBTOTALS.items():
            parts = members.split()
            left = (shown.loc[subtotal] - known.loc[parts].sum()).clip(lower=0)
            guess.loc[parts] *= (left / guess.loc[parts].sum()).replace(np.inf, 1).fillna(1)

    people = counties["population"]
    part = people / people.groupby(counties["bea_area"]).transform("sum")
    return (known + guess)[counties["bea_area"]].set_axis(counties.index, axis=1) * part
