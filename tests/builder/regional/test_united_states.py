"""What users do with the bundled recipes."""

import numpy as np
import pytest
from regional_cases import MONEY, assert_adds_back

from termcore import build_database as build
from termcore.database.aggregation import aggregate

PLAINS = {"keep": ["IA", "NE", "HI", "AK", "CA"], "rest": "RestUS"}


@pytest.fixture(scope="module")
def original():
    return build({"extends": "us", "regions": PLAINS}).database


def test_iowa_split_and_merged_again_is_close_to_the_original(original):
    built = build({"extends": "us", "regions": PLAINS | {"groups": {"Polk": ["19153"]}}})
    assert_adds_back(built.database, built.national, 1e-10)
    merged = aggregate(built.database, regions={"IA": ["Polk", "IA"]})
    exact = ("tax", "wages", "capital_income", "land_income", "production_tax", "stocks")
    for name in MONEY:
        ours, theirs = (database[name].sel(REG="IA") for database in (merged, original))
        bound = 1e-10 if name in exact else 0.1 if "trade" in name or "margin" in name else 1e-3
        assert np.abs(ours - theirs).sum() <= bound * np.abs(theirs).sum(), name


@pytest.mark.parametrize("island", ["HI", "AK"])
def test_far_states_use_less_trucking_than_the_mainland(original, island):
    trucking = original["trade_margins"].sel(MAR="TruckTrans")
    goods = original["trade"].where(trucking > 0)

    def rate(**route):
        return float(trucking.sel(route).sum() / goods.sel(route).sum())

    assert rate(ORG="IA", REG=island) < rate(ORG="IA", REG="CA")
    assert rate(ORG=island, REG="IA") < rate(ORG="CA", REG="IA")
