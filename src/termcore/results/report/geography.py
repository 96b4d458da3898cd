"""Where a set of places is drawn: the user's outlines, those that ship, or else points."""

import warnings
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.database import Set
from termcore.errors import InputError, listing, suggest
from termcore.formats.files import located
from termcore.formats.outlines import Outline, Polygon, read_outlines
from termcore.formats.scenario import Scenario
from termcore.results.catalogue import Centres
from termcore.results.report.atlas import areas_of, squeeze_name
from termcore.results.report.wording import word_names

_GRID = 8000  # steps across a user's map; finer detail cannot be seen, and would fill the page


@frozen(eq=False)
class _Fit:
    key: str
    homes: dict[Outline, int]  # the place that each outline belongs to, by that property


@frozen(eq=False)
class OwnMap:
    """A user's outlines. `key` is the property that names them; blank for the one that fits."""

    path: Path
    key: str
    layers: list[list[Outline]]

    @classmethod
    def of(cls, scenario: Scenario) -> "OwnMap | None":
        if not scenario.map:
            if scenario.map_key:
                raise InputError("map_key names a property of the map's features. Give the map.")
            return None
        path = located(scenario.map, scenario.folder)
        own = cls(path, scenario.map_key, read_outlines(path))
        known = _properties(outline for layer in own.layers for outline in layer)
        if own.key and own.key not in known:
            raise InputError(f"The map {path} has no {own.key!r}. {suggest(own.key, known)}")
        return own

    def fitted(self, places: Set) -> list[list[Polygon]]:
        """The polygons of each place."""
        polygons: list[list[Polygon]] = [[] for _ in places.labels]
        for fit in self._best_fits(places)[:1]:
            for outline, home in fit.homes.items():
                polygons[home] += outline.polygons
        return polygons

    def require_fit(self, regions: Set) -> None:
        if not (fits := self._best_fits(regions)):
            first = listing(f"{key} = {name!r}" for key, name in self.layers[0][0].names.items())
            raise InputError(
                f"Nothing in the map {self.path} is named like the regions "
                f"({listing(regions.labels, 4)}). Its first feature has {first or 'no names'}. "
                "Give each feature a property with a region's label, code or title, and name "
                "that property in map_key."
            )
        best, *rivals = fits
        for rival in rivals:
            clash = any(best.homes.get(own, home) != home for own, home in rival.homes.items())
            if clash and not _is_row_number(rival.key):
                raise InputError(
                    f"In the map {self.path}, {best.key!r} and {rival.key!r} both fit the regions, "
                    "but disagree. Name the right property in map_key."
                )
        drawn = set(best.homes.values())
        if lost := [label for k, label in enumerate(regions.labels) if k not in drawn]:
            warnings.warn(f"The map {self.path} has no outline for {listing(lost)}.", stacklevel=2)

    def _best_fits(self, places: Set) -> list[_Fit]:
        """The properties, in any layer, that give the most places an outline."""
        homes, fits = _homes(places), []
        for layer in self.layers:
            for key in [self.key] if self.key else sorted(_properties(layer), key=_is_row_number):
                named = ((own, _spelling(own.names.get(key, ""))) for own in layer)
                fits.append(_Fit(key, {own: homes[name] for own, name in named if name in homes}))
        counts = [len(set(fit.homes.values())) for fit in fits]
        return [fit for fit, count in zip(fits, counts, strict=True) if 0 < count == max(counts)]


def geography(places: Set, centres: Centres, own: OwnMap | None) -> dict[str, Any]:
    """What the page needs to draw the places. With neither outlines nor points it draws bars."""
    drawn: dict[str, Any] = {"names": word_names(places), "points": centres, "areas": {}}
    if own and any(fitted := own.fitted(places)):
        points = np.concatenate([p[0] for polygons in fitted for p in polygons])
        step = float(np.ptp(points, axis=0).max()) / _GRID or 1.0
        drawn["shapes"] = [_thin_polygons(polygons, step) for polygons in fitted]
        if (np.abs(points) > (361, 91)).any():  # metres or the like, not degrees
            drawn |= {"projected": True, "points": ()}
    else:
        drawn["areas"] = areas_of(places, centres)
    return drawn


def _properties(outlines: Iterable[Outline]) -> list[str]:
    return list(dict.fromkeys(key for outline in outlines for key in outline.names))


def _is_row_number(key: str) -> bool:
    """Such a property may match numeric codes by chance, so it loses a tie."""
    return key.casefold() in ("id", "fid", "gid", "objectid")


def _spelling(name: str) -> str:
    return squeeze_name(name).lstrip("0")  # a code stored as a number has lost its leading zeros


def _homes(places: Set) -> dict[str, int]:
    """The region that a name stands for: its own, or that of a place inside it."""
    homes = {_spelling(name): k for k, own in enumerate(places.places) for name in own}
    for names in (places.titles, places.codes, places.labels):
        spelt = [_spelling(name) for name in names]
        shared = {name for name, count in Counter(spelt).items() if count > 1}
        homes |= {name: k for k, name in enumerate(spelt) if name not in shared}
    homes.pop("", None)
    return homes


def _thin_polygons(polygons: list[Polygon], step: float) -> list[Any]:
    """Points moved to a grid, so that neighbours still share their borders."""
    digits = 1 - int(np.floor(np.log10(step)))

    def ring(points: Values) -> list[Any]:
        cells = np.round(np.vstack([points, points[:1]]) / step)
        moved = np.append(True, np.diff(cells, axis=0).any(axis=1))
        return np.round(cells[moved] * step, digits).tolist()

    thinned = ([ring(points) for points in polygon] for polygon in polygons)
    visible = [[r for r in rings if len(r) > 3] for rings in thinned if len(rings[0]) > 3]
    return visible or [[polygon[0].tolist()] for polygon in polygons[:1]]
