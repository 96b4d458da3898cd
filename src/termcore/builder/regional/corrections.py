"""[corrections]: cells that the user knows, such as one county's jobs in one industry.

National totals are kept, so what a cell gains comes from the industry's other places, pro rata.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from attrs import field, frozen

from termcore.algebra import Values
from termcore.builder.regional.classification import Detail
from termcore.builder.regional.regions import Regions
from termcore.builder.report import Report, format_money
from termcore.database import Database
from termcore.database.labels import Flags
from termcore.database.sets import INDUSTRIES
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, in_field, suggest
from termcore.model.selection import Selection, name_and_elements, narrow_selection

MEASURES = ("output", "wages", "jobs")  # the first that is given sets the size of all else
COSTS = ("output", "wages", "capital")  # the kinds of activity whose shares split costs


@frozen(eq=False)
class Correction:
    """What is known of some detailed industries in some places: totals, by measure."""

    name: str
    industries: Flags
    labels: Sequence[str]  # of those industries
    places: Flags
    totals: dict[str, float] = field(factory=dict)

    @property
    def cells(self) -> Flags:
        return np.outer(self.industries, self.places)


def read_corrections(
    table: Mapping[str, float], detail: Detail, regions: Regions, where: str
) -> list[Correction]:
    """Keys are selections, as in "jobs[RedMeat, 19049]". Those on the same cells are joined."""
    sets = {"IND": detail.names("IND"), "place": regions.list_place_names()}
    corrections: list[Correction] = []
    for text, total in table.items():
        with in_field("corrections", text):
            try:
                measure, elements = name_and_elements(text)
                if (measure := measure.casefold()) not in MEASURES:
                    raise InputError(f"{measure!r} cannot be set. {suggest(measure, MEASURES)}")
                chosen = narrow_selection(Selection.whole(measure, tuple(sets), sets), elements, {})
                industries, places = map(np.isin, (s.labels for s in chosen.sets), chosen.labels)
                new = Correction(
                    f"[{elements}]", industries, chosen.labels[0], places, {measure: total}
                )
                _join_correction(corrections, new)
            except InputError as error:
                raise InputError(f"{where}, {text}: {error}") from None
    return corrections


def _join_correction(corrections: list[Correction], new: Correction) -> None:
    if min(new.totals.values()) < 0:
        raise InputError("it cannot be negative.")
    if new.places.all():
        raise InputError("name some places. [national.update] sets the nation's totals.")
    for old in corrections:
        if np.array_equal(old.cells, new.cells) and not old.totals.keys() & new.totals.keys():
            return old.totals.update(new.totals)
        if (old.cells & new.cells).any():
            raise InputError(f"it overlaps the correction of {old.name}. Keep one of the two.")
    return corrections.append(new)


def measure_costs(national: Database) -> dict[str, Values]:
    """[IND]: the part of output that the shares of each kind of activity split."""
    values = national.values
    bought = values("basic") + values("tax") + values("margins").sum(3)
    return {
        "output": bought[..., INDUSTRIES].sum((0, 1)),
        "wages": values("wages").sum(1),
        "capital": values("capital_income") + values("land_income") + values("production_tax"),
    }


def apply_corrections(
    shares: Mapping[str, Values],
    sizes: Mapping[str, Values],
    corrections: Sequence[Correction],
    detail: Detail,
    people: Values,
    report: Report,
) -> dict[str, Values]:
    """Shares [industry, place] of each kind of activity by industry, which meet the corrections."""
    costs = measure_costs(detail.database)
    weights = {
        "output": costs,
        **{kind: {kind: sizes[kind]} for kind in MEASURES[1:] if kind in sizes},
    }
    new = {kind: np.array(values) for kind, values in shares.items()}
    for correction in corrections:
        for kind, values in _correct_cells(correction, shares, weights, people).items():
            new[kind][correction.cells] = values[correction.cells]
    fixed = np.any([correction.cells for correction in corrections], axis=0)
    labels = detail.database.sets["IND"].labels
    for kind, values in new.items():
        if (over := np.flatnonzero((values * fixed).sum(1) > 1 + 1e-9)).size:
            raise InputError(
                f"[corrections] would give {labels[over[0]]} {(values * fixed)[over[0]].sum():.3g} "
                f"times the nation's {kind} in the places named. Check the value, and its unit: "
                f"money is in {detail.database.about.get('unit', 'that of the national table')}."
            )
        new[kind] = share_remainder(values, fixed, people)
    for correction in corrections:
        _report_correction(correction, shares, new, weights, report)
    return new


def share_remainder(shares: Values, fixed: Flags, fallback: Values) -> Values:
    """Shares that add to 1 by row, with the fixed cells as they are and the others pro rata."""
    others = normalise_shares(shares * ~fixed, otherwise=normalise_shares(fallback * ~fixed))
    left = (1 - (shares * fixed).sum(1, keepdims=True)).clip(0)
    return np.where(fixed | ~fixed.any(1, keepdims=True), shares, others * left)


def _sum_cells(shares: Mapping[str, Values], weights: Mapping[str, Values], cells: Flags) -> float:
    return float(sum(own @ (shares[kind] * cells).sum(1) for kind, own in weights.items()))


def _correct_cells(
    correction: Correction,
    shares: Mapping[str, Values],
    weights: Mapping[str, Mapping[str, Values]],
    people: Values,
) -> dict[str, Values]:
    """The cells grown to their totals. Where one kind is absent, all take the nation's mix."""
    cells, totals, where = correction.cells, correction.totals, f"[corrections], {correction.name}"
    if totals.keys() - weights.keys():
        raise InputError(f"{where}: this database has no jobs. Correct output or wages.")
    new = {kind: values * cells for kind, values in shares.items()}
    if not all(values.any() for values in new.values()):
        spread = normalise_shares(
            people * correction.places, otherwise=normalise_shares(1.0 * correction.places)
        )
        new = dict.fromkeys(new, cells * spread)
    given = [measure for measure in MEASURES if measure in totals]
    for measure in given:
        if totals[measure] and not _sum_cells(new, weights[measure], cells):
            raise InputError(f"{where}: the nation has no {measure} in that industry.")
    growth = quotient(totals[given[0]], _sum_cells(new, weights[given[0]], cells))
    start, new = new, {kind: values * growth for kind, values in new.items()}
    for measure in (measure for measure in given if measure != "output"):
        new[measure] = start[measure] * quotient(
            totals[measure], _sum_cells(start, weights[measure], cells)
        )
    if totals.get("wages", 0) > totals.get("output", np.inf):
        raise InputError(f"{where}: wages are more than output.")
    if totals.get("jobs") and not totals[given[0]]:
        raise InputError(f"{where}: there cannot be jobs without {given[0]}.")
    if {"output", "wages"} <= totals.keys():
        others = {kind: weights["output"][kind] for kind in ("output", "capital")}
        scale = quotient(totals["output"] - totals["wages"], _sum_cells(new, others, cells))
        new |= {kind: new[kind] * scale for kind in others}
    if "wages" in totals and "jobs" in new.keys() - totals.keys():
        new["jobs"] = start["jobs"] * quotient(new["wages"].sum(), start["wages"].sum())
    return new


def _report_correction(
    correction: Correction,
    old: Mapping[str, Values],
    new: Mapping[str, Values],
    weights: Mapping[str, Mapping[str, Values]],
    report: Report,
) -> None:
    cells, nation = correction.cells, correction.industries[:, None]
    before, after = (
        {measure: _sum_cells(shares, own, cells) for measure, own in weights.items()}
        for shares in (old, new)
    )
    changes = (f"{m} from {format_money(before[m])} to {format_money(after[m])}" for m in weights)
    report.moved(
        f"The correction of {correction.name} took {', '.join(changes)}. The industry's other "
        "places gave up this output, pro rata",
        after["output"] - before["output"],
        _sum_cells(old, weights["output"], nation),
    )
