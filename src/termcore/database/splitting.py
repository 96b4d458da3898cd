"""Splitting sectors of a regional database, so that every cell adds back to what it was.

Each region ships its own mix of a sector's parts, and its users buy the mix that is delivered.
"""

from collections.abc import Callable, Mapping

import numpy as np
from attrs import evolve, field, frozen

from termcore.algebra import Values
from termcore.database.database import Database
from termcore.database.expansion import expand_database
from termcore.database.schema import Data
from termcore.database.sets import Set
from termcore.database.shares import normalise_shares
from termcore.errors import InputError

_FACTORS = ("wages", "capital_income", "land_income", "production_tax")


@frozen(eq=False)
class RegionalSplit:
    """How one sector divides in each region. All shares are [part, REG], and add to 1.

    Attributes:
        parts: The new sectors.
        shares: Of the industry's costs, and of what other industries make of the commodity.
        inputs: Of the industry's purchases of some commodities, by label, in place of `shares`.
        imports: Of the imports that land in each region; by default, of the nation's output.
    """

    parts: Set
    shares: Values
    inputs: Mapping[str, Values] = field(factory=dict)
    imports: Values | None = None


@frozen(eq=False)
class _Shares:
    """The parts' shares, over the part and then `axes`."""

    values: Values
    axes: tuple[str, ...] = ()

    def over(self, axes: tuple[str, ...]) -> Values:
        order = [1 + self.axes.index(axis) for axis in axes if axis in self.axes]
        absent = [1 + k for k, axis in enumerate(axes) if axis not in self.axes]
        return np.expand_dims(self.values.transpose(0, *order), absent)


_Rule = Callable[[Data], _Shares]


def split_in_regions(database: Database, splits: Mapping[str, RegionalSplit]) -> Database:
    """A database with some industries, commodities or both, by label, in parts.

    An industry that has a part's label makes that part. Parameters are repeated, and the old
    label, code and title select all the parts. Unused HAR headers are left out.
    """
    for label, split in splits.items():
        if label in database.sets["MAR"].labels:
            raise InputError(f"{label} is a margin, which can only be split in the national table.")
        if label not in database.sets["COM"].labels + database.sets["IND"].labels:
            raise InputError(f"{label!r} is not the label of a sector, so cannot be split.")
        for given in (split.shares, split.imports, *split.inputs.values()):
            if given is not None and not (np.allclose(given.sum(0), 1) and given.min() >= 0):
                raise InputError(f"The shares of the parts of {label} must add to 1 everywhere.")
    database = expand_database(database, "Splitting a sector")
    for axis, rule in (("IND", _make_industry_rule), ("COM", _make_commodity_rule)):
        members = database.sets[axis]
        own = {members.labels.index(s): splits[s] for s in splits if s in members.labels}
        if own:
            rules = {k: (len(split.parts), rule(database, k, split)) for k, split in own.items()}
            arrays = {name: _divide_array(database, name, axis, rules) for name in database.arrays}
            sets = database.own_sets | {axis: _insert_parts(members, own)}
            database = Database(sets, arrays, database.schema, database.about)
    return database


def _make_industry_rule(database: Database, k: int, split: RegionalSplit) -> _Rule:
    flows, goods = database.arrays, database.sets["COM"]
    inputs = np.repeat(split.shares[:, None], len(goods), axis=1)
    for label, shares in split.inputs.items():
        inputs[:, goods.labels.index(label)] = shares
    bought = (flows["use"][:, :, k] + flows["tax"][:, :, k]).sum(1)
    paid = sum(np.atleast_2d(flows[name][k]).sum(0) for name in _FACTORS)
    output = normalise_shares((inputs * bought).sum(1) + split.shares * paid, 0, split.shares)
    overall = normalise_shares(output @ flows["make"][:, k].sum(0), 0, split.shares.mean(1))

    def rule(data: Data) -> _Shares:
        if data.name in ("use", "tax"):
            return _Shares(inputs, ("COM", "REG"))
        if "REG" not in data.axes:
            return _Shares(overall)
        return _Shares(output if data.name in ("make", "stocks") else split.shares, ("REG",))

    return rule


