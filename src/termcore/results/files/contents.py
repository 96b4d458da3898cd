"""contents.json: which files in a result's folder are ours, and whether they are as written."""

import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from attrs import asdict, frozen

from termcore.errors import DamagedFileError, listing, warn_user
from termcore.formats.checksums import (
    read_seal,
    read_sealed_json,
    require_intact_netcdf,
    write_sealed_json,
)
from termcore.formats.files import read_text, require_known_version
from termcore.results.files.contributions import PATH_FILE
from termcore.results.files.store import FORMAT_VERSION

SCENARIO, RUN, STORE, MACRO, DATABASE, PATHS, REPORT, SECTIONS, OUTLINES, CONTENTS = FILES = (
    "scenario.toml",
    "run.json",
    "results.nc",
    "macro.csv",
    "database.nc",
    "paths.nc",
    "report.html",
    "sections.json",
    "report-map.json",
    "contents.json",
)
SENSITIVITY, RUNS, SWEEP = "sensitivity.csv", "runs.csv", "sweep.csv"

_READ_BACK = (RUN, STORE, DATABASE, PATHS, SECTIONS, OUTLINES)
_STUDY_FILES = {"Sensitivity": (SENSITIVITY, RUNS), "Sweep": (SWEEP,)}  # by section of the report
_CHECKED_AT_ONCE = 2**26  # bytes; a larger database is checked when it is opened
_SAME_WRITING = 10  # seconds


@frozen
class Contents:
    """The scenario as it was solved, and a checksum for each file that termcore wrote."""

    scenario: str
    checksums: Mapping[str, str]


def write_contents(folder: Path, earlier: Contents | None = None) -> None:
    """List all the files in a folder, beside any `earlier` ones that stay."""
    checksums = {file.name: _find_checksum(file) for file in sorted(folder.iterdir())}
    contents = Contents(
        earlier.scenario if earlier else read_text(folder / SCENARIO),
        {**(earlier.checksums if earlier else {}), **checksums},
    )
    write_sealed_json(folder / CONTENTS, {"termcore_format": FORMAT_VERSION, **asdict(contents)})


def read_contents(folder: Path) -> Contents | None:
    """None for a folder that was written without this list."""
    if not (folder / CONTENTS).exists():
        return None
    listed = read_sealed_json(folder / CONTENTS)
    require_known_version(listed["termcore_format"], FORMAT_VERSION, folder / CONTENTS)
    return Contents(listed["scenario"], listed["checksums"])


def is_result(folder: Path) -> bool:
    """Whether termcore wrote a result here, even one that has been damaged since."""
    with suppress(OSError, ValueError, TypeError):
        if "termcore_format" in json.loads((folder / RUN).read_bytes()):
            return True
    return all((folder / name).is_file() for name in (STORE, DATABASE, MACRO))


def require_intact(folder: Path, contents: Contents | None) -> None:
    """Refuse a folder whose results have changed, and mention a change in any other file."""
    if contents is None:
        if _is_edited_later(folder / SCENARIO):
            warn_user(f"{folder / SCENARIO} is newer than the results, and may not describe them.")
        return
    changed = _list_changed(folder, contents)
    for name in (name for name in changed if name in _READ_BACK):
        if (folder / name).exists() or name != DATABASE:  # the small results do without that
            raise DamagedFileError(
                f"{folder / name} is damaged or missing: it is not as it was written. "
                "Copy the folder again, or run the scenario again."
            )
    if (database := folder / DATABASE).exists() and database.stat().st_size <= _CHECKED_AT_ONCE:
        require_intact_netcdf(database)
    if edited := [name for name in changed if (folder / name).exists()]:
        warn_user(
            f"Changed or damaged since the run, in {folder}: {listing(edited)}. "
            "What is shown here is the run as it was solved."
        )


def list_own_files(folder: Path) -> set[str]:
    """The files that an earlier run wrote, and that nobody has edited since."""
    if not is_result(folder):
        return set()
    with suppress(DamagedFileError):
        if contents := read_contents(folder):
            return {CONTENTS, *contents.checksums} - set(_list_changed(folder, contents))
    own = {*FILES, PATH_FILE}
    with suppress(OSError, ValueError, LookupError, TypeError):
        for section in json.loads((folder / SECTIONS).read_bytes())["sections"]:
            own.update(_STUDY_FILES.get(section["title"], ()))
    return own - {name for name in own if name != REPORT and _is_edited_later(folder / name)}


def _list_changed(folder: Path, contents: Contents) -> list[str]:
    return [
        name
        for name, checksum in contents.checksums.items()
        if Path(name).name != name
        or not (folder / name).is_file()
        or _find_checksum(folder / name) != checksum
    ]


def _find_checksum(file: Path) -> str:
    """A netCDF file's own, which is checked when it is opened. Line ends do not count in a text."""
    if file.suffix == ".nc":
        return read_seal(file)
    text = file.read_bytes().replace(b"\r\n", b"\n")
    return f"{zlib.crc32(text):08x}"


def _is_edited_later(file: Path) -> bool:
    """Without checksums, the time of writing is all there is to go by."""
    with suppress(OSError):
        written = file.with_name(RUN).stat().st_mtime
        return file.suffix in (".toml", ".csv") and file.stat().st_mtime > written + _SAME_WRITING
    return False
