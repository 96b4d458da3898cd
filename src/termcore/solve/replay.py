"""Asking the same questions of many solutions of one model, with one compiled program."""

from collections.abc import Hashable, Sequence
from functools import cached_property

from attrs import frozen

from termcore.algebra import Array, Program, Values
from termcore.database import Database
from termcore.model.model import Formulas, Model, Point
from termcore.solve.outcome import ExactOutcome
from termcore.solve.route import Route

Wanted = tuple[Array, Sequence[str]]

_SCRIPTS_KEPT = 3


class Replay:
    """Makes outcomes of one model. What was asked of one is computed at once for the next."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._scripts: dict[Hashable, _Script] = {}

    def outcome(self, point: Point, route: Route | None = None) -> ExactOutcome:
        key = tuple(sorted((name, values.shape) for name, values in point.items()))
        script = self._scripts.pop(key, None) or _Script(self.model.formulas(point))
        self._scripts = dict([*self._scripts.items(), (key, script)][-_SCRIPTS_KEPT:])
        return _Replayed(self.model, point, script, route=route)


class _Script:
    """All that has been asked of solutions whose inputs have the same shapes."""

    def __init__(self, formulas: Formulas) -> None:
        self.formulas = formulas
        self.asked: dict[Hashable, Wanted] = {}
        self._program = Program([])

    def answers(self, outcome: ExactOutcome) -> dict[Hashable, Values]:
        if len(self._program.outputs) < len(self.asked):
            self._program = Program(list(self.asked.values()))
        for name in self._program.leaves.keys() & self.formulas.model.space.chains.keys():
            self._program.leaves[name][...] = 0.0  # the last solution may have had a route
        outputs = self._program.run(outcome.find_leaves(list(self.asked.values())))
        return {key: values.copy() for key, values in zip(self.asked, outputs, strict=True)}


@frozen(eq=False, slots=False)
class _Replayed(ExactOutcome):
    script: _Script

    @cached_property
    def formulas(self) -> Formulas:
        return self.script.formulas

    @cached_property
    def database(self) -> Database:
        # Too large to compute unasked.
        return ExactOutcome(self.model, self.point, route=self.route).database

    def evaluate(self, wanted: Sequence[Wanted]) -> list[Values]:
        keys = [(array.node, tuple(axes)) for array, axes in wanted]
        known = self._answers
        new: dict[Hashable, Wanted] = {
            key: item for key, item in zip(keys, wanted, strict=True) if key not in known
        }
        if new:
            outputs = ExactOutcome.evaluate(self, list(new.values()))
            known.update(zip(new, outputs, strict=True))
            self.script.asked.update(new)
        return [known[key] for key in keys]

    @cached_property
    def _answers(self) -> dict[Hashable, Values]:
        return self.script.answers(self)