def _make_commodity_rule(database: Database, k: int, split: RegionalSplit) -> _Rule:
    flows, industries = database.arrays, database.sets["IND"].labels
    own: Values = np.equal.outer(split.parts.labels, industries)
    made = np.where(np.expand_dims(own.any(0), 1), own[:, :, None], split.shares[:, None])
    output = (made * flows["make"][k]).sum(1)
    overall = normalise_shares(output.sum(1), 0, split.shares.mean(1))
    imports = overall[:, None] if split.imports is None else split.imports
    domestic = normalise_shares(output, 0, split.shares)
    shipped = np.stack([domestic, np.broadcast_to(imports, domestic.shape)], axis=1)

    # Every flow along a route, a plugin's duties too, is part of what is delivered.
    on_routes = np.zeros(flows["trade"].shape[1:])
    for name, values in flows.items():
        data = database.schema[name]
        if data.weights is None and data.axes[:1] + data.axes[-2:] == ("COM", "ORG", "REG"):
            sources = values[k] if "SRC" in data.axes else values[k][None]
            by_route = sources.reshape(len(sources), -1, *on_routes.shape[1:]).sum(1)
            on_routes[: len(sources)] += by_route
    delivered = np.einsum("pso,sod->psd", shipped, on_routes)
    received = normalise_shares(delivered, 0, overall[:, None, None])

    def bought_by(user: str) -> Values:
        column = database.sets["USR"].labels.index(user)
        purchases = flows["use"][k, :, column] + flows["tax"][k, :, column]
        return normalise_shares((received * purchases).sum(1), 0, received[:, 0])

    special: dict[str, Callable[[], _Shares]] = {
        "make": lambda: _Shares(made, ("IND", "REG")),
        "invest": lambda: _Shares(bought_by("Inv"), ("REG",)),
        "household_purchases": lambda: _Shares(bought_by("Hou"), ("REG",)),
    }

    def rule(data: Data) -> _Shares:
        if data.name in special:
            return special[data.name]()
        for axis, shares in (("ORG", shipped), ("REG", received)):
            if axis in data.axes and "SRC" in data.axes:
                return _Shares(shares, ("SRC", axis))
            if axis in data.axes:
                return _Shares(shares[:, 0], (axis,))
        return _Shares(overall)

    return rule


def _divide_array(
    database: Database, name: str, set_name: str, rules: Mapping[int, tuple[int, _Rule]]
) -> Values:
    """One array. Empty slices are not written, and so take no memory."""
    data, values = database.schema[name], database.arrays[name]
    along = ("IND", "USR") if set_name == "IND" else ("COM",)
    if (at := next((k for k, axis in enumerate(data.axes) if axis in along), None)) is None:
        return values
    others = data.axes[:at] + data.axes[at + 1 :]
    shape = list(values.shape)
    shape[at] += sum(count - 1 for count, _ in rules.values())
    result = np.zeros(shape)
    rows, start = np.moveaxis(result, at, 0), 0
    for k, old in enumerate(np.moveaxis(values, at, 0)):
        count, rule = rules.get(k, (1, None))
        if old.any():
            flow = rule is not None and data.weights is None
            rows[start : start + count] = old * rule(data).over(others) if rule and flow else old
        start += count
    return result


def _insert_parts(whole: Set, splits: Mapping[int, RegionalSplit]) -> Set:
    pieces = [
        splits[k].parts if k in splits else Set([label], titles=whole.titles[k : k + 1])
        for k, label in enumerate(whole.labels)
    ]
    new = Set(
        [label for piece in pieces for label in piece.labels],
        [code for code, piece in zip(whole.codes, pieces, strict=False) for _ in piece.labels],
        [title for piece in pieces for title in piece.titles or piece.labels],
    )
    old_names = [*whole.groups, *(n[k] for k in splits for n in (whole.labels, whole.titles) if n)]
    groups = {
        name: tuple(label for k in whole.find(name) for label in pieces[k].labels)
        for name in filter(None, old_names)
    }
    for split in splits.values():
        groups |= split.parts.groups
    return evolve(new, titles=new.titles if whole.titles else (), groups=groups)
