"""Accounts for a database that has no estimates, from its own flows and a few assumed ratios."""

import re

import numpy as np

from termcore import Set
from termcore.plugin import Nations, Values, listing, quotient
from termcore_residents.accounts import FEDERAL, STATE, TAX, Accounts
from termcore_residents.settings import Residents

PROPRIETORS = 0.2  # of surplus outside housing
OWNED = 0.7  # of housing
CONTRIBUTIONS = 0.12  # of pay
INCOME_TAX = 0.12  # of net earnings and property income
PROPERTY = 0.25  # of household spending
TRANSFERS = (0.2, 0.03, 0.01)  # of the nation's household spending, equal per head
REGIONAL_PURCHASES = 0.5  # of government's

REGIONS_NOTE = (
    "Incomes and budgets in {} are assumed, not estimated. Nobody commutes. Proprietors get "
    f"{PROPRIETORS:.0%} of surplus. Contributions take {CONTRIBUTIONS:.0%} of pay, and income tax "
    f"{INCOME_TAX:.0%} of market income. Property income is {PROPERTY:.0%} of spending, and "
    f"transfers {sum(TRANSFERS):.0%}. The nation collects all taxes, and pays by grants for the "
    f"{REGIONAL_PURCHASES:.0%} of public purchases that regions make. Tables under [residents] "
    "would replace these."
)
_HOUSING = (  # 68A is the European code for imputed rents
    r"dwelling|\bhousing\b|imputed rent|owner.occupi|(?<!\d)68A\b",
    r"real.?estate",
)


def find_housing(sectors: Set) -> list[int]:
    """The sectors whose names say that they are housing or, if none does, real estate."""
    names = [
        " ".join(own) for own in zip(sectors.labels, sectors.titles or sectors.labels, strict=True)
    ]
    found = (
        [k for k, name in enumerate(names) if re.search(words, name, re.I)] for words in _HOUSING
    )
    return next(filter(None, found), [])


def mark_housing(accounts: Accounts, industries: list[int]) -> None:
    """Housing is partly owner-occupied, has no proprietors, and bears no sales tax."""
    accounts["housing_share"][:] = accounts["owner_share"][:] = 0.0
    accounts["housing_share"][industries] = 1.0
    accounts["owner_share"][industries] = OWNED
    accounts["proprietor_share"][industries] = 0.0
    products = accounts.database.total("make", "COM IND")[:, industries].argmax(0)
    accounts["taxed_consumption"][products] = 0.0


def guess_housing(accounts: Accounts) -> None:
    sectors = accounts.database.sets["IND"]
    mark_housing(accounts, found := find_housing(sectors))
    taken = listing(sectors.labels[k] for k in found) if found else "No industry"
    owned = f", {OWNED:.0%} of it owner-occupied" if found else ""
    verb = "are" if len(found) > 1 else "is"
    accounts.notes.append(
        f"{taken} {verb} taken to be housing{owned}. To choose, give housing = [...] under "
        "[residents]."
    )


def assume_sectors(accounts: Accounts) -> None:
    accounts["proprietor_share"][:] = PROPRIETORS
    accounts["taxed_consumption"][:] = 1.0
    accounts["buyer_share"][:, FEDERAL] = 1 - REGIONAL_PURCHASES
    accounts["buyer_share"][:, STATE] = REGIONAL_PURCHASES


def assume_classes(accounts: Accounts) -> None:
    """Each household type has the same mix of incomes."""
    spent = accounts["household_purchases"].sum((0, 2))
    shares = spent / spent.sum() if len(spent) > 1 else 1 / len(accounts.classes)
    for name in ("occupation", "business", "dividend", "home", "federal_tax"):
        accounts[f"{name}_shares"][:] = shares
    accounts["benefit_shares"].T[:] = shares
    accounts["spending_shares"][:] = 1.0 if len(spent) > 1 else shares


def assume_regions(accounts: Accounts) -> None:
    """What depends on other accounts is left as NaN, until the user's tables have been read."""
    spent = accounts.measure_spending().sum(0)
    accounts.proprietors[:] = (accounts["proprietor_share"] * accounts.measure_surplus()).sum(0)
    accounts.property[:] = PROPERTY * spent
    accounts["commuting"][:] = np.eye(len(spent))
    accounts["benefits"][:] = np.outer(TRANSFERS, _share_by_head(accounts, spent))
    accounts["taxable_income"][:] = np.nan
    following = [TAX[name] for name in ("Payroll", "Income", "Excise", "Property")]
    accounts["tax_collections"][FEDERAL, following] = np.nan
    bought = accounts.measure_purchases(["Gov"]).sum(0)
    accounts["federal_grants"][STATE] = REGIONAL_PURCHASES * bought


def complete_regions(accounts: Accounts, assumed: Values) -> None:
    """The nation collects what the user's tables leave of each tax."""
    collected, pay = accounts["tax_collections"], accounts.measure_pay()

    def collect_rest(total: Values, tax: str, *alike: str) -> None:
        given = np.nansum(collected[:, [TAX[name] for name in (tax, *alike)]], (0, 1))
        own = collected[FEDERAL, TAX[tax]]
        np.copyto(own, (total - given).clip(0), where=np.isnan(own))

    collect_rest(CONTRIBUTIONS * pay, "Payroll")
    net = pay - collected[:, TAX["Payroll"]].sum(0)
    accounts["commuting"][assumed] *= net[assumed, None]
    taxable = accounts["taxable_income"]
    np.copyto(taxable, accounts["commuting"].sum(0) + accounts.property, where=np.isnan(taxable))
    collect_rest(INCOME_TAX * taxable, "Income")
    collect_rest(accounts.measure_commodity_taxes(), "Excise", "Sales")
    collect_rest(accounts["production_tax"].clip(0).sum(0), "Property")


def describe_assumed(regions: Set, assumed: Values, settings: Residents) -> str:
    labels = (regions.labels[k] for k in np.flatnonzero(assumed))
    where = "all regions" if assumed.all() else listing(labels)
    if settings.tables:
        where += ", apart from what your tables give,"
    return REGIONS_NOTE.format(where)


def _share_by_head(accounts: Accounts, amounts: Values) -> Values:
    """Each nation's total, shared by population where that is known."""
    members, people = Nations.of(accounts.database).members * 1.0, accounts["population"]
    per_head = quotient(members @ amounts, members @ people) @ members
    return np.where(per_head > 0, per_head * people, amounts)
