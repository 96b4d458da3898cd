"""The report's section on the generation mix."""

import numpy as np

from termcore import Result
from termcore.plugin import BarChart, PathResult, ReportTable, Section, Values, quotient

_MOST_BARS = 15


def report_generation(result: Result) -> Section:
    """Generation in GWh by type and region, before and after the shocks."""
    database = result.base_database
    base = database.values("generation")
    rows = np.flatnonzero(base.any(1))
    types = [database.sets["IND"].labels[k] for k in rows]
    regions = np.array(database.sets["REG"].labels)

    def find_generation(solved: Result) -> Values:
        return (base + np.nan_to_num(solved["generation_change"].values))[rows]

    def tabulate_regions(when: str, gwh: Values) -> ReportTable:
        columns = {"Region": regions, "Total": gwh.sum(0), **dict(zip(types, gwh, strict=True))}
        return ReportTable(f"Generation by region {when}, GWh", columns)

    if isinstance(result, PathResult):
        before, after = (
            find_generation(p.at(result.peak)) for p in (result.baseline, result.policy)
        )
        text = f"Before is the baseline in {result.peak}, and after is that period with the shocks."
    else:
        before, after = base[rows], find_generation(result)
        text = "Before is the base year, and after is with the shocks."

    old, new = (np.append(gwh.sum(1), gwh.sum()) for gwh in (before, after))
    totals = {
        "Type": np.array([*types, "Total"]),
        "Before, GWh": old,
        "After, GWh": new,
        "% change": 100 * quotient(new - old, old),
        "Share before, %": 100 * quotient(old, old[-1]),
        "Share after, %": 100 * quotient(new, new[-1]),
    }
    most = np.argsort(-np.abs(after - before).sum(0))[:_MOST_BARS]
    changes = dict(zip(types, (after - before)[:, most], strict=True))
    return Section(
        "Electricity generation",
        [
            f"{text} Each type's generation moves with its output.",
            ReportTable("The generation mix", totals),
            BarChart("Where generation changes most", regions[most], changes, "GWh", stacked=True),
            tabulate_regions("before", before),
            tabulate_regions("after", after),
        ],
    )
