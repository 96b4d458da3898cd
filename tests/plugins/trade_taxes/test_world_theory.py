"""GlobeTERM's equations: identities, a closed form, and an independent linear model."""

import linear_world
import numpy as np
import pytest
from scipy.optimize import brentq
from small_world import COUNTRIES, PLUGINS, built, small_world, split_by_tables

import termcore
from termcore import InputError
from termcore.testing import assert_homogeneous, assert_no_change

WAR = {
    "tariff[Steel, AAA, CCC]": "+60 points",
    "tariff[Farms|Steel, CCC, AAA]": "+40 points",
    "export_tax[Farms, BBB, *]": "+20 points",
    "atm": -10,
}


def run(database, **settings):
    return termcore.simulate(database=database, plugins=PLUGINS, **settings)


@pytest.fixture(scope="module", params=["short-run", "long-run"])
def war(request, states):
    return run(states, closure=request.param, shocks=WAR)


def test_the_world_is_not_called_a_nation(war):
    assert war.macro.index[0] == "World"


def test_imports_landed_are_those_of_the_macro_table(war):
    landed = war["ximplanded"]
    assert np.isfinite(landed).all()
    np.testing.assert_allclose(landed, war["MainMacro[ImpsLanded]"].sel(AREA=landed.REG))


def test_a_shock_with_no_flow_behind_it_is_announced(countries):
    (note,) = run(countries, shocks={"fqexp": 10, "aprim": 1}).run["notes"]
    assert note.endswith("no effect: fqexp.")


def test_linear_steps_measure_welfare_in_base_year_money(countries):
    shocks = {"aprim": -3, "pgcpi": 30}
    stepped = run(countries, shocks=shocks, method="midpoint", steps=2)
    np.testing.assert_allclose(stepped["EV"], run(countries, shocks=shocks)["EV"], rtol=0.02)


def test_no_shock_changes_nothing(states):
    assert_no_change(database=states, plugins=PLUGINS, closure="long-run")


def test_the_numeraire_moves_only_prices(states, closure):
    assert_homogeneous(database=states, plugins=PLUGINS, closure=closure, shocks=WAR)


def test_the_world_spends_what_it_earns(war):
    after = war.database.values
    assert max(gap.relative for gap in termcore.check(war.database, plugins=PLUGINS)) < 1e-7
    incomes = ("wages", "capital_income", "production_tax", "tax", "import_taxes", "export_taxes")
    spent = (after("use") + after("tax"))[:, :, -4:].sum() + after("stocks").sum()
    assert sum(after(name).sum() for name in incomes) == pytest.approx(spent, rel=1e-7)
    assert abs(war["delBoT"]).max() > 1e-3
    assert war["delBoT"].sum() == pytest.approx(0, abs=1e-9)
    assert war.run["numeraire"] == "pgcpi"
    assert war["NatMacro[CPI]"] == pytest.approx(0, abs=1e-6)


def test_the_closures_hold_what_they_say(war):
    macro = war["CtyMacro"]
    if war.scenario.closure == "short-run":
        np.testing.assert_allclose(war["averealwage"], 0, atol=1e-6)
        assert abs(macro.sel(MACRO="AggEmploy")).min() > 0.01
    else:
        np.testing.assert_allclose(macro.sel(MACRO=["AggEmploy", "AggCapStock"]), 0, atol=1e-5)
        np.testing.assert_allclose(war["shrBoTnom"], war["botslack"].item(), atol=1e-5)
        assert abs(war["xlab_io[AAA]"]).min() > 1e-3


def test_a_country_is_reported_beside_its_regions(war):
    assert war["xtot[Farms, AAA]"]["REG"].values.tolist() == ["North", "Middle", "AAA_South"]
    assert war["MainMacro[RealGDP, AAA]"] == pytest.approx(war["CtyMacro[RealGDP, AAA]"].item())
    assert war["MainMacro[RealGDP, North]"] == pytest.approx(war["xgdpexp[North]"].item())
    assert war["EV[AAA]"] == pytest.approx(war["regEV[AAA]"].sum().item())
    for side in "xm":
        parts = war[f"contxreg{side}"].sum("TRADEPART")
        np.testing.assert_allclose(parts, war[f"xreg{side}"], atol=1e-9)
    prices = (100 + war["pregx"]) / (100 + war["pregm"])
    np.testing.assert_allclose(war["ptoft"], 100 * prices - 100, atol=1e-9)


