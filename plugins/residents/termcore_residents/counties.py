"""The bundled estimates by US county, and which counties make up a database's regions."""

from functools import cache
from pathlib import Path

import numpy as np

from termcore import Database, Set
from termcore.plugin import Values

FOLDER = Path(__file__).parent / "data"
YEARS = (2017, 2023)
_SHARED = 0.1  # a region whose people differ more from its counties' has parts of counties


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
    """Each region's share of each county, and anything that had to be assumed to find it."""
    regions, population = database.sets["REG"], database.values("population")
    membership = np.zeros((len(regions), len(people)))
    for k, own in enumerate(list_counties(regions)):
        membership[k, own] = 1.0
    listed = membership @ people
    inside = (listed > 0) | np.array([not own for own in regions.places or zip(regions.labels)])
    if not (listed.any() and population[inside].any()):
        return membership, []
    wanted = population * inside * listed.sum() / population[inside].sum()
    if (np.abs(listed - wanted) <= _SHARED * wanted + 5000).all():
        return membership, []
    if (surveyed := _survey_membership(database)) is not None:
        return surveyed, []
    # A county that is shared is listed with its largest part alone.
    nearness = np.where(listed > 0, database.values("distance"), np.inf)
    like = np.where(listed > 0, np.arange(len(regions)), nearness.argmin(1))
    membership = membership[like] * (wanted / listed[like])[:, None]
    note = (
        "Some regions share counties, and the recipe that says how is not at hand. Each takes "
        "the incomes per head of the counties that lie mostly in it, or in its nearest neighbour."
    )
    return membership / np.maximum(membership.sum(0), 1e-300), [note]


def _survey_membership(database: Database) -> Values | None:
    from termcore.plugin import find_recipe, survey

    if (recipe := find_recipe(database)) is None:
        return None
    built = survey(recipe).regions
    same_places = built.places.names.labels == tuple(read_counties()["county"])
    same_regions = built.names.labels == database.sets["REG"].labels
    return built.membership if same_places and same_regions else None
