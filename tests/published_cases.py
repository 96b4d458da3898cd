"""One invented economy, and the ways in which statistical offices would lay out its tables."""

import csv
import tomllib
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

import termcore

TITLES = {
    "A01": "Crops and livestock",
    "C10": "Food products",
    "D35": "Electricity",
    "G47": "Retail trade",
    "L68": "Real estate activities",
    "P85": "Education",
}
CODES = list(TITLES)
FINAL = ["P3_S14", "P3_S13", "P51G", "P52", "P6"]
HEADINGS = TITLES | {
    "P3_S14": "Final consumption expenditure by households",
    "P3_S13": "Final consumption expenditure by government",
    "P51G": "Gross fixed capital formation",
    "P52": "Changes in inventories",
    "P6": "Exports",
    "D1": "Compensation of employees",
    "B2A3G": "Operating surplus and mixed income, gross",
    "P7": "Imports, cif",
    "D21X31": "Taxes less subsidies on products",
    "OTTM": "Trade and transport margins",
}
USE = pd.DataFrame(
    [
        [21.5, 130, 0, 0, 0, 2, 60, 0, 9, 4, 45],
        [33, 95.25, 11, 14, 6, 12, 410, 8, 170, 6, 150],
        [12, 28, 35, 9, 5, 10, 70, 0, 0, 0, 11],
        [0, 7, 0, 5, 0, 0, 18, 0, 0, 0, 0],
        [0, 9, 3, 21, 8, 6, 240, 0, 14, 0, 3],
        [1, 4, 2, 3, 0, 15, 55, 210, 0, 0, 8],
    ],
    CODES,
    CODES + FINAL,
    dtype=float,
)
_COLUMNS = pd.DataFrame(
    {"P7": [30, 260, 5, 0, 0, 4], "D21X31": [0, 62, 18, 0, 0, 0], "OTTM": [25, 140, 0, -165, 0, 0]},
    CODES,
)
OUTPUT = USE.sum(axis=1) - _COLUMNS.sum(axis=1)
SUPPLY = pd.DataFrame(np.diag(OUTPUT), CODES, CODES).join(_COLUMNS)
ADDED = OUTPUT - USE[CODES].sum()
WAGE_SHARE = pd.Series([0.25, 0.625, 0.375, 0.75, 0.125, 0.875], CODES)
USE.loc["D1"], USE.loc["B2A3G"] = WAGE_SHARE * ADDED, (1 - WAGE_SHARE) * ADDED
GDP = 1192.0  # households 853, government 218, investment 193, stocks 10, exports 217, imports 299

RECIPE = """
[use]
file = "use.csv"
prices = "purchasers"
covers = "total"
commodities = "A01..P85"
industries = "A01..P85"
households = "P3_S14"
government = "P3_S13"
investment = "P51G"
stocks = "P52"
exports = "P6"
wages = "D1"
capital_income = "B2A3G"

[supply]
file = "supply.csv"
imports = "P7"
product_tax = "D21X31"
margins = "OTTM"
"""


def build(use=(), supply=(), tables=(), **national):
    """The usual recipe in the current folder, with other keys; None removes a key or the supply."""
    recipe = tomllib.loads(RECIPE)
    recipe["use"] = {k: v for k, v in (recipe["use"] | dict(use)).items() if v is not None}
    if supply is None:
        del recipe["supply"]
    else:
        recipe["supply"] |= dict(supply)
    return termcore.build_database({"national": recipe | national, **dict(tables)})


def publish(use=USE, supply=SUPPLY):
    use.to_csv("use.csv")
    supply.to_csv("supply.csv")


def assert_same(database, expected):
    assert database.sets["COM"].labels == expected.sets["COM"].labels
    for name, values in expected.arrays.items():
        np.testing.assert_allclose(database.arrays[name], values, atol=1e-9, err_msg=name)


def list_cells(table):
    """Without its zeros."""
    return [(row, column, v) for (row, column), v in table.stack().items() if v and not np.isnan(v)]


def list_rows(table, titles=False):
    cells = table.astype(object).where(table.notna(), "")
    rows = [["code", *[""] * titles, *table.columns]]
    rows += [["", "", *map(HEADINGS.get, table.columns)]] * titles
    return rows + [[code, *[HEADINGS.get(code)] * titles, *row] for code, row in cells.iterrows()]


def write_rows(name, rows, separator=",", encoding="utf-8"):
    with Path(name).open("w", newline="", encoding=encoding) as stream:
        csv.writer(stream, delimiter=separator).writerows(rows)


def write_book(name, sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(name)


def list_tsv(table, places=("XX", "YY")):
    """Eurostat's order is alphabetical. The place YY, and the year 2019, have other numbers."""
    cells = {(column, "CPA_" * (row in CODES) + row): v for row, column, v in list_cells(table)}
    rows = [["freq,unit,induse,prod_na,geo\\TIME_PERIOD", "2019 ", "2020 ", "2021 "]]
    for (column, row), v in sorted((cells | {("L68", "CPA_A01"): None}).items()):
        for k, place in enumerate(places, 1):
            numbers = [": ", ": "] if v is None else [f"{3 * v} ", f"{k * v} " + "pe"[: int(v) % 3]]
            rows.append([f"A,MIO_EUR,{column},{row},{place}", *numbers, ": "])
    return rows


def list_sdmx(table, labelled=False):
    def name(code):
        return f"{code}:{HEADINGS.get(code, 'Other')}" if labelled else code

    keys = ["DATAFLOW", "LAST UPDATE", "unit", "induse", "prod_na", "geo", "TIME_PERIOD"]
    rows = [[f"{key}: Its label" if labelled else key for key in [*keys, "OBS_VALUE", "OBS_FLAG"]]]
    for row, column, value in sorted(list_cells(table), key=lambda cell: cell[1::-1]):
        for year, factor in ((2019, 3), (2020, 1)):
            key = ["ESTAT:NAIO(1.0)", "01/02/24 23:00:00", "MIO_EUR", name(column), name(row)]
            rows.append([*key, name("XX"), year, factor * value, "p" * (year == 2020)])
    return rows
