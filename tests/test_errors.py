"""An error names the setting at fault, so that a form can point to it."""

import pickle

import pandas as pd
import pytest

import termcore
from termcore import InputError
from termcore.errors import in_field

YEARS = {"plugins": ["dynamics"]}


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"database": "nowhere.nc"}, ("database",)),
        ({"sets": "nowhere.har"}, ("sets",)),
        ({"plugins": ["dynamic"]}, ("plugins",)),
        ({"map": "nowhere.json"}, ("map",)),
        ({"closure": "medium-run"}, ("closure",)),
        ({"variant": 1999}, ("variant",)),
        ({"method": "newton"}, ("method",)),
        ({"steps": 3}, ("steps",)),
        ({"method": "gragg", "steps": [2, 3]}, ("steps",)),
        ({"method": "euler", "steps": [2, "x"]}, ("steps", 1)),
        ({"method": "euler", "subintervals": 0}, ("subintervals",)),
        ({"tolerance": 1}, ("tolerance",)),
        ({"titel": "A"}, ("titel",)),
        ({"swaps": ["xcap = fgret", "phi = aprim"]}, ("swaps", 1)),
        ({"shocks": {"phi": 1, "xtot": 1}}, ("shocks", "xtot")),
        ({"shocks": ["phi"]}, ("shocks", "phi")),
        ({"shocks": {"aprim": pd.Series([1.0])}}, ("shocks", "aprim")),
        ({"shocks": {"a": {"phi": 1}, "b": {"aprim[Ind9]": 1}}}, ("shocks", "b", "aprim[Ind9]")),
        ({"shocks": {"aprim": 1, "aprim[Ind1]": 1}}, ("shocks", "aprim[Ind1]")),
        ({"shocks": {"phi": 1}, "overrides": {"aprim": -200}}, ("overrides", "aprim")),
        ({"groups": {"West": ["Reg7"]}, "shocks": {"aprim[*, west]": 1}}, ("groups", "West")),
        ({"groups": {"West": ["Reg7"]}, "swaps": ["xcap[*, West] = fgret"]}, ("groups", "West")),
        ({"parameters": {"SIGMAPRIM": "high"}}, ("parameters", "SIGMAPRIM")),
        ({"parameters": {"SIGMAPRIM": -1}}, ("parameters", "SIGMAPRIM")),
        ({"plugins": ["topdown"], "topdown": {"within": ["Reg7"]}}, ("topdown",)),
        ({"parameters": {"SIGMA": 1}}, ("parameters", "SIGMA")),
        ({"aggregate": {"regions": {"keep": ["Reg7"]}}}, ("aggregate", "regions")),
        ({"aggregate": {"region": "a.csv"}}, ("aggregate", "region")),
        ({"method": "johansen", "subtotals": {"A": ["xtot"]}}, ("subtotals", "A")),
        ({"dynamics": {"periods": 2}}, ("dynamics",)),
        (YEARS | {"dynamics": {"period": 2}}, ("dynamics", "period")),
        (YEARS | {"dynamics": {"baseline": {"growth": 90}}}, ("dynamics", "baseline", "growth")),
    ],
)
def test_a_faulty_setting_is_the_errors_field(economy, settings, field):
    with pytest.raises(InputError) as caught:
        termcore.simulate(**{"database": economy} | settings)
    assert caught.value.field == field


@pytest.mark.parametrize(
    ("recipe", "field"),
    [
        ({"rebalance": {"database": "nowhere.nc"}}, ("rebalance", "database")),
        ({"extends": "us", "trade": {"exponnent": 1}}, ("trade", "exponnent")),
        ({"extends": "us", "trad": {}}, ("trad",)),
        ({"extends": "usa"}, ("extends",)),
    ],
)
def test_a_recipes_faulty_key_is_the_errors_field(recipe, field):
    with pytest.raises(InputError) as caught:
        termcore.build_database(recipe)
    assert caught.value.field == field


def test_a_studys_faulty_key_is_the_errors_field(economy):
    for name in ("sensitivity", "sweep"):
        with pytest.raises(InputError) as caught:
            getattr(termcore, name)(database=economy, workers=0, **{name: {"vary": 3}})
        assert caught.value.field == (name, "vary")


def test_the_field_survives_rewording_and_the_journey_from_a_worker():
    with pytest.raises(InputError) as caught, in_field("carbon"):
        try:
            raise InputError("It is negative.", field=["emissions", 2])
        except InputError as error:
            raise InputError(f"In the table: {error}") from None
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.field) == ("In the table: It is negative.", ("carbon", "emissions", 2))


def test_another_error_met_while_handling_one_does_not_take_its_field():
    with pytest.raises(InputError) as caught:
        try:
            raise InputError("The first.", field=["closure"])
        except InputError:
            termcore.load("nowhere")
    assert caught.value.field == ()
