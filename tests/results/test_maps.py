"""Finding the outlines of regions, and the values that a map offers."""

import json

import numpy as np
import pytest
import xarray
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from plugin_cases import plugin
from report_cases import SHOCKS, page_data, square, write_geojson

import termcore
from termcore import InputError, Set
from termcore.cli import main
from termcore.formats.outlines import read_outlines
from termcore.results.report import maps
from termcore.results.report.atlas import areas_of, read_vendored

COUNTIES = json.loads(read_vendored("index.json"))["counties"]
SQUARES = [square(0, 50), square(1, 50), square(2, 50)]


def figure_of(drawn):
    return page_data(drawn.page)["figures"][0]


def wests(page):
    """The western edge of each region's first polygon."""
    shapes = page_data(page)["places"]["REG"]["shapes"]
    return [
        round(min(x for x, _ in polygons[0][0]), 2) if polygons else None for polygons in shapes
    ]


def test_every_known_place_has_an_outline():
    index = json.loads(read_vendored("index.json"))
    known = index | {"counties": [county for own in COUNTIES.values() for county in own]}
    known["provinces"] = set(known.pop("prefectures").values())
    assert [len(known[atlas]) for atlas in ("states", "counties", "provinces")] == [51, 3142, 31]
    for atlas, ids in known.items():
        areas = json.loads(read_vendored(f"{atlas}.json"))["objects"]["areas"]["geometries"]
        assert set(ids) <= {area["id"] for area in areas}


@pytest.mark.parametrize(
    ("regions", "expected"),
    [
        (Set(["IA", "NewYork"]), {"states": [["IA"], ["NY"]]}),
        (Set(["Both"], places=[COUNTIES["IA"] + COUNTIES["NE"]]), {"states": [["IA", "NE"]]}),
        (Set(["Story", "Polk"], ["19169", "19153"]), {"counties": [["19169"], ["19153"]]}),
        (Set(["USA", "CHN", "ROW"]), {"countries": [["USA"], ["CHN"], []]}),
        (Set(["CAN", "CA"]), {"countries": [["CAN"], []], "states": [[], ["CA"]]}),
        (Set(["DE", "19169"]), {"counties": [COUNTIES["DE"], ["19169"]]}),
        (Set(["NSW", "VIC", "QLD", "SA", "WA", "TAS", "NT", "ACT"]), {}),
        (Set(["DE", "FR", "IT", "ES", "MT"]), {}),
    ],
)
def test_regions_are_recognised(regions, expected):
    assert areas_of(regions, ()) == expected


def test_coordinates_overrule_codes_that_only_look_american():
    brazil = Set(["PA", "MA", "MT"])
    assert areas_of(brazil, [[-52, -4], [-45, -5], [-56, -13]]) == {}


@given(st.integers(0, 10**6), st.integers(1, 30))
def test_any_grouping_of_counties_is_drawn_whole(seed, count):
    counties = np.concatenate(list(COUNTIES.values()))
    homes = np.random.default_rng(seed).integers(count + 1, size=len(counties))
    places = [counties[homes == k].tolist() for k in range(count + 1)]
    regions = Set([f"R{k}" for k in range(count + 1)], places=places)
    assert areas_of(regions, ()) == {"counties": places}


@pytest.mark.parametrize(
    "selection", ["xgdpexp", "xtot[Ind0]", "xtot[Ind1, KS|IA]", "xtrad[Com1, dom, *, NE]"]
)
def test_a_map_has_each_regions_value(run, selection):
    result, _ = run
    (layer,) = figure_of(result.map(selection))["layers"]
    (axis,) = result[selection].dims
    expected = result[selection].reindex({axis: ["IA", "NE", "KS"]})
    np.testing.assert_allclose(np.array(layer["values"][0], float), expected, atol=1e-4)


def test_open_axes_become_choices_and_the_largest_are_kept(run, monkeypatch):
    result, _ = run
    layers = figure_of(result.map("xhouhtot"))["layers"]
    assert [layer["title"] for layer in layers] == ["Hou0", "Hou1"]
    np.testing.assert_allclose(layers[1]["values"][0], result["xhouhtot[*, Hou1]"], atol=1e-4)
    monkeypatch.setattr(maps, "_MOST_VALUES", 9)
    figure = figure_of(result.map("xgdpexp", "aprim"))
    assert [layer["title"] for layer in figure["layers"]][1:] == ["Ind1", "Ind2"]
    assert figure["omitted"] == 3


