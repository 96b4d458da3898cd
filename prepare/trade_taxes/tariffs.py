"""Ordinary tariffs, the trade war's additions to them, and trade elasticities."""

from pathlib import Path

import numpy as np
import pandas as pd

from prepare.trade_taxes.names import GOODS, REST, SECTORS
from termcore.algebra import Values

SERVICES_ELASTICITY = 4.0  # an assumption: the source has goods only
# An ISIC division that stands for each tariff sector in the OECD's tables.
_DIVISIONS = {
    "Agriculture": "A01",
    "Mining": "B06",
    "Textiles": "C13T15",
    "WoodPaperPrinting": "C17_18",
    "Petroleum": "C19",
    "ChemicalsPharma": "C20",
    "RubberPlasticsMinerals": "C22",
    "BasicMetals": "C24A",
    "FabricatedMetals": "C25",
    "Electronics": "C26",
    "ElectricalEquip": "C27",
    "Machinery": "C28",
    "TransportEquip": "C29",
    "OtherManufRepair": "C31T33",
}


def _tariff_sectors(data: Path) -> pd.Series:
    table = pd.read_csv(data / "world/wiod2016/sectors.csv", index_col="code")
    return table["tariff_sector"][SECTORS.index[GOODS]]


def tariff_rates(data: Path, countries: list[str]) -> Values:
    """[COM, ORG, REG]. Food takes agriculture's rate: its own is a plain mean with tobacco's."""
    file = data / "world/tariffs/bilateral_tariffs_2014_wiod_countries.csv"
    known = pd.read_csv(file, index_col=[2, 0, 1])["tariff"]
    with_rest = _with_the_rest(data, countries)
    rates = np.zeros((len(SECTORS), len(countries), len(countries)))
    for k, sector in enumerate(_tariff_sectors(data).replace("Food", "Agriculture")):
        table = known[sector].unstack().reindex(index=countries, columns=countries)
        table.update(with_rest[_DIVISIONS[sector]].unstack())
        rates[k] = table.fillna(0).to_numpy() * (1 - np.eye(len(countries)))
    return rates


def _with_the_rest(data: Path, countries: list[str]) -> pd.Series:
    """Trade-weighted rates of 2017 between WIOD's countries and the 37 others that have any."""
    table = pd.read_csv(data / "world/icio/bilateral_trade_tariffs_2017.csv.gz")
    ends = ["exporter", "importer"]
    table = table[(table[ends] != REST).all(axis=1) & table[ends].isin(countries).sum(axis=1).eq(1)]
    table[ends] = table[ends].where(table[ends].isin(countries), REST)
    table["duty"] = table["value"] * table["tariff"]
    totals = table.groupby(["sector", *ends])[["duty", "value"]].sum()
    return totals["duty"] / totals["value"]


def foreign_elasticities(data: Path) -> Values:
    return read_elasticities(data, _tariff_sectors(data).reindex(SECTORS.index))


def read_elasticities(data: Path, tariff_sectors: pd.Series) -> Values:
    """One more than the trade elasticities of Fontagné, Guimbard and Orefice (2022)."""
    table = pd.read_csv(data / "world/elasticities/trade_elasticities_15_sectors.csv", index_col=0)
    goods = tariff_sectors.map(table["fontagne_guimbard_orefice_2022"]) + 1
    return goods.fillna(SERVICES_ELASTICITY).to_numpy()


def trade_war(data: Path) -> pd.DataFrame:
    """The points that each side added, as import-weighted means for each of our goods."""
    table = pd.read_csv(data / "world/tariffs/us_china_tariffs_by_gtap_sector.csv", index_col=0)
    parts = SECTORS[GOODS].set_index("label")["gtap"].str.split().explode()
    lines = table.loc[parts].set_index(parts.index).fillna(0)

    def mean(rate: str, weight: str) -> pd.Series:
        totals = lines.assign(duty=lines[rate] * lines[weight]).groupby("label", sort=False)
        return totals["duty"].sum() / totals[weight].sum()

    return pd.DataFrame(
        {
            "CHN, USA": mean("us_section301_2020_pct", "us_imports_from_china_2024_usd_m"),
            "USA, CHN": mean("china_retaliation_june_2019_pct", "china_imports_from_us_2017_usd_m"),
        }
    )
