"""The places that power stations stand in."""

import numpy as np
from attrs import frozen

from termcore import Set
from termcore.plugin import Values

_EARTH_RADIUS_KM = 6371.0
_ALWAYS_NEAR_KM = 500.0


@frozen(eq=False)
class Sites:
    """Places, each with its share of the electricity sector's output and perhaps a centre."""

    names: Set
    output: Values
    latitude: Values | None = None
    longitude: Values | None = None
    area: Values | None = None

    def find(self, code: str) -> tuple[int, ...]:
        """The places that a code stands for, or else the one that it was merged into."""
        merged = (k for k, members in enumerate(self.names.places) if code in members)
        return self.names.find(code) or tuple(merged)

    def share_out(self, amounts: Values, members: tuple[int, ...], pattern: Values) -> Values:
        """[type, member]: a group's amounts, by `pattern` [type, place] or else by output."""
        weights = np.ones((len(amounts), len(members)))
        for better in (self.output[None, members], pattern[:, members]):
            weights = np.where(better.any(1, keepdims=True), better, weights)
        return amounts[:, None] * weights / weights.sum(1, keepdims=True)

    def find_nearest(self, latitude: Values, longitude: Values) -> Values:
        """The position of the place at each point; -1 if it is far from all, or is no point.

        It is the place whose edge is nearest, taking each for a disc of its area.
        """
        from scipy.spatial.distance import cdist

        found = np.full(len(latitude), -1)
        if self.latitude is None or self.longitude is None:
            return found
        centres = _place_points(self.latitude, self.longitude)
        radius = 0.0 if self.area is None else np.sqrt(self.area / np.pi)
        reach = np.maximum(np.partition(cdist(centres, centres), 1)[:, 1], _ALWAYS_NEAR_KM)
        valid = np.flatnonzero((np.abs(latitude) <= 90) & (np.abs(longitude) <= 360))
        for k, point in zip(valid, _place_points(latitude[valid], longitude[valid]), strict=True):
            gaps = cdist(point[None], centres)[0] - radius
            if gaps[best := gaps.argmin()] <= reach[best]:
                found[k] = best
        return found


def _place_points(latitude: Values, longitude: Values) -> Values:
    """In km from the Earth's centre, so that near points are their distance apart."""
    north, east = np.radians(latitude), np.radians(longitude)
    unit = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return _EARTH_RADIUS_KM * np.column_stack(unit)
