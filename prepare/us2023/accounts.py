"""The detailed accounts of the benchmark year, grown to the summary tables of 2023.

Each block of detailed cells grows as its summary cell does, so technology is that of 2023. Within
a block, a cell grows with its buyer and its product. The result does not yet balance.
"""

import numpy as np
import pandas as pd
from attrs import evolve

from prepare.us.accounts import Accounts
from prepare.us.frames import outer
from prepare.us.published import Published
from prepare.us.sectors import RETAIL, WHOLESALE, Sectors
from prepare.us2023.growth import grow_blocks, grow_groups, read_change, read_industry_growth
from prepare.us2023.imports import measure_duty_rates, measure_import_growth

SURPLUS_RANGE = (0.5, 2.0)  # of an industry's surplus per dollar of output, against 2017's


class Update:
    """The summary tables, and the summary row of each product and column of each user."""

    def __init__(self, published: Published, sectors: Sectors, old: Accounts) -> None:
        self.published, self.sectors, self.old = published, sectors, old
        self.row = sectors.products["summary"]
        self.margin_rows = list(self.row[list(old.margins)])
        users = old.domestic.columns.to_series()
        self.column = users.map(sectors.industries).fillna(users.str[:4])
        self.purchases = read_change(published, "use_sut")
        self.supply = read_change(published, "supply").measure_growth()

    def grow_accounts(self) -> Accounts:
        old = self.old
        supply = self._grow_supply()
        output = supply.sum() / old.supply.sum()
        # Inputs follow a mean of value and volume: a jump in price is partly profit.
        size = output / np.sqrt(read_industry_growth(self.published, "price_index")[output.index])
        made = (supply.sum(axis=1) / old.supply.sum(axis=1)).fillna(1)
        domestic, imported = self._grow_purchases(made, size)
        before = old.domestic + old.imported
        bought = ((domestic + imported) / before).where(lambda x: (x > 0) & (x < np.inf), 1)
        tax, subsidies = self._grow_taxes(bought)
        new = evolve(
            old,
            domestic=domestic,
            imported=imported,
            duties=self._levy_duties(imported),
            tax=tax + subsidies,
            subsidies=subsidies,
            margins=self._grow_margins(bought),
            supply=supply,
            stocks=self._share_stocks(supply.sum(axis=1)),
        )
        return evolve(new, value_added=self._grow_value_added(new, output, size))

    def _grow_supply(self) -> pd.DataFrame:
        old = self.old.supply
        seed = old * read_industry_growth(self.published, "gross_output")[old.columns]
        by_group = self.purchases.measure_growth().loc["T018"]
        output = grow_groups(old.sum(), seed.sum(), by_group, self.column)
        supply = grow_blocks(old, seed, self.supply, self.row, self.column)
        return supply * output / supply.sum()

    def _grow_purchases(self, made: pd.Series, size: pd.Series) -> list[pd.DataFrame]:
        """Domestic and imported, given the growth of each product's output and each buyer."""
        direct = read_change(self.published, "use_producer_before_redef")
        imports = read_change(self.published, "import_before_redef")
        # At producers' prices, the rows of margins also hold their use as margins.
        margins = self.margin_rows
        for table, own in ((direct.old, self.purchases.old), (direct.new, self.purchases.new)):
            table.loc[margins] = own.loc[margins].reindex(columns=table.columns, fill_value=0)
        landed = measure_import_growth(self.published, self.sectors).reindex(made.index)
        landed = landed.fillna(self.row.map(self.supply["MCIF"])).fillna(made)

        def grow_source(
            old: pd.DataFrame, product: pd.Series, growth: pd.DataFrame
        ) -> pd.DataFrame:
            buyer = (size / size.mean()).reindex(old.columns, fill_value=1)
            return grow_blocks(old, old * outer(product, buyer), growth, self.row, self.column)

        return [
            grow_source(self.old.domestic, made, (direct - imports).measure_growth()),
            grow_source(self.old.imported, landed, imports.measure_growth()),
        ]

    def _grow_rows(self, old: pd.DataFrame, seed: pd.DataFrame, column: str) -> pd.DataFrame:
        """`seed`, with each summary product's total grown as a column of the supply table."""
        everyone = pd.Series(column, old.columns)
        return grow_blocks(old, seed, self.supply, self.row, everyone)

    def _levy_duties(self, imported: pd.DataFrame) -> pd.DataFrame:
        rates = measure_duty_rates(self.published, self.sectors).reindex(imported.index)
        return self._grow_rows(self.old.duties, imported.mul(rates.fillna(0), axis=0), "MDTY")

    def _grow_taxes(self, bought: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Taxes and subsidies on products. Subsidies new since 2017 lower the taxes' total."""
        subsidies, taxes = self.old.subsidies, self.old.tax - self.old.subsidies
        taxes = self._grow_rows(taxes, taxes * bought, "TOP")
        subsidies = self._grow_rows(subsidies, subsidies * bought, "SUB")
        net = read_change(self.published, "supply").new.loc["T017", ["TOP", "SUB"]].sum()
        return taxes * (net - subsidies.sum().sum()) / taxes.sum().sum(), subsidies

    def _grow_margins(self, bought: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """Each follows its purchase, its product's margins of that kind, and its own total."""
        margins = {}
        for code, old in self.old.margins.items():
            kind = "Trade" if code in (WHOLESALE, RETAIL) else "Trans"
            growth = self.supply[[kind]].drop(self.margin_rows)
            new = grow_blocks(old, old * bought, growth, self.row, pd.Series(kind, old.columns))
            total = self.supply.at[self.row[code], kind] * old.sum().sum()
            margins[code] = new * total / new.sum().sum()
        return margins

    def _share_stocks(self, output: pd.Series) -> pd.Series:
        """One year's stock building says nothing of another's, so it follows output."""
        direct = read_change(self.published, "use_producer_before_redef")
        built = (direct - read_change(self.published, "import_before_redef")).new["F030"]
        return (self.row.map(built) * output / output.groupby(self.row).transform("sum")).fillna(0)

    def _grow_value_added(self, new: Accounts, output: pd.Series, size: pd.Series) -> pd.DataFrame:
        """Wages follow an industry's size; its surplus is what its output leaves, within limits."""
        old, paid = self.old.value_added, self.purchases
        for table in (paid.old, paid.new):
            table.loc["net_tax"] = table.loc["T00OTOP"] - table.loc["T00OSUB"]
        growth = paid.measure_growth()

        def grow_row(name: str, seed: pd.Series, row: str) -> pd.Series:
            return grow_groups(old[name], seed, growth.loc[row], self.column)

        wages = grow_row("wages", old["wages"] * size, "V001")
        tax = grow_row("production_tax", old["production_tax"] * output, "net_tax")
        inputs = new.domestic + new.imported + new.duties + new.tax + sum(new.margins.values())
        left = new.supply.sum() - inputs[old.index].sum() - wages - tax
        least, most = (limit * old["surplus"] * output for limit in SURPLUS_RANGE)
        surplus = grow_row("surplus", left.clip(least, most), "V003")
        return pd.DataFrame({"wages": wages, "surplus": surplus, "production_tax": tax})


def with_retail_bought_directly(accounts: Accounts) -> Accounts:
    """Each user buys the retailing that it pays for as a service, not as a margin.

    In TERM all users of a good in a region pay one rate of margin, so shops would grow with
    factories' purchases and exports. Taxes stay on the goods.
    """
    margins, domestic = dict(accounts.margins), accounts.domestic.copy()
    domestic.loc[RETAIL] += margins.pop(RETAIL).sum()
    return evolve(accounts, domestic=domestic, margins=margins)
