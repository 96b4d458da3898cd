"""Growth since the benchmark year, from BEA's summary tables and its series by industry."""

import pandas as pd
from attrs import frozen

from prepare.us.published import YEAR as BENCHMARK
from prepare.us.published import Published
from prepare.us.sectors import RETAIL
from prepare.us2023 import YEAR

RETAILERS = ("441", "445", "452", "4A0")
ROUNDING = 1.0  # $ million: the summary tables' last digit


@frozen
class Change:
    """The same summary table in the benchmark year and in 2023."""

    old: pd.DataFrame
    new: pd.DataFrame

    def __sub__(self, other: "Change") -> "Change":
        old, new = (table.reindex_like(self.old).fillna(0) for table in (other.old, other.new))
        return Change(self.old - old, self.new - new)

    def measure_growth(self) -> pd.DataFrame:
        """New over old. It is NaN for a cell that changes sign or was too small to tell."""
        told = (self.old.abs() > ROUNDING) & (self.old * self.new >= 0)
        return ((self.new.abs() + ROUNDING / 2) / (self.old.abs() + ROUNDING / 2)).where(told)


def read_change(published: Published, name: str) -> Change:
    """A summary table in both years. Its four kinds of retailing are one product."""

    def read_year(year: str) -> pd.DataFrame:
        table = pd.read_csv(published.folder / f"national/summary_{year}_{name}.csv", index_col=0)
        return table.rename(dict.fromkeys(RETAILERS, RETAIL)).groupby(level=0).sum().astype(float)

    return Change(read_year(BENCHMARK), read_year(YEAR))


def read_industry_growth(published: Published, series: str) -> pd.Series:
    """Of `gross_output` or `price_index`, for each of BEA's detailed industries."""
    table = published.table(f"national/detail_{series}_by_year.csv", BENCHMARK, YEAR)
    return (table[YEAR] / table[BENCHMARK]).set_axis(table["code"])


def grow_blocks(
    old: pd.DataFrame, seed: pd.DataFrame, growth: pd.DataFrame, rows: pd.Series, columns: pd.Series
) -> pd.DataFrame:
    """`seed`, scaled so that each block of cells is its total in `old` times its `growth`.

    `rows` and `columns` give the block of each. A block of unknown growth keeps its seed.
    """
    rows, columns = rows[old.index], columns[old.columns]

    def add_blocks(table: pd.DataFrame) -> pd.DataFrame:
        return table.groupby(rows).sum().T.groupby(columns).sum().T

    wanted, seeded = add_blocks(old), add_blocks(seed)
    factors = wanted * growth.reindex_like(wanted) / seeded.where(seeded * wanted > 0)
    return seed * factors.fillna(1).loc[rows, columns].to_numpy()


def grow_groups(old: pd.Series, seed: pd.Series, growth: pd.Series, group: pd.Series) -> pd.Series:
    """`grow_blocks` for one column."""
    tables = (series.to_frame(0) for series in (old, seed, growth))
    return grow_blocks(*tables, group, pd.Series([0]))[0]  # type: ignore[call-arg]
