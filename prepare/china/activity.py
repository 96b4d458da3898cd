"""Where each sector produces, employs, sells and trades: tables of sectors by prefectures."""

from pathlib import Path

import numpy as np
import pandas as pd

from prepare.china.national import CENSUS_SAMPLE, spending_per_head
from prepare.china.sources import YEAR, census, read, sectors
from termcore.builder.national.flows import value_added
from termcore.builder.scaling import Total, fit_totals
from termcore.database import Database

THREE_SECTORS = ["primary", "secondary", "tertiary"]
RENUMBERED = {"652100": "650400", "652200": "650500", "542400": "540600", "469003": "460400"}
NO_WATERWAYS = ["110000", "140000", "150000", "540000", "620000", "630000", "640000", "650000"]
XINJIANG = "650000"
BY_WATER = ["WaterTravel", "WaterFreight"]
LOCATED = ["Coal", "Electricity"]
GENERATION_SHARE = 0.5  # of electricity; the rest is distribution
LEAST_REMAINDER = 0.2
PASSES = 200
MOST_MISFIT = 1e-4


def activity(data: Path, national: Database) -> dict[str, pd.DataFrame]:
    """Value added, jobs and the patterns of final demand and trade."""
    added = prefecture_value_added(data, province_value_added(data, national), national)
    return {
        "output": added,
        "jobs": _jobs(data, added, national),
        "investment": _investment(data, added),
        **_consumption(data, added),
        **_foreign_trade(data, added),
    }


def three_sector(sector: pd.DataFrame) -> pd.Series:
    """Primary, secondary or tertiary, as the national accounts define them since 2013."""
    section = sector["census"]
    kind = np.select([section == "A", section <= "E"], THREE_SECTORS[:2], THREE_SECTORS[2])
    services = sector.index.isin(["FarmServices", "MineSupport", "Repairs"])
    return pd.Series(np.where(services, THREE_SECTORS[2], kind), sector.index)


def _normalise_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Rows that add to 1, or are zero."""
    return table.div(table.sum(axis=1), axis=0).fillna(0)


def _by_province(data: Path, column: str) -> pd.DataFrame:
    """A column of the provincial file, repeated for the detailed sectors of each broad one."""
    table = read(data / f"china/provinces/output_and_trade_{YEAR}_42.csv")
    wide = table.pivot(index="sector", columns="province_code", values=column).fillna(0)
    return wide.loc[sectors()["broad_code"]].set_axis(sectors().index)


def province_gdp(data: Path) -> pd.DataFrame:
    """GDP and its three sectors. The source has Xinjiang's three in the wrong columns."""
    table = read(data / "china/provinces/gdp_three_sectors_2007_2022.csv")
    table = table[table["year"] == YEAR].set_index("province_code")
    as_filed = table.loc[XINJIANG, ["secondary", "tertiary", "primary"]]
    table.loc[XINJIANG, THREE_SECTORS] = as_filed.to_numpy()
    return table


def prefecture_gdp(data: Path) -> pd.DataFrame:
    """GDP and its three sectors, which are scaled to add to it; not every prefecture has it."""
    table = read(data / "china/prefectures/gdp_three_sectors_2007_2023.csv")
    table = table[table["year"] == YEAR].replace({"code": RENUMBERED}).set_index("code")
    return _normalise_rows(table[THREE_SECTORS]).mul(table["gdp"], axis=0)


def value_added_by_output(data: Path, national: Database) -> pd.DataFrame:
    """National value added, shared among provinces by their gross output alone."""
    output = _by_province(data, "gross_output")
    output.loc[BY_WATER, NO_WATERWAYS] = 0
    return _normalise_rows(output).mul(value_added(national.arrays), axis=0)


def province_value_added(data: Path, national: Database) -> pd.DataFrame:
    """That estimate, scaled to each province's share of the three sectors' GDP."""
    estimate, published = value_added_by_output(data, national), province_gdp(data)
    parts = estimate.groupby(three_sector(sectors()))
    return pd.concat(_scale_to_weights(part, published[kind]) for kind, part in parts).loc[
        estimate.index
    ]


