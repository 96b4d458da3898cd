"""A run over periods. In each: the baseline, its rerun under the policy's closure, the policy."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from attrs import evolve

from termcore import Database, InputError, NoSolutionError, Result
from termcore.plugin import Nations, Scenario, Series, report_progress
from termcore_dynamics import closures
from termcore_dynamics.calendar import Calendar
from termcore_dynamics.notes import note_preparation
from termcore_dynamics.settings import Baseline, Dynamics
from termcore_dynamics.stability import Watch
from termcore_dynamics.timetable import Reader, shocks_time
from termcore_dynamics.welfare import measure_welfare

_GROWING = "RealGDP|RealHou|RealInv|RealGov|ExpVol|ImpVolUsed|ImpsLanded|AggCapStock"
_ADVICE = re.compile(r"\s*\bTry .*", re.DOTALL)
_SHOCK = re.compile(r"\b([Tt])(?:his|he) shocks?\b")


def run_paths(
    scenario: Scenario, database: Database, make_series: Callable[..., Series], settings: Dynamics
) -> Result:
    calendar, own = Calendar.of(settings, database), settings.baseline
    headline = {"headline": calendar.find_one(settings.headline)} if settings.headline else {}
    policy_scenario = evolve(scenario, closure=closures.choose_policy_closure(scenario.closure))
    undisturbed = evolve(scenario, closure=closures.BASELINE, swaps=(), shocks={}, overrides={})
    report_progress("Preparing the database for dynamics")
    series = make_series(scenario, database, calendar.labels)
    reader = Reader(calendar, series)
    growth = evolve(undisturbed, swaps=own.swaps, shocks={"baseline": own.shocks})
    if any(map(shocks_time, (scenario, growth))):
        raise InputError("Time passes by itself in a run over periods. Do not shock delUnity.")
    timetables = {
        "baseline": reader.read_timetable(growth, own.observed),
        "policy": reader.read_timetable(policy_scenario),
    }
    watch = Watch(series.database, settings, calendar.labels.labels)
    for path, timetable in timetables.items():
        for period in filter(timetable.changes_at, calendar.periods):
            with _name_period(path, calendar.label(period)):
                series.require_valid(timetable.at(period))

    trends = _list_trends(own, series)
    baseline = policy = series.solve(undisturbed)
    for path in timetables:
        watch.add(path, baseline)
    for done, period in enumerate(calendar.periods):
        label = calendar.label(period)
        report_progress(f"Solving {label}", done / len(calendar.periods))
        with _name_period("baseline", label), _blame_baseline(watch):
            baseline = series.solve(
                timetables["baseline"].at(period),
                baseline,
                given=_carry_over(series, baseline),
                trends=trends,
                fraction=settings.years_per_period,
            )
        watch.add("baseline", baseline)
        with _name_period("policy", label), _blame_baseline(watch, only_if_unsound=True):
            policy = series.solve(
                timetables["policy"].at(period),
                baseline,
                given=_carry_over(series, policy),
                compared=True,
            )
        watch.add("policy", policy)
        series.record(baseline, policy)

    last_change = timetables["policy"].find_last_change(calendar.periods)
    findings = {
        "stable_baseline": watch.check_baseline(),
        "stable_policy": watch.check_policy(last_change - calendar.periods.start + 1),
    }
    faults = [finding.message for finding in findings.values() if not finding.passed]
    for fault in faults:
        warnings.warn(fault, stacklevel=2)
    result = series.result(lambda paths: measure_welfare(paths, settings))
    notes = [*reader.notes, *note_preparation(database, series.database, settings)]
    run = {**result.run, **headline, "warnings": [*faults, *result.run["warnings"]]}
    run["checks"] = run["checks"] | {name: found.as_check() for name, found in findings.items()}
    result.run = run | ({"notes": [*run.get("notes", ()), *notes]} if notes else {})
    return result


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
def _name_period(path: str, period: str) -> Iterator[None]:
    try:
        yield
    except (InputError, NoSolutionError) as error:
        raise type(error)(f"In the {path}, {period}: {error}") from None


@contextmanager
def _blame_baseline(watch: Watch, *, only_if_unsound: bool = False) -> Iterator[None]:
    """The solver speaks of a shock, and advises a smaller one. Neither fits a baseline's fault."""
    try:
        yield
    except NoSolutionError as error:
        finding = watch.check_baseline()
        if finding.passed and only_if_unsound:
            raise
        symptom = _SHOCK.sub(r"\1hat period's change", _ADVICE.sub("", str(error)))
        cause = watch.explain_baseline() if finding.passed else finding.message
        raise NoSolutionError(
            f"The fault lies in the baseline, and not in the policy. {cause} {symptom}"
        ) from None
