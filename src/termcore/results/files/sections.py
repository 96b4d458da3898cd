"""sections.json: the report's findings, kept so that it can be drawn again without the model."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from attrs import asdict

from termcore.errors import InputError
from termcore.formats.files import read_bytes, require_known_version
from termcore.results.sections import (
    BarChart,
    KeyFigures,
    LineChart,
    Part,
    PlaceViews,
    RegionMap,
    ReportTable,
    Section,
)

FORMAT_VERSION = 1

# These stand apart in the file, with their positions, so that older readers pass them over.
_FURTHER = (KeyFigures, PlaceViews)
_KINDS = {kind.__name__: kind for kind in (ReportTable, BarChart, LineChart, RegionMap, *_FURTHER)}


def write_sections(sections: Sequence[Section], path: Path) -> None:
    listed = list(map(_write_section, sections))
    path.write_text(json.dumps({"termcore_format": FORMAT_VERSION, "sections": listed}), "utf-8")


def read_sections(path: Path) -> Callable[[], list[Section]]:
    """The file is read now, since another run may replace it, but parsed only if it is wanted."""
    return partial(_parse_sections, read_bytes(path), path)


def _parse_sections(text: bytes, path: Path) -> list[Section]:
    try:
        content = json.loads(text)
        require_known_version(content["termcore_format"], FORMAT_VERSION, path)
        return list(map(_read_section, content["sections"]))
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged ({error}). Run the scenario again.") from error


def _write_section(section: Section) -> dict[str, Any]:
    parts = list(enumerate(section.parts))
    return {
        "title": section.title,
        "parts": [_plain(part) for _, part in parts if not isinstance(part, _FURTHER)],
        "further": [(at, _plain(part)) for at, part in parts if isinstance(part, _FURTHER)],
    }


def _read_section(plain: dict[str, Any]) -> Section:
    parts = list(plain["parts"])
    for at, part in plain.get("further", ()):
        parts.insert(at, part)
    return Section(plain["title"], map(_part, parts))


def _plain(part: Part) -> Any:
    if isinstance(part, str):
        return part
    return {"kind": type(part).__name__, **asdict(part, recurse=False)}


def _part(plain: Any) -> Part:
    return plain if isinstance(plain, str) else _KINDS[plain.pop("kind")](**plain)
