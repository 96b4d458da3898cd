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

    A region that lies in no one US state, such as a group of states, is a state by itself.
    """

    names: Set
    members: Values

    @classmethod
    def of(cls, database: Database) -> "States":
        regions, state_of = database.sets["REG"], read_counties()["state"]
        labels = list(regions.labels)
        touched = [set(state_of[own]) for own in list_counties(regions)]
        for k, states in enumerate(touched):
            if len(states) == 1:
                labels[k] = str(*states)
            elif any(regions.labels[k].upper() in other for other in touched if len(other) == 1):
                labels[k] += "_area"  # it is named after a state that it is not
        names = list(dict.fromkeys(labels))
        members = np.array(names)[:, None] == np.array(labels)
        return cls(Set(names), members * 1.0)

    def name_regions(self, regions: Set) -> Set:
        """The regions, with a group for each state whose code selects nothing yet."""
        groups = {
            state: [regions.labels[k] for k in np.flatnonzero(own)]
            for state, own in zip(self.names.labels, self.members, strict=True)
            if not regions.find(state)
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
