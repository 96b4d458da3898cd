"""Maps of results: the values that they offer, and `Map`, which a notebook draws."""

import html
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.database import Set
from termcore.database.sets import REGIONAL_AXES
from termcore.errors import InputError, in_field, listing
from termcore.formats.files import replacing
from termcore.formats.scenario import Scenario
from termcore.model.selection import Selection
from termcore.results.catalogue import PERIOD
from termcore.results.data import ResultData
from termcore.results.paths import choose_headline, find_baseline
from termcore.results.report.geography import OwnMap
from termcore.results.report.packing import pack_array
from termcore.results.report.wording import word_names

NOT_PLACES = ("COM", "IND", "MAR", "OCC", "SRC", "USR", "HOU", "FINDEM", "MACRO", PERIOD)
_MOST_VALUES = 300_000  # in one map: 1.6 MB of the page


@frozen(repr=False)
class Map:
    """A map as a page that works offline. A notebook draws it."""

    title: str
    page: str

    def __repr__(self) -> str:
        return f"<Map of {self.title}>"

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="{html.escape(self.title)}" sandbox="allow-scripts allow-downloads" '
            'width="100%" '
            f'height="700" style="border: 0" srcdoc="{html.escape(self.page)}"></iframe>'
        )

    def save(self, path: str | PathLike[str]) -> None:
        """Write the map as an HTML file."""
        write_page(self.page, path)


@frozen(eq=False)
class _Layer:
    group: str
    title: str
    unit: str
    values: Values  # [period, place]


def write_page(page: str, path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path} is to be a web page. End its name in .html.")
    with replacing(path) as temporary:
        temporary.write_text(page, "utf-8")


def require_usable_map(scenario: Scenario, regions: Set) -> None:
    """Find a fault in the scenario's map before the solve, not after it."""
    with in_field("map"):
        if own := OwnMap.of(scenario):
            own.require_fit(regions)


def axis_of_places(result: ResultData, selections: Sequence[str]) -> str:
    """The axis along which all the selections are drawn."""
    parts = (result.select(text)[1] for text in selections)
    axes = {part.axes[_places_at(part)] for part in parts}
    if len(found := {"REG" if axis in REGIONAL_AXES else axis for axis in axes}) != 1:
        raise InputError(f"A map needs results for one set of places, not {sorted(found)}.")
    return found.pop()


def map_values(result: ResultData, selections: Sequence[str]) -> dict[str, Any]:
    """A map's choices. If they are too many, only the peak period and the largest are kept."""
    layers = [layer for text in selections for layer in _layers(result, text)]
    periods, peak = list(result.periods), choose_headline(result)[1]
    if periods and sum(layer.values.size for layer in layers) > _MOST_VALUES:
        at, periods = periods.index(peak), [peak]
        layers = [_at_period(layer, at) for layer in layers]
    sizes = [
        np.nan_to_num(np.abs(layer.values)).max() if layer.group else np.inf for layer in layers
    ]
    room = max(1, _MOST_VALUES // max(layer.values.size for layer in layers))
    kept = [layers[k] for k in sorted(np.argsort(np.negative(sizes), kind="stable")[:room])]
    return {
        "periods": periods,
        "peak": periods.index(peak) if periods else 0,
        "omitted": len(layers) - len(kept),
        "layers": [
            {
                "group": own.group,
                "title": own.title,
                "unit": own.unit,
                "values": pack_array(own.values),
            }
            for own in kept
        ],
    }


def _places_at(part: Selection) -> int:
    """Of the axes that may be places, one with several elements; and regions before others."""
    ranked = [
        (length > 1, axis == "REG", axis in REGIONAL_AXES, at)
        for at, (axis, length) in enumerate(zip(part.axes, part.shape, strict=True))
        if axis not in NOT_PLACES
    ]
    if not ranked:
        over = f"is by {listing(part.axes)}" if part.axes else "is one number"
        raise InputError(f"{part.name} {over}, so it has no map. Try one by region, like xgdpexp.")
    return max(ranked)[-1]


def _layers(result: ResultData, selection: str) -> Iterator[_Layer]:
    """One for each combination of the elements that are neither places nor periods."""
    entry, part = result.select(selection)
    values = result.read(part)
    at = _places_at(part)
    dated = PERIOD in part.axes and part.shape[-1] == len(result.periods)
    if dated and part.positions[-1]:
        values = values[..., np.argsort(part.positions[-1])]
    others = [k for k in range(len(part.axes) - dated) if k != at]
    names = [
        [own[k] for k in part.positions[axis] or range(len(own))]
        for axis in others
        if (own := word_names(part.sets[axis]))
    ]
    count, places = prod(map(len, names)), len(part.sets[at])
    chosen = np.moveaxis(values, at, -1).reshape(count, -1, part.shape[at])
    spread = np.full((*chosen.shape[:2], places), np.nan)
    spread[..., list(part.positions[at] or range(places))] = chosen
    meaning = f"{entry.description or entry.title} ({entry.title})"
    unit = entry.unit.text
    if entry.unit.is_percentage and find_baseline(result):
        unit = "% from baseline"
    for elements, own_values in zip(product(*names), spread, strict=True):
        if count > 1:
            yield _Layer(meaning, ", ".join(elements), unit, own_values)
        else:
            title = f"{meaning}: {', '.join(elements)}" if elements else meaning
            yield _Layer("", title, unit, own_values)


def _at_period(layer: _Layer, at: int) -> _Layer:
    values = layer.values[[min(at, len(layer.values) - 1)]]
    return _Layer(layer.group, layer.title, layer.unit, values)
