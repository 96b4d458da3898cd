"""Recipes that extend one another, and the steps that plugins add."""

import numpy as np
import pytest
from attrs import evolve, frozen
from click.testing import CliRunner

import termcore
from termcore.builder import BuildStep, build
from termcore.builder.national import split_sector
from termcore.builder.steps import order_steps
from termcore.cli import main
from termcore.database import Data, Set
from termcore.errors import InputError
from termcore.formats.databases import read_database
from termcore.support.progress import listening


def heir(project, text, **inherited):
    project.recipe(**inherited)
    (project.folder / "mine").mkdir(exist_ok=True)
    path = project.folder / "mine" / "mine.toml"
    path.write_text(f'extends = "../recipe.toml"\n{text}')
    return path


def test_a_recipe_overrides_only_what_it_names(project):
    path = heir(project, '[regions.groups]\nWest = ["S1"]', regions={"column": "state"})
    (path.parent / "places.csv").write_text("a file of the same name, which is not the one meant")
    database = build(path).database
    assert database.sets["REG"].labels == ("North", "West", "South", "Isle")
    assert database.about["title"] == "mine"


def test_a_listed_table_follows_the_inherited_ones(project):
    def mines(text):
        path = heir(project, text)
        (path.parent / "farms.csv").write_text("place,sector,value\nN1,Farm,1\n")
        income = build(path).database["capital_income"]
        return [np.count_nonzero(income.sel(IND=sector)) for sector in ("Farm", "Mine")]

    assert mines('[[activity.output]]\nfile = "farms.csv"') == [1, 2]
    assert mines('[activity.output]\nfile = "farms.csv"') == [1, 5]
    assert mines("[activity]\noutput = []") == [5, 5]


def test_a_new_mapping_takes_the_place_of_the_inherited_grouping(project):
    path = heir(project, '[regions]\nmapping = "zones.csv"', regions={"column": "state"})
    (path.parent / "zones.csv").write_text("place,zone\nNorth,A\nSouth,A\nIsle,B\n")
    assert build(path).database.sets["REG"].labels == ("A", "B")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[region]\nrest = 'A'", "does not use 'region'. Did you mean 'regions'"),
        ("[trade]\nlocale = []", "key locale: there is no such key. Did you mean 'local'"),
        ("[trade]\nmethod = 'gravitas'", "Did you mean 'gravity'"),
        ("[trade]\ncross_hauling = 2", "cross_hauling"),
        ("[trade]\nlocal = ['Home']", "trade.local: 'Home' is unknown. Did you mean 'Homes'"),
        ("[trade]\nexponent = -1", "exponent for Farm is -1"),
        ("[margins]\ndistance = ['Mill']", "margins.distance: 'Mill' is unknown"),
        ("[margins]\nislands = ['Isle']", "Give both or neither"),
        ("[sectors]\nmapping = 'none.csv'", "There is no file"),
        ("format = 2", "Upgrade termcore"),
    ],
)
def test_faulty_recipes_are_refused(project, text, message):
    with pytest.raises(InputError, match=message):
        build(heir(project, text))


def test_recipes_that_lead_nowhere_are_refused(project):
    with pytest.raises(InputError, match="in a circle"):
        build(project.recipe(extends="recipe.toml"))
    with pytest.raises(InputError, match="Did you mean 'us-detail'"):
        termcore.build_database({"extends": "us-detial"})
    with pytest.raises(InputError, match=r"needs a table \[national\]"):
        build({})


def step(name, **place):
    return BuildStep(name, lambda state: state, **place)


def test_steps_run_in_the_same_order_however_they_arrive():
    standard = [step("first"), step("last")]
    added = [step("b", after="first"), step("a", after="first"), step("c", before="b")]
    for arrival in (added, added[::-1]):
        assert [s.name for s in order_steps(standard, arrival)] == ["first", "a", "c", "b", "last"]


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ([step("a", after="gravty")], "Did you mean 'gravity'"),
        ([step("a")], "either before= or after="),
        ([step("ras", after="gravity")], "Two build steps are named ras"),
        ([step("a", after="b"), step("b", after="a")], "placed only by each other"),
        ([BuildStep("a", lambda state: None, after="ras")], "must return state.replace"),
        ([BuildStep("a", lambda s: s.shares, after="national")], "after the step 'shares'"),
    ],
)
def test_misplaced_steps_are_refused(project, added, message):
    with pytest.raises(InputError, match=message):
        project.build(added)


