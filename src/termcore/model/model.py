"""A theory calibrated to a database."""

import copy
from collections.abc import Mapping
from typing import Any

from termcore.algebra import Array, Values
from termcore.database import Database, Set
from termcore.database.database import as_array
from termcore.database.sets import make_space
from termcore.errors import InputError, suggest
from termcore.model.declarations import Condition, Function, Measure, Variable, arguments_of
from termcore.model.registry import BASE, SPACE, Registry
from termcore.model.selection import Groups, Selection, compact, name_and_elements, narrow_selection
from termcore.model.slots import Slots, record_leaf

# The inputs that differ from the base year. An axis along which one is uniform has length 1,
# and one that has slots in the model has a place for each.
Point = Mapping[str, Values]


class Model:
    """The registry's equations with the database's numbers.

    Args:
        carried: After a linear step, the numbers and axes of each `initial` value.

    Attributes:
        slots: By input, the elements that share a number in a `Point`.
    """

    def __init__(
        self,
        registry: Registry,
        database: Database,
        carried: Mapping[str, tuple[Values, tuple[str, ...]]] | None = None,
    ) -> None:
        self.carried = carried or {}
        self.slots: Mapping[str, Slots] = {}
        self.registry = registry
        self.database = database
        own = {name: categories.elements for name, categories in registry.categories.items()}
        self.sets: dict[str, Set] = {**database.sets, **own}
        for name, item in (registry.variables | registry.conditions).items():
            for axis in (axis for axis in item.axes if axis not in self.sets):
                raise InputError(
                    f"{name} (from {registry.owners[name]}) has the axis {axis}, which is no set. "
                    f"{suggest(axis, self.sets)}"
                )
        self.space = make_space(self.sets)
        self.base = Formulas(self, {})

    def with_slots(self, slots: Mapping[str, Slots]) -> "Model":
        """The same model, for points that are held in these slots."""
        if slots == self.slots:
            return self
        model = copy.copy(self)
        model.slots = slots
        return model

    def shape(self, item: Variable | Condition) -> tuple[int, ...]:
        return tuple(self.space.axis(axis).size for axis in item.axes)

    def select(self, text: str, groups: Groups) -> tuple[Variable, Selection]:
        """The variable and the elements that a text such as `xtot[Farms, IA]` names."""
        name, elements = name_and_elements(text)
        variable = self.registry.variable(name)
        return variable, narrow_selection(self.whole(variable), elements, groups)

    def whole(self, item: Variable | Condition) -> Selection:
        return Selection.whole(item.title, item.axes, self.sets)

    def formulas(self, point: Point) -> "Formulas":
        """The equations as functions of the inputs in `point`; the others stay unchanged."""
        axes = {}
        for name, values in point.items():
            lengths = zip(self.registry.variables[name].axes, values.shape, strict=True)
            axes[name] = tuple(axis for axis, length in lengths if length != 1)
        return Formulas(self, axes)

    def measure(self, measure: Measure | float, item: Variable | Condition) -> Array:
        """Base-year data over an item's axes; 1 if there is none to give."""
        if isinstance(measure, str):
            values = self.base[measure]
        else:
            values = self.base.call(measure, item.name) if callable(measure) else measure or 1.0
        array = self.space.array(getattr(values, "base", values))  # a Basket has a base value
        return self.space.expand(array.sum(array.axes.difference(item.axes)), item.axes)

    def measure_scale(self, variable: Variable) -> float:
        """The size against which an ordinary change counts as large or small."""
        scale = self.measure(variable.scale, variable).evaluate(variable.axes)
        return float(abs(compact(scale)).max(initial=0.0)) or 1.0

    def exists(self, item: Variable | Condition) -> Array:
        """Where a variable has a flow behind it."""
        return self.measure(item.flow, item)

    def alive(self, item: Variable | Condition) -> Array:
        """Where a variable or a condition takes part in the solution."""
        return self.measure(getattr(item, "alive", None) or item.flow, item)


class Formulas:
    """The value of every name, recorded on first request, with some inputs left open."""

    def __init__(self, model: Model, open_inputs: Mapping[str, tuple[str, ...]]) -> None:
        self.model = model
        self._open = open_inputs
        self._values: dict[str, Any] = {SPACE: model.space}

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            self._values[name] = self._record(name)
        return self._values[name]

    def call(self, formula: Function, name: str) -> Any:
        """Apply a declaration's function to the values that its arguments name."""
        arguments = [self[argument] for argument in arguments_of(formula)]
        try:
            return formula(*arguments)
        except Exception as error:
            raise self._blame_declaration(name, error) from error

    def sides(self, condition: Condition) -> tuple[Array, Array]:
        sides = self.call(condition.formula, condition.name)
        if not (isinstance(sides, tuple) and len(sides) == 2):
            raise self._blame_declaration(condition.name, "it must return two sides.")
        return self._over(sides[0], condition), self._over(sides[1], condition)

    def updated(self, name: str) -> Array:
        """A database array at the solution."""
        data = self.model.database.schema[name]
        if (update := self.model.registry.updates.get(name)) is None:
            return self[name]
        values = self.call(update.formula, update.name)
        try:
            return self.model.space.expand(values, data.axes)
        except InputError as error:
            raise self._blame_declaration(update.name, error) from error

    def leaves(self, point: Point) -> dict[str, Values]:
        """A point as a `Program` takes it."""
        return {name: point[name].squeeze() for name in self._open}

    def _record(self, name: str) -> Any:
        registry, space = self.model.registry, self.model.space
        if variable := registry.variables.get(name):
            if variable.formula:
                return self._over(self.call(variable.formula, name), variable)
            if name not in self._open:
                return self._over(variable.unchanged, variable)
            slots = dict(zip(variable.axes, self.model.slots.get(name, ()), strict=False))
            axes = {axis: slots.get(axis) for axis in self._open[name]}
            return self._over(record_leaf(space, name, axes), variable)
        if name in self.model.carried:
            return space.constant(*self.model.carried[name])
        if name in registry.derived:
            total = self.call(registry.derived[name].formula, name)
            for term in registry.terms.get(name, ()):
                part = self.call(term.formula, term.name)
                try:
                    total = total + part
                except (TypeError, AttributeError) as error:
                    raise self._blame_declaration(term.name, error) from error
            return total
        if name not in registry.data:
            return self.model.base[name.removeprefix(BASE)]
        if self is not self.model.base:
            return self.model.base[name]
        return as_array(self.model.database, name, space)

    def _over(self, values: Any, item: Variable | Condition) -> Array:
        try:
            return self.model.space.expand(values, item.axes)
        except (InputError, TypeError) as error:
            raise self._blame_declaration(item.name, error) from error

    def _blame_declaration(self, name: str, cause: object) -> InputError:
        return InputError(f"In {name} (from {self.model.registry.owners[name]}): {cause}")
