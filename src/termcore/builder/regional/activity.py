"""Each place's share of each national activity, from the recipe's tables and fall-backs."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve, field, frozen

from termcore.algebra import Values
from termcore.builder.regional.classification import Detail
from termcore.builder.regional.corrections import Correction, apply_corrections
from termcore.builder.regional.estimator import Estimate, Estimator
from termcore.builder.regional.places import Places
from termcore.builder.regional.settings import ActivitySettings, ActivityTable
from termcore.builder.report import Report
from termcore.database import Database, Set
from termcore.database.labels import Flags
from termcore.database.sets import EXPORTS, GOVERNMENT, HOUSEHOLDS
from termcore.database.shares import normalise_shares


@frozen(eq=False)
class Activity:
    """Estimates by kind, as in the recipe, but for `households`: one for each household type.

    Where the recipe has ports, `ported` flags the commodities whose exports and imports are at
    those, and `inland` has the estimates of where they come from and go to.
    """

    kinds: dict[str, Estimate]
    households: list[Estimate] = field(factory=list)
    corrections: Sequence[Correction] = ()
    inland: dict[str, Estimate] = field(factory=dict)
    ported: dict[str, Flags] = field(factory=dict)


def measure_national_sizes(national: Database) -> dict[str, Values]:
    """The national value of each kind of activity, by sector."""
    values = national.values
    wages = values("wages").sum(1)
    capital = values("capital_income") + values("land_income")
    return {
        "output": values("make").sum(0),
        "value_added": (wages + capital + values("production_tax")).clip(0),
        "wages": wages,
        "capital": capital,
        "investment": values("invest").sum(0),
        "jobs": values("jobs") if "jobs" in national else wages,
        "government": values("basic")[:, :, GOVERNMENT].sum(1),
        "exports": values("basic")[:, :, EXPORTS].sum(1),
        "imports": values("basic")[:, 1].sum(1),
    }


def estimate_activity(
    detail: Detail,
    places: Places,
    settings: ActivitySettings,
    report: Report,
    corrections: Sequence[Correction] = (),
) -> Activity:
    """Start each kind from its fall-back, and rescale it to each of its tables in turn."""
    national = detail.database
    values, sizes = national.values, measure_national_sizes(national)
    estimator = Estimator(detail, places, sizes, report)
    people, by_people = _measure_places(estimator, settings)
    kinds: dict[str, Estimate] = {}

    def estimate(kind: str, fallback: Values, follows: str) -> Estimate:
        tables = getattr(settings, kind)
        kinds[kind] = estimator.run(kind, tables, sizes[kind], fallback, follows)
        return kinds[kind]

    output = estimate("output", people, by_people)
    for kind in ("wages", "capital", "investment"):
        estimate(kind, output.shares, "output")
    if settings.jobs or "jobs" in national:
        estimate("jobs", kinds["wages"].shares, "wages")
    if corrections:
        before = {kind: own.shares for kind, own in kinds.items()}
        totals = {kind: own.sizes for kind, own in kinds.items()}
        after = apply_corrections(before, totals, corrections, detail, people, report)
        kinds |= {kind: evolve(own, shares=after[kind]) for kind, own in kinds.items()}
        output = kinds["output"]
    if places.population is None:
        government = estimate("government", kinds["wages"].pattern, "the wage bill")
    else:
        government = estimate("government", people, by_people)
    made = normalise_shares(values("make") @ output.shares)
    estimate("exports", np.where(made.any(1, keepdims=True), made, output.pattern), "output")

    types = national.sets["HOU"]
    households = []
    for k, spending in enumerate(values("household_purchases").T):
        tables = tuple(table for table in settings.households if k in _find_types(table, types))
        wage_bill = kinds["wages"].pattern
        households.append(estimator.run("households", tables, spending, wage_bill, "the wage bill"))

    imported = values("basic")[:, 1]
    spent = np.sum([h.sizes[:, None] * h.shares for h in households], axis=0)
    invested = normalise_shares(values("invest") @ kinds["investment"].shares)
    used = imported[:, :HOUSEHOLDS] @ output.shares
    final = (normalise_shares(spent), invested, government.shares, kinds["exports"].shares)
    for column, shares in zip(imported[:, HOUSEHOLDS:].T, final, strict=True):
        used += column[:, None] * shares
    estimate("imports", np.where(used.any(1, keepdims=True), normalise_shares(used), people), "use")
    return Activity(kinds, households, corrections)


def _measure_places(estimator: Estimator, settings: ActivitySettings) -> tuple[Values, str]:
    """Each place's share of the nation by the best measure of size at hand, and its name."""
    equal = normalise_shares(estimator.places.sizes)
    if estimator.places.population is not None or len(equal) == 1:
        return equal, "population"
    trial = evolve(estimator, report=Report())
    for kind in ("output", "jobs", "wages", "capital"):
        if tables := getattr(settings, kind):
            found = trial.apply_tables(kind, tables, estimator.measures[kind], equal)
            if 2 * found.sizes @ found.observed > found.sizes.sum():
                estimator.report.assumed(
                    f"The places have no population, so their {kind} measures their size. Those "
                    "that the tables do not tell apart count equally."
                )
                # Tables of output are scaled from equal shares, which exclude no place.
                return (equal if kind == "output" else found.pattern), f"total {kind}"
    estimator.report.odd(
        "The places have no population, and no table covers most of their output, jobs or wages: "
        "they count equally. Add a column `population` to [places]."
    )
    return equal, "equal shares"


def _find_types(table: ActivityTable, types: Set) -> set[int]:
    return {k for name in table.types or types.labels for k in types.positions(name, "HOU")}
