"""The price index and the rate of inflation that a recipe gives its database."""

from pathlib import Path

import numpy as np

from termcore.builder.national.settings import NationalSettings
from termcore.errors import InputError
from termcore.formats.tables import read_table
from termcore.model.money import write_price_index


def describe_prices(settings: NationalSettings) -> dict[str, str]:
    """The entries of a database's `about` by which its money can be restated."""
    index = settings.price_index and write_price_index(read_index_table(settings.price_index))
    given = {"price_index": index, "inflation": settings.inflation}
    return {key: str(value) for key, value in given.items() if value is not None}


def read_index_table(path: Path) -> dict[int, float]:
    table = read_table(path, columns=("year", "index"))
    years, levels = table.numbers("year"), table.numbers("index")
    for row in np.flatnonzero(~(levels > 0)):
        raise InputError(f"{table.place(int(row), 'index')} must be a price level above 0.")
    if not len(years) or (np.sort(years) != years.min() // 1 + np.arange(len(years))).any():
        raise InputError(f"{table.name} must have one row for each year, with none left out.")
    return {int(year): float(level) for year, level in zip(years, levels, strict=True)}