def _scale_to_weights(estimate: pd.DataFrame, weights: pd.Series) -> pd.DataFrame:
    """RAS: the same row totals, and column totals in proportion to `weights`."""
    columns = weights[estimate.columns].to_numpy(float)
    return _fit_columns(estimate, Total(columns * estimate.sum(axis=None) / columns.sum(), over=0))


def _fit_columns(estimate: pd.DataFrame, columns: Total) -> pd.DataFrame:
    """The estimate scaled to `columns`, as nearly as its own row totals allow."""
    totals = [columns, Total(estimate.sum(axis=1), over=1)]
    fit = fit_totals(
        estimate, totals, name="value added", most_passes=PASSES, most_misfit=MOST_MISFIT
    )
    return pd.DataFrame(fit.cells, estimate.index, estimate.columns)


def _workers(data: Path) -> pd.DataFrame:
    """The census's sample by section and prefecture."""
    return census(data).filter(regex="^[A-S]_").rename(columns=lambda name: name[0]).T.fillna(0)


def _capacity(data: Path, name: str, column: str, start: str) -> pd.Series:
    """The capacity in each prefecture of the mines or plants that were open in the base year."""
    table = read(data / "china/energy" / name)
    status = table["status"].str.lower()
    retired_since = table.get("retired_year", pd.Series(np.nan, table.index)) > YEAR
    open_then = (status.isin(["operating", "mothballed"]) | retired_since) & ~(table[start] > YEAR)
    if "technology" in table:
        open_then &= table["technology"] != "pumped storage"
    capacity = pd.to_numeric(table[column], errors="coerce")[open_then]
    return capacity.groupby(table["prefecture_code"]).sum().reindex(census(data).index).fillna(0)


def _shares_of(values: pd.Series, otherwise: pd.Series) -> pd.Series:
    return values / values.sum() if values.sum() > 0 else otherwise / otherwise.sum()


def prefecture_value_added(data: Path, provinces: pd.DataFrame, national: Database) -> pd.DataFrame:
    """Each province's sectors, placed by workers, mines and plants, then scaled to local GDP."""
    sector, workers, gdp = sectors(), _workers(data), prefecture_gdp(data)
    mines = _capacity(data, "coal_mines.csv", "capacity_mtpa", "opening_year")
    coal_power = _capacity(data, "coal_power_units.csv", "capacity_mw", "start_year")
    hydro = _capacity(data, "hydro_plants.csv", "capacity_mw", "start_year")
    power = read(data / "china/energy/electricity_by_province_2007_2024.csv")
    power = power[power["year"] == YEAR].set_index("province_code")
    fuel_mix = _normalise_rows(power.filter(like="_gwh").drop(columns="consumption_gwh").fillna(0))
    wage_share = national.arrays["wages"].sum(1) / value_added(national.arrays)
    mining = sector.index[sector["census"] == "B"]

    parts = []
    for province, members in census(data).groupby("province_code"):
        here, totals = members.index, provinces[province]
        pattern = _normalise_rows(workers[here]).loc[sector["census"]].set_axis(sector.index)
        miners, utility_workers = pattern.loc["Coal"].copy(), pattern.loc["Electricity"].copy()
        coal = _shares_of(mines[here], miners)
        wage_bills = (totals * wage_share)[mining]
        other_miners = miners - coal * wage_bills["Coal"] / wage_bills.sum()
        pattern.loc[mining] = np.maximum(other_miners, LEAST_REMAINDER * miners).to_numpy()
        pattern.loc["Coal"] = coal
        thermal, water = fuel_mix.loc[province, ["thermal_gwh", "hydro_gwh"]] * GENERATION_SHARE
        pattern.loc["Electricity"] = (
            thermal * _shares_of(coal_power[here], utility_workers)
            + water * _shares_of(hydro[here], utility_workers)
            + (1 - thermal - water) * utility_workers
        )
        estimate = _normalise_rows(pattern).mul(totals, axis=0)
        parts.append(_scaled_to_gdp(estimate, gdp.reindex(here)))
    return pd.concat(parts, axis=1)


