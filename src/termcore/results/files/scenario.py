"""scenario.toml: the scenario as it was run, which can be run again from the result's folder."""

import shutil
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from attrs import evolve

from termcore.errors import InputError
from termcore.formats.csv_files import write_csv
from termcore.formats.files import located
from termcore.formats.scenario import Scenario, as_table
from termcore.model.given import is_file_name
from termcore.results.files.contents import DATABASE, OUTLINES, SCENARIO


def write_scenario(scenario: Scenario, folder: Path) -> None:
    """Values that were given in memory go into tables beside it."""
    table = _make_plain(as_table(_make_portable(scenario, folder)))
    (folder / SCENARIO).write_text(tomli_w.dumps(table), "utf-8")


def _make_portable(scenario: Scenario, folder: Path) -> Scenario:
    numbered = (f"values-{number}.csv" for number in count(1))
    names = (name for name in numbered if name not in repr(scenario))  # it may read an earlier one

    def keep_value(value: Any) -> Any:
        if hasattr(value, "dims"):
            labelled = value.expand_dims([axis for axis in value.coords if axis not in value.dims])
            rows = labelled.to_series().dropna().rename("value").reset_index()
            write_csv(folder / (name := next(names)), [rows.columns, *rows.itertuples(index=False)])
            return name
        return scenario.folder.resolve() / value if is_file_name(value) else value

    def anchor_files(values: Mapping[str, Any]) -> dict[str, Any]:
        return {key: keep_value(value) for key, value in values.items()}

    def find_file(value: Any) -> Any:
        """In a plugin's table, only its being there shows that a text names a file."""
        if isinstance(value, Mapping):
            return {key: find_file(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [find_file(item) for item in value]
        with suppress(InputError):
            return located(value, scenario.folder) if is_file_name(value) else keep_value(value)
        return value

    if scenario.map:
        shutil.copyfile(located(scenario.map, scenario.folder), folder / OUTLINES)
    scenario = evolve(
        scenario,
        map=scenario.map and OUTLINES,
        tables=find_file(scenario.tables),
        recipe=find_file(scenario.recipe),
        shocks={name: anchor_files(group) for name, group in scenario.shocks.items()},
        overrides=anchor_files(scenario.overrides),
        parameters=anchor_files(scenario.parameters),
        aggregate=anchor_files(scenario.aggregate),
    )
    if scenario.database:
        return scenario
    return evolve(scenario, database=DATABASE, aggregate={}, parameters={})  # it was in memory


def _make_plain(value: Any) -> Any:
    """Values that TOML can hold."""
    if isinstance(value, Mapping):
        return {key: _make_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_make_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return str(value) if isinstance(value, PathLike) else value
