"""Sales of 31 farm products in each county: the farm census, within each state's receipts.

The census gives quantities. farm-items.csv matches them to products and to the groups of the
Department of Agriculture's cash receipts. Its dollars for each bushel, head or acre are assumed
round weights, which matter only among the items of one group. The matching is model-labelled.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from prepare.us.counties import expand_states
from prepare.us.places import RENUMBERED
from prepare.us.published import Published
from prepare.us.workplaces import count_farms, state_totals, within_state

# The products of each of BEA's farm industries.
PRODUCTS = {
    "1111A0": "Soybeans OthOilseeds",
    "1111B0": "Corn Wheat Rice Sorghum OthGrains",
    "111200": "Potatoes OthVegetable",
    "111300": "Almonds OthNuts Apples Grapes Citrus Strawberries OthFruit",
    "111400": "Nurseries",
    "111900": "Cotton TobaccoLeaf Hay SugarCane SugarBeets Peanuts MiscCrops",
    "112120": "DairyCattle",
    "1121A0": "BeefCattle",
    "112300": "Broilers Turkeys Eggs",
    "112A00": "Hogs OthAnimals",
}
INDUSTRY_OF = pd.Series({name: code for code, names in PRODUCTS.items() for name in names.split()})
RECEIPT_YEARS = ("2019", "2020")  # the latest
# A withheld cell of these is often one very large farm; of other products, a few small ones.
CONCENTRATED = ("DairyCattle", "Broilers", "Eggs", "Hogs")
LARGEST_WITHHELD = 3.0  # times the mean county of its state
NURSERY_GROUP = "All other crops"
LEAST_NURSERIES = 0.1  # of a state's receipts in that group


def estimate_farm_sales(published: Published, counties: pd.DataFrame) -> pd.DataFrame:
    """Product x county, in $ million at the prices of the receipts."""
    items = pd.read_csv(Path(__file__).with_name("farm-items.csv"), dtype={"census": str})
    censuses = {"2017": _read_quantities(published), "2012": _read_acres(published)}
    receipts = expand_states(read_receipts(published), counties)
    farms = count_farms(published).reindex(counties.index, fill_value=0)
    hired = farms["hired_workers"] + (farms["farms"] > 0)

    def value_item(item: pd.Series) -> pd.DataFrame:
        cells = censuses[item["census"]]
        cells = cells[cells.index.str.match(item["item"])].groupby("fips").sum()
        cells["amount"] *= item["dollars"] / 1e6
        return cells.reindex(counties.index, fill_value=0).T

    keys = pd.MultiIndex.from_frame(items[["receipts", "product"]])
    valued = pd.concat([value_item(item) for _, item in items.iterrows()], keys=keys)
    parts = []
    for group, cells in valued.groupby(level=[0, 1, 2]).sum().groupby(level=0):
        sales, withheld = (cells.loc[group].xs(name, level=1) for name in ("amount", "withheld"))
        sold = receipts.loc[[group]]
        sales = _add_large_farms(sales, withheld, sold, hired)
        if group == NURSERY_GROUP:
            sales = _add_nurseries(sales, sold, np.sqrt(hired * counties["population"]))
        parts.append((sales * sold.iloc[0] / state_totals(sales).sum()).fillna(0))
    return pd.concat(parts).groupby(level=0).sum().loc[INDUSTRY_OF.index]


def read_receipts(published: Published) -> pd.DataFrame:
    """Group x state in $ million, with two groups for what the published subtotals leave."""
    table = published.table("state/farm_cash_receipts_2012_2020.csv", *RECEIPT_YEARS)
    table["mean"] = table[list(RECEIPT_YEARS)].mean(axis=1) / 1000
    sold = published.by_state(table, "commodity", "state", "mean").fillna(0)
    named = sold.loc[["Corn", "Wheat", "Rice"]].sum()
    sold.loc["Other feed"] = sold.loc["Feed crops"] + sold.loc["Food grains"] - named
    sold.loc["Other poultry"] = sold.loc["Poultry and eggs"] - sold.loc["Broilers"]
    return sold.clip(lower=0)


def _add_large_farms(
    sales: pd.DataFrame, withheld: pd.DataFrame, sold: pd.DataFrame, hired: pd.Series
) -> pd.DataFrame:
    """What a state sells beyond its disclosed herds goes to withheld counties that hire many."""
    sales = sales.copy()
    for product in sales.index.intersection(CONCENTRATED):
        hidden, listed = withheld.loc[[product]], (sales.loc[[product]] > 0).astype(float)
        part = (state_totals(hidden) / state_totals(listed)).fillna(0).iloc[0]
        left = (sold.iloc[0] - state_totals(sales).sum()).clip(
            0, LARGEST_WITHHELD * part * sold.iloc[0]
        )
        sales.loc[product] += left * within_state(hidden * hired).iloc[0]
    return sales


def _add_nurseries(sales: pd.DataFrame, sold: pd.DataFrame, clue: pd.Series) -> pd.DataFrame:
    """The census lacks them, so they are the rest of their group, near workers and buyers."""
    left = np.maximum(sold - state_totals(sales).sum(), LEAST_NURSERIES * sold)
    nurseries = left.iloc[0] * within_state(clue.to_frame().T).iloc[0]
    return pd.concat([sales, nurseries.to_frame("Nurseries").T])


def _read_quantities(published: Published) -> pd.DataFrame:
    """The 2017 census by item. A withheld cell is the lower quartile of its state's others."""
    table = published.table("county/crops_livestock_2017.csv.gz")
    amount = pd.to_numeric(table["value"].replace("(Z)", "0"), errors="coerce")
    in_state = amount.groupby([table["item"], table["fips"].str[:2]]).transform("quantile", 0.25)
    in_nation = amount.groupby(table["item"]).transform("quantile", 0.25)
    return _frame_cells(table, "item", amount, in_state.fillna(in_nation))


def _read_acres(published: Published) -> pd.DataFrame:
    """The 2012 census by crop. A withheld cell's farms are the size of its state's usual one."""
    table = published.table("county/crop_acres_2012.csv.gz", "acres", "farms")
    repeated = table["crop"].str.contains("FRESH MARKET|PROCESSING") | (table["measure"] == "grown")
    table = table[~repeated]
    size = table["acres"] / table["farms"]
    in_state = size.groupby([table["crop"], table["fips"].str[:2]]).transform("median")
    usual = in_state.fillna(size.groupby(table["crop"]).transform("median"))
    return _frame_cells(table, "crop", table["acres"], usual * table["farms"])


def _frame_cells(table: pd.DataFrame, key: str, shown: pd.Series, guess: pd.Series) -> pd.DataFrame:
    cells = {
        "fips": table["fips"].replace(RENUMBERED),
        "amount": shown.fillna(guess).fillna(0),
        "withheld": shown.isna().astype(float),
    }
    return pd.DataFrame(cells).set_axis(pd.CategoricalIndex(table[key]))
