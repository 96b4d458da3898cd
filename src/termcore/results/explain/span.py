"""The two states of the model between which a change is explained."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Array, Values
from termcore.errors import InputError
from termcore.model.declarations import Variable
from termcore.model.model import Formulas, Model
from termcore.model.selection import Selection
from termcore.solve.outcome import ExactOutcome, Outcome

Labels = Mapping[str, str]  # one element for each of some axes


@frozen(eq=False)
class Part:
    """Changes in a level that are due to a selection.

    With a `meaning` it is one term, or a term for each element `along` an axis, whose name then
    ends the meaning. Without one it has an amount for each element.
    """

    selection: Selection
    amounts: Values
    meaning: str = ""
    along: str = ""


@frozen(eq=False)
class Split:
    """Parts of the change in one element. `rest` says what anything left over is."""

    title: str
    of: Selection
    parts: Sequence[Part]
    rest: str = ""
    rest_selection: Selection | None = None


@frozen(eq=False)
class Span:
    """From the base year, or from a period's baseline, to the solution."""

    start: ExactOutcome
    end: ExactOutcome

    @property
    def model(self) -> Model:
        return self.end.model

    def select(self, name: str, **labels: str) -> Selection:
        """A variable by its plain name, at these elements of any of these axes that it has."""
        whole = self.model.whole(self.model.registry.variables[name])
        pairs = zip(whole.axes, whole.sets, strict=True)
        positions = [(s.labels.index(labels[a]),) if a in labels else None for a, s in pairs]
        return evolve(whole, positions=tuple(positions))

    def variable(self, selection: Selection) -> Variable:
        return self.model.registry.variable(selection.name)

    def levels(self, selections: Sequence[Selection]) -> list[tuple[Values, Values]]:
        """Each selection's ratios to the base year, or its ordinary changes, at both ends."""
        return self.both(lambda f: [s.of_formula(f[self.variable(s).name]) for s in selections])

    def both(
        self, wanted: Callable[[Formulas], Sequence[tuple[Array, Sequence[str]]]]
    ) -> list[tuple[Values, Values]]:
        first, last = (end.evaluate(wanted(end.formulas)) for end in (self.start, self.end))
        return list(zip(first, last, strict=True))


def in_levels(outcome: Outcome) -> ExactOutcome:
    """An outcome as a point. That of linear steps meets the equations only roughly."""
    if isinstance(outcome, ExactOutcome):
        return outcome
    point = {}
    for variable, part, change in outcome.find_input_changes():
        point[variable.name] = np.asarray(change if variable.change else 1 + change / 100)
        if not variable.change and (change <= -100).any():
            raise InputError(
                f"The linear method makes {part.cell(int(np.argmin(change)))} fall by 100% or "
                "more, where the equations have no meaning. Run it again with --method exact."
            )
    return ExactOutcome(outcome.model, point)
