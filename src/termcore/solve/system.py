"""The residuals as a function of the unknowns, both in logarithms."""

from collections.abc import Mapping

import numpy as np

from termcore.algebra import Array, Program, Values, log
from termcore.algebra.chains import Chain, find_chains
from termcore.errors import InputError
from termcore.model.declarations import Condition, Variable
from termcore.model.model import Formulas, Model, Point
from termcore.model.shocks import Changes
from termcore.solve.layout import Block, Layout


class System:
    """A model under one closure, compiled for evaluation. Zero is the base year.

    Args:
        shocked: Changes whose variables and shapes are those that `shock` may later be given.
    """

    def __init__(self, model: Model, layout: Layout, shocked: Changes) -> None:
        self.model = model
        self.layout = layout
        self.evaluations = 0
        self.allowed = 0  # the count at which the present solve gives up
        variables = model.registry.variables
        shapes = {name: v.shape for name, v in shocked.items() if variables[name].formula is None}
        shapes |= {block.item.name: block.selection.shape for block in layout.unknowns}
        self._inputs = {name: np.empty(shape) for name, shape in shapes.items()}
        formulas = model.formulas(self._inputs)
        measured = [_measure_residual(formulas, block) for block in layout.residuals]
        self._program = Program(measured)
        self.chains = find_chains(array for array, _ in measured)
        for name, values in self._inputs.items():
            if name in self._program.leaves:
                self._inputs[name] = _with_shape(self._program.leaves[name], values.shape)
            elif any(block.item.name == name for block in layout.unknowns):
                raise InputError(
                    f"The closure frees {variables[name].title}, which cannot affect anything "
                    "that the closure fixes. Free another variable."
                )
        self._targets = np.zeros(layout.size)
        self.shock({})

    def shock(self, changes: Changes) -> None:
        """Move the exogenous components to these changes from the base year."""
        variables = self.model.registry.variables
        for name, values in self._inputs.items():
            values[...] = variables[name].unchanged + changes.get(name, 0.0)
        for block in self.layout.residuals:
            self._targets[block.span] = self._target(block, changes.get(block.item.name))

    def correct(self, corrections: Mapping[str, Values]) -> None:
        """Turn the two-point indexes in the equations into chained ones, or back."""
        for name in {chain.name for chain in self.chains} & self._program.leaves.keys():
            self._program.leaves[name][...] = corrections.get(name, 0.0)

    def __call__(self, unknowns: Values) -> Values:
        """The residuals; NaN where an equation is undefined."""
        self.evaluations += 1
        self._set(unknowns)
        residuals = np.empty(self.layout.size)
        for block, values in zip(self.layout.residuals, self._program.run(), strict=True):
            residuals[block.span] = values[block.mask]
        residuals -= self._targets
        return residuals

    def point(self, unknowns: Values) -> Point:
        """All inputs that differ from the base year, under the present shock."""
        self._set(unknowns)
        return {name: values.copy() for name, values in self._inputs.items()}

    def _set(self, unknowns: Values) -> None:
        ratios = np.exp(np.minimum(unknowns, 700))
        for block in self.layout.unknowns:
            levels = unknowns if block.is_change else ratios
            self._inputs[block.item.name][block.mask] = levels[block.span]

    def _target(self, block: Block, change: Values | None) -> Values | float:
        if change is None or not isinstance(block.item, Variable):
            return 0.0
        wanted = block.selection.read(change)[block.mask]
        if block.is_change:
            return (
                wanted
                / block.selection.of_data(self.model.measure(block.item.scale, block.item))[
                    block.mask
                ]
            )
        return np.log1p(wanted)


def find_solved_chains(formulas: Formulas, layout: Layout) -> list[Chain]:
    """The indexes that take part in the solution, and are not only reported."""
    return find_chains(_measure_residual(formulas, block)[0] for block in layout.residuals)


def _measure_residual(formulas: Formulas, block: Block) -> tuple[Array, list[str]]:
    item = block.item
    if isinstance(item, Condition):
        left, right = formulas.sides(item)
        return block.selection.of_formula(log(left / right))
    if item.change:
        return block.selection.of_formula(
            formulas[item.name] / formulas.model.measure(item.scale, item)
        )
    part, axes = block.selection.of_formula(formulas[item.name])
    return log(part), axes


def _with_shape(memory: Values, shape: tuple[int, ...]) -> Values:
    """A view of a leaf's memory, with its axes of length 1 put back."""
    return memory[(*(None if length == 1 else slice(None) for length in shape), ...)]
