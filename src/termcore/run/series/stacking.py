"""Shocks on top of an earlier solution, as changes from the base year."""

from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from termcore.algebra import Values
from termcore.formats.scenario import Scenario
from termcore.model.given import read_numbers
from termcore.model.model import Model
from termcore.model.shocks import POINTS, TARGET, Changes, Shocker, Shocks


def stack_shocks(
    shocker: Shocker,
    below: Changes,
    scenario: Scenario,
    trends: Mapping[str, Any],
    fraction: float,
) -> Changes:
    """Each layer takes the place of the last on the elements that it shocks."""
    model = shocker.model
    changes = dict(below)

    def lay(name: str, values: Values) -> None:
        changes[name] = np.where(np.isnan(values), changes.get(name, 0.0), values)

    def on_top(name: str, change: Values, value: Any = None) -> Values:
        before, text = below.get(name, 0.0), value.strip() if isinstance(value, str) else ""
        if TARGET.fullmatch(text):
            return change
        if POINTS.fullmatch(text) or model.registry.variables[name].change:
            return before + fraction * change
        return before + (1 + before) * np.expm1(fraction * np.log1p(change))

    for name, change in as_changes(model, trends).items():
        if (fixed := shocker.exogenous[name]).any():
            lay(name, np.where(fixed, on_top(name, change), np.nan))
    layers: tuple[Shocks, Shocks] = list(scenario.each_shock()), list(scenario.overrides.items())
    for shocks in layers:
        shocker.gathered(shocks)  # refuses two shocks to one element
        for text, value in shocks:
            for name, change in shocker.gathered([(text, value)]).items():
                lay(name, np.asarray(on_top(name, change, value)))
    return {name: np.asarray(values) for name, values in changes.items()}


def as_changes(model: Model, values: Mapping[str, Any]) -> Changes:
    """Values by selection, in the units of results. Elements that are absent count as 0."""
    changes: Changes = {}
    for text, given in values.items():
        variable, part = model.select(text, {})
        numbers = read_numbers(part, np.nan_to_num(given), {}, Path())
        so_far = changes.get(variable.name, np.zeros((1,) * len(variable.axes)))
        changes[variable.name] = part.written(so_far, numbers / (1 if variable.change else 100))
    return changes


def widen_changes(*changes: Changes) -> Changes:
    """Zeros with room for each of these."""
    names = reduce(set.union, map(set, changes), set[str]())
    return {
        name: np.zeros(np.broadcast_shapes(*(part[name].shape for part in changes if name in part)))
        for name in sorted(names)
    }
