"""Factor income of each BEA industry in each county, within the state's totals."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from prepare.us.frames import by_prefix, or_else
from prepare.us.published import YEAR, Published
from prepare.us.sectors import Sectors
from prepare.us.workplaces import state_totals, within_state
from termcore.algebra import Values
from termcore.builder.scaling import Total, fit_totals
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
MOST_MISFIT = 0.02  # zero cells rule some totals out


def find_lines(sectors: Sectors) -> pd.Series:
    """The line of county GDP that each BEA industry is in."""
    return sectors.industries.map(by_prefix(sectors.industries, LINES, ""))


def expand_lines(sectors: Sectors, gdp: pd.DataFrame) -> pd.DataFrame:
    """For each BEA industry, the counties' GDP in its line."""
    return gdp.loc[find_lines(sectors)].set_axis(sectors.industries.index)


def expand_states(by_state: pd.DataFrame, counties: pd.DataFrame) -> pd.DataFrame:
    """For each county, its state's column."""
    return by_state[counties["state"]].set_axis(counties.index, axis=1)


def county_activity(
    sectors: Sectors,
    counties: pd.DataFrame,
    by_state: pd.DataFrame,
    weights: pd.DataFrame,
    gdp: pd.DataFrame,
) -> pd.DataFrame:
    """`by_state` (BEA industry x state) spread by `weights`, to agree with county GDP by line."""
    line_of = find_lines(sectors)
    in_state = expand_states(by_state, counties)
    guess = weights * in_state
    wanted = within_state(gdp) * in_state.groupby(line_of).sum()

    parts = []
    for line, block in guess.groupby(line_of):
        # A county with GDP in a line but no known workplace takes its state's mix.
        mix = in_state.loc[block.index]
        block = or_else(block.T, (mix * quotient(wanted.loc[line], mix.sum())).T).T
        parts.append(fit_counties(block, wanted.loc[line], mix))
    return pd.concat(parts).loc[by_state.index]


def fit_counties(seed: pd.DataFrame, by_county: pd.Series, in_state: pd.DataFrame) -> pd.DataFrame:
    """Scale to the counties' totals, as nearly as each row's total in the state allows."""
    # An industry that is only in counties with no total must not vanish from its state.
    totals = [Total(by_county.clip(lower=1e-12), over=0), Total(in_state, _add_by_state(seed))]
    fit = fit_totals(seed, totals, name="counties", most_passes=PASSES, most_misfit=MOST_MISFIT)
    return pd.DataFrame(fit.cells, seed.index, seed.columns)


def _add_by_state(table: pd.DataFrame) -> Callable[[Values], Values]:
    """`state_totals` for the cells of a table whose counties are in order of their codes."""
    _, first, state = np.unique(table.columns.str[:2], return_index=True, return_inverse=True)
    return lambda cells: np.add.reduceat(cells, first, axis=1)[:, state]


def estimate_county_gdp(
    published: Published, counties: pd.DataFrame, year: str = YEAR
) -> pd.DataFrame:
    """Line x county. A withheld cell starts from other years, and is scaled to the subtotals."""
    years = [str(year) for year in range(2012, 2019)]
    table = published.table("county/gdp_by_industry_2012_2018.csv.gz", *years)
    table = table.set_index(["LineCode", "GeoFIPS"])[years].clip(lower=0)
    areas = pd.Index(counties["bea_area"].unique())
    shown, usual = table[year].unstack(), table.mean(axis=1).unstack()
    lines = list(LINES.values())
    states = shown.loc[lines, areas.str[:2] + "000"].set_axis(areas, axis=1)
    shown, usual = shown[areas], usual.loc[lines, areas]

    known = shown.loc[lines].fillna(0)
    like_state = states / states.sum() * shown.loc["1"]
    guess = usual.fillna(like_state).fillna(0) * shown.loc[lines].isna()

    def leave_subtotal(subtotal: str, members: str) -> Total:
        inside = known.index.isin(members.split())[:, None]
        left = (shown.loc[subtotal] - (known * inside).sum()).clip(lower=0)
        return Total(np.where(inside, left, np.nan), lambda cells: (cells * inside).sum(0) * inside)

    totals = [Total((states - state_totals(known)).clip(lower=0), _add_by_state(known))]
    totals += [leave_subtotal(*item) for item in SUBTOTALS.items()]
    fit = fit_totals(guess, totals, name="withheld GDP", most_passes=20, most_misfit=MOST_MISFIT)

    people = counties["population"]
    part = people / people.groupby(counties["bea_area"]).transform("sum")
    return (known + fit.cells)[counties["bea_area"]].set_axis(counties.index, axis=1) * part
