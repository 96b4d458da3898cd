"""The outlines of places, from a GeoJSON or TopoJSON file."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.formats.files import read_text

Polygon = list[Values]  # rings of (x, y); the first is the outside

_CONVERT = "Give a GeoJSON or TopoJSON file; QGIS or mapshaper converts other formats."


@frozen(eq=False)
class Outline:
    """One feature: its properties as texts, its "id" among them, and its polygons."""

    names: dict[str, str]
    polygons: list[Polygon]


def read_outlines(path: Path) -> list[list[Outline]]:
    """The features that have an area, by layer. GeoJSON has one layer."""
    if path.suffix.lower() in (".shp", ".zip", ".gpkg", ".kml", ".kmz"):
        raise InputError(f"Cannot read the map {path}. {_CONVERT}")
    try:
        content = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InputError(f"The map {path} is not JSON ({error}). {_CONVERT}") from None
    try:
        layers = [
            [outline for outline in layer if outline.polygons] for layer in _read_layers(content)
        ]
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"The map {path} is not well formed ({cause}). {_CONVERT}") from None
    if not any(layers):
        raise InputError(f"The map {path} has no polygons. Give the outlines of the regions.")
    return [layer for layer in layers if layer]


def _read_layers(content: Any) -> Iterator[list[Outline]]:
    if not isinstance(content, dict):
        raise KeyError("type")
    if content["type"] == "Topology":
        arcs = [_decode_arc(arc, content.get("transform")) for arc in content["arcs"]]
        for layer in content["objects"].values():
            shapes = layer.get("geometries", [layer])
            yield [
                Outline(_read_names(shape), list(_read_polygons(shape, arcs))) for shape in shapes
            ]
    else:
        features = [content] if content["type"] == "Feature" else content["features"]
        yield [
            Outline(_read_names(f), list(_read_polygons(f["geometry"] or {}, None)))
            for f in features
        ]


def _read_names(feature: Any) -> dict[str, str]:
    given = {"id": feature.get("id"), **(feature.get("properties") or {})}
    return {
        key: str(value).removesuffix(".0") if isinstance(value, float) else str(value)
        for key, value in given.items()
        if isinstance(value, str | int | float)
    }


def _read_polygons(shape: Any, arcs: list[Values] | None) -> Iterator[Polygon]:
    """`arcs` are those of a topology, whose shapes have no coordinates of their own."""
    kind = shape.get("type")
    if kind == "GeometryCollection":
        for member in shape["geometries"]:
            yield from _read_polygons(member, arcs)
    elif kind in ("Polygon", "MultiPolygon"):
        listed = shape["coordinates" if arcs is None else "arcs"]
        for polygon in filter(None, [listed] if kind == "Polygon" else listed):
            yield [
                _read_points(ring) if arcs is None else _join_arcs(ring, arcs) for ring in polygon
            ]


def _read_points(positions: Any) -> Values:
    points = np.array([position[:2] for position in positions], dtype=float)
    if points.shape[1:] != (2,) or not np.isfinite(points).all():
        raise ValueError("a position is not a pair of numbers")
    return points


def _decode_arc(positions: Any, transform: Any) -> Values:
    points = _read_points(positions)
    return points.cumsum(0) * transform["scale"] + transform["translate"] if transform else points


def _join_arcs(ring: list[int], arcs: list[Values]) -> Values:
    return np.concatenate([arcs[k] if k >= 0 else arcs[~k][::-1] for k in ring])
