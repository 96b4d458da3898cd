"""The four effects of each event, which add up to the general equilibrium result."""

from collections.abc import Iterator

import numpy as np
from attrs import evolve, frozen

from termcore import InputError, Result
from termcore.plugin import Values, quotient, report_progress
from termcore_impact.events import blame_event
from termcore_impact.fixed_prices import TYPE_ONE, TYPE_TWO
from termcore_impact.ledger import JOBS, OUTPUT, Ledger, read_changes, share_interaction
from termcore_impact.planning import Planned
from termcore_impact.plans import Plan, add_shocks
from termcore_impact.runs import Runner

EFFECTS = ("direct", "indirect", "induced", "market")
DIRECT, INDIRECT, INDUCED, MARKET = range(len(EFFECTS))
ELASTICITIES = {
    "origin_elasticity": "how readily buyers switch between places",
    "export_elasticity": "how foreign buyers respond to prices",
    "factor_elasticity": "how readily employers replace capital with labour",
    "wage_curve_elasticity": "how wages respond to unemployment",
    "migration_elasticity": "how readily people move",
}
_MULTIPLES = (0.5, 2.0)
_HANDY = 0.1  # of an industry's output


@frozen(eq=False)
class Effects:
    """Arrays whose first two axes are the events and the years.

    Attributes:
        activity: [event, year, effect, measure, IND, REG].
        taxes: [event, year, 2, GOV, TAX, REG]: at fixed prices, and what the market adds.
        workers: [event, year, 2, REG], likewise, for jobs by place of residence.
        trials: [elasticity, multiple, year, measure, REG], the total under other elasticities.
        run: The general equilibrium run of all the events.
    """

    activity: Values
    taxes: Values
    workers: Values
    trials: Values | None
    run: Result


def measure_effects(planned: Planned) -> Effects:
    runner, levels, plans = planned.runner, planned.levels, planned.plans
    rounds = []
    for k, plan in enumerate(plans):
        report_progress(f"Following the spending of {plan.name}", k / len(plans))
        with blame_event(runner.study.events, k):
            rounds.append(list(_follow_rounds(plan, runner, levels)))
    report_progress("Finding wages and prices")
    run, whole = runner.find_equilibrium(plans, plans, levels)
    alone = [whole]
    if len(plans) > 1:
        alone = [runner.find_equilibrium([plan], plans, levels)[1] for plan in plans]
    totals = zip(*map(share_interaction, whole, map(list, zip(*alone, strict=True))), strict=True)
    parts = [
        [_split_total(total, *own) for total, own in zip(years, fixed, strict=True)]
        for years, fixed in zip(totals, rounds, strict=True)
    ]
    activity, taxes, workers = (
        np.array([[year[k] for year in event] for event in parts]) for k in range(3)
    )
    trials = _try_elasticities(planned, run) if runner.study.range else None
    return Effects(activity, taxes, workers, trials, run)


def _follow_rounds(
    plan: Plan, runner: Runner, levels: Ledger
) -> Iterator[tuple[Values, Values, Ledger]]:
    """For each year: the direct effect, that with suppliers, and that with households too."""
    base = levels.activity

    def solve(closure: str, size: float = 1.0) -> Ledger:
        return read_changes(runner.solve(closure, add_shocks([(size, plan.rounds)])), levels)

    if not plan.is_linear:
        solved = {size: solve(TYPE_TWO, size) for size in set(plan.sizes)}
        yield from ((0 * base, 0 * base, solved[size]) for size in plan.sizes)
        return
    # The rounds are linear, so they are solved at a size that is both quick and accurate.
    scale = float(quotient(_HANDY, quotient(plan.direct, base[OUTPUT]).max(), 1.0))
    second = solve(TYPE_TWO, scale) * (1 / scale)
    first = solve(TYPE_ONE, scale) * (1 / scale) if plan.direct.any() else second * 0.0
    for year, size in enumerate(plan.sizes):
        direct = size * base * quotient(plan.direct, base[OUTPUT])
        if plan.stated is not None:
            fit = quotient(plan.stated[year], direct.sum((1, 2)), 1.0)
            direct *= np.nan_to_num(fit, nan=1.0)[:, None, None]
        with_suppliers, with_households = (
            own * _limit_loss(plan, size, own.activity[OUTPUT], base[OUTPUT])
            for own in (first, second)
        )
        yield direct, with_suppliers.activity, with_households


def _limit_loss(plan: Plan, size: float, gain: Values, output: Values) -> float:
    """The multiple of a gain to take. An industry that closes cannot also lose its own orders."""
    most = quotient(output, gain.clip(0), np.inf)
    if size >= -most.min():
        return size
    if plan.stated is None:
        raise InputError(
            f"This would take {-size / most.min():.1f} times all the output of an industry that "
            "supplies it. Check the amount; money is in millions."
        )
    return -float(most.min())


def _split_total(
    total: Ledger, direct: Values, with_suppliers: Values, fixed: Ledger
) -> tuple[Values, Values, Values]:
    market = total - fixed
    stages = [direct, with_suppliers - direct, fixed.activity - with_suppliers, market.activity]
    return (
        np.array(stages),
        np.array([fixed.taxes, market.taxes]),
        np.array([fixed.workers, market.workers]),
    )


def list_elasticities(runner: Runner) -> list[str]:
    """Those that act under the study's closure."""
    study = runner.study
    idle = "migration_elasticity" if study.closure == "short-run" else "wage_curve_elasticity"
    return [name for name in ELASTICITIES if study.years or name != idle]


def _try_elasticities(planned: Planned, run: Result) -> Values:
    trials = []
    for name in (names := list_elasticities(planned.runner)):
        for multiple in _MULTIPLES:
            report_progress(f"Trying {multiple:g} times {name}", names.index(name) / len(names))
            parameters = {name: multiple * run.base_database[name]}
            runner = evolve(planned.runner, parameters=parameters, last={})
            _, years = runner.find_equilibrium(planned.plans, planned.plans, planned.levels)
            trials.append([year.activity.sum(1) for year in years])
    return np.reshape(trials, (len(names), len(_MULTIPLES), *np.shape(trials)[1:]))


def note_rivals(planned: Planned, effects: Effects) -> Iterator[str]:
    """Say where the market gives most of an event back to its own industry."""
    for plan, own in zip(planned.plans, effects.activity, strict=True):
        if plan.plants is not None and plan.plants.any():
            is_counted = planned.levels.activity[JOBS][plan.plants].all()
            measure = JOBS if is_counted else OUTPUT
            cells = (own[np.abs(plan.sizes).argmax(), :, measure] * plan.plants).sum((1, 2))
            if (undone := 1 - cells.sum() / cells[DIRECT]) > 0.25:
                how = "takes from" if cells[DIRECT] > 0 else "leaves to"
                yield (
                    f"The event {how} local rivals {undone:.0%} as much business as its own, "
                    "since they share its customers. If its customers are outsiders who would "
                    "not buy here otherwise, the study should say new_demand."
                )
