"""The shapes of a TopoJSON atlas: their centres and areas, and the points inside them."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from termcore.algebra import Values

KM_PER_DEGREE = 111.2

# Closed rings of (longitude, latitude). A polygon's first ring is its edge; the others are holes.
Polygon = list[Values]


def read_shapes(atlas: Mapping[str, Any], layer: str) -> list[tuple[dict[str, Any], list[Polygon]]]:
    """Each geometry of a layer, with its polygons."""
    scale, shift = atlas["transform"]["scale"], atlas["transform"]["translate"]
    arcs = [np.cumsum(arc, 0) * scale + shift for arc in atlas["arcs"]]

    def join_arcs(ring: list[int]) -> Values:
        return np.concatenate([arcs[k] if k >= 0 else arcs[~k][::-1] for k in ring])

    shapes = []
    for shape in atlas["objects"][layer]["geometries"]:
        polygons = shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]
        shapes.append((shape, [[join_arcs(ring) for ring in polygon] for polygon in polygons]))
    return shapes


def measure_shape(polygons: list[Polygon]) -> tuple[float, float, float]:
    """The longitude and latitude of a shape's centre, and its area in square km."""
    area, moment = 0.0, np.zeros(2)
    for polygon in polygons:
        for number, points in enumerate(polygon):
            following = np.roll(points, -1, 0)
            cross = points[:, 0] * following[:, 1] - following[:, 0] * points[:, 1]
            sign = np.sign(cross.sum()) * (1 if number == 0 else -1)
            area += sign * cross.sum() / 2
            moment += sign * cross @ (points + following) / 6
    # A small shape may have shrunk to a line.
    longitude, latitude = moment / area if area > 1e-9 else polygons[0][0].mean(0)
    return longitude, latitude, area * KM_PER_DEGREE**2 * np.cos(np.radians(latitude))


def flag_inside(polygons: list[Polygon], points: Values) -> Values:
    """Whether each point is in the shape: a ray due east from it crosses an odd number of edges."""
    rings = [ring for polygon in polygons for ring in polygon]
    start = np.concatenate([ring[:-1] for ring in rings]) - points[:, None]
    end = np.concatenate([ring[1:] for ring in rings]) - points[:, None]
    upward = end[..., 1] > 0
    straddles = (start[..., 1] > 0) != upward
    to_the_east = (start[..., 0] * end[..., 1] > end[..., 0] * start[..., 1]) == upward
    return (straddles & to_the_east).sum(1) % 2 == 1


def list_neighbours(shapes: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """The pairs of geometries, by their names, whose outlines share an arc."""
    sharing = defaultdict(set)
    for name, shape in shapes.items():
        polygons = shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]
        for arc in np.concatenate([ring for polygon in polygons for ring in polygon]):
            sharing[max(arc, ~arc)].add(name)
    pairs = {pair for both in sharing.values() for pair in combinations(sorted(both), 2)}
    return pd.DataFrame(sorted(pairs), columns=["place", "neighbour"])