def test_a_plugin_splits_a_sector_places_a_part_and_adds_an_array(project):
    @frozen
    class Settings:
        wheat: float

    def split(state):
        wheat = state.recipe.table("wheat", Settings).wheat
        parts = Set(["Wheat", "Pigs"])
        return state.replace(
            national=split_sector(state.national, "Farm", parts, [wheat, 1 - wheat])
        )

    def place(state):
        rows = {kind: getattr(state.shares, kind).copy() for kind in ("output", "wages", "capital")}
        for shares in rows.values():
            shares[0] = [1, 0, 0, 0, 0]
        return state.replace(shares=evolve(state.shares, **rows))

    def count(state):
        return state.replace(database=state.database.replace(silos=np.arange(5.0)))

    steps = [
        BuildStep("split", split, after="sectors", table="wheat"),
        BuildStep("place", place, after="shares"),
        BuildStep("count", count, after="assemble"),
    ]
    declarations = [Data("silos", "REG")]
    parameters = {"origin_elasticity": {"Farm": 2, "Pigs": 3}}
    built = project.build(steps, declarations, wheat={"wheat": 0.25}, parameters=parameters)
    income = built.database.values("capital_income")
    np.testing.assert_allclose(
        income[:2] / income[:2].sum(), [[0.25, 0, 0, 0, 0], np.array([50, 20, 15, 10, 5]) * 0.0075]
    )
    np.testing.assert_allclose(built.database.values("origin_elasticity")[:3], [2, 3, 5])
    assert built.database["silos"].sel(REG="I1") == 4


def test_a_plugin_s_faulty_shares_and_missing_arrays_are_refused(project):
    def halve(state):
        return state.replace(shares=evolve(state.shares, wages=state.shares.wages / 2))

    with pytest.raises(InputError, match=r"shares of wages .* those of Farm, Mine"):
        project.build([BuildStep("halve", halve, after="local")])
    with pytest.raises(InputError, match="lacks silos"):
        project.build(declarations=[Data("silos", "REG")])


def test_a_plugin_closes_a_route(project):
    def embargo(state):
        def sourcing(market):
            shares = state.sourcing(market).copy()
            shares[0, 4] = 0
            return shares / shares.sum(0)

        return state.replace(sourcing=sourcing)

    database = project.build([BuildStep("embargo", embargo, after="observed")]).database
    assert not database["trade"].sel(ORG="N1", REG="I1").any()


def test_an_optional_step_is_left_out_where_it_has_no_place():
    added = [step("a", after="absent", optional=True), step("b", after="first", optional=True)]
    assert [s.name for s in order_steps([step("first")], added)] == ["first", "b"]


def test_a_plugin_makes_the_database_in_its_own_way(project):
    made = project.build().database
    start = BuildStep("mine", lambda state: state.replace(database=made), starts=True, table="mine")
    built = build({"mine": {}, "regions": {"keep": "I1", "rest": "Main"}}, [start])
    assert built.database.sets["REG"].labels == ("I1", "Main")
    assert project.build([start]).national is not None


def test_the_command_writes_the_database_and_its_report(project, monkeypatch):
    def run(out):
        return CliRunner().invoke(main, ["build", "recipe.toml", "--out", out])

    monkeypatch.chdir(project.folder)
    expected = project.build().database
    assert "and new.report.md" in run("new.har").output
    assert "## Moved" in (project.folder / "new.report.md").read_text()
    np.testing.assert_allclose(
        read_database("new.har").values("trade"), expected.values("trade"), 1e-6
    )
    national = (project.folder / "national.nc").read_bytes()
    for refused in map(run, ("national.nc", "new.csv")):
        assert refused.exit_code == 2
    assert (project.folder / "national.nc").read_bytes() == national


def test_a_build_reports_its_progress(project):
    heard = []
    with listening(lambda task, fraction: heard.append(task)):
        project.build()
    assert {"Building recipe: gravity", "Balancing trade"} <= set(heard)
