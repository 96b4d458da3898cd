"""Distribution as a margin on generated power, which is the international convention."""

from collections.abc import Callable

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import Values, quotient
from termcore_electricity_split.kinds import DISTRIBUTION, GENERATORS


def add_distribution_margin(
    database: Database, moved: Callable[[str, float, float], None]
) -> Database:
    """Users pay for distribution in the price of their power. What each spends is unchanged."""
    flows, goods = database.arrays, database.sets["COM"].labels
    grid, power = goods.index(DISTRIBUTION), [goods.index(label) for label in GENERATORS]
    if flows["trade_margins"][grid, 0].any():
        raise InputError(
            "Distribution cannot be a margin, because electricity bears margins in this table. "
            "Leave out margin = true."
        )
    arrays = {name: _append_margin(database, name) for name in flows}
    # Each user's payment is shared among the types and sources of its power.
    mix = quotient(flows["use"][power], flows["use"][power].sum((0, 1)))
    buys_power = mix.any((0, 1))
    for name in ("use", "tax"):
        arrays[name] = flows[name].copy()
        arrays[name][power] += mix * flows[name][grid, 0]
        arrays[name][grid, 0] *= ~buys_power
    for name, user in (("invest", "Inv"), ("household_purchases", "Hou")):
        if name in flows:
            column, rows = database.sets["USR"].labels.index(user), [*power, grid]
            spent = (arrays["use"][rows, :, column] + arrays["tax"][rows, :, column]).sum(1)
            buyers = flows[name][rows].sum(0)
            arrays[name] = flows[name].copy()
            arrays[name][rows] = spent[:, None] * quotient(buyers, buyers.sum(0))

    paid = (mix * flows["use"][grid, 0]).sum(2)  # [type, SRC, REG]
    shipped = flows["trade"][power]
    on_routes = quotient(shipped, shipped.sum(2, keepdims=True)) * paid[:, :, None]
    arrays["trade_margins"][power, :, -1] = on_routes
    producers = quotient(flows["trade"][grid, 0], flows["use"][grid, 0].sum(0))  # [PRD, REG]
    arrays["margin_supply"][-1] = on_routes.sum((0, 1))[:, :, None] * producers.T
    arrays["trade"] = flows["trade"].copy()
    arrays["trade"][grid, 0] = producers * arrays["use"][grid, 0].sum(0)

    moved("Distribution became a margin on generation", paid.sum(), flows["use"][grid].sum())
    sets = database.own_sets | {"MAR": Set([*database.sets["MAR"].labels, DISTRIBUTION])}
    return Database(sets, arrays, database.schema, database.about)


def _append_margin(database: Database, name: str) -> Values:
    values, axes = database.arrays[name], database.schema[name].axes
    if "MAR" not in axes:
        return values
    if name == "margin_elasticity":
        return np.append(values, values.mean() if values.size else 0.0)
    at = axes.index("MAR")
    result = np.zeros([size + (k == at) for k, size in enumerate(values.shape)])
    for index in np.ndindex(values.shape[: at + 1]):
        if values[index].any():  # slices that are never written take no memory
            result[index] = values[index]
    return result
