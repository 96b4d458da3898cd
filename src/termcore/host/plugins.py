"""Finding plugins, and asking the enabled ones for their declarations."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cached_property
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any

import pluggy

from termcore import hookspecs, theory
from termcore.builder import BuildStep
from termcore.database import Data, Database, Identity, Schema
from termcore.datasets import hooks as bundled
from termcore.errors import InputError, blaming, in_field, suggest
from termcore.formats.scenario import KEYS, Scenario
from termcore.host.forms import Form
from termcore.model import Closure
from termcore.model.families import merge_closures
from termcore.model.registry import Registry
from termcore.results import Result

GROUP = "termcore"
STANDARD = {"termcore": theory, "termcore.bundled": bundled}
# What a hook's answer must be or, if it is a list, each of its items.
_ANSWERS = {
    "termcore_scenario_table": type,
    "termcore_before_solve": Database,
    "termcore_after_solve": Mapping,
    "termcore_run": Result,
}
_ITEMS = {
    "termcore_requires": str,
    "termcore_schema": Data | Identity,
    "termcore_variants": str,
    "termcore_notes": str,
    "termcore_closures": Closure,
    "termcore_build_steps": BuildStep,
    "termcore_inner_recipes": tuple,
}


def find_installed() -> dict[str, EntryPoint]:
    """The plugins that could be enabled. None of them is imported."""
    return {entry.name: entry for entry in sorted(entry_points(group=GROUP), key=lambda e: e.name)}


def name_plugin(plugin: object) -> str:
    """The module termcore_NAME is the plugin NAME, whether it is installed or imported."""
    if isinstance(plugin, str):
        return plugin
    name = str(getattr(plugin, "__name__", type(plugin).__name__))
    return name.rpartition(".")[2].removeprefix("termcore_")


class Plugins:
    """The plugins of one run: the standard theory, then the enabled ones in order of name.

    Args:
        enabled: Names of installed plugins; or, from Python, modules or objects with hooks.
    """

    def __init__(self, enabled: Iterable[object] = ()) -> None:
        self._manager = pluggy.PluginManager(GROUP)
        self._manager.add_hookspecs(hookspecs)
        self.names: list[str] = []
        self.settings: dict[str, Any] = {}
        for name, standard in STANDARD.items():
            self._manager.register(standard, name)
        waiting = sorted(enabled, key=lambda plugin: isinstance(plugin, str))
        while waiting:
            if (name := name_plugin(plugin := waiting.pop(0))) not in self.names:
                with in_field("plugins"):
                    self._register_plugin(name, plugin)
                    waiting += self._list_required(name, {*self.names, *map(name_plugin, waiting)})

    @cached_property
    def schema(self) -> Schema:
        owners: dict[tuple[bool, str], str] = {}
        declarations = []
        for plugin, declared in self.each("termcore_schema"):
            owner = owners.setdefault((isinstance(declared, Data), declared.name), plugin)
            if owner != plugin and not getattr(declared, "replaces", False):
                raise InputError(f"{owner} and {plugin} both declare {declared.name}. Rename one.")
            declarations.append(declared)
        return Schema(()).extended(declarations)

    def read_tables(self, scenario: Scenario) -> None:
        """Check the scenario's tables for plugins, and keep them as each plugin's settings."""
        kinds = dict(self.answers("termcore_scenario_table"))
        for name in scenario.tables.keys() - kinds.keys():
            if name in find_installed() and name not in self.names:
                raise InputError(
                    f"The scenario has a table [{name}]: add it to `plugins`.", field=[name]
                )
            known = [*KEYS, *kinds]
            raise InputError(
                f"The scenario has an unknown key {name!r}. {suggest(name, known)}", field=[name]
            )
        if kinds:
            from termcore.formats.settings import structure

            for name, kind in kinds.items():
                table = scenario.tables.get(name, {})
                with in_field(name):
                    self.settings[name] = structure(table, kind, f"[{name}]", scenario.folder)

    def registry(self, variant: str, database: Database) -> Registry:
        variants = [name for _, name in self.each("termcore_variants")]
        if variant not in variants:
            raise InputError(
                f"There is no variant {variant!r}. Choose {' or '.join(variants)}.",
                field=["variant"],
            )
        declared = self.each("termcore_equations", variant=variant, database=database)
        return Registry(declared, database.schema)

    def closures(self, variant: str, database: Database) -> dict[str, Closure]:
        return merge_closures(self.each("termcore_closures", variant=variant, database=database))

    def versions(self) -> dict[str, str]:
        entries = find_installed() if self.names else {}
        packages = {name: getattr(entries.get(name), "dist", None) for name in self.names}
        return {name: package.version if package else "" for name, package in packages.items()}

    def implementations(self, hook: str) -> Iterator[tuple[str, Callable[..., Any]]]:
        """Each plugin's implementation, as a function of all the hook's other arguments."""
        order = [*STANDARD, *self.names]
        found = getattr(self._manager.hook, hook).get_hookimpls()
        for implementation in sorted(found, key=lambda i: order.index(i.plugin_name)):
            yield implementation.plugin_name, self._guard_hook(hook, implementation)

    def answers(self, hook: str, **arguments: Any) -> list[tuple[str, Any]]:
        """What each plugin answers, if anything, with the plugin's name."""
        answers = ((name, call(**arguments)) for name, call in self.implementations(hook))
        return [(name, answer) for name, answer in answers if answer is not None]

    def each(self, hook: str, **arguments: Any) -> list[tuple[str, Any]]:
        """Every item in the plugins' answers, with its plugin's name."""
        items = []
        for name, answer in self.answers(hook, **arguments):
            with _blame_plugin(name, hook):
                items += [(name, _check_answer(item, hook, _ITEMS)) for item in answer]
        return items

    def named(self, hook: str) -> dict[str, Path]:
        """The files that plugins offer by name, which must not clash."""
        files: dict[str, Path] = {}
        for plugin, offered in self.answers(hook):
            with _blame_plugin(plugin, hook):
                paths = {str(name): Path(path).resolve(True) for name, path in offered.items()}
            for name in files.keys() & paths.keys():
                raise InputError(f"Plugin {plugin} offers {name!r}, a name that is already taken.")
            files |= paths
        return files

    def _list_required(self, plugin: str, given: set[str]) -> list[str]:
        required = [name for by, name in self.each("termcore_requires") if by == plugin]
        for name in required:
            if name not in given and name not in find_installed():
                raise InputError(f"Plugin {plugin} needs the plugin {name}. Install it.")
        return required

    def _guard_hook(self, hook: str, implementation: pluggy.HookImpl) -> Callable[..., Any]:
        def call(**arguments: Any) -> Any:
            name = implementation.plugin_name
            arguments["settings"] = self.settings.get(name)
            # This is where a plugin holds its table up against the database.
            checks_table = hook == "termcore_before_solve" and arguments["settings"] is not None
            with _blame_plugin(name, hook), in_field(name) if checks_table else nullcontext():
                answer = implementation.function(*(arguments[a] for a in implementation.argnames))
                return answer if answer is None else _check_answer(answer, hook, _ANSWERS)

        return call

    def _register_plugin(self, name: str, plugin: object) -> None:
        if isinstance(plugin, str) and name not in (entries := find_installed()):
            raise InputError(f"No plugin {name!r} is installed. {suggest(name, entries)}")
        with _blame_plugin(name, "loading"):
            self._manager.register(
                entries[name].load() if isinstance(plugin, str) else plugin, name
            )
            self._manager.check_pending()
        self.names = sorted([*self.names, name])


