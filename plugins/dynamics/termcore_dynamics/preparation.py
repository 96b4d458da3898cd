"""Giving a database the investment, capital and returns from which a path starts smoothly.

The steps are those of the dynamic aggregator of USAGE-TERM (Wittwer, section 1.8).
"""

from collections.abc import Callable

import numpy as np

from termcore import Database, InputError
from termcore.plugin import Values, name_worst_cell, quotient
from termcore_dynamics.settings import Dynamics
from termcore_dynamics.steps import add_us_rates

# Path by path, the value that GEMPACK's TERM assumes, 5, makes investment overshoot and swing.
INVESTMENT_ELASTICITY = 2.0

_CARRIED_ON = ("employment_ratio", "return_expected", "depreciation")
_GROWTH_BAND = 1.0  # points either side of trend
_RETURN_BOUNDS = (1.0, 30.0)
_REGIONAL_SLACK = 0.005  # how far a whole region's growth of capital may lie outside the bounds
_HALVINGS = 100


def prepare_database(database: Database, settings: Dynamics) -> Database:
    """A database with all that dynamics need. Arrays that it already has are kept."""
    database = add_us_rates(database)
    if "capital_stock" not in database:
        invest = bound_investment(
            database.values("invest"),
            database.values("capital_income"),
            *settings.capital.investment_bounds,
        )
        database = database.replace(invest=invest, capital_stock=0.0)
        if "investment_elasticity" not in database:
            database = database.replace(investment_elasticity=INVESTMENT_ELASTICITY)
    _require_usable(database)
    stock = database.values("capital_stock")
    stock = np.where(stock > 0, stock, _estimate_capital(database, settings))
    database = database.replace(capital_stock=stock)
    if "trend_investment" not in database:
        trend = database.values("depreciation") + _find_net_rate(settings, settings.baseline.growth)
        database = database.replace(trend_investment=np.maximum(trend, 0.0))
    if "normal_return" not in database:
        database = database.replace(normal_return=_find_normal_return(database))
    # Only arrays that a database has are updated, and the next year starts from these.
    return database.replace(**{name: database.values(name) for name in _CARRIED_ON})


def bound_investment(invest: Values, rentals: Values, low: float, high: float) -> Values:
    """Investment [COM, IND, REG], within bounds that are multiples of each region's ratio.

    Goods pass from the industries that are cut to those that are raised. Each region buys as
    much of each good as before, so the database balances as it did.
    """
    totals = invest.sum(axis=0)
    earning = np.where(rentals > 0, totals, 0.0)
    budget = earning.sum(axis=0)
    usual = rentals * quotient(budget, rentals.sum(axis=0))

    def bound_growth(log_scale: Values) -> Values:
        # An industry that does not invest at all is raised last, and only if the bounds need it.
        scaled = np.maximum(earning, 1e-9 * usual) * np.exp(log_scale)
        return np.clip(scaled, low * usual, high * usual)

    outside = ((earning < low * usual) | (earning > high * usual)).any(axis=0)
    span = np.full(len(budget), 50.0)
    scale = _find_root(lambda log_scale: bound_growth(log_scale).sum(axis=0) - budget, -span, span)
    wanted = np.where((rentals > 0) & outside, bound_growth(scale), totals)
    released = invest * quotient(np.maximum(totals - wanted, 0.0), totals)
    raised = np.maximum(wanted - totals, 0.0)
    shares = quotient(raised, raised.sum(axis=0))
    released *= shares.any(axis=0)
    return invest - released + released.sum(axis=1, keepdims=True) * shares


def measure_capital_growth(database: Database) -> Values:
    """The fraction a year by which each region's capital grows in the base year."""
    investment, stock = database.total("invest", "IND REG"), database.values("capital_stock")
    return _measure_growth(investment, stock, database.values("depreciation"))


def _measure_growth(investment: Values, stock: Values, wear: Values) -> Values:
    return quotient((investment - wear * stock).sum(axis=0), stock.sum(axis=0))


