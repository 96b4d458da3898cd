"""The report's sections for a run over periods: welfare, the labour market and the baseline."""

from collections.abc import Iterator

import numpy as np

from termcore.plugin import LineChart, PathResult, ReportTable, Section
from termcore_dynamics.settings import Dynamics

_MOST_LINES = 6
_WELFARE_ROWS = {
    "TermsOfTrade": "Terms of trade",
    "Consumption": "Consumption",
    "TradeBalance": "Trade balance",
    "Welfare": "Consumption and trade balance",
    "Discounted": "Discounted",
}
_BASELINE_ITEMS = {
    "RealGDP": "Real GDP",
    "RealHou": "Consumption",
    "RealInv": "Investment",
    "AggCapStock": "Capital",
    "AggEmploy": "Employment",
    "averealwage": "Real wage",
}


def list_sections(result: PathResult, settings: Dynamics) -> Iterator[Section]:
    yield _report_welfare(result, settings)
    yield _report_labour_market(result)
    yield _report_baseline(result)


def _report_welfare(result: PathResult, settings: Dynamics) -> Section:
    money = result.run["database"].get("unit", "the database's money")
    terms, by_period = result["welfare_terms"], result["welfare_by_period"]
    if "CTY" not in terms.dims:
        terms, by_period = (part.expand_dims(CTY=["Nation"]) for part in (terms, by_period))
    values = {"": terms["CTY"], "Welfare": terms.sum("WELFTERM")}
    values |= {str(term): terms.sel(WELFTERM=term) for term in terms["WELFTERM"].values}
    rows = {title: by_period.sel(WELFROW=row).sum("CTY") for row, title in _WELFARE_ROWS.items()}
    whose = ", all countries" if terms.sizes["CTY"] > 1 else ""
    return Section(
        "Welfare over the run",
        (
            "Welfare is the deviation in real household and government spending in all periods, "
            "less that in net foreign liabilities at the end, plus that in capital at the end. "
            f"It is discounted to {result.periods[0]} at {settings.discount_rate:g}% a year.",
            ReportTable(f"Present value ({money}, base-year prices)", values),
            ReportTable(f"In each period{whose} ({money})", {"Period": result.periods, **rows}),
        ),
    )


def _report_labour_market(result: PathResult) -> Section:
    employment = result["xlab_io"].fillna(0)
    moved = np.argsort(-np.abs(employment.values).max(axis=1), kind="stable")
    regions = employment["REG"].values[moved[:_MOST_LINES]]

    def draw_chart(title: str, name: str, unit: str = "% from baseline") -> LineChart:
        lines = {region: result[name].sel(REG=region) for region in regions}
        return LineChart(title, result.periods, lines, unit)

    charts = [draw_chart("Employment", "xlab_io"), draw_chart("Real wage", "averealwage")]
    if "deljobs_i" in result:
        charts.append(draw_chart("Jobs", "deljobs_i", "jobs from baseline"))
    text = (
        "Real wages keep moving away from the baseline for as long as employment is off it. "
        "These are the regions where employment moves most."
    )
    return Section("Wages and employment over time", (text, *charts))


def _report_baseline(result: PathResult) -> Section:
    macro = result.baseline["NatMacro"]
    lines = {title: macro.sel(MACRO=item) for item, title in _BASELINE_ITEMS.items()}
    chart = LineChart("Growth without the shocks", result.periods, lines, "% from the base year")
    return Section("The baseline", ("All other results are deviations from this path.", chart))
