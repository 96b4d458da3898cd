"""The Chinese estimates beside published statistics, for docs/validation/china-data.md."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from prepare.china.activity import prefecture_gdp, province_gdp, value_added_by_output
from prepare.china.places import provinces
from prepare.china.sources import read
from termcore import build_database as build
from termcore.builder.national_schema import NATIONAL
from termcore.database import Database
from termcore.datasets import RECIPES
from termcore.formats.databases import read_database

BUNDLE = RECIPES["china"].parent
# Their tables put large amounts in a residual column, or show next to no trade.
DOUBTFUL = ["Shandong", "Gansu", "Hainan", "Qinghai"]
GOODS = [f"{code:02}" for code in range(1, 23)]
ESTIMATORS: dict[str, dict[str, Any]] = {
    "`lmpst`, with every good traded nationally": {"method": "lmpst"},
    "`gravity`, with exponent 1": {"method": "gravity", "exponent": 1},
    "`gravity`, with exponent 1.5 and home bias 10": {
        "method": "gravity",
        "exponent": 1.5,
        "home_bias": 10,
    },
    "`term`, which the databases use": {"method": "term"},
    "`term`, with `cross_hauling = 0.25`": {"method": "term", "cross_hauling": 0.25},
}
USE_2007 = {
    **{"prices": "producers", "covers": "total", "commodities": "01..42", "industries": "01..42"},
    **{"households": "THC", "government": "FU103", "investment": "FU201", "exports": "EX"},
    **{"stocks": ["FU202", "ERR"], "imports": "IM", "wages": "VA001", "production_tax": "VA002"},
    "capital_income": "VA003..VA004",
}
ACTIVITY_2007 = {
    **{"output": "GO", "households": "HH", "government": "GOV"},
    **{"exports": "EXPORT", "imports": "IMPORT"},
}


def regional_gdp(database: Database) -> pd.Series:
    factors = sum(database[name] for name in ("capital_income", "land_income", "production_tax"))
    added = (factors + database["wages"].sum("OCC")).sum("IND")
    return (added + database["tax"].sum(["COM", "SRC", "USR"])).to_series()


def _share_errors(estimate: pd.Series, published: pd.Series) -> dict[str, Any]:
    estimate = estimate[published.index]
    error = 100 * (estimate / estimate.sum() / (published / published.sum()) - 1)
    return {
        "mean": np.average(error.abs(), weights=published),
        "largest": error[error.abs().idxmax()],
        "in": error.abs().idxmax(),
    }


def gdp_errors(data: Path) -> pd.DataFrame:
    """Per cent errors in regions' shares of GDP, against the published figures."""
    labels = provinces(data)["label"]
    published = province_gdp(data)["gdp"].rename(labels)
    unscaled = value_added_by_output(data, read_database(BUNDLE / "national.nc", NATIONAL))
    # One sector is enough to see the prefectures' GDP.
    one_sector = {"extends": "china-detail", "sectors": {"keep": ["Coal"], "rest": "Rest"}}
    places = read(BUNDLE / "prefectures.csv").set_index("code")["label"]
    rows = {
        "Provinces, from gross output alone": _share_errors(
            unscaled.sum().rename(labels), published
        ),
        "Provinces in `china`": _share_errors(regional_gdp(build("china").database), published),
        "Prefectures in `china-detail`": _share_errors(
            regional_gdp(build(one_sector).database),
            prefecture_gdp(data).sum(axis=1).rename(places),
        ),
    }
    return pd.DataFrame(rows).T


def tables_2007(data: Path) -> pd.DataFrame:
    """The product rows of the provinces' tables."""
    tables = read(data / "china/provinces/provincial_io_2007_42.csv")
    tables = tables[tables["row"].str.isdigit()].fillna(0)
    return tables.assign(province=tables["province_code"].map(provinces(data)["label"]))


def database_2007(data: Path, trade: dict[str, Any]) -> Database:
    """The national table of 2007, regionalised without a look at the provinces' trade."""
    tables = tables_2007(data)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "activity.csv"
        values = tables.set_index(["province", "row"])[[*ACTIVITY_2007.values(), "GFCF"]]
        values.clip(lower=0).to_csv(file)
        source = {"file": str(file), "place": "province"}
        activity = {k: [{**source, "sector": "row", "value": v}] for k, v in ACTIVITY_2007.items()}
        workbook = data / "china/as_published/nbs_io_basic_matrix_0101.xls"
        recipe = {
            "national": {"use": {"file": str(workbook), **USE_2007}},
            "places": {
                "file": str(BUNDLE / "prefectures.csv"),
                "where": {"province": sorted(set(tables["province"]))},
                "groups": ["province"],
            },
            "regions": {"column": "province"},
            "activity": {**activity, "investment": [{**source, "value": "GFCF", "repeats": "add"}]},
            "trade": trade,
        }
        return build(recipe).database


def trade_errors(data: Path) -> pd.DataFrame:
    """Estimated against surveyed flows of goods into and out of each province, in per cent."""
    tables = tables_2007(data)
    kept = tables[tables["row"].isin(GOODS) & ~tables["province"].isin(DOUBTFUL)]
    surveyed = kept.set_index(["row", "province"])[["OUTFLOW", "INFLOW"]]
    rows = {}
    for name, settings in ESTIMATORS.items():
        trade = database_2007(data, settings)["trade"].sum("SRC")
        between = trade * (1 - np.eye(trade.sizes["REG"]))
        flows = {
            "OUTFLOW": between.sum("REG").to_series(),
            "INFLOW": between.sum("ORG").to_series(),
        }
        estimate = pd.DataFrame({k: v.loc[surveyed.index].to_numpy() for k, v in flows.items()})
        estimate = estimate.set_axis(surveyed.index)
        error = 100 * (estimate - surveyed).abs().sum() / surveyed.sum()
        rows[name] = {
            "total": 100 * estimate.sum(axis=None) / surveyed.sum(axis=None),
            "outflow error": error["OUTFLOW"],
            "inflow error": error["INFLOW"],
        }
    return pd.DataFrame(rows).T
