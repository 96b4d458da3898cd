"""The balanced national database of 149 sectors, in million yuan."""

from pathlib import Path

import numpy as np
import pandas as pd

from prepare.china.sources import YEAR, census, read, sectors
from termcore.builder import Report
from termcore.builder.national import balance, clean
from termcore.builder.national.flows import purchases
from termcore.builder.national.published import Published
from termcore.builder.national.settings import MarginAssumptions
from termcore.builder.national.valuation import make_raw_database
from termcore.database import Database, Set
from termcore.database.sets import HOUSEHOLDS

MILLIONS = 0.01  # the tables are in 10,000 yuan
CENSUS_SAMPLE = 0.1
MARGINS = MarginAssumptions(
    goods=("Crops..Fishing", "Coal..NonMetalOres", "GrainMilling..Recycling"),
    shares={"Wholesale|Retail": 0.95, "RailFreight|RoadFreight|WaterFreight|AirFreight": 0.8},
)
# The accounts count all of a farm household's income as wages.
FARM_RENT_SHARE = {"Crops": 0.25, "Forestry": 0.25, "Livestock": 0.1, "Fishing": 0.1}
RESOURCE_RENT_SHARE = 0.4  # of a mine's capital income
MINES = ["Coal", "OilGas", "IronOre", "NonFerrOres", "NonMetalOres"]
SERVICE_IMPORT_ELASTICITY, SERVICE_EXPORT_ELASTICITY = 2.0, 4.0
EXPENDITURE_ELASTICITY_RANGE = (0.3, 1.6)


def detailed_table(data: Path) -> pd.DataFrame:
    """The published table in million yuan, with our labels for its sectors."""
    table = read(data / f"china/national_io/io_{YEAR}_149.csv").set_index("Code").iloc[:, 2:]
    labels = dict(zip(sectors()["code"], sectors().index, strict=True))
    return table.rename(index=labels, columns=labels).fillna(0) * MILLIONS


def national_database(data: Path, report: Report) -> Database:
    table, sector = detailed_table(data), sectors()
    labels = list(sector.index)
    use = table.loc[labels, [*labels, "THC", "FU201", "FU103", "EX", "FU202"]].to_numpy()
    wages, capital = table.loc["VA001", labels], table.loc[["VA003", "VA004"], labels].sum()
    farm_rent = wages * pd.Series(FARM_RENT_SHARE).reindex(labels, fill_value=0)
    resource_rent = capital.clip(lower=0) * RESOURCE_RENT_SHARE * sector.index.isin(MINES)
    factors = {
        "wages": (wages - farm_rent).to_frame(),
        "capital_income": capital - resource_rent,
        "land_income": farm_rent + resource_rent,
        "production_tax": table.loc["VA002", labels],
        "jobs": _jobs(data, wages),
    }
    sector_set = Set(labels, sector["code"], sector["title"], _groups(sector))
    published = Published(
        sets={"COM": sector_set, "IND": sector_set},
        arrays={name: values.to_numpy() for name, values in factors.items()},
        use=use,
        prices="producers",
        covers="total",
        imports=table.loc[labels, "IM"].to_numpy(),
        import_matrix=use * _import_shares(data),
    )
    raw, inventories = make_raw_database(published, MARGINS, report)
    database = balance(clean(raw, report, inventories), report, tolerance=1e-6)
    elasticities = _trade_elasticities(data)
    elasticities["expenditure_elasticity"] = _expenditure_elasticities(data, database)[:, None]
    about = {"title": "China", "unit": "million yuan", "year": str(YEAR)}
    return Database(database.sets, {**database.arrays, **elasticities}, database.schema, about)


def _groups(sector: pd.DataFrame) -> dict[str, list[str]]:
    section = sector["census"]
    groups = {name: list(part.index) for name, part in sector.groupby("broad") if len(part) > 1}
    return groups | {
        "Mining": list(sector.index[section == "B"]),
        "Manufacturing": list(sector.index[section == "C"]),
        "Services": list(sector.index[section > "E"]),
    }


def _import_shares(data: Path) -> np.ndarray:
    """Each cell's imported share, from its parent in the 42-sector table."""
    table = read(data / f"china/national_io/io_{YEAR}_42_domestic_import.csv").set_index("Code")
    parents = list(sectors()["broad_code"])
    users = [*parents, "TC", "FU201", "TC", "EX", "FU202"]
    domestic, imported = (
        table[table["Origin"] == origin].loc[parents, users].fillna(0).clip(lower=0).to_numpy()
        for origin in ("Domestic", "Imports")
    )
    return imported / np.where(imported > 0, domestic + imported, 1)


def _jobs(data: Path, wages: pd.Series) -> pd.Series:
    """The census's workers in each section, shared among its sectors by their wage bills."""
    workers = census(data).filter(regex="^[A-S]_").sum().rename(lambda name: name[0])
    section = sectors()["census"]
    return section.map(workers) / CENSUS_SAMPLE * wages / wages.groupby(section).transform("sum")


def _trade_elasticities(data: Path) -> dict[str, np.ndarray]:
    """From Fontagné, Guimbard and Orefice (2022), halved between home and imported goods."""
    studies = read(data / "world/elasticities/trade_elasticities_native_sectors.csv")
    study = studies[studies["study"] == "fontagne_2022"].set_index("isic_rev3")
    between_countries = 1 + sectors()["isic"].map(study["trade_elasticity"])
    return {
        "import_elasticity": (between_countries / 2).fillna(SERVICE_IMPORT_ELASTICITY).to_numpy(),
        "export_elasticity": between_countries.fillna(SERVICE_EXPORT_ELASTICITY).to_numpy(),
    }


def spending_per_head(data: Path) -> pd.DataFrame:
    """By commodity, for rural and urban residents."""
    people = census(data)[["population", "urban_population"]].sum()
    heads = [people["population"] - people["urban_population"], people["urban_population"]]
    spending = detailed_table(data).loc[sectors().index, ["FU101", "FU102"]]
    return spending.set_axis(["rural", "urban"], axis=1) / heads


def _expenditure_elasticities(data: Path, database: Database) -> np.ndarray:
    """Arc elasticities between rural and urban spending per head, for the 42 broad sectors."""
    parent = sectors()["broad"]
    spending = spending_per_head(data).groupby(parent).sum()
    rise = (spending["urban"] - spending["rural"]) / spending.sum(axis=1)
    overall = (spending["urban"] - spending["rural"]).sum() / spending.to_numpy().sum()
    elasticity = parent.map((rise / overall).fillna(1).clip(*EXPENDITURE_ELASTICITY_RANGE))
    budget = purchases(database.arrays)[..., HOUSEHOLDS].sum(1)
    return elasticity.to_numpy() / np.average(elasticity, weights=budget)
