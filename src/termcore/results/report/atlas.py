"""The outlines that ship with termcore, and which of them make up each region."""

import gzip
import json
import unicodedata
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from termcore.database import Set
from termcore.results.catalogue import Centres

VENDOR = Path(__file__).parent / "vendor"

Areas = dict[str, list[list[str]]]  # by atlas, the ids of the areas in each region

_MOST = 2 / 3  # of the places must be known: other countries use some of the same codes


def read_vendored(name: str) -> str:
    """What the report draws with: charts.js, or an atlas such as counties.json."""
    return gzip.decompress((VENDOR / f"{name}.gz").read_bytes()).decode()


def squeeze_name(name: str) -> str:
    """A name without what differs between spellings: case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def areas_of(regions: Set, centres: Centres) -> Areas:
    """The countries and US states or counties of each region, or its provinces of China."""
    if provinces := _share_provinces(regions):
        return {"provinces": provinces}
    found = [_places(regions, k) for k in range(len(regions))]
    known = sum(place is not None for places in found for place in places)
    if known < _MOST * sum(map(len, found)):
        return {}
    countries, states, counties = (
        [[place[1] for place in places if place and place[0] == atlas] for places in found]
        for atlas in ("countries", "states", "counties")
    )
    within = _index()["counties"]
    for own, whole in zip(counties, states, strict=True):
        own += [county for state in whole for county in within[state]]
    if centres and any(own and not _in_us(*at) for own, at in zip(counties, centres, strict=True)):
        return {}
    areas = {"countries": countries} | _coarsest(counties)
    return {atlas: ids for atlas, ids in areas.items() if any(ids)}


@cache
def name_states() -> dict[str, str]:
    """The name of each US state, by its postal code and by its counties' FIPS codes."""
    index = _index()
    return index["states"] | {
        county: index["states"][state] for state, own in index["counties"].items() for county in own
    }


def _places(regions: Set, k: int) -> list[tuple[str, str] | None]:
    """The atlas and id of each place in a region, or None where it is unknown."""
    label, known = regions.labels[k], _read_index()
    if regions.places and regions.places[k] != (label,):
        return [known.get(squeeze_name(place)) for place in regions.places[k]]
    names = (label, *regions.codes[k : k + 1], *regions.titles[k : k + 1])
    return [next(filter(None, (known.get(squeeze_name(name)) for name in names)), None)]


def _share_provinces(regions: Set) -> list[list[str]]:
    """A province goes to the region with most of its prefectures. Others in it are points."""
    province_of = _index()["prefectures"]
    places = [place for own in regions.places for place in own]
    if len(places) < 2 or sum(place in province_of for place in places) < _MOST * len(places):
        return []
    sizes = Counter(province_of.values())
    held = (Counter(filter(None, map(province_of.get, own))) for own in regions.places)
    return [[name for name, count in own.items() if 2 * count > sizes[name]] for own in held]


def _coarsest(counties: list[list[str]]) -> Areas:
    """States if no region cuts one, since their outlines are far smaller."""
    within = _index()["counties"]
    state_of = {county: state for state, own in within.items() for county in own}
    counts = [Counter(state_of[county] for county in own) for own in counties]
    if all(count == len(within[state]) for own in counts for state, count in own.items()):
        return {"states": [list(own) for own in counts]}
    return {"counties": counties}


def _in_us(longitude: float, latitude: float) -> bool:
    return latitude > 18 and 170 < longitude % 360 < 295


@cache
def _index() -> dict[str, Any]:
    return json.loads(read_vendored("index.json"))


@cache
def _read_index() -> dict[str, tuple[str, str]]:
    index = _index()
    known = {code.lower(): ("countries", code) for code in index["countries"]}
    for state, name in index["states"].items():
        known[state.lower()] = known[squeeze_name(name)] = "states", state
        known |= {county: ("counties", county) for county in index["counties"][state]}
    return known
