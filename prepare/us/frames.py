"""Shares and scaling of labelled tables."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np
import pandas as pd

from termcore.builder.scaling import ras
from termcore.database.shares import normalise_shares

T = TypeVar("T")


def row_shares(table: pd.DataFrame) -> pd.DataFrame:
    """Each row as shares of its total; an empty row stays empty."""
    return pd.DataFrame(normalise_shares(table.to_numpy(float)), table.index, table.columns)


def scaled_rows(table: pd.DataFrame, totals: pd.Series) -> pd.DataFrame:
    return row_shares(table).mul(totals.loc[table.index], axis=0)


def outer(rows: pd.Series, columns: pd.Series) -> pd.DataFrame:
    return pd.DataFrame(np.outer(rows, columns), rows.index, columns.index)


def or_else(table: pd.DataFrame, fallback: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """The table with its empty rows taken from another, or from one pattern for all."""
    if isinstance(fallback, pd.Series):
        fallback = outer(pd.Series(1.0, table.index), fallback)
    return table.add(fallback.mul(table.sum(axis=1) == 0, axis=0))[table.columns].loc[table.index]


def fit_frame(seed: pd.DataFrame, rows: pd.Series, columns: pd.Series) -> pd.DataFrame:
    """RAS to the row totals, and to column totals in proportion to `columns`."""
    rows, columns = rows.loc[seed.index], columns.loc[seed.columns]
    columns = columns * rows.sum() / columns.sum()
    cells = ras(seed.to_numpy(float), rows.to_numpy(float), columns.to_numpy(float))
    return pd.DataFrame(cells, seed.index, seed.columns)


def by_prefix(codes: Iterable[str], rules: Mapping[str, T], default: T) -> pd.Series:
    """For each code, the rule with the longest matching prefix. A key may list several."""
    values = {prefix: value for key, value in rules.items() for prefix in key.split()}

    def rule(code: str) -> T:
        prefixes = (code[:length] for length in range(len(code), 0, -1))
        return next((values[prefix] for prefix in prefixes if prefix in values), default)

    return pd.Series({code: rule(code) for code in codes})
