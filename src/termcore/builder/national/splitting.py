"""Split one sector of a national database into parts that add back to it."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from termcore.algebra import Values
from termcore.builder.national.flows import VALUE_ADDED, purchases
from termcore.builder.scaling import UnreachableError, solve_cell_factors
from termcore.database import Database, Set
from termcore.database.sets import DOM, HOUSEHOLDS, IMP, INVESTMENT
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing, suggest
from termcore.formats.tables import find_code

# For an input or a buyer, the share of its flow that each named part has.
Known = Mapping[str, Mapping[str, float]]


def split_sector(
    database: Database,
    sector: str,
    parts: Set,
    weights: Sequence[float] | Values,
    *,
    costs: Known | None = None,
    sales: Known | None = None,
) -> Database:
    """A balanced national database with one sector in several parts.

    Each part makes its own product and has its weight's share of the sector's output. Known
    cells are fixed, and the others are scaled to make up that output.

    Args:
        database: A balanced national database.
        sector: An industry, a commodity, or both under one label. It stays as a group's name.
        parts: The new sectors.
        weights: Their output, in any unit.
        costs: Known shares of inputs: `{"Coal": {"CoalPower": 1}}` gives all the sector's coal
            to that part. An input is a commodity, a group, or one of "wages",
            "capital_income", "land_income" and "production_tax". Parts not named share the rest.
        sales: Known shares of the sales to an industry, a group, "Hou", "Inv", "Gov" or "Exp",
            or as "margins". The key "imports" gives the parts' shares of imports.
    """
    weight = np.asarray(weights, dtype=float)
    if weight.shape != (len(parts),) or not (np.all(weight >= 0) and 0 < weight.sum() < np.inf):
        raise InputError(
            f"Splitting {sector} needs one weight for each of {listing(parts.labels)}: "
            "none negative or missing, and not all zero."
        )
    split = _Split(database, sector, parts, weight / weight.sum())
    cost_shares, sales_shares = split.cost_shares(costs or {}), split.sales_shares(sales or {})
    return split.make_database(cost_shares, sales_shares)


class _Split:
    def __init__(self, database: Database, sector: str, parts: Set, weight: Values) -> None:
        self.database, self.parts, self.weight = database, parts, weight
        self.label = _find_label(database, sector)
        self.position = {
            axis: database.sets[axis].labels.index(self.label)
            for axis in ("COM", "IND", "MAR")
            if self.label in database.sets[axis].labels
        }
        if "IND" in self.position:
            self.position["USR"] = self.position["IND"]

    def cost_shares(self, known: Known) -> Values:
        """The parts' shares of each commodity bought, then of each kind of value added."""
        flows, commodities = self.database.arrays, self.database.sets["COM"]
        values = np.zeros(len(commodities) + len(VALUE_ADDED))
        if (industry := self.position.get("IND")) is not None:
            paid = [flows[name][industry].sum() for name in VALUE_ADDED]
            values = np.r_[purchases(flows)[:, :, industry].sum(1), paid]
        return self._fit_shares("costs", values, self._read_known(known, commodities, VALUE_ADDED))

    def sales_shares(self, known: Known) -> Values:
        """The parts' shares of sales to each user, of margin use and of imports (NaN if free)."""
        flows, users = self.database.arrays, self.database.sets["USR"]
        values = np.zeros(len(users) + 2)
        if "COM" in self.position:
            values[:-2] = flows["basic"][self.position["COM"], DOM]
        if "MAR" in self.position:
            values[-2] = flows["margins"][..., self.position["MAR"]].sum()
        fixed = self._read_known(known, users, ("margins", "imports"))
        fitted = self._fit_shares("sales", values, fixed)
        if np.isnan(fixed[-1]).all():
            fitted[-1] = np.nan
        return fitted

    def _read_known(self, known: Known, rows: Set, extra: Sequence[str]) -> Values:
        fixed = np.full((len(rows) + len(extra), len(self.parts)), np.nan)
        for name, by_part in known.items():
            found = (len(rows) + extra.index(name),) if name in extra else find_code(rows, name)
            if not found:
                hint = suggest(name, (*rows.labels, *rows.groups, *extra))
                raise InputError(f"The split of {self.label} names an unknown {name!r}. {hint}")
            row = np.full(len(self.parts), np.nan)
            for part, share in by_part.items():
                row[list(self.parts.positions(part, f"the parts of {self.label}"))] = share
            total, complete = np.nansum(row), not np.isnan(row).any()
            in_range = all(share >= 0 for share in by_part.values()) and total <= 1 + 1e-6
            if not in_range or (complete and total < 1 - 1e-6):
                raise InputError(
                    f"In the split of {self.label}, the shares of {name} add to {total:g}. None "
                    "may be negative, and they must add to 1, or less if a part is not named."
                )
            fixed[list(found)] = np.nan_to_num(row) / total if total > 1 - 1e-6 else row
        return fixed

    def _fit_shares(self, what: str, values: Values, fixed: Values) -> Values:
        """Shares that add to 1 for each flow, keep the fixed ones, and give each its weight."""
        free, rest = np.isnan(fixed), 1 - np.nansum(fixed, 1)
        guess = (
            normalise_shares(free * self.weight, otherwise=normalise_shares(free * 1.0))
            * rest[:, None]
        )
        result = np.where(free, guess, fixed)
        if free.all() or not values.any():
            return result
        rows, parts = np.nonzero(free & (guess * values[:, None] != 0))
        cell, count = np.arange(len(rows)), len(rows)
        scale = np.abs(values).sum()
        amounts = result * values[:, None] / scale
        by_row = sparse.csr_array((guess[rows, parts], (rows, cell)), (len(values), count))
        by_part = sparse.csr_array((amounts[rows, parts], (parts, cell)), (len(self.parts), count))
        wanted = self.weight * values.sum() / scale - amounts.sum(0) + by_part.sum(1)
        wanted[np.abs(wanted) < 1e-14] = 0
        try:
            result[rows, parts] *= solve_cell_factors(
                sparse.vstack([by_row, by_part], "csr"),
                np.r_[by_row.sum(1), wanted],
                np.abs(amounts[rows, parts]),
                [""] * len(values) + list(self.parts.labels),
            )
        except UnreachableError as error:
            at_fault = [name for name in error.names if name] or self.parts.labels
            raise InputError(
                f"In the split of {self.label}, the known {what} do not fit the output of "
                f"{listing(at_fault)}. Change the weights, or fix fewer cells."
            ) from None
        return normalise_shares(result)

    def make_database(self, cost_shares: Values, sales_shares: Values) -> Database:
        database, flows = self.database, self.database.arrays
        inputs = cost_shares[: -len(VALUE_ADDED)]
        paid = dict(zip(VALUE_ADDED, cost_shares[-len(VALUE_ADDED) :], strict=True))
        domestic, as_margin, imported = sales_shares[:-2], sales_shares[-2], sales_shares[-1]
        sold = np.stack([domestic, np.where(np.isnan(imported), domestic, imported)])

        # For an array and an axis: the parts' shares, over the array's other axes and the part.
        special: dict[tuple[str, str], Values] = {
            ("jobs", "IND"): paid["wages"],
            ("invest", "IND"): paid["capital_income"],
            ("margins", "MAR"): as_margin,
            **{(name, "IND"): paid[name] for name in VALUE_ADDED},
        }
        if (commodity := self.position.get("COM")) is not None:
            bought, imports = purchases(flows)[commodity], flows["basic"][commodity, IMP]
            by_user = normalise_shares((bought[..., None] * sold).sum(0), otherwise=domestic)
            special["invest", "COM"] = by_user[INVESTMENT]
            special["household_purchases", "COM"] = by_user[HOUSEHOLDS]
            special["duties", "COM"] = quotient(imports @ sold[IMP], imports.sum(), self.weight)
            inputs = np.repeat(inputs, self._count_repeats("COM"), 0)
        for name, margin_axis in (("basic", ()), ("tax", ()), ("margins", (1,))):
            special[name, "COM"] = sold.reshape(2, -1, *margin_axis, len(self.parts))
            special[name, "USR"] = inputs.reshape(-1, 1, *margin_axis, len(self.parts))

        arrays = {}
        for name, values in flows.items():
            data = database.schema[name]
            for k, axis in enumerate(data.axes):
                if axis in self.position:
                    summed = data.weights is None
                    by = special.get((name, axis), self.weight) if summed else self.weight * 0 + 1
                    values = _divide_slice(values, k, self.position[axis], by)
            arrays[name] = values
        if "COM" in self.position and "IND" in self.position:
            c, i, n = self.position["COM"], self.position["IND"], len(self.parts)
            arrays["make"][c : c + n, i : i + n] = np.diag(self.weight) * flows["make"][c, i]
        sets = database.own_sets
        for axis in self.position.keys() & sets.keys():
            sets[axis] = _insert_parts(sets[axis], self.label, self.parts)
        return Database(sets, arrays, database.schema, database.about)

    def _count_repeats(self, axis: str) -> list[int]:
        labels = self.database.sets[axis].labels
        return [len(self.parts) if label == self.label else 1 for label in labels]


