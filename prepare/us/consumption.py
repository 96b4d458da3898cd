"""Household spending by state and by income, and its elasticities.

Each source has its own categories. They reach products through BEA's bridge from lines of the
national accounts to commodities; the matching of categories to lines is model-labelled.
"""

from collections.abc import Mapping
from typing import TypeVar

import pandas as pd

from prepare.us.frames import or_else, row_shares
from prepare.us.published import YEAR, Published
from prepare.us.sectors import Sectors

T = TypeVar("T")
QUINTILES = {"lowest": "Q1", "second": "Q2", "third": "Q3", "fourth": "Q4", "highest": "Q5"}
ALL_SPENDING = "Average annual expenditures"

# In each table below, a category runs from its bridge line to the next one listed.
STATE_LINES = {
    0: "4", 25: "5", 41: "6", 64: "7", 77: "9", 106: "10", 115: "11", 122: "12", 155: "15",
    174: "16", 192: "17", 211: "18", 239: "19", 255: "20", 283: "21", 342: "22",
}  # fmt: skip
ELASTICITY_GOODS = {
    0: "veh_serv2", 21: "veh_maint", 25: "oper_furn", 41: "entert", 60: "read", 61: "entert",
    64: "appar", 67: "medical", 69: "educa", 70: "appar", 71: "telephone", 77: "food",
    100: "alcbev", 103: "food", 106: "appar", 115: "tran_fuel", 118: "fuel_oil", 122: "medical",
    127: "entert", 132: "oper_furn", 138: "persca", 141: "tobacc", 143: "read", 147: "",
    155: "shelter", 167: "water", 170: "elec", 171: "natural_g", 174: "medical",
    192: "veh_maint", 195: "veh_serv2", 211: "entert", 239: "food", 245: "alcbev", 246: "food",
    250: "entert", 255: "", 283: "telephone", 287: "", 292: "educa", 299: "", 309: "persca",
    316: "oper_furn", 318: "", 328: "oper_furn", 335: "entert", 342: "",
}  # fmt: skip
SURVEY_ITEMS = {
    0: "Cars and trucks, new", 13: "Cars and trucks, used", 21: "Maintenance and repairs",
    25: "Household furnishings and equipment", 41: "Audio and visual equipment and services",
    52: "Other entertainment supplies, equipment, and services", 60: "Reading",
    61: "Entertainment", 64: "Other apparel products and services", 67: "Medical supplies",
    69: "Education", 70: "Apparel and services", 71: "Telephone services",
    77: "Cereals and bakery products", 80: "Meats, poultry, fish, and eggs",
    86: "Dairy products", 88: "Meats, poultry, fish, and eggs", 89: "Other food at home",
    91: "Fruits and vegetables", 94: "Other food at home", 100: "Alcoholic beverages",
    103: "Food at home", 106: "Apparel and services", 112: "Footwear",
    115: "Gasoline, other fuels, and motor oil", 118: "Fuel oil and other fuels", 122: "Drugs",
    127: "Pets, toys, hobbies, and playground equipment", 132: "Housekeeping supplies",
    138: "Personal care products and services", 141: "Tobacco products and smoking supplies",
    143: "Reading", 147: ALL_SPENDING, 155: "Rented dwellings", 161: "Owned dwellings",
    164: "Rented dwellings", 167: "Water and other public services", 170: "Electricity",
    171: "Natural gas", 174: "Healthcare", 192: "Maintenance and repairs",
    195: "Vehicle rental, leases, licenses, and other charges",
    201: "Public and other transportation", 211: "Fees and admissions",
    219: "Audio and visual equipment and services", 220: "Entertainment",
    239: "Food away from home", 250: "Other lodging", 255: ALL_SPENDING,
    271: "Life and other personal insurance", 272: "Shelter", 276: "Health insurance",
    279: "Vehicle insurance", 283: "Telephone services", 287: "Household operations",
    292: "Education", 299: "Miscellaneous", 309: "Personal care products and services",
    316: "Household operations", 318: ALL_SPENDING, 328: "Household operations",
    335: "Other lodging", 342: ALL_SPENDING,
}  # fmt: skip


def state_shares(published: Published, sectors: Sectors, year: str) -> pd.DataFrame:
    """Each state's share of households' spending on each product."""
    shares = row_shares(published.read_spending(year))
    mix = _category_mix(published, sectors, STATE_LINES)
    return or_else(mix @ shares.loc[mix.columns], shares.loc["1"])


def quintile_shares(published: Published, sectors: Sectors) -> pd.DataFrame:
    """Each income quintile's share of households' spending on each product."""
    survey = published.table("other/cex_2017_spending_by_income_quintile.csv", *QUINTILES)
    means = survey.set_index("item")[list(QUINTILES)].rename(columns=QUINTILES)
    shares = row_shares(means * means.loc["Number of consumer units (in thousands)"])
    mix = _category_mix(published, sectors, SURVEY_ITEMS)
    return or_else(mix @ shares.loc[mix.columns], shares.loc[ALL_SPENDING])


def expenditure_elasticities(published: Published, sectors: Sectors, spent: pd.Series) -> pd.Series:
    """WiNDC's estimates (1 for what they leave out), scaled to a budget-weighted mean of 1."""
    goods = published.table("other/cex_income_elasticities_2013_2017.csv", "elast")
    estimates = goods.set_index(goods["cex"].str[:9])["elast"]
    estimates[""] = 1.0
    mix = _category_mix(published, sectors, ELASTICITY_GOODS)
    elasticity = (mix @ estimates[mix.columns]).replace(0, 1.0)
    return elasticity * spent.sum() / (elasticity @ spent)


def _category_mix(published: Published, sectors: Sectors, starts: Mapping[int, T]) -> pd.DataFrame:
    """The shares of each product's sales to households that fall in each category."""
    bridge = published.table(
        f"national/detail_{YEAR}_pce_bridge.csv", "nipa_line", "purchasers_value"
    )
    category = bridge["nipa_line"].map(lambda line: starts[max(k for k in starts if k <= line)])
    product = bridge["commodity"].map(sectors.product_of)
    spent = bridge["purchasers_value"].clip(lower=0).groupby([product, category]).sum()
    return row_shares(spent.unstack(fill_value=0).reindex(sectors.products.index, fill_value=0))
