import numpy as np
import pytest
from regional_cases import PLACES

from termcore.errors import InputError

ZONES = [("place", "zone"), ("N1", "A"), ("N2", "A"), ("S1", "B"), ("S2", "B"), ("I1", "B")]


def populations(project, **regions):
    database = project.build(regions=regions).database
    return dict(zip(database.sets["REG"].labels, database.values("population"), strict=True))


@pytest.mark.parametrize(
    ("regions", "expected"),
    [
        ({"column": "state"}, {"North": 400, "South": 500, "Isle": 100}),
        ({"groups": {"Main": ["North", "S1"]}}, {"Main": 650, "S2": 250, "I1": 100}),
        ({"keep": ["The Isle", "n2"], "rest": "Rest"}, {"N2": 300, "I1": 100, "Rest": 600}),
        ({"keep": ["North"], "rest": "Rest"}, {"N1": 100, "N2": 300, "Rest": 600}),
        ({"column": "state", "keep": ["North"], "rest": "Rest"}, {"North": 400, "Rest": 600}),
        (
            {"column": "state", "keep": ["N2"]},
            {"North": 100, "N2": 300, "South": 500, "Isle": 100},
        ),
        (
            {"column": "state", "groups": {"West": ["S1"]}, "keep": ["South"], "rest": "Rest"},
            {"West": 250, "South": 250, "Rest": 500},
        ),
    ],
)
def test_ways_to_group(project, regions, expected):
    assert list(populations(project, **regions).items()) == list(expected.items())


def test_a_mapping_may_split_a_place(project):
    rows = [("place", "zone", "share"), ("North", "A", 1), ("I1", "B", 1), ("S2", "B", 1)]
    mapping = project.table("zones.csv", [*rows, ("S1", "A", 0.2), ("S1", "B", 0.8)])
    assert populations(project, mapping=mapping) == pytest.approx({"A": 450, "B": 550})
    mines = project.build(regions={"mapping": mapping}).database["capital_income"].sel(IND="Mine")
    np.testing.assert_allclose(mines / mines.sum(), [0.15, 0.85])


def test_a_mapping_s_columns_may_come_in_any_order(project):
    rows = [(zone, row[1], place) for (place, zone), row in zip(ZONES, PLACES, strict=True)]
    rows[0] = ("zone", "name", "place")
    assert populations(project, mapping=project.table("zones.csv", rows)) == {"A": 400, "B": 600}
    two = project.table("zones.csv", [(*row, row[1] + "2") for row in ZONES])
    with pytest.raises(InputError, match="which of the columns zone, zone2 holds the groups"):
        populations(project, mapping=two)


def test_rest_takes_what_a_mapping_omits(project):
    mapping = project.table("zones.csv", ZONES[1:3])
    assert populations(project, mapping=mapping, rest="Rest") == {"A": 400, "Rest": 600}


def test_regions_keep_their_names_and_groups(project):
    names = project.table("names.csv", [("label", "code", "title"), ("Sun", "07", "Sun Belt")])
    regions = {"groups": {"Sun": ["South", "I1"]}, "names": names}
    found = project.build(regions=regions).database.sets["REG"]
    assert found.titles == ("North One", "North Two", "Sun Belt")
    assert found.codes == ("", "", "07")
    assert found.groups == {"North": ("N1", "N2")}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (ZONES[:-1], "gives no group for I1"),
        ([*ZONES, ("N1", "B")], "lists N1 more than once"),
        ([*ZONES, ("N3", "B")], "zones.csv.*'N3' is unknown"),
        ([("place", "zone", "share"), ("North", "A", 0.5)], "N1, N2 with shares that add to less"),
        ([("place", "zone", "share"), ("North", "A", -1)], "from 0 to 1"),
    ],
)
def test_faulty_mappings_are_refused(project, rows, message):
    with pytest.raises(InputError, match=message):
        populations(project, mapping=project.table("zones.csv", rows))


@pytest.mark.parametrize(
    ("regions", "message"),
    [
        ({"groups": {"A": ["North"], "B": ["N2"]}}, "N2 is in both A and B"),
        ({"groups": {"A": ["N1"]}, "keep": ["N1"], "rest": "R"}, "N1 is both kept and in"),
        ({"groups": {"A": []}}, "the group A is empty"),
        ({"groups": {"N2": ["N1"]}}, "has the label of another"),
        ({"keep": ["N1"]}, "keep needs a label for all the others"),
        ({"column": "state", "keep": ["North"]}, "keep needs a label for all the others"),
        ({"keep": ["N1"], "rest": "N1"}, "has the label of another"),
        ({"column": "stat"}, "no column 'stat'. Did you mean 'state'"),
    ],
)
def test_faulty_groups_are_refused(project, regions, message):
    with pytest.raises(InputError, match=message):
        populations(project, **regions)


def test_swapped_coordinates_are_refused(project):
    with pytest.raises(InputError, match=r"places.csv.*latitude must be a number from -90 to 90"):
        project.build(places={"latitude": "longitude", "longitude": "latitude"})


def test_missing_distances_are_shortest_paths(project):
    chain = [("from", "to", "km"), ("N1", "N2", 10), ("N2", "S1", 20), ("S1", "S2", 30)]
    with pytest.raises(InputError, match="no route from N1 to I1"):
        project.build(places={"distances": project.table("km.csv", chain)})
    file = project.table("km.csv", [*chain, ("I1", "S2", 40)])
    distance = project.build(places={"distances": file}).database.values("distance")
    np.testing.assert_allclose(distance[0], [5, 10, 30, 60, 100])
    labels = [row[0] for row in PLACES[1:]]
    square = [("", *labels), *([label, *row] for label, row in zip(labels, distance, strict=True))]
    again = project.build(places={"distances": project.table("km.csv", square)})
    np.testing.assert_allclose(again.database.values("distance"), distance)
