"""Wages, other value added and jobs of each BEA industry in each state."""

import numpy as np
import pandas as pd
from attrs import frozen

from prepare.us.accounts import Accounts
from prepare.us.farms import farm_receipts
from prepare.us.frames import fit_frame, or_else, outer, row_shares, scaled_rows
from prepare.us.published import YEAR, Published
from prepare.us.sectors import Sectors

HOUSING = ("531HSO", "531HST")
LABOUR_ODDS_RANGE = (0.5, 2.0)  # of a state's wages to other income, against the nation's
PROFESSIONAL_JOBS = {"1200": ["5411", "5415", "5412OP"]}  # a line that the concordance lacks


@frozen
class StateActivity:
    """Tables of BEA industry x state. Money adds to the national table's, in $ million."""

    wages: pd.DataFrame
    surplus: pd.DataFrame
    jobs: pd.DataFrame

    @property
    def factor_income(self) -> pd.DataFrame:
        return self.wages + self.surplus


@frozen
class StateAccounts:
    """BEA's state accounts, as tables of line x state in $ million."""

    gdp: pd.DataFrame
    taxes: pd.DataFrame
    wages: pd.DataFrame


def read_state_accounts(published: Published, year: str = YEAR) -> StateAccounts:
    table = published.table("state/sagdp_components_2012_2021.csv.gz", year)
    gdp, taxes, wages = (
        published.by_state(table[table["TableName"] == name], "LineCode", "GeoName", year)
        for name in ("SAGDP2N", "SAGDP3N", "SAGDP4N")
    )
    return StateAccounts(gdp.fillna(0).clip(lower=0), taxes.fillna(0) / 1000, wages / 1000)


def state_activity(
    published: Published,
    sectors: Sectors,
    accounts: Accounts,
    employees: pd.DataFrame,
    pay: pd.DataFrame,
) -> StateActivity:
    """The benchmark year's, in which an industry is where its pay or its sales are."""
    clues = gather_clues(published, pay, farm_receipts(published), YEAR)
    whole = share_value_added(published, sectors, accounts, read_state_accounts(published), clues)
    jobs = _jobs(published, sectors, whole.loc["wages"], employees, pay)
    return StateActivity(whole.loc["wages"], whole.loc["surplus"], jobs)


def share_value_added(
    published: Published,
    sectors: Sectors,
    accounts: Accounts,
    known: StateAccounts,
    clues: pd.DataFrame,
) -> pd.DataFrame:
    """(Kind of value added, industry) x state: each line of `known`, shared by the clues."""
    paid = accounts.value_added.loc[sectors.industries.index]
    income = paid["wages"] + paid["surplus"]
    lines = published.table("concordances/state_gdp_line_to_bea_summary.csv")
    line_of = sectors.industries.map(lines.set_index("BEA_2017_Summary_Code")["LineCode"])
    # Traders' and producers' taxes on products are in published GDP, but are no factor's income.
    earned = (known.gdp - known.taxes).clip(lower=0)

    seed = scaled_rows(clues, income)
    by_line = [
        _within_line(seed.loc[members.index], members, earned.loc[line])
        for line, members in income.groupby(line_of)
    ]
    located = pd.concat(by_line).loc[income.index]

    wages = known.wages
    odds = wages / (earned - wages).clip(lower=1e-3 * wages)
    usual = wages.sum(axis=1) / (earned - wages).sum(axis=1)
    tilt = odds.div(usual, axis=0).fillna(1).clip(*LABOUR_ODDS_RANGE)
    labour = tilt.loc[line_of].set_axis(income.index).mul(paid["wages"], axis=0)
    labour_share = labour / labour.add(paid["surplus"], axis=0)

    # Production tax follows output, so it is a third block, which makes the total value added.
    blocks = {
        "wages": located * labour_share,
        "surplus": located * (1 - labour_share),
        "production_tax": located,
    }
    totals = paid.clip(lower=0).unstack()
    return fit_frame(scaled_rows(pd.concat(blocks), totals), totals, known.gdp.loc["1"])


def gather_clues(
    published: Published, pay: pd.DataFrame, sales: pd.DataFrame, year: str
) -> pd.DataFrame:
    """Industry x state: `sales` where they are known, spending for housing, and otherwise pay."""
    weights = pay.copy()
    weights.loc[sales.index] = sales[pay.columns]
    for code in HOUSING:
        weights.loc[code] = published.read_spending(year).loc["15"]
    return or_else(weights, pay.sum())


def _within_line(seed: pd.DataFrame, income: pd.Series, by_state: pd.Series) -> pd.DataFrame:
    """Where the census finds none of a line's industries, the state takes the nation's mix."""
    if len(seed) == 1:
        return outer(income, by_state / by_state.sum())
    return fit_frame(or_else(seed.T, income).T, income, by_state)


def _jobs(
    published: Published,
    sectors: Sectors,
    wages: pd.DataFrame,
    employees: pd.DataFrame,
    pay: pd.DataFrame,
) -> pd.DataFrame:
    """BEA's count of jobs, proprietors included, shared by wages over local pay per employee."""
    usual_pay = (pay.sum(axis=1) / employees.sum(axis=1)).fillna(
        pay.sum().sum() / employees.sum().sum()
    )
    local_pay = outer(usual_pay, pay.sum() / employees.sum())
    guess = wages / local_pay

    table = published.table("state/employment_by_industry_2009_2018.csv", YEAR)
    counted = published.by_state(table, "LineCode", "GeoName", YEAR)
    nation = table[table["GeoFips"] == "00000"].set_index("LineCode")[YEAR].fillna(0)
    links = published.table("concordances/state_employment_line_to_bea_summary.csv")
    codes = links.groupby("LineCode")["BEA_2017_Summary_Code"].agg(list).to_dict()
    codes["70"] = codes.pop("50")  # line 50 counts farm proprietors only
    del codes["904"]  # not reported since 2007
    lines_of: dict[tuple[str, ...], list[str]] = {}
    for line, summary in (codes | PROFESSIONAL_JOBS).items():
        lines_of.setdefault(tuple(summary), []).append(line)

    parts = []
    for summary, lines in lines_of.items():
        members = guess[sectors.industries.isin(summary)]
        by_state = counted.loc[lines].sum(skipna=False)
        withheld = members.sum() * by_state.isna()
        left = max(nation[lines].sum() - by_state.sum(), 0)
        by_state = by_state.fillna(withheld * left / max(withheld.sum(), np.finfo(float).tiny))
        parts.append(row_shares(members.T).T * by_state)
    return pd.concat(parts).loc[wages.index]
