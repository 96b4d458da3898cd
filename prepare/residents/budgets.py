"""Taxes, grants and spending of each level of government, shared among counties. $ million."""

import numpy as np
import pandas as pd

from prepare.us.frames import by_prefix
from prepare.us.published import Published

GOVERNMENTS = ("Federal", "State", "Local")
TAXES = ("Sales", "Excise", "Income", "Payroll", "Corporate", "Property", "Severance", "Other")

# Each source's name for a tax. What is left of "All" is Other.
ITEMS_2017 = {
    "tottax": "All", "gst": "Sales", "selsalestax": "Excise", "iit": "Income", "cit": "Corporate",
    "proptax": "Property", "sevtax": "Severance", "fedigr": "grants",
}  # fmt: skip
ITEMS_OF_STATES = {
    "C105": "All", "T09": "Sales", "C109": "Excise", "T40": "Income", "T41": "Corporate",
    "T01": "Property", "T53": "Severance",
}  # fmt: skip
LINES_2022 = {
    "8": "All", "11": "Sales", "12": "Excise", "18": "Income", "19": "Corporate", "9": "Property",
    "4": "grants", "5": "aid", "57": "operations", "23": "charges", "77": "welfare",
    "113": "utilities",
}  # fmt: skip
# What each item follows among a state's counties.
KEYS = {
    "Sales": "personal", "Excise": "personal", "Income": "taxable", "Corporate": "earnings",
    "Property": "both_places", "Severance": "mining", "Other": "personal", "grants": "people",
    "aid": "people", "welfare": "IncomeSupport", "services": "people",
}  # fmt: skip

# General sales tax rates in per cent on 1 January 2017 (Tax Foundation, Facts and Figures).
# California's is without its county tax. The later rates are the changes up to 2023.
SALES_TAX_RATES = {
    "CO": 2.9, "AL GA HI NY WY": 4, "MO": 4.225, "OK SD": 4.5, "NC": 4.75, "LA ND WI": 5,
    "NM": 5.125, "VA": 5.3, "ME NE": 5.5, "AZ": 5.6, "OH": 5.75, "UT": 5.95,
    "FL ID IA KY MD MI PA SC VT WV": 6, "IL MA TX": 6.25, "CT": 6.35, "AR KS WA": 6.5, "NV": 6.85,
    "MN NJ": 6.875, "IN MS RI TN": 7, "CA": 6,
}  # fmt: skip
LATER_RATES = {"2017": {}, "2023": {"LA": 4.45, "NJ": 6.625, "UT": 6.1}}
# The part of that rate which groceries bear (the same source, for 2016).
GROCERIES = {
    "AL HI ID KS MS OK SD": 1, "TN": 5 / 7, "VA": 2.5 / 5.3, "UT": 1.75 / 5.95,
    "MO": 1.225 / 4.225, "AR": 1.5 / 6.5, "IL": 1 / 6.25,
}  # fmt: skip


def estimate_budgets(
    published: Published, counties: pd.DataFrame, incomes: pd.DataFrame, year: str
) -> dict[str, np.ndarray]:
    """Arrays whose last axis is the counties."""
    state = counties["state"]
    keys = incomes.assign(
        taxable=_estimate_taxable_income(published, incomes, state),
        both_places=incomes["personal"] + incomes["earnings"],
        mining=_read_mining(published, counties) + 1e-9 * incomes["earnings"],
    )
    shares = keys / keys.groupby(state).transform("sum")
    finances = read_finances(published, year)

    def spread(level: str, item: str) -> np.ndarray:
        return (state.map(finances[level][item]) * shares[KEYS[item]]).to_numpy()

    collected = np.zeros((len(GOVERNMENTS), len(TAXES), len(counties)))
    for g, level in enumerate(GOVERNMENTS[1:], start=1):
        for t, tax in enumerate(TAXES):
            collected[g, t] = spread(level, tax) if tax in KEYS else 0.0
    # BEA's personal taxes also hold a few licences, which here count as federal income tax.
    summary = _read_summary(published, year)
    federal = summary["5"] - summary["6"] - sum(part["Income"] for part in finances.values())
    liability = keys["taxable"] * (keys["taxable"] / keys["people"]) ** (
        estimate_progression(published) - 1
    )
    liability /= liability.groupby(state).transform("sum")
    collected[0, TAXES.index("Income")] = state.map(federal) * liability
    collected[0, TAXES.index("Payroll")] = incomes["contributions"]

    rates = pd.Series(LATER_RATES[year], dtype=float).combine_first(
        by_prefix(finances["State"].index, SALES_TAX_RATES, np.nan)
    )
    nothing = np.zeros(len(counties))
    return {
        "tax_collections": collected,
        "taxable_income": keys["taxable"].to_numpy(),
        "taxable_sales": np.nan_to_num(spread("State", "Sales") / (state.map(rates) / 100)),
        "taxed_grocery_buyers": (
            state.map(by_prefix(rates.index, GROCERIES, 0.0)) * incomes["people"]
        ).to_numpy(),
        "federal_grants": np.array([nothing, *(spread(level, "grants") for level in finances)]),
        "local_aid": spread("Local", "aid"),
        "welfare_outlays": np.array([nothing, *(spread(level, "welfare") for level in finances)]),
        "public_services": np.array([nothing, *(spread(level, "services") for level in finances)]),
    }


