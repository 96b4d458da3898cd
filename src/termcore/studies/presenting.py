"""Studies in words, tables and charts: for the report and for the screen."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from termcore.results import data_of
from termcore.results.macro import REGIONAL_ITEMS
from termcore.results.paths import choose_headline
from termcore.results.sections import BarChart, LineChart, Part, ReportTable, Section
from termcore.results.tables import names_of
from termcore.studies.designs import Spread
from termcore.studies.inputs import Input
from termcore.studies.statistics import NO_CHANGE, Sensitivity
from termcore.studies.study import cell_names

if TYPE_CHECKING:
    import pandas

STATISTICS = ("central", "mean", "sd", "low", "high", "positive", "negative")
_BARS = 12
_MOST_ROWS = 400
_MOST_INPUTS_CHARTED = 8


class Row(NamedTuple):
    """The statistics of one element."""

    name: str
    title: str
    statistics: dict[str, float]
    driver: str
    shares: list[float]

    @property
    def same_sign(self) -> float:
        """The percentage of runs in which it has the sign that the scenario gives it."""
        own = self.statistics
        if not abs(own["central"]) > NO_CHANGE:
            return np.nan
        return math.floor(100 * own["positive" if own["central"] > 0 else "negative"] + 1e-9)

    @property
    def largest_share(self) -> float:
        return round(100 * max(self.shares)) if self.driver else np.nan


def summary_rows(study: Sensitivity, selection: str) -> list[Row]:
    """A row for each element that exists."""
    summary = study[selection]
    _, part = data_of(study.central).select(selection)
    columns = np.stack([summary[name].values.ravel() for name in STATISTICS], axis=1).tolist()
    shares = summary["share"].values.reshape(-1, part.size).T.tolist()
    pairs = zip(map(names_of, part.sets), part.positions, strict=True)
    titles = product(*([own[k] for k in chosen] if chosen else own for own, chosen in pairs))
    names = zip(cell_names(part.name, part.labels), titles, strict=True)
    rows = zip(names, columns, summary["driver"].values.flat, shares, strict=True)
    return [
        Row(name, ", ".join(title) or name, dict(zip(STATISTICS, values, strict=True)), driver, own)
        for (name, title), values, driver, own in rows
        if not np.isnan(values[0])
    ]


def main_rows(study: Sensitivity, name: str) -> list[Row]:
    """A variable's rows; in the peak period, for a run over periods."""
    whole = data_of(study.central).select(name)[1]
    if period := choose_headline(data_of(study.central))[1]:
        name = f"{name}[{'*, ' * (len(whole.axes) - 1)}{period}]"
    return summary_rows(study, name)


def largest(rows: Sequence[Row], count: int) -> list[Row]:
    """Those that move most, from the largest rise to the largest fall."""
    chosen = sorted(rows, key=lambda row: -abs(row.statistics["mean"]) - row.statistics["sd"])
    return sorted(chosen[:count], key=lambda row: -row.statistics["mean"])


def on_screen(study: Sensitivity, most: int) -> Iterator[list[Row]]:
    """The nation, and the elements that move most among regions and in each chosen result."""
    yield main_rows(study, "NatMacro")
    yield largest(main_rows(study, "xgdpexp"), most)
    for text in study.design.results:
        yield largest(summary_rows(study, text), most)


def method_in_words(study: Sensitivity) -> str:
    design, runs = study.design, len(study.inputs)
    if design.method == "stroud":
        return (
            f"{runs} runs at Stroud's points. The intervals are Chebyshev's, which hold at least "
            f"{design.interval:.0%} of any distribution, and so are wide. The points do not reach "
            "the tails: to learn how often a sign holds, use Sobol draws."
        )
    return (
        f"{runs} Sobol draws with seed {design.seed}. "
        f"Each interval holds the middle {design.interval:.0%} of the draws."
    )


def failures_in_words(study: Sensitivity) -> str:
    rule = " Stroud's rule needs all its points." if study.design.method == "stroud" else ""
    return (
        f"{len(study.failures)} of {len(study.inputs)} runs FAILED. The statistics cover only the "
        f"others, so they are biased and probably understate the uncertainty.{rule}"
    )


def marks_in_words(count: int, runs: int) -> str:
    return f"{count} of {runs} runs FAILED a check. Their results are included, but may be wrong."


def _list_marks(marked: Mapping[str, str], runs: int) -> Iterator[Part]:
    if marked:
        yield marks_in_words(len(marked), runs)
        yield ReportTable(
            "The runs that failed a check", {"Run": marked, "Checks": marked.values()}
        )