def _scaled_to_gdp(estimate: pd.DataFrame, gdp: pd.DataFrame) -> pd.DataFrame:
    """Mines and plants stay put if they fit. A prefecture with no published GDP keeps its share."""
    result = estimate.copy()
    for kind, part in estimate.groupby(three_sector(sectors())):
        known, totals = gdp[kind].notna(), part.sum()
        wanted = (gdp[kind] * totals[known].sum() / gdp[kind].sum()).where(known, totals)
        room = Total((1 - LEAST_REMAINDER) * wanted, over=0, at_most=True)
        located = _fit_columns(part[part.index.isin(LOCATED)], room)
        free = part.drop(index=located.index)
        result.loc[located.index] = located
        result.loc[free.index] = _scale_to_weights(free, (wanted - located.sum()).clip(lower=0))
    return result


def _jobs(data: Path, added: pd.DataFrame, national: Database) -> pd.DataFrame:
    """Each prefecture's workers in a section, shared among its sectors by their wage bills."""
    section = sectors()["census"]
    wages = added.mul(national.arrays["jobs"] / value_added(national.arrays), axis=0)
    share = (wages / wages.groupby(section).transform("sum")).fillna(0)
    return share * _workers(data).loc[section].set_axis(section.index) / CENSUS_SAMPLE


def _investment(data: Path, added: pd.DataFrame) -> pd.DataFrame:
    """In step with output, and higher in provinces where construction is a large part of GDP."""
    province = census(data)["province_code"]
    building = added[sectors()["census"] == "E"].sum().groupby(province).transform("sum")
    return added * building / added.sum().groupby(province).transform("sum")


def _within_provinces(data: Path, pattern: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    """Provincial totals by sector, shared among prefectures by `pattern`."""
    province = census(data)["province_code"][pattern.columns]
    within = (pattern / pattern.T.groupby(province).transform("sum").T).fillna(0)
    return within * totals[province].set_axis(pattern.columns, axis=1)


def _for_every_sector(values: pd.Series) -> pd.DataFrame:
    return pd.DataFrame([values] * len(sectors()), sectors().index)


def _consumption(data: Path, added: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Provinces consume the share of their GDP that they did in 2007, the last survey at hand."""
    people, gdp = census(data), added.sum()
    province = people["province_code"]
    tables = read(data / "china/provinces/provincial_io_2007_42.csv")
    products = tables[tables["row"].str.isdigit()].groupby("province_code")
    earned = (
        tables[tables["row"] == "TVA"].set_index("province_code").filter(regex=r"^\d").sum(axis=1)
    )
    spent = products[["HH", "GOV"]].sum()
    rates = spent.div(earned, axis=0).reindex(province.unique()).fillna(spent.sum() / earned.sum())
    totals = rates.mul(gdp.groupby(province).sum(), axis=0)

    def local(weights: pd.Series) -> pd.Series:
        return weights / weights.groupby(province).transform("sum")

    urban = people["urban_population"]
    heads = pd.DataFrame({"rural": people["population"] - urban, "urban": urban}).T
    baskets = spending_per_head(data) @ heads
    budgets = (local(baskets.sum()) + local(gdp)) / 2 * province.map(totals["HH"])
    public = local(_workers(data).loc[["P", "Q", "S"]].sum()) * province.map(totals["GOV"])
    return {
        "households": baskets / baskets.sum() * budgets,
        "government": _for_every_sector(public),
    }


def _foreign_trade(data: Path, added: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Goods by the province that customs records; exported services by output."""
    goods = sectors().index[sectors()["isic"].notna()]
    exports = _by_province(data, "customs_exports_usd")
    imports = _by_province(data, "customs_imports_usd")
    gdp = _for_every_sector(added.sum())
    made = added.T.groupby(census(data)["province_code"]).transform("sum").T > 0
    exported = _within_provinces(data, added.where(made, gdp), exports)
    return {
        "exports": pd.concat([exported.loc[goods], added.drop(index=goods)]).loc[added.index],
        "imports": _within_provinces(data, gdp, imports).loc[goods],
    }
