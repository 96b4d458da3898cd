"""Write a drafted recipe, and try it."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import tomli_w
from attrs import frozen

from termcore.builder.drafting.candidates import choose_tables
from termcore.builder.drafting.keys import Section, describe_tables
from termcore.builder.national import NationalSettings, build_national
from termcore.builder.national.sectors import make_label
from termcore.builder.report import Report
from termcore.errors import InputError
from termcore.formats.csv_files import write_csv
from termcore.formats.files import located, replacing
from termcore.formats.settings import structure
from termcore.formats.tables import remove_prefix

RECIPE_FILE, NAMES_FILE = "recipe.toml", "sectors.csv"
MARK = "CONFIRM"

_START = f"""\
# A draft. Each guess is marked {MARK}: check it against the table, and delete the mark.
# The manual's pages "National tables" and "Building a database" describe every key.
"""
_MARGINS = """
# The table has no margins. To make some from users' purchases of trade and transport:
# [national.margins]
# goods = "first good..last good"
# shares = { Wholesale = 0.9, Retail = 0.9, Road = 0.4 }
"""
_REGIONS = """
# As it stands, this builds one region. To divide it:
# [places]
# file = "places.csv"  # label, latitude, longitude, population
#
# [[activity.output]]
# file = "jobs.csv"  # a row for each sector, a column for each place
# sector = "sector"
"""


@frozen
class Draft:
    """A drafted recipe, and what came of trying it.

    Attributes:
        path: The file written.
        guesses: What to confirm: the key, its value and the evidence.
        report: That of building the national database from it.
        fault: Why that failed, so that the recipe needs an edit; blank if it did not.
    """

    path: Path
    guesses: tuple[str, ...]
    report: Report
    fault: str


def draft_recipe(
    files: Sequence[Path], folder: Path, sheets: Sequence[str], where: Mapping[str, str]
) -> Draft:
    """Write a recipe for the tables in these files into a folder. No file is replaced."""
    path = _require_free(folder, RECIPE_FILE)
    if not files:
        raise InputError("Name at least one national table to draft a recipe from.")
    files = [located(file, Path()) for file in files]
    sections, codes = describe_tables(choose_tables(files, sheets, where))
    if any(remove_prefix(code) != code for code in codes):
        rows = [(code, make_label(remove_prefix(code))) for code in codes]
        write_csv(_require_free(folder, NAMES_FILE), [("code", "label"), *rows])
        sections[0].values["sectors"] = NAMES_FILE
    has_margins = any("margins" in section.values for section in sections)
    title = " ".join(
        [files[0].name.partition(".")[0], *sections[1].values.get("where", {}).values()]
    )
    text = f"{_START}title = {_write_value(title, folder)}\n"
    text += "".join(_write_section(section, folder) for section in sections)
    text += _MARGINS * (not has_margins) + _REGIONS
    with replacing(path) as temporary:
        temporary.write_text(text, "utf-8")
    report, fault = Report(title), ""
    try:
        with report.collect_warnings():
            given = tomllib.loads(text)["national"]
            build_national(
                structure(given, NationalSettings, f"{path}, [national]", folder), report
            )
    except InputError as error:
        fault = str(error)
    guesses = (
        f"{section.name}.{name} = {_write_value(section.values[name], folder)}: {reason}"
        for section in sections
        for name, reason in section.doubts.items()
    )
    return Draft(path, tuple(guesses), report, fault)


def _require_free(folder: Path, name: str) -> Path:
    if (folder / name).exists():
        raise InputError(f"{folder} already has {name}. Choose another folder.")
    return folder / name


def _write_section(section: Section, folder: Path) -> str:
    lines = ["", f"[{section.name}]"]
    for name, value in section.values.items():
        doubt = section.doubts.get(name)
        comment = _write_comment(f"{MARK}: {doubt}") if doubt else ""
        lines.append(f"{name} = {_write_value(value, folder)}  {comment}".rstrip())
    return "\n".join([*lines, *map(_write_comment, section.remarks), ""])


def _write_comment(text: str) -> str:
    return "# " + re.sub(r"[\x00-\x1f\x7f]", " ", text)


def _write_value(value: Any, folder: Path) -> str:
    """TOML on one line. A file is named from the recipe's folder if it is in or beside it."""
    if isinstance(value, Path):
        is_near = value.is_relative_to(folder.resolve().parent)
        value = Path(os.path.relpath(value, folder.resolve()) if is_near else value).as_posix()
    if isinstance(value, Mapping):
        return "{ " + _join(tomli_w.dumps({k: v}).strip() for k, v in value.items()) + " }"
    if isinstance(value, list):
        return f"[{_join(_write_value(item, folder) for item in value)}]"
    return tomli_w.dumps({"key": value}).strip().removeprefix("key = ")


def _join(items: Iterable[str]) -> str:
    return ", ".join(items)
