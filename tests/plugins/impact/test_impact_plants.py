"""The direct effect is what was asked, in a base that is corrected if it has to be."""

import numpy as np
import pytest
from termcore_impact import run_study

import termcore
from termcore import Database, InputError

pytestmark = pytest.mark.filterwarnings("ignore:Check the event")
COLUMNS = {"jobs": "jobs", "payroll": "labour_income", "output": "output"}


def find_direct(impact):
    return impact.table.query("effect == 'direct'").sum(numeric_only=True)


def find_change(impact, selection):
    return impact.run.amounts(selection)["change"].item()


@pytest.mark.parametrize(
    "amounts",
    [
        {"jobs": 120},
        {"payroll": -0.1},
        {"jobs": -100, "payroll": -0.15},
        {"jobs": 100, "output": 0.3},
        {"jobs": 100, "output": 0.3, "payroll": 0.27},
        {"jobs": -100, "output": -0.9, "payroll": -0.02},
    ],
)
def test_the_direct_effect_is_what_was_asked(country, amounts):
    impact = run_study(database=country, place="Reg1", industry="Ind2", **amounts)
    direct = find_direct(impact)
    for key, amount in amounts.items():
        assert direct[COLUMNS[key]] == pytest.approx(amount, rel=1e-12)
    assert abs(direct["labour_income"]) < abs(direct["value_added"]) < abs(direct["output"])
    base, size = impact.run.base_database, direct["output"]
    output = base.values("make")[:, 2, 1].sum() + base.values("stocks")[2, 1]
    assert base.values("jobs")[2, 1] / output == pytest.approx(direct["jobs"] / size, rel=0.02)
    termcore.check(base, plugins=["impact"], tolerance=1e-9)


def test_a_whole_industry_closes_and_its_prices_stay_sane(iowa):
    impact = run_study(database=iowa, place="IA", industry="Machinery", close=True)
    jobs = iowa["jobs"].sel(IND="Machinery", REG="IA").item()
    assert find_direct(impact)["jobs"] == pytest.approx(-jobs)
    assert find_change(impact, "xlab_o[Machinery, IA]") == pytest.approx(-jobs, rel=1e-4)
    assert abs(impact.run["pcap[Machinery, IA]"]) < 5
    assert impact.run["xtot[Machinery, RestUS]"] > 0
    own = impact.industries.set_index("industry").loc["Machinery"]
    assert own[["indirect_jobs", "induced_jobs"]].abs().max() < 1e-6 * jobs


def test_an_event_larger_than_the_industry_corrects_the_base(iowa):
    had = iowa["jobs"].sel(IND="Petroleum")
    lost = round(3 * had.sel(REG="IA").item())
    impact = run_study(database=iowa, place="IA", industry="Petroleum", jobs=-lost)
    base = impact.run.base_database
    assert base["jobs"].sel(IND="Petroleum", REG="IA") == pytest.approx(lost)
    np.testing.assert_allclose(
        *(own["make"].sum(["COM", "REG"]) for own in (base, iowa)), rtol=2e-3
    )
    assert find_change(impact, "xlab_o[Petroleum, IA]") == pytest.approx(-lost, rel=1e-4)
    assert f"corrected to {lost:,} jobs" in impact.notes[0]
    np.testing.assert_allclose(*(own.values("wages")[..., 0].sum() for own in (base, iowa)), 1e-4)


def test_two_corrections_in_one_industry_leave_each_other_alone(country):
    had = country.values("jobs")[2]
    events = [{"place": f"Reg{k}", "industry": "Ind2", "jobs": -1.1 * had[k]} for k in (0, 1)]
    base = run_study({"events": events}, database=country).run.base_database
    np.testing.assert_allclose(base.values("jobs")[2, :2], 1.1 * had[:2])


