"""What must hold on any database, and each mechanism by itself."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from small_world import small_world, split_by_tables
from synthetic import synthetic_database

import termcore
from termcore import InputError
from termcore.plugin import adds_to, hook
from termcore.testing import assert_balanced, assert_homogeneous, assert_no_change

MIXED = {
    "aprim[*, Reg1]": -4,
    "tuser[Com2]": 3,
    "sales_tax[Reg0]": "+2 points",
    "income_tax[Reg1]": "+1 points",
    "property_tax[Reg2]": 10,
    "transfers[Retirement, Reg2]": -10,
    "public_spending[State, Reg0]": 5,
    "grants[State, Reg1]": 5,
}
SLUMP = {"srctwist[*, dom, Reg1, *]": -5}


def count_change(result, name):
    return result.amounts(name)["change"].fillna(0)


def test_it_is_still_without_a_shock_homogeneous_and_balanced(economy, closure):
    for assertion in (assert_no_change, assert_homogeneous, assert_balanced):
        assertion(
            database=economy,
            plugins=["residents"],
            residents={"housing": ["Ind0"]},
            closure=closure,
            shocks=MIXED,
        )


def test_the_national_anchor_decides_what_spending_does_to_the_nations_work(run, economy):
    def spend(anchor):
        result = run({"fgovgen": 5}, residents={"national_anchor": anchor})
        return (economy["wages"].sum("OCC") * result["xlab_o"]).sum().item()

    assert spend("money-wages") > 1.1 * spend("real-wages") > 0
    assert spend("jobs") == pytest.approx(0, abs=1e-4)


@settings(max_examples=3)
@given(seed=st.integers(1, 10**5))
def test_saving_and_balances_change_as_investment_and_the_trade_balance_do(run, seed):
    result = run(MIXED, database=synthetic_database(seed), closure="long-run")
    assert result.run["checks"]["saving_and_investment"]["gap"] < 1e-7


def test_a_payment_without_a_payer_fails_that_check(run):
    class Windfall:
        @hook
        def termcore_equations(self):
            @adds_to("income_kept")
            def windfall(transfers_paid, benefits):
                return (transfers_paid - benefits).sum("KIND")

            return [windfall]

    with pytest.warns(UserWarning, match="saving"):
        result = run({"transfers": 10}, plugins=[Windfall()])
    assert not result.run["checks"]["saving_and_investment"]["passed"]


def test_income_is_the_sum_of_its_parts(run, closure):
    result = run(MIXED, closure=closure)
    parts = [count_change(result, name) for name in ("net_earnings", "property_income")]
    income = sum(parts) + count_change(result, "transfers").sum("KIND")
    np.testing.assert_allclose(count_change(result, "personal_income"), income, atol=1e-8)
    taxes = count_change(result, "revenue").sel(TAX="Income").sum("GOV")
    np.testing.assert_allclose(count_change(result, "disposable_income"), income - taxes, atol=1e-8)


def test_a_new_tax_is_collected_once_and_is_the_one_that_buyers_pay(run):
    result = run({"sales_tax[Reg0]": "+2 points"})
    collected = count_change(result, "revenue").sel(TAX="Sales", GOV="State")
    spent = result.database["household_purchases"].sel(REG="Reg0")
    taxed = (spent.sum("HOU") * result.database["taxed_consumption"].sel(REG="Reg0")).sum()
    np.testing.assert_allclose(collected, [taxed * 0.02 / 1.02, 0, 0], rtol=1e-6, atol=1e-9)
    on_products = count_change(result, "revenue").sel(TAX=["Sales", "Excise"]).sum().item()
    assert on_products == pytest.approx(result["delGDPINC[*, ComTax]"].sum().item(), rel=0.02)


def test_any_other_product_tax_goes_to_the_nation(run):
    result = run({"tuser[Com2]": 5})
    revenue = count_change(result, "revenue").sum("REG")
    assert revenue.sel(GOV="Federal", TAX="Excise") == pytest.approx(
        result["delGDPINC[*, ComTax]"].sum().item(), rel=0.02
    )


def test_a_slump_raises_benefits_and_idles_capital_but_moves_nobody(run):
    result = run(SLUMP)
    pensions, support, dole = result["transfers[*, Reg1]"].values
    assert pensions == pytest.approx(result["NatMacro[CPI]"].item(), abs=1e-3)
    assert dole > support > pensions
    assert (
        result["wlab_io[Reg1]"]
        < result["personal_income[Reg1]"]
        < result["disposable_income[Reg1]"]
        < 0
    )
    assert result["utilisation[Ind2, Reg1]"] < 0
    assert np.isnan(result["utilisation[Ind0, Reg1]"])
    assert not result["residents"].any()


def test_in_the_long_run_people_leave_with_their_pensions_and_services(run):
    result = run(SLUMP, closure="long-run")
    people = 1 + result["residents"] / 100
    assert people[1] < 0.999
    assert count_change(result, "residents").sum() == pytest.approx(0, abs=1e-6)
    np.testing.assert_allclose(result["MainMacro[Population]"].squeeze(), result["residents"])
    np.testing.assert_allclose(count_change(result, "nhou"), count_change(result, "residents"))
    pensions = (100 + result["transfers[Retirement]"].squeeze()) / (
        100 + result["NatMacro[CPI]"].item()
    )
    np.testing.assert_allclose(pensions, people, rtol=1e-5)
    np.testing.assert_allclose(result["xfin[Gov]"].squeeze(), result["residents"] / 2, atol=1e-6)
    stock, rent = (
        np.log1p(result[f"{name}[Ind0, Reg1]"].item() / 100) for name in ("xcap", "gret")
    )
    assert stock / rent == pytest.approx(1.75, rel=1e-4)


def test_buyers_switch_less_in_the_short_run_than_in_the_long(run, closure):
    result = run({"atot[Ind2, Reg1]": 1}, closure=closure, parameters={"origin_elasticity": 5})
    quantity, price = (
        np.diff(np.log1p(result[f"{name}[Com2, dom, Reg1|Reg2, Reg0]"].values.ravel() / 100))
        for name in ("xtrad", "pdelivrd")
    )
    assert -quantity / price == pytest.approx(5 * {"short-run": 0.38, "long-run": 1}[closure])


@pytest.mark.parametrize(
    ("swap", "sign"),
    [
        ("income_tax[Reg0] = budget_balance[State, Reg0]", -1),
        ("public_spending[State, Reg0] = budget_balance[State, Reg0]", 1),
        ("state_income_tax[Reg0] = state_balance[Reg0]", -1),
    ],
)
def test_a_swap_keeps_a_balance_fixed(run, swap, sign):
    result = run({"sales_tax[Reg0]": "+1 points"}, swaps=[swap])
    assert result["budget_balance[State, Reg0]"].item() == pytest.approx(0, abs=1e-5)
    assert sign * result[swap.partition(" =")[0]].item() > 0


def test_the_federal_income_tax_can_pay_for_transfers(run):
    result = run({"transfers": 5}, swaps=["federal_income_tax = federal_balance"])
    assert result["budget_balance[Federal]"].sum().item() == pytest.approx(0, abs=1e-4)
    assert result["federal_income_tax"].item() > 0


@pytest.mark.parametrize("closure", ["short-run", pytest.param("long-run", marks=pytest.mark.slow)])
def test_linear_steps_reach_the_exact_answer_through_the_updated_accounts(run, closure):
    exact = run(MIXED, closure=closure)
    stepped = run(MIXED, closure=closure, method="euler", steps=[1, 2, 3])
    for name in ("personal_income", "disposable_income", "xlab_io", "residents"):
        np.testing.assert_allclose(stepped[name], exact[name], rtol=0.02, atol=0.01, err_msg=name)


def test_the_updated_database_keeps_its_accounts_through_a_file_and_an_aggregation(run, tmp_path):
    first = run(MIXED)
    income = first.amounts("personal_income")
    for suffix in ("nc", "har"):
        termcore.save(first.database, tmp_path / f"later.{suffix}")
        merged = {"regions": {"Both": ["Reg0", "Reg1"]}}
        second = run(database=tmp_path / f"later.{suffix}", residents={}, aggregate=merged)
        after = (income["base"] + income["change"]).values
        np.testing.assert_allclose(
            second.amounts("personal_income")["base"], [after[:2].sum(), after[2]], rtol=1e-5
        )
    with pytest.raises(InputError, match="has its residents' accounts already"):
        run(database=first.database)


@pytest.mark.parametrize("variant", ["2002", "2013"])
def test_the_older_variants_take_it_too(run, variant, closure):
    settings = {"database": synthetic_database(), "closure": closure}
    older, default = run(SLUMP, variant=variant, **settings), run(SLUMP, **settings)
    assert all(check["passed"] for check in older.run["checks"].values())
    for name in ("personal_income[Reg1]", "residents[Reg1]", "xlab_io[Reg1]"):
        assert older[name].item() == pytest.approx(default[name].item(), rel=0.35)


def test_over_time_people_leave_gradually_and_the_employment_rate_recovers(run, closure):
    periods = {"periods": 12, "start": "2020"}
    shocks = {"srctwist[*, dom, Reg1, *] @ 2020..2031": -5}
    result = run(shocks, plugins=["dynamics"], dynamics=periods, closure=closure)
    people, working = (
        result[f"{name}[Reg1]"].values.ravel() for name in ("residents", "employment_rate")
    )
    assert (np.diff(people[:8]) < 0).all()
    assert 3 * people[0] > people[-1]
    assert working[0] < -0.3
    assert abs(working[-1]) < 0.25 * abs(working[0])
    assert count_change(result, "residents").sum("REG").values == pytest.approx(0, abs=1e-3)
    baseline = (
        result.baseline["transfers[Retirement, Reg1]"] - result.baseline["NatMacro[CPI]"].squeeze()
    )
    assert baseline.values.ravel()[-1] > 15  # pensions keep up with growth


def test_in_a_world_each_nation_has_its_own_people_pool_and_government(run, tmp_path, closure):
    split = {"AAA": split_by_tables(tmp_path, ["North", "Middle", "South"])}
    world = small_world(tmp_path, split=split)
    first = world.sets["REG"].labels[world.sets["REG"].find("AAA")[0]]
    settings = {"database": world, "residents": {}, "closure": closure}
    result = run({f"aprim[*, {first}]": -5}, plugins=["trade_taxes"], **settings)
    assert all(check["passed"] for check in result.run["checks"].values())
    assert result["federal_balance"].size == 4
    assert result["residents[BBB]"].item() == pytest.approx(0, abs=1e-9)
    assert (result[f"residents[{first}]"].item() > 0.1) == (closure == "long-run")
    dividends = result.database["dividends"] / result.base_database["dividends"]
    assert dividends.sel(REG=first) > dividends.sel(REG="BBB") + 0.002


def test_a_parameter_out_of_range_is_refused(run):
    with pytest.raises(InputError, match=r"migration_speed\[Reg1\] is 2, but must be from 0 to 1"):
        run(parameters={"migration_speed[Reg1]": 2})


def test_a_run_says_what_it_assumed_and_when_it_asks_too_much_of_a_region(run):
    notes = " ".join(run({"fgovtot[Reg1]": 900}, residents={}).run["notes"])
    assert "are assumed, not estimated" in notes
    assert "No industry is taken to be housing" in notes
    assert "Employment per head rises by over 20% in" in notes


def test_a_long_run_made_by_swaps_says_that_nobody_moves(run):
    made = run(SLUMP, swaps=["flab_io = flabsup"])
    assert "nobody moves" in " ".join(made.run["notes"])
    assert "nobody moves" not in " ".join(run(SLUMP, closure="long-run").run["notes"])
