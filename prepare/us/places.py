"""The 3,142 counties of 2017 and the states: names, centres, areas and people."""

import re
from pathlib import Path

import pandas as pd

from prepare.us.frames import by_prefix
from prepare.us.published import YEAR, Published

GAZETTEER = Path(__file__).with_name("gazetteer.csv")
RENUMBERED = {"02270": "02158", "46113": "46102", "51515": "51019"}
RENAMED = {
    "02158": "Kusilvak Census Area",
    "02261": "Valdez-Cordova Census Area",
    "46102": "Oglala Lakota County",
}
DIVIDED = {"02063": "02261", "02066": "02261"}  # since 2019
PEOPLE = "20"  # a line of BEA's personal income
SQUARE_KM_PER_SQUARE_MILE = 2.589988
# The Census Bureau's divisions and regions.
DIVISIONS = {
    "CT ME MA NH RI VT": ("New England", "Northeast"),
    "NJ NY PA": ("Middle Atlantic", "Northeast"),
    "IL IN MI OH WI": ("East North Central", "Midwest"),
    "IA KS MN MO NE ND SD": ("West North Central", "Midwest"),
    "DE DC FL GA MD NC SC VA WV": ("South Atlantic", "South"),
    "AL KY MS TN": ("East South Central", "South"),
    "AR LA OK TX": ("West South Central", "South"),
    "AZ CO ID MT NV NM UT WY": ("Mountain", "West"),
    "AK CA HI OR WA": ("Pacific", "West"),
}


def read_counties(published: Published) -> pd.DataFrame:
    """Counties by FIPS code, as published: inputs to the estimates, which are not shipped.

    `bea_area` is the area, maybe of several counties, that BEA reports on.
    """
    numbers = ("population_2010", "land_sq_miles", "pop_lon", "pop_lat")
    census = published.table("county/county_centroids_land_area_2010.csv", *numbers)
    census["fips"] = census["fips"].replace(RENUMBERED)
    states = published.states()
    postal = dict(zip(states["fips"], states.index, strict=True))
    census = census[census["fips"].str[:2].isin(postal)].groupby("fips")
    first, sums = census.first(), census[list(numbers[:2])].sum()

    state = first.index.str[:2].map(postal).to_series(index=first.index)
    name = pd.Series(RENAMED).combine_first(first["name"])
    counties = pd.DataFrame(
        {
            "title": name + ", " + state,
            "state": state,
            "latitude": first["pop_lat"].round(3),
            "longitude": first["pop_lon"].round(3),
            "area": (sums["land_sq_miles"] * SQUARE_KM_PER_SQUARE_MILE).round().astype(int),
        }
    ).rename_axis("fips")

    table = published.table("county/personal_income_population_2010_2018.csv.gz", YEAR)
    people, income = (table[table["LineCode"] == line].set_index("GeoFIPS") for line in "21")
    counties["bea_area"] = area = _bea_areas(counties, people["GeoName"])
    part = sums["population_2010"] / sums["population_2010"].groupby(area).transform("sum")
    counties["population"] = (part * area.map(people[YEAR])).round().astype(int)
    counties["income"] = part * area.map(income[YEAR])
    return counties


def read_county_incomes(
    published: Published,
    counties: pd.DataFrame,
    year: str,
    name: str = "personal_income_components",
) -> pd.DataFrame:
    """County x line of BEA's personal income. Counties in one area share it by their people."""
    table = published.table(f"county/{name}_2017_2023.csv.gz", year)
    area = table["GeoFIPS"].replace(DIVIDED)
    by_area = table.groupby([area, "LineCode"])[year].sum().unstack()
    people = counties["population"]
    part = people / people.groupby(counties["bea_area"]).transform("sum")
    return by_area.loc[counties["bea_area"]].set_axis(counties.index).mul(part, axis=0)


def describe_counties(published: Published, counties: pd.DataFrame) -> pd.DataFrame:
    """The table of places that ships: the gazetteer, with its people moved to the data's years.

    A county grows as BEA's count of it does, and is then scaled to its state's total.
    """
    listed = pd.read_csv(GAZETTEER, dtype={"fips": str}, index_col="fips").loc[counties.index]
    state = listed["state"]

    def count_people(year: str) -> pd.Series:
        return read_county_incomes(published, counties, year)[PEOPLE]

    def move_people(start: str, end: str, totals: pd.Series) -> pd.Series:
        moved = listed[f"people_{start}"] * count_people(end) / count_people(start)
        moved *= totals.groupby(state).transform("sum") / moved.groupby(state).transform("sum")
        return moved.cumsum().round().diff().fillna(moved.round()).astype(int)  # keeps the totals

    areas = state.map(by_prefix(state.unique(), DIVISIONS, ("", "")))
    return listed[["title", "state", "state_name"]].assign(
        division=areas.str[0],
        region=areas.str[1],
        **listed[["latitude", "longitude", "area"]],
        population=move_people("2019", YEAR, counties["population"]),
        population_2023=move_people("2020", "2023", count_people("2023")),
    )


def _bea_areas(counties: pd.DataFrame, names: pd.Series) -> pd.Series:
    """BEA joins Virginia's smaller cities to a county, and Kalawao to Maui, naming each part."""
    areas = counties.index.to_series()
    for area, name in names[names.str.contains("+", regex=False)].items():
        places, state = name.rstrip("*").rsplit(", ", 1)
        county, *others = re.split(r", | \+ ", places)
        kind = "city" if state == "VA" else "County"
        titles = [f"{county} County", *(f"{n.removesuffix(' City')} {kind}" for n in others)]
        areas[counties["title"].isin([f"{title}, {state}" for title in titles])] = area
    return areas
