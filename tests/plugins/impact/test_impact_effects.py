"""The four effects, against an input-output model that is written out here."""

import numpy as np
import pytest
from termcore_impact import run_study

import termcore
from termcore.testing import assert_balanced, assert_homogeneous, assert_no_change

MEASURES = ["jobs", "labour_income", "value_added", "output"]
pytestmark = pytest.mark.filterwarnings("ignore:Check the event")


def find_sales_per_purchase(database):
    """[good, source, buying region, IND, REG]: the output behind a dollar delivered."""
    trade, margins, supplied, make = map(
        database.values, ("trade", "trade_margins", "margin_supply", "make")
    )
    goods, _, regions, _ = trade.shape
    sales = np.zeros((goods, 2, regions, goods, regions))
    for c, s, d in np.ndindex(goods, 2, regions):
        if delivered := trade[c, s, :, d].sum() + margins[c, s, :, :, d].sum():
            sales[c, s, d, c] = (s == 0) * trade[c, 0, :, d] / delivered
            for m, o in np.argwhere(margins[c, s, :, :, d]):
                carrier = database.sets["COM"].labels.index(database.sets["MAR"].labels[m])
                shares = supplied[m, o, d] / supplied[m, o, d].sum()
                sales[c, s, d, carrier] += margins[c, s, m, o, d] / delivered * shares
    total = make.sum(1, keepdims=True)
    return np.einsum("csdgo,gio->csdio", sales, make / np.where(total > 0, total, 1))


def invert_leontief(database, first_round):
    """[IND, REG]: all the output that a first round of it calls for."""
    output = database.values("make").sum(0) + database.values("stocks")
    bought = database.values("use")[:, :, : len(output)] / np.where(output > 0, output, 1)
    needs = np.einsum("csdio,csjd->iojd", find_sales_per_purchase(database), bought)
    table = np.eye(output.size) - needs.reshape(output.size, -1)
    return np.linalg.solve(table, first_round.ravel()).reshape(output.shape)


def total(impact, *effects, by="place"):
    rows = impact.table[impact.table["effect"].isin(effects)] if effects else impact.table
    return rows.groupby(by, sort=False)[MEASURES].sum()


def assert_leontief(impact, first_round):
    database = impact.run.base_database
    output = database.values("make").sum(0) + database.values("stocks")
    expected = invert_leontief(database, first_round)
    jobs = expected * database.values("jobs") / np.where(output > 0, output, 1)
    found = total(impact, "direct", "indirect")
    np.testing.assert_allclose(found["output"], expected.sum(0), rtol=1e-6)
    np.testing.assert_allclose(found["jobs"], jobs.sum(0), rtol=1e-6)


@pytest.mark.parametrize("amount", [0.3, -0.3])
def test_direct_and_indirect_are_the_leontief_inverse(country, amount):
    impact = run_study(database=country, place="Reg1", industry="Ind2", output=amount)
    first_round = np.zeros((5, 3))
    first_round[2, 1] = amount
    assert_leontief(impact, first_round)


def test_they_are_on_the_us_data_too(iowa):
    impact = run_study(database=iowa, place="Iowa", industry="Machinery", output=100)
    first_round = np.zeros((70, 2))
    first_round[iowa.sets["IND"].find("Machinery"), iowa.sets["REG"].find("IA")] = 100
    assert_leontief(impact, first_round)


def test_spending_counts_only_margins_and_production(country):
    impact = run_study(database=country, place="Reg1", industry="Com2", spending=0.2)
    use, tax = (country.values(name)[2, :, -4, 1] for name in ("use", "tax"))
    delivered = 0.2 * use / (use + tax).sum()
    first_round = np.einsum("s,sio->io", delivered, find_sales_per_purchase(country)[2, :, 1])
    np.testing.assert_allclose(total(impact, "direct")["output"], first_round.sum(0))
    assert first_round.sum() < 0.19
    assert_leontief(impact, first_round)


