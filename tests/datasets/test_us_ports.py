"""The ports of the 2023 databases, against the port files, and the example port-closure.

test_us_2023.py checks the same databases' identities, GDP and jobs.
"""

import tomllib

import numpy as np
import pandas as pd
import pytest

import termcore
from manual.tables.ports import simulate_closure
from prepare.ports.cargo import FLOWS, SEA
from prepare.ports.chapters import BULK, VEHICLES
from prepare.ports.estimates import estimate_port_trade
from prepare.us.published import Published
from prepare.us2023.farms import INDUSTRY_OF
from termcore.builder.regional.compact import read_activity
from termcore.database import identity_gaps
from termcore.datasets import RECIPES

PORTS = RECIPES["us-2023"].parent / "2023" / "ports.nc"
# Chapters that hold no bulk cargo, so that the files cover them, and the sectors that make them.
PACKED = {"Clothing": ["42", "61", "62", "64"], "Plastics": ["39", "40"], "Furniture": ["94"]}


@pytest.fixture(scope="module")
def database():
    return termcore.load("us-2023")


@pytest.fixture(scope="module")
def published(shared):
    return Published.at(shared)


@pytest.fixture(scope="module")
def estimates(published):
    return estimate_port_trade(published)


def read_trade(database):
    """Commodity x region, by port."""
    return {
        "exports": database["use"].sel(SRC="dom", USR="Exp").to_pandas(),
        "imports": database["trade"].sel(SRC="imp").sum("REG").to_pandas(),
    }


def read_bundled(flow):
    goods, counties, values = read_activity(PORTS, flow)
    return pd.DataFrame(values, goods, counties)


def read_port_files(published, flow):
    """Chapter x port, straight from the files: by air, in containers, by truck and by rail."""
    far = published.table(
        "trade/air_container_by_port_hs2_2024.csv", "air_value", "container_value"
    )
    near = published.table("trade/canada_mexico_by_port_hs2_mode_2022_2023.csv.gz", "value")
    near = near.query("year == '2023' and mode in ('truck', 'rail')")
    rows = pd.concat([far.assign(value=far["air_value"] + far["container_value"]), near])
    return rows[rows["flow"] == FLOWS[flow]].pivot_table("value", "hs2", "port", "sum").fillna(0)


def measure_misplaced(ours, theirs):
    return (ours / ours.sum()).sub(theirs / theirs.sum(), fill_value=0).abs().sum() / 2


@pytest.mark.parametrize("flow", FLOWS)
def test_customs_districts_have_the_shares_of_the_port_files(published, estimates, flow):
    """The files lack bulk cargo, so it is left out. A county counts for its main district."""
    ports = estimates.ports
    cargo = estimates.flows[flow].sum().groupby("port").sum().sort_values()
    district = ports.loc[cargo.index].groupby("county_fips")["district"].last()
    ours = (
        read_bundled(flow).drop([*BULK, *VEHICLES], errors="ignore").sum().groupby(district).sum()
    )
    bulky = ["10", "12", "23", "25", "26", "27", "28", "29", "31", "72"]
    theirs = read_port_files(published, flow).drop(bulky).sum().groupby(ports["district"]).sum()
    assert measure_misplaced(ours, theirs) < 0.05


@pytest.mark.parametrize("sector", PACKED)
def test_the_database_lands_each_good_where_the_files_do(database, published, estimates, sector):
    state = estimates.ports["county_fips"].map(estimates.economy.counties["state"])
    theirs = read_port_files(published, "imports").loc[PACKED[sector]].sum().groupby(state).sum()
    ours, general = (read_trade(database)["imports"].loc[k] for k in (sector, "Electronics"))
    assert measure_misplaced(ours, theirs) < 0.1 < 0.2 < measure_misplaced(general, theirs)


def test_the_bundle_is_what_the_program_estimates(estimates):
    for flow in FLOWS:
        bundled = read_bundled(flow)
        fresh = estimates.sum_ports(flow, "county_fips").loc[bundled.index, bundled.columns]
        gaps = (bundled - fresh).abs().sum(axis=1) / fresh.sum(axis=1)
        assert gaps.max() < 0.003
    ports = tomllib.loads(RECIPES["us-detail-2023"].read_text("utf-8"))["ports"]
    gravity = estimates.gravity
    assert (ports["exponent"], ports["home_bias"]) == (gravity.exponent, gravity.home_bias)
    by_sea = estimates.sum_ports("imports", "county_fips", SEA).sum()
    assert by_sea.idxmax() == "06037"


