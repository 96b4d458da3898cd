"""Each region's share of its country's industries and households."""

import re
from pathlib import Path

import pandas as pd

from prepare.europe.regions import COUNTRY, REGIONS, link_versions
from prepare.us.frames import by_prefix, fit_frame, row_shares
from prepare.world2022.sectors import SECTORS
from termcore import Database

# Eurostat's groups of activities, by the letters of ISIC's sections.
GROUPS = {"A": "A", "B D E": "BDE", "C": "C", "F": "F", "G H I": "G-I", "J": "J", "K": "K"}
GROUPS |= {"L": "L", "M N": "M_N", "O P Q": "O-Q", "R S T": "R-U"}
GROUP = by_prefix(SECTORS.index, GROUPS, "")
_SECTIONS = {"D": "35", "E": "36T39", "F": "41T43", "G": "45T47", "I": "55T56", "K": "64T66"}
_SECTIONS |= {"L": "68", "M": "69T75", "N": "77T82", "O": "84", "P": "85", "Q": "86T88"}
_SECTIONS |= {"R": "90T93", "S": "94T96", "T": "97T98"}
_PUBLIC = ["O", "P", "Q"]
_OPEN = 1e-3  # lets a region that had none of a group's industries have some


def estimate_activity(data: Path, accounts: Database, countries: pd.Series) -> pd.DataFrame:
    """(region, sector) x kind, in per cent of the country."""
    earned = _estimate_value_added(data)
    keys = _estimate_keys(data, earned)
    national = (accounts["wages"].sum("OCC") + accounts["capital_income"]).to_pandas()
    national = national.set_axis(SECTORS.index)
    parts = []
    for country, own in countries.groupby(countries).groups.items():
        if country == "GBR":
            parts.append(_refine_britain(data, keys[own], national[country]))
            continue
        table = row_shares(keys[own])
        for group, sectors in GROUP.groupby(GROUP).groups.items():
            # A region may have a group's value added but none of its known industries.
            seed = table.loc[sectors] + _OPEN * row_shares(earned.loc[[group], own]).iloc[0]
            table.loc[sectors] = fit_frame(seed, national[country] + _OPEN, earned.loc[group])
        parts.append(table)
    output = _share_within_countries(pd.concat(parts, axis=1)[REGIONS])
    households = output * 0 + _share_within_countries(_estimate_income(data)).iloc[0]
    households.loc["L"] = output.loc["L"]  # homes are lived in where they stand
    government = output.mul(output.index.isin(_PUBLIC), axis=0)
    kinds = {"output": output, "households": households, "government": government}
    table = pd.DataFrame({k: v.rename(index=SECTORS["label"]).unstack() for k, v in kinds.items()})
    return 100 * table.rename_axis(["region", "sector"])


def _list_divisions(code: str) -> set[int]:
    """The two-digit divisions in one of the OECD's codes, or in a range such as "CD-CF (19-21)"."""
    ends = [int(number[:2]) for number in re.findall(r"\d+", _SECTIONS.get(code, code))]
    return set(range(ends[0], ends[-1] + 1))


def _share_within_countries(table: pd.DataFrame) -> pd.DataFrame:
    return (table / table.T.groupby(COUNTRY).transform("sum").T).fillna(0)


def _convert_version(data: Path, old: int, table: pd.DataFrame) -> pd.DataFrame:
    """Any rows x old regions, to today's regions. What is unknown counts as zero."""
    shares = row_shares(link_versions(data, old).T)
    return table.reindex(columns=shares.index).fillna(0) @ shares


