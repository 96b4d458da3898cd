"""The county method on cells that it did not see, for docs/validation/us-data.md.

A fifth of the disclosed cells is hidden in every year. The rival shares what the other cells leave
of a state's total by population. An error is the sum of absolute differences over the hidden total.
"""

import numpy as np
import pandas as pd
from attrs import frozen

from prepare.us.counties import LINES, SUBTOTALS, estimate_county_gdp
from prepare.us.employers import employers, private_industries
from prepare.us.published import Published
from prepare.us.sectors import read_sectors
from prepare.us.workplaces import read_business_patterns, state_totals, within_state
from prepare.us2023.counties import LAST_GDP_YEAR, locate_industries
from prepare.us2023.estimates import read_recent_counties

HIDDEN_SHARE, SEED = 0.2, 0
COUNTY_GDP = "county/gdp_by_industry_2012_2018.csv.gz"


@frozen
class Censored(Published):
    """The published tables without some cells, given as pairs of industry code and county."""

    hidden: pd.MultiIndex

    def table(self, name: str, *numbers: str) -> pd.DataFrame:
        table = super().table(name, *numbers)
        if name == COUNTY_GDP:
            table.loc[self._flag_hidden(table, "LineCode", "GeoFIPS"), list(numbers)] = np.nan
        elif name.startswith("county/cbp_"):
            table = table[~self._flag_hidden(table, "naics", "fips")]
        return table

    def _flag_hidden(self, table: pd.DataFrame, *keys: str) -> np.ndarray:
        return pd.MultiIndex.from_frame(table[list(keys)]).isin(self.hidden)


def score_jobs(published: Published, hide_parents: bool) -> pd.Series:
    """Jobs by detailed industry in County Business Patterns. A parent has four digits."""
    sectors, counties = read_sectors(published), read_recent_counties(published)
    links = private_industries(sectors)
    links = links[~links["naics"].duplicated(keep=False)]
    cells = read_business_patterns(published, "2021").query("jobs > 0").merge(links, on="naics")
    shown = cells.pivot_table("jobs", "bea", "fips", "sum").reindex(columns=counties.index)
    hidden, pairs = _draw_cells(shown, links.set_index("bea")["naics"])
    parents = pd.MultiIndex.from_arrays(
        [pairs.get_level_values(0).str[:4], pairs.get_level_values(1)]
    )

    censored = Censored(published.folder, pairs.union(parents) if hide_parents else pairs)
    employees, _ = employers(published, sectors)
    located = locate_industries(censored, sectors, counties, employees, employees)
    totals = state_totals(located).loc[shown.index]
    return _score(shown, hidden, located.loc[shown.index], totals, counties)


def score_gdp(published: Published) -> pd.Series:
    """County GDP in 22 sectors. The subtotals that would give a cell away are hidden too."""
    counties = read_recent_counties(published)
    table = published.table(COUNTY_GDP, LAST_GDP_YEAR)
    table = table.pivot(index="LineCode", columns="GeoFIPS", values=LAST_GDP_YEAR)
    table = table.loc[list(LINES.values())].clip(lower=0)
    shown = table.reindex(columns=counties.index)
    within = [(line, code) for code, lines in SUBTOTALS.items() for line in lines.split()]
    codes = [*zip(table.index, table.index, strict=True), *(p for p in within if p[1] != "1")]
    hidden, pairs = _draw_cells(shown, pd.DataFrame(codes).set_index(0)[1])

    estimated = estimate_county_gdp(Censored(published.folder, pairs), counties, LAST_GDP_YEAR)
    totals = table[counties.index.str[:2] + "000"].set_axis(counties.index, axis=1)
    return _score(shown, hidden, estimated, totals.fillna(state_totals(estimated)), counties)


def _draw_cells(shown: pd.DataFrame, codes: pd.Series) -> tuple[pd.DataFrame, pd.MultiIndex]:
    """Which cells to hide; and the same as pairs of county and each of the row's `codes`."""
    hidden = (shown > 0) & (np.random.default_rng(SEED).random(shown.shape) < HIDDEN_SHARE)
    codes = codes[codes.index.isin(shown.index)]
    rows, columns = np.nonzero(hidden.loc[codes.index].to_numpy())
    return hidden, pd.MultiIndex.from_arrays([codes.iloc[rows], shown.columns[columns]])


def _score(
    shown: pd.DataFrame,
    hidden: pd.DataFrame,
    estimated: pd.DataFrame,
    totals: pd.DataFrame,
    counties: pd.DataFrame,
) -> pd.Series:
    seen = shown.where(~hidden)
    left = (totals - state_totals(seen.fillna(0))).clip(lower=0)
    rival = left * within_state(seen.isna() * counties["population"])
    truth = shown.to_numpy()[hidden]
    scores = {"cells": len(truth)}
    for name, guess in (("method", estimated), ("rival", rival)):
        gaps = np.abs(guess.loc[shown.index].to_numpy()[hidden] - truth)
        scores |= {name: 100 * gaps.sum() / truth.sum()}
        scores |= {f"{name}, median cell": 100 * np.median(gaps / truth)}
    return pd.Series(scores)


def score_counties(published: Published) -> pd.DataFrame:
    """The number of hidden cells, and the errors in per cent."""
    scores = {
        "GDP in 22 sectors": score_gdp(published),
        "Jobs, with the four-digit industry shown": score_jobs(published, hide_parents=False),
        "Jobs, with it hidden too": score_jobs(published, hide_parents=True),
    }
    return pd.DataFrame(scores).T
