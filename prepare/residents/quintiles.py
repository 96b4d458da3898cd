"""Each income quintile's share of each kind of income and tax, in the nation."""

import numpy as np
import pandas as pd

from prepare.residents.budgets import read_returns
from prepare.us.occupations import GROUPS
from prepare.us.published import Published

QUINTILES = ["Q1", "Q2", "Q3", "Q4", "Q5"]
SOURCES = {
    "Wages": ["wages"],
    "Proprietors": ["business_income", "partnership_s_corp_income"],
    "Dividends": ["taxable_interest", "dividends", "ira_distributions", "pensions"],
    "IncomeSupport": ["earned_income_credit"],
    "Unemployment": ["unemployment_compensation"],
    "FederalTax": ["income_tax_after_credits"],
}
SORTING = 0.5  # assumed: the part of an occupation's pay that goes to the quintile of its own rank


def estimate_quintile_shares(published: Published) -> pd.DataFrame:
    """Item x quintile. Tax returns stand for households, and occupations are items too."""
    classes = read_returns(published)
    ranks = np.append(0, classes["returns"].cumsum() / classes["returns"].sum())
    shares = {}
    for item, columns in SOURCES.items():
        amounts = np.append(0, classes[columns].sum(axis=1).clip(lower=0).cumsum())
        shares[item] = np.diff(np.interp(np.linspace(0, 1, 6), ranks, amounts)) / amounts[-1]
    shares["Retirement"] = np.full(5, 0.2)  # assumed: pensions rise with income, and Medicaid falls
    occupations = _sort_occupations(published, shares["Wages"])
    return pd.DataFrame(shares | occupations, QUINTILES).T


def _sort_occupations(published: Published, wage_shares: np.ndarray) -> dict[str, np.ndarray]:
    """Jobs are ranked by their pay, and fill the quintiles' shares of all wages in turn."""
    jobs = published.table("other/oews_2022_occupation_by_sector.csv.gz", "tot_emp", "a_mean")
    jobs = jobs.query("o_group == 'detailed'").dropna().sort_values("a_mean", kind="stable")
    paid = jobs["tot_emp"] * jobs["a_mean"]
    quintile = np.searchsorted(wage_shares.cumsum()[:-1], paid.cumsum() / paid.sum())
    shares = {}
    for name, (codes, _) in GROUPS.items():
        own = np.bincount(quintile, paid * jobs["occ_code"].str[:2].isin(codes.split()), 5)
        shares[name] = SORTING * own / own.sum() + (1 - SORTING) * wage_shares
    return shares
