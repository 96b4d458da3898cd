"""Shocks: from what users write to the changes in exogenous components."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.database.signs import drop_signs
from termcore.errors import InputError, in_field, listing
from termcore.formats.scenario import Scenario
from termcore.model.amounts import read_amount, share_amount
from termcore.model.closure import Exogenous
from termcore.model.declarations import Variable
from termcore.model.given import is_file_name, mention_rows_without_flow, read_part
from termcore.model.levels import Reader
from termcore.model.model import Model
from termcore.model.money import Money
from termcore.model.selection import Groups, Selection, compact
from termcore.model.slots import find_slots, select_slots

# By variable: the proportional change (0.1 is +10%), or the ordinary change of a change
# variable. An axis along which it is uniform has length 1, and one with slots has their number.
Changes = dict[str, Values]
Shocks = Iterable[tuple[str, Any]]  # selections and their values, as written

_NAMED_EXACTLY = 2**22  # elements; among more, a message may name one that has no flow

_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
POINTS = re.compile(rf"{_NUMBER}\s*points?", re.IGNORECASE)
TARGET = re.compile(rf"to\s+{_NUMBER}\s*%?", re.IGNORECASE)


@frozen
class Shocker:
    """Reads shocks for one model and closure. Table files are looked for in `folder`.

    Attributes:
        money: That in which amounts are given.
        growth: Gives the changes since the base year, if the shocks come on top of some.
    """

    model: Model
    exogenous: Exogenous
    groups: Groups
    folder: Path
    money: Money
    growth: Reader | None = None

    @classmethod
    def of(cls, model: Model, exogenous: Exogenous, scenario: Scenario) -> "Shocker":
        money = Money(model.database.about, scenario.dollars, scenario.inflation)
        return cls(model, exogenous, scenario.groups, scenario.folder, money)

    def fit_slots(self, scenario: Scenario) -> "Shocker":
        """The same for just this scenario. On a factored database, large inputs get slots."""
        model = self.model.with_slots({})
        if not model.database.is_factored:
            return self
        marked = ((text, 0.0) for texts in scenario.subtotals.values() for text in texts)
        shapes = defaultdict(list)
        for text, value in (*scenario.each_shock(), *scenario.overrides.items(), *marked):
            with suppress(InputError), warnings.catch_warnings(action="ignore"):  # reported later
                variable, selection = model.select(text, self.groups)
                if self._may_have_slots(variable):
                    part, change = _change(self, variable, selection, value)
                    shapes[variable.name].append((part, change.shape))
        variables = model.registry.variables
        slots = {name: find_slots(model.whole(variables[name]), s) for name, s in shapes.items()}
        return evolve(self, model=model.with_slots({k: v for k, v in slots.items() if any(v)}))

    def _may_have_slots(self, variable: Variable) -> bool:
        sets, fixed = self.model.sets, self.exogenous[variable.name]
        is_large = prod(self.model.shape(variable)) > 2 * len(sets["COM"]) * len(sets["REG"])
        return is_large and not variable.formula and fixed.size == 1 and bool(fixed.all())

    def _select_slots(self, variable: Variable, selection: Selection) -> Selection:
        return select_slots(selection, self.model.slots.get(variable.name, ()))

    def changes(self, shocks: Shocks, overrides: Shocks = ()) -> Changes:
        """The shocks by variable. An element takes one shock, and one override in its place."""
        changes = self.gathered(shocks)
        for name, override in self.gathered(overrides).items():
            changes[name] = np.where(np.isnan(override), changes.get(name, 0.0), override)
        changes = {name: np.nan_to_num(values) for name, values in changes.items()}
        return {name: values for name, values in changes.items() if values.any()}

    def parts(self, scenario: Scenario) -> dict[str, Changes]:
        """The shocks in each of a scenario's subtotals, or else in each of its groups.

        An override belongs to the group whose shock it replaces, or else to a group of its own.
        """
        total = self.changes(scenario.each_shock(), scenario.overrides.items())
        if scenario.subtotals:
            masks = {}
            for name, texts in scenario.subtotals.items():
                with in_field("subtotals", name):
                    masks[name] = self._mark_selections(texts)
        else:
            masks, left = {}, dict.fromkeys(total, np.array(True))
            for group, shocks in scenario.shocks.items():
                masks[group] = {k: ~np.isnan(v) for k, v in self.gathered(shocks.items()).items()}
                left = {k: mask & ~masks[group].get(k, np.False_) for k, mask in left.items()}
            if any((mask * total[name]).any() for name, mask in left.items()):
                masks["overrides"] = left
        return {
            group: {name: np.asarray(own[name] * total[name]) for name in total if name in own}
            for group, own in masks.items()
        }

    def without_effect(self, changes: Changes) -> list[str]:
        """The variables that are shocked although none of their flows exists."""
        variables = (self.model.registry.variables[name] for name in changes)
        totals = {v.title: drop_signs(self.model.alive(v)).sum() for v in variables}
        return [title for title, total in totals.items() if not total.evaluate(())]

    def _mark_selections(self, texts: Iterable[str]) -> Exogenous:
        masks: Exogenous = {}
        for text in texts:
            variable, selection = self.model.select(text, self.groups)
            try:
                self._require_fixed(variable, selection, selection, np.zeros(()))
            except InputError as error:
                raise InputError(f"Cannot take a subtotal for {text}. {error}") from None
            before = masks.get(variable.name, np.full((1,) * len(variable.axes), False))
            masks[variable.name] = self._select_slots(variable, selection).written(before, True)
        return masks

    def gathered(self, shocks: Shocks) -> Changes:
        """NaN where an element is not shocked."""
        changes: Changes = {}
        for text, value in shocks:
            with in_field("shocks", text):
                variable, named = self.model.select(text, self.groups)
                try:
                    selection, change = _change(self, variable, named, value)
                    self._require_fixed(variable, named, selection, change)
                except InputError as error:
                    raise InputError(f"Cannot shock {text.strip()}. {error}") from None
            if is_file_name(value):
                mention_rows_without_flow(value, selection, change, self.model.alive(variable))
            selection = self._select_slots(variable, selection)
            earlier = changes.get(variable.name, np.full((1,) * len(variable.axes), np.nan))
            before = compact(selection.read(earlier))
            if (twice := ~np.isnan(before) & ~np.isnan(change)).any():
                cell = selection.name_first(twice)
                raise InputError(
                    f"{cell} is shocked twice. Give each element one shock.", field=("shocks", text)
                )
            both = np.where(np.isnan(change), before, change)
            changes[variable.name] = selection.written(earlier, both)
        return changes

    def _require_fixed(
        self, variable: Variable, named: Selection, given: Selection, change: Values
    ) -> None:
        """`given` is the part of the elements `named` for which there are values."""
        if not (named.is_whole and self.exogenous[variable.name].all()):
            _require_exogenous(self.model, self.exogenous, variable, given, change)


def _change(
    shocker: Shocker, variable: Variable, selection: Selection, value: Any
) -> tuple[Selection, Values]:
    """The part of the selection that a value is for. It has NaN where a table has gaps."""
    model, groups, folder = shocker.model, shocker.groups, shocker.folder
    text = value.strip() if isinstance(value, str) else ""
    if form := POINTS.fullmatch(text) or TARGET.fullmatch(text):
        if variable.rate is None:
            taxes = [v.title for v in model.registry.variables.values() if v.rate]
            raise InputError(f"{text!r} is only for tax rates ({listing(taxes)}). Give a number.")
        rate = compact(selection.of_data(model.measure(variable.rate, variable)))
        change = float(form[1]) / 100 - (rate if form.re is TARGET else np.zeros_like(rate))
        change = np.asarray(change if variable.change else change / (1 + rate))
    elif amount := read_amount(value):
        change = share_amount(model, selection, amount, shocker.money, shocker.growth)
    else:
        selection, change = read_part(selection, value, groups, folder, not variable.change)
        change = change if variable.change else np.asarray(change / 100)
    if not variable.change and (change <= -1).any():
        raise InputError(
            f"A change of {100 * np.nanmin(change):g}% leaves nothing, or less. "
            "To shut something down, give a fall a little short of 100%, such as -99."
        )
    return selection, change


def _require_exogenous(
    model: Model, exogenous: Exogenous, variable: Variable, selection: Selection, change: Values
) -> None:
    fixed = compact(selection.read(exogenous[variable.name]))
    shape = np.broadcast_shapes(change.shape, fixed.shape)
    if not fixed.all() and selection.size <= _NAMED_EXACTLY:
        shape = selection.shape
    alive = ~np.isnan(change) & selection.flag_flows(model.alive(variable), shape)
    if not alive.any():
        raise InputError("It does not exist: the flow behind it is zero in this database.")
    if (free := alive & ~fixed).any():
        always = {name for name, mask in exogenous.items() if mask.all()}
        users = [
            other.title
            for name, other in model.registry.variables.items()
            if variable.name in (needs := model.registry.needs[name])
            and other.axes == variable.axes
            and {name, *needs} & model.registry.variables.keys() <= {variable.name, *always}
        ]
        instead = f", or shock {listing(users)}, which is exogenous" if users else ""
        raise InputError(
            f"{selection.name_first(free)} is endogenous in this closure, so the model "
            f"determines it. Swap it with an exogenous variable first{instead}."
        )
