"""The amounts that a study counts, in the base year or as changes, read from a run's results."""

import numpy as np
from attrs import frozen

from termcore import Result
from termcore.plugin import Nations, Values

MEASURES = ("jobs", "labour_income", "value_added", "output")
JOBS, INCOME, VALUE_ADDED, OUTPUT = range(len(MEASURES))


@frozen(eq=False)
class Ledger:
    """Money is the database's. Where that counts no jobs, they are zero.

    Attributes:
        activity: [measure, IND, REG], by place of work.
        taxes: [GOV, TAX, REG].
        workers: [REG], jobs by place of residence.
    """

    activity: Values
    taxes: Values
    workers: Values

    def __add__(self, other: "Ledger") -> "Ledger":
        return Ledger(*(a + b for a, b in zip(self.parts, other.parts, strict=True)))

    def __sub__(self, other: "Ledger") -> "Ledger":
        return self + other * -1.0

    def __mul__(self, factor: float) -> "Ledger":
        return Ledger(*(factor * part for part in self.parts))

    @property
    def parts(self) -> tuple[Values, Values, Values]:
        return self.activity, self.taxes, self.workers


def read_levels(result: Result) -> Ledger:
    database = result.base_database
    values, counted = database.values, "jobs" in database
    added = values("wages").sum(1) + values("capital_income") + values("land_income")
    shape, count = added.shape, len(database.sets["REG"])

    def read(name: str, *shape: int) -> Values:
        return np.nan_to_num(result.amounts(name)["base"].values).reshape(shape)

    activity = [
        values("jobs") if counted else np.zeros(shape),
        read("labour_income", *shape),
        added + values("production_tax"),
        values("make").sum(0) + values("stocks"),
    ]
    taxes = read("revenue_change", len(database.sets["GOV"]), -1, count)
    workers = read("employed_residents", count) if counted else np.zeros(count)
    return Ledger(np.array(activity), taxes, workers)


def read_changes(result: Result, levels: Ledger, *, deflated: bool = False) -> Ledger:
    """Since the base year. Output is at its prices; `deflated` incomes are at its consumer prices.

    Unless money wages are given, a nation's whole price level moves a little against the
    numeraire, which would add up to as much as a small event's whole effect.
    """

    def read(name: str, like: Values) -> Values:
        return np.nan_to_num(result[name].values).reshape(like.shape)

    inflation = _read_inflation(result) if deflated else 0.0
    jobs, pay, output = (
        read(name, levels.activity[0]) / 100 for name in ("xlab_o", "labour_income", "xtot")
    )
    growth = np.array([jobs, (pay - inflation) / (1 + inflation), output, output])
    taxes = (read("revenue_change", levels.taxes) - inflation * levels.taxes) / (1 + inflation)
    workers = levels.workers * read("employed_residents", levels.workers) / 100
    return Ledger(levels.activity * growth, taxes, workers)


def _read_inflation(result: Result) -> Values:
    """[REG]: the rise in its nation's consumer prices."""
    nations = Nations.of(result.base_database)
    rises = result["CtyMacro[CPI]" if nations.is_world else "NatMacro[CPI]"].values
    return rises.ravel() @ nations.members / 100


def share_interaction(whole: Ledger, alone: list[Ledger]) -> list[Ledger]:
    """Parts that add up to the whole. Each takes of the gap as it contributes to each cell."""
    shared = []
    for total, *own in zip(whole.parts, *(each.parts for each in alone), strict=True):
        parts = np.array(own)
        weights = np.abs(parts) + np.finfo(float).tiny
        shared.append(parts + weights / weights.sum(0) * (total - parts.sum(0)))
    return [Ledger(*parts) for parts in zip(*shared, strict=True)]
