"""A solution, from which any variable and the updated database can be computed."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from inspect import signature

import numpy as np
from attrs import evolve, field, frozen

from termcore.algebra import Array, Formula, Program, Values
from termcore.algebra.chains import find_chains
from termcore.database import Data, Database
from termcore.model.declarations import Variable
from termcore.model.model import Formulas, Model, Point
from termcore.model.selection import Selection
from termcore.solve.krylov import CENTRAL_STEP
from termcore.solve.route import Route
from termcore.solve.settling import settle_formulas
from termcore.solve.stepping import State, Steps

Request = tuple[Variable, Selection]
Wanted = Callable[[Formulas], list[tuple[Array, Sequence[str]]]]


@frozen(eq=False, slots=False)
class ExactOutcome:
    """The inputs at an equilibrium.

    Attributes:
        route: The way there, if the shock is so large that indexes must be chained along it.
        enlarged: If the shock is so small that ratios near 1 would lose its digits, the inputs
            under some multiples of it, each with the weight of its changes in the shock's own.
    """

    model: Model
    point: Point
    route: Route | None = field(default=None, kw_only=True)
    enlarged: tuple[tuple[float, Point], ...] = field(default=(), kw_only=True)

    def changes(self, requests: Sequence[Request]) -> list[Values]:
        """Percentage changes, or ordinary ones for change variables."""
        wanted = _variables(requests)(self.formulas)
        variables = [variable for variable, _ in requests]
        if not self.enlarged:
            levels = zip(variables, self.evaluate(wanted), strict=True)
            return [_in_units(variable, level - variable.unchanged) for variable, level in levels]
        program, totals = Program(wanted), [np.zeros(part.shape) for _, part in requests]
        for weight, point in self.enlarged:
            found = program.run(self.formulas.leaves(point))
            for total, variable, level in zip(totals, variables, found, strict=True):
                total += _in_units(variable, weight * (level - variable.unchanged))
        return totals

    @cached_property
    def database(self) -> Database:
        base, names = self.model.database, _updated_names(self.model)
        factored = [name for name in names if isinstance(base.held.get(name), Formula)]
        # One at a time, so that large arrays do not need their temporaries all at once.
        arrays: dict[str, Values | Formula] = {
            name: _whole(self.evaluate(_arrays([name])(self.formulas))[0])
            for name in names
            if name not in factored
        }
        if factored:
            formulas = settle_formulas(_arrays(factored)(self.formulas), self.evaluate)
            arrays.update(zip(factored, formulas, strict=True))
        return base.replace(**arrays)

    @cached_property
    def formulas(self) -> Formulas:
        """The equations, for evaluation by `evaluate`."""
        return self.model.formulas(self.point)

    def evaluate(self, wanted: Sequence[tuple[Array, Sequence[str]]]) -> list[Values]:
        return Program(wanted).run(self.find_leaves(wanted))

    def find_leaves(self, wanted: Sequence[tuple[Array, Sequence[str]]]) -> dict[str, Values]:
        """The inputs, and whatever turns these formulas' two-point indexes into chained ones."""
        chains = find_chains(array for array, _ in wanted) if self.route else []
        if self.route and any(chain.name not in self._corrections for chain in chains):
            self._corrections.update(self.route.find_corrections(chains, self.point))
        return self.formulas.leaves(self.point) | self._corrections

    @cached_property
    def _corrections(self) -> dict[str, Values]:
        return {}