def test_induced_is_the_spending_of_earnings_after_tax(country):
    """Without tables, contributions take 12% of pay, and income tax 12% of the rest, times 1.32."""
    impact = run_study(database=country, place="Reg1", industry="Ind2", output=0.3)
    kept = total(impact, "direct", "indirect")["labour_income"] * 0.88 * (1 - 0.12 * 1.32)
    gains = {f"outside_income[{place}]": amount for place, amount in kept.items()}
    spent = termcore.simulate(
        database=country, plugins=["impact"], closure="fixed-price", shocks=gains
    )
    expected = spent.amounts("xlab_o")["change"].sum("IND")
    # The two household types share earnings a little otherwise than they share spending.
    np.testing.assert_allclose(total(impact, "induced")["jobs"], expected, rtol=2e-3)
    assert abs(spent["pdom"]).max() < 1e-6


EVENTS = [
    {"name": "plant", "place": "Reg1", "industry": "Ind2", "jobs": -150},
    {"name": "new", "place": "Reg2", "industry": "Ind0", "jobs": 40},
    {"name": "works", "place": "Reg1", "project": 0.3, "mix": {"Com1": 2, "Com2": 1}},
    {"name": "guests", "place": "Reg0", "visitors": 0.2, "mix": {"Com3": 1, "Com0": 1}},
    {"name": "aid", "place": "Reg0", "transfers": 0.1},
    {"name": "cuts", "place": "Reg2", "government": -0.2},
    {"name": "levy", "place": "Reg1", "sales_tax": 1},
    {"name": "relief", "place": "Reg1", "income_tax": -1},
]


@pytest.fixture(scope="module")
def together(country):
    return run_study({"events": EVENTS}, database=country)


def test_effects_events_and_places_add_up_to_the_general_equilibrium_run(together):
    run, found = together.run, total(together)
    for measure, name in (("jobs", "xlab_o"), ("output", "xtot")):
        np.testing.assert_allclose(found[measure], run.amounts(name)["change"].sum("IND"))
    pay = run.amounts("labour_income")["change"].sum("IND")
    np.testing.assert_allclose(found["labour_income"], pay)
    nation = together.summary.query("area == 'place' and effect == 'total'")
    np.testing.assert_allclose(nation[MEASURES].sum(), found.sum())
    np.testing.assert_allclose(*together.residence[["jobs_there", "jobs_of_residents"]].sum())
    assert all(check["passed"] for check in together.checks.values())


def test_each_event_has_its_own_contribution(together, country):
    parts = total(together, by="event")["jobs"]
    assert list(parts.index) == [event["name"] for event in EVENTS]
    alone = run_study({"events": EVENTS[5:6]}, database=country)
    assert total(together, by=["event", "place"]).loc[("cuts", "Reg2"), "jobs"] == pytest.approx(
        total(alone).loc["Reg2", "jobs"], rel=0.05
    )
    induced = total(together, "induced", by="event")["jobs"]
    assert (np.sign(induced) == [-1, 1, 1, 1, 1, -1, -1, 1]).all()
    assert not total(together, "direct", "indirect", by="event").loc[["aid", "levy"]].any(axis=None)


def test_a_point_of_tax_is_collected_by_the_state(together):
    levy = together.taxes.query("event == 'levy' and government == 'State' and tax == 'Sales'")
    base = together.run.base_database.values("household_purchases")[..., 1].sum()
    assert levy["revenue"].sum() == pytest.approx(0.01 * base, rel=0.3)


def test_a_small_opening_mirrors_a_small_closure(country):
    opens, closes = (
        run_study(database=country, place="Reg1", industry="Ind2", jobs=jobs).table[MEASURES]
        for jobs in (0.5, -0.5)
    )
    np.testing.assert_allclose(opens, -closes, rtol=5e-3, atol=1e-9)


def test_a_closure_costs_the_nation_jobs_but_fewer_than_multipliers_say(iowa):
    """Were wages to follow prices, the cheaper cattle and corn would offset most of the loss."""
    event = {"database": iowa, "place": "IA", "industry": "Food", "jobs": -1000}
    impact = run_study(**event)
    nation = total(impact).sum()
    assert (nation < 0).all()
    assert total(impact, "direct", "indirect", "induced")["jobs"].sum() < nation["jobs"] < -500
    assert "wages do not follow the nation's prices" in " ".join(impact.assumptions)


