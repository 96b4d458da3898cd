"""Assertions for a plugin's tests: what must hold in any general equilibrium model.

Each takes the arguments of `termcore.simulate` for a single solve. Use a small database, since
every variable is computed in full.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.api import simulate
from termcore.api.sources import open_scenario
from termcore.database.labels import name_cell
from termcore.errors import listing
from termcore.formats.files import File
from termcore.formats.scenario import Scenario
from termcore.results import Result, data_of

__all__ = ["assert_balanced", "assert_homogeneous", "assert_no_change"]

_ACCURACY = 1e-6  # of a ratio to the base year: what the solver's default tolerance can leave
_INFLATION = 1.1


def assert_no_change(scenario: Scenario | File | None = None, **settings: Any) -> None:
    """Without its shocks, a run moves no percentage-change variable and no array."""
    settings.pop("shocks", None)
    result = simulate(evolve(open_scenario(scenario), shocks={}, overrides={}), **settings)
    faults = [
        f"{name}{cell} is {100 * (ratios[at] - 1):.6g}%"
        for name, ratios in _ratios(result)
        for at, cell in _first(result, name, abs(ratios - 1) > _ACCURACY)
    ]
    base = result.base_database
    faults += [
        f"the array {base.schema[name].title} moves"
        for name, values in base.arrays.items()
        if not np.allclose(result.database.arrays[name], values, _ACCURACY, 0)
    ]
    _refuse("With no shock nothing may change", faults)


def assert_homogeneous(scenario: Scenario | File | None = None, **settings: Any) -> None:
    """On top of the scenario's shocks, a 10% rise in the numeraire moves only the price level.

    Each percentage-change variable must either rise by 10%, as prices and values do, or stay.
    """
    before = simulate(scenario, **settings)
    numeraire = before.run["numeraire"]
    rise = (100 + before[numeraire].item()) * _INFLATION - 100
    given = {key: settings[key] for key in ("database", "plugins") if key in settings}
    after = simulate(before.scenario, shocks={numeraire: rise}, **given)
    faults = []
    for (name, old), (_, new) in zip(_ratios(before), _ratios(after), strict=True):
        growth = new / old
        odd = np.minimum(abs(growth - 1), abs(growth - _INFLATION)) > _ACCURACY
        faults += [
            f"{name}{cell} moves by {100 * (growth[at] - 1):.6g}%"
            for at, cell in _first(after, name, odd)
        ]
    _refuse(f"When {numeraire} rises by 10%, each variable must move by 0 or 10%", faults)


def assert_balanced(scenario: Scenario | File | None = None, **settings: Any) -> None:
    """After the shocks, every identity holds, and income equals expenditure in each region."""
    checks = simulate(scenario, **settings).run["checks"]
    faults = [
        f"{name} has a relative gap of {check['gap']:.2g} at {check['at']}"
        for name, check in checks.items()
        if not check["passed"]
    ]
    _refuse("The accounts must balance after the shock", faults)


def _ratios(result: Result) -> Iterator[tuple[str, Values]]:
    """The model's percentage-change variables as ratios to the base year; NaN where absent."""
    for variable in data_of(result).model.registry.variables.values():
        if not variable.change:
            yield variable.title, np.asarray(1 + data_of(result).values(variable.title) / 100)


def _first(result: Result, name: str, where: Values) -> Iterator[tuple[tuple[int, ...], str]]:
    model = data_of(result).model
    axes = model.registry.variable(name).axes
    for position in np.argwhere(where)[:1].tolist():
        yield tuple(position), name_cell(model.sets, axes, position) if axes else ""


def _refuse(rule: str, faults: list[str]) -> None:
    if faults:
        raise AssertionError(f"{rule}, but {listing(faults, 5)}.")
