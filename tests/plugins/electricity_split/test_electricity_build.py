import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from regional_cases import MONEY
from splitting_cases import (
    GENERATION,
    GOODS,
    Country,
    assert_same_arrays,
    assert_same_nation,
    merged_back,
)
from termcore_electricity_split.costs import divide_costs
from termcore_electricity_split.kinds import GENERATORS
from termcore_electricity_split.settings import Settings

import termcore
from termcore import InputError

TYPES = ["CoalGen", "GasGen", "HydroGen", "WindGen"]
GWH = np.array([row[1:] for row in GENERATION[1:]]).T
PLANT = ("name", "primary_fuel", "capacity_mw", "latitude", "longitude", "generation_gwh_2017")


@pytest.fixture
def country(tmp_path):
    return Country(tmp_path)


def output(database):
    return database["make"].sum("COM")


def generated(country, **table):
    return country.built(electricity_split=table).database["generation"]


def plants(country, *rows, headings=PLANT, **keys):
    file = country.table("plants.csv", [headings, *rows])
    return generated(country, generation=None, plants={"file": file, **keys})


@pytest.mark.parametrize(
    ("seed", "options"), list(enumerate([{}, {"national_mix": True}, {"distribution": 0.2}]))
)
def test_the_split_adds_back_to_the_national_table(tmp_path, seed, options):
    country = Country(tmp_path, seed)
    split = country.built(electricity_split=options).database
    assert_same_nation(split, country.build().national)
    national = output(split).sum("REG")
    share = national.sel(IND="ElecDist") / national.sel(IND=[*GENERATORS, "ElecDist"]).sum()
    assert share == pytest.approx(options.get("distribution", 0.5), rel=1e-6)


def test_each_type_is_where_it_generates_and_nowhere_else(country):
    split = country.built(electricity_split={}).database
    np.testing.assert_allclose(split["generation"].sel(IND=TYPES), GWH)
    made = output(split).sel(IND=TYPES).values
    # Not exactly, since inputs bear more freight in some regions.
    np.testing.assert_allclose(made / made.sum(1)[:, None], GWH / GWH.sum(1)[:, None], rtol=0.03)
    assert not output(split).sel(IND="NuclearGen").any()


@pytest.mark.parametrize("from_file", [False, True])
def test_a_fuel_goes_to_its_own_generator(country, from_file):
    start = country.plain() if from_file else None
    split = country.built(start, electricity_split={}).database
    burnt = split["use"].sum(["SRC", "REG"]).sel(USR=list(GENERATORS)).to_pandas()
    for fuel in ("Coal", "Gas"):
        assert list(burnt.columns[burnt.loc[fuel] > 0]) == [f"{fuel}Gen"]


def test_a_regional_database_is_split_cell_by_cell(country):
    plain = country.plain()
    split = country.built(plain, electricity_split={}).database
    assert_same_arrays(merged_back(split, GOODS), plain, MONEY)
    np.testing.assert_array_equal(output(split).sel(IND=TYPES) > 0, GWH > 0)


def test_electricity_is_first_taken_out_of_an_aggregate(country):
    sectors = {"groups": {"Utilities": ["Electricity", "Gas"]}}
    split = country.built(electricity_split={}, sectors=sectors).database
    whole = country.built(electricity_split={}).database
    for new, old in (("OthUtilities", "Gas"), ("CoalGen", "CoalGen")):
        np.testing.assert_allclose(output(split).sel(IND=new), output(whole).sel(IND=old))
    assert len(split.sets["COM"].find("Utilities")) == 11


def without_margins_on_power(database):
    """Electricity's margins are bought directly, as in published tables."""
    power, first = GOODS.index("Electricity"), GOODS.index("Barge")
    basic, margins, invest, bought = (
        database.values(name).copy()
        for name in ("basic", "margins", "invest", "household_purchases")
    )
    moved = margins[power].sum(0).T
    basic[first:, 0] += moved
    margins[power] = 0
    for flows, user in ((bought, -4), (invest, -3)):
        buyers = flows[power] / flows[power].sum()
        flows[first:] += moved[:, user, None] * buyers
        flows[power] -= moved[:, user].sum() * buyers
    return database.replace(basic=basic, margins=margins, invest=invest, household_purchases=bought)


def test_distribution_as_a_margin_changes_nobodys_bill(country):
    with pytest.raises(InputError, match="electricity bears margins"):
        country.built(electricity_split={"margin": True})
    termcore.save(
        without_margins_on_power(country.build().national), country.folder / "national.nc"
    )
    direct = country.built(electricity_split={}).database
    margin = country.built(electricity_split={"margin": True}).database
    assert margin.sets["MAR"].labels[-1] == "ElecDist"
    assert_same_arrays(margin, direct, ["make", "wages"])
    bills = [
        d["use"].sel(COM=[*GENERATORS, "ElecDist"]).sum(["COM", "SRC"]) for d in (margin, direct)
    ]
    np.testing.assert_allclose(*bills)
    carried = margin["trade_margins"].sel(MAR="ElecDist")
    assert carried.sel(COM=TYPES).sum() == pytest.approx(carried.sum().item())
    assert carried.sum() > 0.9 * margin["make"].sel(COM="ElecDist").sum()


