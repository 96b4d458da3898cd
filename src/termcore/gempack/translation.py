"""From a GEMPACK command file to a scenario."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, frozen

from termcore.database import Database
from termcore.errors import InputError, listing, suggest
from termcore.formats.databases import write_database
from termcore.formats.databases.netcdf import is_netcdf
from termcore.formats.databases.term_layout import is_term_database, write_term_har
from termcore.formats.files import located, require_writable
from termcore.formats.har import is_har, read_har
from termcore.formats.scenario import UNNAMED_GROUP, Scenario, linear_steps
from termcore.gempack.closure import FileClosure
from termcore.gempack.references import References, list_names_in
from termcore.gempack.shocks import FileShocks
from termcore.gempack.statements import (
    HARMLESS,
    SHOCKS,
    Statement,
    is_word,
    read_statements,
    strip_quotes,
)
from termcore.host.plugins import Plugins, find_installed
from termcore.model.model import Model
from termcore.model.registry import Registry
from termcore.results import Result
from termcore.run.databases import Source, open_database
from termcore.theory.variants.conventions import DORMANT, MARKS_OF_2013

_LISTS = ("exogenous", "endogenous")
_METHODS = ("johansen", "euler", "midpoint", "gragg")
_DATABASE, _SETS = "INFILE", "REGSETS"


@frozen(eq=False)
class Translation:
    """A scenario, its opened database, where the updated one is to go, and notes for the user."""

    scenario: Scenario
    database: Database
    updated: Path | None
    notes: tuple[str, ...]

    def require_room(self) -> None:
        """Find out before a long solve that the updated database could not be written."""
        if self.updated:
            require_writable(self.updated)

    def write_updated(self, result: Result) -> None:
        """Write the database after the shock, if the command file asks for it."""
        if self.updated:
            write = write_database if self.updated.suffix.lower() == ".nc" else write_term_har
            write(result.database, self.updated)


def translate(
    path: Path,
    plugins: Plugins,
    arguments: Sequence[str] = (),
    database: Source | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Translation:
    """The file's scenario. `database`, and `settings` as for `simulate`, override the file."""
    given = {key: value for key, value in (settings or {}).items() if value}
    file = _CommandFile(path, read_statements(path, arguments))
    method = file.read_method(overridden="method" in given)
    sets = given.get("sets")
    if database is None:
        database, sets = str(file.find_file(_DATABASE)), sets or file.find_sets_file()
    opened = open_database(database, plugins, sets)
    variant, registry = file.choose_variant(plugins, opened, str(given.get("variant", "")))
    references = References(Model(registry, opened), file.find_file)
    for statement in file.select_statements("xset", "xsubset"):
        with statement.blamed():
            references.declare(statement)

    closure, swaps = given.get("closure", ""), list[str]()
    exogenous = {name: np.full((1,) * len(v.axes), True) for name, v in registry.variables.items()}
    if closure:
        file.notes.append(f"The closure {closure} takes the place of the file's.")
    elif file.select_statements("exogenous"):
        statements = file.select_statements(*_LISTS, "rest endogenous", "swap")
        skipped = frozenset(name for name in DORMANT if not _has_variable(registry, name))
        own = FileClosure(statements, references, plugins.closures(variant, opened), skipped)
        closure, swaps = own.as_swaps()
        exogenous = exogenous if given.get("swaps") else own.exogenous
    else:
        raise InputError(f"{path} has no exogenous list. Add one, or give --closure.")
    reader = FileShocks(references, exogenous, path.parent)
    shocks = reader.shocks(file.select_statements(*SHOCKS))
    scenario = evolve(
        method,
        title=file.read_title(),
        database="" if isinstance(database, Database) else str(database),
        sets=str(sets or ""),
        variant=variant,
        closure=closure,
        swaps=tuple(swaps),
        shocks={UNNAMED_GROUP: shocks} if shocks else {},
        subtotals=reader.subtotals(file.select_statements("subtotal")),
        folder=path.parent,
    )
    if idle := dict.fromkeys(reader.without_flow):
        file.notes.append(f"With no flow in this database, and so no effect: {listing(idle)}.")
    updated = file.find_updated_file(scenario)
    return Translation(scenario, opened, updated, (*file.notes, *file.list_passed_over()))


