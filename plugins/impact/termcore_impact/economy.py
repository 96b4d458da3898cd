"""The database of a study, and where in it each event's place and industry are."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from functools import cached_property
from typing import Any

import numpy as np
from attrs import evolve, frozen

import termcore
from termcore import Database, InputError, Set
from termcore.plugin import (
    BuildState,
    Money,
    Nations,
    Values,
    expand_database,
    find_recipe,
    in_field,
    report_progress,
    survey,
)
from termcore_impact import geography
from termcore_impact.events import PLANT, Event, blame_event
from termcore_impact.geography import Region
from termcore_impact.names import (
    Named,
    choose_one,
    find_industry,
    find_place,
    list_elements,
    list_groups,
)
from termcore_impact.settings import Study

LATEST, LATEST_IN_DETAIL = "us-2023", "us-detail-2023"
_MAIN_SUPPLIER = 0.005  # of an industry's purchases
_MOST_SUPPLIERS = 60
_MILLION = 1e6


@frozen(eq=False)
class Economy:
    """A study's database. `places` and `industries` have, for each event, its positions in it.

    Attributes:
        states: The titles of the states that the places lie in, if those are known.
        detail: The sectors that the database was made from, in which users may name an industry.
    """

    database: Database
    regions: tuple[Region, ...]
    states: tuple[str, ...]
    places: tuple[Named, ...]
    money: Money
    detail: "Sectors"

    @cached_property
    def million(self) -> float:
        """A million of the study's money, in the database's."""
        return self.money.convert(_MILLION, "")

    def flag_nation(self, *places: Named) -> Values:
        """[REG]: the nations that some places lie in. Only a world has several."""
        members = Nations.of(self.database).members
        inside = [k for place in places for k in place.members]
        return np.asarray(members[members[:, inside].any(1)].any(0))

    @cached_property
    def counts_jobs(self) -> Values:
        """[REG]: whether its jobs are counted. A world may have those of some nations alone."""
        members = Nations.of(self.database).members
        if "jobs" not in self.database:
            return np.zeros(len(self.regions), bool)
        return np.asarray(members[members @ self.database.values("jobs").sum(0) > 0].any(0))

    def find_sectors(self, name: str, axis: str) -> Named:
        """The database's industries or goods that a name stands for, or that hold what it does."""
        own = self.database.sets[axis]
        if not own.find(name) and (detailed := self.detail.find_names(axis)) is not None:
            found = find_industry(name, detailed)
            held = [_find_holders(own, detailed, each) for each in found]
            if len({each.members for each in held}) == 1 and held[0].members:
                return held[0]
            return _find_holders(own, detailed, choose_one(name, found, detailed.names, "industry"))
        return choose_one(name, find_industry(name, own), own.names, "industry")


def _find_holders(own: Set, detailed: Set, named: Named) -> Named:
    labels = {detailed.labels[k] for k in named.members}
    parts = own.places or [(label,) for label in own.labels]
    holders = [k for k, inside in enumerate(parts) if labels & {own.labels[k], *inside}]
    if len(holders) == 1:
        return list_elements(own)[holders[0]]
    if not holders:
        raise InputError(f"This database has no {named.title}.", field=["industry"])
    return evolve(named, members=frozenset(holders))


class Sectors:
    """What a database's recipe knows of sectors and places. It is read on first use."""

    def __init__(self, source: str | Database) -> None:
        self.source = source

    @cached_property
    def known(self) -> BuildState | None:
        recipe = find_recipe(self.source)
        if recipe is None or "national" not in recipe or "places" not in recipe:
            return None
        return survey(recipe, names_only=True)

    def find_names(self, axis: str) -> Set | None:
        return self.known.detail.names(axis) if self.known else None


_LATEST_SECTORS = Sectors(LATEST)  # shared, so that a process reads it once


def _open_sectors(database: str) -> Sectors:
    return Sectors(database) if database else _LATEST_SECTORS


def list_places(database: str = "") -> list[tuple[str, str]]:
    """The code and title of each place that a study can name. No database is built for it."""
    known = _open_sectors(database).known
    places = geography.list_known_places(known) if known else _list_own(database, "REG")
    return [(place.label, place.title) for place in places]


def list_industries(database: str = "") -> list[tuple[str, str]]:
    """The code and title of each industry."""
    detailed = _open_sectors(database).find_names("IND")
    industries = list_elements(detailed) if detailed else _list_own(database, "IND")
    return [((*own.aliases, own.label)[0], own.title) for own in industries]


def _list_own(database: str, axis: str) -> list[Named]:
    return list_elements(termcore.load(database).sets[axis])