def columns_of(rows: Sequence[Row], in_words: bool = True) -> dict[str, list[str] | list[float]]:
    headings = {"Scenario": "central", "Mean": "mean", "SD": "sd", "Low": "low", "High": "high"}
    return {
        "Result": [row.title if in_words else row.name for row in rows],
        **{heading: [row.statistics[key] for row in rows] for heading, key in headings.items()},
        "Same sign, %": [row.same_sign for row in rows],
        "Matters most": [row.driver for row in rows],
        "Its share, %": [row.largest_share for row in rows],
    }


def sensitivity_section(study: Sensitivity, spreads: Mapping[Input, Spread]) -> Section:
    parts: list[Part] = [method_in_words(study)]
    if study.failures:
        causes = {"Run": [*map(str, study.failures)], "Cause": [*study.failures.values()]}
        inputs = study.inputs.loc[list(study.failures)].iloc[:, :_MOST_INPUTS_CHARTED]
        table = ReportTable("The runs that failed", causes | dict(inputs.items()))
        parts += [failures_in_words(study), table]
    parts += _list_marks({str(run): mark for run, mark in study.marked.items()}, len(study.inputs))
    varied = {
        "Input": [item.label for item in spreads],
        "Distribution": [*map(str, spreads.values())],
    }
    parts.append(ReportTable("What varies", varied))

    nation, regions = main_rows(study, "NatMacro"), main_rows(study, "xgdpexp")
    main = [row for row in nation if any(item in row.name for item in REGIONAL_ITEMS)]
    parts += [
        _intervals("The whole economy: means and intervals", main),
        *_shares(study, [row for row in main if row.driver]),
        ReportTable("The whole economy, in per cent", columns_of(nation)),
        _intervals("Real GDP of the regions that move most", largest(regions, _BARS)),
        ReportTable("Regions' real GDP, in per cent", columns_of(regions)),
        ReportTable("Industries' output, in per cent", columns_of(main_rows(study, "natxtot"))),
    ]
    for text in study.design.results:
        rows = summary_rows(study, text)
        title = text if len(rows) <= _MOST_ROWS else f"{text}: the {_MOST_ROWS} that move most"
        parts.append(ReportTable(title, columns_of(largest(rows, _MOST_ROWS))))
    return Section("Sensitivity", parts)


def _intervals(title: str, rows: Sequence[Row]) -> BarChart:
    mean, low, high = ([row.statistics[key] for row in rows] for key in ("mean", "low", "high"))
    return BarChart(title, [row.title for row in rows], {"Mean": mean}, low=low, high=high)


def _shares(study: Sensitivity, rows: Sequence[Row]) -> Iterator[BarChart]:
    if rows:
        shares = 100 * np.array([row.shares for row in rows])
        chosen = np.argsort(-shares.max(axis=0))[:_MOST_INPUTS_CHARTED]
        series = {study.inputs.columns[k]: shares[:, k] for k in chosen}
        names = [row.title for row in rows]
        yield BarChart("Which inputs matter", names, series, "% of variance", stacked=True)


def sweep_section(table: "pandas.DataFrame", names: Sequence[str]) -> Section:
    """`table` has a column for each run, and `names` say what each is."""
    parts: list[Part] = ["The scenario, solved at each point of a grid. Results are in per cent."]
    if failures := table.attrs["failures"]:
        parts.append(f"{len(failures)} of {len(names)} runs FAILED, and are left blank.")
        parts.append(
            ReportTable("The runs that failed", {"Run": failures, "Cause": failures.values()})
        )
    parts += _list_marks(table.attrs["marked"], len(names))
    national = table[table.index.str.startswith("NatMacro")]
    main = national[national.index.str.contains("|".join(REGIONAL_ITEMS))][:_MOST_INPUTS_CHARTED]
    series = dict(zip(main.index, main.to_numpy(), strict=True))
    if table.columns.nlevels == 1:
        points = [v if isinstance(v, str) else f"{v:g}" for v in table.columns.get_level_values(0)]
        parts.append(
            LineChart(f"The whole economy, as {table.columns.names[0]} varies", points, series)
        )
    parts.append(ReportTable("The whole economy, by run", {"Run": names, **series}))
    if len(names) <= _BARS:
        shown = table[:_MOST_ROWS]
        columns = dict(zip(names, shown.to_numpy().T, strict=True))
        title = "Results, by run" + "; sweep.csv has more" * (len(table) > len(shown))
        parts.append(ReportTable(title, {"Result": list(shown.index), **columns}))
    return Section("Sweep", parts)