def test_points_add_to_the_rate_whatever_it_was(countries):
    def rates(database):
        values = database.values
        cif = values("trade")[:, 1] + values("freight").sum(1) + values("export_taxes")
        return values("import_taxes")[1, [0, 2, 3], 1] / cif[1, [0, 2, 3], 1]

    after = run(countries, shocks={"tariff[Steel, *, BBB]": "+5 points"}).database
    np.testing.assert_allclose(rates(countries), [0, 0.1, 2], atol=1e-12)
    np.testing.assert_allclose(rates(after), [0.05, 0.15, 2.05])


def test_free_trade_leaves_no_trade_taxes(states):
    after = run(states, shocks={"tariff": "to 0", "export_tax": "to 0"}).database
    for name in ("import_taxes", "export_taxes"):
        np.testing.assert_allclose(after.values(name), 0, atol=1e-12)


def test_an_independent_linear_model_agrees(states, closure):
    rng = np.random.default_rng(0)
    tariff, export_tax = rng.uniform(-1, 1, (2, *states.values("import_taxes").shape))
    theirs = linear_world.solve(states, closure, tariff, export_tax, 0.7)
    shocks = {"tariff": tariff, "export_tax": export_tax, "atm": 0.7}
    ours = run(states, closure=closure, shocks=shocks, method="johansen")
    for name, expected in theirs.items():
        exists = ours[name].notnull().values
        assert np.abs(expected[exists]).max() > 1e-3, name
        np.testing.assert_allclose(
            ours[name].values[exists], expected[exists], atol=2e-6, err_msg=name
        )


@pytest.mark.parametrize("elasticity", [1.0, 3.0])
def test_two_countries_match_their_closed_form(tmp_path, elasticity):
    """Each has a fixed output of its own good and spends all its income, tariffs included."""
    (tmp_path / "table.csv").write_text(
        "row,A_Good,B_Good,A_C,B_C,A_I,B_I\nA_Good,0,0,80,20,0,0\nB_Good,0,0,20,180,0,0\n"
    )
    table = {"file": str(tmp_path / "table.csv"), "households": "C", "investment": "I"}
    result = run(
        built({"table": table}),
        closure="long-run",
        shocks={"tariff[Good, B, A]": "+50 points"},
        parameters={"import_elasticity": elasticity},
    )
    power, rate = 1 - elasticity, 0.5

    def import_share(share, relative_price):
        return share * relative_price**power / (share * relative_price**power + 1 - share)

    def imports_of_a(price):  # B's good is the unit, and A's costs `price`
        share = import_share(0.2, (1 + rate) / price)
        return share * 100 * price / (1 + rate - share * rate)

    price = brentq(lambda p: imports_of_a(p) - 200 * import_share(0.1, p), 0.5, 3, xtol=1e-14)
    if elasticity == 1:
        assert price == pytest.approx(1 + rate - 0.2 * rate)
        living_costs = price**0.8 * (1 + rate) ** 0.2, price**0.1
    else:
        living_costs = (
            (0.8 * price**power + 0.2 * (1 + rate) ** power) ** (1 / power),
            (0.1 * price**power + 0.9) ** (1 / power),
        )
    spending = np.array([100 * price + rate * imports_of_a(price), 200])
    np.testing.assert_allclose(result["ctyptoft[A]"], 100 * (price - 1), rtol=1e-6)
    np.testing.assert_allclose(
        result["xbilat[Good, B, A]"], 5 * imports_of_a(price) - 100, atol=1e-5
    )
    np.testing.assert_allclose(result["EV"], spending / living_costs - [100, 200], rtol=1e-5)