def test_a_plugins_axis_brings_its_titles_and_places(plains, tmp_path):
    towns = Set(["a", "b"], titles=["Ames", "Boone"])
    coords = {"TOWN": ["a", "b"], "latitude": ("TOWN", [42, 43]), "longitude": ("TOWN", [-93, -94])}
    extra = xarray.DataArray([1.0, 2.0], coords, "TOWN", attrs={"sets": {"TOWN": towns}})
    own = plugin("towns", termcore_after_solve=lambda: {"trade_of": extra})
    termcore.simulate(database=plains, plugins=[own], out=tmp_path)
    result = termcore.load_result(tmp_path)
    assert result["trade_of[Boone]"] == 2
    where = page_data(result.map("trade_of").page)["places"]["TOWN"]
    assert (where["names"], where["points"]) == (["Ames", "Boone"], [[-93, 42], [-94, 43]])
    with pytest.raises(InputError, match="one set of places"):
        result.map("trade_of", "xgdpexp")


@pytest.mark.parametrize("names", [("KS", "ia", "NE"), (20, 19.0, "031"), ("KANSAS", "Íowa", "31")])
def test_features_are_matched_by_label_code_or_title(run, tmp_path, names):
    properties = ({"id": k + 19, "name": name} for k, name in enumerate(names))
    path = write_geojson(tmp_path / "map.geojson", SQUARES, *properties)
    assert wests(run[0].map("xgdpexp", map=path).page) == [1, 2, 0]


def test_the_key_chooses_between_properties(run, tmp_path):
    pairs = zip(("IA", "NE", "KS"), ("KS", "NE", "IA"), strict=True)
    path = write_geojson(tmp_path / "map.json", SQUARES, *({"a": a, "b": b} for a, b in pairs))
    assert wests(run[0].map("xgdpexp", map=path, map_key="b").page) == [2, 1, 0]
    with pytest.raises(InputError, match=r"'a' and 'b'.*map_key"):
        run[0].map("xgdpexp", map=path)
    with pytest.raises(InputError, match="has no 'bb'"):
        run[0].map("xgdpexp", map=path, map_key="bb")


def test_topojson_is_decoded(tmp_path):
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.5, 2], "translate": [10, 20]},
        "arcs": [[[0, 0], [2, 0], [0, 1]], [[0, 0], [0, 1], [2, 0]]],
        "objects": {"one": {"type": "Polygon", "arcs": [[0, -2]], "id": "IA"}},
    }
    (tmp_path / "map.json").write_text(json.dumps(topology))
    ((outline,),) = read_outlines(tmp_path / "map.json")
    assert outline.names == {"id": "IA"}
    ring = [[10, 20], [11, 20], [11, 22], [11, 22], [10, 22], [10, 20]]
    assert outline.polygons[0][0].tolist() == ring


def test_the_scenarios_map_is_kept_with_the_result(plains, tmp_path):
    path = write_geojson(tmp_path / "map.json", SQUARES[:2], {"name": "NE"}, {"name": "IA"})
    with pytest.warns(UserWarning, match="no outline for KS"):
        termcore.simulate(database=plains, shocks=SHOCKS, map=path, out=tmp_path / "out")
    other = write_geojson(path, SQUARES, *({"name": name} for name in ("KS", "IA", "NE")))
    for options, expected in (([], [1, 0, None]), (["--map", str(other)], [1, 2, 0])):
        assert CliRunner().invoke(main, ["report", str(tmp_path / "out"), *options]).exit_code == 0
        assert wests((tmp_path / "out/report.html").read_text("utf-8")) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("PK not a map", "is not JSON"),
        ("[1, 2]", "lacks 'type'"),
        ('{"type": "FeatureCollection", "features": []}', "has no polygons"),
        ('{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[1]]}}', "formed"),
        (None, "first feature has name = 'Texas'"),
    ],
)
def test_a_bad_map_is_refused_before_the_solve(plains, tmp_path, content, cause):
    path = write_geojson(tmp_path / "map.json", SQUARES[:1], {"name": "Texas"})
    if content:
        path.write_text(content)
    never = plugin("never", termcore_before_solve=lambda: pytest.fail("It began to solve."))
    with pytest.raises(InputError, match=cause):
        termcore.simulate(database=plains, plugins=[never], map=path)
