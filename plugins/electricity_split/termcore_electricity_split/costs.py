"""How the electricity sector's costs divide among the generators and distribution."""

import numpy as np
from attrs import frozen

from termcore.plugin import Values, normalise_shares, quotient
from termcore_electricity_split.settings import Settings

MOST_FIXED = 0.8  # of a part's costs can be fuel or power bought for resale
_LOWEST_PRICE = 0.5  # per GWh, relative to the mean
_LEAST_DISTRIBUTION = 0.2  # of its usual share, however dear the fuel


@frozen(eq=False)
class Division:
    """The parts' shares: nine generators, then distribution.

    Attributes:
        output: [part]
        inputs: [part, COM]
        rest: [part], of value added and of the inputs that are neither fuel nor power.
        unburnt: The value of the fuel that went to distribution.
    """

    output: Values
    inputs: Values
    rest: Values
    unburnt: float = 0.0


def divide_costs(
    purchases: Values, costs: float, gwh: Values, burns: Values, own: int, settings: Settings
) -> Division:
    """Fuel goes to the generators that burn it, and power bought for resale to distribution.

    Args:
        purchases: [COM], the sector's inputs.
        costs: Those and its value added.
        gwh: [type]
        burns: [type, COM], true for a type's fuels.
        own: The position of electricity in COM.
    """
    if not gwh.any() or costs <= 0:
        whole = np.eye(len(gwh) + 1)[-1]
        return Division(whole, np.repeat(whole[:, None], len(purchases), 1), whole)
    is_fuel = burns.any(0)
    fuel = normalise_shares(burns * gwh[:, None], 0) * purchases
    output = costs * _share_sales(gwh, fuel.sum(1) / MOST_FIXED / costs, settings)
    generation = output.sum()
    fuel *= np.minimum(quotient(MOST_FIXED * output, fuel.sum(1), 1.0), 1)[:, None]

    fixed = np.vstack([fuel, (is_fuel * purchases - fuel.sum(0)).clip(0)])
    fixed[-1, fixed[-1] < 1e-12 * purchases] = 0
    unburnt = fixed[-1].sum()
    fixed[-1, own] = np.clip(MOST_FIXED * (costs - generation) - unburnt, 0, purchases[own])
    rest = normalise_shares((np.append(output, costs - generation) - fixed.sum(1)).clip(0))
    free = np.where(is_fuel, 0.0, purchases - fixed.sum(0))
    inputs = normalise_shares(fixed + rest[:, None] * free, 0, rest[:, None])
    total = fixed.sum(1) + rest * (costs - fixed.sum())
    return Division(total / costs, inputs, rest, float(unburnt))


def _share_sales(gwh: Values, needed: Values, settings: Settings) -> Values:
    """Each type's share of the sector: one price for all, unless more is `needed` to buy fuel.

    The others' price then falls; at its lowest, distribution's share gives way.
    """
    total = 1 - settings.distribution
    even = total * gwh / gwh.sum()
    least = np.clip(needed, _LOWEST_PRICE * even, settings.highest_price * even)
    if least.sum() >= total:
        return least * min(1, (1 - _LEAST_DISTRIBUTION * settings.distribution) / least.sum())
    raised = np.zeros(len(gwh), dtype=bool)
    for _ in gwh:
        sales = np.where(raised, least, (total - least @ raised) * normalise_shares(gwh * ~raised))
        raised |= sales < least
    return sales
