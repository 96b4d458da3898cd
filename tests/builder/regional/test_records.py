import shutil

import pytest

import termcore
from termcore import Database
from termcore.builder.records import record_recipe
from termcore.plugin import find_recipe, survey


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TERMCORE_CACHE", str(tmp_path / "cache"))


def with_about(database, **about):
    return Database(database.sets, database.arrays, database.schema, about)


def test_the_record_survives_aggregation_files_results_and_a_new_title(project):
    built = project.build(regions={"column": "state"})
    merged = termcore.aggregate(built.database, regions={"Main": ["North", "South"]})
    retitled = with_about(merged, **{**merged.about, "title": find_recipe("us").title})
    termcore.save(retitled, project.folder / "saved.har")
    termcore.simulate(database=project.folder / "saved.har", out=project.folder / "result")
    stored = termcore.load_result(project.folder / "result").base_database
    mended = termcore.build_database({"rebalance": {"database": project.folder / "saved.har"}})
    for database in (stored, mended.database):
        recipe = find_recipe(database)
        assert recipe.with_files(str) == built.recipe.with_files(str)
    assert len(survey(recipe).places.names) == 5


def test_a_bundled_recipe_is_recorded_without_a_path(project):
    database = project.build().database
    assert record_recipe(database, find_recipe("china")).about["recipe"] == "china"
    heir = find_recipe("us").extend("mine", {"regions": {"keep": ["IA"]}}, project.folder)
    recorded = record_recipe(database, heir)
    assert "datasets" not in recorded.about["recipe"]
    assert find_recipe(recorded).with_files(str) == heir.with_files(str)


def test_a_database_without_a_record_is_known_by_its_title(project):
    title = f"{find_recipe('us').title}, aggregated to 4 x 4"
    assert find_recipe(with_about(project.build().database, title=title)).base == "us"


def test_moved_files_are_found_and_changed_ones_are_not_used(
    project, tmp_path_factory, monkeypatch
):
    database = termcore.load(project.recipe())
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    for name in ("recipe.toml", "national.nc", "places.csv", "output.csv"):
        shutil.move(project.folder / name, elsewhere)
    assert find_recipe(database) is None
    shared_entry = termcore.load(elsewhere / "recipe.toml")
    assert find_recipe(shared_entry).document["places"]["file"] == str(elsewhere / "places.csv")
    monkeypatch.chdir(elsewhere)
    assert find_recipe(database).document["places"]["file"] == str(elsewhere / "places.csv")
    with (elsewhere / "output.csv").open("a") as stream:
        stream.write("\n")
    assert find_recipe(database) is None
