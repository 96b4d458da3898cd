"""A run over periods. In each: the baseline, its rerun under the policy's closure, the policy."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from attrs import evolve

from termcore import Database, InputError, NoSolutionError, Result
from termcore.plugin import Nations, Scenario, Series, report_progress
from termcore_dynamics import closures
from termcore_dynamics.calendar import Calendar
from termcore_dynamics.settings import Baseline, Dynamics
from termcore_dynamics.timetable import Reader, shocks_time
from termcore_dynamics.welfare import welfare

_GROWING = "RealGDP|RealHou|RealInv|RealGov|ExpVol|ImpVolUsed|ImpsLanded|AggCapStock"


def run_paths(
    scenario: Scenario, database: Database, make_series: Callable[..., Series], settings: Dynamics
) -> Result:
    calendar, own = Calendar.of(settings, database), settings.baseline
    policy_scenario = evolve(scenario, closure=closures.policy_closure(scenario.closure))
    undisturbed = evolve(scenario, closure=closures.BASELINE, swaps=(), shocks={}, overrides={})
    report_progress("Preparing the database for dynamics")
    series = make_series(scenario, database, calendar.labels)
    reader = Reader(calendar, series)
    growth = evolve(undisturbed, swaps=own.swaps, shocks={"baseline": own.shocks})
    if any(map(shocks_time, (scenario, growth))):
        raise InputError("Time passes by itself in a run over periods. Do not shock delUnity.")
    timetables = {
        "baseline": reader.timetable(growth, own.observed),
        "policy": reader.timetable(policy_scenario),
    }
    for path, timetable in timetables.items():
        for period in filter(timetable.changes_at, calendar.periods):
            with _naming(path, calendar.label(period)):
                series.require_valid(timetable.at(period))

    trends = _list_trends(own, series)
    baseline = policy = series.solve(undisturbed)
    for done, period in enumerate(calendar.periods):
        label = calendar.label(period)
        report_progress(f"Solving {label}", done / len(calendar.periods))
        with _naming("baseline", label):
            baseline = series.solve(
                timetables["baseline"].at(period),
                baseline,
                given=_carry_over(series, baseline),
                trends=trends,
                fraction=settings.years_per_period,
            )
        with _naming("policy", label):
            policy = series.solve(
                timetables["policy"].at(period), baseline, given=_carry_over(series, policy)
            )
        series.record(baseline, policy)
    return series.result(lambda paths: welfare(paths, settings))


def _carry_over(series: Series, last: Result) -> dict[str, Any]:
    """What a period starts with, from the one before."""
    carried = (variable for variable in series.variables if variable.carries)
    return {"delUnity": 1.0} | {
        variable.name: last[variable.carries].transpose(*variable.axes).values
        for variable in carried
    }


def _list_trends(baseline: Baseline, series: Series) -> dict[str, Any]:
    """Yearly shocks under which, from a balanced start, every quantity grows at one rate."""
    database = series.database
    growth, workers = (1 + rate / 100 for rate in (baseline.growth, baseline.employment_growth))
    regional_workers = workers * (1 + database.values("employment_trend") / 100)
    tables = ["NatMacro", "MainMacro", *["CtyMacro"] * Nations.of(database).is_world]
    factors: dict[str, Any] = {
        **dict.fromkeys((f"{macro}[{_GROWING}]" for macro in tables), growth),
        **dict.fromkeys((f"{macro}[AggEmploy]" for macro in tables), workers),
        **dict.fromkeys(("xgdpexp", "xhoutot", "xinvitot", "xtot", "xcap"), growth),
        **dict.fromkeys(("natfqexp", "fgovgen", "investment_trend"), growth),
        **dict.fromkeys(("xlab_io", "nhou"), regional_workers),
        "asub_c": growth / workers,  # needs rise with living standards
        "blabnat": workers / growth,
        "blab": 1 / (1 + database.values("productivity_trend") / 100),
        "alnd": 1 / growth,
    }
    for variable in series.variables:
        if variable.grows_with:
            people = regional_workers if variable.axes == ("REG",) else workers
            rates = {"gdp": growth, "employment": people, "productivity": growth / workers}
            factors[variable.name] = rates[variable.grows_with]
    return {name: 100 * (factor - 1) for name, factor in factors.items()}


@contextmanager
def _naming(path: str, period: str) -> Iterator[None]:
    try:
        yield
    except (InputError, NoSolutionError) as error:
        raise type(error)(f"In the {path}, {period}: {error}") from None