def test_bulk_cargo_has_its_own_ports():
    exports = read_bundled("exports")
    by_state = exports.T.groupby(exports.columns.str[:2]).sum().idxmax()
    assert by_state[["1111A0", "1111B0"]].tolist() == ["22", "22"]  # crops: Louisiana
    assert by_state[["211000", "212100"]].tolist() == ["48", "51"]  # oil: Texas; coal: Virginia


def test_farm_products_leave_near_their_growers_and_add_to_their_industry():
    farms = read_bundled("farm_exports")
    by_state = farms.T.groupby(farms.columns.str[:2]).sum()
    assert by_state.idxmax()[["Corn", "Wheat", "Almonds"]].tolist() == ["22", "53", "06"]
    fruit = farms[farms.index.map(INDUSTRY_OF) == "111300"].sum()
    assert measure_misplaced(fruit, read_bundled("exports").loc["111300"]) < 0.002


def test_iowa_lands_far_less_than_it_imports(database):
    goods = list(database.sets["COM"].find("Goods"))
    trade = database["trade"].sel(SRC="imp").isel(COM=goods)
    assert trade.sel(ORG="IA").sum() < 0.01 * trade.sel(REG="IA").sum()
    assert trade.sel(ORG="CA").sum() > 1.5 * trade.sel(REG="CA").sum()
    trucks = database["trade_margins"].sel(SRC="imp", MAR="TruckTrans", COM="Clothing", ORG="CA")
    rate = trucks / trade.sel(COM="Clothing", ORG="CA")
    assert rate.sel(REG="IA") > 2 * rate.sel(REG="CA")


def test_imported_services_do_not_travel(database):
    trade = database["trade"].sel(SRC="imp", COM=["Insurance", "AirTrans", "Legal"]).values
    np.testing.assert_allclose(np.trace(trade, axis1=1, axis2=2), trade.sum((1, 2)), rtol=1e-12)


def test_exports_still_come_from_the_states_that_report_them(database):
    """As the model sees it: each port's exports are drawn from its region's common sources."""
    goods = list(database.sets["COM"].find("Goods"))
    trade = database.values("trade")[goods, 0]
    shipped = read_trade(database)["exports"].iloc[goods]
    made = np.einsum("crd,cd->cr", trade / trade.sum(1, keepdims=True), shipped)
    made = pd.DataFrame(made, shipped.index, shipped.columns).sum()
    sectors, states, shares = read_activity(PORTS.with_name("states.nc"), "exports")
    sizes = read_bundled("exports").sum(axis=1)
    reported = sizes @ pd.DataFrame(shares, sectors, states).loc[sizes.index]
    assert (
        measure_misplaced(made, reported) < 0.1 < 0.25 < measure_misplaced(shipped.sum(), reported)
    )


def test_a_small_county_with_a_great_port():
    regions = {"groups": {"Webb": ["48479"]}, "keep": ["TX"], "rest": "RestUS"}
    built = termcore.build_database({"extends": "us-2023", "regions": regions}).database
    assert max(gap.relative for gap in identity_gaps(built)) < 1e-9
    handled = sum(table["Webb"].sum() for table in read_trade(built).values())
    assert handled > 10 * built["make"].sel(REG="Webb").sum()
    result = termcore.simulate(database=built, shocks={"natfqexp[Goods]": -10})
    jobs = result.macro["AggEmploy"]
    assert 4 * jobs["TX"] < jobs["Webb"] < 1.5 * jobs["TX"] < 0


def test_closing_los_angeles_diverts_its_cargo():
    result = simulate_closure()
    before, after = read_trade(result.base_database), read_trade(result.database)
    landed = (after["imports"] - before["imports"]).sum() / 1000
    assert landed["LosAngeles"] < -0.1 * before["imports"]["LosAngeles"].sum() / 1000
    assert (landed[["TX", "CA", "WA", "NJ", "GA"]] > 3).all()
    assert result["xexp[Food, dom, LosAngeles]"] < -15 < 0 < result["xexp[Food, dom, WA]"]
    gdp = result["MainMacro[RealGDP]"].to_series()
    assert gdp.idxmin() == "LosAngeles"
    assert gdp["LosAngeles"] < 2 * result["NatMacro[RealGDP]"] < 0
    assert result["xtot[Wholesale, LosAngeles]"] < -3 < 0 < result["xtot[Wholesale, NJ]"]


@pytest.mark.slow
def test_top_down_results_know_the_ports_of_counties():
    result = termcore.simulate(
        database="us-2023",
        plugins=["topdown"],
        aggregate={"regions": {"keep": ["TX"]}},
        topdown={"within": ["TX"]},
        shocks={"natfqexp[Goods]": -10},
    )
    ports = result["topdown_employment_parts[Ports]"].to_series()
    assert {"48479", "48323"} <= set(ports.nsmallest(5).index)  # Laredo and Eagle Pass
