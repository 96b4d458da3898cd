"""How trade is spread within zones: by distance, and with a bias to a region's own suppliers."""

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.builder.regional.gravity import find_term_home_share
from termcore.builder.regional.settings import TradeSettings
from termcore.builder.regional.sourcing import choose_exponents, flag_local_goods
from termcore.builder.regional.users import Users
from termcore.builder.report import Report
from termcore.builder.state import BuildState
from termcore.database.sets import DOM
from termcore.database.shares import quotient

_LOCAL_BIAS = 1000.0  # leaves a region's neighbours under 1% of its market for a local good
_MOST_KERNELS = 7  # besides that of markets which stay at home


@frozen(eq=False)
class Decay:
    """Each market's distance exponent and home bias, [COM, SRC]."""

    exponent: Values
    home: Values


def choose_decay(state: BuildState) -> Decay:
    """From the settings that the step "gravity" has checked and reported."""
    settings, users = state.recipe.table("trade", TradeSettings), state.users
    goods, totals = state.detail.towards(state.national, "COM"), state.zones.sum_markets(users)
    exponent = choose_exponents(settings, state.supplement, goods, totals, Report()).T
    exponent = _round_exponents(exponent * (settings.method != "lmpst"), users.demand.sum(2))
    home = np.ones_like(exponent)
    if settings.method == "gravity":
        home *= goods.numbers(settings.home_bias, 1.0, "trade.home_bias")[:, None]
    elif settings.method == "term":
        home = _imitate_term(exponent, users, state.distance, state.zones.positions)
    home[flag_local_goods(settings, state.supplement, goods), DOM] *= _LOCAL_BIAS
    return Decay(exponent, home)


def _round_exponents(exponents: Values, sizes: Values) -> Values:
    """To a quarter. If that leaves too many, the least used give way to their nearest."""
    kinds, at = np.unique(np.round(4 * exponents.ravel()) / 4, return_inverse=True)
    kept = kinds[np.argsort(-np.bincount(at, sizes.ravel()), kind="stable")[:_MOST_KERNELS]]
    return kept[np.abs(exponents[..., None] - kept).argmin(-1)]


def _imitate_term(exponent: Values, users: Users, distance: Values, zone: Values) -> Values:
    """The bias at which a typical region buys TERM's home share of what it buys in its zone."""
    rivals = np.zeros_like(users.supply)  # the pull of the rest of the zone, over a region's own
    for number in np.unique(zone):
        regions = np.flatnonzero(zone == number)
        nearness = distance[regions, regions] / distance[np.ix_(regions, regions)]
        for power in np.unique(exponent):
            supply = users.supply[..., regions] * (exponent == power)[..., None]
            pull = supply @ (nearness**power * (1 - np.eye(len(regions))))
            rivals[..., regions] += quotient(pull, supply)
    weights = users.demand * (rivals > 0)
    logs = (weights * np.log(np.where(rivals > 0, rivals, 1.0))).sum(2)
    share = find_term_home_share(exponent)
    return (share / (1 - share) * np.exp(quotient(logs, weights.sum(2)))).clip(1)
