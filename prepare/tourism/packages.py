"""The share of households' and foreigners' purchases of each product that is travel.

The shares are those of 2017, BEA's latest detailed table. The matching of its products to the
lines of the national accounts and of the tourism satellite account is model-labelled.
"""

import pandas as pd
from termcore_tourism.national import value_final_purchases
from termcore_tourism.packages import ABROAD, HOLIDAYS, PACKAGES, STUDENTS, VISITORS

from prepare.us.accounts import EXPORTS
from prepare.us.frames import by_prefix
from prepare.us.published import YEAR, Published
from prepare.us.sectors import OTHER
from prepare.us.special_products import VISITORS_BASKET
from termcore.builder.national_schema import NATIONAL
from termcore.datasets import RECIPES
from termcore.formats.databases import read_database

FARES_IN_AIR_EXPORTS = 0.75  # assumed: the rest is freight and airport services

AIR, WATER, HOTELS, COLLEGES, RENTAL = "481000", "483000", "721000", "611A00", "532100"
NONCOMPARABLE = "S00300"

# Lines of the national accounts.
VEHICLE_RENTAL, CAMPUS_HOUSING, FOREIGN_FARES, TRAVEL_ABROAD = 197, 251, 335, 336
TUITION = [292, 293]

# The products of each line of the satellite account for 1992.
SATELLITE_LINES = {
    "Eating and drinking places": "722110 722211 722A00",
    "Passenger rail": "482000",
    "Passenger bus and other local transportation": "485000",
    "Auto and truck rental": RENTAL,
    "Arrangement of passenger transportation": "561500",
    "Recreation and entertainment": "712000 713100 713200",
    "Participant sports": "713900",
    "Movie, theater, ballet, and musical events": "711100 711A00",
    "Sports events": "711200",
    "Gasoline and oil": "324110",
}


def estimate_packages(published: Published) -> pd.DataFrame:
    """The share by package, commodity and source."""
    national = read_database(RECIPES["us"].with_name("national.nc"), NATIONAL)
    purchases = dict(zip(PACKAGES.labels, value_final_purchases(national), strict=True))
    households, exports = (
        pd.DataFrame(purchases[package], national.sets["COM"].codes, ["dom", "imp"])
        for package in (HOLIDAYS, VISITORS)
    )
    bridge = published.table(
        f"national/detail_{YEAR}_pce_bridge.csv", "nipa_line", "purchasers_value"
    ).pivot_table("purchasers_value", "commodity", "nipa_line", "sum", fill_value=0)

    # The bundled table's exports exceed BEA's by what visitors and students buy.
    visited = exports.index[by_prefix(exports.index, dict.fromkeys(VISITORS_BASKET, "x"), "") != ""]
    recorded = published.matrix("use_purchaser_before_redef").loc[visited, EXPORTS]
    visitors = (1 - recorded / exports.loc[visited, "dom"]).clip(0, 1).dropna()
    tuition = visitors.pop(COLLEGES)
    housing = bridge.loc[HOTELS, CAMPUS_HOUSING]
    students_housing = housing * tuition * exports.loc[COLLEGES, "dom"]
    students_housing /= bridge.loc[COLLEGES, TUITION].sum()
    students = pd.Series({COLLEGES: tuition, HOTELS: students_housing / exports.loc[HOTELS, "dom"]})
    students = students.round(3)
    visitors[HOTELS] = visitors[HOTELS].round(3) - students[HOTELS]
    visitors[AIR] = FARES_IN_AIR_EXPORTS

    holidays = _read_leisure_shares(published)
    holidays[RENTAL] *= bridge.loc[RENTAL, VEHICLE_RENTAL] / bridge.loc[RENTAL].sum()
    holidays[HOTELS] = 1 - (housing - students_housing) / households.loc[HOTELS].sum()
    # Foreign airlines carry only travellers abroad; US airlines have the rest of those fares.
    air = households.loc[AIR]
    flown_abroad = round((bridge.loc[AIR, FOREIGN_FARES] - air["imp"]) / air["dom"], 3)
    holidays[AIR] = 1 - flown_abroad
    by_sea = bridge.loc[WATER, FOREIGN_FARES] / bridge.loc[WATER].sum()
    on_the_ground = bridge.loc[NONCOMPARABLE, TRAVEL_ABROAD] / bridge.loc[NONCOMPARABLE].sum()

    shares = {
        (HOLIDAYS, "dom"): holidays,
        (ABROAD, "dom"): pd.Series({AIR: flown_abroad, WATER: by_sea}),
        (ABROAD, "imp"): pd.Series({AIR: 1.0, OTHER: on_the_ground}),
        (VISITORS, "dom"): visitors,
        (STUDENTS, "dom"): students,
    }
    table = pd.concat(shares, names=["package", "source", "commodity"]).round(3)
    return table[table > 0].to_frame("share")


def _read_leisure_shares(published: Published) -> pd.Series:
    """Tourists' part of the demand that is left once business and government travel are out."""
    columns = ("total_demand", "tourism_demand", "business", "government")
    account = published.table("other/tourism_demand_1992.csv", *columns).set_index("commodity")
    at_work = account["business"] + account["government"]
    shares = (account["tourism_demand"] - at_work) / (account["total_demand"] - at_work)
    lines = SATELLITE_LINES.items()
    return pd.Series({code: shares[line] for line, codes in lines for code in codes.split()})
