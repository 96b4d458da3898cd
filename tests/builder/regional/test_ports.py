"""Ports in a recipe: where goods land and leave, and how they travel inland."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from regional_cases import Project, nation, random_project, shares

from termcore.builder import build
from termcore.errors import InputError

FARM, MINE, MILL, HOMES, SHOP, TRUCK = range(6)
N1, N2, S1, S2, I1 = range(5)
DOM, IMP = 0, 1
BY_GOOD = [("sector", "place", "value"), ("Farm", "S1", 3), ("Farm", "S2", 1), ("Mill", "N2", 5)]


def with_ports(project, rows=BY_GOOD, **keys):
    table = {"file": project.table("ports.csv", rows)}
    return {"exports": table, "imports": table} | keys


def exported(database):
    return database.values("use")[:, DOM, -1]


def landed(database):
    return database.values("trade")[:, IMP].sum(2)


def test_goods_land_and_leave_at_their_own_ports(project):
    without = project.build().database
    database = project.build(ports=with_ports(project)).database
    np.testing.assert_allclose(shares(landed(database)[FARM]), [0, 0, 0.75, 0.25, 0])
    np.testing.assert_allclose(shares(landed(database)[MILL]), [0, 1, 0, 0, 0])
    assert (exported(database)[MILL] > 0).tolist() == [False, True, False, False, False]
    # The margins on exports differ a little by port.
    np.testing.assert_allclose(shares(exported(database)[FARM]), [0, 0, 0.75, 0.25, 0], atol=0.02)
    np.testing.assert_allclose(exported(database)[MINE], exported(without)[MINE], rtol=1e-3)


def test_imports_without_a_port_do_not_travel_and_the_others_pay_for_the_haul(project):
    database = project.build(ports=with_ports(project)).database
    trade = database.values("trade")[:, IMP]
    for good in (MINE, SHOP, TRUCK):
        assert trade[good].any()
        np.testing.assert_array_equal(trade[good], np.diag(trade[good].diagonal()))
    rate = database.values("trade_margins")[MILL, IMP, 1, N2] / trade[MILL, N2]
    assert rate[N2] < rate[N1] < rate[S1] < rate[I1]


def test_a_table_without_sectors_is_for_the_goods(project):
    rows = [("place", "value"), ("S2", 1)]
    database = project.build(ports=with_ports(project, rows, goods=["Farm", "Mill"])).database
    assert (landed(database)[[FARM, MILL], S2] == landed(database)[[FARM, MILL]].sum(1)).all()
    assert landed(database)[MINE].all()


def test_by_default_the_goods_are_those_that_bear_margins(tmp_path):
    project = Project(tmp_path, nation(margins=0))
    del project.base["margins"]
    with pytest.raises(InputError, match=r"ports\.exports gives no port .* ports\.goods"):
        project.build(ports=with_ports(project, [("place", "value"), ("S2", 1)]))


def test_regions_and_sectors_may_be_grouped_in_any_way(project):
    """Merged with a service, a good still brings just its own imports to its port."""
    ports = with_ports(project)
    fine = project.build(ports=ports).database
    merged = project.build(
        ports=ports, regions={"column": "state"}, sectors={"groups": {"Mixed": ["Mine", "Mill"]}}
    ).database
    by_place = landed(fine)[[MINE, MILL]].sum(0)
    by_state = [by_place[[N1, N2]].sum(), by_place[[S1, S2]].sum(), by_place[I1]]
    mixed = merged.sets["COM"].labels.index("Mixed")
    np.testing.assert_allclose(landed(merged)[mixed], by_state, rtol=0.02)
    assert not merged.values("trade")[mixed, IMP, 1, [0, 2]].any()


def test_a_port_draws_on_the_regions_that_are_said_to_export(project):
    ports = with_ports(project, [("sector", "place", "value"), ("Farm", "I1", 1)])

    def sent_to_port(origin):
        rows = [("sector", "place", "value"), ("Farm", origin, 1)]
        activity = {"exports": {"file": project.table("origins.csv", rows)}}
        database = project.build(ports=ports, activity=activity).database
        national = project.build().national.values("basic")[FARM, DOM, -1]
        made = database.values("make")[FARM].sum(0)
        return database.values("trade")[FARM, DOM, :, I1], np.minimum(national, 0.9 * made)

    (north, most), (south, _) = sent_to_port("N1"), sent_to_port("S1")
    assert north[N1] >= most[N1] > south[N1]
    assert south[S1] >= most[S1] > north[S1]


def test_imports_come_by_way_of_their_first_destination(project):
    """If all pass through one warehouse, every user takes the ports in their national shares."""
    first = {"file": project.table("first.csv", [("place", "value"), ("N1", 1)])}
    ports = with_ports(project, exponent=3)
    direct = project.build(ports=ports).database.values("trade")[FARM, IMP]
    relayed = project.build(ports=ports, activity={"imports": first}).database
    relayed = relayed.values("trade")[FARM, IMP]
    np.testing.assert_allclose(relayed[S1] / relayed.sum(0), 0.75)
    assert direct[S1, S1] / direct[:, S1].sum() > 0.95
    assert direct[S1, S2] / direct[:, S2].sum() < 0.5


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"exponent": -1}, "ports.exponent must be from 0"),
        ({"home_bias": 0}, "ports.home_bias must be positive"),
        ({"goods": ["Frm"]}, "ports.goods.*Did you mean 'Farm'"),
        ({"export": []}, "Did you mean 'exports'"),
    ],
)
def test_bad_settings_are_named(project, keys, message):
    with pytest.raises(InputError, match=message):
        project.build(ports=with_ports(project, **keys))


@pytest.mark.parametrize(
    ("row", "message"),
    [(("Farm", "S3", 1), r"ports\.exports.*S3"), (("Farm", "S1", 0), "gives no port")],
)
def test_bad_tables_are_named(project, row, message):
    with pytest.raises(InputError, match=message):
        project.build(ports=with_ports(project, [BY_GOOD[0], row]))


@settings(max_examples=12)
@given(
    seed=st.integers(0, 10_000),
    places=st.integers(1, 9),
    method=st.sampled_from(["term", "gravity", "lmpst"]),
    stated=st.booleans(),
)
def test_any_economy_balances_with_any_ports(tmp_path_factory, seed, places, method, stated):
    project = random_project(tmp_path_factory.mktemp("ports"), seed, 6, 6, places, 2)
    if not stated:
        project.base["activity"] = {"output": project.base["activity"]["output"]}
    rng = np.random.default_rng(seed)
    cargo = rng.lognormal(0, 3, (6, places)) * (rng.random((6, places)) < 0.4)
    cargo[:, 0] += 1e-3
    rows = [(f"C{good}", f"P{place}", cargo[good, place]) for good, place in np.argwhere(cargo)]
    ports = with_ports(project, [BY_GOOD[0], *rows])
    database = project.build(ports=ports, trade={"method": method}).database
    np.testing.assert_allclose(shares(landed(database)), shares(cargo), rtol=1e-9)


def test_a_recipe_can_remove_the_ports_that_it_inherits(project):
    without = project.build().database
    parent = project.recipe(ports=with_ports(project))
    heir = build({"extends": str(parent), "ports": {"exports": [], "imports": []}}).database
    np.testing.assert_array_equal(heir.values("trade"), without.values("trade"))
