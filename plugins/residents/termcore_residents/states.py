"""States: the regions that share one state government, its rates and its budget."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from attrs import evolve, frozen

from termcore import Database, Set
from termcore.plugin import Array, Categories, Pairing, Space, Values, derived, equation, shifter
from termcore_residents.counties import list_counties, read_counties


@frozen(eq=False)
class States:
    """The set STATE, and its `members` [state, region].

    A region that lies in no one US state, such as a group of states, is a state by itself. If such
    a region holds some of Kansas, the regions that lie within Kansas are `KS_part`.
    """

    names: Set
    members: Values

    @classmethod
    def of(cls, database: Database) -> "States":
        regions, data = database.sets["REG"], read_counties()
        touched = [set(data["state"][own].tolist()) for own in list_counties(regions)]
        straddled = set().union(*(states for states in touched if len(states) > 1))
        labels = list(regions.labels)
        for k, states in enumerate(touched):
            if len(states) == 1:
                labels[k] = min(states) + "_part" * (states <= straddled)
        names = list(dict.fromkeys(labels))
        fips = dict(zip(data["state"].tolist(), data["county"].astype("U2").tolist(), strict=True))
        codes = [fips.get(name, "") if any(touched) else "" for name in names]
        return cls(Set(names, codes), (np.array(names)[:, None] == np.array(labels)) * 1.0)

    def name_regions(self, regions: Set) -> Set:
        """The regions, where a whole state's postal code and FIPS code select its own."""
        groups = {
            name: [regions.labels[k] for k in np.flatnonzero(own)]
            for label, code, own in zip(
                self.names.labels, self.names.codes, self.members, strict=True
            )
            for name in (label, code)
            if code and not regions.find(name)
        }
        return evolve(regions, groups=regions.groups | groups)


INPUTS = (
    shifter("state_sales_tax", "STATE", "Adds to sales_tax", change=True, unit="rate"),
    shifter("state_income_tax", "STATE", "Adds to income_tax", change=True, unit="rate"),
    shifter("state_spending", "STATE", "Adds to public_spending of the state government"),
)


def _total_state(values: Array, in_state: Array) -> Array:
    return (values.at(GOV="State") * in_state).sum("REG")


@equation(
    "STATE",
    change=True,
    unit="money",
    scale=lambda budget_size, in_state: _total_state(budget_size, in_state),
    flow=lambda budget_size, in_state: _total_state(budget_size, in_state),
)
def state_balance(budget_balance: Array, in_state: Array) -> Array:
    """Change in a state government's balance, in all its regions."""
    return _total_state(budget_balance, in_state)


def declare_states(database: Database) -> Iterator[Any]:
    states = States.of(database)

    @derived()
    def in_state(space: Space) -> Array:
        return space.constant(states.members, "STATE REG")

    alone = np.where(states.members.sum(1) == 1, states.members.argmax(1), -1)
    yield from (Categories("STATE", states.names), in_state)
    yield Pairing("STATE", "REG", lambda _: alone)
