"""python -m prepare.electricity_split DATA_FOLDER: estimate generation by type and place."""

from pathlib import Path

import click
import numpy as np
import pandas as pd
from termcore_electricity_split.bundled import DATA
from termcore_electricity_split.kinds import KINDS
from termcore_electricity_split.settings import GenerationTable, PlantList
from termcore_electricity_split.sites import Sites
from termcore_electricity_split.sources import find_plant_output, read_generation, read_plants

from termcore import Set
from termcore.datasets import RECIPES
from termcore.plugin import Values, read_table

YEAR, WORLD_YEAR = 2017, 2014
WORLD_PLANTS = "us/power/world_plants_gppd_v1_1.csv.gz"
THERMAL = ["coal", "gas", "oil"]


def places_of(country: str, file: str, label: str, groups: list[str]) -> tuple[pd.DataFrame, Sites]:
    """A bundled database's places. Output with no plant to locate it follows population."""
    table = pd.read_csv(RECIPES[country].with_name(file), dtype={label: str}).set_index(label)
    members = {name: list(part.index) for by in groups for name, part in table.groupby(by)}
    numbers = (
        table[key].to_numpy(float) for key in ("population", "latitude", "longitude", "area")
    )
    return table, Sites(Set(table.index, groups=members), *numbers)


def united_states(data: Path) -> pd.DataFrame:
    """EIA's generation by state, shared among counties by their plants."""
    counties, sites = places_of("us", "counties.csv", "fips", ["state_name"])
    file = data / "us/power/us_plants_2019.csv.gz"
    abroad = sorted(set(read_table(file).texts("county_fips")) - {"", *counties.index})
    states = {"state": tuple(counties["state"].unique())}
    plants = PlantList(file=file, place="county_fips", where=states, ignore=tuple(abroad))
    totals = GenerationTable(
        file=data / "us/power/state_generation_by_fuel_2010_2019.csv.gz",
        where={"year": (str(YEAR),), "producer_type": ("Total Electric Power Industry",)},
        place="state",
        fuel="energy_source",
        value="generation_mwh",
        unit="MWh",
    )
    gwh = read_generation(totals, sites, read_plants(plants, sites, YEAR, click.echo), click.echo)
    return _frame_generation(gwh, counties["state"])


def china(data: Path) -> pd.DataFrame:
    """NBS's generation by province, shared among fuels and prefectures by their plants."""
    prefectures, sites = places_of("china", "prefectures.csv", "code", [])
    plants = PlantList(file=data / WORLD_PLANTS, where={"country": ("CHN",)})
    listed = pd.DataFrame(read_plants(plants, sites, YEAR, click.echo).T, prefectures.index, KINDS)
    # The trackers' lists are the more complete, and give each plant's prefecture.
    coal = _capacity(data / "china/energy/coal_power_units.csv", prefectures.index)
    listed["coal"] = coal * listed["coal"].sum() / coal.sum()
    listed["hydro"] = _capacity(data / "china/energy/hydro_plants.csv", prefectures.index)

    file = data / "china/energy/electricity_by_province_2007_2024.csv"
    published = pd.read_csv(file, dtype={"province_code": str}).query(f"year == {YEAR}").fillna(0)
    gwh = np.zeros((len(KINDS), len(prefectures)))
    for _, row in published.iterrows():
        members = np.flatnonzero(prefectures.index.str[:2] == row["province_code"][:2])
        totals = listed.iloc[members].sum()
        thermal = totals[THERMAL] if totals[THERMAL].any() else listed[THERMAL].sum()
        totals[THERMAL] = row["thermal_gwh"] * thermal / thermal.sum()
        for kind in ("hydro", "nuclear", "wind", "solar"):
            totals[kind] = row[f"{kind}_gwh"]
        gwh[:, members] = sites.share_out(totals.to_numpy(), tuple(members), listed.to_numpy().T)
    return _frame_generation(gwh, prefectures["province"]).rename(prefectures["label"])


def world(data: Path) -> pd.DataFrame:
    """Each country's plants, at their reported or estimated output."""
    source = PlantList(file=data / WORLD_PLANTS, year=WORLD_YEAR)
    table = read_table(source.file)
    kinds, gwh = find_plant_output(table, source, None, click.echo)
    totals = pd.Series(gwh).groupby([table.texts("country"), kinds]).sum().unstack(fill_value=0)
    return totals[list(range(len(KINDS)))].set_axis(KINDS, axis=1)


def _capacity(file: Path, prefectures: pd.Index) -> pd.Series:
    """The MW in each prefecture that were running in the base year."""
    plants = pd.read_csv(file, dtype={"prefecture_code": str})
    plants = plants.reindex(columns=list({*plants.columns, "retired_year", "technology"}))
    running = (plants["status"] == "operating") | (plants["retired_year"] > YEAR)
    running &= ~(plants["start_year"] > YEAR) & (plants["technology"] != "pumped storage")
    capacity = plants[running].groupby("prefecture_code")["capacity_mw"].sum()
    return capacity.reindex(prefectures, fill_value=0)


def _frame_generation(gwh: Values, within: pd.Series) -> pd.DataFrame:
    table = pd.DataFrame(gwh.T, within.index, KINDS)
    return table.assign(within=within)[["within", *KINDS]][table.any(axis=1)]


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--out", type=click.Path(file_okay=False, path_type=Path), default=DATA)
def main(data_folder: Path, out: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write GWh by place to OUT."""
    for name, estimate in (("us", united_states), ("china", china), ("world", world)):
        table = estimate(data_folder).replace(0.0, np.nan).rename_axis("place")
        table.to_csv(out / f"{name}.csv", float_format="%.4g", lineterminator="\n")


if __name__ == "__main__":
    main()
