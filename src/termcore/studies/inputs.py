"""The inputs that a study varies, and the scenario that their values give."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from os import PathLike
from typing import Any

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.database import Database
from termcore.errors import InputError, suggest
from termcore.formats.scenario import Scenario
from termcore.model.amounts import read_amount
from termcore.model.selection import Selection, compact, name_and_elements, narrow_selection
from termcore.model.shocks import POINTS
from termcore.model.writing import write_selection
from termcore.results import Result, data_of

SETTINGS = ("closure", "variant")

_Marks = dict[str, Values]  # by array or variable, True for each element that an input sets


@frozen(eq=False)
class Input:
    """`applied` gives a scenario in which this input has a value: a number, or perhaps a text."""

    name: str
    relative: bool
    applied: Callable[[Scenario, Any], Scenario]
    takes_text: bool = False

    @property
    def label(self) -> str:
        return f"{self.name} (times)" if self.relative else self.name


def vary_scenario(scenario: Scenario, inputs: Sequence[Input], values: Iterable[Any]) -> Scenario:
    for item, value in zip(inputs, values, strict=True):
        if isinstance(value, str) and not item.takes_text:
            raise InputError(f"Cannot vary {item.name}: {value!r} is not a number.")
        scenario = item.applied(scenario, value)
    return scenario


class Inputs:
    """Finds what a name in a study stands for. No element may be varied twice.

    Args:
        database: As it is solved, with the scenario's own parameters in it.
        central: The result of the scenario as it stands.
    """

    def __init__(self, scenario: Scenario, database: Database, central: Result) -> None:
        self._scenario, self._database, self._central = scenario, database, central
        self._taken: list[tuple[str, _Marks]] = []

    def find(self, name: str, relative: bool = False, independent: bool = False) -> list[Input]:
        try:
            return self._find_inputs(name, relative, independent)
        except InputError as error:
            raise InputError(f"Cannot vary {name}. {error}") from None

    def _find_inputs(self, name: str, relative: bool, independent: bool) -> list[Input]:
        scenario = self._scenario
        tables = _tables(scenario)
        places = [(g, key) for g, table in tables.items() for key in table if _same(key, name)]
        groups = [group for group in scenario.shocks if _same(group, name)]
        parameter = self._parameter(name)
        if groups and (parameter or places or name in SETTINGS):
            raise InputError("It also names a group of shocks. Rename the group.")
        if parameter:
            return self._parameters(name, parameter, relative, independent)
        if independent:
            raise InputError("Only a parameter's elements can be independent: list each shock.")
        if name in SETTINGS:
            return [Input(name, False, partial(_with_setting, name), True)]
        if groups:
            places, relative = [(groups[0], key) for key in scenario.shocks[groups[0]]], True
        elif not places:
            self._require_variable(name, relative)
        places = (places if groups else places[-1:]) or [(None, name)]
        self._claim(name, self._mark_shocks(places))
        sizes = {
            (g, key): self._find_shock_writer(key, tables[g].get(key, 1.0), relative)
            for g, key in places
        }
        return [Input(name, relative, partial(_with_shocks, sizes), not relative)]

    def _parameter(self, text: str) -> Selection | None:
        data = self._database.schema.find(_bare(text))
        if data is None or data.weights is None:
            return None
        whole = Selection.whole(data.title, data.axes, self._database.sets)
        return narrow_selection(whole, name_and_elements(text)[1], self._scenario.groups)

    def _parameters(self, name: str, part: Selection, relative: bool, each: bool) -> list[Input]:
        values = self._database.values(part.name)
        self._claim(name, {part.name: part.written(np.zeros((1,) * values.ndim, bool), True)})

        def one(name: str, part: Selection) -> Input:
            scale = np.array(part.read(values)) if relative else 1.0
            if not np.any(scale) and not each:
                raise InputError("It is zero, and so is any multiple. Give it values of its own.")
            return Input(name, relative, partial(_with_parameter, write_selection(part), scale))

        if not each:
            return [one(name, part)]
        chosen = [
            at or range(len(set_)) for at, set_ in zip(part.positions, part.sets, strict=True)
        ]
        cells = (evolve(part, positions=tuple((k,) for k in cell)) for cell in product(*chosen))
        return [one(write_selection(cell), cell) for cell in cells]

    def _require_variable(self, name: str, relative: bool) -> None:
        scenario = self._scenario
        shocks = [*scenario.shocks, *dict(scenario.each_shock()), *scenario.overrides]
        if _bare(name) not in self._central:
            parameters = [data.title for data in self._database.schema.arrays if data.weights]
            hint = suggest(name, [*shocks, *parameters, *self._central])
            raise InputError(f"It is no parameter, variable or group of shocks. {hint}")
        if relative:
            hint = suggest(name, shocks)
            raise InputError(f"To be relative, it must be written as one of the shocks. {hint}")

    def _mark_shocks(self, places: Sequence[tuple[str | None, str]]) -> _Marks:
        """The elements of some shocks. An override that hides one would make it do nothing."""
        if self._central.periods:  # the plugin that runs them reads these shocks in its own way
            return {key: np.array(True) for _, key in places}
        scenario, shocker = self._scenario, data_of(self._central).shocker
        tables = _tables(scenario)
        own = shocker.gathered((key, tables[group].get(key, 0.0)) for group, key in places)
        marks = {name: ~np.isnan(values) for name, values in own.items()}
        others = (item for item in scenario.overrides.items() if (None, item[0]) not in places)
        for name, values in shocker.gathered(others).items():
            if (marks.get(name, False) & ~np.isnan(values)).any():
                raise InputError("The scenario overrides it. Vary the override, or remove it.")
        return marks

    def _claim(self, name: str, marks: _Marks) -> None:
        for other, taken in self._taken:
            if any((mask & taken.get(array, False)).any() for array, mask in marks.items()):
                raise InputError(f"{other} already varies some of it. Vary each element once.")
        self._taken.append((name, marks))

    def _find_shock_writer(self, key: str, value: Any, relative: bool) -> Callable[[Any], Any]:
        """How to write a shock that has a given size, or is that multiple of `value`."""
        points = POINTS.fullmatch(value.strip()) if isinstance(value, str) else None
        if points:
            each = float(points[1]) if relative else 1.0
            return lambda size: size if isinstance(size, str) else f"{each * size:+.17g} points"
        if amount := read_amount(value):  # a number then counts what the scenario's amount does
            each = amount.size if relative else amount.multiple
            return lambda size: size if isinstance(size, str) else amount.write_size(each * size)
        if not relative:
            return lambda size: size
        if isinstance(value, str | PathLike):
            value = self._numbers(key, value)
        scaled = value if hasattr(value, "dims") else np.asarray(value, dtype=float)
        return lambda size: scaled * size

    def _numbers(self, key: str, value: Any) -> Any:
        """A shock from a table, or to a target rate, as labelled numbers."""
        import xarray

        with suppress(ValueError):
            return float(str(value).strip().removesuffix("%"))
        if self._central.periods:
            raise InputError(f"In a run over periods only numbers can be scaled, not {value!r}.")
        shocker = data_of(self._central).shocker
        variable, part = shocker.model.select(key, self._scenario.groups)
        values = compact(part.read(shocker.gathered([(key, value)])[variable.name]))
        pairs = zip(part.axes, part.labels, values.shape, strict=True)
        labels = {axis: list(own) for axis, own, length in pairs if length > 1}
        numbers = xarray.DataArray(values.squeeze(), labels, list(labels))
        return numbers * (1 if variable.change else 100)


def _with_setting(name: str, scenario: Scenario, value: Any) -> Scenario:
    setting: Any = value if isinstance(value, str) else f"{value:g}"
    return evolve(scenario, **{name: setting})


def _with_parameter(text: str, scale: Values | float, scenario: Scenario, value: Any) -> Scenario:
    return evolve(scenario, parameters=scenario.parameters | {text: scale * value})


def _with_shocks(
    sizes: Mapping[tuple[str | None, str], Callable[[Any], Any]], scenario: Scenario, value: Any
) -> Scenario:
    shocks = {group: dict(table) for group, table in scenario.shocks.items()}
    overrides = dict(scenario.overrides)
    for (group, key), sized in sizes.items():
        (overrides if group is None else shocks[group])[key] = sized(value)
    return evolve(scenario, shocks=shocks, overrides=overrides)


def _bare(text: str) -> str:
    """A selection's name, without its elements or periods."""
    return re.split(r"[\[(@]", text)[0].strip()


def _same(first: str, second: str) -> bool:
    return "".join(first.split()).casefold() == "".join(second.split()).casefold()


def _tables(scenario: Scenario) -> dict[str | None, dict[str, Any]]:
    """The shocks by group, and under None the overrides."""
    return dict([*scenario.shocks.items(), (None, scenario.overrides)])
