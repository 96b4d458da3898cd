"""Starting a project folder."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import tomli_w

from termcore.errors import InputError, listing
from termcore.formats.files import File, read_text, replacing
from termcore.formats.scenario import PROJECT_FILE, read_scenario
from termcore.host.plugins import find_form_example, gather_offers
from termcore.model.given import is_file_name
from termcore.run.setup import find_example

if TYPE_CHECKING:
    from termcore.builder.drafting import Draft


def start_project(folder: Path, example: str) -> tuple[str, Path]:
    """Write a copy of an example; give the command that runs it, and its path."""
    if example not in gather_offers("termcore_examples") and (other := find_form_example(example)):
        form, source = other
        _write_new_files(folder, {form.source: read_text(source)})
        return form.command, folder / form.source
    source = find_example(example)
    scenario = read_scenario(source)
    defaults = {"database": scenario.database, "plugins": list(scenario.plugins)}
    heading = "# Defaults for every scenario in this folder and below it.\n"
    texts = {PROJECT_FILE: heading + tomli_w.dumps(defaults), "scenario.toml": read_text(source)}
    named = (scenario.database, *scenario.aggregate.values(), *scenario.parameters.values())
    for name in filter(is_file_name, (*named, *(value for _, value in scenario.each_shock()))):
        texts[name] = read_text(source.parent / name)
    _write_new_files(folder, texts)
    return "simulate", folder / "scenario.toml"


def _write_new_files(folder: Path, texts: Mapping[str, str]) -> None:
    if taken := [name for name in texts if (folder / name).exists()]:
        raise InputError(f"{folder} already has {listing(taken)}. Choose another folder.")
    for name, text in texts.items():
        with replacing(folder / name) as path:
            path.write_text(text, "utf-8")


def draft_recipe(
    tables: File | Iterable[File],
    folder: File = ".",
    *,
    sheets: str | Iterable[str] = (),
    where: Mapping[str, object] | None = None,
) -> "Draft":
    """Inspect a country's published tables, and write a recipe.toml for them into a folder.

    The answer has the recipe's `.path`, the `.guesses` to confirm, the `.report` of a trial build
    and, if that failed, the `.fault`.

    Args:
        tables: A symmetric table, or the use, supply and import tables in any order.
        sheets: Those to look at, if not all.
        where: Chooses one table from a file of many, as in `{"geo": "DE"}`.
    """
    from termcore.builder import drafting

    files = [tables] if isinstance(tables, str | PathLike) else tables
    return drafting.draft_recipe(
        [Path(file) for file in files],
        Path(folder),
        [sheets] if isinstance(sheets, str) else list(sheets),
        {column: str(entry) for column, entry in (where or {}).items()},
    )