def test_a_new_industry_has_the_nations_technology_and_all_its_jobs(country):
    impact = run_study(database=country, place="Reg2", industry="Ind0", jobs=100)
    output = (country.values("make").sum(0) + country.values("stocks"))[0].sum()
    assert find_direct(impact)["output"] == pytest.approx(
        100 * output / country.values("jobs")[0].sum(), rel=1e-4
    )
    assert find_change(impact, "xlab_o[Ind0, Reg2]") == pytest.approx(100, rel=0.02)
    assert "new industry" in impact.notes[0]


@pytest.mark.slow
def test_a_restaurant_takes_its_customers_from_rivals_unless_they_are_new(iowa):
    event = {"database": iowa, "place": "IA", "industry": "Restaurants", "jobs": 100}
    usual, new = run_study(**event), run_study(**event, new_demand=True)
    assert 0 < find_change(usual, "xlab_o[Restaurants, IA]") < 50
    assert "local rivals" in usual.notes[-1]
    assert find_change(new, "xlab_o[Restaurants, IA]") == pytest.approx(100, rel=0.1)


def test_visitors_buy_on_the_spot_and_shops_keep_their_margin(iowa):
    events = [
        {"name": "beds", "visitors": 10, "mix": {"Hotels": 1}},
        {"name": "shirts", "spending": 10, "industry": "Clothing"},
    ]
    impact = run_study({"place": "IA", "events": events}, database=iowa)
    direct = impact.table.query("effect == 'direct'").set_index(["event", "place"])["output"]
    assert 8.5 < direct["beds", "IA"] < 10
    assert direct["beds", "RestUS"] == pytest.approx(0, abs=1e-9)
    assert 3.5 < direct["shirts", "IA"] < 5.5
    assert impact.industries.set_index("industry").loc["Retail", "direct_jobs"] > 20


@pytest.mark.slow
def test_money_may_be_of_another_year(iowa):
    event = {"database": iowa, "place": "IA", "industry": "Machinery", "output": 100}
    then, later = (find_direct(run_study(**event, dollars=year)) for year in (None, 2024))
    assert later["output"] == pytest.approx(100)
    assert then["jobs"] / later["jobs"] == pytest.approx(125.23 / 122.273)


def test_a_database_without_jobs_answers_in_money(economy):
    database = Database(economy.own_sets, economy.arrays, about={"unit": "€ thousand"})
    impact = run_study(database=database, place="Reg1", industry="Ind2", output=0.0003)
    assert impact.table["jobs"].isna().all()
    assert find_change(impact, "xtot[Ind2, Reg1]") == pytest.approx(0.2, abs=0.15)
    assert "€300 of output" in impact.answer
    assert "job" not in impact.answer
    with pytest.raises(InputError, match="counts no jobs"):
        run_study(database=database, place="Reg1", industry="Ind2", jobs=5)


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ({"industry": "Ind2", "jobs": -1e6}, "cannot lose 1,000,000 jobs"),
        ({"industry": "Ind2", "jobs": 1e6}, "times all the jobs|all the nation's"),
        ({"industry": "Ind2", "output": 0.1, "payroll": 0.2}, "of output, which leaves nothing"),
        ({"industry": "Ind0", "close": True, "place": "Reg2"}, "in place of close"),
        ({"transfers": -1000}, "can fall by at most"),
        ({"government": -1000}, "buys only"),
        ({"visitors": 5}, "mix of goods"),
        ({"project": 1}, "mix of goods"),
        ({"sales_tax": 200}, "in points"),
    ],
)
def test_an_absurd_event_is_refused(country, event, words):
    with pytest.raises(InputError, match=words) as refusal:
        run_study(database=country, **{"place": "Reg1", **event})
    assert refusal.value.field[:2] == ("events", 0)
    assert len(refusal.value.field) == 3


def test_a_very_large_event_is_flagged(country):
    with pytest.warns(UserWarning, match="Check the event: it equals 30% of all the jobs"):
        run_study(
            database=country,
            place="Reg1",
            industry="Ind2",
            jobs=0.3 * country.values("jobs")[:, 1].sum(),
        )
