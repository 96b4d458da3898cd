"""What happens in each place: the model's regions, and any that a plugin shares them among."""

from collections.abc import Iterator, Mapping
from weakref import WeakKeyDictionary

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
from termcore.results.report.maps import NOT_PLACES
from termcore.results.report.packing import Packed, pack_array, pack_largest
from termcore.results.report.wording import word_names
from termcore.results.sections import PlaceViews

_MOST_ROWS = 225_000  # of industries in all places together: 4 MB of the page
_MOST_POINTS = 25_000  # of one result's paths in all places together
_MOST_CAUSES = 8  # in one split for one place
_FURTHER = {
    "xlab_io": "Employment, weighted by wages",
    "xhoutot": "Real household spending",
    "averealwage": "Real wage",
    "phoutot": "Consumer prices",
}

_Splits = dict[str, tuple[list[str], Values]]  # the parts' names, and their points by [place, part]
_splits: WeakKeyDictionary[ResultData, _Splits] = WeakKeyDictionary()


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
    known = {heading: values for heading, values in figures.items() if values is not None}
    by_industry = {heading: values.T for heading, values in columns.items() if values is not None}
    industries, count = None, len(places.members)
    if by_industry:
        table = np.stack(list(by_industry.values()), -1)
        industries = pack_largest(table, max(_MOST_CAUSES, _MOST_ROWS // count), by=1)
    followed = places.followed.items() if 0 < count * len(result.periods) <= _MOST_POINTS else ()
    return PlaceViews(
        places.axis,
        period,
        {heading: pack_array(values) for heading, values in known.items()},
        list(by_industry),
        industries,
        dict(_list_causes(shown, places)),
        {heading: pack_array(result.values(name)) for heading, name in followed},
    )


def split_gdp(shown: ResultData) -> _Splits:
    """Each region's real GDP by industry, expenditure and income. It is worked out once."""
    if shown not in _splits:
        _splits[shown] = split_every_region(find_span(shown))
        _splits[shown]["industry"][0][:0] = word_names(shown.catalogue.sets["IND"])
    return _splits[shown]


def _find_axes(entry: Entry) -> tuple[str, ...]:
    return tuple(axis for axis in entry.axes if axis != PERIOD)


def _is_change_in_money(result: ResultData, entry: Entry) -> bool:
    level = result.catalogue.entries.get(entry.level)
    return entry.unit.is_percentage and level is not None and level.unit.counts == MONEY


def _list_causes(shown: ResultData, places: Places) -> Iterator[tuple[str, Packed]]:
    """The splits that `explain` gives."""
    splits: _Splits = {}
    if places.axis == "REG":
        try:
            splits = {f"Real GDP by {way}": split for way, split in split_gdp(shown).items()}
        except InputError:  # linear steps may end where the equations have no meaning
            return
    for entry in shown.catalogue.entries.values():
        if entry.unit.whole in places.followed.values() and entry.axes[1:] == (places.axis,):
            names = word_names(shown.catalogue.sets[entry.axes[0]])
            splits[entry.description or entry.title] = names, shown.values(entry.title).T
    for title, (names, points) in splits.items():
        most = _MOST_CAUSES if len(names) > _MOST_CAUSES + 2 else len(names)
        yield title, {"names": names, **pack_largest(np.nan_to_num(points)[..., None], most)}
