"""The large arrays of a database, recorded as formulas over their factors."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from attrs import frozen

from termcore.algebra import Array, Formula, Space, Values, keep_values, minimum, stack, where
from termcore.builder.factored.shipments import AT_HOME
from termcore.builder.regional.margins import RouteRules
from termcore.builder.regional.users import Buyers, Users
from termcore.database import STANDARD, Set
from termcore.database.sets import (
    DOM,
    HOUSEHOLDS,
    IMP,
    INVESTMENT,
    REGIONAL_AXES,
    add_derived_sets,
    find_margin_goods,
    make_space,
)
from termcore.database.shares import quotient


@frozen(kw_only=True, eq=False)
class TradeFactors:
    """Those of `Shipments`, by [COM, SRC, ...] and with the regions in the database's order.

    Attributes:
        unit: [COM, SRC, MAR, REG], which scales trade x a route's rate to the margins used.
        zone: [REG], each region's.
    """

    exponent: Values
    home: Values
    origin: Values
    between: Values
    destination: Values
    reach: Values
    unit: Values
    zone: Values


def record_trade(
    factors: TradeFactors, routes: RouteRules, sets: Mapping[str, Set], regions: Set
) -> dict[str, Values | Formula]:
    """TRADE, TRADMAR and SUPPMAR."""
    powers, kernel = np.unique(factors.exponent, return_inverse=True)
    kernel, zones = kernel.reshape(factors.exponent.shape), factors.between.shape[-1]
    space = _make_space(sets, regions, KERNEL=len(powers), FROM_ZONE=zones, TO_ZONE=zones)
    data = space.constant
    distance = data(routes.distance, "ORG REG")
    is_away = _flag_away(space, "ORG", "REG")
    stays = powers == AT_HOME
    decay = (routes.distance.min() / distance) ** data(np.where(stays, 0.0, powers), "KERNEL")
    kernels = keep_values(where(data(stays, "KERNEL") & is_away, 0.0, decay), "KERNEL ORG REG")

    between = data(factors.between, "COM SRC FROM_ZONE TO_ZONE")
    pull = between.look_up("TO_ZONE", "REG", factors.zone)
    pull = keep_values(pull * data(factors.destination, "COM SRC REG"), "COM SRC FROM_ZONE REG")
    by_good = partial(kernels.look_up, "KERNEL", "COM")
    trade = (
        data(factors.origin, "COM SRC ORG")
        * stack("SRC", dom=by_good(kernel[:, DOM]), imp=by_good(kernel[:, IMP]))
        * pull.look_up("FROM_ZONE", "ORG", factors.zone)
        * where(is_away, 1.0, data(factors.home, "COM SRC"))
    )
    if not (goods := find_margin_goods(sets)):
        empty = {name: _measure_shape(space, name) for name in ("trade_margins", "margin_supply")}
        return _write_formulas(trade=trade) | {name: np.zeros(n) for name, n in empty.items()}

    rate = keep_values(_record_rates(space, routes, distance, is_away), "MAR ORG REG")
    margins = trade * (rate * data(factors.unit, "COM SRC MAR REG"))
    used = keep_values(margins.sum("COM SRC"), "MAR ORG REG")
    # The shares in which ORG buys from PRD. A kernel is the same in both directions.
    pulls = factors.between[goods, DOM][:, :, factors.zone]
    pulls = quotient(pulls, factors.reach[goods, DOM][:, None])
    sourcing = (
        data(factors.origin[goods, DOM], "MAR PRD")
        * kernels.look_up("KERNEL", "MAR", kernel[goods, DOM]).relabel(REG="PRD")
        * data(pulls, "MAR FROM_ZONE ORG").look_up("FROM_ZONE", "PRD", factors.zone)
        * where(_flag_away(space, "ORG", "PRD"), 1.0, data(factors.home[goods, DOM], "MAR"))
    )
    at_start, at_end = (
        data(x, "MAR") for x in (1 - routes.destination_share, routes.destination_share)
    )
    supplied = used * (sourcing * at_start + sourcing.relabel(ORG="REG") * at_end)
    return _write_formulas(trade=trade, trade_margins=margins, margin_supply=supplied)


def _record_rates(space: Space, routes: RouteRules, distance: Array, is_away: Array) -> Array:
    """`RouteRules.rate_routes`, as a formula."""
    data = space.constant
    own, landmass = routes.distance.diagonal().copy(), routes.landmass
    legs = minimum(data(own, "ORG") + data(own, "REG"), distance)
    by_sea = data(landmass, "ORG") != data(landmass, "REG")
    length = where(data(routes.overland, "MAR") & by_sea, legs, distance)
    weight = data(routes.ends, "MAR ORG") * where(is_away, data(routes.ends, "MAR REG"), 1.0)
    return weight * where(data(routes.rising, "MAR"), length**0.5, 1.0)


def record_users(users: Users, regions: Set) -> dict[str, Values | Formula]:
    """The arrays of `Users.arrays`."""
    national = users.national
    space = _make_space(national.own_sets, regions)
    data = space.constant
    industries, *final = users.buyers
    columns = {buyers.column: buyers for buyers in final}
    weights = data(users.weights, "COM SRC MAR REG")

    def record_margins(buyers: Buyers, over: str) -> Array | float:
        """Per unit of a region's share of each industry."""
        if not buyers.margins.any():
            return 0.0
        rates = buyers.margins.reshape(*users.weights.shape[:3], -1)
        return (data(rates, "COM SRC MAR IND") * weights).sum(over)

    def join_users(by_industry: Array, by_final_user: list[Values]) -> Array:
        final_users = data(np.stack(by_final_user, 2), "COM SRC FINDEM REG")
        return by_industry.spread(IND="USR") + final_users.spread(FINDEM="USR")

    output = data(users.shares.output, "IND REG")
    use = (data(industries.basic, "COM SRC IND") + record_margins(industries, "MAR")) * output
    tax = data(industries.tax, "COM SRC IND") * output
    investors = columns[INVESTMENT]
    invested = data((investors.basic + investors.tax).sum(1), "COM IND")
    invested += record_margins(investors, "SRC MAR")
    arrays = users.split_industries()
    arrays |= users.split_buyers(columns[HOUSEHOLDS])[2]
    return arrays | _write_formulas(
        use=join_users(use, [users.sum_deliveries(buyers) for buyers in final]),
        tax=join_users(tax, [buyers.spread(buyers.tax) for buyers in final]),
        invest=invested * data(users.shares.investment, "IND REG"),
        make=data(national.values("make"), "COM IND") * data(users.output_shares, "IND REG"),
    )


def _make_space(sets: Mapping[str, Set], regions: Set, **inner: int) -> Space:
    """The database's space, with some more axes before those of regions."""
    labels = make_space(add_derived_sets({**sets, "REG": regions})).labels
    regional = {axis: labels.pop(axis) for axis in REGIONAL_AXES}
    numbered = {axis: list(map(str, range(size))) for axis, size in inner.items()}
    return Space({**labels, **numbered, **regional}, dense=REGIONAL_AXES)


def _flag_away(space: Space, first: str, second: str) -> Array:
    positions = np.arange(float(space.axes[first].size))
    return space.constant(positions, first) != space.constant(positions, second)


def _measure_shape(space: Space, name: str) -> list[int]:
    return [space.axes[axis].size for axis in STANDARD[name].axes]


def _write_formulas(**arrays: Array) -> dict[str, Values | Formula]:
    return {name: Formula.of(array, STANDARD[name].axes) for name, array in arrays.items()}
