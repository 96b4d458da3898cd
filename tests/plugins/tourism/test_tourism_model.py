import numpy as np
import pytest
from tourism_cases import GOODS, Resort

import termcore
from termcore.testing import assert_balanced, assert_homogeneous, assert_no_change

SHOCKS = {"foreign_visitors": -20, "foreign_students[N1]": 30}
# With every factor's price and all other spending given, TERM is an input-output model.
FIXED_PRICES = ["xcap = pcap", "xlnd = plnd", "fhou = xhouhtot", "finv1 = xinvitot"]


@pytest.fixture(scope="module")
def resort(tmp_path_factory):
    return Resort(tmp_path_factory.mktemp("resort"))


@pytest.fixture(scope="module")
def run(resort):
    return {"database": resort.with_tourism().database, "plugins": ["tourism"]}


@pytest.mark.parametrize("assertion", [assert_no_change, assert_homogeneous, assert_balanced])
def test_it_is_sound(run, closure, assertion):
    assertion(**run, closure=closure, shocks=SHOCKS)


@pytest.mark.parametrize("variant", ["2018", "2013", "2002"])
def test_a_shift_is_that_of_the_packages_export_demand(run, variant):
    own = termcore.simulate(**run, variant=variant, shocks={"foreign_visitors": -20})
    shocks = {"fqexp_d[ExpTour]": -20}
    standard = termcore.simulate(database=run["database"], variant=variant, shocks=shocks)
    for name in ("xtot", "xgdpexp", *["xpur_exp"] * (variant == "2018")):
        np.testing.assert_allclose(own[name], standard[name], atol=1e-6)
    assert -20 < own["visitor_spending[I1]"] < 0


def test_a_shift_in_one_region_is_that_of_its_exports(run):
    own, standard = (
        termcore.simulate(**run, shocks={name: 30})["xtot"]
        for name in ("foreign_students[N1]", "ttradEXP[ExpEdu, N1]")
    )
    np.testing.assert_allclose(own, standard, atol=1e-6)


def test_the_linear_method_agrees(run):
    shocks = {"foreign_visitors": -20, "foreign_students": 30}
    exact = termcore.simulate(**run, shocks=shocks)
    euler = termcore.simulate(**run, shocks=shocks, method="euler", steps=[2, 4, 8])
    np.testing.assert_allclose(euler["tourism_spending"], exact["tourism_spending"], atol=0.01)


def test_at_fixed_prices_output_follows_the_leontief_inverse(run):
    flows, margins = run["database"].arrays, slice(4, 6)
    make = flows["make"].sum(1)
    count = make.size
    # Each region's output that a unit of delivered use calls for: the good, and its margins.
    delivered = flows["use"].sum(2)
    per_unit = np.divide(1, delivered, out=np.zeros_like(delivered), where=delivered > 0)
    called = np.einsum("gc,s,csod->gocsd", np.eye(len(make)), [1, 0], flows["trade"])
    suppliers = flows["margin_supply"] / flows["margin_supply"].sum(3, keepdims=True)
    called[margins] += np.einsum("csmod,modp->mpcsd", flows["trade_margins"], suppliers)
    called *= per_unit
    bought = np.einsum("gocsd,csid->goid", called, flows["use"][:, :, :-4]).reshape(count, count)
    coefficients = bought / np.where(make > 0, make, 1).ravel()
    visitors = run["database"].sets["COM"].labels.index("ExpTour")
    lost = np.zeros_like(delivered)
    lost[visitors, 0, -1] = -0.2 * flows["use"][visitors, 0, -1, -1]
    first = np.einsum("gocsd,csd->go", called, lost).ravel()
    expected = np.linalg.solve(np.eye(count) - coefficients, first).reshape(make.shape)

    result = termcore.simulate(**run, swaps=FIXED_PRICES, shocks={"foreign_visitors[I1]": -20})
    np.testing.assert_allclose(result["xtot"].fillna(0) / 100 * make, expected, atol=1e-6)


def test_losing_visitors_is_losing_their_part_of_each_export(resort):
    nation = {"regions": {"groups": {"All": ["North", "South", "Isle"]}}}
    own = termcore.simulate(
        database=resort.with_tourism(**nation).database,
        plugins=["tourism"],
        swaps=FIXED_PRICES,
        shocks={"foreign_visitors": -20},
    )
    plain = termcore.simulate(
        database=resort.without_tourism(**nation).database,
        swaps=FIXED_PRICES,
        shocks={"fqexp_d[Hotel]": -20 * 0.9, "fqexp_d[Farm]": -20 * 0.1},
    )
    np.testing.assert_allclose(own["xtot"].sel(IND=list(GOODS)), plain["xtot"], atol=1e-6)
    np.testing.assert_allclose(own["xgdpexp"], plain["xgdpexp"], atol=1e-6)
    assert own["xgdpexp"] < -0.1


@pytest.mark.filterwarnings("ignore:.*unit")
def test_shocks_and_results_in_money(run):
    shocks = {"foreign_visitors[I1]": "-2 million", "foreign_students": "+1 million"}
    result = termcore.simulate(**run, swaps=FIXED_PRICES, shocks=shocks)
    changes = {"visitor": -2, "student": 1, "holiday": 0, "tourism": -1}
    for name, change in changes.items():
        amounts = result.amounts(f"{name}_spending")["change"]
        assert float(amounts.sum()) == pytest.approx(change, abs=1e-6)


def test_a_devaluation_brings_visitors_and_cuts_holidays_abroad(run):
    result = termcore.simulate(
        **run, shocks={"pfimp": 10, "natfpexp_c": 10}, swaps=["flab_io = plab_io"]
    )
    assert result["visitor_spending[I1]"] > 0
    assert result["spending_abroad[N2]"] < result["xhou_s[Holiday, N2]"]


def test_the_holiday_index_by_region_and_by_place(resort, run, tmp_path):
    by_place = termcore.simulate(**run, shocks=SHOCKS, out=tmp_path / "out")
    database = run["database"]
    hosted = database["make"].sel(IND=["Holiday", "ExpTour", "ExpEdu"]).sum(["COM", "IND"])
    wages = database["wages"].sum(["IND", "OCC"])
    expected = hosted / hosted.sum() / (wages / wages.sum())
    np.testing.assert_allclose(termcore.load_result(tmp_path / "out")["holiday_index"], expected)
    assert "Tourism by region" in (tmp_path / "out/report.html").read_text("utf-8")

    by_state = termcore.simulate(
        database=resort.recipe(regions={"column": "state"}),
        plugins=["tourism", "topdown"],
        topdown={"indexes": ["Tourism", "Farm"]},
        shocks={"foreign_visitors": -20},
    )
    index = by_state["topdown_index[Tourism, *]"].values.ravel()
    np.testing.assert_allclose(index, by_place["holiday_index"], rtol=0.02)  # margins differ
    assert index[-1] == pytest.approx(float(by_state["holiday_index[Isle]"].squeeze()))
    assert by_state["topdown_employment[S1]"] < by_state["topdown_employment[S2]"]
