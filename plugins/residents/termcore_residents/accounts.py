"""`Accounts`: the plugin's arrays while they are being put together for one database."""

import numpy as np
from attrs import Factory, define

from termcore import Database, Set
from termcore.plugin import Values
from termcore_residents.schema import ACCOUNTS, GOVERNMENTS, SETS, TAXES

FEDERAL, STATE, LOCAL = range(len(GOVERNMENTS))
TAX = {label: k for k, label in enumerate(TAXES.labels)}


@define(eq=False)
class Accounts:
    """Assumptions fill it first; then estimates, and then the user's tables, overwrite them.

    Attributes:
        proprietors, property: Totals by region, from which `finish` makes the arrays.
        notes: What was assumed, in sentences.
    """

    database: Database
    classes: Set
    arrays: dict[str, Values]
    proprietors: Values
    property: Values
    notes: list[str] = Factory(list)

    @classmethod
    def start(cls, database: Database, classes: Set) -> "Accounts":
        sets = {**database.sets, **SETS, "CLASS": classes}
        arrays = {data.name: np.zeros([len(sets[a]) for a in data.axes]) for data in ACCOUNTS}
        return cls(database, classes, arrays, *np.zeros((2, len(sets["REG"]))))

    def __getitem__(self, name: str) -> Values:
        """One of its own arrays, to be changed in place, or else one of the database's."""
        return self.arrays[name] if name in self.arrays else self.database.values(name)

    def measure_surplus(self) -> Values:
        """[IND, REG]"""
        return self["capital_income"] + self["land_income"]

    def measure_pay(self) -> Values:
        """[REG]: wages and proprietors' income, by place of work."""
        return self["wages"].sum((0, 1)) + self.proprietors

    def measure_spending(self) -> Values:
        """[COM, REG]: households' purchases."""
        return self["household_purchases"].sum(1)

    def measure_purchases(self, users: list[str]) -> Values:
        """[COM, REG]: what some users pay."""
        use, tax = (self.database.total(name, "COM REG", USR=users) for name in ("use", "tax"))
        return use + tax

    def measure_commodity_taxes(self) -> Values:
        """[REG], before subsidies. One good at a time, as a factored database may be vast."""
        goods = self.database.sets["COM"].labels
        each = (self.database.total("tax", "SRC USR REG", COM=good) for good in goods)
        return np.sum([taxes.clip(0).sum((0, 1)) for taxes in each], 0)

    def measure_taxed_sales(self) -> Values:
        """[REG]"""
        users = [u for u in self.database.sets["USR"].labels if u not in ("Hou", "Gov", "Exp")]
        business = self.measure_purchases(users)
        on_households = self["taxed_consumption"] * self.measure_spending()
        return (on_households + self["taxed_business"] * business).sum(0)
