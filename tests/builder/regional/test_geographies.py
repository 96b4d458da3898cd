from pathlib import Path

import numpy as np
import pytest
from regional_cases import OUTPUT

import termcore
from termcore.errors import InputError
from termcore.plugin import find_recipe, survey

CITIES = [
    ("place", "group", "code", "title"),
    ("N2", "Port", "77", "Port City"),
    ("S2", "PORT", "", ""),
]
CODES = [
    ("code", "place", "share"),
    *(("Old", "N1", 1), ("Joint", "S1", 1), ("Joint", "S2", 1)),
    *(("01", "N1", 1), ("01", "N2", 0.25), ("02", "N2", 0.75)),
]
STATES = {"column": "state"}


@pytest.fixture
def country(project, monkeypatch):
    monkeypatch.setenv("TERMCORE_CACHE", str(project.folder / "cache"))
    borders = [("place", "neighbour"), ("N1", "N2"), ("S2", "N2"), ("S1", "S2")]
    project.base["places"] |= {
        "geographies": {"city": {"file": project.table("cities.csv", CITIES)}},
        "neighbours": project.table("borders.csv", borders),
        "other_codes": project.table("codes.csv", CODES),
    }
    return project


def draw(country, **regions):
    return survey(find_recipe(str(country.recipe(regions=regions)))).regions


def describe(regions):
    """Each region's title, or else label, and its people."""
    names = regions.names
    titles = [t or k for k, t in zip(names.labels, names.titles or names.labels, strict=True)]
    return dict(zip(titles, (regions.membership @ regions.places.sizes).round(9), strict=True))


@pytest.mark.parametrize(
    ("regions", "expected"),
    [
        (
            {"by": "city"},
            {"Rest of North": 100, "Port City": 550, "Rest of South": 250, "The Isle": 100},
        ),
        (
            {"by": "city", "keep": ["North"], "rest": "Other"},
            {"Rest of North": 100, "Port City": 550, "Other": 350},
        ),
        (
            {"by": "city", "groups": {"Cold": ["North"]}},
            {"Cold": 400, "Rest of Port City": 250, "Rest of South": 250, "The Isle": 100},
        ),
        ({**STATES, "keep": ["77"], "rest": "Other"}, {"Port City": 550, "Other": 450}),
        (
            {"focus": "N1"},
            {"North One": 100, "North Two": 300, "South": 500, "The Isle": 100},
        ),
        (
            {"focus": "N2"},
            {"North Two": 300, "Neighbours": 350, "Rest of South": 250, "The Isle": 100},
        ),
        (
            {"focus": "Old", "neighbours": False, "rest": "Other"},
            {"North One": 100, "Rest of North": 300, "Other": 600},
        ),
        ({"focus": "I1", "rest": "Other"}, {"The Isle": 100, "Other": 900}),
        (
            {"focus": "Port City", "rest": "Other"},
            {"Port City": 550, "Neighbours": 350, "The Isle": 100},
        ),
        (
            {"focus": {"Cold": ["North"], "Warm": ["I1"]}, "groups": {"Mine": ["S2"]}},
            {"Cold": 400, "The Isle": 100, "South Two": 250, "Rest of South": 250},
        ),
        (
            {**STATES, "groups": {"A": ["1"], "B": ["Joint"]}},
            {"A": 175, "Rest of North": 225, "B": 500, "The Isle": 100},
        ),
    ],
)
def test_named_geographies(country, regions, expected):
    assert describe(draw(country, **regions)) == expected


def test_neighbours_come_from_coordinates_where_there_is_no_table(project):
    regions = draw(project, focus="N1", rest="Other")
    assert regions.names.places[regions.names.find("Neighbours")[0]] == ("N2", "S1")


@pytest.mark.parametrize(
    ("regions", "message"),
    [
        ({"by": "cities"}, "no geography 'cities'. Did you mean 'city'"),
        ({"focus": "N3"}, "'N3' is unknown"),
        ({"focus": "N1", "groups": {"Neighbours": ["S1"]}}, "needs the label Neighbours"),
        ({"neighbours": False}, "neighbours goes with focus"),
    ],
)
def test_faulty_geographies_are_refused(country, regions, message):
    with pytest.raises(InputError, match=message):
        draw(country, **regions)


def test_a_mapping_may_use_another_year_s_codes(country):
    rows = [("place", "group"), ("01", "A"), ("02", "B"), ("Joint", "B"), ("I1", "B")]
    assert describe(draw(country, mapping=country.table("map.csv", rows))) == {"A": 175, "B": 825}