def _estimate_capital(database: Database, settings: Dynamics) -> Values:
    """Rentals over the target return; then moved into the bounds on growth, then on returns."""
    rentals, wear = database.values("capital_income"), database.values("depreciation")
    investment = database.total("invest", "IND REG")
    own, growth = settings.capital, settings.baseline.growth
    trend = _find_net_rate(settings, growth)
    low, high = (bound / 100 for bound in own.return_bounds or _RETURN_BOUNDS)

    def measure_shortfall(rate: Values) -> Values:
        return (investment - (wear + trend) * quotient(rentals, (rate + wear).clip(0))).sum()

    target = (own.target_return or 0) / 100 or _find_root(
        measure_shortfall, np.array(low), np.array(high)
    )
    stock = quotient(rentals, (target + wear).clip(0))

    def hold_within(stock: Values, flow: Values, low: float, high: float) -> Values:
        """So that `flow` over the stock, net of depreciation, lies between the bounds."""
        most = np.where(wear + low > 0, quotient(flow, wear + low), np.inf)
        return np.where(
            flow > 0, np.clip(stock, quotient(flow, (wear + high).clip(0)), most), stock
        )

    bounds = own.growth_bounds or (growth - _GROWTH_BAND, growth + _GROWTH_BAND)
    slowest, fastest = (_find_net_rate(settings, bound) for bound in bounds)
    growing = hold_within(stock, investment, slowest, fastest)
    stock = hold_within(growing, rentals, low, high)
    if own.return_bounds is None:
        # An industry off its trend comes back to it. A whole region's investment feeds on itself.
        regional = _measure_growth(np.where(stock > 0, investment, 0.0), stock, wear)
        astray = np.abs(regional - regional.clip(slowest, fastest)) > _REGIONAL_SLACK
        stock = np.where(astray, growing, stock)
    unpaid = quotient(investment, wear + max(trend, 0.0))  # capital that earns nothing
    return np.where(stock > 0, stock, np.where(unpaid > 0, unpaid, investment + rentals))


def _find_normal_return(database: Database) -> Values:
    """That at which the base year's return calls for the base year's investment."""
    stock, ceiling = database.values("capital_stock"), database.values("investment_ceiling")
    rate = quotient(database.total("invest", "IND REG"), stock)
    room = quotient(ceiling * database.values("trend_investment"), rate) - 1
    power = quotient(np.ones(stock.shape), database.values("investment_elasticity"))
    above_normal = ((ceiling - 1) / np.where(room > 0, room, 0.001)) ** power
    return quotient(database.values("capital_income"), stock) / above_normal


def _require_usable(database: Database) -> None:
    limits: dict[str, tuple[Callable[[Values], Values], str]] = {
        "depreciation": (lambda v: (v >= 0) & (v < 1), "a fraction from 0 to below 1, as 0.08"),
        "investment_ceiling": (lambda v: v > 1, "above 1"),
        "investment_elasticity": (lambda v: v > 0, "above 0"),
        "expectation_speed": (lambda v: (v >= 0) & (v <= 1), "from 0 to 1"),
        "productivity_trend": (lambda v: v > -100, "above -100"),
        "employment_trend": (lambda v: v > -100, "above -100"),
    }
    for name, (allowed, rule) in limits.items():
        values, data = database.values(name), database.schema[name]
        if (wrong := ~allowed(values)).any():
            raise InputError(
                f"{data.title}{name_worst_cell(database.sets, data.axes, wrong)} is "
                f"{values[wrong][0]:g}, but must be {rule}. Correct it in the database, or under "
                "[parameters]."
            )


def _find_net_rate(settings: Dynamics, per_cent_a_year: float) -> float:
    """The yearly rate of net investment at which capital grows so fast, period by period."""
    return settings.per_period(per_cent_a_year) / settings.years_per_period


def _find_root(rising: Callable[[Values], Values], low: Values, high: Values) -> Values:
    """Where each of several rising functions is zero, or else the nearer end."""
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        below = rising(middle) < 0
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return high