def _find_label(database: Database, sector: str) -> str:
    for axis in ("COM", "IND"):
        if len(found := find_code(database.sets[axis], sector)) == 1:
            return database.sets[axis].labels[found[0]]
    labels = dict.fromkeys(database.sets["COM"].labels + database.sets["IND"].labels)
    raise InputError(f"{sector!r} is not one sector, so cannot be split. {suggest(sector, labels)}")


def _divide_slice(values: Values, axis: int, position: int, by: Values) -> Values:
    """`values` with one slice replaced by its products with the last axis of `by`."""
    before, whole, after = np.split(values, [position, position + 1], axis)
    parts = np.moveaxis(np.moveaxis(whole, axis, -1) * by, -1, axis)
    return np.concatenate([before, parts, after], axis)


def _insert_parts(whole: Set, label: str, parts: Set) -> Set:
    k = whole.labels.index(label)

    def splice_labels(old: tuple[str, ...], new: tuple[str, ...]) -> tuple[str, ...]:
        if not old and not new:
            return ()
        old = old or ("",) * len(whole)
        return old[:k] + (new or (old[k],) * len(parts)) + old[k + 1 :]

    groups = {
        group: [
            part for member in members for part in (parts.labels if member == label else [member])
        ]
        for group, members in whole.groups.items()
    }
    if label not in parts.labels:
        groups[label] = list(parts.labels)
    return Set(
        splice_labels(whole.labels, parts.labels),
        splice_labels(whole.codes, parts.codes),
        splice_labels(whole.titles, parts.titles or (parts.labels if whole.titles else ())),
        {**groups, **parts.groups},
    )
