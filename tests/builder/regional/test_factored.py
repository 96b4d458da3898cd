"""The factored form: it balances, adds back, and adds up to the trade between its zones."""

from functools import partial

import numpy as np
import pytest
from factored_cases import leave_no_memory, never_expanding
from hypothesis import given, settings
from hypothesis import strategies as st
from regional_cases import MONEY, PLACES, Project, assert_adds_back, random_project

from termcore.algebra import Formula
from termcore.builder import BuildStep, build
from termcore.builder.regional import zones
from termcore.builder.scaling import ras, zoned
from termcore.database.aggregation import aggregate
from termcore.errors import InputError

FARM, MINE, MILL, HOMES, SHOP, TRUCK = range(6)
N1, N2, S1, S2, I1 = range(5)
DOM, IMP = 0, 1
BY_STATE = {"zones": "state"}
STATES = {"North": ["N1", "N2"], "South": ["S1", "S2"], "Isle": ["I1"]}
GRAVITY = {"method": "gravity", "exponent": 1.5, "home_bias": 3}
MARGINS = {
    "islands": ["Isle"],
    "overland": ["Truck"],
    "weights": {"Isle": {"Shop": 2}},
    "local_bias": {"Shop": 3},
}


def add_ports(project):
    rows = [("sector", "place", "value"), ("Farm", "S1", 3), ("Farm", "S2", 1), ("Mill", "N2", 5)]
    table = {"file": project.table("ports.csv", rows)}
    return {"exports": table, "imports": table}


@settings(max_examples=15)
@given(
    seed=st.integers(0, 10**6),
    sizes=st.tuples(st.integers(3, 6), st.integers(1, 6), st.integers(1, 20), st.integers(0, 2)),
    clusters=st.integers(1, 4),
    method=st.sampled_from(["term", "gravity", "lmpst"]),
    local=st.lists(st.sampled_from(["C0", "C1", "C2"]), unique=True),
    types=st.integers(1, 2),
)
def test_random_economies(tmp_path_factory, seed, sizes, clusters, method, local, types):
    project = random_project(tmp_path_factory.mktemp("random"), seed, *sizes, types=types)
    trade = {"method": method, "local": local, "local_tolerance": 1}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(zones, "MOST_ZONES", clusters)
        assert project.build(trade=trade, factored={}).database.is_factored  # and it adds back


def test_the_large_arrays_are_formulas_and_no_step_expands_them(project):
    recipe = project.recipe(factored=BY_STATE, ports=add_ports(project), margins=MARGINS)
    with never_expanding():
        built = build(recipe)
    held = {name for name, values in built.database.held.items() if isinstance(values, Formula)}
    assert held == {"use", "tax", "trade", "trade_margins", "margin_supply", "make", "invest"}
    assert_adds_back(built.database, built.national)
    assert "Trade is estimated between 3 zones" in str(built.report)


def test_with_each_region_a_zone_it_differs_from_the_dense_build_only_in_margin_goods(project):
    tables = {"ports": add_ports(project), "margins": MARGINS, "trade": {"local": ["Homes"]}}
    dense, factored = (project.build(**tables, **more).database for more in ({}, {"factored": {}}))
    for name in MONEY:
        ours, theirs = factored.values(name), dense.values(name)
        if name == "margin_supply":
            ours, theirs = ours.sum(3), theirs.sum(3)
        elif name in ("trade", "trade_margins"):
            ours, theirs = ours[:SHOP], theirs[:SHOP]
        # The margin goods bear margins too, and so their hauls touch the rest.
        assert np.abs(ours - theirs).sum() < 5e-3 * np.abs(theirs).sum(), name