@frozen(eq=False, slots=False)
class LinearOutcome:
    """Linear steps, each from the database that the last one left.

    Attributes:
        directions: For each linear solve, how fast the inputs move with the whole shock, and
            then with each of its `parts`.
        end: The state of the data after the last step, if that is known already.
    """

    model: Model
    steps: Steps
    directions: Sequence[Sequence[Point]]
    parts: tuple[str, ...] = ()
    end: State | None = None

    def changes(self, requests: Sequence[Request]) -> list[Values]:
        """Percentage changes are compounded over the steps, and ordinary ones are added."""
        state = self._follow(requests, 1)
        return [_in_units(variable, state[0, k]) for k, (variable, _) in enumerate(requests)]

    def find_input_changes(self) -> list[tuple[Variable, Selection, Values]]:
        """The changes in the inputs that move; just one, along an axis where all are alike."""
        requests = []
        for name, values in self.directions[0][0].items():
            variable = self.model.registry.variables[name]
            uniform = tuple((0,) if length == 1 else None for length in values.shape)
            requests.append((variable, evolve(self.model.whole(variable), positions=uniform)))
        return [
            (*one, change) for one, change in zip(requests, self.changes(requests), strict=True)
        ]

    def contributions(self, requests: Sequence[Request]) -> dict[str, list[Values]]:
        """GEMPACK's subtotals: how much of each change is due to each part of the shock."""
        state = self._follow(requests, 1 + len(self.parts))
        return {
            name: [_in_units(variable, state[part, k]) for k, (variable, _) in enumerate(requests)]
            for part, name in enumerate(self.parts, 1)
        }

    @cached_property
    def database(self) -> Database:
        return model_at(self.model, self.end or self._follow([], 0)).database

    def _follow(self, requests: Sequence[Request], causes: int) -> State:
        """The data, and by cause and request each change so far. Cause 0 is the whole shock."""
        solves = iter(self.directions)

        def rate(state: State, _: float) -> State:
            model, directions = model_at(self.model, state), next(solves)
            rates = dict(data_rates(model, directions[0]))
            for cause, direction in enumerate(directions[:causes]):
                for k, slope in enumerate(_slopes(model, direction, _variables(requests))):
                    rates[cause, k] = slope if requests[k][0].change else slope * (1 + state[0, k])
            return rates

        start = dict(data_of(self.model))
        for k, (_, selection) in enumerate(requests):
            start |= {(cause, k): np.zeros(selection.shape) for cause in range(causes)}
        return self.steps.follow(start, rate)


Outcome = ExactOutcome | LinearOutcome


def data_of(model: Model) -> State:
    """What linear steps carry along: the arrays that are updated, and the `initial` values."""
    state: dict[Hashable, Values] = {n: model.database.values(n) for n in _updated_names(model)}
    return state | {
        name: model.base[name].evaluate(axes) for name, axes in _initial_axes(model).items()
    }


def model_at(model: Model, state: State) -> Model:
    """The model, calibrated to the data that some steps have left."""
    database = model.database.replace(**{name: state[name] for name in _updated_names(model)})
    carried = {name: (state[name], axes) for name, axes in _initial_axes(model).items()}
    return Model(model.registry, database, carried)


def data_rates(model: Model, direction: Point) -> State:
    """Each value changes by its price plus its quantity, with no cross term."""
    names, initial = _updated_names(model), _initial_axes(model)

    def list_wanted(formulas: Formulas) -> list[tuple[Array, Sequence[str]]]:
        moved = _arrays(names)(formulas)
        for name, axes in initial.items():
            mover = model.registry.derived[name].moves_with
            moved.append((formulas[name] * (formulas[mover] if mover else 1.0), axes))
        return moved

    return dict(zip([*names, *initial], _slopes(model, direction, list_wanted), strict=True))


def _initial_axes(model: Model) -> dict[str, tuple[str, ...]]:
    initial = (value for value in model.registry.derived.values() if value.initial)
    return {
        value.name: tuple(
            sorted(model.base[value.name].axes | model.base[value.moves_with or value.name].axes)
        )
        for value in initial
    }


def _slopes(model: Model, direction: Point, wanted: Wanted) -> list[Values]:
    """First-order changes as the inputs move from the base year, by central differences."""
    formulas, variables = model.formulas(direction), model.registry.variables
    program = Program(wanted(formulas))
    longest = max((float(np.abs(change).max()) for change in direction.values()), default=0.0)
    step = CENTRAL_STEP / (longest or 1.0)

    def at(distance: float) -> list[Values]:
        point = {
            name: np.asarray(variables[name].unchanged + distance * change)
            for name, change in direction.items()
        }
        return program.run(formulas.leaves(point))

    ahead = [values.copy() for values in at(step)]
    with np.errstate(invalid="ignore"):
        return [(high - low) / (2 * step) for high, low in zip(ahead, at(-step), strict=True)]


def _variables(requests: Sequence[Request]) -> Wanted:
    return lambda formulas: [
        part.of_formula(formulas.model.space.expand(formulas[v.reported_as or v.name], v.axes))
        for v, part in requests
    ]


def _arrays(names: Sequence[str]) -> Wanted:
    return lambda f: [(f.updated(name), f.model.database.schema[name].axes) for name in names]


def _updated_names(model: Model) -> list[str]:
    database = model.database
    return [n for n in model.registry.updates if n in database or _can_arise(database.schema[n])]


def _can_arise(data: Data) -> bool:
    """A shock may start a flow that the database lacks, unless its default follows other arrays."""
    return not data.weights and data.default is not None and not signature(data.default).parameters


def _in_units(variable: Variable, change: Values) -> Values:
    return np.array(change if variable.change else 100 * change)


def _whole(values: Values) -> Values:
    return values if values.flags.c_contiguous else values.copy()
