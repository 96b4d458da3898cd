"""What the plugin needs to know of each detailed US sector. The lists here are model-labelled."""

from pathlib import Path

import pandas as pd

from prepare.us.frames import by_prefix
from prepare.us.published import Published
from termcore.builder.national_schema import NATIONAL
from termcore.formats.databases import read_database

US = Path(__file__).resolve().parents[2] / "src/termcore/datasets/us"

# For each NAICS sector of BEA's jobs, the starts of its products' codes.
JOB_LINES = {
    "200": "21", "300": "22", "400": "23", "500": "31 32 33", "600": "42",
    "700": "44", "800": "48 492 493", "900": "51", "1000": "52", "1100": "531ORE 532 533",
    "1200": "54", "1300": "55", "1400": "56", "1500": "61", "1600": "62", "1700": "71",
    "1800": "72", "1900": "81",
}  # fmt: skip
FARMS = "11"
CORPORATE = "481 482 486 52A 5241 525 55 622"  # airlines, banks and the like have no proprietors
MOST_OF_SURPLUS = 0.8

MARKS = {
    "housing": "531HS",
    "owned": "531HSO",
    "federal": "S00500 S00600",
    "state_local": "GSLG",
    "extraction": "211 212",
    "grocery": "111 112 114 311 312110",
}
# Assumed: the part of purchases that a typical general sales tax reaches, groceries aside.
TAXED_CONSUMPTION = {
    "31 32 33 Used 72 532": 1.0, "111 112 114 311 312110 3241": 0.0, "3254": 0.15, "3391": 0.4,
    "2211 2212 511 512 515 517": 0.5, "71 811": 0.5, "44RT": 0.6, "812 5617": 0.2,
}  # fmt: skip
TAXED_BUSINESS = {
    "31 32 33 532 5112 517 2211 2212 811 44RT": 0.3, "311 3241 3251 3252 331": 0.0, "72": 1.0,
}  # fmt: skip


def describe_sectors(published: Published) -> pd.DataFrame:
    """A row for each sector. From `surplus` to `government` are weights, in parts per million."""
    national = read_database(US / "national.nc", NATIONAL)
    sectors = national.sets["IND"]
    codes = pd.Index(sectors.codes, name="code")
    surplus = pd.Series(national.values("capital_income") + national.values("land_income"), codes)
    consumption = pd.Series(national.values("household_purchases").sum(-1), codes)
    basic = national.values("basic").sum(1)
    users = national.sets["USR"].labels
    business, government = basic[:, : len(codes)].sum(1), basic[:, users.index("Gov")]
    business += basic[:, users.index("Inv")]
    summary = pd.read_csv(US / "summary.csv", dtype=str, index_col="sector")
    table = pd.DataFrame(
        {
            "label": pd.Series(sectors.labels, codes),
            "summary": summary["code"],
            "surplus": 1e6 * surplus / surplus.sum(),
            "consumption": 1e6 * consumption / consumption.sum(),
            "business": 1e6 * business / business.sum(),
            "government": 1e6 * government / government.sum(),
            "proprietors": _estimate_proprietors(published, surplus),
            **{name: by_prefix(codes, {starts: 1}, 0) for name, starts in MARKS.items()},
            "taxed_consumption": by_prefix(codes, TAXED_CONSUMPTION, 0.0),
            "taxed_business": by_prefix(codes, TAXED_BUSINESS, 0.0),
        },
        codes,
    )
    return table.join(pd.read_csv(US / "quintiles.csv", index_col=0, dtype={"commodity": str}))


def _estimate_proprietors(published: Published, surplus: pd.Series) -> pd.Series:
    """Proprietors' share of surplus: jobs that are not employees', at the employees' mean pay."""
    jobs = published.table("state/employment_by_industry_2009_2018.csv", "2018")
    jobs = jobs.query("GeoFips == '00000'").set_index("LineCode")["2018"]
    census = published.table(
        "state/qcew_2019_naics2_to_6.csv.gz", "annual_avg_emplvl", "total_annual_wages"
    ).query("agglvl_code == '54' and own_code == '5'")
    naics = {" ".join(c[:2] for c in starts.split()): line for line, starts in JOB_LINES.items()}
    line = census["industry_code"].map(by_prefix(census["industry_code"].unique(), naics, ""))
    employees = census.groupby(line)[["annual_avg_emplvl", "total_annual_wages"]].sum()
    pay = employees["total_annual_wages"] / employees["annual_avg_emplvl"] / 1e6
    earned = ((jobs - employees["annual_avg_emplvl"]).clip(lower=0) * pay).dropna()

    incomes = published.table("county/personal_income_components_2017_2023.csv.gz", "2017")
    nation = incomes.query("GeoFIPS == '00000'").set_index("LineCode")["2017"] / 1000
    rules = {starts: line for line, starts in JOB_LINES.items()} | {FARMS: "farms", CORPORATE: ""}
    sector = by_prefix(surplus.index, rules, "")
    earned *= nation["72"] / earned.sum()
    earned["farms"] = nation["71"]
    shares = (earned / surplus.groupby(sector).sum()).clip(upper=MOST_OF_SURPLUS)
    return sector.map(shares).fillna(0)
