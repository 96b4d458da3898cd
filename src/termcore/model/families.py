"""Merges what plugins say about closures, so that each has its own and its family's additions."""

from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve

from termcore.errors import InputError, listing, suggest
from termcore.model.declarations import Closure

EVERY = "*"

Declared = tuple[str, Closure]  # with the name of its plugin


def merge_closures(declared: Sequence[Declared]) -> dict[str, Closure]:
    """Each named closure, with all that plugins add to it. The first plugin is the standard."""
    definitions, additions = _find_definitions(declared)
    merged = {}
    for name, closure in definitions.items():
        lineage = _trace_lineage(name, definitions)
        added = list(_choose_additions(lineage, additions))
        parts = [*_list_foundations(lineage), *(part for _, part in added)]
        merged[name] = evolve(
            closure,
            exogenous=[selection for part in parts for selection in part.exogenous],
            swaps=[swap for part in parts for swap in (*part.swaps, *part.defaults)],
            defaults=[swap for part in parts for swap in part.defaults],
            inherited={
                swap: f"The plugin {plugin} adds it to {part.name}, from which {name} derives."
                for plugin, part in added
                if part.name not in (name, EVERY)
                for swap in part.swaps
            },
        )
    return merged


def _find_definitions(declared: Sequence[Declared]) -> tuple[dict[str, Closure], list[Declared]]:
    """The declaration that defines each closure, and the others, which add to one."""
    definitions = {}
    additions = [entry for entry in declared if entry[1].name == EVERY]
    for name in dict.fromkeys(closure.name for _, closure in declared if closure.name != EVERY):
        entries = [entry for entry in declared if entry[1].name == name]
        replacing = [entry for entry in entries if entry[1].replaces]
        if len(replacing) > 1:
            plugins = listing(plugin for plugin, _ in replacing)
            raise InputError(f"Plugins {plugins} both replace the closure {name}.")
        if replacing:
            entries = [entry for entry in entries if entry[0] != declared[0][0]] or replacing
        deriving = [entry for entry in entries if entry[1].family]
        first = (replacing or deriving or entries)[0]
        definitions[name] = first[1]
        additions += [entry for entry in entries if entry is not first]
    return definitions, additions


def _trace_lineage(name: str, definitions: Mapping[str, Closure]) -> list[Closure]:
    """A closure, then the one that it derives from, and so on."""
    lineage = [definitions[name]]
    while family := lineage[-1].family:
        if family not in definitions:
            hint = suggest(family, definitions)
            raise InputError(f"The closure {name} derives from the unknown {family!r}. {hint}")
        if any(closure.name == family for closure in lineage):
            raise InputError(f"The closure {family} derives from itself.")
        lineage.append(definitions[family])
    return lineage


def _list_foundations(lineage: Sequence[Closure]) -> list[Closure]:
    """The definitions to apply in turn, from the nearest that has an exogenous list."""
    depth = next((k for k, closure in enumerate(lineage) if closure.exogenous), len(lineage))
    return list(reversed(lineage[: depth + 1]))


def _choose_additions(
    lineage: Sequence[Closure], additions: Sequence[Declared]
) -> Iterator[Declared]:
    """Those to every closure; then, from each plugin, those that fit this closure most nearly."""
    closure, names = lineage[0], [ancestor.name for ancestor in lineage]
    over_time = any(ancestor.over_time for ancestor in lineage)
    fitting = [entry for entry in additions if over_time or not entry[1].over_time]
    yield from (entry for entry in fitting if entry[1].name == EVERY)
    related = [entry for entry in fitting if entry[1].name in names]

    def distance(part: Closure) -> tuple[int, bool]:
        return names.index(part.name), not part.over_time

    for plugin, part in related:
        if distance(part) == min(distance(other) for by, other in related if by == plugin):
            whole = closure.inherits_swaps or part.name == closure.name
            yield plugin, part if whole else evolve(part, swaps=(), defaults=())
