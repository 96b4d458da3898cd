"""Each state's share of household spending, investment, exports and imports."""

import pandas as pd

from prepare.us import consumption
from prepare.us.frames import by_prefix, fit_frame, or_else, row_shares, scaled_rows
from prepare.us.published import Published
from prepare.us.sectors import Sectors
from prepare.us.states import HOUSING, StateActivity
from termcore.builder.national.flows import purchases
from termcore.database import Database
from termcore.database.sets import DOM, HOUSEHOLDS, INDUSTRIES

VISITED = ("71", "72")  # a state's output of these says little about its residents' spending
INVESTMENT_RANGE = (0.6, 1.6)  # of a state's investment per unit of surplus, against the nation's
RESOLD_EXPORTS = 0.1  # the weight of a state's exports, beside its output, in telling what they are


def household_spending(
    published: Published,
    sectors: Sectors,
    national: Database,
    states: StateActivity,
    local_services: pd.Index,
) -> pd.DataFrame:
    """Product x state, in $ million, within each state's share of all consumer spending.

    Homes are lived in where they stand. For other local services the state accounts' broad
    category and the state's own output count equally.
    """
    spent = pd.Series(purchases(national.arrays)[..., HOUSEHOLDS].sum(1), sectors.products.index)
    shares = consumption.state_shares(published, sectors, national.about["year"])
    made = row_shares(states.factor_income)
    by_state = spent @ shares
    local = local_services[~local_services.str.startswith(VISITED)]
    shares.loc[local] = (shares.loc[local] * made.loc[local]) ** 0.5
    homes = scaled_rows(made.loc[list(HOUSING)], spent)
    rest = fit_frame(shares.drop(homes.index), spent, by_state - homes.sum())
    return pd.concat([homes, rest]).loc[spent.index]


def investment(sectors: Sectors, national: Database, states: StateActivity) -> pd.DataFrame:
    """Shares of each industry's investment: its surplus, tilted to states that build much."""
    flows, built = national.arrays, (sectors.products["summary"] == "23").to_numpy()
    output = row_shares(states.factor_income)
    repairs = flows["basic"][built, DOM, INDUSTRIES].sum(0) @ output
    new_building = flows["make"][built].sum(0) @ output - repairs
    tilt = pd.Series(1.0, output.columns)
    for _ in range(20):
        shares = row_shares(or_else(states.surplus, states.wages) * tilt)
        wanted = flows["invest"][built].sum(0) @ shares
        tilt = (tilt * new_building / wanted * wanted.sum() / new_building.sum()).clip(
            *INVESTMENT_RANGE
        )
    return shares


def exports(published: Published, sectors: Sectors, states: StateActivity) -> pd.DataFrame:
    """Shares of each good's exports, by the state where its journey abroad starts.

    The Census Bureau reports four-digit industries; within one, a state mostly exports what it
    makes. Services leave from where they are made.
    """
    made = row_shares(states.factor_income)
    reported, industry = _read_reported_shares(published, sectors, "exports")
    parts = []
    for code, members in made.loc[industry.index].groupby(industry):
        seed = members + RESOLD_EXPORTS * reported.loc[code]
        sizes = states.factor_income.loc[members.index].sum(axis=1)
        parts.append(row_shares(fit_frame(seed, sizes, reported.loc[code])))
    return or_else(pd.concat(parts).reindex(made.index, fill_value=0), made)


def imports(published: Published, sectors: Sectors) -> pd.DataFrame:
    """Shares of each good's imports, by the state that they are first sent to."""
    reported, industry = _read_reported_shares(published, sectors, "imports")
    return reported.loc[industry].set_axis(industry.index)


def _read_reported_shares(
    published: Published, sectors: Sectors, flow: str
) -> tuple[pd.DataFrame, pd.Series]:
    """States' shares by NAICS industry, and the industry of each good that has one."""
    table = published.table(f"state/{flow}_by_naics_2017.csv", "Value")
    reported = published.by_state(table, "NAICS", "State", "Value").fillna(0)
    codes = {code: code for code in reported.index if len(code) > 2}
    industry = by_prefix(sectors.goods, codes | {"Used": "910"}, "")
    return row_shares(reported), industry[industry != ""]
