"""What happens in each place: the model's regions, and any that a plugin shares them among."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError
from termcore.model.units import JOBS, MONEY, Kind
from termcore.results.amounts import choose_money, find_amounts
from termcore.results.catalogue import PERIOD, Entry
from termcore.results.data import ResultData
from termcore.results.explain import find_span
from termcore.results.explain.gdp import split_every_region
from termcore.results.paths import choose_headline
from termcore.results.report.atlas import name_states
from termcore.results.report.maps import NOT_PLACES, shorten
from termcore.results.report.wording import word_names
from termcore.results.sections import PlaceViews

_MOST_ROWS = 25_000  # of industries in all places together: under 1 MB of the page
_FEWEST_ROWS, _MOST_CAUSES = 6, 8  # in one place
_FURTHER = {
    "xlab_io": "Employment, weighted by wages",
    "xhoutot": "Real household spending",
    "averealwage": "Real wage",
    "phoutot": "Consumer prices",
}


@frozen(eq=False)
class Places:
    """The results along one axis of places, in the headline period.

    Attributes:
        measure: What `percent` and `money` are the change in, such as "Real GDP".
        followed: By heading, the names of percentage changes by place; the measure's is the first.
        output, output_money, industry_jobs: By [IND, place], where they are known.
    """

    axis: str
    members: Set
    measure: str
    followed: Mapping[str, str]
    percent: Values
    money: Values
    jobs: Values | None
    output: Values | None
    output_money: Values | None
    industry_jobs: Values | None = None

    @property
    def kind(self) -> str:
        """What the places are, in the plural."""
        if all(label.isdigit() and label in name_states() for label in self.members.labels):
            return "counties"
        return "regions" if self.axis == "REG" else "sub-regions"


def measure_places(result: ResultData) -> Iterator[Places]:
    shown, money = choose_headline(result)[0], choose_money(result)

    def find_change(name: str) -> Values:
        return find_amounts(shown, name, money).change

    jobs = find_change("xlab_o") if "jobs" in result.model.database else None
    yield Places(
        "REG",
        result.catalogue.sets["REG"],
        "Real GDP",
        {"Real GDP": "xgdpexp", **{heading: name for name, heading in _FURTHER.items()}},
        shown.values("xgdpexp"),
        find_change("xgdpexp"),
        None if jobs is None else jobs.sum(0),
        shown.values("xtot"),
        find_change("xtot"),
        jobs,
    )
    # A plugin's places are known by a percentage change in money along an axis of their own.
    added = list(result.catalogue.entries.values())
    leading = {_find_axes(e): e for e in reversed(added) if _is_change_in_money(result, e)}
    for axes, main in leading.items():
        if len(axes) != 1 or axes[0] in (*NOT_PLACES, "REG"):
            continue
        members = result.catalogue.sets[axes[0]]
        if not (axes[0].endswith("REG") or members.places or axes[0] in result.catalogue.centres):
            continue
        own = [main, *(entry for entry in added if _find_axes(entry) == axes and entry != main)]
        counts = [e for e in own if e.unit.kind is Kind.DIFFERENCE and e.unit.counts == JOBS]
        output = leading.get(("IND", *axes))
        yield Places(
            axes[0],
            members,
            main.description or main.title,
            {e.description or e.title: e.title for e in own if e.unit.is_percentage},
            shown.values(main.title),
            find_change(main.title),
            shown.values(counts[0].title) if counts else None,
            shown.values(output.title) if output else None,
            find_change(output.title) if output else None,
        )


def view_places(result: ResultData, places: Places) -> PlaceViews:
    (shown, period), unit = choose_headline(result), choose_money(result).unit
    percentages = {f"{heading}, %": shown.values(name) for heading, name in places.followed.items()}
    figures = {f"{places.measure}, {unit}": places.money, "Jobs": places.jobs, **percentages}
    columns = {
        "Output, %": places.output,
        f"Output, {unit}": places.output_money,
        "Jobs": places.industry_jobs,
    }
    known = {heading: values for heading, values in columns.items() if values is not None}
    is_few = len(places.members) * len(result.periods) <= _MOST_ROWS
    followed = places.followed.items() if result.periods and is_few else ()
    return PlaceViews(
        places.axis,
        period,
        {heading: _round(values) for heading, values in figures.items() if values is not None},
        list(known),
        _rank_industries(np.stack(list(known.values()), -1)) if known else [],
        dict(_list_causes(shown, places)),
        {heading: shorten(result.values(name)) for heading, name in followed},
    )


def _find_axes(entry: Entry) -> tuple[str, ...]:
    return tuple(axis for axis in entry.axes if axis != PERIOD)


def _is_change_in_money(result: ResultData, entry: Entry) -> bool:
    level = result.catalogue.entries.get(entry.level)
    return entry.unit.is_percentage and level is not None and level.unit.counts == MONEY


def _round(values: Values) -> list[Any]:
    """Seven digits of each value, since places differ greatly in size; None where there is none."""
    return [float(f"{value:.7g}") + 0.0 if np.isfinite(value) else None for value in values]


def _rank_industries(table: Values) -> list[list[list[Any]]]:
    """From [IND, place, column], each place's industries by their change in money, lowest first."""
    most = max(_FEWEST_ROWS, _MOST_ROWS // table.shape[1])
    ranked = []
    for own in table.swapaxes(0, 1):
        present = np.flatnonzero(~np.isnan(own[:, 0]))
        kept, others = (present[part] for part in _choose_largest(own[present, 1], most))
        rows = [[int(k), *_round(own[k])] for k in kept]
        rest = [[None, None, *_round(np.nansum(own[others, 1:], 0))]]
        ranked.append(rows + rest * bool(len(others)))
    return ranked


def _choose_largest(values: Values, most: int) -> tuple[Any, Any]:
    """The positions of the values furthest from zero, lowest value first, and of the others."""
    order = np.argsort(-np.abs(values), kind="stable")
    return order[:most][np.argsort(values[order[:most]], kind="stable")], order[most:]


def _list_causes(shown: ResultData, places: Places) -> Iterator[tuple[str, dict[str, Any]]]:
    """The splits that `explain` gives."""
    splits: dict[str, tuple[list[str], Values]] = {}
    if places.axis == "REG":
        try:
            found = split_every_region(find_span(shown))
        except InputError:  # linear steps may end where the equations have no meaning
            return
        found["industry"][0][:0] = word_names(shown.catalogue.sets["IND"])
        splits = {f"Real GDP by {way}": split for way, split in found.items()}
    for entry in shown.catalogue.entries.values():
        if entry.unit.whole in places.followed.values() and entry.axes[1:] == (places.axis,):
            names = word_names(shown.catalogue.sets[entry.axes[0]])
            splits[entry.description or entry.title] = names, shown.values(entry.title).T
    for title, (names, points) in splits.items():
        most = _MOST_CAUSES if len(names) > _MOST_CAUSES + 2 else len(names)
        parts = [_rank_parts(own, most) for own in np.nan_to_num(points)]
        yield title, {"names": names, "parts": parts}


def _rank_parts(points: Values, most: int) -> list[list[Any]]:
    kept, others = _choose_largest(points, most)
    positions = [*map(int, kept), *[None] * bool(len(others))]
    values = _round(np.append(points[kept], points[others].sum()))
    return [list(pair) for pair in zip(positions, values, strict=False)]
