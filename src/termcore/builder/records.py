"""The record of its recipe that a database carries, as the text `about["recipe"]`.

A bundled recipe is recorded by its name alone, which holds on any computer. A user's is recorded
as what it adds to such a one, with a checksum of each of the user's files.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve

from termcore.builder.recipe import Recipe, read_recipe
from termcore.formats.checksums import compute_checksum

if TYPE_CHECKING:
    from termcore.database import Database

RECORD = "recipe"


def record_recipe(database: "Database", recipe: Recipe) -> "Database":
    """The database with the record of this recipe. One that is only mended keeps its own."""
    if "rebalance" in recipe:
        return database
    about = {**database.about, RECORD: _write_record(recipe)}
    return type(database)(database.sets, database.arrays, database.schema, about, database.unused)


def _write_record(recipe: Recipe) -> str:
    if not recipe.layers:
        return recipe.base
    files: list[Path] = []
    evolve(recipe, document={"layers": recipe.layers}).with_files(files.append)
    own_file = recipe.folder / Path(recipe.name).name
    record = {
        "name": str(own_file) if own_file.is_file() else recipe.name,
        "extends": recipe.base,
        "layers": recipe.layers,
        "files": {str(path): compute_checksum(path) for path in files},
    }
    return json.dumps(record, default=str)


def restore_recipe(text: str, named: Mapping[str, Path]) -> Recipe | None:
    """The recorded recipe; None if what it extends, or one of its files, is not here as it was.

    Files that have moved are looked for from the working folder.
    """
    if not text.startswith("{"):
        return read_recipe(text, named) if text in named else None
    record = json.loads(text)
    if record["extends"] and record["extends"] not in named:
        return None
    layers = json.dumps(record["layers"])
    for name, checksum in record["files"].items():
        parts = name.replace("\\", "/").split("/")
        candidates = (Path(name), *(Path(*parts[k:]).absolute() for k in range(1, len(parts))))
        found = (p for p in candidates if p.is_file() and compute_checksum(p) == checksum)
        if (path := next(found, None)) is None:
            return None
        layers = layers.replace(json.dumps(name), json.dumps(str(path)))
    recipe = read_recipe(record["extends"] or {}, named)
    for layer in json.loads(layers):
        recipe = recipe.extend(record["name"], layer, Path.cwd())
    return recipe
