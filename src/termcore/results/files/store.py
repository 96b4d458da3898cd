"""results.nc: the small variables, labelled, and the solution from which any other follows."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from attrs import asdict

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError
from termcore.formats.files import require_known_version
from termcore.formats.netcdf_files import new_netcdf, open_netcdf
from termcore.model.model import Model, Point
from termcore.results.catalogue import Catalogue, Entry
from termcore.solve.outcome import ExactOutcome, LinearOutcome, Outcome
from termcore.solve.route import Route
from termcore.solve.stepping import Steps

FORMAT_VERSION = 1
_SLOTTED_VERSION = 2  # of this file alone, and only if its solution holds an input in slots


def write_store(
    path: Path, catalogue: Catalogue, stored: Mapping[str, Values], outcome: Outcome
) -> None:
    with new_netcdf(path) as file:
        version = _SLOTTED_VERSION if outcome.model.slots else FORMAT_VERSION
        file.termcore_format, file.termcore_content = version, "result"
        file.catalogue = json.dumps(_list_catalogue(catalogue))
        for name, set_ in catalogue.sets.items():
            file.createDimension(name, len(set_))
            file.createVariable(name, str, (name,))[:] = np.array(set_.labels, dtype=object)
        variables = {}
        for title in stored:
            entry = catalogue.entries[title]
            variables[title] = file.createVariable(title, "f8", entry.axes, fill_value=False)
            variables[title].setncatts({"long_name": entry.description, "units": entry.unit.text})
        _write_solution(file.createGroup("solution"), outcome)
        for title, values in stored.items():  # after all definitions, which is much quicker
            variables[title][...] = values


def read_store(path: Path) -> tuple[Catalogue, dict[str, Values], Callable[[Model], Outcome]]:
    try:
        with open_netcdf(path) as file:
            file.set_auto_mask(False)
            require_known_version(int(file.termcore_format), _SLOTTED_VERSION, path)
            listed = json.loads(file.catalogue)
            catalogue = Catalogue(
                {
                    title: Entry(**entry, level=listed.get("levels", {}).get(title, ""))
                    for title, entry in listed["entries"].items()
                },
                {name: Set(**set_) for name, set_ in listed["sets"].items()},
                listed.get("centres", {}),
            )
            kept = [title for title in catalogue.entries if title in file.variables]
            stored = {title: np.asarray(file[title][...]) for title in kept}
            return catalogue, stored, _read_solution(file["solution"])
    except (OSError, RuntimeError, ValueError, AttributeError, LookupError) as error:
        raise InputError(f"{path} is missing or damaged ({error}). Run it again.") from error


def _list_catalogue(catalogue: Catalogue) -> dict[str, Any]:
    listed: dict[str, Any] = asdict(catalogue) | {"levels": {}}
    for title, entry in listed["entries"].items():
        entry["unit"] = entry["unit"]["text"]
        if level := entry.pop("level"):
            listed["levels"][title] = level
    return listed


def _write_solution(group: Any, outcome: Outcome) -> None:
    """One long vector: each point in turn, and in each the inputs in the order listed."""
    contents: dict[str, Any] = {"exact": isinstance(outcome, ExactOutcome)}
    if isinstance(outcome, ExactOutcome):
        route = outcome.route.points if outcome.route else ()
        points = [outcome.point, *route, *(point for _, point in outcome.enlarged)]
        contents |= {"route": len(route), "weights": [weight for weight, _ in outcome.enlarged]}
    else:
        points = [point for solve in outcome.directions for point in solve]
        contents |= {"steps": asdict(outcome.steps), "parts": outcome.parts}
    if outcome.model.slots:
        contents["slots"] = outcome.model.slots
    shapes = {name: values.shape for name, values in points[0].items()}
    group.contents = json.dumps(contents | {"inputs": shapes})
    vector = np.concatenate([point[name].ravel() for point in points for name in shapes])
    group.createDimension("position", len(vector))
    group.createVariable("inputs", "f8", ("position",), fill_value=False)[:] = vector


def _read_solution(group: Any) -> Callable[[Model], Outcome]:
    contents, vector = json.loads(group.contents), np.asarray(group["inputs"][:])

    def next_point() -> Point:
        nonlocal vector
        point = {}
        for name, shape in contents["inputs"].items():
            values, vector = np.split(vector, [int(np.prod(shape))])
            point[name] = values.reshape(shape)
        return point

    if contents["exact"]:
        point = next_point()
        way = [next_point() for _ in range(contents.get("route", 0))]
        enlarged = tuple((weight, next_point()) for weight in contents.get("weights", ()))
        listed = contents.get("slots", {}).items()
        slots = {name: tuple(own and tuple(own) for own in axes) for name, axes in listed}
        return lambda model: ExactOutcome(
            model.with_slots(slots), point, route=Route(way) if way else None, enlarged=enlarged
        )
    steps, parts = Steps(**contents["steps"]), tuple(contents["parts"])
    directions = [[next_point() for _ in range(1 + len(parts))] for _ in range(steps.solves)]
    return lambda model: LinearOutcome(model, steps, directions, parts)
