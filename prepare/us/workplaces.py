"""Where in its state each industry is: a first guess, from counts of jobs, plants and farms."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from prepare.us.employers import private_industries
from prepare.us.frames import by_prefix, or_else, row_shares
from prepare.us.places import DIVIDED, RENUMBERED
from prepare.us.published import Published
from prepare.us.sectors import Sectors
from prepare.us.states import HOUSING

SURVEYS = ("2017", "2019", "2012_2016_mean")  # of County Business Patterns, best first
SHUT_IN_2021 = ("481", "71", "72")  # by the pandemic
HIRED_LABOUR_FARMS = ("111200", "111300", "111400", "112120")
POWER = ("221100", "S00101", "S00202")
GENERATION_SHARE = 0.5  # of electricity's value added; the rest follows people
# Output lies at the well or mine, but the jobs are often counted at an office.
LEAST_UNLOCATED = {"211": 0.9, "212 213 11": 0.3}


def county_weights(
    published: Published,
    sectors: Sectors,
    counties: pd.DataFrame,
    employees: pd.DataFrame,
    broad_gdp: pd.DataFrame,
    surveys: Sequence[str] = SURVEYS,
) -> pd.DataFrame:
    """BEA industry x county, comparable only within one industry and state.

    The survey omits cells with fewer than three establishments. The jobs that a state has beyond
    those listed go to counties with a large plant on record or unexplained jobs in the four-digit
    industry, or else follow `broad_gdp`, the county's GDP in the industry's broad sector.
    """
    links = private_industries(sectors)
    state = counties["state"]

    def by_industry(table: pd.DataFrame) -> pd.DataFrame:
        rows = table.reindex(links["naics"], fill_value=0).groupby(links["bea"].to_numpy()).sum()
        return rows.reindex(index=sectors.industries.index, columns=counties.index, fill_value=0)

    fine, coarse = _surveyed_jobs(published, counties.index, surveys)
    listed = by_industry(fine)
    parent = fine.index.str[:4]
    unexplained = coarse.sub(fine.groupby(parent).sum(), fill_value=0).clip(lower=0)
    usual_part = fine.sum(axis=1) / fine.sum(axis=1).groupby(parent).transform("sum")
    hints = by_industry(unexplained.loc[parent].set_axis(fine.index).mul(usual_part, axis=0))
    plants = by_industry(_large_plants(published))

    in_state = employees[state].set_axis(counties.index, axis=1)
    found = state_totals(listed)
    least = in_state.mul(by_prefix(listed.index, LEAST_UNLOCATED, 0.0), axis=0)
    missing = np.maximum(in_state - found, least)
    # Clues are in jobs, so weak ones leave part of the missing jobs to the broad sector.
    clues = hints * (listed == 0) + 0.75 * missing * within_state(plants * (listed == 0))
    clue_total = state_totals(clues)
    placed = np.minimum(missing - least, clue_total)
    weights = listed * (1 - least / in_state).fillna(1) + placed * within_state(clues)
    weights += (missing - placed) * within_state(broad_gdp)

    own = _other_industries(published, sectors, counties, broad_gdp)
    weights.loc[own.index] = own
    by_state = [
        or_else(or_else(weights[members], broad_gdp[members]), counties.loc[members, "population"])
        for members in state.groupby(state).groups.values()
    ]
    return pd.concat(map(row_shares, by_state), axis=1)[counties.index]


def state_totals(table: pd.DataFrame) -> pd.DataFrame:
    """For each row and county, the row's total over the county's state."""
    return table.T.groupby(table.columns.str[:2]).transform("sum").T


def within_state(table: pd.DataFrame) -> pd.DataFrame:
    return (table / state_totals(table)).fillna(0)


def read_business_patterns(published: Published, years: str) -> pd.DataFrame:
    """One survey's establishments, jobs and pay, by county and NAICS industry."""
    cells = published.table(f"county/cbp_{years}_naics2_4_6.csv.gz").iloc[:, :6]
    cells.columns = ["fips", "level", "naics", *(numbers := ["sites", "jobs", "pay"])]
    cells[numbers] = cells[numbers].apply(pd.to_numeric, errors="coerce")
    if years == "2021":
        cells = cells[~cells["naics"].str.startswith(SHUT_IN_2021)]
    return cells.assign(fips=cells["fips"].replace(RENUMBERED | DIVIDED))


