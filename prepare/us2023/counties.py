"""What each county makes, pays and spends in 2023, within its state's totals."""

import numpy as np
import pandas as pd

from prepare.us.counties import (
    county_activity,
    estimate_county_gdp,
    expand_lines,
    expand_states,
    find_lines,
)
from prepare.us.places import read_county_incomes
from prepare.us.published import Published
from prepare.us.sectors import Sectors
from prepare.us.workplaces import county_weights, state_totals, within_state
from prepare.us2023 import YEAR

SURVEYS = ("2021", "2019", "2017", "2012_2016_mean")  # of County Business Patterns, best first
LAST_GDP_YEAR = "2018"
# Lines of BEA's personal income.
INCOME, EARNINGS, SALARIES, SUPPLEMENTS, FARMERS_INCOME = "10", "35", "50", "60", "71"
COAL = "212100"
# Assumed: a ton from a mine with few workers is cheap, so tons alone overstate its value.
WEIGHT_OF_TONS = 0.25
GROWTH_RANGE = (0.5, 2.0)  # of a county's earnings, against what its industries' growth implies


def locate_industries(
    published: Published,
    sectors: Sectors,
    counties: pd.DataFrame,
    by_state: pd.DataFrame,
    employees: pd.DataFrame,
) -> pd.DataFrame:
    """`by_state` (BEA industry x state) spread by the latest counts of jobs and county GDP."""
    gdp = _grow_county_gdp(published, counties, by_state.groupby(find_lines(sectors)).sum())
    broad = expand_lines(sectors, gdp)
    weights = county_weights(published, sectors, counties, employees, broad, SURVEYS)
    return county_activity(sectors, counties, by_state, weights, gdp)


def with_known_places(by_county: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """The same totals by state, but placed by `known` for the industries that it has."""
    rows = by_county.loc[known.index]
    placed = (within_state(known) * state_totals(rows)).where(state_totals(known) > 0, rows)
    return pd.concat([placed, by_county.drop(known.index)]).loc[by_county.index]


def weigh_coal_mines(published: Published, counties: pd.DataFrame) -> pd.Series:
    """Each county's share of coal, by the workers and tons of its mines in the latest year."""
    mines = published.table("county/coal_mines_2017_2019_2021.csv", "short_tons", "employees")
    mines = mines[mines["year"] == mines["year"].max()]
    totals = mines.groupby("fips")[["short_tons", "employees"]].sum()
    totals = totals.reindex(counties.index, fill_value=0)
    return (totals / totals.sum() @ [WEIGHT_OF_TONS, 1 - WEIGHT_OF_TONS]).rename(COAL)


def share_consumption(counties: pd.DataFrame, by_state: pd.Series) -> pd.Series:
    """Spending per head rises with income per head, by the elasticity found across states."""
    totals = counties.groupby("state")[["income", "population"]].sum()
    people = totals["population"]
    elasticity, _ = np.polyfit(
        np.log(totals["income"] / people), np.log(by_state[people.index] / people), 1
    )
    weights = counties["population"] * (counties["income"] / counties["population"]) ** elasticity
    shares = weights / weights.groupby(counties["state"]).transform("sum")
    return shares * counties["state"].map(by_state)


def _grow_county_gdp(
    published: Published, counties: pd.DataFrame, by_state: pd.DataFrame
) -> pd.DataFrame:
    """Line x county. Each line grows as in the state, and each county as its nonfarm earnings."""
    last = estimate_county_gdp(published, counties, LAST_GDP_YEAR)
    moved = within_state(last) * expand_states(by_state, counties).loc[last.index]
    before, now = (
        (table := read_county_incomes(published, counties, year))[EARNINGS] - table[FARMERS_INCOME]
        for year in (LAST_GDP_YEAR, YEAR)
    )
    surprise = (now / before) / (moved.sum() / last.sum())
    usual = surprise.groupby(counties["state"]).transform("median")
    return moved * (surprise / usual).clip(*GROWTH_RANGE).fillna(1)
