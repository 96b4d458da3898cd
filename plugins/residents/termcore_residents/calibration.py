"""Giving a database its accounts: from the user's tables, the US estimates, or assumptions."""

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import Nations, Values, listing, quotient
from termcore_residents import assumptions, united_states
from termcore_residents.accounts import FEDERAL, TAX, Accounts
from termcore_residents.counties import list_counties
from termcore_residents.schema import ACCOUNTS, PARAMETERS, QUINTILES, SETS
from termcore_residents.settings import Residents
from termcore_residents.states import States

NOTES = "residents"  # the key of `about` that says what was assumed
_MOST_OWN_RENT = 0.9  # of property income
_MOST_POWER = 10.0
_MOST_INCOME = 5.0  # times spending and factor income together


def choose_classes(database: Database) -> Set:
    """The household types; but a single type of US households is divided into quintiles."""
    if "CLASS" in database.sets:
        return database.sets["CLASS"]
    types = database.sets["HOU"]
    is_american = any(map(len, list_counties(database.sets["REG"])))
    has_budgets = is_american and united_states.match_sectors(database.sets["COM"]) is not None
    return QUINTILES if len(types) == 1 and has_budgets else types


def add_accounts(database: Database, settings: Residents) -> Database:
    """A database with all that the plugin needs. One that has its accounts keeps them."""
    _require_usable(database)
    if 0 < len(present := [d.name for d in ACCOUNTS if d.name in database]) < len(ACCOUNTS):
        raise InputError(
            f"The plugin works out {listing(present)} with the rest of its accounts, so they "
            "cannot be set alone. Give your own accounts as tables under [residents]."
        )
    if present:
        if settings != Residents():
            raise InputError(
                "This database has its residents' accounts already, so the table [residents] "
                "would have no effect. Remove it, or start from the database without them."
            )
        return database
    accounts = _gather_accounts(database, settings)
    regions = States.of(database).name_regions(database.sets["REG"])
    sets = {**database.own_sets, **SETS, "CLASS": accounts.classes, "REG": regions}
    about = (
        {**database.about, NOTES: "\n".join(accounts.notes)} if accounts.notes else database.about
    )
    arrays = {**database.held, **accounts.arrays}
    return Database(sets, arrays, database.schema, about, database.unused)


def _gather_accounts(database: Database, settings: Residents) -> Accounts:
    accounts = Accounts.start(database, choose_classes(database))
    industries, goods = (united_states.match_sectors(database.sets[s]) for s in ("IND", "COM"))
    assumptions.assume_sectors(accounts)
    assumptions.assume_classes(accounts)
    if industries is not None and goods is not None:
        united_states.estimate_sectors(accounts, industries, goods)
    if settings.housing is not None:
        named = (database.sets["IND"].positions(name, "IND") for name in settings.housing)
        assumptions.mark_housing(accounts, [k for positions in named for k in positions])
    elif industries is None or goods is None:
        assumptions.guess_housing(accounts)
    assumptions.assume_regions(accounts)
    estimated = united_states.estimate_regions(accounts, goods)
    if estimated.any() and accounts.classes.labels == QUINTILES.labels:
        united_states.estimate_classes(accounts, goods)
    elif len(accounts.classes) > 1 and settings.classes is None:
        accounts.notes.append("Every household type is assumed to have the same mix of incomes.")
    if settings.tables:
        from termcore_residents.tables import apply_tables

        apply_tables(accounts, settings)
    assumptions.complete_regions(accounts, ~estimated)
    if (assumed := ~estimated & Nations.of(database).members.any(0)).any():
        accounts.notes.append(assumptions.describe_assumed(database.sets["REG"], assumed, settings))
    _finish_accounts(accounts)
    if settings.tables:
        _require_income(accounts)
    return accounts


def _finish_accounts(accounts: Accounts) -> None:
    """Fit the shares of surplus to each region's proprietors' and property income."""
    surplus = accounts.measure_surplus()
    rent = (accounts["owner_share"] * surplus).sum(0)
    accounts["owner_share"][:] *= np.minimum(1, quotient(_MOST_OWN_RENT * accounts.property, rent))
    accounts["dividends"][:] = accounts.property - (accounts["owner_share"] * surplus).sum(0)
    room = (1 - accounts["housing_share"] - accounts["public_share"].sum(1)).clip(0)
    usual = quotient(accounts["proprietor_share"], room).clip(0, 1)
    accounts["proprietor_share"][:] = room * _fit_shares(
        usual, room * surplus, accounts.proprietors
    )
    # Where nobody is paid, nothing is earned or contributed.
    idle = (accounts["wages"].sum(1) + accounts["proprietor_share"] * surplus).sum(0) <= 0
    accounts["commuting"][idle] = accounts["tax_collections"][FEDERAL, TAX["Payroll"], idle] = 0.0


def _require_income(accounts: Accounts) -> None:
    """Tables in the wrong unit would otherwise give wild answers."""
    earned = accounts["commuting"].sum(0)
    income = earned + accounts.property + accounts["benefits"].sum(0)
    kept = income - accounts["tax_collections"][:, TAX["Income"]].sum(0)
    spent = accounts.measure_spending().sum(0)
    taxes = accounts["tax_collections"].sum((0, 1))
    others = accounts["federal_grants"].sum(0) + accounts["local_aid"] + accounts["taxable_income"]
    largest = np.max([income, taxes, others, accounts.proprietors], 0)
    size = spent + accounts["wages"].sum((0, 1)) + accounts.measure_surplus().sum(0)
    odd = (accounts["commuting"].sum(1) < 0) | (kept < 0) | (largest > _MOST_INCOME * size)
    for k in np.flatnonzero(odd & (spent > 0))[:1]:
        raise InputError(
            f"In {accounts.database.sets['REG'].labels[k]}, income would be {income[k]:,.6g} and "
            f"taxes {taxes[k]:,.6g}, but households spend {spent[k]:,.6g}. Give the tables under "
            "[residents] in the database's money, "
            f"{accounts.database.about.get('unit', 'whatever that is')}."
        )


def _fit_shares(usual: Values, amounts: Values, totals: Values) -> Values:
    """Shares [IND, REG] of amounts that meet each region's total if they can, and stay below 1."""
    low, high = np.zeros(len(totals)), np.full(len(totals), _MOST_POWER)
    for _ in range(50):
        power = (low + high) / 2
        shares = 1 - (1 - usual) ** power
        below = (shares * amounts).sum(0) < totals
        low, high = np.where(below, power, low), np.where(below, high, power)
    return shares


def _require_usable(database: Database) -> None:
    limits = {"migration_speed": (0, 1), "housing_supply_elasticity": (1e-3, np.inf)}
    for data in PARAMETERS:
        values, (low, high) = database.values(data.name), limits.get(data.name, (0, np.inf))
        for k in np.flatnonzero(~((values >= low) & (values <= high)))[:1]:
            rule = f"from {low} to {high}" if np.isfinite(high) else f"at least {low}"
            raise InputError(
                f"{data.name}[{database.sets[data.axes[0]].labels[k]}] is {values[k]:g}, but must "
                f"be {rule}. Correct it under [parameters]."
            )
