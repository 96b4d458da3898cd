"""The results that users read. Each shows an amount of the accounts as a percentage change."""

from collections.abc import Iterator
from typing import Any

from termcore import Database
from termcore.plugin import Array, Money, derived, equation, ratio


@equation("IND REG", flow="labour_pay", level="labour_pay")
def labour_income(labour_pay: Array, base_labour_pay: Array) -> Array:
    """Employees' compensation and proprietors' income, by place of work."""
    return ratio(labour_pay, base_labour_pay)


@equation("REG", flow="earnings_received", level="earnings_received")
def net_earnings(earnings_received: Array, base_earnings_received: Array) -> Array:
    """Residents' earnings, wherever they work, less social contributions."""
    return _index_total(earnings_received, base_earnings_received)


@equation("REG", flow="property_received", level="property_received")
def property_income(property_received: Array, base_property_received: Array) -> Array:
    """Residents' dividends, interest and rent, that of their own homes included."""
    return _index_total(property_received, base_property_received)


@equation("REG", flow="income_received", level="income_received")
def personal_income(income_received: Array, base_income_received: Array) -> Array:
    """Net earnings, property income and transfers, by place of residence."""
    return _index_total(income_received, base_income_received)


@equation("REG", flow="income_kept", level="income_kept")
def disposable_income(income_kept: Array, base_income_kept: Array) -> Array:
    """Personal income less income taxes."""
    return _index_total(income_kept, base_income_kept)


@equation("CLASS REG", flow="income_kept", level="income_kept")
def class_income(income_kept: Array, base_income_kept: Array) -> Array:
    """The disposable income of a class of households."""
    return ratio(income_kept, base_income_kept)


def _index_total(values: Array, at_first: Array) -> Array:
    return ratio(values.sum("CLASS"), at_first.sum("CLASS"))


@equation("GOV TAX REG", flow="tax_collections", total_of="revenue_change")
def revenue(taxes_collected: Array, tax_collections: Array) -> Array:
    """A government's revenue from a tax."""
    return ratio(taxes_collected, tax_collections)


@equation("GOV TAX REG", change=True, unit="money", level="tax_collections", scale="gdp")
def revenue_change(taxes_collected: Array, tax_collections: Array) -> Array:
    """Change in that revenue, which also shows a tax that was not levied before."""
    return taxes_collected - tax_collections


@equation("REG", change=True, unit="money", level="household_saving", scale="gdp")
def personal_saving(household_saving: Array, base_household_saving: Array) -> Array:
    """Change in disposable income less spending."""
    return household_saving - base_household_saving


@derived()
def work_of_residents(jobs_filled: Array, commuting: Array, route_share: Array) -> Array:
    """A workplace's jobs are shared among homes as its earnings are."""
    share = ratio(commuting, commuting.sum("REG"), 0.0) * route_share
    return (share * jobs_filled.sum("IND").relabel(REG="ORG")).sum("ORG")


def declare_counts(database: Database) -> Iterator[Any]:
    """The results that need jobs, or the worth of the database's unit of money."""
    counted = "jobs" in database
    level: dict[str, Any] = {"level": "work_of_residents", "unit": "jobs"} if counted else {}

    @equation("REG", flow="work_of_residents", **level)
    def employed_residents(work_of_residents: Array, base_work_of_residents: Array) -> Array:
        """Jobs held by the people who live in a region, wherever they work."""
        return ratio(work_of_residents, base_work_of_residents)

    @equation("CLASS REG", change=True, flow="household_counts")
    def gain_per_household(
        real_income: Array, base_class_means: Array, household_counts: Array
    ) -> Array:
        """Change in a household's real disposable income, in single dollars a year."""
        dollar = Money(database.about).convert(1.0, "") if household_counts.any() else 1.0
        return ratio(base_class_means, household_counts, 0.0) / dollar * (real_income - 1)

    yield from (employed_residents, gain_per_household)
