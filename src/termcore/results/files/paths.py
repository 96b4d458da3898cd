"""paths.nc: the baseline and the policy path of a run over periods."""

import json
from collections.abc import Sequence
from itertools import accumulate
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.formats.netcdf_files import new_netcdf, open_netcdf
from termcore.model.model import Point
from termcore.results.files.store import FORMAT_VERSION
from termcore.results.paths import PATHS, PathSource, Track
from termcore.solve.route import Route


def write_paths(source: PathSource, path: Path) -> None:
    """Both paths: a group for each, with its stored variables and every period's solution."""
    catalogue = source.whole.catalogue
    with new_netcdf(path) as file:
        file.termcore_format, file.termcore_content = FORMAT_VERSION, "paths"
        for name, set_ in catalogue.sets.items():
            file.createDimension(name, len(set_))
            file.createVariable(name, str, (name,))[:] = np.array(set_.labels, dtype=object)
        filled = []
        for name, track in source.tracks.items():
            group = file.createGroup(name)
            for title, values in track.stored.items():
                axes = catalogue.entries[title].axes
                filled.append((group.createVariable(title, "f8", axes), values))
            solution = group.createGroup("solution")
            ways = [point for route in track.routes.values() for point in route.points]
            contents, vector = _pack_points([*track.points, *ways])
            solution.contents = json.dumps(contents[: len(track.points)])
            rest = iter(contents[len(track.points) :])
            routes = {k: [next(rest) for _ in route.points] for k, route in track.routes.items()}
            solution.routes = json.dumps(routes)
            solution.createDimension("position", len(vector))
            filled.append((solution.createVariable("inputs", "f8", ("position",)), vector))
        for variable, values in filled:  # after all definitions, which is much quicker
            variable[...] = values


def read_paths(path: Path) -> dict[str, Track]:
    try:
        with open_netcdf(path) as file:
            file.set_auto_mask(False)
            return {name: _read_track(file[name]) for name in PATHS}
    except (OSError, RuntimeError, ValueError, AttributeError, LookupError) as error:
        raise InputError(f"{path} is missing or damaged ({error}). Run it again.") from error


def _pack_points(points: Sequence[Point]) -> tuple[list[dict[str, Any]], Values]:
    """Each input's start and shape in one long vector. An array that periods share is in once."""
    arrays = {id(values): values for point in points for values in point.values()}
    starts = dict(
        zip(arrays, accumulate((a.size for a in arrays.values()), initial=0), strict=False)
    )
    contents = [{k: (starts[id(v)], v.shape) for k, v in point.items()} for point in points]
    return contents, np.concatenate([values.ravel() for values in arrays.values()])


def _read_track(group: Any) -> Track:
    solution = group["solution"]
    vector = np.asarray(solution["inputs"][:])

    def unpack_points(contents: list[dict[str, Any]]) -> list[Point]:
        return [
            {name: vector[k : k + prod(shape)].reshape(shape) for name, (k, shape) in point.items()}
            for point in contents
        ]

    ways = json.loads(getattr(solution, "routes", "{}"))
    return Track(
        unpack_points(json.loads(solution.contents)),
        {title: np.asarray(v[...]) for title, v in group.variables.items()},
        {int(period): Route(unpack_points(way)) for period, way in ways.items()},
    )
