"""Wages, other value added and jobs of each BEA industry in each state, in 2023."""

import pandas as pd

from prepare.us.accounts import Accounts
from prepare.us.frames import fit_frame
from prepare.us.published import Published
from prepare.us.sectors import Sectors
from prepare.us.states import StateAccounts, StateActivity, read_state_accounts, share_value_added
from prepare.us2023 import YEAR

LAST_USUAL_YEAR = "2019"  # later parts of state GDP hold the pandemic's subsidies
JOBS = "15"  # a line of the states' summary
# Assumed: where a sector's wage bill outgrew the nation's, half of the gap is jobs and half pay.
JOBS_TO_WAGE_BILL = 0.5
LEAST_PAY = 0.008  # $ million a job. Below it, as in funds and trusts, wages say nothing of jobs


def read_state_gdp(published: Published) -> pd.DataFrame:
    """Line x state, in $ million."""
    return published.read_lines("state/gdp_by_industry_2017_2024.csv", YEAR).fillna(0)


def read_state_jobs(published: Published) -> pd.Series:
    return published.read_lines("state/summary_income_prices_jobs_2017_2024.csv", YEAR).loc[JOBS]


def update_states(
    published: Published,
    sectors: Sectors,
    accounts: Accounts,
    benchmark: StateActivity,
    clues: pd.DataFrame,
    compensation: pd.Series,
) -> StateActivity:
    """Value added that follows each state's GDP by line, and wages that add to its compensation."""
    earlier, gdp = read_state_accounts(published, LAST_USUAL_YEAR), read_state_gdp(published)
    gdp = gdp.clip(lower=0).reindex_like(earlier.gdp)
    growth = gdp / earlier.gdp.where(earlier.gdp > 0)
    known = StateAccounts(gdp, (earlier.taxes * growth).fillna(0), earlier.wages * growth)
    whole = share_value_added(published, sectors, accounts, known, clues)

    totals, others = whole.sum(axis=1), whole.drop("wages")
    wages = fit_frame(whole.loc["wages"], totals["wages"], compensation)
    surplus = fit_frame(others, totals, whole.sum() - wages.sum()).loc["surplus"]
    return StateActivity(wages, surplus, _grow_jobs(published, sectors, benchmark, wages))


def _grow_jobs(
    published: Published, sectors: Sectors, benchmark: StateActivity, wages: pd.DataFrame
) -> pd.DataFrame:
    """Jobs grow with each summary sector's wage bill, and are scaled to each state's count.

    No count by industry is published for 2023, so pay is taken to have grown alike in all.
    """
    group = sectors.industries
    jobs, before, now = (t.groupby(group).sum() for t in (benchmark.jobs, benchmark.wages, wages))
    national = now.sum(axis=1) / before.sum(axis=1)
    local = (now / before.where(before > 0)).div(national, axis=0).fillna(1)
    paid = before.sum(axis=1) > LEAST_PAY * jobs.sum(axis=1)
    national = national.where(paid, now.sum().sum() / before.sum().sum())
    grown = jobs.mul(national, axis=0) * local**JOBS_TO_WAGE_BILL
    grown = grown.where(jobs > 0, now.mul(grown.sum(axis=1) / now.sum(axis=1), axis=0))

    per_dollar = (benchmark.jobs.sum(axis=1) / benchmark.wages.sum(axis=1)).fillna(0)
    weights = wages.mul(per_dollar, axis=0)
    shares = (weights / weights.groupby(group).transform("sum")).fillna(0)
    guess = shares * grown.loc[group].set_axis(group.index)
    return guess * read_state_jobs(published) / guess.sum()
