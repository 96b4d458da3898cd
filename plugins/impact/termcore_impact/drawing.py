"""The report's map and charts, as plain shapes for SVG, so that the page needs no script."""

from typing import Any

import numpy as np

from termcore.plugin import Values, outline_regions
from termcore_impact.findings import Findings

WIDTH, HEIGHT = 440, 330
_MARGIN = 1.12
_SPECK = 14  # a place narrower than this, in the map's units, gets a ring round it

Shapes = dict[str, Any]


def draw_map(found: Findings) -> Shapes | None:
    """The place among its neighbours, within its state. Without outlines, regions are dots."""
    database = found.economy.database
    polygons = outline_regions(database.sets["REG"], found.effects.run.scenario)
    rings = [[ring for polygon in own for ring in polygon] for own in polygons]
    roles = [
        region.role if region.role != "other" or not region.in_state else "state"
        for region in found.economy.regions
    ]
    are_dots = not any(own for own, role in zip(rings, roles, strict=True) if role == "place")
    if are_dots:
        if "latitude" not in database or len(roles) < 2:
            return None
        centres = np.array([database.values("longitude"), database.values("latitude")]).T
        rings = [[centre[None]] for centre in centres]
    near = [k for k, role in enumerate(roles) if role != "other" or are_dots]
    alone = {roles[k] for k in near} == {"place"}
    project = _Projection(
        np.concatenate([ring for k in near for ring in rings[k]]), 1 + 1.5 * alone
    )
    shapes, marks = [], []
    for region, role, own in zip(found.economy.regions, roles, rings, strict=True):
        points = [ring for ring in map(project, own) if _is_in_view(ring)]
        if points and not are_dots:
            shapes.append({"role": role, "title": region.title, "path": _write_path(points)})
        if points and (are_dots or role == "place"):
            low, high = (limit(np.concatenate(points), 0) for limit in (np.min, np.max))
            if (high - low).max() < _SPECK:
                x, y = np.round((low + high) / 2, 1)
                marks.append({"role": role, "title": region.title, "x": x, "y": y})
    shapes.sort(key=lambda shape: ("other", "state", "neighbour", "place").index(shape["role"]))
    return {"shapes": shapes, "marks": marks, "are_dots": are_dots}


class _Projection:
    """Fits some points into the map, with east-west distances true at their middle."""

    def __init__(self, points: Values, room: float) -> None:
        self.is_degrees = bool((np.abs(points) <= (361, 91)).all())
        self.meridian = float(np.median(points[:, 0]))
        self.stretch = np.cos(np.radians(points[:, 1].mean())) if self.is_degrees else 1.0
        flat = self._flatten(points)
        self.middle = (flat.min(0) + flat.max(0)) / 2
        spans = np.maximum(np.ptp(flat, axis=0), 1e-9) * _MARGIN * room
        self.scale = (np.array([WIDTH, HEIGHT]) / spans).min()

    def _flatten(self, points: Values) -> Values:
        east = points[:, 0] - self.meridian
        if self.is_degrees:  # a ring is kept whole where it crosses the date line
            east = np.unwrap((east + 180) % 360 - 180, period=360)
        return np.array([east * self.stretch, -points[:, 1]]).T

    def __call__(self, points: Values) -> Values:
        return (self._flatten(points) - self.middle) * self.scale + (WIDTH / 2, HEIGHT / 2)


def _is_in_view(ring: Values) -> bool:
    return bool((ring.max(0) >= 0).all() and (ring.min(0) <= (WIDTH, HEIGHT)).all())


def _write_path(rings: list[Values]) -> str:
    return "".join("M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in ring) + "Z" for ring in rings)


def scale_bars(starts: Values, ends: Values) -> list[dict[str, float]]:
    """Where bars lie along one axis that includes zero, in per cent of its length."""
    low, high = min(starts.min(), ends.min(), 0.0), max(starts.max(), ends.max(), 0.0)
    unit = 100 / ((high - low) or 1.0)
    return [
        {
            "from": round((min(start, end) - low) * unit, 2),
            "length": round(abs(end - start) * unit, 2),
            "zero": round(-low * unit, 2),
            "gain": bool(end >= start),
        }
        for start, end in zip(starts, ends, strict=True)
    ]