def _surveyed_jobs(
    published: Published, counties: pd.Index, years: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Jobs by six- and four-digit NAICS industry and county, from the best survey of each cell."""
    surveys = [read_business_patterns(published, year) for year in years]
    # Withheld years count as zero in the mean, so only its establishments are of use.
    surveys[-1]["jobs"] = 0.0
    cells = pd.concat(surveys).query("level != '2' and sites > 0")
    known = cells[cells["jobs"] > 0]
    usual_size = (known["jobs"] / known["sites"]).groupby(known["naics"].to_numpy()).median()
    guessed = cells.assign(jobs=cells["sites"] * cells["naics"].map(usual_size)).dropna()
    best = pd.concat([known, guessed]).drop_duplicates(["naics", "fips"])
    jobs = best.pivot(index="naics", columns="fips", values="jobs").reindex(columns=counties)
    fine = jobs.index.str.len() == 6
    return jobs[fine].fillna(0), jobs[~fine].fillna(0)


def count_farms(published: Published) -> pd.DataFrame:
    """The `farms` and `hired_workers` of each county that has any."""
    farms = published.table("county/farms_and_hired_workers_2012.csv", "farms", "hired_workers")
    return farms.groupby(farms["fips"].replace(RENUMBERED))[["farms", "hired_workers"]].sum()


def _large_plants(published: Published) -> pd.DataFrame:
    plants = published.table("county/large_facilities_ghgrp_2017.csv")
    plants = plants[plants["primary_naics_code"].str.match("212|3")]
    recoded = {"331111": "331110", "331112": "331110", "331311": "331313", "331312": "331313"}
    naics = plants["primary_naics_code"].replace(recoded)
    return pd.crosstab(naics, plants["county_fips"].str.zfill(5))


def _other_industries(
    published: Published, sectors: Sectors, counties: pd.DataFrame, broad_gdp: pd.DataFrame
) -> pd.DataFrame:
    """Weights for what the survey leaves out: farms, homes, power, railroads and government."""
    farms = count_farms(published)
    plants = published.table("power/us_plants_2019.csv.gz", "generation_gwh_2019")
    generated = plants.groupby("county_fips")["generation_gwh_2019"].sum().clip(lower=0)
    clues = pd.concat([farms, generated.rename("generation"), counties["population"]], axis=1)
    clues = within_state(clues.reindex(counties.index).fillna(0).T)

    weights = {}
    for code, summary in sectors.industries.items():
        if summary == "111CA":
            count = clues.loc["hired_workers" if code in HIRED_LABOUR_FARMS else "farms"]
            weights[code] = np.sqrt(count * broad_gdp.loc[code])
        elif code in HOUSING:
            weights[code] = counties["income"]
        elif code in POWER:
            weights[code] = GENERATION_SHARE * clues.loc["generation"]
            weights[code] += (1 - GENERATION_SHARE) * clues.loc["population"]
        elif code in ("S00500", "S00600"):
            weights[code] = _federal_presence(broad_gdp.loc[code], counties)
        elif summary.startswith("G") or code == "814000":
            weights[code] = clues.loc["population"]
        elif code == "482000":
            weights[code] = broad_gdp.loc[code]
    return pd.DataFrame(weights).T


def _federal_presence(government: pd.Series, counties: pd.DataFrame) -> pd.Series:
    """Government GDP beyond half the usual amount per head marks bases and federal offices."""
    per_head = (government / counties["population"]).groupby(counties["state"]).transform("median")
    return (government - per_head * counties["population"] / 2).clip(lower=0)
