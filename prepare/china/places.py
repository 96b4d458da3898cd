"""Prefectures and provinces: labels, centres, areas and population."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from prepare.china.sources import census, read
from prepare.outlines import list_neighbours, measure_shape, read_shapes

# Autonomous prefectures and counties go by their short names, without the peoples'.
PEOPLES = re.compile(
    "(chaoxian|tujia|zang|buyi|miao|yi|hani|zhuang|dai|bai|lisu|hui|li|menggu)zu.*"
    "|menggu$|keerkezi$|hasake$"
)
USUAL_NAMES = {
    "Neimenggu": "Inner Mongolia",
    "Xizang": "Tibet",
    "Eerduosi": "Ordos",
    "Huhehaote": "Hohhot",
    "Hulunbeier": "Hulunbuir",
    "Bayannaoer": "Bayannur",
    "Wulanchabu": "Ulanqab",
    "Xilinguole": "Xilingol",
    "Alashan": "Alxa",
    "Haerbin": "Harbin",
    "Qiqihaer": "Qiqihar",
    "Lüliang": "Lvliang",
    "Liuan": "Luan",
    "Lasa": "Lhasa",
    "Wulumuqi": "Urumqi",
    "Kelamayi": "Karamay",
    "Tulufan": "Turpan",
    "Kashi": "Kashgar",
    "Hetian": "Hotan",
    "Akesu": "Aksu",
    "Aletai": "Altay",
    "Boertala": "Bortala",
    "Bayinguoleng": "Bayingolin",
    "Kezilesu": "Kizilsu",
    "Shennongjialin": "Shennongjia",
    "Fangchenggang": "Fangcheng",
}
# Told apart by their province's usual two letters.
PROVINCE_LETTERS = {
    "220000": "JL",
    "230000": "HL",
    "320000": "JS",
    "330000": "ZJ",
    "340000": "AH",
    "350000": "FJ",
    "360000": "JX",
    "450000": "GX",
    "610000": "SN",
    "630000": "QH",
}


def provinces(data: Path) -> pd.DataFrame:
    """Label and title, by code."""
    table = read(data / "china/provinces/census_2020_employment.csv").set_index("code")
    titles = table["name"].replace(USUAL_NAMES)
    return pd.DataFrame({"label": titles.str.replace(" ", ""), "title": titles})


def prefectures(data: Path) -> pd.DataFrame:
    """The table of places, by code."""
    table, province = census(data), provinces(data)
    names = table["name"].str.replace(PEOPLES, "", regex=True).replace(USUAL_NAMES)
    whole_province = table.index == table["province_code"]
    clash = names.duplicated(keep=False) | (names.isin(province["label"]) & ~whole_province)
    home = province.loc[table["province_code"]].set_index(table.index)
    places = pd.DataFrame(
        {
            "label": names.where(~clash, names + table["province_code"].map(PROVINCE_LETTERS)),
            "title": names.where(~clash, names + " (" + home["title"] + ")"),
            "province": home["label"],
            "population": estimate_population(table).round(-3).astype(int),
        }
    )
    return places.join(_geometry(data / "china/geo/cn_atlas.topojson"))


def estimate_population(census: pd.DataFrame) -> pd.Series:
    """Each province's people, shared by the census sample's workers in each industry.

    The industries' weights are fitted to the counts of people by least squares, in logs.
    """
    province = census["province_code"]
    logs = np.log1p(census.filter(regex="^(population|employed_total|[A-S]_)").fillna(0))
    people, *clues = (logs - logs.groupby(province).transform("mean")).to_numpy().T
    weights = np.linalg.lstsq(np.transpose(clues), people)[0]
    fitted = pd.Series(np.exp(weights @ clues), census.index)
    totals = census["population"].groupby(province).transform("sum")
    return totals * fitted / fitted.groupby(province).transform("sum")


def list_prefecture_neighbours(data: Path, codes: Iterable[str]) -> pd.DataFrame:
    atlas = json.loads((data / "china/geo/cn_atlas.topojson").read_text(encoding="utf-8"))
    shapes = {s["properties"]["id"]: s for s in atlas["objects"]["prefectures"]["geometries"]}
    return list_neighbours({code: shapes[code] for code in codes})


def _geometry(path: Path) -> pd.DataFrame:
    """Each prefecture's centre and area, from its outline."""
    atlas = json.loads(path.read_text(encoding="utf-8"))
    rows = {
        shape["properties"]["id"]: measure_shape(polygons)
        for shape, polygons in read_shapes(atlas, "prefectures")
    }
    table = pd.DataFrame.from_dict(rows, "index", columns=["longitude", "latitude", "area"])
    return table.round({"longitude": 2, "latitude": 2, "area": 0})
