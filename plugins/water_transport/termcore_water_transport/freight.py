"""Moving water margins to the shipments that can go by water.

Each shipment of a bulk good is two varieties: the part whose producers can reach a waterway, and
the rest. Only the first may have water margins, and it pays that much less for land transport.
No route's freight bill changes, nor any mode's national total on any commodity.
"""

from collections.abc import Callable

import numpy as np

from termcore import Database, InputError
from termcore.plugin import Values, quotient, ras
from termcore_water_transport.access import Access

_MOST_BY_WATER = 0.95  # of the freight bill of the shipments that could go that way


def reroute_freight(
    database: Database, access: Access, modes: list[int], unmoved: Callable[[str], None]
) -> tuple[Values, Values]:
    """TRADMAR, and each waterway's share [waterway, ORG, REG] of a route's water margins.

    `modes` are positions in MAR, water first. `unmoved` is told of markets left as they were.
    """
    old, goods = database.arrays["trade_margins"], database.sets["COM"].labels
    routes = access.fixed.shape
    distance = database.arrays.get("distance", np.ones(routes))
    new = np.zeros(old.shape)  # slices that are never written take no memory
    carried = np.zeros((len(access.producers) - 1, *routes))
    for good, source in np.argwhere(old.any((2, 3, 4))):
        new[good, source] = old[good, source]
        fixed = old[good, source, modes]
        margins = fixed * (~access.fixed & fixed[1:].any(0))  # some routes have only water
        margins[0] *= access.bulk[good]
        fixed -= margins
        if not margins[0].any():
            continue
        senders = (access.producers, access.buyers)[source][:, good]  # imports land near buyers
        links = senders[:-1, :, None] * access.buyers[:-1, good, None]
        users = np.broadcast_to(senders[-1][:, None], routes)
        odds = quotient(np.minimum(links.sum(0), users), users) * distance * (margins[0] > 0)
        if (moved := _shift_modes(margins, users, odds)) is None:
            unmoved(f"{('domestic', 'imported')[source]} {goods[good]}")
            continue
        carried += moved[0] * quotient(links, links.sum(0))
        new[good, source, modes] = moved + fixed
    return new, quotient(carried, carried.sum(0))


def _shift_modes(margins: Values, users: Values, odds: Values) -> Values | None:
    """[mode, ORG, REG] with the same totals; None if the waterways are too few to carry it all.

    `users` is the water-using variety's share of each route, and `odds` how much it favours water.
    """
    bill, land = margins.sum(0), margins[1:]
    if margins[0].sum() > _MOST_BY_WATER * (bill * users)[odds > 0].sum():
        return None
    on_land = quotient(land, land.sum(0))
    varieties = [np.vstack([chance[None], on_land]) for chance in (odds / odds.max(), 0 * odds)]
    seed = np.stack(varieties, 1).reshape(len(margins), -1)
    bills = np.stack([bill * users, bill * (1 - users)]).clip(0).ravel()
    try:
        fitted = ras(seed, margins.sum((1, 2)), bills)
    except InputError:
        return None
    return fitted.reshape(len(margins), 2, *bill.shape).sum(1)


def resupply_margins(database: Database, trade_margins: Values, modes: list[int]) -> Values:
    """SUPPMAR for these margins. Every region produces as much of each mode as it did."""
    supplied, sets = database.arrays["margin_supply"].copy(), database.sets
    for mode in modes:
        producers = supplied[mode].reshape(-1, len(sets["REG"])).T
        supplied[mode] = ras(
            producers,
            producers.sum(1),
            trade_margins[:, :, mode].sum((0, 1)).ravel(),
            rows=sets["REG"].labels,
            name=f"the regions' supply of {sets['MAR'].labels[mode]} to the routes",
        ).T.reshape(supplied.shape[1:])
    return supplied
