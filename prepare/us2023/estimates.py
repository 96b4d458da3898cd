"""The estimates for 2023, in the order that they are made."""

import pandas as pd
from attrs import frozen

from prepare.us.accounts import Accounts, read_accounts
from prepare.us.activity import product_activity
from prepare.us.counties import expand_states, fit_counties
from prepare.us.employers import employers
from prepare.us.estimates import Estimates
from prepare.us.places import PEOPLE, read_counties, read_county_incomes
from prepare.us.published import Published
from prepare.us.sectors import read_sectors
from prepare.us.special_products import with_resale_as_an_industry, with_visitors_as_exports
from prepare.us.states import gather_clues, state_activity
from prepare.us.workplaces import within_state
from prepare.us2023 import YEAR
from prepare.us2023.accounts import Update, with_retail_bought_directly
from prepare.us2023.counties import (
    INCOME,
    SALARIES,
    SUPPLEMENTS,
    locate_industries,
    weigh_coal_mines,
    with_known_places,
)
from prepare.us2023.farms import INDUSTRY_OF, estimate_farm_sales
from prepare.us2023.jobs import FARMERS, estimate_county_jobs
from prepare.us2023.national import balance_national
from prepare.us2023.states import update_states
from termcore.builder import Report


@frozen(eq=False)
class RecentEstimates(Estimates):
    """With tables of product x county for wages and jobs, and for the sales of farm products."""

    wages: pd.DataFrame
    jobs: pd.DataFrame
    farm_sales: pd.DataFrame


def read_recent_counties(published: Published) -> pd.DataFrame:
    """The counties, with the people, income and employees' compensation of 2023."""
    counties = read_counties(published)
    incomes = read_county_incomes(published, counties, YEAR)
    paid = incomes[SALARIES] + incomes[SUPPLEMENTS]
    return counties.assign(population=incomes[PEOPLE], income=incomes[INCOME], compensation=paid)


def estimate(published: Published) -> RecentEstimates:
    sectors, counties = read_sectors(published), read_recent_counties(published)
    earlier = read_accounts(published, sectors)
    accounts = _apply_rules(Update(published, sectors, earlier).grow_accounts())

    farm_sales = estimate_farm_sales(published, counties)
    coal = weigh_coal_mines(published, counties).to_frame().T
    known = pd.concat([farm_sales.groupby(INDUSTRY_OF).sum(), coal])
    employees, pay = employers(published, sectors)
    states = update_states(
        published,
        sectors,
        accounts,
        state_activity(published, sectors, earlier, employees, pay),
        gather_clues(published, pay, known.T.groupby(counties["state"]).sum().T, YEAR),
        counties.groupby("state")["compensation"].sum(),
    )
    by_county = locate_industries(published, sectors, counties, states.factor_income, employees)
    activity = product_activity(accounts, states, with_known_places(by_county, known), counties)

    def fit_to(seed: pd.DataFrame, by_state: pd.DataFrame, totals: pd.Series) -> pd.DataFrame:
        in_state = expand_states(by_state, counties)
        wanted = within_state(totals.to_frame().T).iloc[0] * in_state.sum()
        return fit_counties(within_state(seed) * in_state, wanted, in_state)

    wages = fit_to(activity.counties, activity.states.wages, counties["compensation"])
    counted = estimate_county_jobs(published, counties, states.jobs.sum())
    jobs = fit_to(
        _lean_to_farmers(wages, counted[FARMERS]), activity.states.jobs, counted.sum(axis=1)
    )

    report = Report("United States, national table")
    nation = balance_national(published, sectors, accounts, jobs.sum(axis=1), report)
    return RecentEstimates(sectors, counties, activity, nation, report, wages, jobs, farm_sales)


def _apply_rules(accounts: Accounts) -> Accounts:
    accounts = with_resale_as_an_industry(with_visitors_as_exports(accounts))
    return with_retail_bought_directly(accounts)


def _lean_to_farmers(wages: pd.DataFrame, farmers: pd.Series) -> pd.DataFrame:
    """A guide to jobs. Most farm jobs are farmers', and a small farm has one as a large one has."""
    guide, farms = wages.copy(), INDUSTRY_OF.unique()
    paid = wages.loc[farms].sum()
    shares = within_state(pd.DataFrame([paid, farmers]))
    guide.loc[farms] *= (shares.mean() / shares.iloc[0]).where(paid > 0, 0)
    return guide
