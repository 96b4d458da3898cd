"""What the user should know: settings that had no effect, and limits that decide an answer."""

from collections.abc import Iterator

import numpy as np
from attrs import fields

from termcore import Database, Result
from termcore.plugin import PathResult, Scenario, listing, quotient
from termcore_dynamics import schema
from termcore_dynamics.closures import YEAR_ON_YEAR
from termcore_dynamics.settings import Baseline, Capital, Dynamics
from termcore_dynamics.timetable import shocks_time

_FOR_PATHS = ("interest_rate", "discount_rate", "repayment_rate", "foreign_liabilities")
_TRENDS = ("productivity_trend", "employment_trend")
_NOTICEABLE = 0.1  # of the largest change of its kind


def list_notes(result: Result, settings: Dynamics) -> Iterator[str]:
    if isinstance(result, PathResult):
        yield from _sum_up_run(result, settings)
        yield from _contrast_jobs(result)
        yield from _qualify_welfare(result)
    elif (result.scenario.closure == YEAR_ON_YEAR) != shocks_time(result.scenario):
        yield (
            "No time passes in this run. That takes both the closure year-on-year and the shock "
            "delUnity = 1, or else `periods` in [dynamics]."
        )
    if idle := _find_idle_settings(result, settings):
        yield f"In this run, these have no effect: {listing(idle, len(idle))}."


def moves_in_time(scenario: Scenario, settings: Dynamics) -> bool:
    return bool(settings.periods or scenario.closure == YEAR_ON_YEAR or shocks_time(scenario))


def note_preparation(given: Database, prepared: Database, settings: Dynamics) -> Iterator[str]:
    """`given` is the database before dynamics prepared it."""
    if "capital_stock" in given:
        if settings.capital != Capital():
            yield (
                "The database has its own capital stocks, so [dynamics.capital] acts only where "
                "one is zero."
            )
        return
    stock = prepared.values("capital_stock")
    net = (prepared.values("capital_income") - stock * prepared.values("depreciation")).sum(0)
    if (poor := np.flatnonzero(net < 0)).size:
        returns = 100 * quotient(net, stock.sum(0))
        order = [prepared.sets["REG"].labels[k] for k in poor[np.argsort(returns[poor])]]
        yield (
            f"Investment is so large in {listing(order, 3)} that, at a baseline growth of "
            f"{settings.baseline.growth:g}%, capital there earns less than it wears out (a net "
            f"return as low as {returns.min():.1f}%). Less investment then raises welfare. If the "
            "economy grows faster, set `growth` in [dynamics.baseline]."
        )


def _find_idle_settings(result: Result, settings: Dynamics) -> list[str]:
    arrays = [data.name for data in schema.ARRAYS]
    if settings.periods:
        keys = [] if "natapc" in result.run["exogenous"] else ["repayment_rate"]
        growth, unused = [], ["employment_ratio", "return_expected"]
    elif moves_in_time(result.scenario, settings):
        keys, growth, unused = list(_FOR_PATHS), ["employment_growth"], list(_TRENDS)
    else:
        keys, growth, unused = [*_FOR_PATHS, "capital"], ["growth", "employment_growth"], arrays
    usual, find = Dynamics(), result.base_database.schema.find
    idle = [f"[dynamics] {key}" for key in keys if getattr(settings, key) != getattr(usual, key)]
    for field in fields(Baseline):
        if field.name in growth and getattr(settings.baseline, field.name) != field.default:
            idle.append(f"[dynamics.baseline] {field.name}")
    for text in result.scenario.parameters:
        if (data := find(text.partition("[")[0])) and data.name in unused:
            idle.append(f"[parameters] {text}")
    return idle


def _sum_up_run(result: PathResult, settings: Dynamics) -> Iterator[str]:
    """Where the period in the tables was chosen, or gives another sign than the whole run."""
    totals = result["NatMacro[RealGDP|AggEmploy]"].round(6)
    misleads = (totals.sel(period=result.peak) * totals.sum("period").round(6) < 0).any()
    if not (settings.headline or misleads):
        return
    money = result.run["database"].get("unit", "in the database's money")
    text = (
        f"One period does not tell the whole story. Over the run, welfare changes by "
        f"{_word_amount(result['welfare'].sum().item())} ({money}, present value)"
    )
    if "natjobs" in result:
        years = settings.years_per_period * result["natjobs"].sum().item()
        text += f", and work by {_word_amount(years)} job-years"
    gdp = result["xgdpexp"].to_series()
    region, period = gdp.abs().idxmax()
    yield f"{text}. Real GDP moves most in {region}, by {gdp[region, period]:.2g}% in {period}."


def _word_amount(amount: float) -> str:
    return f"{float(f'{amount:.3g}'):,.15g}"


def _contrast_jobs(result: PathResult) -> Iterator[str]:
    if "deljobs_i" not in result:
        return
    jobs, weighted = (result[name].sel(period=result.peak) for name in ("deljobs_i", "xlab_io"))
    opposed = (jobs * weighted < 0) & (abs(jobs) > max(_NOTICEABLE * abs(jobs).max().item(), 1))
    if opposed.any():
        yield (
            f"In {listing(jobs['REG'].values[opposed.values])}, the count of jobs (deljobs_i) "
            f"and employment weighted by wages (AggEmploy) move opposite ways in {result.peak}, "
            "because the jobs that are gained and lost pay differently."
        )


def _qualify_welfare(result: PathResult) -> Iterator[str]:
    terms = result["welfare_terms"]
    whole, capital = terms.sum().item(), terms.sel(WELFTERM="Capital").sum().item()
    if whole * (whole - capital) < 0:
        yield (
            "The sign of welfare rests on the capital left at the end, which is valued at cost. "
            "Run more periods to see whether it holds."
        )
