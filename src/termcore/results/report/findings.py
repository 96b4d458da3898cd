"""The sections that every report has: what happened, where, and to which industries."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from termcore.algebra import Values
from termcore.database.remainders import ALL_OF
from termcore.errors import InputError
from termcore.results.amounts import choose_money, find_amounts
from termcore.results.data import ResultData
from termcore.results.paths import choose_headline, find_baseline
from termcore.results.report.places import measure_places, split_gdp, view_places
from termcore.results.report.wording import space_words, word_names, word_whole
from termcore.results.sections import (
    BarChart,
    LineChart,
    Part,
    RegionMap,
    ReportTable,
    Section,
)
from termcore.results.tables import names_of
from termcore.solve.outcome import ExactOutcome

EXTREMES = "Who gains and who loses"

_SHOWN = 6  # at each end of a ranking
_MAPPED = (
    "xgdpexp",
    "xlab_io",
    "xhoutot",
    "averealwage",
    "phoutot",
    "ptoft",
    "xcap_i",
    "xfin[Inv|Gov|Exp]",
    "xtot",
)
_VOLUMES = ("RealHou", "RealInv", "RealGov", "ExpVol", "ImpVolUsed", "ImpsLanded", "RealGDP")
_REGIONAL = {"RealGDP": "xgdpexp", "RealHou": "xhoutot"}
_FOLLOWED = ("RealGDP", "AggEmploy", "RealHou", "RealInv", "averealwage")
_SPENDING = {
    "HOU": "Households",
    "INV": "Investment and stocks",
    "STOCKS": "Investment and stocks",
    "GOV": "Government",
    **dict.fromkeys(("EXP", "Imports"), "Net foreign exports"),
    **dict.fromkeys(("RExports", "RImports", "NetMar"), "Net sales to other regions"),
}


def show_places(result: ResultData) -> Iterator[Section]:
    if len(result.catalogue.sets["REG"]) > 1:
        mapped = [text for text in _MAPPED if text.partition("[")[0] in result]
        yield Section("Map", [RegionMap("Results by region", mapped)])
    yield Section("Find your region", [view_places(result, own) for own in measure_places(result)])


def findings(result: ResultData) -> Iterator[Section]:
    found = _Findings(result)
    yield Section(word_whole(result).capitalize(), found.nation())
    yield Section(EXTREMES, found.extremes())
    if result.periods:
        yield Section("Time paths", found.paths())
    yield Section("Regions", found.regions())
    yield Section("Industries", found.industries())
    yield Section("Contributions to GDP", found.spending())


def _ends(values: Values, count: int = _SHOWN) -> list[int]:
    """Positions of the highest and the lowest values, from the highest down."""
    ranked = np.argsort(-values, kind="stable")[: np.count_nonzero(~np.isnan(values))]
    return np.delete(ranked, np.s_[count:-count]).tolist()


def _split_spending(result: ResultData) -> Values:
    """[REG, GDPEXPCAT], the percentage points that make up the change in real GDP."""
    if isinstance(result.outcome, ExactOutcome):
        return split_gdp(result)["expenditure"][1]

    def find_points(path: ResultData) -> Values:
        gdp = path.model.base["gdp"].base.evaluate(["REG"])
        return 100 * path.values("delXGDPEXP") / gdp[:, None]

    if not (baseline := find_baseline(result)):
        return find_points(result)
    before = 1 + baseline.values("xgdpexp")[:, None] / 100
    return (find_points(result) - find_points(baseline)) / before


class _Findings:
    def __init__(self, result: ResultData) -> None:
        self.result, self.money = result, choose_money(result)
        self.shown, self.period = choose_headline(result)
        sets = result.catalogue.sets
        self.items = sets["MACRO"]
        self.region_names, self.industry_names = word_names(sets["REG"]), word_names(sets["IND"])
        self.gdp, self.output = self.shown.values("xgdpexp"), self.shown.values("natxtot")
        self.jobs = self.find_change("xlab_o") if "jobs" in result.model.database else None
        self.when = f", {self.period}" if result.periods else ""
        self.unit = "% from baseline" if result.periods else "% change"

    def find_change(self, text: str) -> Values:
        return find_amounts(self.shown, text, self.money).change

    def find_total(self, item: str) -> float:
        """A plugin that replaces the macro tables may leave them without amounts."""
        with suppress(InputError):
            return self.find_change(f"NatMacro[{item}]").item() if item in _VOLUMES else np.nan
        return self.find_change(_REGIONAL[item]).sum() if item in _REGIONAL else np.nan

    def nation(self) -> Iterator[Part]:
        labels = np.array(self.items.labels)
        change = self.shown.values("NatMacro")
        columns: dict[str, Sequence[str | float] | Values] = {
            "Result": names_of(self.items),
            self.unit: change,
            self.money.unit: list(map(self.find_total, labels)),
        }
        if self.jobs is not None:
            columns["Jobs"] = np.where(labels == "AggEmploy", self.jobs.sum().round(), np.nan)
        yield ReportTable(f"Main results{self.when}", columns)
        prices = self.money.year or self.money.about.get("year") or "base-year"
        note = f"Money is at {prices} prices{', at an annual rate' * bool(self.period)}."
        if not self.period:
            note += (
                " Real GDP values each change at the prices along the way, so that regions add up."
            )
        if self.jobs is not None:
            note += " Employment in per cent weights jobs by wages, so the two can differ in sign."
        yield note

    def extremes(self) -> Iterator[Part]:
        for kind, measure, names, values in (
            ("Regions", "real GDP", self.region_names, self.gdp),
            ("Industries", "output", self.industry_names, self.output),
        ):
            if len(ends := _ends(values)) > 1:
                title = f"{kind}: highest and lowest {measure}{self.when}"
                yield BarChart(title, [names[k] for k in ends], {measure: values[ends]}, self.unit)
        money = np.where(np.isnan(self.shown.values("xtot")), np.nan, self.find_change("xtot"))
        cells = np.unravel_index(_ends(money.ravel()), money.shape)
        yield ReportTable(
            f"Industries in regions: highest and lowest output in money{self.when}",
            {
                "Industry": [self.industry_names[k] for k in cells[0]],
                "Region": [self.region_names[k] for k in cells[1]],
                "Output, %": self.shown.values("xtot")[cells],
                f"Output, {self.money.unit}": money[cells],
                **({} if self.jobs is None else {"Jobs": self.jobs[cells].round()}),
            },
        )

    def paths(self) -> Iterator[Part]:
        def lines(title: str, name: str, names: Sequence[str], rows: Sequence[int]) -> LineChart:
            values = self.result.values(name)
            series = {names[k]: values[k] for k in rows}
            return LineChart(title, self.result.periods, series, self.unit)

        def largest(values: Values) -> list[int]:
            return _ends(np.abs(values))[:_SHOWN]

        items = [self.items.labels.index(item) for item in _FOLLOWED]
        yield lines(word_whole(self.result).capitalize(), "NatMacro", names_of(self.items), items)
        for title, name in (("Real GDP", "xgdpexp"), ("Employment", "xlab_io")):
            title += " of the regions most affected"
            yield lines(title, name, self.region_names, largest(self.gdp))
        title = "Output of the industries most affected"
        yield lines(title, "natxtot", self.industry_names, largest(self.output))

    def regions(self) -> Iterator[Part]:
        yield ReportTable(
            f"All regions{self.when}",
            {
                "Region": self.region_names,
                "Real GDP, %": self.gdp,
                f"Real GDP, {self.money.unit}": self.find_change("xgdpexp"),
                "Employment, %": self.shown.values("xlab_io"),
                **({} if self.jobs is None else {"Jobs": self.jobs.sum(0).round()}),
                "Real consumption, %": self.shown.values("xhoutot"),
                f"Real consumption, {self.money.unit}": self.find_change("xhoutot"),
                "Real wage, %": self.shown.values("averealwage"),
                "Consumer prices, %": self.shown.values("phoutot"),
            },
        )
        regions = self.result.catalogue.sets["REG"]
        if wholes := [group for group in regions.groups if group.startswith(ALL_OF)]:
            amounts = {f"Real GDP, {self.money.unit}": self.find_change("xgdpexp")}
            amounts |= {} if self.jobs is None else {"Jobs": self.jobs.sum(0).round()}
            totals = {
                heading: [values[list(regions.find(group))].sum() for group in wholes]
                for heading, values in amounts.items()
            }
            title = f"Divided regions, with their parts added up{self.when}"
            yield ReportTable(title, {"Region": map(space_words, wholes), **totals})

    def industries(self) -> Iterator[Part]:
        yield ReportTable(
            f"All industries{self.when}",
            {
                "Industry": self.industry_names,
                "Output, %": self.output,
                f"Output, {self.money.unit}": self.find_change("natxtot"),
                "Price, %": self.shown.values("natptot"),
                "Employment, %": self.shown.values("natemploy"),
                **({} if self.jobs is None else {"Jobs": self.jobs.sum(1).round()}),
            },
        )
        yield "Output in per cent weights the regions by value added; in money it is their sum."

    def spending(self) -> Iterator[Part]:
        ends = _ends(self.gdp)
        points = _split_spending(self.shown)[ends]
        series: dict[str, Values] = {}
        for label, part in zip(
            self.result.catalogue.sets["GDPEXPCAT"].labels, points.T, strict=True
        ):
            name = _SPENDING.get(label, label)
            series[name] = series.get(name, 0.0) + np.nan_to_num(part)
        yield "The parts of spending add up to the change in a region's real GDP, which is marked."
        names = [self.region_names[k] for k in ends]
        title = f"Real GDP by expenditure{self.when}"
        yield BarChart(title, names, series, "percentage points", stacked=True)
