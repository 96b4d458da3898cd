"""The national database: product by product, so that each sector makes one product.

A product made as a sideline takes the inputs of the industry that makes it (the industry
technology assumption), which keeps every flow positive.
"""

import numpy as np
import pandas as pd

from prepare.us import elasticities
from prepare.us.accounts import EXPORTS, HOUSEHOLDS, Accounts
from prepare.us.consumption import expenditure_elasticities
from prepare.us.frames import by_prefix
from prepare.us.investment import investment_by_industry, is_investment
from prepare.us.occupations import OCCUPATIONS, occupation_shares
from prepare.us.published import YEAR, Published
from prepare.us.sectors import Sectors
from termcore.algebra import Values
from termcore.builder import Report
from termcore.builder.national import balance, clean, make_national_database
from termcore.builder.national.flows import costs, fit_final_detail, sales
from termcore.database import Database
from termcore.database.sets import IMP

# The part of gross operating surplus that is rent of land or minerals. These are assumptions.
LAND_SHARES = {"111": 0.5, "1114": 0.15, "112": 0.25, "1123": 0.1, "113 114 211 212": 0.3}
LEAST_CAPITAL_SHARE = 0.05  # of factor income
LARGEST_GAP = 0.03
SIGNIFICANT_BITS = 12
FINEST_AMOUNT = 2.0**-10  # about $1,000


def national(
    published: Published, sectors: Sectors, accounts: Accounts, jobs: pd.Series, report: Report
) -> Database:
    """The balanced national database, given each product's jobs."""
    unbalanced = assemble_national(published, sectors, accounts, jobs, report)
    return round_national(balance(unbalanced, report, LARGEST_GAP))


def assemble_national(
    published: Published,
    sectors: Sectors,
    accounts: Accounts,
    jobs: pd.Series,
    report: Report,
    year: str = YEAR,
) -> Database:
    """The accounts as a national database without negative flows, which need not balance."""
    shares = accounts.product_shares
    products = sectors.as_set()
    margins = products.subset(sectors.products.loc[list(accounts.margins), "label"])
    sets = {"COM": products, "IND": products, "MAR": margins, "OCC": OCCUPATIONS}
    bought = accounts.domestic + accounts.imported + accounts.duties + accounts.tax
    bought += sum(accounts.margins.values())
    invested = investment_by_industry(published, sectors, bought, accounts.value_added["surplus"])
    arrays = {
        **_flows(accounts),
        **_factor_incomes(published, sectors, accounts, report),
        "make": np.diag(accounts.supply.sum(axis=1)),
        "invest": invested @ shares[invested.columns].T,
        "jobs": jobs,
        "import_elasticity": elasticities.import_elasticities(published, sectors),
        "export_elasticity": elasticities.EXPORT_DEMAND,
        "factor_elasticity": elasticities.BETWEEN_FACTORS,
        "occupation_elasticity": elasticities.BETWEEN_OCCUPATIONS,
        "frisch": elasticities.FRISCH,
        "expenditure_elasticity": expenditure_elasticities(
            published, sectors, bought[HOUSEHOLDS]
        ).to_frame(),
    }
    about = {"title": "United States", "unit": "$ million", "year": year}
    raw = make_national_database(sets, {name: np.asarray(a) for name, a in arrays.items()}, about)
    inventories = np.column_stack([accounts.stocks, 0 * accounts.stocks])
    return clean(raw, report, inventories)


def _flows(accounts: Accounts) -> dict[str, Values]:
    """Use, margins and taxes by product, source and TERM's user."""
    shares = accounts.product_shares

    def by_user(table: pd.DataFrame) -> Values:
        investment = table.loc[:, table.columns.map(is_investment)].sum(axis=1)
        government = table[["F06C00", "F07C00", "F10C00"]].sum(axis=1)
        final = [table[HOUSEHOLDS], investment, government, table[EXPORTS]]
        return np.column_stack([table[shares.columns] @ shares.T, *final])

    # The odd negative purchase is a sale from government stockpiles; balancing absorbs it.
    domestic, imported = accounts.domestic.clip(lower=0), accounts.imported
    import_share = (imported / (domestic + imported)).fillna(0)

    def by_source(table: pd.DataFrame) -> Values:
        return np.stack([by_user(table * (1 - import_share)), by_user(table * import_share)], 1)

    tax = by_source(accounts.tax - accounts.subsidies)
    tax[:, 0] += by_user(accounts.subsidies)
    tax[:, IMP] += by_user(accounts.duties)
    return {
        "basic": np.stack([by_user(domestic), by_user(imported)], 1),
        "margins": np.stack([by_source(table) for table in accounts.margins.values()], -1),
        "tax": tax,
        "duties": accounts.duties.sum(axis=1).to_numpy(),
    }


def _factor_incomes(
    published: Published, sectors: Sectors, accounts: Accounts, report: Report
) -> dict[str, pd.DataFrame | pd.Series]:
    industries = sectors.industries.index
    shares, paid = accounts.product_shares[industries], accounts.value_added.loc[industries]
    wages = shares @ occupation_shares(published, industries).mul(paid["wages"], axis=0)
    surplus = shares @ paid["surplus"]
    land = surplus * by_prefix(surplus.index, LAND_SHARES, 0.0)
    wage_bill = wages.sum(axis=1)
    lacking = (LEAST_CAPITAL_SHARE * (wage_bill + surplus) - surplus).clip(lower=0)
    report.moved("Wages became capital income where there was next to none", lacking.sum())
    return {
        "wages": wages.mul(1 - (lacking / wage_bill).fillna(0), axis=0),
        "capital_income": surplus - land + lacking,
        "land_income": land,
        "production_tax": shares @ paid["production_tax"],
    }


def round_national(database: Database) -> Database:
    """The large arrays rounded so that they compress; output and surplus take up the change."""
    flows = dict(database.arrays)
    flows["basic"] = _round_values(flows["basic"])
    used = flows["basic"] > 0
    flows["tax"] = _round_values(flows["tax"]) * used
    flows["margins"] = _round_values(flows["margins"]) * used[..., None]
    flows["invest"] = _round_values(flows["invest"])
    flows["make"] = np.diag(sales(flows, database.sets))
    output = flows["make"].sum(0) + flows["stocks"]
    flows["capital_income"] = flows["capital_income"] + output - costs(flows)
    return fit_final_detail(database.replace(**flows))


def _round_values(values: Values) -> Values:
    step = np.maximum(np.ldexp(1.0, np.frexp(values)[1] - SIGNIFICANT_BITS), FINEST_AMOUNT)
    return np.round(values / step) * step + 0.0
