"""Splitting a change among the terms of an equation, knowing nothing of its economics.

All terms move together from their first values to their last, ratios at constant rates of growth,
and each is credited with its slope times its movement (the Aumann-Shapley rule). A sum thus
splits by shares, and a product in proportion to the logarithms of its factors.
"""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Array, Values
from termcore.algebra.nodes import arrange_axes
from termcore.model.declarations import Variable
from termcore.model.model import Formulas, Model
from termcore.model.selection import Selection
from termcore.results.explain.slopes import Slice, slopes_of
from termcore.results.explain.span import Part, Span

_POINTS = (4, 8, 16, 32, 64)
_SETTLED = 1e-7  # the next rule of quadrature is far closer still


class Terms(Formulas):
    """Formulas in which every variable is a leaf, except those that are looked `through`."""

    def __init__(self, model: Model, through: Collection[str]) -> None:
        super().__init__(model, {})
        self._through = through

    def __getitem__(self, name: str) -> Any:
        variable = self.model.registry.variables.get(name)
        if variable is None or (variable.formula and name in self._through):
            return super().__getitem__(name)
        return self.model.space.leaf(name, variable.axes)


@frozen(eq=False)
class Effect:
    """What some elements of a variable add to a formula, and its mean slope in each."""

    selection: Selection
    amounts: Values
    slopes: Values


def by_terms(
    span: Span,
    cell: Selection,
    through: Collection[str] = (),
    formula: Callable[[Formulas], Array] | None = None,
) -> list[Part]:
    """The parts of the change in a defined variable, or in a formula over its axes."""
    name = span.variable(cell).name
    terms = Terms(span.model, {name, *through})
    array = formula(terms) if formula else terms[name]
    return [
        Part(e.selection, e.amounts) for e in effects_on(span, array, cell, np.ones(cell.shape))
    ]


def effects_on(span: Span, array: Array, cells: Selection, weights: Values) -> list[Effect]:
    """The effects on a weighted sum of some cells of a formula."""
    model, root = span.model, array.node
    axes = [model.space.axis(axis) for axis in cells.axes]
    wanted = {axis: chosen for axis, chosen in zip(axes, cells.positions, strict=True) if chosen}
    lacking = tuple(at for at, axis in enumerate(axes) if axis not in root.axes)
    weights = arrange_axes(np.asarray(weights.sum(lacking, keepdims=True)), axes, root.axes)

    variables = model.registry.variables

    def find_slopes(level: Callable[[Slice], Values | float]) -> dict[Slice, Values]:
        """An index is taken between two points, so what corrects it stays at zero."""
        found = slopes_of(root, wanted, weights, lambda k: level(k) if k[0] in variables else 0.0)
        return {key: slope for key, slope in found.items() if key[0] in variables}

    slices = list(find_slopes(lambda key: variables[key[0]].unchanged))
    selections = [evolve(model.whole(variables[name]), positions=at) for name, at in slices]
    moves = {
        key: _Move.between(variables[key[0]], *ends)
        for key, ends in zip(slices, span.levels(selections), strict=True)
    }

    amounts = nothing = {key: np.zeros(move.first.shape) for key, move in moves.items()}
    for count in _POINTS:
        earlier, amounts, slopes = amounts, dict(nothing), dict(nothing)
        for place, weight in zip(*np.polynomial.legendre.leggauss(count), strict=True):
            now = {key: move.at((place + 1) / 2) for key, move in moves.items()}
            for key, slope in find_slopes(now.__getitem__).items():
                slope = np.nan_to_num(slope, posinf=0.0, neginf=0.0) * weight / 2
                amounts[key] = amounts[key] + slope * moves[key].speed(now[key])
                slopes[key] = slopes[key] + slope * moves[key].share(now[key])
        size = sum(np.abs(values).sum() for values in amounts.values())
        gap = sum(np.abs(values - earlier[key]).sum() for key, values in amounts.items())
        if gap <= _SETTLED * size:
            break
    pairs = zip(slices, selections, strict=True)
    return [Effect(part, np.asarray(amounts[k]), np.asarray(slopes[k])) for k, part in pairs]


@frozen(eq=False)
class _Move:
    """A level's way from one value to another: geometric if it can be, or else straight."""

    first: Values
    change: Values
    growth: Values
    geometric: Values

    @classmethod
    def between(cls, variable: Variable, first: Values, last: Values) -> "_Move":
        known = np.isfinite(first + last)
        first, last = (np.where(known, ends, variable.unchanged) for ends in (first, last))
        geometric = (first > 0) & (last > 0) & (not variable.change)
        growth = np.log(np.divide(last, first, np.ones(first.shape), where=geometric))
        return cls(first, last - first, growth, geometric)

    def at(self, place: float) -> Values:
        compounded = self.first * np.exp(place * self.growth)
        return np.where(self.geometric, compounded, self.first + place * self.change)

    def speed(self, level: Values) -> Values:
        return np.where(self.geometric, level * self.growth, self.change)

    def share(self, level: Values) -> Values:
        """The speed relative to the whole change."""
        moved = self.change != 0
        return np.divide(self.speed(level), self.change, np.ones(level.shape), where=moved)
