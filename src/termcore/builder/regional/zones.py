"""Zones: the groups of regions between which a factored build estimates trade."""

import numpy as np
from attrs import frozen
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from termcore.algebra import Values
from termcore.builder.regional.distances import average_distances
from termcore.builder.regional.regions import Regions
from termcore.builder.regional.settings import FactoredSettings
from termcore.builder.regional.trade import Totals
from termcore.builder.regional.users import Users
from termcore.builder.report import Report
from termcore.database import Set
from termcore.errors import InputError, listing, suggest

MOST_ZONES = 64  # unless the recipe names them


@frozen(eq=False)
class Zones:
    """The areas that a `Sourcing` speaks of. In a dense build, they are the regions.

    Attributes:
        areas: The zones, as groups of places.
        distance: [zone, zone].
        positions: [REG], each region's zone.
    """

    areas: Regions
    distance: Values
    positions: Values

    @classmethod
    def plain(cls, regions: Regions, distance: Values) -> "Zones":
        """Each region as its own zone."""
        return cls(regions, distance, np.arange(len(distance)))

    @property
    def are_regions(self) -> bool:
        return len(self.distance) == len(self.positions)

    def sum_regions(self, values: Values) -> Values:
        """[..., REG] as [..., zone]."""
        return values if self.are_regions else values @ np.eye(len(self.distance))[self.positions]

    def sum_markets(self, users: Users) -> Totals:
        totals = (users.supply, users.demand, users.basic_use)
        return Totals(users.national, *map(self.sum_regions, totals))


def draw_zones(
    regions: Regions, distance: Values, settings: FactoredSettings, report: Report
) -> Zones:
    """The zones that the recipe names, or else clusters of regions that are near each other."""
    weights = regions.weights
    if settings.zones:
        names = _read_column(regions, weights, settings.zones)
    elif len(distance) > MOST_ZONES:
        names = _cluster_regions(regions, distance)
        report.assumed("The zones are clusters of nearby regions; factored.zones would name them.")
    else:
        names = list(regions.names.labels)
    numbers = {name: k for k, name in enumerate(dict.fromkeys(names))}
    if len(numbers) == len(names):
        return Zones.plain(regions, distance)
    report.assumed(
        f"Trade is estimated between {len(numbers)} zones, and spread over their regions by size "
        "and distance."
    )
    positions = np.array([numbers[name] for name in names])
    members = np.eye(len(numbers))[:, positions]
    areas = Regions(Set(numbers), members @ regions.membership, regions.places)
    people = members * (regions.membership @ regions.places.sizes)
    people = np.where(people.any(1, keepdims=True), people, members)
    return Zones(areas, average_distances(distance, people), positions)


def _read_column(regions: Regions, weights: Values, column: str) -> list[str]:
    """For each region, the text that most of its people have in a column of the places."""
    places = regions.places
    if column not in places.columns:
        raise InputError(
            f"factored.zones is {column!r}, but must be a column that places.groups lists. "
            f"{suggest(column, places.columns)}"
        )
    texts = places.columns[column]
    if blank := [label for label, text in zip(places.names.labels, texts, strict=True) if not text]:
        raise InputError(f"factored.zones: the column {column} is blank for {listing(blank)}.")
    names, at = np.unique([text.casefold() for text in texts], return_inverse=True)
    spelling = {text.casefold(): text for text in texts}
    return [spelling[name] for name in names[(weights @ np.eye(len(names))[at]).argmax(1)]]


def _cluster_regions(regions: Regions, distance: Values) -> list[str]:
    """For each region, its cluster by Ward's method, named after the cluster's first region."""
    clusters = fcluster(linkage(squareform(distance, checks=False), "ward"), MOST_ZONES, "maxclust")
    first: dict[int, str] = {}
    pairs = zip(clusters, regions.names.labels, strict=True)
    return [first.setdefault(cluster, f"the zone of {label}") for cluster, label in pairs]
