"""What ties down a nation's wages, and so decides whether its total of jobs can move."""

from termcore import Database
from termcore.plugin import Array, Nations, derived, equation, mean, shifter

INPUTS = (shifter("wage_anchor", "CTY", "Scales the prices that a nation's wages follow"),)


@derived()
def anchored_prices(bargaining_prices: Array, wage_anchor: Array, in_country: Array) -> Array:
    return bargaining_prices * (1 + ((wage_anchor - 1) * in_country).sum("CTY"))


@equation("CTY")
def money_wage_norm(anchored_prices: Array, in_country: Array, exchange_rate: Array) -> Array:
    """What wages follow, relative to the numeraire; fixing it ends their indexation."""
    return mean(anchored_prices, in_country, "REG") / exchange_rate


@equation("CTY")
def national_headcount(job_counts: Array, wages: Array, labour: Array, in_country: Array) -> Array:
    """A nation's employment: by the number of jobs, or by wages where jobs are not counted."""
    by_wages = mean(labour, wages.sum("OCC") * in_country, "IND REG")
    return mean(labour, job_counts * in_country, "IND REG", if_empty=by_wages)


def list_short_swaps(anchor: str) -> list[str]:
    fixed = {"money-wages": "money_wage_norm", "jobs": "national_headcount"}.get(anchor)
    return [f"wage_anchor = {fixed}"] if fixed else []


def list_long_swaps(anchor: str, database: Database) -> list[str]:
    """The long run fixes employment weighted by wages. A world's closure keeps that rule."""
    by_count = anchor == "jobs" and not Nations.of(database).is_world
    return ["NatMacro[AggEmploy] = national_headcount"] * by_count
