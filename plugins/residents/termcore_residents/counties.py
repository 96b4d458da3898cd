"""The bundled estimates by US county, and which counties make up a database's regions."""

from functools import cache
from pathlib import Path

import numpy as np

from termcore import Database, Set
from termcore.plugin import Nations, Values, quotient

FOLDER = Path(__file__).parent / "data"
YEARS = (2017, 2023)
# A region whose people differ from its counties' by more than both together shares a county.
_SHARED, _FEW_PEOPLE = 0.04, 2000


@cache
def read_counties(year: int = YEARS[0]) -> dict[str, Values]:
    """Arrays whose last axis is the counties, in $ million; and the routes of commuting."""
    with np.load(FOLDER / f"us-{year}.npz") as file:
        return {k: v.astype(float) if v.dtype.kind == "f" else v for k, v in file.items()}


def list_counties(regions: Set) -> list[Values]:
    """For each region, the positions of its counties. All are empty unless they cover the US.

    The test of the whole keeps another country's codes from being taken for American ones.
    """
    data = read_counties()
    known = {county: [k] for k, county in enumerate(data["county"].tolist())}
    for k, state in enumerate(data["state"].tolist()):
        known.setdefault(state, []).append(k)
    found = [
        np.array([k for place in places for k in known.get(place, ())], int)
        for places in regions.places or zip(regions.labels)
    ]
    if data["people"][np.concatenate(found)].sum() < 0.9 * data["people"].sum():
        return [own[:0] for own in found]
    return found


def find_membership(database: Database, people: Values) -> tuple[Values, list[str]]:
    """Each region's share of each county, and anything that had to be assumed to find it.

    A county that regions share is listed only with the one that has most of it. Their
    populations show whether any is shared.
    """
    regions, population = database.sets["REG"], database.values("population")
    membership = np.zeros((len(regions), len(people)))
    for k, own in enumerate(list_counties(regions)):
        membership[k, own] = 1.0
    listed = membership @ people
    if Nations.of(database).is_world or not (listed.any() and population.any()):
        return membership, []
    excess = listed - population * listed.sum() / population.sum()
    if (np.abs(excess) <= _SHARED * listed + _FEW_PEOPLE).all():
        return membership, []
    if (surveyed := _survey_membership(database)) is not None:
        return surveyed, []
    apart = database.values("distance") if "distance" in database else np.ones(2 * excess.shape)
    from termcore.plugin import ras

    moved = ras(1 / (1 + apart) ** 2, (-excess).clip(0), excess.clip(0))
    shares = np.eye(len(regions)) + quotient(moved - np.diag(moved.sum(0)), listed)
    note = (
        "Some regions share counties, and no recipe says how. Those with more people than their "
        "own counties take the rest, with their incomes, from the nearest that have fewer."
    )
    return shares @ membership, [note]


def _survey_membership(database: Database) -> Values | None:
    from termcore.plugin import find_recipe, survey

    if (recipe := find_recipe(database)) is None:
        return None
    built = survey(recipe).regions
    same_places = built.places.names.labels == tuple(read_counties()["county"])
    same_regions = built.names.labels == database.sets["REG"].labels
    return built.membership if same_places and same_regions else None
