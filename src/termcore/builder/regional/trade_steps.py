"""The steps of the regional stage that estimate trade and margins, densely or as factors."""

import numpy as np

from termcore.builder.factored.decay import choose_decay
from termcore.builder.factored.trade import FactoredTrade
from termcore.builder.regional.classification import Classification
from termcore.builder.regional.exactness import restore_output
from termcore.builder.regional.hinterlands import Hinterlands
from termcore.builder.regional.margins import RouteRules, StrandedMarginError
from termcore.builder.regional.observed import blend_observed
from termcore.builder.regional.ports import move_trade_to_ports
from termcore.builder.regional.regions import describe_routes
from termcore.builder.regional.review import require_whole
from termcore.builder.regional.settings import (
    FactoredSettings,
    MarginSettings,
    PortSettings,
    TradeSettings,
)
from termcore.builder.regional.sourcing import estimate_sourcing, flag_local_goods
from termcore.builder.regional.trade import Trade
from termcore.builder.regional.users import Users
from termcore.builder.regional.zones import Zones, draw_zones
from termcore.builder.scaling import EXACT
from termcore.builder.state import BuildState
from termcore.builder.steps import BuildStep
from termcore.database.shares import quotient

_HAULS_SETTLED = 1e-3  # mean relative change in the weights on margins
_MOST_HAUL_ROUNDS = 12
_LAST_RESORT = 0.01  # the least margin weight that TERM's own build allows


def _describe_routes(state: BuildState) -> BuildState:
    settings = state.recipe.table("margins", MarginSettings)
    margins = classify_sectors(state, "MAR")
    routes = describe_routes(
        state.regions, state.distance, margins, settings, state.supplement, state.report
    )
    return state.replace(routes=routes if "factored" in state.recipe else routes.expand())


def _draw_zones(state: BuildState) -> BuildState:
    if "factored" not in state.recipe:
        return state
    settings = state.recipe.table("factored", FactoredSettings)
    return state.replace(zones=draw_zones(state.regions, state.distance, settings, state.report))


def _split_users(state: BuildState) -> BuildState:
    require_whole(state.shares, state.national, len(state.regions.names))
    first = state.routes.first_hauls()
    weights = np.broadcast_to(first, (len(state.national.sets["COM"]), 2, *first.shape))
    try:
        return state.replace(users=Users(state.national, state.shares, weights))
    except StrandedMarginError as error:
        return _split_users(_reopen_margins(state, error))


def _reopen_margins(state: BuildState, error: StrandedMarginError) -> BuildState:
    """The national table outranks a weight of zero: its margins must travel by some route."""
    if (routes := state.routes.reopen_margin(error.margin, _LAST_RESORT)) is None:
        raise error
    state.report.odd(f"{error.cause}. That margin's zero weights were raised to {_LAST_RESORT}.")
    return state.replace(routes=routes)


def _estimate_sourcing(state: BuildState) -> BuildState:
    settings, goods = state.recipe.table("trade", TradeSettings), classify_sectors(state, "COM")
    zones = _find_zones(state)
    totals = zones.sum_markets(state.users)
    sourcing = estimate_sourcing(
        settings, state.supplement, goods, totals, zones.distance, state.report
    )
    return state.replace(sourcing=sourcing)


def _use_observed_flows(state: BuildState) -> BuildState:
    settings, goods = state.recipe.table("trade", TradeSettings), classify_sectors(state, "COM")
    local = flag_local_goods(settings, state.supplement, goods)
    sourcing, zones = state.sourcing, _find_zones(state)
    totals = zones.sum_markets(state.users)
    for flows in settings.observed:
        sourcing = blend_observed(sourcing, flows, goods, local, totals, zones.areas, state.report)
    return state.replace(sourcing=sourcing)


def _read_ports(state: BuildState) -> BuildState:
    settings = state.recipe.table("ports", PortSettings)
    activity = move_trade_to_ports(
        state.activity, state.detail, state.places, settings, state.report
    )
    return state.replace(activity=activity)


def _link_hinterlands(state: BuildState) -> BuildState:
    if not state.activity.ported:
        return state
    settings, goods = state.recipe.table("ports", PortSettings), classify_sectors(state, "COM")
    zones = _find_zones(state)
    hinterlands = Hinterlands(
        state.users, state.sourcing, state.activity, goods, state.regions, zones, settings
    )
    return _split_users(
        state.replace(shares=hinterlands.shares, sourcing=hinterlands.estimate_sourcing)
    )


def _find_hauls(state: BuildState) -> BuildState:
    try:
        return _settle_hauls(state)
    except StrandedMarginError as error:
        return _find_hauls(_split_users(_reopen_margins(state, error)))


def _settle_hauls(state: BuildState) -> BuildState:
    """Margins depend on hauls, hauls on trade, and trade on the demand for margins: iterate."""
    users, trade = state.users, None
    for number in range(1, _MOST_HAUL_ROUNDS + 1):
        task = f"Finding average hauls, round {number}"
        trade = _scale_trade(state, users, trade, False, task)
        earlier, users = users, Users(state.national, state.shares, trade.hauls())
        change = np.abs(users.margin_use - earlier.margin_use).sum((0, 1, 3))
        if (quotient(change, users.margin_use.sum((0, 1, 3))) < _HAULS_SETTLED).all():
            break
    else:
        state.report.odd(f"Average hauls had not settled after {_MOST_HAUL_ROUNDS} rounds.")
    return state.replace(users=users, trade=trade)


def _restore_corrections(state: BuildState) -> BuildState:
    if not (corrections := state.activity.corrections):
        return state
    users = restore_output(state.users, corrections, classify_sectors(state, "IND"), state.regions)
    return state.replace(users=users, shares=users.shares)


def _balance_trade(state: BuildState) -> BuildState:
    trade = _scale_trade(state, state.users, state.trade, True, "Balancing trade")
    if len(state.regions.names) > 1:
        text = "Scaling to supply and demand (RAS) shifted trade from its starting pattern"
        state.report.moved(text, trade.moved, state.users.basic_use.sum())
    return state.replace(trade=trade)


def _scale_trade(
    state: BuildState, users: Users, start: Trade | FactoredTrade | None, exact: bool, task: str
) -> Trade | FactoredTrade:
    routes, regions = state.routes, state.regions.names
    if not isinstance(routes, RouteRules):
        assert not isinstance(start, FactoredTrade)
        return Trade(users, state.sourcing, routes, regions, start, EXACT if exact else 1e-6, task)
    assert not isinstance(start, Trade)
    zones, decay = state.zones, start.decay if start else choose_decay(state)
    return FactoredTrade(users, state.sourcing, routes, regions, zones, decay, start, exact, task)


def _find_zones(state: BuildState) -> Zones:
    return state.zones if "zones" in state else Zones.plain(state.regions, state.distance)


def classify_sectors(state: BuildState, axis: str) -> Classification:
    return state.detail.towards(state.national, axis)


TRADE_STEPS = (
    BuildStep("routes", _describe_routes, table="margins"),
    BuildStep("users", _split_users),
    BuildStep("zones", _draw_zones, table="factored"),
    BuildStep("gravity", _estimate_sourcing, table="trade"),
    BuildStep("observed", _use_observed_flows),
    BuildStep("port_shares", _read_ports, table="ports"),
    BuildStep("hinterlands", _link_hinterlands),
    BuildStep("hauls", _find_hauls),
    BuildStep("corrections", _restore_corrections, table="corrections"),
    BuildStep("ras", _balance_trade),
)
