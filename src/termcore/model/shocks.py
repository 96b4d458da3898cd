"""Shocks: from what users write to the changes in exogenous components."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.database.signs import drop_signs
from termcore.errors import InputError, in_field, listing
from termcore.formats.scenario import Scenario
from termcore.model.amounts import read_amount, share_amount
from termcore.model.closure import Exogenous
from termcore.model.declarations import Variable
from termcore.model.given import is_file_name, mention_rows_without_flow, read_numbers
from termcore.model.levels import Reader
from termcore.model.model import Model
from termcore.model.money import Money
from termcore.model.selection import Groups, Selection, compact

# By variable: the proportional change (0.1 is +10%), or the ordinary change of a change
# variable. An axis along which it is uniform has length 1.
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
                _require_exogenous(self.model, self.exogenous, variable, selection, np.zeros(()))
            except InputError as error:
                raise InputError(f"Cannot take a subtotal for {text}. {error}") from None
            before = masks.get(variable.name, np.full((1,) * len(variable.axes), False))
            masks[variable.name] = selection.written(before, True)
        return masks

    def gathered(self, shocks: Shocks) -> Changes:
        """NaN where an element is not shocked."""
        changes: Changes = {}
        for text, value in shocks:
            with in_field("shocks", text):
                variable, selection = self.model.select(text, self.groups)
                try:
                    change = _change(self, variable, selection, value)
                    _require_exogenous(self.model, self.exogenous, variable, selection, change)
                except InputError as error:
                    raise InputError(f"Cannot shock {text.strip()}. {error}") from None
            if is_file_name(value):
                mention_rows_without_flow(value, selection, change, self.model.alive(variable))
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


def _change(shocker: Shocker, variable: Variable, selection: Selection, value: Any) -> Values:
    """NaN where a table leaves an element out."""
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
        change = read_numbers(selection, value, groups, folder, in_per_cent=not variable.change)
        change = change if variable.change else np.asarray(change / 100)
    if not variable.change and (change <= -1).any():
        raise InputError(
            f"A change of {100 * np.nanmin(change):g}% leaves nothing, or less. "
            "To shut something down, give a fall a little short of 100%, such as -99."
        )
    return change


def _require_exogenous(
    model: Model, exogenous: Exogenous, variable: Variable, selection: Selection, change: Values
) -> None:
    fixed = compact(selection.read(exogenous[variable.name]))
    if selection.is_whole and fixed.all():
        return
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
