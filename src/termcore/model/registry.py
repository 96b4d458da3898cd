"""Gathers the declarations of the enabled plugins into one consistent model."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from attrs import evolve

from termcore.database import Identity, Schema
from termcore.errors import InputError, suggest
from termcore.model.declarations import (
    Categories,
    Condition,
    Declaration,
    Derived,
    Locality,
    Pairing,
    Term,
    Update,
    Variable,
    arguments_of,
)

T = TypeVar("T")
SPACE = "space"  # the argument by which a formula asks for the model's `Space`
BASE = "base_"  # before a name, asks for its value in the base year


class Registry:
    """The model's declarations by kind and name. The order of plugins makes no difference.

    Args:
        declared: Each declaration, with the name of the plugin that made it.
        schema: The database's arrays, which formulas may also name.
    """

    def __init__(self, declared: Iterable[tuple[str, Declaration]], schema: Schema) -> None:
        self.owners: dict[str, str] = {}
        self._chosen = self._choose(declared)
        self.variables = self._of_kind(Variable)
        self.conditions = self._of_kind(Condition)
        self.derived = self._of_kind(Derived)
        self.categories = self._of_kind(Categories)
        self.pairings = self._of_kind(Pairing)
        self.locality = next((one.axis for one in self._of_kind(Locality).values()), "")
        self.checks = self._of_kind(Identity)
        self.updates = {update.array: update for update in self._of_kind(Update).values()}
        self.terms: dict[str, list[Term]] = defaultdict(list)
        for _, term in sorted(self._of_kind(Term).items()):
            self.terms[term.total].append(term)
        self.data = {data.name for data in schema.arrays}
        self._spellings = self._index_spellings()
        self.needs = self._check_needs()

    def variable(self, name: str) -> Variable:
        """A variable by its plain name or its TERM name, in any letter case."""
        if (found := self._spellings.get(name.strip().casefold())) is None:
            known = [text for v in self.variables.values() for text in (*v.term.split(), v.name)]
            raise InputError(
                f"There is no variable {name!r}. {suggest(name, known)} "
                "`termcore list variables` shows them all. A plugin's are there only if it is "
                "enabled, as with --plugins."
            )
        return found

    @property
    def amendments(self) -> set[str]:
        """The declarations by which one plugin replaces another's, or adds to its sum."""
        terms = (term for terms in self.terms.values() for term in terms)
        added = {term.name for term in terms if self.owners[term.name] != self.owners[term.total]}
        return added | {k for k, one in self._chosen.items() if getattr(one, "replaces", False)}

    def find_ancestors(self, names: Iterable[str]) -> list[str]:
        """These declarations and all that they need, nearest first."""
        found = list(names)
        for name in found:
            found += [need for need in self.needs.get(name, ()) if need not in found]
        return found

    def _choose(self, declared: Iterable[tuple[str, Declaration]]) -> dict[str, Declaration]:
        rivals: dict[str, list[tuple[str, Declaration]]] = defaultdict(list)
        for plugin, declaration in declared:
            if not isinstance(declaration, Declaration):
                raise InputError(f"Plugin {plugin} gave {declaration!r}, which is no declaration.")
            if (plugin, declaration) not in rivals[declaration.name]:
                rivals[declaration.name].append((plugin, declaration))
        chosen = {}
        for name, entries in rivals.items():
            self.owners[name], chosen[name] = _winner(name, entries, rivals)
        return chosen

    def _of_kind(self, kind: type[T]) -> dict[str, T]:
        return {name: found for name, found in self._chosen.items() if isinstance(found, kind)}

    def _index_spellings(self) -> dict[str, Variable]:
        spellings: dict[str, Variable] = {}
        for variable in self.variables.values():
            for text in (variable.name, *variable.term.split()):
                if (other := spellings.setdefault(text.casefold(), variable)) is not variable:
                    owners = self.owners[other.name], self.owners[variable.name]
                    raise InputError(
                        f"{text!r} names both {other.name} (from {owners[0]}) "
                        f"and {variable.name} (from {owners[1]})."
                    )
        return spellings

    def _check_needs(self) -> dict[str, tuple[str, ...]]:
        """What each declaration's formula names; all must exist, and none may need itself."""
        values = {*self.variables, *self.derived}
        known = values | self.data | {SPACE}
        faults = [f"{self._cite(name)} has a database array's name." for name in values & self.data]
        needs = {}
        for name, declaration in self._chosen.items():
            formula = getattr(declaration, "formula", getattr(declaration, "sides", None))
            needs[name] = arguments_of(formula) if formula else ()
            faults += [
                f"{self._cite(name)} needs {need!r}, which nothing declares. {suggest(need, known)}"
                for need in needs[name]
                if need not in known and need.removeprefix(BASE) not in values
            ]
        for name, item in (self.variables | self.conditions).items():
            for option in ("flow", "alive", "scale", "rate", "level"):
                measure = getattr(item, option, None)
                if isinstance(measure, str) and measure not in known:
                    hint = suggest(measure, known)
                    faults.append(
                        f"{self._cite(name)} has the unknown {option} {measure!r}. {hint}"
                    )
        for name, value in self.derived.items():
            if value.moves_with and value.moves_with not in values:
                mover, hint = value.moves_with, suggest(value.moves_with, values)
                faults.append(f"{self._cite(name)} moves with the unknown {mover!r}. {hint}")
        for name, variable in self.variables.items():
            source = self.variables.get(variable.carries)
            if variable.carries and not (source and set(source.axes) == set(variable.axes)):
                faults.append(
                    f"{self._cite(name)} carries {variable.carries!r}, which must be the plain "
                    f"name of a variable with its axes. {suggest(variable.carries, self.variables)}"
                )
        for total, terms in self.terms.items():
            if total not in self.derived:
                hint = suggest(total, self.derived)
                faults.append(f"{self._cite(terms[0].name)} adds to the unknown {total!r}. {hint}")
            needs[total] = (*needs.get(total, ()), *(term.name for term in terms))
        for array in self.updates.keys() - self.data:
            hint = suggest(array, self.data)
            faults.append(f"{self._cite(self.updates[array].name)} has no such array. {hint}")
        if faults:
            raise InputError("\n".join(faults))
        try:
            TopologicalSorter(needs).prepare()
        except CycleError as error:
            circle = " needs ".join(map(self._cite, reversed(error.args[1])))
            raise InputError(
                f"Equations go round in a circle: {circle}. "
                "Make one of them an `unknown`, and its equation a `condition`."
            ) from None
        return needs

    def _cite(self, name: str) -> str:
        return f"{name} (from {self.owners[name]})"