def _estimate_value_added(data: Path) -> pd.DataFrame:
    """Group x region in 2022. One with no figures has its GDP of 2018, grown with its country.

    It takes the rest of its country's mix of groups, bent by its own mix of jobs in 2014.
    """
    table = pd.read_csv(data / "europe/recent/gva_by_activity_2014_2023.csv", index_col="geo")
    table = table[table["year"] == 2022].reindex(REGIONS)
    earned = table.assign(BDE=table["B-E"] - table["C"])[list(GROUPS.values())].clip(lower=0).T
    known = earned.notna().all()
    gdp = pd.read_csv(data / "europe/recent/gdp_nuts3_2009_2018.csv", index_col="geo")
    gdp = _convert_version(data, 2016, gdp[["2018"]].T).iloc[0]
    jobs = pd.read_csv(data / "europe/nuts2013/lfs_employment_2011_2015.csv")
    jobs = _convert_version(data, 2013, jobs.pivot_table("employed_thousand", "nace_r2", "geo"))
    jobs = jobs.loc[earned.index.to_series().replace({"BDE": "B-E", "C": "B-E"})]
    jobs = jobs.set_axis(earned.index) + _OPEN * gdp / gdp.mean()
    for region in REGIONS[~known]:
        peers = REGIONS[known & (COUNTRY[region] == COUNTRY)]
        mix, growth = jobs[region], 1.0
        if len(peers):
            mix = mix * earned[peers].sum(axis=1) / jobs[peers].sum(axis=1)
            growth = earned[peers].sum().sum() / gdp[peers].sum()
        earned[region] = mix / mix.sum() * gdp[region] * growth
    return earned


def _estimate_keys(data: Path, earned: pd.DataFrame) -> pd.DataFrame:
    """Sector x region: jobs in 2011 to 2015 where they were counted, or else the group's size.

    A confidential cell has its number of workplaces, at the country's jobs per workplace.
    """
    table = pd.read_csv(data / "europe/nuts2013/sbs_employment_wages_2011_2015.csv.gz")
    table = table[table["nace_r2"].str.fullmatch(r"[B-N]\d\d")]
    table = table[table["geo"].isin(link_versions(data, 2013).columns)]
    jobs, units = (
        table.pivot_table(column, "nace_r2", "geo")
        for column in ("persons_employed", "local_units")
    )
    jobs = jobs.reindex_like(units)
    sizes = [x.T.groupby(x.columns.str[:2]).transform("sum").T for x in (jobs, units[jobs.notna()])]
    overall = jobs.sum(axis=1) / units[jobs.notna()].sum(axis=1)
    per_unit = (sizes[0] / sizes[1])[sizes[1] > 0].T.fillna(overall).T
    jobs = _convert_version(data, 2013, jobs.fillna(units * per_unit))
    division = jobs.index.str[1:].astype(int)
    keys = pd.DataFrame({c: jobs[division.isin(_list_divisions(c))].sum() for c in GROUP.index}).T
    shares = _share_within_countries(keys)
    counted = shares.T.groupby(COUNTRY).transform("sum").T > 0
    return shares.where(counted, _share_within_countries(earned.loc[GROUP].set_axis(GROUP.index)))


def _refine_britain(data: Path, keys: pd.DataFrame, national: pd.Series) -> pd.DataFrame:
    """Value added by industry in 2021. An industry that holds several sectors keeps their keys."""
    table = pd.read_csv(data / "other/uk/gva_by_itl2_industry.csv").query("is_leaf == 1")
    table = table.assign(region="UK" + table["itl2"].str[2:])
    earned = table.pivot_table("2021", "sic", "region", "sum")[keys.columns].clip(lower=0)
    holds = pd.DataFrame(
        {
            c: [bool(_list_divisions(c) & _list_divisions(s)) for s in earned.index]
            for c in keys.index
        }
    ).T
    shares = row_shares(holds.astype(float) @ earned.set_axis(holds.columns))
    for industry in (own for _, own in holds.items() if own.sum() > 1):
        own = keys.index[industry]
        seed = row_shares(keys.loc[own]) + _OPEN / keys.shape[1]
        shares.loc[own] = fit_frame(seed, national + _OPEN, shares.loc[own[0]])
    return shares


def _estimate_income(data: Path) -> pd.DataFrame:
    """One row: disposable income in 2019, and for the UK in 2013."""
    recent = pd.read_csv(data / "europe/recent/household_income_2014_2020.csv")
    recent = recent[recent["year"] == 2019].pivot_table("disposable_income", "year", "geo")
    older = pd.read_csv(data / "europe/nuts2013/gdp_household_income_2011_2015.csv")
    older = older[older["year"] == 2013].pivot_table("disposable_income_meur", "year", "geo")
    table = _convert_version(data, 2021, recent).reset_index(drop=True)
    return table.add(_convert_version(data, 2013, older).iloc[0] * (COUNTRY == "UK"))
