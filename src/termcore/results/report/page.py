"""Sections as one HTML page that needs nothing else."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import asdict, evolve

from termcore.errors import InputError
from termcore.formats.files import File, located
from termcore.results.data import ResultData
from termcore.results.paths import describe_extract
from termcore.results.report.atlas import VENDOR, read_vendored
from termcore.results.report.gathering import gather_sections
from termcore.results.report.geography import OwnMap, geography
from termcore.results.report.maps import Map, axis_of_places, map_values, write_page
from termcore.results.report.names import list_search_keys, respell
from termcore.results.report.record import (
    checks_section,
    failed_checks,
    scenario_section,
    verdict,
)
from termcore.results.sections import (
    Cell,
    KeyFigures,
    Part,
    PlaceViews,
    RegionMap,
    ReportTable,
    Section,
)
from termcore.support.cache import cache_folder

if TYPE_CHECKING:
    import jinja2

_ASSETS = Path(__file__).parent / "assets"
_SCRIPTS = ("common", "saving", "charts", "shapes", "outlines", "maps", "tables", "places", "page")


def write_report(
    result: ResultData, path: File, outlines: File | None = None, key: str | None = None
) -> None:
    """`outlines` and `key` take the place of the scenario's map and map_key."""
    if extract := describe_extract(result):
        raise InputError(f"This result is {extract}. Make the report from the whole result.")
    page = _page(
        result,
        [*gather_sections(result), scenario_section(result), checks_section(result)],
        outlines,
        key,
        title=result.scenario.title or "Simulation",
        database=result.run["database"].get("title", ""),
        verdict=verdict(result),
        failed=bool(failed_checks(result)),
    )
    write_page(page, path)


def map_page(
    result: ResultData, selections: Sequence[str], outlines: File | None, key: str | None
) -> Map:
    title = ", ".join(selections)
    section = Section(title, [RegionMap(result.scenario.title, selections)])
    return Map(title, _page(result, [section], outlines, key, title=title, alone=True))


def _page(
    result: ResultData,
    sections: Sequence[Section],
    outlines: File | None,
    key: str | None,
    **head: Any,
) -> str:
    figures: list[dict[str, Any]] = []
    views: list[dict[str, Any]] = []

    def show_item(part: Part) -> dict[str, Any]:
        if isinstance(part, str):
            return {"kind": "text", "text": part}
        if isinstance(part, ReportTable):
            return _table(part)
        if isinstance(part, KeyFigures):
            return {"kind": "figures", "figures": part.figures}
        if isinstance(part, PlaceViews):
            views.append(asdict(part, recurse=False))
            return {"kind": "views", "first": len(views) == 1}
        if isinstance(part, RegionMap):
            axis = axis_of_places(result, part.selections)
            figure = {"axis": axis, **map_values(result, part.selections)}
        else:
            figure = asdict(part, recurse=False) | {"series": list(part.series.items())}
        figures.append(figure | {"kind": type(part).__name__, "title": part.title})
        return {"kind": type(part).__name__, "title": part.title, "number": len(figures) - 1}

    drawn = [(own.title, list(map(show_item, own.parts))) for own in respell(result, sections)]
    catalogue, axes = result.catalogue, sorted({f["axis"] for f in figures if "axis" in f})
    named = {"REG", "IND", *axes, *(view["axis"] for view in views)} & catalogue.sets.keys()
    own = _own_map(result, axes, outlines, key)
    places = {
        axis: geography(catalogue.sets[axis], catalogue.centres.get(axis, ()), own) for axis in axes
    }
    atlases = {name for where in places.values() for name in _atlases(where)}
    return _template().render(
        head,
        sections=drawn,
        data={
            "figures": figures,
            "places": places,
            "views": views,
            "sets": {axis: list_search_keys(catalogue.sets[axis]) for axis in sorted(named)},
            "periods": result.periods,
        },
        atlases={name: read_vendored(f"{name}.json") for name in sorted(atlases)},
        libraries=read_vendored("charts.js"),
        licences=(VENDOR / "LICENSES.txt").read_text("utf-8"),
        scripts=_SCRIPTS,
        asset=lambda name: (_ASSETS / name).read_text("utf-8"),
    )


def _own_map(
    result: ResultData, axes: Sequence[str], outlines: File | None, key: str | None
) -> OwnMap | None:
    """The scenario's map was checked before the solve; another must fit one of the axes."""
    scenario = result.scenario
    if outlines:
        scenario = evolve(scenario, map=str(located(outlines, Path())), map_key="")
    own = OwnMap.of(evolve(scenario, map_key=key or scenario.map_key))
    if own and axes and (outlines or key):
        sets = (result.catalogue.sets[axis] for axis in axes)
        own.require_fit(max(sets, key=lambda places: sum(map(bool, own.fitted(places)))))
    return own


def _atlases(where: dict[str, Any]) -> list[str]:
    """Bare points are drawn over the land."""
    bare = where["points"] and "shapes" not in where
    return list(where["areas"]) or (["countries"] if bare else [])


def _table(table: ReportTable) -> dict[str, Any]:
    columns = table.columns.values()
    numeric = [not any(isinstance(cell, str) for cell in cells) for cells in columns]
    return {
        "kind": "table",
        "title": table.title,
        "headings": list(zip(table.columns, numeric, strict=True)),
        "rows": list(zip(*map(_cells, columns), strict=True)),
    }


def _cells(cells: Sequence[Cell]) -> list[tuple[str, str | None]]:
    """Each cell's text, and for a number the value by which it is sorted."""
    form = _number_format([cell for cell in cells if isinstance(cell, float)])

    def show_item(cell: Cell) -> tuple[str, str | None]:
        if isinstance(cell, str):
            return cell, None
        return ("", "") if cell is None else (format(cell, form), f"{cell:.9g}")

    return [show_item(cell) for cell in cells]


def _number_format(numbers: Sequence[float]) -> str:
    """One format for a column, with enough decimals for its largest number."""
    largest = max(map(abs, numbers), default=0.0)
    if largest and all(number.is_integer() for number in numbers):
        return "z,.0f"
    if 0 < largest < 1e-5 and min(numbers) >= 0 and len(set(numbers)) > 1:  # gaps and residuals
        return ".1e"
    digits = math.floor(math.log10(largest)) if largest > 1e-5 else 0
    return f"z,.{max(0, min(4 - digits, max(3, 1 - digits)))}f"


@cache
def _template() -> "jinja2.Template":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "sort_keys": False}
    with suppress(OSError, EOFError, ValueError):  # compiling it takes longer than filling it in
        compiled = jinja2.FileSystemBytecodeCache(str(cache_folder()), "report-%s.cache")
        return environment.overlay(bytecode_cache=compiled).get_template("page.html")
    return environment.get_template("page.html")
