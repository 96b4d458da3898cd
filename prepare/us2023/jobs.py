"""Each county's jobs as BEA counts them: full- and part-time, with the self-employed.

BEA's counts for counties are not at hand, so each kind of job is shared within its state.
"""

import numpy as np
import pandas as pd

from prepare.us.places import RENUMBERED, read_county_incomes
from prepare.us.published import Published
from prepare.us.workplaces import count_farms, read_business_patterns
from prepare.us2023 import YEAR
from prepare.us2023.counties import SALARIES

EMPLOYEES, FARMERS, OTHER_OWNERS = "20", "50", "60"  # lines of BEA's state employment
LAST_JOBS_YEAR, COMMUTING_YEAR = "2018", "2013"
FEW_JOBS = 500  # a county with this many surveyed jobs is halfway to its state's usual pay


def estimate_county_jobs(
    published: Published, counties: pd.DataFrame, by_state: pd.Series
) -> pd.DataFrame:
    """County x kind of job. Owners of firms are counted where they live, as BEA mostly does."""
    kinds = published.read_lines("state/employment_by_industry_2009_2018.csv", LAST_JOBS_YEAR)
    clues = pd.DataFrame(
        {
            EMPLOYEES: np.sqrt(
                count_by_pay(published, counties) * count_by_commuting(published, counties)
            ),
            FARMERS: count_farms(published)["farms"].reindex(counties.index, fill_value=0),
            OTHER_OWNERS: np.sqrt(counties["population"] * counties["income"]),
        }
    )
    kinds = kinds.loc[clues.columns]
    totals = (kinds * by_state / kinds.sum()).T.loc[counties["state"]].set_axis(counties.index)
    return (totals * clues / clues.groupby(counties["state"]).transform("sum")).fillna(0)


def count_by_pay(published: Published, counties: pd.DataFrame) -> pd.Series:
    """Employees, in proportion: salaries in 2023 over pay per job in County Business Patterns."""
    cells = read_business_patterns(published, "2019").query("level == '4' and jobs > 0 and pay > 0")
    area = cells["fips"].map(counties["bea_area"])
    surveyed = cells.groupby(area)[["jobs", "pay"]].sum()
    surveyed = surveyed.reindex(counties["bea_area"], fill_value=0).set_axis(counties.index)
    usual = (surveyed["pay"] / surveyed["jobs"]).groupby(counties["state"]).transform("median")
    pay = (surveyed["pay"] + FEW_JOBS * usual) / (surveyed["jobs"] + FEW_JOBS)
    return read_county_incomes(published, counties, YEAR)[SALARIES] / pay.fillna(1)


def count_by_commuting(published: Published, counties: pd.DataFrame) -> pd.Series:
    """Employees, in proportion: those who worked there in 2011-15, grown with its people."""
    flows = published.table("county/commuting_flows_2011_2015.csv.gz", "workers")
    area = counties["bea_area"]
    workers = flows["workers"].groupby(flows["work_fips"].replace(RENUMBERED).map(area)).sum()
    table = published.table("county/personal_income_population_2010_2018.csv.gz", COMMUTING_YEAR)
    people = table[table["LineCode"] == "2"].set_index("GeoFIPS")[COMMUTING_YEAR]
    return area.map(workers / people) * counties["population"]
