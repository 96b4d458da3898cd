"""Each plugin says what had no effect, and where one of its limits decides an answer."""

import pytest
from small_world import small_world
from splitting_cases import Country
from topdown_cases import spread, subregion_table

import termcore


def notes_of(result):
    return " ".join(result.run.get("notes", ()))


@pytest.fixture(scope="module")
def country(tmp_path_factory):
    return Country(tmp_path_factory.mktemp("country"))


def test_power_says_when_buyers_cannot_switch_and_when_jobs_come_from_the_shocks(country):
    database = country.built(electricity_split={}).database

    def run(shocks, elasticity=0):
        settings = {"plugins": ["electricity_split"], "closure": "long-run", "shocks": shocks}
        parameters = {"generation_elasticity": elasticity}
        return notes_of(termcore.simulate(database=database, parameters=parameters, **settings))

    assert "hardly switch" in run({"atot[CoalGen, *]": 30})
    assert "intermittency" in run({"atot[CoalGen, *]": 60}, 3)
    assert "employs more people" in run({"atot[CoalGen, *]": 40, "aint_s[CoalGen, *, *]": -25})
    assert "switch" not in run({"fgovgen": 1})


def test_a_build_says_which_keys_and_columns_of_the_plants_are_unused(country):
    plants = country.folder / "few.csv"
    plants.write_text("at,primary_fuel,capacity_mw,output_mwh\nN1,Coal,9,5\nS1,Wind,4,3\n")
    source = {"file": "few.csv", "place": "at", "ignore": ["Atlantis"], "year": 2015}
    report = str(country.built(electricity_split={"plants": source, "generation": None}).report)
    assert "are not read: output_mwh" in report
    assert "`ignore` has no effect on Atlantis" in report
    assert "`year` has no effect" in report


def test_water_says_when_shippers_cannot_switch(country):
    database = country.built(water_transport={}).database
    settings = {"database": database, "plugins": ["water_transport"]}
    low = {"shocks": {"waterway_cost[Long]": 50}}
    assert "cannot switch" in notes_of(termcore.simulate(**settings, **low))
    free = termcore.simulate(**settings, **low, parameters={"mode_elasticity": 2})
    assert "cannot switch" not in notes_of(free)
    assert "waterway" not in notes_of(termcore.simulate(**settings, shocks={"fgovgen": 1}))


def test_tariffs_say_when_there_are_none_to_remove(economy, tmp_path):
    settings = {"plugins": ["trade_taxes"], "shocks": {"tariff": "to 0"}}
    assert "none to remove" in notes_of(termcore.simulate(database=economy, **settings))
    world = small_world(tmp_path)
    assert "none to remove" not in notes_of(termcore.simulate(database=world, **settings))


def test_topdown_names_the_shocks_that_it_cannot_place_or_that_move_nothing(economy, tmp_path):
    shares = {"ports[Com1, *]": 10, "ports[Com2, Reg0_0]": 10}
    table = subregion_table(economy, tmp_path)
    notes = notes_of(spread(economy, {"aprim[Ind1, Reg1]": 5}, "short-run", shares, table=table))
    assert "spread aprim[Ind1, Reg1] over all" in notes
    assert "no effect: the shock ports[Com1, *]" in notes
    assert "Com2" not in notes