def open_economy(study: Study, plugins: Sequence[str], database: Database | None) -> Economy:
    """A given database keeps its regions if they include the places. Otherwise they are made."""
    report_progress("Finding the places and industries")
    if database is not None or study.database:
        with in_field("database"):
            source = study.database if database is None else database
            database = termcore.load(source, plugins=plugins)
        sectors = Sectors(database)
        regions = database.sets["REG"]
        known = [*list_elements(regions), *list_groups(regions)]
        names = {name.casefold() for own in known for name in (own.label, own.title, *own.aliases)}
        are_own = all(event.place.strip().casefold() in names for event in study.events)
        if are_own or not study.database or sectors.known is None:
            remedy = "Leave the database out, and the study makes regions of its own."
            dense = expand_database(database, "An impact study", remedy)
            return _use_regions(study, dense, known, sectors)
    else:
        sectors = _LATEST_SECTORS
    return _make_regions(study, plugins, sectors)


def _find_places(study: Study, known: Sequence[Named], states: dict[str, str]) -> list[Named]:
    found = []
    for k, event in enumerate(study.events):
        with nullcontext() if event.place == study.place else blame_event(study.events, k):
            matches = find_place(event.place, known, states)
            found.append(choose_one(event.place, matches, (p.title for p in known), "place"))
    return found


def _use_regions(study: Study, database: Database, known: list[Named], sectors: Sectors) -> Economy:
    places = _find_places(study, known, {})
    inside = {k for place in places for k in place.members}
    if strays := inside - {*np.flatnonzero(Nations.of(database).members.any(0))}:
        title = list_elements(database.sets["REG"])[min(strays)].title
        raise InputError(f"{title} lies outside the model. Choose another place.", field=["place"])
    regions = [
        Region(own.label, own.title, "place" if k in inside else "other")
        for k, own in enumerate(list_elements(database.sets["REG"]))
    ]
    return Economy(database, (*regions,), (), (*places,), _choose_money(study, database), sectors)


def _make_regions(study: Study, plugins: Sequence[str], sectors: Sectors) -> Economy:
    known = sectors.known
    assert known is not None
    states = geography.list_states(known)
    codes = {state.title: state.label for state in states}
    places = _find_places(study, geography.list_known_places(known), codes)
    regions = geography.divide_nation(known, places)
    units = known.places.names.labels
    recipe: dict[str, Any] = {
        "title": known.recipe.title.partition(":")[0],
        "extends": study.database or (LATEST_IN_DETAIL if study.all_industries else LATEST),
        "regions": {"groups": {r.label: [units[k] for k in sorted(r.members)] for r in regions}},
    }
    if not (study.database or study.all_industries) and (kept := _choose_detail(study, known)):
        recipe["sectors"] = {"keep": kept}
    database = termcore.load(recipe, plugins=plugins)
    by_label = {region.label: region for region in regions}
    regions = [by_label[label] for label in database.sets["REG"].labels]
    inside = frozenset[int]().union(*(place.members for place in places))
    homes = tuple(state.title for state in states if state.members & inside)
    places = [
        evolve(
            place, members=frozenset(k for k, r in enumerate(regions) if r.members <= place.members)
        )
        for place in places
    ]
    return Economy(
        database, (*regions,), homes, (*places,), _choose_money(study, database), sectors
    )


def _choose_money(study: Study, database: Database) -> Money:
    money = Money(database.about, study.dollars, study.inflation)
    money.require_usable()
    return money


def _choose_detail(study: Study, known: BuildState) -> list[str]:
    """The detailed industries to keep apart: those that are named, and their main suppliers."""
    names, national = known.detail.names("IND"), known.detail.database
    homes = np.array([known.detail.aggregates.get(label, label) for label in names.labels])
    bought = national.values("basic")[:, 0, : len(names)]
    kept, weights = np.zeros(len(names), bool), np.zeros(len(names))
    for k, event in enumerate(study.events):
        for name in _list_named_sectors(event):
            with blame_event(study.events, k):
                named = choose_one(name, find_industry(name, names), names.names, "industry")
            own = np.isin(np.arange(len(names)), list(named.members))
            if event.kind == PLANT and (purchases := bought[:, own].sum(1)).any():
                weights = np.maximum(weights, purchases / purchases.sum())
            kept |= own & np.isin(homes, homes[~own])  # a whole summary sector stays one
    whole = np.isin(homes, homes[kept], invert=True) & _flag_named(study.events, names)
    weights[whole | (homes == "Construction")] = 0.0  # builders move between kinds of building
    main = np.argsort(-weights, kind="stable")[:_MOST_SUPPLIERS]
    kept[main[weights[main] >= _MAIN_SUPPLIER]] = True
    return [
        label
        for label, own, home in zip(names.labels, kept, homes, strict=True)
        if own and label != home
    ]


def _list_named_sectors(event: Event) -> list[str]:
    return [*filter(None, [event.industry]), *event.mix]


def _flag_named(events: Iterable[Event], names: Set) -> Any:
    named = (name for event in events for name in _list_named_sectors(event))
    members = [k for name in named for k in find_industry(name, names)[0].members]
    return np.isin(np.arange(len(names)), members)