def test_a_table_may_use_another_year_s_codes(country):
    def place_output(*rows):
        table = country.table("new.csv", [("place", "value"), *rows, ("Joint", 0), ("I1", 25)])
        output = {"file": table, "place": "place", "value": "value"}
        recipe = find_recipe(str(country.recipe(activity={"output": output})))
        return survey(recipe).activity.kinds["output"].shares[0]

    expected = [0.2, 0.15 + 0.4, 0, 0, 0.25]  # 01 has 100 people in N1 and 75 in N2
    np.testing.assert_allclose(place_output((1, 35), (2, 40)), expected)
    np.testing.assert_allclose(place_output((1, 35), (2, 40), ("N2", "")), expected)
    with pytest.raises(InputError, match="counts the place N2 twice, among 1, 2, N2"):
        place_output((1, 35), (2, 40), ("N2", 55))


def test_observed_flows_may_use_another_year_s_codes(country):
    def trade(*rows):
        flows = country.table("flows.csv", [("origin", "destination", "value"), *rows])
        return country.build(regions=STATES, trade={"observed": {"file": flows}}).database["trade"]

    others = ("S1", "S1", 9), ("S1", "N1", 1), ("N1", "N1", 5), ("N1", "S1", 3)
    whole = trade(("N2", "S1", 8), ("N2", "N1", 1), *others)
    assert not np.allclose(whole, trade(("N2", "S1", 1), ("N2", "N1", 8), *others))
    np.testing.assert_allclose(trade(("02", "S1", 8), ("02", "N1", 1), *others), whole)


def test_the_whole_s_name_says_that_it_selects_a_remainder(country, recwarn):
    names = [("label", "code", "title"), ("North", "10", "The North")]
    recipe = country.recipe(regions={**STATES, "names": country.table("names.csv", names)})
    focus = {"regions": {"focus": "N1", "neighbours": False}}
    result = termcore.simulate(database=recipe, recipe=focus, shocks={"aprim[Mill, N1]": 1})
    assert 'North is "Rest of The North"' in " ".join(result.run["notes"])
    result.save(country.folder / "out")
    stored = termcore.load_result(country.folder / "out")
    assert stored["xtot[Mill, All of The North]"].size == 2
    remainder = stored["xtot[Mill, Rest of The North]"]
    assert not recwarn.list
    for name in ("North", "10", "the north"):
        with pytest.warns(UserWarning, match=f'{name} selects only "Rest of The North"'):
            assert stored[f"xtot[Mill, {name}]"] == remainder
    merged = termcore.aggregate(result.base_database, regions={"Warm": ["South", "Isle"]})
    with pytest.warns(UserWarning, match='For the whole, select "All of The North"'):
        termcore.simulate(database=merged, shocks={"aprim[Mill, North]": 1})
    again = termcore.simulate(country.folder / "out" / "scenario.toml")
    np.testing.assert_allclose(again["xtot"], result["xtot"])
    with pytest.raises(InputError, match="is built already"):
        termcore.simulate(database=merged, recipe=focus)


def test_what_remains_of_a_sector_is_titled_so(project):
    rows = [("sector", "group", "title")]
    rows += [
        (s, *(("Goods", "All goods") if k < 3 else (s, s))) for k, s in enumerate(OUTPUT[0][1:])
    ]
    sectors = {"mapping": project.table("map.csv", rows), "groups": {"Ore": ["Mine"]}}
    assert project.build(sectors=sectors).database.sets["IND"].titles[0] == "Rest of All goods"


def test_the_united_states():
    def draw_counties(**regions):
        return survey(find_recipe("us").extend("mine", {"regions": regions}, Path())).regions

    regions = draw_counties(
        by="usda_district",
        focus="Des Moines-West Des Moines, IA",
        groups={"Capitol": ["09110"], "Pine": ["46113"], "Fairfax": ["51919"]},
    )
    places = dict(zip(regions.names.labels, regions.names.places, strict=True))
    assert places["Focus"] == ("19049", "19077", "19099", "19121", "19153", "19181")
    assert "19169" in places["Neighbours"] and "19031" in places["EastCentralIA"]
    assert places["Pine"] == ("46102",) and places["Fairfax"] == ("51059", "51600", "51610")
    assert describe(regions)["Capitol"] == pytest.approx(962_000, rel=0.02)
    assert "Rest of Central Iowa" in regions.names.titles


def test_a_label_that_says_it_is_a_remainder_is_left_alone(country):
    rows = [("place", "group"), ("North", "RestNorth"), ("South", "Restful"), ("I1", "Restful")]
    regions = draw(country, mapping=country.table("map.csv", rows), groups={"A": ["N1", "S1"]})
    assert describe(regions) == {"A": 350, "North Two": 300, "Rest of Restful": 350}
