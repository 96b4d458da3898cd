"""Splitting the national users among regions, with national technology everywhere.

Every column is split by shares that add to 1, so the regions add back to the nation exactly.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.builder.regional.margins import StrandedMarginError
from termcore.database import Database
from termcore.database.sets import EXPORTS, GOVERNMENT, HOUSEHOLDS, INVESTMENT, find_margin_goods
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError

_MANY_REGIONS = 1000


@frozen(kw_only=True, eq=False)
class Shares:
    """Each region's share of the nation. The last axis is REG, and adds to 1.

    Attributes:
        output: [IND, REG], for intermediate inputs.
        wages: [IND, REG].
        capital: [IND, REG], for capital, land and production taxes.
        investment: [IND, REG].
        households: [COM, HOU, REG].
        government: [COM, REG].
        exports: [COM, REG], by port of exit.
        imports: [COM, REG], by port of entry. A row of zeros stands for "where they are used".
    """

    output: Values
    wages: Values
    capital: Values
    investment: Values
    households: Values
    government: Values
    exports: Values
    imports: Values


@frozen(eq=False)
class Buyers:
    """Some national buyers k: industries, investing industries, household types, or just one."""

    column: int | None  # the final user whose column they share; None for industries
    basic: Values  # [COM, SRC, k]
    tax: Values  # [COM, SRC, k]
    margins: Values  # [COM, SRC x MAR, k]
    shares: Values  # [COM or 1, k, REG]

    def spread(self, purchases: Values) -> Values:
        """[COM, any, k] as [COM, any, REG]."""
        return _multiply_stacks(purchases, self.shares)


def _multiply_stacks(left: Values, right: Values) -> Values:
    """`left @ right`. NumPy would read one large right-hand matrix anew for each left-hand one."""
    if len(right) == 1 and max(right.shape) > _MANY_REGIONS:
        return np.tensordot(left, right[0], 1)
    return left @ right


class Users:
    """The regions' purchases, given weights [COM, SRC, MAR, REG] on their margin rates.

    Attributes:
        buyers: The industries, and then each final user.
    """

    def __init__(self, national: Database, shares: Shares, weights: Values | None = None) -> None:
        self.national, self.shares = national, shares
        self._shape = (len(national.sets["COM"]), 2, len(national.sets["MAR"]))
        self._regions = shares.output.shape[-1]
        flat = (self._shape[0], 2 * self._shape[2], self._regions)
        self._weights = np.ones(flat) if weights is None else weights.reshape(flat)
        self.buyers = list(self._list_buyers())

    @property
    def weights(self) -> Values:
        return self._weights.reshape(*self._shape, self._regions)

    @property
    def output_shares(self) -> Values:
        """[IND, REG]: shares in each industry's output net of stock building."""
        return self._output[0]

    @cached_property
    def basic_use(self) -> Values:
        """[COM, SRC, REG]"""
        return np.sum([buyers.spread(buyers.basic) for buyers in self.buyers], axis=0)

    @cached_property
    def margin_use(self) -> Values:
        """[COM, SRC, MAR, REG]"""
        unweighted = np.sum([buyers.spread(buyers.margins) for buyers in self.buyers], axis=0)
        return (self._weights * unweighted).reshape(*self._shape, self._regions)

    @cached_property
    def demand(self) -> Values:
        """[COM, SRC, REG]: basic use and, for a domestic margin good, its use as a margin."""
        demand = self.basic_use.copy()
        demand[find_margin_goods(self.national.sets), 0] += self.margin_use.sum((0, 1))
        return demand

    @cached_property
    def supply(self) -> Values:
        """[COM, SRC, REG]: output, and imports landed."""
        imports = self.basic_use[:, 1]
        by_port = self.shares.imports * imports.sum(1, keepdims=True)
        landed = np.where(self.shares.imports.any(1, keepdims=True), by_port, imports)
        return np.stack([self.national.values("make") @ self._output[0], landed], axis=1)

    @cached_property
    def _output(self) -> tuple[Values, Values]:
        """[IND, REG]: shares in each industry's output net of stock building, and its stocks."""
        costs, stocks = self.sum_costs(), self.national.values("stocks")[:, None]
        by_costs = np.where(
            costs.any(1, keepdims=True), normalise_shares(costs), self.shares.output
        )
        net = costs - stocks * self.shares.output
        fits = (net >= 0).all(1, keepdims=True) & net.any(1, keepdims=True)
        built = stocks * np.where(fits, self.shares.output, by_costs)
        return np.where(fits, normalise_shares(net), by_costs), built

    def replace_shares(self, shares: Shares) -> "Users":
        return Users(self.national, shares, self._weights)

    def sum_costs(self) -> Values:
        """[IND, REG]"""
        industries = self.buyers[0]
        per_share = (industries.basic + industries.tax).sum((0, 1))[:, None]
        per_share = per_share + np.tensordot(industries.margins, self._weights, ((0, 1), (0, 1)))
        factors = self._split_factors()
        costs = per_share * self.shares.output + factors.pop("wages").sum(1) + sum(factors.values())
        if (losses := np.argwhere(costs < -1e-12 * np.abs(costs).sum(1, keepdims=True))).size:
            industry = self.national.sets["IND"].labels[losses[0, 0]]
            raise InputError(
                f"In some regions the subsidies of {industry} would exceed all its costs. Bring "
                "its shares of capital closer to its shares of output and wages."
            )
        return costs.clip(0)

    def arrays(self) -> dict[str, Values]:
        """Every flow of the database but trade and its margins."""
        shape = (*self.national.values("basic").shape, self._regions)
        arrays = {"use": np.zeros(shape), "tax": np.zeros(shape)}
        for buyers in self.buyers:
            use, tax, detailed = self.split_buyers(buyers)
            for name, values in (("use", use), ("tax", tax)):
                if buyers.column is None:
                    arrays[name][:, :, :HOUSEHOLDS] = values
                else:
                    arrays[name][:, :, buyers.column] = values.sum(2)
            arrays |= detailed
        arrays["make"] = self.national.values("make")[:, :, None] * self.output_shares
        return arrays | self.split_industries()

    def split_buyers(self, buyers: Buyers) -> tuple[Values, Values, dict[str, Values]]:
        """Use and tax [COM, SRC, k, REG], and any array that has these buyers' purchases."""
        count = buyers.basic.shape[-1]
        use = buyers.margins.reshape(*self._shape, count).swapaxes(2, 3) @ self.weights
        use += buyers.basic[..., None]
        use *= buyers.shares[:, None]
        tax = buyers.tax[..., None] * buyers.shares[:, None]
        if buyers.column == INVESTMENT or (buyers.column == HOUSEHOLDS and count > 1):
            name = "invest" if buyers.column == INVESTMENT else "household_purchases"
            return use, tax, {name: (use.sum(1) + tax.sum(1)).clip(0)}
        return use, tax, {}

    def sum_deliveries(self, buyers: Buyers) -> Values:
        """[COM, SRC, REG]: the use of all these buyers together."""
        margins = (self._weights * buyers.spread(buyers.margins)).reshape(self.weights.shape)
        return buyers.spread(buyers.basic) + margins.sum(2)

    def split_industries(self) -> dict[str, Values]:
        """Stocks, factor payments and production taxes."""
        return {"stocks": self._output[1]} | self._split_factors()

    def _split_factors(self) -> dict[str, Values]:
        values = self.national.values
        return {"wages": values("wages")[:, :, None] * self.shares.wages[:, None]} | {
            name: values(name)[:, None] * self.shares.capital
            for name in ("capital_income", "land_income", "production_tax")
        }

    def _list_buyers(self) -> Iterator[Buyers]:
        values, shares = self.national.values, self.shares
        whole = np.ones((self._shape[0], 1))
        yield self._make_buyers(None, whole, shares.output[None])
        types, investors = (
            normalise_shares(values(name), otherwise=1 / values(name).shape[1])
            for name in ("household_purchases", "invest")
        )
        yield self._make_buyers(HOUSEHOLDS, types, shares.households)
        yield self._make_buyers(INVESTMENT, investors, shares.investment[None])
        yield self._make_buyers(GOVERNMENT, whole, shares.government[:, None])
        yield self._make_buyers(EXPORTS, whole, shares.exports[:, None])

    def _make_buyers(self, column: int | None, parts: Values, shares: Values) -> Buyers:
        """The buyers who take `parts` [COM, k] of a final user's column, or the industries."""
        values = self.national.values
        columns = slice(HOUSEHOLDS) if column is None else slice(column, column + 1 or None)
        basic, tax = (values(name)[:, :, columns] * parts[:, None] for name in ("basic", "tax"))
        margins = values("margins")[:, :, columns].swapaxes(2, 3) * parts[:, None, None]
        margins = margins.reshape(*self._weights.shape[:2], basic.shape[-1])
        mean_weight = _multiply_stacks(self._weights, shares.swapaxes(1, 2))
        if (stranded := np.argwhere((margins > 0) & (mean_weight == 0))).size:
            good, margin = stranded[0, 0], stranded[0, 1] % self._shape[2]
            sets = self.national.sets
            raise StrandedMarginError(
                margin,
                f"Some users pay for {sets['MAR'].labels[margin]} on {sets['COM'].labels[good]}, "
                "but its weight is 0 on every route that reaches them",
            )
        return Buyers(column, basic, tax, quotient(margins, mean_weight), shares)
