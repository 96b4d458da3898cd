"""The economics of a run over periods."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from synthetic import synthetic_database

import termcore

QUARTERLY = {"frequency": "quarterly"}
STILL = {"baseline": {"growth": 0.0, "employment_growth": 0.0}}
SETBACK = "aprim[Ind1, Reg1]"


def ratios(changes):
    return 1 + changes.values / 100


def present(changes):
    return changes.values[changes.notnull().values]


def test_without_a_shock_nothing_deviates_in_forty_quarters(run):
    result = run(40, dynamics=QUARTERLY)
    assert result.periods[-1] == "2029q4"
    for name in ("xtot", "xcap", "xinvitot", "MainMacro", "delNFL", "welfare"):
        assert np.abs(present(result[name])).max() < 1e-9
    assert result.baseline["NatMacro[RealGDP]"][-1] == pytest.approx(100 * (1.02**10 - 1))
    assert max(p["policy"]["rerun_residual"] for p in result.run["periods"].values()) < 2e-8


@pytest.mark.parametrize(
    ("frequency", "per_year", "variant"),
    [("annual", 1, "2018"), ("quarterly", 4, "2018"), ("annual", 1, "2013"), ("annual", 1, "2002")],
)
def test_balanced_growth_stays_balanced(run, frequency, per_year, variant):
    table = {"frequency": frequency, "baseline": {"growth": 3.0, "employment_growth": 1.0}}
    database = synthetic_database(awkward=variant != "2013")  # which holds re-exports fixed
    path = run(6, balanced=True, dynamics=table, variant=variant, database=database)
    years = np.arange(1, 7) / per_year
    expected = {"xtot": 1.03, "xcap": 1.03, "xinvitot": 1.03, "xlab_o": 1.01, "pdom": 1.0}
    for name, growth in (expected | {"averealwage": 1.03 / 1.01}).items():
        assert np.nanmax(np.abs(ratios(path.baseline[name]) - growth**years)) < 1e-6, name


@settings(max_examples=2)
@given(seed=st.integers(0, 99), quarterly=st.booleans(), size=st.floats(-20, 30))
def test_stocks_accumulate_and_every_database_balances(run, seed, quarterly, size):
    """From each period's updated database, not from the model's own variables."""
    length, owed = (0.25 if quarterly else 1.0), 40.0
    table = {"interest_rate": 4.0, "foreign_liabilities": owed} | (QUARTERLY if quarterly else {})
    shocks = {SETBACK: size, "phi": 5}
    policy = run(3, shocks, dynamics=table, database=synthetic_database(seed)).policy

    base = policy.base_database
    initial = owed / 100 * gdp(base)
    capital, debt, prices, rate, database = base.values("STOC"), initial, 1.0, 1.0, base
    for period in policy.periods:
        investment = database.values("invest").sum(0) / prices
        capital = capital + length * (investment - base.values("DPRC") * capital)
        debt = debt * 1.04**length - length * surplus(database) / rate
        now = policy.at(period)
        database, prices, rate = now.database, np.nan_to_num(ratios(now["pinvitot"]), nan=1), 1.05
        assert_allclose(database.values("STOC") / prices, capital, rtol=1e-6)
        assert initial + now["delNFL"].item() == pytest.approx(debt, rel=1e-6)
        termcore.check(database, plugins=["dynamics"], tolerance=1e-6)


def surplus(database):
    exports = (database["use"] + database["tax"]).sel(USR="Exp").sum()
    return float(exports - database["trade"].sel(SRC="imp").sum())


def gdp(database):
    incomes = ("wages", "capital_income", "land_income", "production_tax", "tax")
    return sum(database.values(name).sum() for name in incomes)


def test_wages_move_by_the_response_times_the_employment_gap(run):
    result = run(5, {SETBACK: 20}, dynamics=QUARTERLY, parameters={"ELASTWAGE": 0.8})
    employment, wage = (np.log(ratios(result[name])) for name in ("xlab_io", "averealwage"))
    assert np.abs(employment).max() > 1e-3
    assert_allclose(wage, 0.8 / 4 * employment.cumsum(axis=1), atol=1e-7)


def test_investment_is_on_the_logistic_curve_of_adaptive_expectations(run):
    policy = run(3, {SETBACK: 20}, parameters={"RORADJ": 0.6, "ALPHA": 3, "QRATIO": 2.5}).policy
    expected = policy.base_database["GRETEXP"].sel(IND="Ind1").values
    for period in policy.periods:
        now = policy.at(period).database
        stock, rentals, normal, trend, invest = (
            now[name].sel(IND="Ind1")
            for name in ("STOC", "capital_income", "TARG", "TFRO", "invest")
        )
        expected = 0.4 * expected + 0.6 * rentals / stock
        power = (expected / normal) ** 3
        assert_allclose(invest.sum("COM") / stock, 2.5 * trend * power / (1.5 + power), rtol=1e-6)


def test_a_debt_is_serviced_out_of_consumption(run):
    """A transfer to foreigners lowers spending by its interest and repayment."""
    table = STILL | {"interest_rate": 3.0, "repayment_rate": 7.0}
    result = run(1, {"delNFL": 0.5}, dynamics=table, balanced=True)

    def outlay(path):
        database = path.database
        spent = (database["use"] + database["tax"]).sel(USR=["Hou", "Gov"]).sum()
        return float(spent + 0.10 * path["delNFL"][-1]) / gdp(database)

    assert result["NatMacro[RealHou]"].item() < -0.1
    assert outlay(result.policy) == pytest.approx(outlay(result.baseline), rel=1e-7)


def test_marked_industries_invest_as_in_the_baseline(run):
    result = run(3, {"aprim[Ind1|Ind2, *]": 20}, parameters={"exogenous_investment[Ind1]": 0.6})
    assert np.abs(present(result["xinvitot[Ind1, *]"])).max() < 1e-6
    assert np.abs(present(result["xinvitot[Ind2, *]"])).min() > 0.01


def test_destroyed_capital_is_rebuilt_only_by_investment(run):
    capital = run(4, {"fcap[Ind1, Reg1] @ 2021": -10})["xcap[Ind1, Reg1]"].values
    assert_allclose(capital[:2], [0, -10], atol=1e-6)
    assert -10 < capital[2] < capital[3] < 0


def test_a_swap_may_use_a_variable_that_the_closure_frees_by_default(run):
    result = run(2, {"aprim[Ind1, Reg1]": -5}, swaps=["xcap[Ind1, Reg1] = gret[Ind1, Reg1]"])
    assert_allclose(result["gret[Ind1, Reg1]"], 0, atol=1e-6)
    assert np.abs(result["fcap[Ind1, Reg1]"]).max() > 0.1


def test_the_numeraire_changes_nothing_real(run, closure):
    result = run(3, {"phi": 10}, dynamics={"foreign_liabilities": 50.0}, closure=closure)
    assert_allclose(present(result["pdom"]), 10, atol=1e-5)
    for name in ("xtot", "xcap", "delNFL", "welfare"):
        assert_allclose(present(result[name]), 0, atol=1e-5)


def test_four_quarters_approximate_a_year(run):
    shocks = {"aprim": -3}
    yearly, quarterly = run(5, shocks), run(20, shocks, dynamics=QUARTERLY)
    for name in ("NatMacro[RealGDP]", "NatMacro[averealwage]"):
        by_year = quarterly[name].values.reshape(5, 4).mean(axis=1)
        assert_allclose(by_year[1:], yearly[name][1:], rtol=0.05)
    assert_allclose(
        quarterly.baseline["xcap_i"][:, -1], yearly.baseline["xcap_i"][:, -1], rtol=0.02
    )
    assert quarterly["welfare"].item() == pytest.approx(yearly["welfare"].item(), rel=0.03)


def test_after_a_temporary_shock_the_economy_returns_to_the_baseline(run):
    result = run(40, {f"{SETBACK} @ 2020..2021": 20}, dynamics={"repayment_rate": 15.0})
    for name in ("xtot", "xcap", "xlab_io", "averealwage", "xhoutot"):
        sizes = np.abs(np.nan_to_num(result[name].values))
        assert sizes[..., -1].max() < 0.01 * sizes.max(), name
    debt = np.abs(result["delNFL"].values) / ratios(result.baseline["NatMacro[RealGDP]"])
    assert debt[-1] < 0.1 * debt.max()


def test_after_a_permanent_shock_the_economy_reaches_the_static_long_run(run):
    shocks = {SETBACK: 10, "fqexp[Com2, dom]": 20}
    speedy = {"DPRC": 0.2}
    path = run(50, shocks, dynamics=STILL, balanced=True, closure="long-run", parameters=speedy)
    # Capital that earns nothing has no return to follow, so its investment stays as it was.
    idle = "ggro[Ind3, Reg0] = xinvitot[Ind3, Reg0]"
    static = termcore.simulate(
        database=path.base_database,
        plugins=["dynamics"],
        closure="long-run",
        shocks=shocks,
        swaps=[idle],
    )
    for name in ("xtot", "pdom", "xlab_io", "averealwage", "xhoutot"):
        last, scale = path[name].isel(period=-1), np.nanmax(np.abs(static[name]))
        assert_allclose(last, static[name], atol=0.002 * scale, err_msg=name)


def test_welfare_is_equation_2_1_and_its_table_adds_up(run):
    result = run(6, {f"{SETBACK} @ 2020": 20}, dynamics=QUARTERLY, balanced=True)
    base = result.base_database
    discount = 1.025 ** (-np.arange(6) / 4)
    spending = (base["use"] + base["tax"]).sum(["COM", "SRC"])

    def real(path):
        return sum(
            (spending.sel(USR=user) * path[f"xfin[{user}, *]"] / 100).sum("REG").values
            for user in ("Hou", "Gov")
        )

    consumption = (real(result.policy) - real(result.baseline)) / 4
    capital = (
        base["STOC"] * (result.policy["closing_capital"] - result.baseline["closing_capital"]) / 100
    ).sum(["IND", "REG"])
    debt = result["closing_liabilities"]
    terms = [consumption @ discount, -debt[-1] * discount[-1], capital[-1] * discount[-1]]
    assert_allclose(result["welfare_terms"], terms, rtol=1e-5)
    assert result["welfare"].item() == pytest.approx(float(sum(terms)), rel=1e-5)
    # With interest at the discount rate, the debt at the end is worth the deficits that made it.
    discounted = result["welfare_by_period[Discounted]"].sum()
    assert discounted == pytest.approx(float(terms[0] + terms[1]), rel=1e-5)


def test_the_terms_of_trade_row_values_dearer_imports(run):
    result = run(1, {"pfimp": 1, "natfpexp_c": 1, "phi": -100 / 101}, dynamics=STILL, balanced=True)
    revalued = surplus(result.base_database) / 100
    assert result["welfare_by_period[TermsOfTrade]"].item() == pytest.approx(revalued, rel=0.02)


def test_jobs_follow_each_industrys_employment(run, economy):
    jobs = 1000 * economy.values("wages").sum(1) * np.arange(1, 6)[:, None]
    result = run(2, {SETBACK: 20}, database=economy.replace(jobs=jobs))
    gap = np.nan_to_num(result.policy["xlab_o"] - result.baseline["xlab_o"]) / 100
    assert_allclose(result["deljobs_i"], (jobs[..., None] * gap).sum(0), atol=1e-6)
    assert_allclose(result["natjobs"], result["deljobs_i"].sum("REG"))


@pytest.mark.parametrize("closure", ["short-run", "long-run"])
def test_a_tiny_shock_has_effects_in_proportion_to_a_small_one(run, closure):
    small, tiny = (run(6, {f"{SETBACK} @ ..2022": size}, closure=closure) for size in (1e-2, 1e-7))
    for name in ("xtot", "xlab_io", "xhoutot", "welfare"):
        expected = 1e-5 * small[name].fillna(0)
        assert_allclose(tiny[name].fillna(0), expected, atol=1e-3 * abs(expected).max().item())


def test_a_plants_closure_costs_as_much_real_gdp_as_in_a_single_solve(run, us, tmp_path):
    """An index between two points would value its last output at a soaring price: -3.2%."""
    small = termcore.aggregate(us, sectors={"keep": ["Farms", "331"]}, regions={"keep": ["IA"]})
    closed = run(1, {"fcap[331, IA]": -99.9}, database=small, parameters={"wage_response": 0})
    single = termcore.simulate(database=small, shocks={"xcap[331, IA]": -99.9})
    loss = closed["xgdpexp[IA]"].item()
    assert loss == pytest.approx(single["xgdpexp[IA]"].item(), rel=0.03)

    closed.save(tmp_path / "closed")
    stored = termcore.load_result(tmp_path / "closed")
    assert stored.explain("xgdpexp[IA, 2020]").change == pytest.approx(loss, rel=1e-6)
    assert_allclose(stored["delXGDPEXP"], closed["delXGDPEXP"], rtol=1e-9)
