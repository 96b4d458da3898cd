"""The plugin on US data: its accounts against the published ones, and its answers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from termcore_residents.calibration import add_accounts
from termcore_residents.settings import Residents

import termcore
from prepare.residents.evidence import Solver, lose_orders

FEW_SECTORS = """
[sectors]
keep = ["Housing", "Food", "StateGov", "Wholesale", "Retail", "TruckTrans", "RailTrans",
        "WaterTrans", "AirTrans", "Pipelines"]
rest = "Rest"
"""
COUNTIES = """
[regions]
keep = ["19049", "19153", "48301", "20091"]
rest = "RestUS"
[regions.groups]
RestIowa = {rest_of_iowa}
"""


def solve(database, shocks=None, **settings):
    return termcore.simulate(database=database, plugins=["residents"], shocks=shocks, **settings)


def count(result, selection, column="change"):
    return result.amounts(selection)[column]


def build(folder, text, extends="us"):
    (folder / "recipe.toml").write_text(f'extends = "{extends}"\n{text}')
    return termcore.load(folder / "recipe.toml", plugins=["residents"])


@pytest.fixture(scope="module")
def counties(tmp_path_factory):
    """Des Moines, a suburb, the rest of Iowa, a Texan county of 100 people, and one in Kansas."""
    iowa = [f"19{k:03}" for k in range(1, 198, 2) if k not in (49, 153)]
    regions = COUNTIES.format(rest_of_iowa=iowa)
    return build(tmp_path_factory.mktemp("counties"), FEW_SECTORS + regions)


@pytest.fixture(scope="module")
def incomes(shared):
    path = shared / "us/county/personal_income_components_2017_2023.csv.gz"
    table = pd.read_csv(path, dtype={"GeoFIPS": str}, na_values="(NA)")
    return table.set_index(["LineCode", "GeoFIPS"]).filter(like="20") / 1000


@pytest.mark.parametrize(("name", "year"), [("us", "2017"), ("us-2023", "2023")])
def test_states_have_their_published_incomes_and_taxes(name, year, incomes, shared):
    database = termcore.load(name)
    result = solve(database, aggregate={"sectors": {"keep": ["Housing"], "rest": "Rest"}})
    codes = [f"{code}000" for code in database.sets["REG"].codes]
    lines = {"personal_income": 10, "net_earnings": 45, "property_income": 46, "transfers": 47}
    for variable, line in lines.items():
        base = count(result, variable, "base")
        base = base.sum(set(base.dims) - {"REG"})
        np.testing.assert_allclose(
            base, incomes.loc[line, year][codes], rtol=1e-3, err_msg=variable
        )
    summary = pd.read_csv(shared / "us/state/summary_income_prices_jobs_2017_2024.csv", dtype=str)
    disposable = summary.query("LineCode == '6'").set_index("GeoFIPS")[year][codes].astype(float)
    np.testing.assert_allclose(count(result, "disposable_income", "base"), disposable, rtol=0.005)

    taxes = pd.read_csv(shared / "us/government/state_tax_collections_2017_2024.csv", na_values="X")
    taxes = taxes.query(f"year == {year} and state != 'US'").pivot_table("kusd", "state", "item")
    ours = count(result, "revenue[State]", "base").squeeze().sel(REG=taxes.index.values)
    for tax, item in {"Sales": "T09", "Income": "T40", "Corporate": "T41"}.items():
        published = taxes[item].fillna(0) / 1000
        np.testing.assert_allclose(ours.sel(TAX=tax), published, rtol=0.02, err_msg=tax)
    np.testing.assert_allclose(ours.sum("TAX"), taxes["C105"] / 1000, rtol=0.02)


def test_counties_have_their_own_incomes(counties, incomes):
    found = count(solve(counties), "personal_income[19049|19153|20091]", "base")
    np.testing.assert_allclose(found, incomes.loc[10, "2017"][found["REG"].values], rtol=0.02)


def test_a_region_that_spends_less_loses_jobs(plains):
    assert solve(plains, {"fhou[KY]": -1.33})["xlab_io[KY]"] < -0.2


def test_losing_a_tenth_of_the_housing_costs_few_jobs(plains):
    result = solve(plains, {"xcap[Housing, LA]": -10})
    assert abs(result["xlab_io[LA]"]) < 1
    assert result["xhoutot[LA]"] < -0.5


def test_a_nation_that_spends_less_loses_jobs(plains):
    assert solve(plains, {"transfers": -5})["NatMacro[AggEmploy]"] < -0.2


def test_a_factory_job_supports_others(plains):
    lost = lose_orders(Solver(plains, ["residents"]), "MO")["Other jobs for each factory job"]
    assert 0.5 < lost < 1.6


@pytest.mark.slow
@pytest.mark.parametrize("name", ["us", "us-2023"])
def test_so_it_does_in_the_median_state(name):
    solver = Solver(termcore.load(name), ["residents"])
    each = pd.DataFrame([lose_orders(solver, s) for s in solver.database.sets["REG"].labels])
    assert 0.5 < each["Other jobs for each factory job"].median() < 1.6


def test_a_point_of_sales_tax_follows_each_state_s_rate_and_base(plains):
    result = solve(plains, {"sales_tax[KS|OR]": "+1 points"})
    kansas, oregon = (result.amounts(f"revenue[State, Sales, {state}]") for state in ("KS", "OR"))
    assert kansas["change"].item() == pytest.approx(kansas["base"].item() / 6.5, rel=0.05)
    assert oregon["base"] == 0
    assert oregon["change"] > 500
    untaxed = (result["ppur"] - result["puse"]).sel(USR="Hou", SRC="dom")
    assert abs(untaxed.sel(COM=["Housing", "Hospitals"])).max() < 1e-9
    assert untaxed.sel(COM="Food", REG="KS") > 2 * untaxed.sel(COM="Food", REG="OR")  # groceries
    assert not untaxed.sel(REG="MO").fillna(0).round(9).any()


def test_a_tax_can_be_abolished(plains):
    revenue = solve(plains, {"sales_tax[KS]": "to 0", "income_tax[MO]": "to 0"})["revenue[State]"]
    assert revenue.sel(TAX="Sales", REG="KS").item() == pytest.approx(-100)
    assert revenue.sel(TAX="Income", REG="MO").item() == pytest.approx(-100)


def test_taxes_and_transfers_offset_a_part_of_a_regional_loss_within_the_evidence(plains):
    result = solve(plains, {"srctwist[Manufacturing, dom, KY, *]": -2})
    federal = (
        count(result, "revenue[Federal, *, KY]").sum() - count(result, "transfers[*, KY]").sum()
    )
    assert 0.14 < federal / count(result, "wgdpexp[KY]") < 0.4


def test_a_city_s_loss_reaches_the_suburb_where_its_workers_live(counties):
    result = solve(counties, {"fgovtot[19153]": -20})
    assert result["employed_residents[19049]"] < min(-0.3, 3 * result["xlab_io[19049]"].item())
    held, located = (count(result, name).sum().item() for name in ("employed_residents", "xlab_io"))
    assert held == pytest.approx(located, rel=1e-6)


def test_a_tiny_county_solves(counties, closure):
    result = solve(counties, {"transfers[*, 48301]": -50, "fgovtot[48301]": -50}, closure=closure)
    assert -30 < result["personal_income[48301]"] < -3


def test_a_state_of_several_regions_has_one_rate_and_one_budget(counties):
    swaps = ["state_income_tax[IA] = state_balance[IA]"]
    result = solve(counties, {"sales_tax[19]": "+1 points"}, swaps=swaps)
    assert result["state_balance"]["STATE"].values.tolist().count("KS_part") == 1
    cuts = result["income_tax[IA]"].values
    assert len(cuts) == 3
    assert cuts[0] == cuts[1] == cuts[2] < -0.003
    assert result["budget_balance[State, IA]"].sum().item() == pytest.approx(0, abs=1e-3)
    with pytest.raises(termcore.InputError, match="'KS' is not in"):
        solve(counties, {"sales_tax[KS]": "+1 points"})


@pytest.mark.slow
def test_districts_share_their_counties_with_or_without_the_recipe(tmp_path):
    mapping = (Path(__file__).parents[3] / "examples/us/districts.csv").as_posix()
    regions = f'[regions]\nmapping = "{mapping}"\nkeep = ["AZ"]\nrest = "RestUS"'
    built = build(tmp_path, FEW_SECTORS + regions)
    bare = termcore.Database(built.own_sets, built.arrays, built.schema, {"year": "2017"})
    exact, guessed = (add_accounts(database, Residents()) for database in (built, bare))
    assert "residents" not in exact.about
    assert "share counties" in guessed.about["residents"]
    per_head = exact["taxable_income"] / exact["population"]
    assert per_head.max() < 2 * per_head.min()
    np.testing.assert_allclose(guessed["taxable_income"], exact["taxable_income"], rtol=0.25)


@pytest.mark.slow
def test_quintiles_that_are_household_types_spend_their_own_incomes(tmp_path):
    summary = (Path(termcore.__file__).parent / "datasets/us/summary.csv").as_posix()
    text = f'[sectors]\nmapping = "{summary}"\n[regions]\nkeep = ["KY"]\nrest = "RestUS"'
    result = solve(build(tmp_path, text, "us-quintiles"), {"transfers[IncomeSupport, KY]": -20})
    spent = count(result, "whouhtot[KY]").values.ravel()
    assert (spent[:2] < 2 * spent[3:].max()).all()
    share_spent = spent / count(result, "class_income[*, KY]").values.ravel()
    assert share_spent[0] == pytest.approx(1, abs=0.01)
    assert share_spent[-1] < 0.8


def run_example(name, state):
    return termcore.simulate(name, aggregate={"regions": {"keep": [state], "rest": "RestUS"}})


def test_the_kansas_swap_is_balanced_and_regressive_and_its_report_says_so(tmp_path):
    result = run_example("kansas-tax-swap", "KS")
    assert count(result, "revenue[State, *, KS]").sum().item() == pytest.approx(0, abs=25)
    gains = result["gain_per_household[*, KS]"].values.ravel()
    assert gains[0] < -50 < 50 < gains[-1]
    result.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    for text in ("Income and population", "State: General sales tax", "Gains in KS"):
        assert text in page


def test_the_transfer_cut_costs_jobs_and_saves_less_than_it_cuts():
    result = run_example("transfer-cut", "KY")
    assert count(result, "transfers[*, KY]").sum().item() == pytest.approx(-2000, rel=0.02)
    assert -20_000 < count(result, "xlab_io[KY]") < -5_000
    assert 1500 < result["budget_balance[Federal, KY]"] < 2000
    assert result["budget_balance[State, KY]"] < 0