def gather_offers(hook: str) -> Mapping[str, tuple[str, Path]]:
    """The databases or examples of all installed plugins that load, each with its plugin."""
    offers = {name: ("", path) for name, path in Plugins().named(hook).items()}
    for plugin in find_installed():
        with suppress(InputError):  # a broken plugin harms no run that does not enable it
            offers = {n: (plugin, p) for n, p in Plugins([plugin]).named(hook).items()} | offers
    return dict(sorted(offers.items()))


def gather_forms() -> Mapping[str, tuple[str, Form]]:
    """By command, the forms of all installed plugins that load, each with its plugin."""
    forms: dict[str, tuple[str, Form]] = {}
    for plugin in find_installed():
        with suppress(InputError):
            forms |= {f.command: (plugin, f) for _, f in Plugins([plugin]).each("termcore_forms")}
    return forms


def find_form_example(name: str) -> tuple[Form, Path] | None:
    """An example that a plugin's own command runs, and the form of that command."""
    owners = (form for _, form in gather_forms().values() if name in form.examples)
    return next(((form, form.examples[name]) for form in owners), None)


def _blame_plugin(plugin: str, step: str) -> AbstractContextManager[None]:
    return blaming(f"Plugin {plugin} failed in {step}")


def _check_answer(value: Any, hook: str, kinds: Mapping[str, Any]) -> Any:
    if not isinstance(value, kinds.get(hook, object)):
        promised = getattr(hookspecs, hook).__annotations__["return"]
        raise TypeError(f"it gave {value!r}, but must give {promised}.")
    return value
