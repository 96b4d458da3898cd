"""The report's section on contributions by shock."""

from collections.abc import Iterator
from math import prod

import numpy as np

from termcore.formats.scenario import linear_steps
from termcore.results.contributions import contributions, is_divided
from termcore.results.data import ResultData
from termcore.results.macro import REGIONAL_ITEMS
from termcore.results.report.wording import word_group, word_whole
from termcore.results.sections import BarChart, Part, ReportTable, Section
from termcore.results.tables import LongTable, names_of
from termcore.solve.outcome import ExactOutcome

TITLE = "Contributions by shock"

_MOST_CELLS = 1e7  # of USE and TRADE, times the solves at each station: seconds, not minutes
_BARS = 12


def sections_if_quick(result: ResultData) -> Iterator[Section]:
    """On a large database they cost many long solves, so they wait until they are asked for."""
    if result.periods or not is_divided(result):
        return
    scenario, sets, schema = result.scenario, result.catalogue.sets, result.model.database.schema
    cells = sum(prod(len(sets[axis]) for axis in schema[name].axes) for name in ("use", "trade"))
    solves = 1 + len(scenario.subtotals or scenario.shocks)
    if isinstance(result.outcome, ExactOutcome) and result.outcome.route:
        solves *= 2  # its indexes are chained at every station
    if linear_steps(scenario) or solves * cells <= _MOST_CELLS:
        yield section(result)
    else:
        yield Section(
            TITLE,
            "On a database of this size they take much longer than the run itself. "
            "`termcore show DIR NatMacro --by-shock` computes them, and adds them here.",
        )


def section(result: ResultData) -> Section:
    nation, regions, industries = contributions(result, ["NatMacro", "xgdpexp", "natxtot"])
    adding = (
        "They may overlap or leave shocks out." if result.scenario.subtotals else "They add up."
    )
    items = nation.selection.labels[1]
    main = [items.index(item) for item in REGIONAL_ITEMS if item in items]
    whole = word_whole(result).capitalize()
    parts: list[Part] = [
        "Each group's part in a result, in percentage points, as all shocks grow together from "
        f"nothing to their full size. {adding}",
        _chart(result, whole, nation, main),
        _table(result, f"{whole}, by shock", nation),
        _chart(result, "Real GDP of the regions that move most", regions, _largest(regions)),
        _table(result, "Regions' real GDP, by shock", regions),
        _chart(result, "Output of the industries that move most", industries, _largest(industries)),
    ]
    return Section(TITLE, parts)


def _largest(table: LongTable) -> list[int]:
    sizes = np.nan_to_num(np.abs(table.values)).sum(axis=0)
    return sorted(np.argsort(-sizes)[:_BARS], key=lambda k: -np.nansum(table.values[:, k]))


def _chart(result: ResultData, title: str, table: LongTable, rows: list[int]) -> BarChart:
    names = names_of(table.selection.sets[1])
    groups = map(word_group, table.selection.labels[0])
    series = dict(zip(groups, table.values[:, rows], strict=True))
    stacked = not result.scenario.subtotals
    return BarChart(title, [names[k] for k in rows], series, "percentage points", stacked=stacked)


def _table(result: ResultData, title: str, table: LongTable) -> ReportTable:
    groups = zip(table.selection.labels[0], table.values, strict=True)
    columns = {
        "Result": names_of(table.selection.sets[1]),
        **{f"Due to {word_group(name)}": values for name, values in groups},
    }
    return ReportTable(title, columns | {"Total, %": result.values(table.entry.title)})