def test_in_the_long_run_the_nation_keeps_its_jobs_and_incomes_are_deflated(country):
    impact = run_study(
        database=country, place="Reg1", industry="Ind2", jobs=-150, closure="long-run"
    )
    found = total(impact)
    assert found.loc["Reg1", "jobs"] < -10
    assert found["jobs"].sum() == pytest.approx(0, abs=1e-3)
    assert "total of jobs is assumed not to change" in impact.answer
    pay = impact.run.amounts("labour_income").sum("IND")
    prices = 1 + impact.run["NatMacro[CPI]"].item() / 100
    expected = (pay["base"] + pay["change"]) / prices - pay["base"]
    np.testing.assert_allclose(found["labour_income"], expected)


def test_jobs_without_wages_are_counted_as_the_model_counts_them(country):
    wages, surplus = country.values("wages").copy(), country.values("capital_income").copy()
    surplus[2] += wages[2].sum(0)
    wages[2] = 0
    self_employed = country.replace(wages=wages, capital_income=surplus)
    impact = run_study(database=self_employed, place="Reg1", industry="Ind2", jobs=-150)
    after = impact.run.database.values("jobs") - country.values("jobs")
    np.testing.assert_allclose(total(impact)["jobs"], after.sum(0))
    np.testing.assert_allclose(impact.run.amounts("xlab_o")["change"], after, atol=1e-9)
    assert total(impact, "indirect").loc["Reg1", "jobs"] < 0


@pytest.mark.parametrize("closure", ["short-run", "long-run"])
def test_the_plugins_equations_are_sound(country, closure):
    shocks = {
        "varieties[Ind3, Reg1]": -30,
        "varieties[Ind1, Reg2]": 40,
        "outside_sales[Ind2, Reg1]": 0.1,
        "visitor_purchases[Com2, Reg0]": 0.1,
        "project_purchases[Com2, Reg0]": 0.1,
        "outside_income[Reg2]": 0.1,
    }
    for assertion in (assert_no_change, assert_homogeneous, assert_balanced):
        assertion(database=country, plugins=["impact"], closure=closure, shocks=shocks)


@pytest.mark.slow
def test_the_range_holds_the_central_result_and_a_run_with_another_elasticity(country):
    event = {"database": country, "place": "Reg1", "industry": "Ind2", "jobs": -150}
    low, central, high = run_study(**event, range=True).range.query("area == 'place'")["jobs"]
    other = run_study(**event, parameters={"wage_curve_elasticity": 0.14})
    assert low < central < high
    assert low < total(other).loc["Reg1", "jobs"] < high
    assert total(other).loc["Reg1", "jobs"] != pytest.approx(central, rel=1e-3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The baseline")
def test_a_project_is_built_and_then_run(iowa):
    events = [
        {"name": "build", "project": 300, "construction": 1, "years": "2026-2027"},
        {"name": "run", "industry": "Machinery", "jobs": [200, 500], "years": "2028-"},
    ]
    impact = run_study({"place": "IA", "until": 2029, "events": events}, database=iowa)
    direct = total(impact, "direct", by=["event", "year"])
    np.testing.assert_allclose(direct.loc["run", "jobs"], [0, 0, 200, 500])
    np.testing.assert_allclose(direct.loc["build", "output"], [150, 150, 0, 0], rtol=0.01)
    jobs = impact.run.amounts("xlab_o")["change"].sum(["IND", "REG"])
    np.testing.assert_allclose([total(impact, by="year")["jobs"], jobs], 0, atol=0.5)
    home = impact.summary.query("area == 'place' and effect == 'total'")["jobs"]
    assert (home > 0).all()
    assert f"{home.sum():,.0f} job-years" in impact.answer
    assert f"{home.sum():,.0f} jobs" not in impact.answer
