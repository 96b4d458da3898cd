"""The report's section: a map, every sub-region's results, and why the extreme ones differ."""

import numpy as np

from termcore import Result
from termcore.plugin import BarChart, PathResult, RegionMap, ReportTable, Section
from termcore_topdown.calibration import find_calibration
from termcore_topdown.notes import list_titles
from termcore_topdown.results import PARTS
from termcore_topdown.settings import Settings

_AT_EACH_END = 10
_COLUMNS = {
    "topdown_employment": "Employment, %",
    "topdown_jobs": "Jobs",
    "topdown_gdp": "Gross product, %",
}
_SOURCING = {
    "horridge": "follow Horridge's formulas",
    "lmpst": "follow the rule of national and local goods",
    "database": "come from a TERM database",
}


def report_subregions(result: Result, settings: Settings) -> Section:
    names = find_calibration(result.scenario, result.base_database, settings).names
    shown, when = result, ""
    if isinstance(result, PathResult):
        shown, when = result.at(result.peak), f", {result.peak}"
    labels = np.array(list_titles(names))
    employment = shown["topdown_employment"].values
    order = np.argsort(-employment)
    columns = {text: shown[name].values[order] for name, text in _COLUMNS.items() if name in shown}
    ends = order[~np.isnan(employment[order])]
    ends = np.delete(ends, np.s_[_AT_EACH_END:-_AT_EACH_END])
    parts = dict(zip(PARTS.titles, shown["topdown_employment_parts"].values[:, ends], strict=True))
    origin = f"the results in {settings.national.name}" if settings.national else "the results"
    return Section(
        "Sub-regions",
        [
            f"These figures share {origin} among {len(names):,} sub-regions, by the top-down "
            "method of Dixon and Rimmer (2004), and add up to those of each parent region. An "
            "industry's costs are the same throughout its parent, so no sub-region gains on "
            f"another by being cheaper. Sourcing shares {_SOURCING[settings.sourcing]}.",
            RegionMap("By sub-region", ["topdown_gdp", "topdown_employment"]),
            BarChart(f"Why employment changes{when}", labels[ends], parts, "points", stacked=True),
            ReportTable(f"All sub-regions{when}", {"Sub-region": labels[order], **columns}),
        ],
    )
