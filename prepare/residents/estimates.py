"""Gathers the estimates, and writes the files that the plugin ships."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from prepare.residents.budgets import estimate_budgets
from prepare.residents.commuting import estimate_commuting
from prepare.residents.incomes import ADJOINING, KINDS, estimate_incomes
from prepare.residents.quintiles import estimate_quintile_shares
from prepare.residents.sectors import US, describe_sectors
from prepare.us.places import read_counties
from prepare.us.published import Published


def write_estimates(published: Published, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    counties = read_counties(published)
    for year in ADJOINING:
        np.savez_compressed(folder / f"us-{year}.npz", **estimate_year(published, counties, year))
    describe_sectors(published).to_csv(folder / "us-sectors.csv", float_format="%.3g")
    shares = estimate_quintile_shares(published).rename_axis("item")
    shares.round(4).to_csv(folder / "us-quintiles.csv")


def estimate_year(published: Published, counties: pd.DataFrame, year: str) -> dict[str, Any]:
    """Arrays by county in their last axis, and the routes of commuting."""
    incomes = estimate_incomes(published, counties, year)
    places = pd.read_csv(US / "counties.csv", dtype={"fips": str}, index_col="fips")
    incomes["people"] = places.get(f"population_{year}", places["population"])  # the databases'
    routes = estimate_commuting(published, incomes)
    amounts = {
        "people": incomes["people"],
        "compensation": incomes["earnings"] - incomes["proprietors"],
        "proprietors": incomes["proprietors"],
        "property": incomes["property"],
        "benefits": incomes[KINDS].T,
        "route_earnings": routes["value"],
        **estimate_budgets(published, counties, incomes, year),
    }
    return {
        "county": counties.index.to_numpy(str),
        "state": counties["state"].to_numpy(str),
        "routes": routes[["work", "home"]].to_numpy(np.int16).T.copy(),
        **{name: np.asarray(values, np.float32) for name, values in amounts.items()},
    }
