"""Everything that a program, plugin, scenario or recipe may rely on, as lists of plain facts.

A release's facts were recorded by this program, run with that release installed:

    python tests/stored_surface.py UNPACKED_ECONOMIES tests/stored/surface-0.1.0.json
"""

import inspect
import json
import re
import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin

import attrs

import termcore
from termcore import hookspecs, plugin, testing
from termcore.cli import main

VARIANTS = ("2018", "2013", "2002")
# A small database, a plugin, and the scenario's settings that choose among its equations.
MODELS = {
    "standard": ("economy.nc", "", {}),
    "one year": ("economy.nc", "dynamics", {"closure": "year-on-year"}),
    "paths": ("economy.nc", "dynamics", {"tables": {"dynamics": {"periods": 2}}}),
    "tariffs": ("economy.nc", "trade_taxes", {}),
    "world": ("world.nc", "trade_taxes", {}),
    "power": ("power/database.nc", "electricity_split", {}),
    "rivers": ("rivers.nc", "water_transport", {}),
}
# The class that reads each table. It is internal: if it is renamed, follow it here.
TABLES = {
    "scenario": "termcore.Scenario",
    "project": "termcore.Project",
    "scenario.sensitivity": "termcore.Design",
    "scenario.sweep": "termcore.Sweep",
    "recipe.national": "termcore.NationalSettings",
    "recipe.rebalance": "termcore.RebalanceSettings",
    "recipe.sectors": "termcore.GroupingSettings",
    "recipe.har": "termcore.HarSettings",
    "recipe.places": "termcore.PlaceSettings",
    "recipe.regions": "termcore.RegionSettings",
    "recipe.activity": "termcore.ActivitySettings",
    "recipe.trade": "termcore.TradeSettings",
    "recipe.margins": "termcore.MarginSettings",
    "recipe.world": "termcore_trade_taxes.WorldSettings",
    "recipe.electricity_split": "termcore_electricity_split.Settings",
    "recipe.water_transport": "termcore_water_transport.Settings",
}
PLUGINS = ("dynamics", "electricity_split", "topdown", "trade_taxes", "water_transport")


@cache
def find_class(dotted):
    """A package's class by its name, in whichever module it has come to live."""
    package, name = dotted.split(".")
    root = Path(import_module(package).__file__).parent
    pattern = re.compile(rf"^class {name}\b", re.MULTILINE)
    sources = (p for p in root.rglob("*.py") if pattern.search(p.read_text("utf-8")))
    [source] = sources
    parts = source.relative_to(root.parent).with_suffix("").parts
    return getattr(import_module(".".join(parts).removesuffix(".__init__")), name)


def find_object(dotted):
    module, _, name = dotted.partition(":")
    found = import_module(module)
    for part in name.split("."):
        found = getattr(found, part)
    return found


