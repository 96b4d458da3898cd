"""Each county's access to the navigable rivers, the Great Lakes and the coasts."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from termcore_water_transport.plan import US_BULK

from prepare.us.places import read_counties
from prepare.us.published import Published
from termcore.builder.regional.compact import read_activity
from termcore.datasets import RECIPES
from termcore.plugin import Values

# Assumed: goods are trucked to the water freely up to the first distance, never past the second.
NEAR_KM, FAR_KM = 50.0, 150.0
DIVIDE = -100.0  # the longitude that parts the waters of the Pacific from those of the Atlantic

# The navigable part of each river's (longitude, latitude), up to its head of navigation.
NAVIGABLE: dict[str, Callable[[Values, Values], Values]] = {
    "Mississippi": lambda _, north: north <= 45.05,  # Minneapolis
    "Missouri": lambda east, north: (north <= 42.5) & (east >= -96.6),  # Sioux City
    "Arkansas": lambda east, _: east >= -95.4,  # Muskogee
    "Red": lambda east, north: (north <= 32.6) & (east >= -93.8),  # Shreveport
    "Allegheny": lambda _, north: north <= 41.0,  # East Brady
    "Monongahela": lambda _, north: north >= 39.45,  # Fairmont
    "Kanawha": lambda _, north: north >= 38.1,  # Kanawha Falls
    "Cumberland": lambda east, _: east <= -85.5,  # Celina
    "Columbia": lambda _, north: north <= 46.35,  # the Tri-Cities
    "Snake": lambda east, north: (north >= 46.15) & (east <= -117.0),  # Lewiston
    "Willamette": lambda _, north: north >= 45.35,  # Willamette Falls
}


def access(data: Path) -> pd.DataFrame:
    """Place, waterway and access, for the counties that have any."""
    counties = read_counties(Published.at(data)).reset_index()
    centres = _in_km(counties[["longitude", "latitude"]].to_numpy())
    tables = []
    for waterway, points in pd.concat([_rivers(data), _ports(data)]).groupby("waterway"):
        distance, _ = KDTree(_in_km(points[["longitude", "latitude"]].to_numpy())).query(centres)
        share = np.clip((FAR_KM - distance) / (FAR_KM - NEAR_KM), 0, 1).round(2)
        table = pd.DataFrame({"place": counties["fips"], "waterway": waterway, "access": share})
        tables.append(table[share > 0])
    return pd.concat(tables)


def by_state(counties: pd.DataFrame) -> pd.DataFrame:
    """The same table for states: the share of their output of bulk goods that has access."""
    places = pd.read_csv(RECIPES["us"].with_name("counties.csv"), dtype={"fips": str})
    states = places.set_index("fips")["state"]
    sectors, codes, values = read_activity(RECIPES["us"].with_name("counties.nc"), "output")
    output = pd.DataFrame(values, sectors, codes).loc[US_BULK.split()].sum()
    weights = counties["place"].map(output / output.groupby(states).transform("sum"))
    keys = [counties["place"].map(states), "waterway"]
    shares = counties.assign(access=counties["access"] * weights).groupby(keys)["access"].sum()
    return shares.round(2).reset_index().query("access > 0")


def _rivers(data: Path) -> pd.DataFrame:
    features = json.loads((data / "us/geo/rivers.geojson").read_text(encoding="utf-8"))["features"]
    reaches = []
    for feature in features:
        shape, river = feature["geometry"], feature["properties"]["name"]
        lines = [shape["coordinates"]] if shape["type"] == "LineString" else shape["coordinates"]
        points = np.concatenate(lines)
        reaches.append(points[NAVIGABLE[river](*points.T)] if river in NAVIGABLE else points)
    table = pd.DataFrame(np.concatenate(reaches), columns=["longitude", "latitude"])
    return table.assign(waterway=np.where(table["longitude"] > DIVIDE, "Mississippi", "Columbia"))


def _ports(data: Path) -> pd.DataFrame:
    """The principal ports that have domestic traffic. Inland ones extend the rivers."""
    ports = pd.read_csv(data / "us/trade/principal_ports.csv").query("domestic > 0")
    east = {"I": "Mississippi", "L": "GreatLakes", "C": "AtlanticGulf"}
    west = {"I": "Columbia", "C": "Pacific"}
    waterway = ports["type"].map(east).where(ports["longitude"] > DIVIDE, ports["type"].map(west))
    return ports[["longitude", "latitude"]].assign(waterway=waterway)


def _in_km(degrees: Values) -> Values:
    east, north = np.radians(degrees).T
    unit = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return 6371.0 * np.column_stack(unit)
