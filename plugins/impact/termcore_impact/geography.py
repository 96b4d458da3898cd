"""The regions that are made for a study: its places, their neighbours, and all the rest."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from attrs import evolve, frozen

from termcore import InputError
from termcore.plugin import BuildState, find_neighbours
from termcore_impact.names import Named, list_elements, list_groups

Role = Literal["place", "neighbour", "other"]

_AREAS = {"metro": "metropolitan area", "micro": "micropolitan area"}
_BROAD = "division"  # the column of places that groups distant states


@frozen
class Region:
    """`in_state` says whether it lies in a state that the study's places are in."""

    label: str
    title: str
    role: Role = "other"
    in_state: bool = False
    members: frozenset[int] = frozenset()


def list_states(known: BuildState) -> list[Named]:
    """The recipe's own regions, which in the United States are the states."""
    homes = known.regions.membership.argmax(0)
    return [
        evolve(own, members=frozenset(np.flatnonzero(homes == k).tolist()))
        for k, own in enumerate(list_elements(known.regions.names))
    ]


def list_known_places(known: BuildState) -> list[Named]:
    """States, counties, the areas of each geography, and any other groups."""
    places = [*list_states(known), *list_elements(known.places.names)]
    for kind, geography in known.places.geographies.items():
        codes, titles = geography.names["code"], geography.names["title"]
        for label, members in geography.areas.items():
            title = titles.get(label.casefold()) or label
            full = f"{title} {_AREAS[kind]}" if kind in _AREAS else title
            code = codes.get(label.casefold()) or label
            places.append(Named(code, full, frozenset(members), (label, title)))
    listed = {name.casefold() for own in places for name in (own.label, own.title, *own.aliases)}
    for group in list_groups(known.places.names):
        places += [
            Named(name.replace(" ", ""), name, group.members)
            for name in group.aliases
            if name.casefold() not in listed
        ]
    return places


def divide_nation(known: BuildState, places: Sequence[Named]) -> list[Region]:
    """Each unit goes to the first of these regions that claims it, so they divide the nation."""
    states = list_states(known)
    inside = frozenset[int]().union(*(place.members for place in places))
    homes = [state for state in states if state.members & inside]
    home_units = frozenset[int]().union(*(state.members for state in homes))
    regions: list[Region] = []
    taken: set[int] = set()

    def claim(label: str, title: str, role: Role, units: frozenset[int], whole: bool) -> None:
        if own := units - taken:
            if whole and own != units:
                label, title = f"Rest{label}", f"Rest of {title}"
            regions.append(Region(label, title, role, own <= home_units, own))
            taken.update(own)

    for place in sorted(places, key=lambda place: len(place.members)):
        claim(place.label, place.title, "place", place.members, whole=True)
    is_statewide = inside == home_units
    ring = frozenset() if is_statewide else _surround(known, inside)
    for state in (*homes, *states):
        if state.members <= ring - taken:
            claim(state.label, state.title, "neighbour", state.members, whole=True)
        label = "Neighbours" if homes == [state] else f"Neighbours{state.label}"
        claim(label, f"Neighbours in {state.title}", "neighbour", ring & state.members, whole=False)
    bordering = _surround(known, home_units)
    for state in (*homes, *states):
        if state.members & (bordering | home_units) or _BROAD not in known.places.columns:
            role: Role = "neighbour" if is_statewide and state.members & bordering else "other"
            claim(state.label, state.title, role, state.members, whole=True)
    column = np.array(known.places.columns.get(_BROAD, ()))
    for name in dict.fromkeys(column.tolist()):
        units = frozenset(np.flatnonzero(column == name).tolist())
        if alone := [state for state in states if state.members == units - taken]:
            claim(alone[0].label, alone[0].title, "other", alone[0].members, whole=True)
        claim(name.replace(" ", ""), f"{name} states", "other", units, whole=True)
    return regions


def _surround(known: BuildState, units: frozenset[int]) -> frozenset[int]:
    try:
        return frozenset(find_neighbours(known.places, units, known.report)) - units
    except InputError:  # the recipe does not say where its places are
        return frozenset()
