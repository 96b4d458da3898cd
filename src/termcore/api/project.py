"""Starting a project folder."""

from pathlib import Path

import tomli_w

from termcore.errors import InputError, listing
from termcore.formats.files import read_text, replacing
from termcore.formats.scenario import PROJECT_FILE, read_scenario
from termcore.model.given import is_file_name
from termcore.run.setup import find_example


def start_project(folder: Path, example: str) -> Path:
    """Write termcore.toml and a copy of an example, whose path is returned. No file is replaced."""
    source = find_example(example)
    scenario = read_scenario(source)
    defaults = {"database": scenario.database, "plugins": list(scenario.plugins)}
    heading = "# Defaults for every scenario in this folder and below it.\n"
    texts = {PROJECT_FILE: heading + tomli_w.dumps(defaults), "scenario.toml": read_text(source)}
    named = (scenario.database, *scenario.aggregate.values(), *scenario.parameters.values())
    for name in filter(is_file_name, (*named, *(value for _, value in scenario.each_shock()))):
        texts[name] = read_text(source.parent / name)
    if taken := [name for name in texts if (folder / name).exists()]:
        raise InputError(f"{folder} already has {listing(taken)}. Choose another folder.")
    for name, text in texts.items():
        with replacing(folder / name) as path:
            path.write_text(text, "utf-8")
    return folder / "scenario.toml"