def test_merged_regions_are_the_country_again(states, countries):
    merged = termcore.aggregate(states, regions={"AAA": ["AAA"], "CCC": ["CCC"]}, plugins=PLUGINS)
    again, plain = (run(database, shocks=WAR)["CtyMacro"] for database in (merged, countries))
    np.testing.assert_allclose(again, plain, atol=0.01)  # only margins differ, by origin


def test_a_region_may_not_straddle_a_border(states):
    with pytest.raises(InputError, match="Merge regions within a country"):
        run(states, aggregate={"regions": {"Mixed": ["North", "BBB"]}}, shocks={"atm": 1})


def test_the_truncated_world_faces_given_prices_and_demand_curves(tmp_path, splits, closure):
    world = small_world(tmp_path, split={"AAA": splits["AAA"]}, outside=["BBB", "DDD"])
    shocks = {"tariff[Steel, Outside, AAA]": "+30 points", "fqexp_d[Farms]": 10}
    result = run(world, closure=closure, shocks=shocks)
    assert all(check["passed"] for check in result.run["checks"].values())
    assert result["EV"]["CTY"].values.tolist() == ["AAA", "CCC"]
    np.testing.assert_allclose(result["pbasic[*, imp, Outside]"], 0, atol=1e-9)
    assert (result["xbilat[Steel, Outside, AAA]"] < -10).all()
    price, elasticity = result["ppur_exp[Farms]"], world.values("export_elasticity")[0]
    expected = 110 * (1 + price / 100) ** -elasticity - 100
    np.testing.assert_allclose(result["xpur_exp[Farms]"], expected)
    assert_homogeneous(database=world, plugins=PLUGINS, closure=closure, shocks=shocks)
    result.save(tmp_path / "run")
    assert "Outside" in (tmp_path / "run/report.html").read_text(encoding="utf-8")


def test_a_stored_run_has_its_section_and_its_variables(war, tmp_path):
    war.save(tmp_path / "run")
    page = (tmp_path / "run/report.html").read_text(encoding="utf-8")
    assert "Changes by country" in page
    assert "Exports: interstate" in page
    stored = termcore.load_result(tmp_path / "run")
    np.testing.assert_allclose(stored["xtranmar"], war["xtranmar"])


@pytest.mark.parametrize("suffix", [".nc", ".har"])
def test_a_saved_world_keeps_its_countries(states, tmp_path, suffix):
    path = (tmp_path / "world").with_suffix(suffix)
    termcore.save(states, path)
    ours, theirs = (run(database, shocks=WAR)["EV"] for database in (states, path))
    assert ours["CTY"].equals(theirs["CTY"])
    np.testing.assert_allclose(theirs, ours, atol=1e-4)
    with pytest.raises(InputError, match="needs --plugins trade_taxes"):
        termcore.load(path, plugins=[])


def test_linear_steps_converge_to_the_exact_solution(countries):
    shocks = {"tariff[Steel, *, CCC]": "+10 points", "export_tax[Farms, BBB, *]": 5, "atm": -10}
    exact = run(countries, closure="long-run", shocks=shocks)
    stepped = run(countries, closure="long-run", shocks=shocks, method="euler", steps=[1, 2, 4])
    np.testing.assert_allclose(stepped["xtot"], exact["xtot"], atol=0.005)
    np.testing.assert_allclose(stepped["delIMPTAX"], exact["delIMPTAX"], atol=0.001)


def test_the_solver_corrects_each_split_country_as_a_whole(tmp_path):
    """Without that it takes 75 evaluations here, and stalls with Europe's 23 countries."""
    splits = {
        country: split_by_tables(tmp_path, [f"{country}{k}" for k in range(5)], seed)
        for seed, country in enumerate(COUNTRIES)
    }
    settings = {"plugins": PLUGINS, "closure": "long-run", "shocks": {"tariff[Steel]": 2}}
    result = termcore.simulate(database=small_world(tmp_path, split=splits), **settings)
    assert result.run["evaluations"] < 66
