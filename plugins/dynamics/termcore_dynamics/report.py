"""The report's sections for a run over periods: welfare, the labour market and the baseline."""

from collections.abc import Iterator

import numpy as np

from termcore.plugin import ANSWER, LineChart, Money, PathResult, ReportTable, Section, word_money
from termcore_dynamics.settings import Dynamics

_MOST_LINES = 6
_NOISE = 1e-6  # per cent
_WELFARE_ROWS = {
    "TermsOfTrade": "Terms of trade (not in the sum)",
    "Consumption": "Consumption",
    "TradeBalance": "Trade balance",
    "Welfare": "Consumption plus trade balance",
    "Discounted": "That sum, discounted",
}
_WELFARE_TERMS = {
    "Consumption": "From spending during the run",
    "Liabilities": "From foreign debt at the end",
    "Capital": "From capital at the end",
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
    yield from _word_welfare(result)
    yield _report_welfare(result, settings)
    yield _report_labour_market(result)
    yield _report_baseline(result)


def _word_welfare(result: PathResult) -> Iterator[Section]:
    """The cost or gain of the whole run, which no one period shows."""
    total, money = float(result["welfare"].sum()), Money(result.run["database"])
    if abs(result["xgdpexp"]).max() > _NOISE:
        yield Section(
            ANSWER,
            f"Over the whole run, from {result.periods[0]} to {result.periods[-1]}, the "
            f"{'gain' if total > 0 else 'loss'} of welfare is {word_money(total, money)} in "
            "present value, at base-year prices. The next figures are for one period.",
        )


def _report_welfare(result: PathResult, settings: Dynamics) -> Section:
    money = result.run["database"].get("unit", "the database's money")
    terms, by_period = result["welfare_terms"], result["welfare_by_period"]
    if "CTY" not in terms.dims:
        terms, by_period = (part.expand_dims(CTY=["Nation"]) for part in (terms, by_period))
    values = {title: terms.sel(WELFTERM=term) for term, title in _WELFARE_TERMS.items()}
    values = {"Whose": terms["CTY"], **values, "Welfare": terms.sum("WELFTERM")}
    rows = {title: by_period.sel(WELFROW=row).sum("CTY") for row, title in _WELFARE_ROWS.items()}
    simpler = float(by_period.sel(WELFROW="Discounted").sum())
    whose = ", all countries" if terms.sizes["CTY"] > 1 else ""
    return Section(
        "Welfare over the run",
        (
            "Welfare is the sum of three parts, each measured from the baseline: real household "
            "and government spending in all periods, net foreign debt at the end, and capital at "
            "the end. More debt is a loss, and is shown as negative, so the parts add up. Each is "
            f"discounted to {result.periods[0]} at {settings.discount_rate:g}% a year.",
            ReportTable(f"Present value ({money}, base-year prices)", values),
            "The next table is a simpler measure, period by period: spending plus the trade "
            f"balance. Its last column adds up to {simpler:z,.0f}. "
            "That is not the welfare above, since it leaves out the capital at the end, and counts "
            "each period's trade balance in place of the debt at the end, with its interest.",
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

    charts = [draw_chart("Real wage", "averealwage")]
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
