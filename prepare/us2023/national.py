"""The balanced national database of 2023."""

import pandas as pd

from prepare.us.accounts import Accounts
from prepare.us.national import assemble_national, round_national
from prepare.us.published import Published
from prepare.us.sectors import Sectors
from prepare.us2023 import YEAR
from prepare.us2023.growth import read_change
from termcore.builder import Report
from termcore.builder.national.updating import convert_to_money, update_database
from termcore.database import Database


def balance_national(
    published: Published, sectors: Sectors, accounts: Accounts, jobs: pd.Series, report: Report
) -> Database:
    """The nearest database to the grown accounts that balances, as Horridge's ADJUSTER finds it.

    It keeps each product's output, each summary sector's wages, value added and imports, the
    totals of exports and stock building, and BEA's consumption and GDP.
    """
    grown = assemble_national(published, sectors, accounts, jobs, report, YEAR)
    groups = dict.fromkeys(sectors.summary.index, 1.0)
    kept = {
        "output": dict.fromkeys(sectors.products.index, 1.0),
        **dict.fromkeys(("wages", "value_added", "imports"), groups),
        "exports": {"*": 1.0},
        "stocks": {"*": 1.0},
    }
    totals = read_change(published, "use_sut").new
    targets = {
        **convert_to_money(grown, kept),
        "households": {"*": totals.at["T005", "F010"]},
        "gdp": {"*": totals.at["VAPRO", "T001"]},
    }
    return round_national(update_database(grown, targets, report))