def test_regions_add_up_to_a_dense_build_of_their_zones(project):
    rows = [("origin", "destination", "value"), ("North", "South", 9), ("North", "North", 1)]
    rows += [("South", "North", 1), ("South", "South", 5)]
    observed = {"file": project.table("flows.csv", rows), "trust": 1}
    tables = {"trade": GRAVITY | {"observed": [observed]}, "margins": {"distance": []}}
    tables["ports"] = add_ports(project)
    states = project.build(regions={"column": "state"}, **tables).database
    merged = aggregate(project.build(factored=BY_STATE, **tables).database, regions=STATES)
    for name in ("use", "tax", "make", "invest", "wages"):
        np.testing.assert_allclose(merged.values(name), states.values(name), 1e-9, 1e-9)
    ours, theirs = (database.values("trade")[:SHOP] for database in (merged, states))
    np.testing.assert_allclose(ours, theirs, 1e-4, 1e-6)


def test_within_one_zone_trade_is_gravity_scaled_to_its_totals(project, monkeypatch):
    monkeypatch.setattr(zones, "MOST_ZONES", 1)
    database = project.build(trade=GRAVITY | {"exponent": 1.45}, factored={}).database
    trade = database.values("trade")[MILL, DOM]
    seed = database.values("distance") ** -1.5 * (1 + 2 * np.eye(5))  # rounded to a quarter
    np.testing.assert_allclose(trade, ras(seed, trade.sum(1), trade.sum(0)), 1e-9)


