"""sections.json: the report's findings, kept so that it can be drawn again without the model."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from attrs import asdict

from termcore.errors import InputError
from termcore.formats.files import read_bytes, require_known_version
from termcore.results.sections import BarChart, LineChart, Part, RegionMap, ReportTable, Section

FORMAT_VERSION = 1

_KINDS = {kind.__name__: kind for kind in (ReportTable, BarChart, LineChart, RegionMap)}


def write_sections(sections: Sequence[Section], path: Path) -> None:
    listed = [{"title": own.title, "parts": list(map(_plain, own.parts))} for own in sections]
    path.write_text(json.dumps({"termcore_format": FORMAT_VERSION, "sections": listed}), "utf-8")


def read_sections(path: Path) -> Callable[[], list[Section]]:
    """The file is read now, since another run may replace it, but parsed only if it is wanted."""
    return partial(_parse_sections, read_bytes(path), path)


def _parse_sections(text: bytes, path: Path) -> list[Section]:
    try:
        content = json.loads(text)
        require_known_version(content["termcore_format"], FORMAT_VERSION, path)
        return [Section(own["title"], map(_part, own["parts"])) for own in content["sections"]]
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged ({error}). Run the scenario again.") from error


def _plain(part: Part) -> Any:
    if isinstance(part, str):
        return part
    return {"kind": type(part).__name__, **asdict(part, recurse=False)}


def _part(plain: Any) -> Part:
    return plain if isinstance(plain, str) else _KINDS[plain.pop("kind")](**plain)
