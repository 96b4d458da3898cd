"""The starting pattern of trade: the recipe's estimator, with its settings by commodity."""

import numpy as np

from termcore.algebra import Values
from termcore.builder.regional.classification import Classification
from termcore.builder.regional.gravity import (
    exponent_from_gaps,
    gravity_shares,
    lmpst_shares,
    reduce_cross_hauling,
    term_shares,
)
from termcore.builder.regional.regsupp import Supplement
from termcore.builder.regional.settings import TradeSettings, mention_idle_keys
from termcore.builder.regional.shares import MOSTLY
from termcore.builder.regional.trade import Market, Sourcing, Totals
from termcore.builder.report import Report
from termcore.database.labels import Flags, list_flagged
from termcore.errors import InputError, warn_user

STEEPEST = 10.0
_METHODS = {
    "term": "TERM's gravity formula",
    "gravity": "supply over a power of distance",
    "lmpst": "the rule of national and local goods",
}


def flag_local_goods(
    settings: TradeSettings, supplement: Supplement, goods: Classification
) -> Flags:
    """[COM]: those consumed where they are made."""
    named = supplement.names("RLOC") if settings.local is None else settings.local
    return goods.flags(named, "trade.local", MOSTLY)


def estimate_sourcing(
    settings: TradeSettings,
    supplement: Supplement,
    goods: Classification,
    users: Totals,
    distance: Values,
    report: Report,
) -> Sourcing:
    """The function that gives each market's sourcing shares."""
    unread = {"term": ("home_bias",), "lmpst": ("home_bias", "exponent", "import_exponent")}
    for key in unread.get(settings.method, ()):
        if getattr(settings, key) is not None:
            warn_user(f"trade.{key} has no effect with the method {settings.method!r}.")
    local = flag_local_goods(settings, supplement, goods)
    if (partly := goods.flags(settings.local or (), "trade.local", 1e-12) & ~local).any():
        named = list_flagged(goods.current.labels, partly)
        report.assumed(f"What trade.local names is only part of {named}, and so is traded.")
    if not (settings.local or local.any()):
        mention_idle_keys(settings, ["local_tolerance"], "[trade] names no local goods")
    exponents = choose_exponents(settings, supplement, goods, users, report)
    home_bias = goods.numbers(settings.home_bias, 1.0, "trade.home_bias")
    if (home_bias <= 0).any():
        label = goods.current.labels[home_bias.argmin()]
        raise InputError(
            f"trade.home_bias for {label} is {home_bias.min():g}. It must be positive."
        )
    if len(distance) > 1:
        report.assumed(f"Trade between regions starts from {_METHODS[settings.method]}.")

    def sourcing(market: Market) -> Values:
        good, imported = goods.current.find(market.commodity)[0], market.source == "imp"
        supply, demand = market.supply, market.demand
        exponent, is_local = exponents[int(imported), good], bool(local[good]) and not imported
        if settings.method == "lmpst":
            shares = lmpst_shares(supply, demand, is_local)
        elif settings.method == "term":
            shares = term_shares(supply, demand, distance, exponent, is_local)
        else:
            shares = gravity_shares(supply, demand, distance, exponent, home_bias[good], is_local)
        if settings.cross_hauling < 1:
            return reduce_cross_hauling(shares, market.use, settings.cross_hauling)
        return shares

    return sourcing


def choose_exponents(
    settings: TradeSettings,
    supplement: Supplement,
    goods: Classification,
    users: Totals,
    report: Report,
) -> Values:
    """[SRC, COM]"""
    pairs = zip(users.supply[:, 0], users.demand[:, 0], strict=True)
    from_gaps = np.array([exponent_from_gaps(supply, demand) for supply, demand in pairs])
    base = goods.numbers(supplement.by_name("DFAC"), from_gaps, "header DFAC")
    domestic = goods.numbers(settings.exponent, base, "trade.exponent")
    given = supplement.by_name("DFAC", 1) if settings.exponent is None else None
    base = goods.numbers(given, domestic, "header DFAC")
    imported = goods.numbers(settings.import_exponent, base, "trade.import_exponent")
    exponents = np.stack([domestic, imported])
    if (wrong := np.argwhere((exponents < 0) | (exponents > STEEPEST))).size:
        source, good = wrong[0]
        raise InputError(
            f"The distance exponent for {goods.current.labels[good]} is "
            f"{exponents[source, good]:g}. It must be from 0 to {STEEPEST:g}; 0.5 to 2 is usual."
        )
    unstated = settings.exponent is None and supplement.by_name("DFAC") is None
    if unstated and settings.method != "lmpst" and users.supply.shape[-1] > 1:
        report.assumed(
            f"Distance exponents, from {domestic.min():.2g} to {domestic.max():.2g}, are higher "
            "for goods whose regional supply is closer to demand."
        )
    return exponents