def test_plants_are_found_by_coordinates_and_capacity_stands_in_for_generation(country):
    gwh = plants(
        country,
        ("A", "Coal", 100, 45.2, -95.3, 500),
        ("B", "Coal", 40, 32.4, -84.6, ""),
        ("C", "Wind", 10, 20.8, -156.5, ""),
        ("D", "Storage", 900, 33, -97, ""),
        ("Total", "", 1050, "", "", 500),
    )
    np.testing.assert_allclose(gwh.sel(IND="CoalGen"), [500, 0, 0, 200, 0])
    assert gwh.sel(IND="WindGen", REG="I1") == pytest.approx(10 * 8.76 * 0.32)
    assert gwh.sum() == pytest.approx(700 + 10 * 8.76 * 0.32)


def test_a_code_outranks_coordinates_and_a_state_follows_its_plants(country):
    gwh = plants(
        country,
        ("A", "Gas", 1, 45, -95, 30, "South Two"),
        ("B", "Gas", 1, 33, -97, 10, ""),
        ("C", "Gas", 1, "", "", 20, "south"),
        headings=(*PLANT, "county"),
        place="county",
    )
    np.testing.assert_allclose(gwh.sel(IND="GasGen"), [0, 0, 15, 45, 0])


def test_a_wide_table_may_have_its_places_anywhere_and_blanks_for_none(country):
    file = country.table("wide.csv", [("Coal", "Place", "wind"), (5, "N1", ""), ("", "S1", 2)])
    gwh = generated(country, generation={"file": file}).to_series()
    assert gwh[gwh > 0].to_dict() == {("CoalGen", "N1"): 5, ("WindGen", "S1"): 2}


def test_a_long_table_is_read_in_its_unit(country):
    rows = [
        ("year", "area", "source", "twh"),
        (2017, "N1", "Natural Gas", 2),
        (2017, "N1", "Total", 2),
        (2017, "S2", "Hydroelectric Conventional", 1),
        (2018, "S2", "Coal", 7),
    ]
    keys = {"place": "area", "fuel": "source", "value": "twh", "unit": "TWh"}
    table = {"file": country.table("long.csv", rows), "where": {"year": 2017}, **keys}
    gwh = generated(country, generation=table).to_series()
    assert gwh[gwh > 0].to_dict() == {("GasGen", "N1"): 2000, ("HydroGen", "S2"): 1000}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("A", "Cole", 1, 45, -95, 5), r"line 2.*'Cole' is not a known fuel.*coal"),
        (("A", "Coal", -1, 45, -95, 5), "line 2.*negative"),
        (("A", "Coal", "", 45, -95, ""), "neither a capacity nor generation"),
        (("A", "Coal", 1, -95, 45, 5), "line 2.*coordinates"),
        (("A", "Coal", 1, 45, 95, 5), "far from every place"),
        (("A", "Coal", 1, 45, -95, 0), "nothing is generated"),
    ],
)
def test_a_faulty_plant_is_named(country, row, message):
    with pytest.raises(InputError, match=message):
        plants(country, row)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("N1", 1), ("N1", 2)], "given twice"),
        ([("N1", 1), ("North", 2)], "covers N1 twice"),
        ([("Nort", 1)], "'Nort' is not a place.*North"),
    ],
)
def test_a_faulty_table_is_named(country, rows, message):
    with pytest.raises(InputError, match=message):
        generated(
            country, generation={"file": country.table("bad.csv", [("place", "coal"), *rows])}
        )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"sector": "Electric"}, "'Electric' is not one commodity.*Electricity"),
        ({"fuels": None}, "needs the key `fuels`"),
        ({"fuels": {"coal": "Cole"}}, "no fuel 'Cole'"),
        ({"fuels": {"peat": "Coal"}}, "'peat' is not a type"),
        ({"generation": None}, "no generation for these places"),
        ({"distribution": 1}, "distribution"),
    ],
)
def test_a_faulty_setting_is_named(country, table, message):
    with pytest.raises(InputError, match=message):
        generated(country, **table)


def test_dear_fuel_takes_its_value_from_distribution_and_not_from_hydro():
    """Gas is 56% of all costs, and so needs 70%. Hydro keeps half of its even 25%."""
    gwh, burns = np.array([0, 1, 0, 0, 1.0]), np.eye(5, 3, dtype=bool) & [False, True, False]
    parts = divide_costs(np.array([0, 56.0, 0]), 100, gwh, burns, 2, Settings())
    np.testing.assert_allclose(parts.output, [0, 0.7, 0, 0, 0.125, 0.175])
    assert parts.unburnt == pytest.approx(0)


@given(st.integers(0, 10**6), st.floats(0.05, 0.95), st.sampled_from([1, 4, 1000]))
def test_any_costs_divide_into_shares(seed, distribution, highest_price):
    rng = np.random.default_rng(seed)
    purchases, gwh = (rng.lognormal(0, 2, n) * (rng.random(n) < 0.7) for n in (6, 9))
    costs = purchases.sum() + rng.lognormal()
    settings = Settings(distribution=distribution, highest_price=highest_price)
    burns = np.eye(9, 6, dtype=bool) & (np.arange(6) < 3)
    parts = divide_costs(purchases, costs, gwh, burns, 5, settings)
    for shares in (parts.output, parts.inputs, parts.rest):
        assert shares.min() >= 0
        np.testing.assert_allclose(shares.sum(0), 1)
    paid = parts.inputs @ purchases + parts.rest * (costs - purchases.sum())
    np.testing.assert_allclose(paid, parts.output * costs, atol=1e-9)
    np.testing.assert_array_equal(parts.output[:9] > 0, gwh > 0)