def read_finances(published: Published, year: str) -> dict[str, pd.DataFrame]:
    """State x item for the levels State and Local.

    What is published for fiscal 2022 alone is moved to the year with the state's personal income.
    """
    growth = _read_summary(published, year)["5"] / _read_summary(published, "2022")["5"]
    census = published.table("government/state_local_finances_2022.csv", "kusd")
    finances = {}
    for level in GOVERNMENTS[1:]:
        lines = published.by_state(
            census[census["level"] == level.lower()], "line", "state", "kusd"
        )
        own = lines.loc[list(LINES_2022)].rename(LINES_2022).T.fillna(0).mul(growth, axis=0)
        own = own.assign(Severance=0.0)
        if (later := _read_own_year(published, year, level)) is not None:
            own[later.columns] = later.reindex(own.index).fillna(0)
        own /= 1000
        own["Other"] = (own["All"] - own[own.columns.intersection(TAXES)].sum(axis=1)).clip(lower=0)
        sold = own[["charges", "welfare", "utilities"]].sum(axis=1)
        finances[level] = own.assign(services=(own["operations"] - sold).clip(lower=0))
    return finances


def estimate_progression(published: Published) -> float:
    """The federal income tax's marginal over its average rate, from the steps between brackets."""
    classes = read_returns(published).query("agi > 0")
    income, tax = (
        classes[name] / classes["returns"] for name in ("agi", "income_tax_after_credits")
    )
    marginal = np.gradient(tax, income)
    return float(marginal @ classes["agi"] / classes["income_tax_after_credits"].sum())


def read_returns(published: Published) -> pd.DataFrame:
    """The nation's federal returns by class of income, from the lowest."""
    table = published.table("government/federal_income_tax_by_state_2022.csv")
    return table.query("state == 'US' and agi_class != '0'").drop(columns="state").astype(float)


def _read_own_year(published: Published, year: str, level: str) -> pd.DataFrame | None:
    if year == "2017":
        table = published.table("government/state_local_revenue_2017.csv", "kusd")
        table, items = table[table["level"] == level.lower()], ITEMS_2017
    elif level == "State":
        table = published.table("government/state_tax_collections_2017_2024.csv", "kusd")
        table, items = table[table["year"] == year], ITEMS_OF_STATES
    else:
        return None
    return table["kusd"].groupby([table["state"], table["item"].map(items)]).sum().unstack()


def _read_summary(published: Published, year: str) -> pd.DataFrame:
    """State x line; 5 is personal income and 6 disposable income."""
    table = published.table("state/summary_income_prices_jobs_2017_2024.csv", year)
    return published.by_state(table, "LineCode", "GeoName", year).T


def _estimate_taxable_income(
    published: Published, incomes: pd.DataFrame, state: pd.Series
) -> pd.Series:
    """Earnings and property income, times the state's ratio of adjusted gross income to them."""
    returns = published.table("government/federal_income_tax_by_state_2022.csv", "agi")
    reported = returns.query("agi_class == '0'").set_index("state")["agi"] / 1000
    per_dollar = reported / _read_summary(published, "2022")["5"]
    market = incomes["net_earnings"] + incomes["property"]
    totals = state.map(per_dollar) * incomes["personal"].groupby(state).transform("sum")
    return totals * market / market.groupby(state).transform("sum")


def _read_mining(published: Published, counties: pd.DataFrame) -> pd.Series:
    """Each county's GDP from mining, oil and gas: the mean of the years that are not withheld."""
    years = [str(year) for year in range(2012, 2019)]
    table = published.table("county/gdp_by_industry_2012_2018.csv.gz", *years)
    mined = table.query("LineCode == '6'").set_index("GeoFIPS")[years].mean(axis=1)
    return mined.reindex(counties.index).fillna(0).clip(lower=0)
