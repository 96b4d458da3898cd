"""Scenario files, and the project file that gives their defaults."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

import attrs
from attrs import field, frozen

from termcore.errors import InputError, in_field, listing
from termcore.formats.files import is_readable, read_toml
from termcore.formats.settings import structure

PROJECT_FILE = "termcore.toml"
UNNAMED_GROUP = "shocks"
DEFAULT_STEPS = {"euler": (2, 4, 8), "midpoint": (2, 4, 6), "gragg": (2, 4, 6)}
MOST_STEPS = 1000


@frozen
class Scenario:
    """The settings of a simulation. File names in them are relative to `folder`.

    Attributes:
        sets: A HAR file with the sets of a HAR database that does not list them itself.
        subintervals: The shock is cut into so many parts, each solved in steps and extrapolated.
        subtotals: Lists of selections, whose contributions are wanted in place of the groups'.
        shocks: By group, then by selection.
        overrides: Shocks that take the place of any others on the same elements.
        sensitivity, sweep: For the commands of those names. A simulation passes them over.
        map: A GeoJSON or TopoJSON file with the regions' outlines, for the report.
        map_key: The property of its features that names them; by default the one that fits.
        recipe: Tables that extend the database's recipe, such as [recipe.regions].
        tables: Every other key of the file: the tables that belong to plugins.
        dollars: The year at whose prices amounts are given and shown, if not the data's.
        inflation: Per cent a year, for years beyond the database's price index.
    """

    title: str = ""
    database: str = ""
    sets: str = ""
    closure: str = "short-run"
    variant: str = "2018"
    method: Literal["exact", "johansen", "euler", "midpoint", "gragg"] = "exact"
    steps: tuple[int, ...] = ()
    subintervals: int = 1
    tolerance: float = 1e-8
    plugins: tuple[str, ...] = ()
    swaps: tuple[str, ...] = ()
    groups: dict[str, tuple[str, ...]] = field(factory=dict)
    aggregate: dict[str, Any] = field(factory=dict)
    parameters: dict[str, Any] = field(factory=dict)
    shocks: dict[str, dict[str, Any]] = field(factory=dict)
    overrides: dict[str, Any] = field(factory=dict)
    subtotals: dict[str, tuple[str, ...]] = field(factory=dict)
    sensitivity: dict[str, Any] = field(factory=dict)
    sweep: dict[str, Any] = field(factory=dict)
    map: str = ""
    map_key: str = ""
    tables: dict[str, Any] = field(factory=dict)
    folder: Path = field(factory=Path)
    dollars: int = 0
    inflation: float | None = None
    recipe: dict[str, Any] = field(factory=dict, kw_only=True)

    def each_shock(self) -> Iterator[tuple[str, Any]]:
        for group in self.shocks.values():
            yield from group.items()


# The keys that a file may have, beside plugins' tables.
KEYS = tuple(name for name in attrs.fields_dict(Scenario) if name not in ("tables", "folder"))


@frozen
class Project:
    """The contents of termcore.toml."""

    database: str = ""
    plugins: tuple[str, ...] = ()


def linear_steps(scenario: Scenario) -> tuple[int, ...]:
    """The step counts to solve with and extrapolate from; none for the exact solution."""
    method, steps, subintervals = scenario.method, scenario.steps, scenario.subintervals
    if (steps or subintervals != 1) and method not in DEFAULT_STEPS:
        raise InputError(
            f"Steps and subintervals are for the methods {listing(DEFAULT_STEPS)}, "
            f"but the method is {method}.",
            field=["steps" if steps else "subintervals"],
        )
    if not 1 <= subintervals <= MOST_STEPS:
        raise InputError(
            f"Subintervals are from 1 to {MOST_STEPS}, not {subintervals}.", field=["subintervals"]
        )
    with in_field("steps"):
        _require_usable_steps(method, steps)
    return steps or {"exact": (), "johansen": (1,), **DEFAULT_STEPS}[method]


def _require_usable_steps(method: str, steps: tuple[int, ...]) -> None:
    if len(set(steps)) < len(steps) or len(steps) > 3:
        raise InputError(f"Give one to three different counts of steps, not {steps}.")
    if not all(1 <= count <= MOST_STEPS for count in steps):
        raise InputError(f"A count of steps is from 1 to {MOST_STEPS}, not {steps}.")
    if method != "euler" and len({count % 2 for count in steps}) > 1:
        raise InputError(f"For {method}, give counts that are all even or all odd, not {steps}.")


def read_scenario(path: Path) -> Scenario:
    return make_scenario(read_toml(path), str(path), path.resolve().parent)


def make_scenario(table: Mapping[str, Any], where: str, folder: Path) -> Scenario:
    """A scenario from plain values, as a file has them."""
    own = {key: value for key, value in table.items() if key in KEYS}
    others = {key: value for key, value in table.items() if key not in own}
    if isinstance(own.get("shocks"), Mapping):
        own["shocks"] = _group_shocks(own["shocks"])
    scenario = structure(own, Scenario, where, folder)
    _require_settings_first(scenario, where)
    if not 1e-13 <= scenario.tolerance <= 1e-3:
        raise InputError(f"{where}: the tolerance must be from 1e-13 to 1e-3.", field=["tolerance"])
    return attrs.evolve(scenario, tables=others, folder=folder)


def _require_settings_first(scenario: Scenario, where: str) -> None:
    """TOML gives a line to the table above it, where a setting could pass for an entry."""
    tables = {name: own for name in KEYS if isinstance(own := getattr(scenario, name), dict)}
    settings = [key for key in KEYS if key not in (*tables, "inflation")]  # may name a group
    tables |= {f"shocks.{name}": group for name, group in tables.pop("shocks").items()}
    for name, entries in tables.items():
        own_keys = ("method",) if name == "sensitivity" else ()
        if strays := [key for key in settings if key in entries and key not in own_keys]:
            raise InputError(
                f"{where}: `{strays[0]}` is a setting, but stands in the table [{name}]. "
                "Move it above the first table.",
                field=[*name.split(".", 1), strays[0]],
            )


def _group_shocks(shocks: Mapping[str, Any]) -> dict[str, Any]:
    groups = {name: dict(group) for name, group in shocks.items() if isinstance(group, Mapping)}
    if loose := {name: value for name, value in shocks.items() if name not in groups}:
        groups[UNNAMED_GROUP] = groups.get(UNNAMED_GROUP, {}) | loose
    return groups


def as_table(scenario: Scenario) -> dict[str, Any]:
    """The plain values that `make_scenario` takes, without those that are empty."""
    settings = {key: getattr(scenario, key) for key in KEYS}
    given = {k: value for k, value in settings.items() if value or isinstance(value, float)}
    return given | scenario.tables


@contextmanager
def locating_faults(scenario: Scenario) -> Iterator[None]:
    """The field of an error in this block leads to where the scenario has the setting.

    The model sees shocks as one list, and meets a group only when a selection names it.
    """
    try:
        yield
    except InputError as error:
        match error.field:
            case (*_, "groups", str(name)):
                own = (group for group in scenario.groups if group.casefold() == name)
                error.field = ("groups", next(own, name))
            case ("shocks", str(text)) if text not in scenario.shocks.get(UNNAMED_GROUP, {}):
                places = {"shocks": scenario.shocks, "overrides": scenario.overrides}
                error.field = _find_key(places | scenario.tables, text) or error.field
        raise


def _find_key(table: Mapping[str, Any], key: str) -> tuple[str, ...]:
    """The keys that lead to an entry of some table within this one."""
    for name, inner in table.items():
        if isinstance(inner, Mapping) and (
            keys := (key,) if key in inner else _find_key(inner, key)
        ):
            return name, *keys
    return ()


def find_project(*folders: Path) -> tuple[Project, Path]:
    """The nearest project file in or above the first folder that has one, and its folder."""
    for folder in folders:
        for candidate in (folder.resolve(), *folder.resolve().parents):
            if (path := candidate / PROJECT_FILE).is_file() and is_readable(path):
                return structure(read_toml(path), Project, str(path)), candidate
    return Project(), Path()
