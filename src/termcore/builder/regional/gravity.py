"""Estimators of where each region buys a good.

Each takes supply and demand by region, and gives sourcing shares [origin, destination] whose
columns add to 1. `ras(shares * demand, supply, demand)` turns them into balanced flows.
"""

import numpy as np

from termcore.algebra import Values
from termcore.builder.scaling import Total, fit_totals
from termcore.database.shares import normalise_shares, quotient

_LOCAL_LEAKAGE = 0.01
_AGAINST_THE_GRAIN = 0.1


def lmpst_shares(supply: Values, demand: Values, local: bool = False) -> Values:
    """National and local goods (Leontief, Morgan, Polenske, Simpson and Tower, 1965).

    Every region buys a national good from each origin in proportion to its supply. It buys a
    local good at home, and only what is lacking there from the regions with some to spare.
    """
    everywhere = np.repeat(normalise_shares(supply)[:, None], len(supply), axis=1)
    if not local:
        return everywhere
    supply = normalise_shares(supply) * demand.sum()
    at_home = np.minimum(supply, demand)
    flows = np.diag(at_home) + np.outer(normalise_shares(supply - at_home), demand - at_home)
    return np.where(flows.any(0), normalise_shares(flows, 0), everywhere)


def find_term_home_share(exponent: Values | float) -> Values | float:
    """What a self-sufficient region buys at home, in TERM's formula."""
    return 1 - 0.2**exponent


def term_shares(
    supply: Values, demand: Values, distance: Values, exponent: float, local: bool = False
) -> Values:
    """TERM's formula (Horridge, Madden and Wittwer, 2005).

    A region buys min(supply / demand, 1) x (1 - 0.2^exponent) at home, and the rest from others
    in proportion to sqrt(supply) / distance^exponent. Flows from a region in deficit to one in
    surplus are cut to a tenth.
    """
    own = np.minimum(quotient(supply, demand), 1.0) * find_term_home_share(exponent)
    shares = np.sqrt(supply)[:, None] * _measure_nearness(distance, exponent)
    np.fill_diagonal(shares, 0.0)
    shares *= quotient(1 - own, shares.sum(0))
    shares[np.ix_(demand > supply, supply > demand)] *= _AGAINST_THE_GRAIN
    # An exponent of 0 would otherwise forbid sales at home, which the totals may need.
    np.fill_diagonal(shares, own if exponent > 0 else normalise_shares(supply))
    return _finish_shares(shares, supply, local)


def gravity_shares(
    supply: Values,
    demand: Values,
    distance: Values,
    exponent: float,
    home_bias: float = 1.0,
    local: bool = False,
) -> Values:
    """Plain gravity: in proportion to supply / distance^exponent, times `home_bias` at home.

    This is the form that a Poisson regression with origin and destination effects fits.
    Demand matters only once the flows are balanced.
    """
    shares = supply[:, None] * _measure_nearness(distance, exponent)
    shares[np.diag_indices_from(shares)] *= home_bias
    return _finish_shares(shares, supply, local)


def home_share_from_gaps(supply: Values, demand: Values) -> Values:
    """The share F, from 0.5 to 1, that a self-sufficient region buys at home. Regions come last.

    It falls with the mean proportionate gap between supply and demand (Dixon and Rimmer, 2004).
    """
    size = supply + demand
    gap = quotient(quotient(2 * np.abs(supply - demand), size).sum(-1), (size > 0).sum(-1))
    odds = np.exp(5 * (gap - 1))
    return (1 + odds / 2) / (1 + odds)


def exponent_from_gaps(supply: Values, demand: Values) -> float:
    """A distance exponent between 0.5 and 2: high where regions supply about what they demand.

    In TERM's formula, F = 1 - 0.2^exponent.
    """
    if not (supply + demand).any():
        return 1.0
    at_home = home_share_from_gaps(supply, demand)
    return float(np.clip(np.log(1 - at_home) / np.log(0.2), 0.5, 2.0))


def reduce_cross_hauling(shares: Values, demand: Values, kept: float) -> Values:
    """The shares after all but `kept` of each two-way flow has become sales at home."""
    flows = shares * demand
    removed = (1 - kept) * np.minimum(flows, flows.T)
    flows += np.diag(removed.sum(0)) - removed
    return np.where(demand > 0, normalise_shares(flows, 0), shares)


def blend(estimate: Values, observed: Values, trust: Values | float = 1.0) -> Values:
    """A mean of estimated and observed flows, with weight `trust` on each observed cell.

    NaN marks a cell that was not observed. Surveys differ from the accounts in unit and in
    coverage, so the observed cells are first scaled to the estimate's total over those cells,
    and so is each row and column of which at least half was observed.
    """
    seen = ~np.isnan(observed) & (np.asarray(trust) > 0)
    flows = np.where(seen, observed, 0.0)
    seen &= flows.any(1, keepdims=True) & flows.any(0, keepdims=True)
    weight = np.where(seen, trust, 0.0)
    target = weight * estimate
    flows *= weight
    totals = [Total(np.where(seen.mean(k) >= 0.5, target.sum(k), np.nan), k) for k in (1, 0)]
    flows *= quotient(target.sum(), flows.sum())
    # The survey's zeros may rule those totals out, and a few passes get close without extremes.
    fit = fit_totals(flows, totals, tolerance=1e-14, most_passes=25, most_misfit=np.inf)
    return fit.cells + (1 - weight) * estimate


def _measure_nearness(distance: Values, exponent: float) -> Values:
    return (distance.min() / distance) ** exponent


def _finish_shares(shares: Values, supply: Values, local: bool) -> Values:
    shares = normalise_shares(shares, 0)
    if local:
        shares *= _LOCAL_LEAKAGE
        np.fill_diagonal(shares, supply > 0)
    only_source = np.flatnonzero(~shares.any(0) & (supply > 0))
    shares[only_source, only_source] = 1.0
    return normalise_shares(shares, 0)