class _CommandFile:
    """The statements that need no model."""

    def __init__(self, path: Path, statements: list[Statement]) -> None:
        self.path, self.notes = path, list[str]()
        self._statements = statements
        self._idle = self.select_statements(*HARMLESS)
        self._files = self._index_logical_names("file")
        self._opened: dict[str, Path] = {}

    def select_statements(self, *keywords: str) -> list[Statement]:
        return [statement for statement in self._statements if statement.keyword in keywords]

    def find_file(self, logical: str) -> Path:
        """The file that a logical name stands for."""
        if (statement := self._files.get(logical.upper())) is None:
            raise InputError(f"{self.path} has no statement `file {logical} = ...;`. Add one.")
        with statement.blamed():
            path = located(strip_quotes(statement.sides()[1]), self.path.parent)
        return self._opened.setdefault(logical.upper(), path)

    def _list_named_files(self) -> Iterator[Path]:
        """Those that exist, even if an option has taken their place."""
        for statement in self._files.values():
            with suppress(InputError):
                yield located(strip_quotes(statement.sides()[1]), self.path.parent)

    def find_sets_file(self) -> Path | None:
        return self.find_file(_SETS) if _SETS in self._files else None

    def find_updated_file(self, scenario: Scenario) -> Path | None:
        target = None
        for logical, statement in self._index_logical_names("updated file").items():
            with statement.blamed():
                if logical != _DATABASE:
                    raise InputError(f"Only the database, {_DATABASE}, can be updated.")
                written = Path(strip_quotes(statement.sides()[1]).replace("\\", "/"))
                target = located(written.parent, self.path.parent) / written.name
                try:
                    target = located(written, self.path.parent)
                except InputError:
                    continue  # nothing has that name yet
                inputs = (Path(name).resolve() for name in (scenario.database, scenario.sets))
                earlier = (
                    is_term_database(read_har(target)) if is_har(target) else is_netcdf(target)
                )
                if target in (*inputs, *self._list_named_files()) or not earlier:
                    raise InputError(f"This would replace {target}. Choose another name.")
        return target

    def read_title(self) -> str:
        words = []
        for statement in self.select_statements("verbal description"):
            words += statement.rest.removeprefix("=").split()
        return " ".join(words) or self.path.stem

    def read_method(self, overridden: bool) -> Scenario:
        """A scenario with the method, its steps and its subintervals."""
        steps, intervals = self._read_counts("steps"), self._read_counts("subintervals")
        method = self._read_choice("method", _METHODS) or ("gragg" if steps else "exact")
        if self._read_choice("automatic accuracy", ("yes", "no")) == "yes" or method == "exact":
            if not overridden:
                self.notes.append("The file fixes no count of steps, so it is solved exactly.")
            self._idle += self.select_statements("steps", "subintervals")
            return Scenario()
        if method == "johansen":
            self._idle += self.select_statements("steps", "subintervals")
            return Scenario(method="johansen")
        chosen: dict[str, Any] = {"method": method, "steps": steps}
        scenario = Scenario(**chosen, subintervals=intervals[0] if intervals else 1)
        with self.select_statements("method", "steps", "subintervals")[-1].blamed():
            return evolve(scenario, steps=linear_steps(scenario))

    def choose_variant(
        self, plugins: Plugins, database: Database, asked: str
    ) -> tuple[str, Registry]:
        """The oldest variant that has the names which the file uses, unless one is asked for."""
        used = self._list_variables()
        marks = [name for name in used if name.lower() in MARKS_OF_2013]
        likely = asked or ("2013" if marks or len(database.sets["HOU"]) > 1 else "2002")
        needed = [name for name, acts in used.items() if acts or name.lower() not in DORMANT]
        variant, registry = likely, plugins.registry(likely, database)
        if unknown := [name for name in needed if not _has_variable(registry, name)]:
            newest = plugins.registry(Scenario().variant, database)
            if asked or not all(_has_variable(newest, name) for name in needed):
                name = next((k for k in unknown if not _has_variable(newest, k)), unknown[0])
                with next(s for s, named in self._list_mentions() if named == name).blamed():
                    raise InputError(
                        _explain_unknown_variable(name, variant, registry, plugins, database)
                    )
            variant, registry, marks = Scenario().variant, newest, unknown
        reason = f"the file uses {listing(marks, 3) or 'none of the later variables'}"
        self.notes.append(f"Variant {variant}, as {'asked' if asked else reason}.")
        if dormant := [name for name in used if not _has_variable(registry, name)]:
            self.notes.append(f"Unused, since no time passes: {listing(dormant)}.")
        return variant, registry

    def list_passed_over(self) -> Iterator[str]:
        if unused := [name for name in self._files if name not in self._opened]:
            yield f"Neither read nor written: the file {listing(unused)}."
        if keywords := dict.fromkeys(statement.keyword for statement in self._idle):
            yield f"With no effect here: {listing(keywords, len(keywords))}."

    def _list_variables(self) -> dict[str, bool]:
        """Each name, and whether it is used for more than an exogenous list."""
        used: dict[str, bool] = {}
        for statement, name in self._list_mentions():
            used[name] = used.get(name, False) or statement.keyword != "exogenous"
        return used

    def _list_mentions(self) -> Iterator[tuple[Statement, str]]:
        for statement in self.select_statements(*_LISTS, "swap", "subtotal", *SHOCKS):
            with statement.blamed():
                texts = (statement.rest,) if statement.keyword in _LISTS else statement.sides()
                texts = texts if statement.keyword == "swap" else texts[:1]
                names = [name for text in texts for name in list_names_in(text)]
            yield from ((statement, name) for name in names)

    def _index_logical_names(self, keyword: str) -> dict[str, Statement]:
        found: dict[str, Statement] = {}
        for statement in self.select_statements(keyword):
            with statement.blamed():
                logical, name = statement.sides()
                if not logical.isidentifier() or "\n" in name or "=" in name:
                    raise InputError(f"Write it as `{keyword} INFILE = name.har;`.")
                if (first := found.setdefault(logical.upper(), statement)) is not statement:
                    raise InputError(f"Line {first.line} has named this file already.")
        return found

    def _find_single(self, keyword: str) -> Statement | None:
        found = self.select_statements(keyword)
        for repeat in found[1:]:
            with repeat.blamed():
                raise InputError(f"Line {found[0].line} has given this already. Keep one of them.")
        return found[0] if found else None

    def _read_choice(self, keyword: str, choices: Sequence[str]) -> str:
        if (statement := self._find_single(keyword)) is None:
            return ""
        with statement.blamed():
            value = statement.value()
            if chosen := next((choice for choice in choices if is_word(value, choice)), ""):
                return chosen
            raise InputError(f"termcore has no {keyword} {value!r}. {suggest(value, choices)}")

    def _read_counts(self, keyword: str) -> tuple[int, ...]:
        if (statement := self._find_single(keyword)) is None:
            return ()
        with statement.blamed():
            form = r"\d{1,9}([\s,]+\d{1,9})*" if keyword == "steps" else r"\d{1,9}"
            if not re.fullmatch(form, statement.value()):
                raise InputError("Write it as in `steps = 2 4 6;` or `subintervals = 3;`.")
            return tuple(map(int, re.findall(r"\d+", statement.value())))


def _has_variable(registry: Registry, name: str) -> bool:
    with suppress(InputError):
        return bool(registry.variable(name))
    return False


def _explain_unknown_variable(
    name: str, variant: str, registry: Registry, plugins: Plugins, database: Database
) -> str:
    """Why a name is unknown: it is misspelt, or belongs to a plugin that is not enabled."""
    for plugin in find_installed().keys() - plugins.names:
        with suppress(InputError):
            other = Plugins([plugin])
            other.read_tables(Scenario())
            if _has_variable(other.registry(variant, open_database(database, other)), name):
                return f"{name} belongs to a plugin. Add --plugins {plugin}."
    known = (text for variable in registry.variables.values() for text in variable.term.split())
    return f"Variant {variant} has no variable {name!r}. {suggest(name, known)}"
