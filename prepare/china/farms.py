"""Crops, livestock and meat in finer products, by province (Wittwer and Horridge, 2018, 2.3)."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from prepare.china.activity import LEAST_REMAINDER
from prepare.china.places import provinces
from prepare.china.sources import YEAR, census, read
from prepare.us.frames import fit_frame
from termcore.database import Database

# Assumed round weights in million yuan, for 1,000 hectares or for 10,000 tonnes.
CROP_PRICES = {
    "Rice": ("rice_kha", 19),
    "Wheat": ("wheat_kha", 13),
    "Maize": ("maize_10kt", 17),
    "Soybeans": ("soybean_10kt", 40),
}
MEAT_PRICES = {"pork": 230, "beef": 500, "mutton": 500, "poultry": 150}
MILK_PRICE, EGG_PRICE = 35, 80
KINDS = ("output", "jobs", "investment")
UNMEASURED = ["OthCrops", "Forestry", "Fishing"]
FARMING = ["Crops", "Livestock", "Forestry", "Fishing"]


def value_products(data: Path, national: Database) -> dict[str, pd.DataFrame]:
    """For each sector that is split, its products by province, at the assumed prices."""
    crops, herds = (
        read(data / f"china/provinces/{name}.csv")
        .query(f"year == {YEAR}")
        .set_index("province_code")
        for name in ("crops_2007_2020", "livestock_2007_2017")
    )
    crops, herds = crops.fillna(0), herds.fillna(0)
    grown = pd.DataFrame({name: crops[key] * price for name, (key, price) in CROP_PRICES.items()})
    other_land = 2 * crops["all_crops_kha"] - crops.filter(like="_kha").sum(axis=1)
    other_value = national["make"].sel(COM="Crops").sum().item() - grown.sum().sum()
    grown["OthCrops"] = other_value * other_land / other_land.sum()

    herds["poultry"] = herds["all_meat"] - herds[["pork", "beef", "mutton"]].sum(axis=1)
    meat = herds[list(MEAT_PRICES)].clip(lower=0) * MEAT_PRICES
    raised = {
        "Pigs": meat["pork"],
        "BeefCattle": meat["beef"],
        "SheepGoats": meat["mutton"],
        "DairyCattle": herds["cow_milk"] * MILK_PRICE,
        "Poultry": meat["poultry"] + herds["eggs"] * EGG_PRICE,
    }
    packed = {"Pork": meat["pork"], "OthMeat": meat.drop(columns="pork").sum(axis=1)}
    return {"Crops": grown.T, "Livestock": pd.DataFrame(raised).T, "Meat": pd.DataFrame(packed).T}


def split_farms(
    data: Path, national: Database, activity: Mapping[str, pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """Output, jobs and investment by product and province, within each province's totals.

    Grains and livestock are where the tables have them. The rest of a province's farming is other
    crops, forestry and fishing.
    """
    products = value_products(data, national)
    province, labels = census(data)["province_code"], provinces(data)["label"]
    by_province = {kind: activity[kind].T.groupby(province).sum().T for kind in KINDS}

    def divide_sectors(kind: str, sectors: list[str]) -> pd.DataFrame:
        whole = by_province[kind]
        tables = {name: products.get(name, whole.loc[[name]]) for name in sectors}
        return pd.concat(t * whole.loc[name].sum() / t.sum().sum() for name, t in tables.items())

    def fit_family(seed: pd.DataFrame, kind: str, sectors: list[str]) -> pd.DataFrame:
        rows = divide_sectors(kind, sectors).sum(axis=1)
        return fit_frame(seed, rows, by_province[kind].loc[sectors].sum())

    farming, total = divide_sectors("output", FARMING), by_province["output"].loc[FARMING].sum()
    measured, others = farming.drop(UNMEASURED), farming.loc[UNMEASURED]
    left = (total - measured.sum()).clip(lower=LEAST_REMAINDER * total)
    farming = pd.concat([measured, fit_frame(others, others.sum(axis=1), left)])
    families = ((farming, FARMING), (products["Meat"], ["Meat"]))
    return {
        kind: pd.concat(fit_family(seed, kind, sectors) for seed, sectors in families).rename(
            columns=labels
        )
        for kind in KINDS
    }
