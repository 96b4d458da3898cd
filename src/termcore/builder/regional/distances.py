"""Distances between and within regions."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from termcore.algebra import Values
from termcore.builder.report import Report
from termcore.database.labels import list_flagged
from termcore.database.shares import normalise_shares
from termcore.errors import InputError

EARTH_RADIUS_KM = 6371.0
_MEAN_CHORD_OF_UNIT_DISC = 128 / (45 * np.pi)


def mean_distances(
    latitude: Values,
    longitude: Values,
    area: Values | None = None,
    weights: Values | None = None,
) -> Values:
    """The mean great-circle distance, in km, between the people of each pair of regions.

    Args:
        latitude: Of each place, in degrees.
        longitude: Likewise.
        area: Of each place, in square km. Within a place, the distance is the mean for a disc of
            that area; without an area it is half the distance to the nearest other place.
        weights: Population by [region, place]. By default each place is a region.
    """
    points = _make_unit_vectors(latitude, longitude)
    between = points @ points.T
    np.arccos(np.clip(between, -1, 1, out=between), out=between)
    between *= EARTH_RADIUS_KM
    own = _halve_nearest_distance(between)
    if area is not None:
        own = np.where(area > 0, _MEAN_CHORD_OF_UNIT_DISC * np.sqrt(area / np.pi), own)
    # A city and the county around it may share a centre, but their people do not.
    together = np.nonzero(between < 1e-2)
    between[together] = np.maximum(own[together[0]], own[together[1]])
    return between if weights is None else average_distances(between, weights)


def average_distances(distance: Values, weights: Values) -> Values:
    """Distances between places, averaged with `weights` [region, place] at both ends."""
    shares = csr_array(normalise_shares(weights))
    return (shares @ (shares @ distance).T).T


def find_centres(latitude: Values, longitude: Values, weights: Values) -> tuple[Values, Values]:
    """Each region's weighted centre; right also for one that straddles the date line."""
    x, y, z = (weights @ _make_unit_vectors(latitude, longitude)).T
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def complete_distances(given: Values, labels: Sequence[str], source: str, report: Report) -> Values:
    """A user's distances made symmetric, with the missing ones (zero or NaN) filled in."""
    distance = np.nan_to_num(given)
    if (distance < 0).any():
        origin, destination = np.argwhere(distance < 0)[0]
        raise InputError(
            f"{source}: the distance from {labels[origin]} to {labels[destination]} is negative."
        )
    if ((distance != distance.T) & (distance * distance.T > 0)).any():
        report.assumed(f"Where {source} gives two distances for a pair, the longer one holds.")
    distance = np.maximum(distance, distance.T)
    own = distance.diagonal().copy()
    np.fill_diagonal(distance, np.inf)
    if (missing := distance == 0).any():
        routed = shortest_path(np.where(np.isinf(distance), 0, distance), directed=False)
        if (apart := np.isinf(routed[0])).any():
            raise InputError(
                f"{source} gives no route from {labels[0]} to "
                f"{list_flagged(labels, apart)}. Add a distance that links them."
            )
        distance[missing] = routed[missing]
        report.assumed(f"{missing.sum() // 2} distances that {source} lacks are shortest paths.")
    np.fill_diagonal(distance, np.where(own > 0, own, _halve_nearest_distance(distance)))
    return distance


def _make_unit_vectors(latitude: Values, longitude: Values) -> Values:
    north, east = np.radians(latitude), np.radians(longitude)
    return np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )


def _halve_nearest_distance(between: Values) -> Values:
    nearest = between.min(1, where=between >= 1e-2, initial=np.inf)
    return np.where(np.isfinite(nearest), nearest / 2, 1.0)
