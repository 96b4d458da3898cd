"""A model of interstate freight, fitted to the Commodity Flow Survey.

flow = origin effect x destination effect x distance^-exponent x home bias x route effects.
The exponent and the home bias belong to a group of goods. A route has one effect for all goods
and one for each group. Both are shrunk towards 1, so gravity rules where the survey is thin.
"""

from collections.abc import Mapping

import numpy as np
from attrs import frozen
from scipy.optimize import minimize

from termcore.algebra import Values
from termcore.builder.scaling import ras
from termcore.database.shares import normalise_shares

THIN_ROUTE = 200.0  # $ million a year: here the survey and gravity count equally


@frozen
class Gravity:
    exponent: float
    home_bias: float

    def pull(self, distance: Values) -> Values:
        """The attraction of each origin to each destination, whatever their sizes."""
        at_home = np.where(np.eye(len(distance)), self.home_bias, 1.0)
        return at_home * (distance / distance.mean()) ** -self.exponent


def like(pattern: Values, flows: Values) -> Values:
    """The pattern scaled to the row and column totals of `flows`."""
    return ras(pattern, flows.sum(1), flows.sum(0))


def fit_gravity(flows: Values, distance: Values) -> Gravity:
    """Poisson pseudo-maximum likelihood, with origin and destination effects."""
    shares = flows / flows.sum()
    terms = np.stack([-np.log(distance / distance.mean()), np.eye(len(distance))])

    def loss(slopes: Values) -> tuple[float, Values]:
        expected = like(np.exp(np.tensordot(slopes, terms, 1)), shares)
        seen = shares > 0
        return -shares[seen] @ np.log(expected[seen]), ((expected - shares) * terms).sum((1, 2))

    exponent, log_bias = minimize(loss, [1.0, 1.0], jac=True, method="BFGS", tol=1e-6).x
    return Gravity(round(exponent, 2), round(float(np.exp(log_bias)), 1))


def without_reshipment(gravity: Gravity, flows: Values, second_legs: float) -> Gravity:
    """The home bias between maker and user, where some goods pass through a wholesaler.

    The survey counts both legs of such a journey, and the wholesaler's is mostly within a state.
    Chaining two legs for the share `second_legs` of goods gives the odds of a local maker.
    """
    one_leg = normalise_shares(flows, 0)
    chained = ((1 - second_legs) * one_leg + second_legs * one_leg @ one_leg) * flows.sum(0)

    def odds(table: Values) -> float:
        return np.trace(table) / (table.sum() - np.trace(table))

    home_bias = max(1.0, gravity.home_bias * odds(chained) / odds(flows))
    return Gravity(gravity.exponent, round(home_bias, 1))


def route_effects(flows: Mapping[str, Values], expected: Mapping[str, Values]) -> Values:
    """Observed over expected freight on each route, over the groups in `flows`."""
    seen, explained = np.sum([(flows[group], expected[group]) for group in flows], axis=0)
    return (seen + THIN_ROUTE) / (explained + THIN_ROUTE)


def own_route_effects(flows: Values, pull: Values) -> Values:
    """One group's freight over what `pull` explains; a route of mean size gets half its weight."""
    return (flows + flows.mean()) / (like(pull, flows) + flows.mean())


def measure_misplaced(estimate: Values, observed: Values) -> float:
    """The share of interstate flow that an estimate puts in the wrong cell."""
    between = 1 - np.eye(len(observed))
    estimate, observed = estimate * between, observed * between
    return float(np.abs(estimate / estimate.sum() - observed / observed.sum()).sum() / 2)
