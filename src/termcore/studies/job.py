"""What a worker needs to solve a study's cases: sent once, however many cases there are."""

import hashlib
import json
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from termcore.database import Database
from termcore.database.holdings import count_bytes, digest_arrays
from termcore.errors import InputError, TermcoreError
from termcore.formats.files import located
from termcore.formats.scenario import Scenario, as_table
from termcore.model.given import is_file_name
from termcore.results import Result, data_of
from termcore.results.report.record import failed_checks
from termcore.results.tables import label_table
from termcore.run import simulation
from termcore.run.setup import Setup
from termcore.support.version import __version__

# Plain values: a "failure" and whether it was "bad_input"; or else "results", "warnings" and
# "failed_checks".
Answer = dict[str, Any]


@frozen(eq=False)
class Case:
    """One run. `key` is the same only for runs that must give the same answer."""

    scenario: Scenario
    database: str
    selections: tuple[str, ...]
    key: str


class Job:
    """The databases, plugins and table files of some cases. It needs no shared disk."""

    def __init__(self, plugins: Sequence[object]) -> None:
        self._version = __version__
        self._plugins = [plugin for plugin in plugins if not isinstance(plugin, str)]
        self._databases: dict[str, tuple[Any, ...]] = {}
        self._files: dict[str, bytes] = {}
        self._copies: dict[str, str] = {}
        self._folder: tempfile.TemporaryDirectory[str] | None = None

    @property
    def bytes_to_solve(self) -> int:
        """A worker's copies of the databases, and the room to solve the largest."""
        databases = [Database(*parts) for parts in self._databases.values()]
        held = sum(count_bytes(own.held) for own in databases)
        return 2 * held + max(simulation.working_memory(own, False) for own in databases)

    def add(self, database: Database) -> str:
        """Take a database in, unless it is here already. The answer names it for `case`."""
        digest = hashlib.sha256(repr((dict(database.sets), dict(database.about))).encode())
        digest.update(digest_arrays(database.held).encode())
        parts = dict(database.sets), dict(database.held), database.schema, dict(database.about)
        self._databases.setdefault(digest.hexdigest(), parts)
        return digest.hexdigest()

    def case(self, scenario: Scenario, database: str, selections: Sequence[str]) -> Case:
        """A run of a scenario, which must already be `light`."""
        digest = hashlib.sha256()

        def taken_in(name: str) -> str:
            with suppress(InputError, OSError):  # in a plugin's table it may be no file at all
                path = located(name, scenario.folder)
                if str(path) not in self._files:
                    self._files[str(path)] = path.read_bytes()
                digest.update(self._files[str(path)])
                return str(path)
            return name

        scenario = _with_files(scenario, taken_in)
        settings = self._version, database, list(selections), as_table(scenario)
        digest.update(json.dumps(settings, default=_as_json).encode())
        return Case(scenario, database, tuple(selections), digest.hexdigest()[:32])

    def unpack(self) -> None:
        """On a worker: make copies of the files that it does not have as they were."""
        if self._version != __version__:
            raise InputError(f"It has termcore {__version__}, not {self._version}.")
        for number, (name, contents) in enumerate(self._files.items()):
            with suppress(OSError):
                if Path(name).read_bytes() == contents:
                    continue
            self._folder = self._folder or tempfile.TemporaryDirectory(prefix="termcore-")
            copy = Path(self._folder.name, f"{number}{''.join(Path(name).suffixes[-2:])}")
            copy.write_bytes(contents)
            self._copies[name] = str(copy)

    def solve(self, case: Case) -> Answer:
        scenario = _with_files(case.scenario, lambda name: self._copies.get(name, name))
        try:
            plugins = simulation.plugins_of(self._plugins, scenario)
            with warnings.catch_warnings(action="ignore"):  # the run's record has them
                database = Database(*self._databases[case.database])
                result = simulation.run(Setup(plugins, scenario, database))
            return answer_of(result, case.selections)
        except (TermcoreError, MemoryError) as error:
            return {
                "failure": str(error) or "Memory ran out.",
                "bad_input": isinstance(error, InputError),
            }


def light(scenario: Scenario) -> Scenario:
    """A scenario for a database that already has its aggregation and parameters."""
    return evolve(
        scenario, recipe={}, aggregate={}, parameters={}, map="", sensitivity={}, sweep={}
    )


def answer_of(result: Result, selections: Sequence[str]) -> Answer:
    found = {text: label_table(data_of(result).table(text)).to_dict() for text in selections}
    faults = list(result.run.get("warnings", ()))
    return {"results": found, "warnings": faults, "failed_checks": failed_checks(data_of(result))}


def _with_files(scenario: Scenario, renamed: Callable[[str], str]) -> Scenario:
    def visit(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: visit(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [visit(item) for item in value]
        return renamed(str(value)) if is_file_name(value) else value

    keys = ("shocks", "overrides", "tables")
    return evolve(scenario, **{key: visit(getattr(scenario, key)) for key in keys})


def _as_json(value: Any) -> Any:
    if hasattr(value, "dims"):
        return value.to_dict()
    return str(value) if isinstance(value, PathLike) else getattr(value, "tolist", value.__repr__)()
