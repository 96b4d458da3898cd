"""The folder of published statistics."""

from pathlib import Path

import pandas as pd
from attrs import frozen

YEAR = "2017"


@frozen
class Published:
    """Reads the published tables. Codes stay text, and a suppressed number is NaN."""

    folder: Path

    @classmethod
    def at(cls, folder: Path) -> "Published":
        """The US statistics in this folder, or in its subfolder `us`."""
        return cls(folder / "us" if (folder / "us").is_dir() else folder)

    def table(self, name: str, *numbers: str) -> pd.DataFrame:
        """A table of text, but for the columns named."""
        table = pd.read_csv(self.folder / name, dtype=str, keep_default_na=False)
        for column in numbers:
            table[column] = pd.to_numeric(table[column], errors="coerce")
        return table

    def matrix(self, name: str) -> pd.DataFrame:
        """One of BEA's detailed input-output tables, in $ million."""
        path = self.folder / "national" / f"detail_{YEAR}_{name}.csv"
        return pd.read_csv(path, index_col=0, dtype={"code": str}).fillna(0).astype(float).copy()

    def read_spending(self, year: str) -> pd.DataFrame:
        """Consumer spending by line of BEA's state accounts and state."""
        if year == YEAR:
            table = self.table("state/pce_by_category_2007_2018.csv", year)
            return self.by_state(table, "Line", "GeoName", year)
        return self.read_lines("state/pce_by_category_2017_2023.csv", year)

    def read_lines(self, name: str, year: str) -> pd.DataFrame:
        """A year of one of BEA's tables for states: line x state."""
        return self.by_state(self.table(name, year), "LineCode", "GeoName", year)

    def states(self) -> pd.DataFrame:
        """FIPS code and name of the 50 states and DC, by postal code."""
        return self.table("concordances/states.csv").query("fips <= '56'").set_index("abbr")

    def by_state(self, table: pd.DataFrame, row: str, state: str, value: str) -> pd.DataFrame:
        """A long table as rows x postal codes. `state` is the column of the states' names."""
        states = self.states()
        postal = {name.casefold(): code for code, name in states["name"].items()}
        table = table.assign(postal=table[state].str.strip(" *").str.casefold().map(postal))
        cells = table.dropna(subset="postal").groupby([row, "postal"])[value].sum(min_count=1)
        return cells.unstack().reindex(columns=states.index)
