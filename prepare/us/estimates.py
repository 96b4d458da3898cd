"""The estimates that the rest depends on, in the order that they are made."""

import pandas as pd
from attrs import frozen

from prepare.us.accounts import read_accounts
from prepare.us.activity import Activity, product_activity
from prepare.us.counties import county_activity, estimate_county_gdp, expand_lines
from prepare.us.employers import employers
from prepare.us.national import national
from prepare.us.places import read_counties
from prepare.us.published import Published
from prepare.us.sectors import Sectors, read_sectors
from prepare.us.special_products import with_resale_as_an_industry, with_visitors_as_exports
from prepare.us.states import state_activity
from prepare.us.workplaces import county_weights
from termcore.builder import Report
from termcore.database import Database


@frozen(eq=False)
class Estimates:
    sectors: Sectors
    counties: pd.DataFrame
    activity: Activity
    national: Database
    report: Report


def estimate(published: Published) -> Estimates:
    sectors, counties = read_sectors(published), read_counties(published)
    accounts = read_accounts(published, sectors)
    accounts = with_resale_as_an_industry(with_visitors_as_exports(accounts))

    employees, pay = employers(published, sectors)
    states = state_activity(published, sectors, accounts, employees, pay)
    gdp = estimate_county_gdp(published, counties)
    weights = county_weights(published, sectors, counties, employees, expand_lines(sectors, gdp))
    by_county = county_activity(sectors, counties, states.factor_income, weights, gdp)
    activity = product_activity(accounts, states, by_county, counties)

    report = Report("United States, national table")
    nation = national(published, sectors, accounts, activity.states.jobs.sum(axis=1), report)
    return Estimates(sectors, counties, activity, nation, report)
