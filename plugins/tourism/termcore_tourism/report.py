"""The holiday index, and the report's section on tourism."""

import numpy as np
import xarray

from termcore import Database, Result
from termcore.plugin import PathResult, RegionMap, ReportTable, Section, normalise_shares, quotient
from termcore_tourism.packages import HOSTED, PACKAGES

_COLUMNS = {
    "tourism_spending": "All tourism, %",
    "visitor_spending": "Foreign visitors, %",
    "student_spending": "Foreign students, %",
    "holiday_spending": "Domestic holidays, %",
    "regional_employment": "Employment, %",
}


def compute_holiday_index(database: Database) -> xarray.DataArray:
    """A region's share of tourism over its share of employment (Dixon and Rimmer, 2004)."""
    hosted = _sum_output(database).sel(IND=list(HOSTED)).sum("IND")
    work = database.values("jobs") if "jobs" in database else database.values("wages").sum(1)
    index = quotient(normalise_shares(hosted.values), normalise_shares(work.sum(0)), np.nan)
    about = {"long_name": "Share of tourism over share of employment", "units": "base-year level"}
    return hosted.copy(data=index).assign_attrs(about)


def report_tourism(result: Result) -> Section:
    database, when = result.base_database, ""
    if isinstance(result, PathResult):
        when = f", in {result.peak}"
        result = result.at(result.peak)
    base = f"Base year, {database.about.get('unit', 'money')}"
    spent = _sum_output(database)
    changes = result["output"].sel(IND=list(PACKAGES.labels)).fillna(0)
    by_package = {
        "Package": PACKAGES.titles,
        base: spent.sum("REG").values,
        "Real spending, % change": quotient(
            (spent * changes).sum("REG").values, spent.sum("REG").values, np.nan
        ),
    }
    index = compute_holiday_index(database).values
    order = np.argsort(-index)
    by_region = {
        "Region": np.array(database.sets["REG"].labels)[order],
        "Holiday index": index[order],
        base: spent.sel(IND=list(HOSTED)).sum("IND").values[order],
        **{heading: result[name].values[order] for name, heading in _COLUMNS.items()},
    }
    return Section(
        "Tourism",
        [
            f"Changes in what travellers spend{when}, at base-year prices. Tourism is domestic "
            "holidays, foreign visitors and foreign students, counted where they stay. A region's "
            "holiday index is its share of that spending over its share of employment. Spending "
            "is placed by proxies, which the build's report lists, so read small regions' "
            "figures as rough.",
            ReportTable("Travel packages", by_package),
            RegionMap("Travellers' spending", list(_COLUMNS)[:-1]),
            ReportTable("Tourism by region", by_region),
        ],
    )


def _sum_output(database: Database) -> xarray.DataArray:
    """[package, REG]"""
    return database["make"].sel(IND=list(PACKAGES.labels)).sum("COM")
