import numpy as np
import pytest
from regional_cases import Project, nation

from termcore.errors import InputError

PLACES = ("N1", "N2", "S1", "S2", "I1")
FLOWS = ("origin", "destination", "sector", "value")


def shipments(database, good):
    return database["trade"].sel(COM=good, SRC="dom").values


def rate(database, margin, good="Farm"):
    margins = database["trade_margins"].sel(COM=good, SRC="dom", MAR=margin).values
    return margins / shipments(database, good)


def test_a_local_good_is_made_where_it_is_used(project):
    built = project.build(trade={"method": "lmpst", "local": ["Homes"]}, margins={"distance": []})
    flows = shipments(built.database, "Homes")
    assert np.trace(flows) == pytest.approx(flows.sum(), rel=1e-10)
    assert "Output of the local industries (Homes) went to" in str(built.report)


def test_a_local_sideline_that_is_made_elsewhere_is_refused(tmp_path):
    project = Project(tmp_path, nation(secondary=0.2))
    with pytest.raises(InputError, match=r"not made where they are used:\n  Mine"):
        project.build(trade={"local": ["Mine"], "local_tolerance": 0.05})


def test_steeper_exponents_and_less_cross_hauling_keep_goods_at_home(project):
    def at_home(**trade):
        database = project.build(trade=trade).database
        return np.array([np.trace(shipments(database, good)) for good in ("Farm", "Mill")])

    base = at_home(exponent=1)
    file = project.table("f.csv", [("good", "home_bias", "exponent"), ("*", 1, 1), ("Farm", 1, 2)])
    steeper = at_home(exponent=file)
    assert steeper[0] > 1.05 * base[0]
    assert steeper[1] == pytest.approx(base[1], rel=0.01)
    np.testing.assert_allclose(steeper, at_home(exponent={"Farm": 2, "*": 1}))
    assert (at_home(exponent=1, cross_hauling=0.05) > 1.05 * base).all()


def test_transport_rises_with_the_root_of_distance_and_other_margins_do_not(project):
    database = project.build().database
    per_root_km = rate(database, "Truck") / np.sqrt(database.values("distance"))
    for rates in (per_root_km, rate(database, "Shop")):
        np.testing.assert_allclose(rates, np.tile(rates[0], (5, 1)))


def test_islands_get_trucking_only_for_the_local_legs(project):
    plain = rate(project.build().database, "Truck")
    island = rate(project.build(margins={"islands": "Isle", "overland": "Truck"}).database, "Truck")
    mainland = plain[0, 2]
    assert plain[0, 4] > 1.5 * mainland and plain[4, 2] > 1.5 * mainland
    assert island[0, 4] < 0.5 * island[0, 2] and island[4, 2] < 0.5 * island[0, 2]


def test_a_weight_of_zero_removes_a_margin_from_routes_to_and_from_a_place(project):
    database = project.build(margins={"weights": {"Isle": {"Truck": 0}}}).database
    trucking = database["trade_margins"].sel(MAR="Truck")
    assert not trucking.sel(REG="I1").any() and not trucking.sel(ORG="I1").any()


@pytest.mark.parametrize("closed", [["South"], ["North", "South"]])
def test_a_margin_that_must_use_a_closed_route_does_so_and_is_reported(project, closed):
    built = project.build(margins={"weights": {name: {"Truck": 0} for name in closed}})
    assert "That margin's zero weights were raised to 0.01." in str(built.report)


def test_local_bias_has_the_destination_produce_the_margin(project):
    def by_destination(bias):
        database = project.build(margins={"local_bias": {"Shop": bias}}).database
        return np.einsum("rdd->", database["margin_supply"].sel(MAR="Shop").values)

    assert by_destination(5) > 1.1 * by_destination(1)


def observing(project, flows, zones=PLACES, extra=(), **keys):
    rows = [(zones[r], zones[d], "Farm", flows[r, d], *extra) for r, d in np.ndindex(flows.shape)]
    file = project.table("flows.csv", [(*FLOWS, *["records"] * len(extra)), *rows])
    return {"observed": {"file": file, **keys}}


def test_trusted_flows_are_recovered_and_thin_ones_are_blended(project):
    flat = {"margins": {"distance": []}}
    truth = shipments(project.build(trade={"exponent": 3}, **flat).database, "Farm")
    gravity = shipments(project.build(**flat).database, "Farm")

    def error(**keys):
        trade = observing(project, truth * 1000, **keys)
        return np.abs(shipments(project.build(trade=trade, **flat).database, "Farm") - truth).sum()

    assert error(trust=1) < 1e-8 * truth.sum()
    half = np.abs(gravity - truth).sum() / 2
    assert error(trust=1, count="records", thin=4, extra=[4]) == pytest.approx(half)


def test_flows_between_states_guide_the_places_in_them(project):
    flat = {"margins": {"distance": []}}

    def by_state(database):
        flows = shipments(database, "Farm")
        return np.add.reduceat(np.add.reduceat(flows, [0, 2, 4], 0), [0, 2, 4], 1)

    truth = by_state(project.build(trade={"method": "lmpst"}, **flat).database)
    trade = observing(project, truth, ("North", "South", "Isle"), trust=1)
    blended = by_state(project.build(trade=trade, **flat).database)
    plain = by_state(project.build(**flat).database)
    assert np.abs(blended - truth).sum() < 0.01 * np.abs(plain - truth).sum()
    merged = project.build(trade=trade, regions={"column": "state"}, **flat).database
    np.testing.assert_allclose(shipments(merged, "Farm"), truth)


def test_observed_flows_that_rule_out_the_totals_are_refused(project):
    with pytest.raises(InputError, match=r"Trade in domestic Farm cannot meet.*N1 has"):
        project.build(trade=observing(project, np.eye(5), trust=1))


def test_parameters_by_any_name(project):
    parameters = {
        "SIGMADOMDOM": {"Homes": 1},
        "import_elasticity": {"*": 2, "Mill": 4},
        "frisch": 3,
    }
    database = project.build(parameters=parameters).database
    np.testing.assert_allclose(database.values("origin_elasticity"), [5, 5, 5, 1, 5, 5])
    np.testing.assert_allclose(database.values("import_elasticity"), [2, 2, 4, 2, 2, 2])
    np.testing.assert_allclose(database.values("frisch"), -3)
    with pytest.raises(InputError, match="Did you mean 'origin_elasticity'"):
        project.build(parameters={"origin_elasticty": 1})
    with pytest.raises(InputError, match="for Mill is missing or negative"):
        project.build(parameters={"origin_elasticity": {"Mill": -1}})


def test_settings_for_detailed_sectors_carry_over_to_their_aggregate(project):
    sectors = {"groups": {"Goods": ["Farm", "Mill"]}}

    def elasticity(setting):
        built = project.build(sectors=sectors, parameters={"origin_elasticity": setting})
        return built.database.values("origin_elasticity")[0]

    assert elasticity({"Goods": 3}) == pytest.approx(3)
    assert 3 < elasticity({"Goods": 3, "Mill": 4}) < 4
