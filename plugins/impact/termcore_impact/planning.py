"""From a study's events to a corrected database, and a plan for each event."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve, frozen

from termcore import InputError, Result
from termcore.plugin import quotient, report_progress
from termcore_impact.economy import Economy
from termcore_impact.events import PLANT, blame_event
from termcore_impact.fitting import correct_base
from termcore_impact.fixed_prices import TYPE_TWO
from termcore_impact.incomes import plan_income
from termcore_impact.ledger import INCOME, JOBS, OUTPUT, Ledger, read_levels
from termcore_impact.plans import Plan, add_shocks
from termcore_impact.plants import Plant, plan_plant
from termcore_impact.purchases import plan_government, plan_purchases
from termcore_impact.runs import Runner
from termcore_impact.settings import Study

_LARGE, _ABSURD = 0.2, 5.0  # an event's direct jobs, over all those of its place
_MUCH_OF_NATION = 0.5
_OVERSHOOT = -100.1  # per cent


@frozen(eq=False)
class Planned:
    """A study that is ready to be solved. `economy` has the corrected database.

    `notes` are about the events, and `assumed` is what plugins say of the base year.
    """

    economy: Economy
    runner: Runner
    levels: Ledger
    plans: tuple[Plan, ...]
    notes: tuple[str, ...]
    assumed: tuple[str, ...]


def plan_study(study: Study, economy: Economy) -> Planned:
    report_progress("Reading the base year")
    plants, years = {}, study.years
    for k, (event, place) in enumerate(zip(study.events, economy.places, strict=True)):
        if event.kind == PLANT:
            with blame_event(study.events, k):
                plants[k] = Plant.of(event, place, economy, years)
    runner, notes = Runner(study, economy.database), []
    base = runner.solve(TYPE_TWO, {})
    fixed = np.any([plant.cells for plant in plants.values()], 0)
    for cells in dict.fromkeys(plant.cells.tobytes() for plant in plants.values()):
        pool = {k: plant for k, plant in plants.items() if plant.cells.tobytes() == cells}
        with blame_event(study.events, next(iter(pool))):
            levels = read_levels(base).activity
            database, said = correct_base([*pool.values()], runner.database, levels, economy, fixed)
        notes += said
        if database is not runner.database:
            runner = Runner(study, database)
            base = runner.solve(TYPE_TWO, {})
    economy, ledger = evolve(economy, database=runner.database), read_levels(base)
    plans: list[Plan] = []
    for k, event in enumerate(study.events):
        with blame_event(study.events, k):
            if event.kind == PLANT:
                plan = plan_plant(plants[k], economy, ledger, years)
            else:
                plan = _plan_spending(study, k, economy, base)
            notes += [*plan.notes, *_judge_size(plan, study, k, economy, ledger)]
        plans.append(evolve(plan, name=event.name or _make_name(plan.name, study, plans)))
    _require_room(plans)
    assumed = tuple(base.run.get("notes", ()))
    return Planned(economy, runner, ledger, tuple(plans), tuple(dict.fromkeys(notes)), assumed)


def _plan_spending(study: Study, k: int, economy: Economy, base: Result) -> Plan:
    event, place = study.events[k], economy.places[k]
    if event.kind == "government":
        return plan_government(event, place, economy, study.years)
    if event.kind in ("project", "spending", "visitors"):
        return plan_purchases(event, place, economy, study.years)
    return plan_income(event, place, economy, base, study.years)


def _make_name(name: str, study: Study, earlier: Sequence[Plan]) -> str:
    taken = {plan.name for plan in earlier} | {event.name for event in study.events}
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 3))
    return next(own for own in (name, *numbered) if own not in taken)


def _judge_size(plan: Plan, study: Study, k: int, economy: Economy, levels: Ledger) -> list[str]:
    """Refuse an event that is absurd for its place, and flag one that is very large."""
    event, place = study.events[k], economy.places[k]
    inside, activity = list(place.members), levels.activity * economy.flag_nation(place)
    measure, what = (JOBS, "jobs") if economy.counts_jobs[inside].all() else (INCOME, "pay")
    direct = quotient(plan.direct, activity[OUTPUT]) * activity[measure]
    share = direct[:, inside].sum() / activity[measure][:, inside].sum()
    if event.kind in ("income", "transfers"):
        amount = np.abs(event.spread(event.kind, study.years)).max() * economy.million
        spent = economy.database.values("household_purchases")[..., inside].sum()
        share, what = amount / spent, "households' spending"
    industries = plan.direct.any(1) & (event.kind == PLANT)
    of_nation = float(quotient(plan.direct[industries].sum(), activity[OUTPUT, industries].sum()))
    if max(share, of_nation) > _ABSURD:
        whole = f"all the {what} in {place.title}" if share > _ABSURD else "the nation's industry"
        raise InputError(
            f"This event is {max(share, of_nation):,.0f} times {whole}, which no model of that "
            "economy can describe. Check the amount, as money is in millions, or study it in a "
            "wider place.",
            field=[(*event.given, "close")[0]],
        )
    flags = []
    if share > _LARGE:
        flags.append(
            f"Check the event: it equals {share:.0%} of all the {what} in {place.title}. The place "
            "would change beyond what its present economy can show, so the results are rough."
        )
    if of_nation > _MUCH_OF_NATION:
        flags.append(f"Check the event: it equals {of_nation:.0%} of the nation's industry.")
    return flags


def _require_room(plans: Sequence[Plan]) -> None:
    for year in range(len(plans[0].sizes)):
        for key, size in add_shocks((plan.sizes[year], plan.shocks) for plan in plans).items():
            if key.startswith("plant_size") and size < _OVERSHOOT:
                raise InputError(
                    f"Together the events take {-size:.0f}% of {key.removeprefix('plant_size')}. "
                    "Give each loss once.",
                    field=["events"],
                )