def test_with_terms_formula_like_regions_keep_its_home_share_within_their_zone(tmp_path):
    project = Project(tmp_path)
    corners = [(f"P{k}", 40 + k // 2 * 0.1, -95 + k % 2 * 0.1, 1, "All") for k in range(4)]
    headings = ("label", "latitude", "longitude", "population", "state")
    project.table("places.csv", [headings, *corners])
    del project.base["activity"]
    database = project.build(trade={"exponent": 1}, factored=BY_STATE).database
    trade = database.values("trade")[MILL, DOM]
    np.testing.assert_allclose(trade.diagonal() / trade.sum(0), 0.8, 1e-3)


def test_the_order_of_the_places_does_not_matter(project):
    tables = {"factored": BY_STATE, "trade": GRAVITY, "margins": MARGINS}
    first = project.build(**tables).database
    project.table("places.csv", [PLACES[k] for k in (0, 4, 1, 5, 3, 2)])
    second = project.build(**tables).database
    for name in ("trade", "trade_margins", "margin_supply"):
        np.testing.assert_allclose(second[name].reindex_like(first[name]), first[name], 1e-6)


def test_imports_come_from_their_ports_or_stay_where_they_are_used(project):
    trade = project.build(factored=BY_STATE, ports=add_ports(project)).database.values("trade")
    assert trade[MILL, IMP].any(1).tolist() == [False, True, False, False, False]
    assert trade[SHOP, IMP].any()
    np.testing.assert_array_equal(trade[SHOP, IMP], np.diag(trade[SHOP, IMP].diagonal()))
    assert not trade[MINE, DOM, [N1, N2, I1]].any()


def test_a_local_good_stays_in_its_region_and_not_just_in_its_zone(project):
    database = project.build(factored=BY_STATE, trade={"local": ["Homes"]}).database
    homes = database.values("trade")[HOMES, DOM]
    assert (homes.diagonal() > 0.95 * homes.sum(0)).all()


def test_margins_follow_the_rules_of_their_routes(project):
    database = project.build(factored=BY_STATE, margins=MARGINS).database
    trade, distance = database.values("trade"), database.values("distance")
    shop, truck = database.values("trade_margins")[FARM, DOM, :, :, N1] / trade[FARM, DOM, :, N1]
    np.testing.assert_allclose(shop / shop[N1], [1, 1, 1, 1, 2])
    lengths = [*distance[:I1, N1], distance[I1, I1] + distance[N1, N1]]
    np.testing.assert_allclose((truck / truck[N1]) ** 2, lengths / distance[N1, N1])
    sourcing = trade[SHOP, DOM] / trade[SHOP, DOM].sum(0)
    supplied = database.values("margin_supply")[0, S1, N1]
    np.testing.assert_allclose(supplied / supplied.sum(), sourcing[:, [S1, N1]] @ [0.25, 0.75])


def test_a_margin_that_has_no_route_is_reopened(project):
    weights = {state: {"Truck": 0} for state in STATES}
    built = project.build(factored=BY_STATE, margins={"weights": weights})
    assert "zero weights were raised" in str(built.report)


def test_a_corrected_cell_is_kept(project):
    built = project.build(factored=BY_STATE, corrections={"output[Farm, S2]": 20})
    output = built.database.values("make").sum(0) + built.database.values("stocks")
    assert output[FARM, S2] == pytest.approx(20)


def test_a_region_in_several_zones_joins_that_of_most_of_its_people(project):
    zoned_as = []

    def note_zones(state):
        labels = [state.zones.areas.names.labels[k] for k in state.zones.positions]
        zoned_as.extend(zip(state.regions.names.labels, labels, strict=True))
        return state

    regions = {"groups": {"Mixed": ["N1", "S1"]}}
    project.build(
        [BuildStep("note", note_zones, after="zones")], regions=regions, factored=BY_STATE
    )
    assert dict(zoned_as) == {"Mixed": "South", "N2": "North", "S2": "South", "I1": "Isle"}


def test_a_region_with_nothing_in_it_is_built(project):
    project.table("places.csv", [*PLACES, ("Sea", "At Sea", "Ocean", 30, -130, 0, 0)])
    assert "Nothing is produced in Sea." in str(project.build(factored=BY_STATE).report)


def test_zones_must_be_a_whole_column_of_groups(project):
    with pytest.raises(InputError, match=r"factored\.zones is 'stat'.* places\.groups.*state"):
        project.build(factored={"zones": "stat"})
    project.table("places.csv", [*PLACES, ("Sea", "At Sea", "", 30, -130, 0, 0)])
    with pytest.raises(InputError, match="state is blank for Sea"):
        project.build(factored=BY_STATE)


def test_trade_that_does_not_converge_is_refused(project, monkeypatch):
    monkeypatch.setattr(zoned, "_MOST_PASSES", 1)
    with pytest.raises(InputError, match=r"Trade in domestic \w+ could not be spread"):
        project.build(factored=BY_STATE)


def test_a_dense_build_that_cannot_fit_is_offered_the_factored_form(tmp_path):
    project = Project(tmp_path)
    rows = [("label", "population"), *((f"P{k}", 1) for k in range(3000))]
    project.base["places"] = {"file": project.table("places.csv", rows)}
    with pytest.raises(InputError, match=r"3000 regions needs about .* table \[factored\]"):
        project.build()


def close_first_route(state):
    def sourcing(market):
        shares = state.sourcing(market).copy()
        shares[0, 1] = 0
        return shares / shares.sum(0)

    return state.replace(sourcing=sourcing)


def test_a_step_may_change_sourcing_only_if_each_region_is_a_zone(project):
    steps = [BuildStep("embargo", close_first_route, after="observed")]
    assert not project.build(steps, factored={}).database.values("trade")[:, :, N1, N2].any()
    with pytest.raises(InputError, match="'embargo' sets the pattern of trade region by region"):
        project.build(steps, factored=BY_STATE)


@pytest.mark.parametrize(("part", "array"), [("routes", "weight"), ("trade", "flows")])
def test_a_step_that_reads_every_route_is_refused(project, part, array):
    step = BuildStep("peek", lambda state: getattr(getattr(state, part), array), after="ras")
    with pytest.raises(InputError, match=r"'peek' needs the values of every route"):
        project.build([step], factored=BY_STATE)


def test_what_a_step_leaves_out_of_balance_is_mended_densely_if_that_fits(project, monkeypatch):
    def raise_wages(then, state):
        then()
        wages = state.database.values("wages") * [1.01, 1, 1, 1, 1]
        return state.replace(database=state.database.replace(wages=wages))

    def build_with(then):
        step = BuildStep("raise", partial(raise_wages, then), after="assemble")
        return build(project.recipe(factored=BY_STATE), [step])

    assert not build_with(lambda: None).database.is_factored
    with pytest.raises(InputError, match=r"(?s)Rebalancing takes all .* \[factored\]"):
        build_with(partial(leave_no_memory, monkeypatch))