def describe_arguments(function):
    """As in Python, with `=` after an argument that is optional."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in signature.parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("=Ellipsis", "=")[1:-1]


def list_signatures(guide):
    """Each public name, hook and method that the guide to plugins lists, with its arguments."""
    modules = (termcore, plugin, testing)
    names = [f"{module.__name__}:{name}" for module in modules for name in module.__all__]
    homes = {name.partition(":")[2]: name for name in names}
    names += [f"termcore.hookspecs:{name}" for name in dir(hookspecs) if "termcore_" in name]
    for line in guide.partition("| Class | Attributes |")[2].partition("\n\n")[0].split("\n")[2:]:
        kind, *attributes = line.split("`")[1::2]
        names += [f"{homes[kind]}.{attribute}" for attribute in attributes]
    signatures = {}
    for name in names:
        try:
            signatures[name] = describe_arguments(find_object(name))
        except AttributeError:  # only an instance has it
            signatures[name] = None
    return signatures


def list_commands():
    for name, command in main.commands.items():
        yield name
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for parameter in command.params:
            spellings = parameter.opts
            if parameter in arguments:
                spellings = [f"argument {arguments.index(parameter) + 1}"]
            traits = {
                "optional": not parameter.required,
                "repeated": parameter.multiple or parameter.nargs < 0,
                "flag" if getattr(parameter, "is_flag", False) else "value": True,
                **dict.fromkeys(getattr(parameter.type, "choices", ()), True),
            }
            yield from (f"{name} {s}: {t}" for s in spellings for t, has in traits.items() if has)


def list_keys():
    plugins = find_class("termcore.Plugins")(PLUGINS)
    tables = {table: find_class(kind) for table, kind in TABLES.items()}
    tables |= {f"scenario.{n}": kind for n, kind in plugins.answers("termcore_scenario_table")}
    for table, kind in tables.items():
        yield from _list_nested_keys(table, kind)


def _list_nested_keys(key, hint, within=()):
    if get_origin(hint) is Literal:
        yield from (f"{key} = {choice}" for choice in get_args(hint))
    elif get_origin(hint):
        for part in get_args(hint):
            yield from _list_nested_keys(key, part, within)
    elif isinstance(hint, type) and attrs.has(hint) and hint not in within:
        for field in attrs.fields(hint):
            optional = field.default is not attrs.NOTHING
            yield from [f"{key}.{field.name}", f"{key}.{field.name} is optional"][: 1 + optional]
            yield from _list_nested_keys(f"{key}.{field.name}", field.type, (*within, hint))


def list_offers():
    plugins = find_class("termcore.Plugins")(PLUGINS)
    for hook in ("termcore_databases", "termcore_examples"):
        yield from (f"{hook} {name}" for name in plugins.named(hook))


def list_model(folder, case, variant):
    file, name, settings = MODELS[case]
    names = [name] if name else []
    plugins, scenario = find_class("termcore.Plugins")(names), plugin.Scenario(**settings)
    plugins.read_tables(scenario)
    database = termcore.load(folder / file, plugins=names)
    for _, prepare in plugins.implementations("termcore_before_solve"):
        database = prepare(scenario=scenario, database=database) or database
    registry = plugins.registry(variant, database)
    model = find_class("termcore.Model")(registry, database)
    yield from (f"closure {name}" for name in plugins.closures(variant, database))
    yield from (f"set {name}" for name in model.sets)
    for name in (*registry.categories, "SRC", "FINDEM"):
        yield from (f"element {name} {label}" for label in model.sets[name].labels)
    for data in database.schema.arrays:
        spellings = filter(None, (data.name, data.term, data.header))
        yield from (f"array {spelling} [{' '.join(data.axes)}]" for spelling in spellings)
    for variable in registry.variables.values():
        kind = "change" if variable.change else "variable"
        spellings = (variable.name, *variable.term.split())
        yield from (f"{kind} {spelling} [{' '.join(variable.axes)}]" for spelling in spellings)
    yield from (f"condition {n} [{' '.join(c.axes)}]" for n, c in registry.conditions.items())
    for name in registry.derived:
        value = model.base[name]
        axes = sorted(getattr(getattr(value, "base", value), "axes", ()))
        yield f"derived {name} [{' '.join(axes)}]{' basket' * isinstance(value, plugin.Basket)}"


def record_surface(folder):
    """The facts about models are grouped by the cases in which they hold."""
    cases_of = {}
    for case in MODELS:
        for variant in VARIANTS:
            try:
                facts = set(list_model(folder, case, variant))
            except termcore.InputError:  # a plugin need not work with every variant
                continue
            for fact in sorted(facts):
                cases_of.setdefault(fact, []).append(f"{case}/{variant}")
    models = {}
    for fact, cases in cases_of.items():
        models.setdefault("; ".join(cases), []).append(fact)
    pages = (Path(termcore.__file__).parents[2] / "docs").rglob("*plugin*.md")
    guide = "\n".join(page.read_text("utf-8") for page in pages)
    facts = {"commands": list_commands(), "keys": list_keys(), "offers": list_offers()}
    return {
        "signatures": list_signatures(guide),
        **{kind: "; ".join(sorted(set(listed))) for kind, listed in facts.items()},
        "models": {cases: "; ".join(listed) for cases, listed in models.items()},
    }


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(record_surface(Path(sys.argv[1])), indent=1) + "\n")
