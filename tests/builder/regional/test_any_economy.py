"""Whatever the economy, a build balances, adds back, and keeps its zeros."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from regional_cases import MONEY, PLACES, Project, nation, random_project, shares

from termcore.builder import build
from termcore.database.aggregation import aggregate
from termcore.errors import InputError


@given(
    seed=st.integers(0, 10**6),
    sizes=st.tuples(st.integers(3, 7), st.integers(1, 8), st.integers(1, 12), st.integers(0, 2)),
    method=st.sampled_from(["term", "gravity", "lmpst"]),
    local=st.lists(st.sampled_from(["C0", "C1", "C2"]), unique=True),
    secondary=st.sampled_from([0, 0.02]),
    types=st.integers(1, 3),
    imported_only=st.integers(0, 1),
)
def test_random_economies(
    tmp_path_factory, seed, sizes, method, local, secondary, types, imported_only
):
    options = {"secondary": secondary, "types": types, "imported_only": imported_only}
    project = random_project(tmp_path_factory.mktemp("random"), seed, *sizes, **options)
    trade = {"method": method, "local": local, "local_tolerance": 1}
    database = project.build(trade=trade).database  # which checks balance and national totals
    budget = database.values("household_purchases")
    marginal = budget * database.values("expenditure_elasticity")
    np.testing.assert_allclose(marginal.sum(0), budget.sum(0))


def test_an_absent_industry_has_exactly_nothing(project):
    database = project.build().database
    for name in ("make", "wages", "capital_income", "stocks", "invest"):
        assert not database[name].sel(IND="Mine", REG=["N1", "N2", "I1"]).any()
    assert not database["use"].sel(USR="Mine", REG="N1").any()
    assert not database["trade"].sel(COM="Mine", SRC="dom", ORG="N1").any()
    assert database["trade"].sel(COM="Mine", SRC="dom", REG="N1").any()


def test_a_recipe_without_places_builds_one_region(project):
    built = build({"national": {"database": str(project.folder / "national.nc")}})
    assert built.database.sets["REG"].labels == ("Nation",)
    np.testing.assert_allclose(built.database.values("make")[..., 0], built.national.values("make"))


STATES = {"North": ["N1", "N2"], "South": ["S1", "S2"], "Isle": ["I1"]}


def split_and_original(project, **tables):
    original = project.build(regions={"column": "state"}, **tables).database
    return aggregate(project.build(**tables).database, regions=STATES), original


def test_split_regions_add_up_to_the_original_where_distance_plays_no_part(project):
    tables = {"trade": {"method": "lmpst", "local": ["Homes"]}, "margins": {"distance": []}}
    merged, original = split_and_original(project, **tables)
    for name in (*MONEY, "population"):
        np.testing.assert_allclose(merged.values(name), original.values(name), 1e-9, 1e-9)


def test_with_gravity_split_regions_add_up_in_all_but_trade_and_its_margins(project):
    merged, original = split_and_original(project)
    for name in ("tax", "wages", "capital_income", "production_tax", "stocks", "population"):
        np.testing.assert_allclose(merged.values(name), original.values(name), rtol=1e-9)
    bought = (database.values("trade").sum(2) for database in (merged, original))
    np.testing.assert_allclose(*bought, rtol=1e-9)
    np.testing.assert_allclose(merged.values("make"), original.values("make"), rtol=0.01)


def test_aggregating_sectors_first_gives_the_same_regional_incomes(project):
    groups = {"Goods": ["Farm", "Mine", "Mill"]}
    first = project.build(sectors={"groups": groups}).database
    after = aggregate(project.build().database, sectors=groups)
    assert first.sets["IND"].labels == ("Goods", "Homes", "Shop", "Truck")
    for name in ("capital_income", "land_income"):
        np.testing.assert_allclose(first.values(name), after.values(name))
    np.testing.assert_allclose(first.values("wages").sum(1), after.values("wages").sum(1))


def test_household_types_have_their_own_shares(tmp_path):
    project = Project(tmp_path, nation(types=2))
    rich = project.table("rich.csv", [("place", "value"), ("N1", 3), ("S1", 1)])
    activity = {"households": {"file": rich, "types": ["H1"]}}
    database = project.build(activity=activity, margins={"distance": []}).database
    spending = shares(database.values("household_purchases").sum(0))
    np.testing.assert_allclose(spending[1], [0.75, 0, 0.25, 0, 0])
    np.testing.assert_allclose(spending[0], shares(database.values("wages").sum((0, 1))))


def test_a_database_too_large_for_memory_is_refused_at_once(tmp_path):
    project = Project(tmp_path)
    rows = [("label", "population"), *((f"P{k}", 1) for k in range(6000))]
    project.base["places"] = {"file": project.table("places.csv", rows)}
    with pytest.raises(InputError, match=r"6000 regions needs about .* Group the places"):
        project.build()


def test_a_region_with_nothing_in_it_is_built_and_reported(project):
    project.table("places.csv", [*PLACES, ("Sea", "At Sea", "Isle", 30, -130, 0, 0)])
    assert "Nothing is produced in Sea." in str(project.build().report)
