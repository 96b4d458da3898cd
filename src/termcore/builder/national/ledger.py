"""A national database as one list of cells, and linear totals over them, for scaling."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike
from scipy import sparse

from termcore.algebra import Values
from termcore.builder.national.flows import VALUE_ADDED, fit_final_detail, purchases
from termcore.builder.scaling import solve_cell_factors
from termcore.database import Database
from termcore.database.sets import DOM, IMP, FinalUser, find_margin_goods
from termcore.database.shares import quotient

# A purchase is one cell, so its margin and tax rates never change.
BLOCKS = ("basic", "make", "stocks", *VALUE_ADDED)
VANISHING = 1e-11  # a factor that can only be heading for zero


@frozen
class Totals:
    """Named totals that must take `values`; `terms` has a row for each, a column for each cell."""

    names: Sequence[str]
    terms: sparse.csr_array
    values: Values


class Ledger:
    """The non-zero cells of a cleaned national database."""

    def __init__(self, database: Database) -> None:
        self.database = database
        flows = database.arrays
        self._cells = {name: np.nonzero(flows[name]) for name in BLOCKS}
        sizes = {**flows, "basic": flows["basic"] + flows["margins"].sum(-1)}
        self._sizes = np.concatenate([np.abs(sizes[name][self._cells[name]]) for name in BLOCKS])
        ends = np.cumsum([len(cells[0]) for cells in self._cells.values()])
        self._columns = dict(zip(BLOCKS, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))

    def terms(
        self, count: int, block: str, rows: ArrayLike, values: Values | None = None
    ) -> sparse.csr_array:
        """Terms of `count` totals: each cell of `block` adds its value to the total in `rows`.

        `rows` and `values` broadcast to the block's shape. A negative row is no total.
        """
        own, cells = self.database.arrays[block], self._cells[block]
        row = np.broadcast_to(rows, own.shape)[cells]
        value = np.broadcast_to(own if values is None else values, own.shape)[cells]
        kept = (row >= 0) & (value != 0)
        return sparse.csr_array(
            (value[kept], (row[kept], self._columns[block][kept])), (count, len(self._sizes))
        )

    def value_added(self, count: int, rows: ArrayLike) -> sparse.csr_array:
        """Terms in which each industry's value added goes to the total in `rows`."""
        terms = self.terms(count, "wages", np.asarray(rows)[:, None])
        for name in VALUE_ADDED[1:]:
            terms += self.terms(count, name, rows)
        return terms

    def identities(self) -> list[Totals]:
        """Costs less output for each industry, and sales less output for each commodity."""
        sets, flows = self.database.sets, self.database.arrays
        n, k = len(sets["IND"]), len(sets["COM"])
        industry, commodity = np.arange(n), np.arange(k)
        costs = (
            self.terms(n, "basic", np.r_[industry, [-1] * len(FinalUser)], purchases(flows))
            + self.value_added(n, industry)
            - self.terms(n, "make", industry)
            - self.terms(n, "stocks", industry)
        )
        seller = np.where(np.arange(2)[:, None] == DOM, commodity[:, None, None], -1)
        sales = self.terms(k, "basic", seller) - self.terms(k, "make", commodity[:, None])
        for margin, row in enumerate(find_margin_goods(sets)):
            sales += self.terms(k, "basic", row, flows["margins"][..., margin])
        return [
            Totals([f"the costs of {label}" for label in sets["IND"].labels], costs, np.zeros(n)),
            Totals([f"the sales of {label}" for label in sets["COM"].labels], sales, np.zeros(k)),
        ]

    def scale_cells(self, targets: Sequence[Totals] = ()) -> Database:
        """The nearest database that balances and meets the targets."""
        totals = [*self.identities(), *targets]
        factors = solve_cell_factors(
            sparse.vstack([total.terms for total in totals], "csr"),
            np.concatenate([total.values for total in totals]),
            self._sizes,
            [name for total in totals for name in total.names],
        )
        vanished = factors < VANISHING
        factors[vanished] = 0
        by_block = {name: np.ones(self.database.arrays[name].shape) for name in BLOCKS}
        for name, block in by_block.items():
            block[self._cells[name]] = factors[self._columns[name]]
        result = multiply_blocks(self.database, by_block)
        # Without the cells that had to vanish, the rest may need a last touch.
        return Ledger(result).scale_cells() if vanished.any() else result


def multiply_blocks(database: Database, factors: dict[str, Values]) -> Database:
    """The database with each of `BLOCKS` times its factors; what depends on them follows."""
    flows = database.arrays
    scaled = {name: flows[name] * factors[name] for name in BLOCKS}
    scaled["margins"] = flows["margins"] * factors["basic"][..., None]
    scaled["tax"] = flows["tax"] * factors["basic"]
    if "duties" in flows:
        growth = quotient(scaled["basic"][:, IMP].sum(1), flows["basic"][:, IMP].sum(1))
        scaled["duties"] = flows["duties"] * growth
    return fit_final_detail(database.replace(**scaled))
