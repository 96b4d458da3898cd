"""The customs ports, and the trade that the statistics record at each."""

import numpy as np
import pandas as pd

from prepare.us.published import Published
from prepare.us2023 import YEAR
from termcore.builder.regional.distances import mean_distances

FLOWS = {"exports": "export", "imports": "import"}
SEA, AIR, LAND = "sea", "air", "land"
PIPED = "pipeline"  # counted as a chapter of its own, since only oil and gas go that way
KG_PER_SHORT_TON = 907.185
_MILLION = 1e6
_LAST_STATE = "56999"  # Puerto Rico and the Virgin Islands are outside the national accounts


def read_ports(published: Published) -> pd.DataFrame:
    """The located ports, by Schedule D code. `inside` says whether one is in a state or DC."""
    ports = published.table("trade/customs_ports.csv", "lat", "lon").set_index("port")
    ports = ports.dropna(subset="lat")
    return ports.assign(inside=ports["county_fips"].between("01000", _LAST_STATE))


def read_cargo(published: Published, flow: str) -> pd.DataFrame:
    """Rows of `mode`, `port`, `chapter` and `value` in $ million, with nothing counted twice.

    Air cargo and containers are those of all partners. Trade by land, and by sea outside
    containers, is recorded only with Canada and Mexico.
    """
    ports, carried = read_ports(published), _read_air_and_containers(published, flow)
    border = read_border_trade(published, flow)
    carried = carried.set_index(["port", "chapter"])
    overland = border[~border["mode"].isin(["air", "vessel"])]
    overland = overland.assign(chapter=overland["chapter"].mask(overland["mode"] == PIPED, PIPED))
    by_land = overland.groupby(["port", "chapter"])["value"].sum()
    loose = _place_in_districts(
        _remove_containers(published, flow, border), weigh_bulk_cargo(published, flow), ports
    )
    by_mode = {
        AIR: carried["air_value"],
        SEA: carried["container_value"].add(loose, fill_value=0),
        LAND: _place_in_districts(by_land, by_land.groupby("port").sum(), ports),
    }
    cargo = (pd.concat(by_mode, names=["mode"]) / _MILLION).rename("value").reset_index()
    return cargo[cargo["port"].isin(ports.index[ports["inside"]]) & (cargo["value"] > 0)]


def read_border_trade(published: Published, flow: str) -> pd.DataFrame:
    """Trade with Canada and Mexico, in dollars and kg."""
    name = "trade/canada_mexico_by_port_hs2_mode_2022_2023.csv.gz"
    table = published.table(name, "value", "weight_kg").rename(columns={"hs2": "chapter"})
    return table[(table["year"] == YEAR) & (table["flow"] == FLOWS[flow])]


def weigh_bulk_cargo(published: Published, flow: str) -> pd.Series:
    """Short tons of foreign cargo outside containers, by the customs port nearest to each quay."""
    quays = published.table("trade/principal_ports.csv", *FLOWS, "latitude", "longitude")
    # The source has the two columns swapped: it shows Corpus Christi importing its crude oil.
    tons = quays["imports" if flow == "exports" else "exports"]
    ports = read_ports(published).query("located_by != 'airport'")
    latitude = np.r_[quays["latitude"], ports["lat"]]
    longitude = np.r_[quays["longitude"], ports["lon"]]
    nearest = mean_distances(latitude, longitude)[: len(quays), len(quays) :].argmin(1)
    tons = tons.groupby(ports.index[nearest]).sum()

    # The two sources divide a harbour differently, so containers are taken off by district.
    boxed = _read_air_and_containers(published, flow).groupby("port")["container_kg"].sum()
    boxed /= KG_PER_SHORT_TON
    district = tons.index.str[:2]
    left = tons.groupby(district).sum().sub(boxed.groupby(boxed.index.str[:2]).sum(), fill_value=0)
    spare = (tons - boxed.reindex(tons.index, fill_value=0)).clip(lower=0)
    bulk = spare / spare.groupby(district).transform("sum") * left[district].to_numpy()
    return bulk[(bulk > 0) & ports["inside"][bulk.index]]


def _read_air_and_containers(published: Published, flow: str) -> pd.DataFrame:
    name = "trade/air_container_by_port_hs2_2024.csv"
    table = published.table(name, "air_value", "container_value", "container_kg")
    return table[table["flow"] == FLOWS[flow]].rename(columns={"hs2": "chapter"})


def _remove_containers(published: Published, flow: str, border: pd.DataFrame) -> pd.Series:
    """Trade with Canada and Mexico by sea, less the containers in it, by port and chapter."""
    table = published.table("trade/air_container_by_port_hs2_country_2024.csv.gz")
    table = table[(table["flow"] == FLOWS[flow]) & table["country"].isin(["CANADA", "MEXICO"])]
    boxed = table["container_value"].astype(float)
    boxed = boxed.groupby([table["port"].str[:2], table["hs2"]]).sum()
    shipped = border[border["mode"] == "vessel"].groupby(["port", "chapter"])["value"].sum()
    keys = [shipped.index.get_level_values(0).str[:2], shipped.index.get_level_values(1)]
    in_boxes = boxed.reindex(pd.MultiIndex.from_arrays(keys), fill_value=0).to_numpy()
    return shipped * (1 - in_boxes / shipped.groupby(keys).transform("sum")).clip(lower=0)


def _place_in_districts(values: pd.Series, sizes: pd.Series, ports: pd.DataFrame) -> pd.Series:
    """Share out by the ports' `sizes` what is recorded only for a district.

    A district with no sizes gives it to its first port. Low-value shipments have no district.
    """
    cells = values.rename("value").reset_index()
    located = cells["port"].isin(ports.index)
    sizes = sizes.reindex(ports.index, fill_value=0.0)
    by_district = sizes.groupby(ports["district"])
    shares = (sizes / by_district.transform("sum")).fillna(1.0 * (by_district.cumcount() == 0))
    vague = cells[~located].assign(district=cells["port"].str[:2]).drop(columns="port")
    vague = vague.merge(ports.assign(share=shares).reset_index(), on="district")
    placed = pd.concat([cells[located], vague.assign(value=vague["value"] * vague["share"])])
    return placed.groupby(["port", "chapter"])["value"].sum()
