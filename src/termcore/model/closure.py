"""Which components of which variables are exogenous."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from termcore.algebra import Values
from termcore.errors import InputError, in_field, suggest
from termcore.model.declarations import Closure, Variable
from termcore.model.model import Model
from termcore.model.selection import Groups, Selection, compact, split_outside_quotes

# By variable, True where exogenous. An axis along which that is uniform has length 1.
Exogenous = dict[str, Values]


def exogenous_components(model: Model, closure: Closure) -> Exogenous:
    exogenous = {
        name: np.full((1,) * len(variable.axes), variable.exogenous)
        for name, variable in model.registry.variables.items()
    }
    for text in closure.exogenous:
        variable, selection = model.select(text, {})
        exogenous[variable.name] = selection.written(exogenous[variable.name], True)
    for text in closure.swaps:
        try:
            exogenous = apply_swaps(model, exogenous, [text], {}, closure.defaults)
        except InputError as error:
            if text not in closure.inherited:
                raise
            remedy = f"a Closure({closure.name!r}, ...)"
            if closure.over_time:
                remedy = f"a Closure({closure.family!r}, ..., over_time=True)"
            raise InputError(
                f"{error} {closure.inherited[text]} That plugin must say what holds here, "
                f"with {remedy}."
            ) from None
    return exogenous


def _undo_defaults(
    model: Model, exogenous: Exogenous, swap: str, groups: Groups, defaults: Sequence[str]
) -> Iterator[str]:
    """The swap that takes back a default one, on the elements that `swap` wants to free."""
    if not defaults:
        return
    sides = [_Side(model, exogenous, text, groups) for text in split_outside_quotes(swap, "=")]
    if any(side.fixed[side.alive].any() for side in sides):
        return
    for freed, fixed in (default.split("=") for default in defaults):
        for side in sides:
            if side.variable is model.registry.variable(freed):
                _, bracket, elements = side.text.partition("[")
                yield f"{side.text} = {fixed.strip()}{bracket}{elements}"
                return


def choose_closure(
    model: Model, closures: Mapping[str, Closure], name: str, swaps: Iterable[str], groups: Groups
) -> tuple[Exogenous, Exogenous]:
    """The closure of this name after some swaps, and before them."""
    if name not in closures:
        raise InputError(
            f"There is no closure {name!r}. {suggest(name, closures)}", field=["closure"]
        )
    exogenous = standard = exogenous_components(model, closures[name])
    for position, text in enumerate(swaps):
        with in_field("swaps", position):
            exogenous = apply_swaps(model, exogenous, [text], groups, closures[name].defaults)
    return dict(exogenous), standard


def apply_swaps(
    model: Model,
    exogenous: Exogenous,
    swaps: Iterable[str],
    groups: Groups,
    defaults: Sequence[str] = (),
) -> Exogenous:
    """A closure after some swaps, which act in order. Its `defaults` give way to them."""
    exogenous = dict(exogenous)
    for text in swaps:
        try:
            for step in [*_undo_defaults(model, exogenous, text, groups, defaults), text]:
                _swap(model, exogenous, step, groups)
        except InputError as error:
            raise InputError(f"Invalid closure: cannot swap {text!r}. {error}") from None
    return exogenous


class _Side:
    """One side of a swap. Its elements pair off, in order, with those of the other."""

    def __init__(self, model: Model, exogenous: Exogenous, text: str, groups: Groups) -> None:
        self.variable: Variable
        self.selection: Selection
        self.variable, self.selection = model.select(text, groups)
        self.text = text.strip()
        self.alive = self.selection.of_data(model.alive(self.variable)).ravel() != 0
        self.fixed = self.selection.read(exogenous[self.variable.name]).ravel()

    def set(self, exogenous: Exogenous, pairs: Values, status: bool) -> None:
        new = np.where(pairs, status, self.fixed).reshape(self.selection.shape)
        name = self.variable.name
        written = self.selection.written(exogenous[name], status if pairs.all() else new)
        exogenous[name] = compact(written)

    def first(self, where: Values) -> str:
        return self.selection.cell(int(np.argmax(where)))


def _swap(model: Model, exogenous: Exogenous, text: str, groups: Groups) -> None:
    texts = split_outside_quotes(text, "=")
    if len(texts) != 2:
        raise InputError("Write a swap as two selections, such as 'xcap = fgret'.")
    left, right = (_Side(model, exogenous, side, groups) for side in texts)
    if left.selection.size != right.selection.size:
        raise InputError(
            f"The counts differ: {left.text} has {left.selection.size} components and "
            f"{right.text} has {right.selection.size}. A swap must free as many as it fixes."
        )
    both = left.alive & right.alive
    freed, fixed = _direction(left, right, both if both.any() else np.ones_like(both))
    if (helpless := fixed.alive & ~fixed.fixed & ~freed.alive).any():
        raise InputError(
            f"{freed.first(helpless)} cannot affect {fixed.first(helpless)}, because the "
            "flow behind it is zero in this database. Free another variable."
        )
    if not both.any() and not fixed.selection.is_whole:
        raise InputError(f"{fixed.text} does not exist: its flow is zero in this database.")
    pairs = fixed.alive == freed.alive  # where there is nothing to fix, nothing is freed
    freed.set(exogenous, pairs, False)
    fixed.set(exogenous, pairs, True)


def _direction(left: _Side, right: _Side, pairs: Values) -> tuple[_Side, _Side]:
    """The side that is exogenous now, then the other."""
    for side in (left, right):
        if side.fixed[pairs].any() and not side.fixed[pairs].all():
            raise InputError(
                f"{side.first(pairs & side.fixed)} is exogenous but "
                f"{side.first(pairs & ~side.fixed)} is endogenous. Swap them separately."
            )
    if left.fixed[pairs].all() == right.fixed[pairs].all():
        status = "exogenous" if left.fixed[pairs].all() else "endogenous"
        raise InputError(
            f"Both {left.text} and {right.text} are {status}, so the count of exogenous "
            "components would be wrong. One side must be exogenous and the other endogenous."
        )
    return (left, right) if left.fixed[pairs].all() else (right, left)
