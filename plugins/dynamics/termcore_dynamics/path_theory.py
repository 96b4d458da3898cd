"""What links one period to the next: capital, expected returns and real wages.

Every variable is a change from the base year. A period inherits those that say `carries`.
"""

import sys
from collections.abc import Iterator
from typing import Any

from termcore import Database
from termcore.plugin import Array, declarations_in, derived, equation, mean, shifter, where
from termcore_dynamics import investment, nations
from termcore_dynamics.investment import ALIVE
from termcore_dynamics.settings import Dynamics

INPUTS = (
    shifter(
        "opening_capital",
        "IND REG",
        "Capital left by the period before",
        flow=ALIVE,
        carries="closing_capital",
    ),
    shifter(
        "last_expected_return",
        "IND REG",
        "gretxp in the period before",
        flow=ALIVE,
        carries="expected_return",
    ),
    shifter(
        "last_real_wage",
        "REG",
        "Real wage in the period before",
        flow="wages",
        carries="wage_over_norm",
    ),
    shifter("labour_force", "REG", "Employment at which wages stop adjusting", flow="wages"),
    shifter("investment_trend", "", "Investment that does not respond to returns"),
    shifter("regional_labour_driver", "REG", "Adds to alab_o", term="blab_i", flow="wages"),
    shifter(
        "investment_shift",
        "IND REG",
        "Shifts the rule that links investment to expected returns",
        term="finv1 finv4",
        flow="invest",
        alive=ALIVE,
        replaces=True,
    ),
)


@equation("IND REG", term="fcap", flow=ALIVE)
def capital_survival(capital: Array, opening_capital: Array) -> Array:
    """Capital in use over that left by the period before; a fall destroys capital."""
    return capital / opening_capital


@equation("IND REG", flow=ALIVE)
def closing_capital(
    capital: Array,
    investment: Array,
    initial_investment_rate: Array,
    depreciation: Array,
    years_per_period: float,
) -> Array:
    """Capital at the end of the period, relative to that in use in the base year."""
    net_investment = initial_investment_rate * investment - depreciation * capital
    return capital + years_per_period * net_investment


@equation("IND REG", term="gretxp", flow=ALIVE)
def expected_return(
    last_expected_return: Array,
    return_surprise: Array,
    expectation_speed: Array,
    years_per_period: float,
) -> Array:
    """Expected return, which closes part of its gap to the actual one in each period."""
    speed = 1 - (1 - expectation_speed) ** years_per_period
    return last_expected_return + speed * (1 + return_surprise - last_expected_return)


@equation("IND REG", term="ggro", flow="invest", alive=ALIVE, replaces=True)
def capital_growth(
    investment_curve: Array,
    investment_slack: Array,
    investment_trend: Array,
    investment_shift: Array,
    capital: Array,
    follows_returns: Array,
) -> Array:
    """Gross growth rate of capital: investment over capital."""
    rule = where(follows_returns, investment_curve / investment_slack, investment_trend / capital)
    return investment_shift * rule


@derived(replaces=True)
def labour_requirement(
    labour_technology: Array,
    labour_driver: Array,
    industry_labour_driver: Array,
    regional_labour_driver: Array,
    nation_labour_driver: Array,
    national_labour_driver: Array,
) -> Array:
    by_region = regional_labour_driver * nation_labour_driver * national_labour_driver
    return labour_technology * labour_driver * industry_labour_driver * by_region


@equation("REG", flow="wages")
def wage_over_norm(average_wage: Array, wage_norm: Array) -> Array:
    """Average wage relative to the index that it follows; by default, the real wage."""
    return average_wage / wage_norm


@equation("REG", term="fwage", flow="wages")
def wage_drift(
    wage_over_norm: Array,
    last_real_wage: Array,
    resident_labour: Array,
    labour_supply: Array,
    labour_force: Array,
    wage_response: Array,
    wages: Array,
    years_per_period: float,
) -> Array:
    """Growth of the real wage, apart from its response to employment.

    A policy path takes it from the baseline. The wage's deviation then rises in each period by
    the response times employment's deviation.
    """
    response = years_per_period * mean(wage_response, wages.sum("IND"), "OCC")
    employment_rate = resident_labour / (labour_force * labour_supply)
    return wage_over_norm / last_real_wage / employment_rate**response


def _declare_jobs() -> Iterator[Any]:
    @equation("IND REG", term="deljobs", change=True, flow="jobs", scale="jobs", unit="jobs")
    def industry_jobs(jobs: Array, jobs_filled: Array) -> Array:
        """Change in the number of jobs."""
        return jobs_filled - jobs

    @equation("REG", term="deljobs_i", change=True, flow="jobs", scale="jobs", unit="jobs")
    def regional_jobs(industry_jobs: Array) -> Array:
        """Change in a region's number of jobs."""
        return industry_jobs.sum("IND")

    @equation(term="natjobs", change=True, scale="jobs", unit="jobs")
    def national_jobs(regional_jobs: Array) -> Array:
        """Change in the number of jobs in all regions."""
        return regional_jobs.sum("REG")

    yield from (industry_jobs, regional_jobs, national_jobs)


def list_declarations(database: Database, settings: Dynamics) -> Iterator[Any]:
    @derived(replaces=True)
    def years_per_period() -> float:
        return settings.years_per_period

    yield years_per_period
    yield from declarations_in(investment, sys.modules[__name__])
    yield from nations.list_declarations(database, settings)
    if "jobs" in database:
        yield from _declare_jobs()