def _winner(name: str, entries: Sequence[tuple[str, T]], known: Iterable[str]) -> tuple[str, T]:
    """The one declaration of a name that counts: its replacement, if it has one."""
    originals = [entry for entry in entries if not getattr(entry[1], "replaces", False)]
    replacements = [entry for entry in entries if getattr(entry[1], "replaces", False)]
    if len(replacements) > 1:
        plugins = " and ".join(sorted(plugin for plugin, _ in replacements))
        raise InputError(f"Plugins {plugins} both replace {name}. Enable only one of them.")
    if len(originals) > 1:
        plugins = " and ".join(sorted(plugin for plugin, _ in originals))
        raise InputError(f"{plugins} both declare {name}. Rename one, or give it replaces=True.")
    if not originals:
        hint = suggest(name, (other for other in known if other != name))
        raise InputError(f"Plugin {entries[0][0]} replaces {name}, which nothing declares. {hint}")
    if not replacements:
        return originals[0]
    plugin, replacement = replacements[0]
    return plugin, _inherit_level(replacement, originals[0][1])


def _inherit_level(new: T, old: T) -> T:
    """Another equation for a variable does not change what the variable measures."""
    if not (isinstance(new, Variable) and isinstance(old, Variable)):
        return new
    if new.level or new.unit or new.total_of or new.change != old.change:
        return new
    if new.axes != old.axes:  # a table's items mean the same for other areas
        is_table = not isinstance(old.total_of, str) and new.axes[:1] == old.axes[:1]
        return evolve(new, total_of=old.total_of) if is_table else new
    level = new.flow if old.level is old.flow is not None else old.level
    return evolve(new, level=level, unit=old.unit, total_of=old.total_of)
