"""Explanations: their terms add up, can be followed, and say what the economics says."""

import numpy as np
import pytest
from plugin_cases import declaring, plugin
from synthetic import synthetic_database

import termcore
from termcore import Database, InputError, Set
from termcore.plugin import condition, equation, shifter, unknown

SHOCKS = {
    "aprim[Ind1, Reg1]": 25,
    "pfimp": 10,
    "tuser[Com2, *, Hou]": 5,
    "delPTXRATE[Ind2]": 0.03,
    "atradmar_cs": -5,
    "xcap[Ind4, Reg1]": -10,
}
NO_CAUSE = ("Error of the solution", "Other", "Other taxes")


@pytest.fixture(scope="module")
def result(economy):
    return termcore.simulate(database=economy, shocks=SHOCKS, tolerance=1e-11)


@pytest.fixture(scope="module")
def long_run(economy):
    shocks = {"aprim[Ind1, Reg1]": 10, "pfimp": 5}
    return termcore.simulate(database=economy, closure="long-run", shocks=shocks, tolerance=1e-11)


def by_selection(terms):
    return {term.selection: term.contribution for term in terms}


def by_meaning(breakdown):
    return {term.meaning: term.contribution for term in breakdown.terms}


def assert_sound(result, explanation):
    for breakdown in explanation.breakdowns:
        amounts = [term.contribution for term in breakdown.terms]
        assert sum(amounts) == pytest.approx(breakdown.change, abs=1e-6), explanation
        assert amounts == sorted(amounts, key=abs, reverse=True)
        for term in breakdown.terms:
            assert term.meaning not in NO_CAUSE or abs(term.contribution) < 1e-6, explanation
            if term.selection and (own := result[term.selection]).size == 1:
                assert term.change == pytest.approx(own.item(), nan_ok=True)


def test_every_variable_is_explained_with_nothing_left_over(result):
    for name in result:
        values = result[name]
        if np.isfinite(values).any():
            at = np.unravel_index(np.nanargmax(np.abs(values.values)), values.shape)
            labels = [values[axis].values[k] for axis, k in zip(values.dims, at, strict=True)]
            explanation = result.explain(f"{name}[{', '.join(labels)}]" if labels else name)
            assert explanation.change == pytest.approx(values.values[at])
            assert explanation.breakdowns or "exogenous" in explanation.role, explanation
            assert_sound(result, explanation)


@pytest.mark.parametrize("start", ["xtot[Ind1, Reg1]", "NatMacro[RealGDP]"])
def test_every_term_can_be_explained_in_turn(result, start):
    terms = {t.selection: t for b in result.explain(start, terms=2).breakdowns for t in b.terms}
    for selection, term in terms.items():
        if selection:
            explanation = result.explain(selection)
            assert_sound(result, explanation)
            assert np.isnan(term.change) or term.change == pytest.approx(explanation.change)


def test_a_product_splits_by_logarithms(result):
    explanation = result.explain("xprim[Ind1, Reg1]")
    assert "factors = output * all_input_technology * factor_requirement" in explanation.equation
    logs = {text: np.log1p(result[text].item() / 100) for text in by_selection(explanation.terms)}
    assert logs.keys() == {"aprim[Ind1, Reg1]", "xtot[Ind1, Reg1]"}
    expected = {text: explanation.change * own / sum(logs.values()) for text, own in logs.items()}
    assert by_selection(explanation.terms) == pytest.approx(expected)


def test_sales_by_market_are_shares_times_changes(economy, result):
    shares = (
        economy["TRADE"].sel(COM="Com1", SRC="dom", ORG="Reg1")
        / economy["MAKE"].sel(COM="Com1", REG="Reg1").sum()
    )
    expected = (shares * result["xtrad[Com1, dom, Reg1]"]).to_series()
    terms = by_selection(result.explain("xcom[Com1, Reg1]").breakdowns[1].terms)
    assert terms == pytest.approx({f"xtrad[Com1, dom, Reg1, {r}]": v for r, v in expected.items()})


def test_no_share_is_won_if_origins_cannot_be_substituted(economy, result):
    won = "Interregional: share won from other origins"
    fixed = termcore.simulate(database=economy, shocks=SHOCKS, parameters={"SIGMADOMDOM": 0})
    assert by_meaning(result.explain("xcom[Com1, Reg1]").breakdowns[0])[won] < -1
    assert won not in by_meaning(fixed.explain("xcom[Com1, Reg1]").breakdowns[0])


def test_one_region_has_only_local_import_and_export_effects():
    database = synthetic_database(regions=1, awkward=False)
    result = termcore.simulate(database=database, shocks={"fqexp[Com0]": 20, "pfimp": 5})
    effects = by_meaning(result.explain("xcom[Com0]").breakdowns[0])
    assert {m.partition(":")[0] for m in effects} == {
        "Local market",
        "Import substitution",
        "Exports",
    }
    use = database["USE"].sel(COM="Com0", SRC="dom")
    exported = (use.sel(USR="Exp") / use.sum() * result["xexp[Com0, dom]"]).item()
    assert effects["Exports"] == pytest.approx(exported)
    before, after = (
        d["USE"].sel(COM="Com0").drop_sel(USR="Exp").sum("USR") for d in (database, result.database)
    )
    after = after / (1 + result["puse[Com0]"] / 100)
    market, domestic = after.sum() / before.sum(), (after / before).sel(SRC="dom")
    local = before.sel(SRC="dom") / use.sum() * 100 * (market - 1) * (1 + domestic / market) / 2
    assert effects["Local market: use in its own region"] == pytest.approx(local.item())


def test_costs_by_input_are_near_cost_shares(economy):
    result = termcore.simulate(database=economy, shocks={"pfimp": 0.1}, tolerance=1e-12)
    own = {"IND": "Ind4", "REG": "Reg1"}
    costs = economy["MAKE"].sel(own).sum() + (economy["STOCKS"] - economy["PRODTAX"]).sel(own)
    terms = by_selection(result.explain("ptot[Ind4, Reg1]").terms)
    for price, paid in (("pcap", economy["CAP"]), ("plab_o", economy["LAB"].sum("OCC"))):
        expected = (paid.sel(own) / costs * result[price].sel(own)).item()
        assert terms[f"{price}[Ind4, Reg1]"] == pytest.approx(expected, rel=2e-3)


def test_gdp_by_income_finds_the_technical_change(economy):
    result = termcore.simulate(database=economy, shocks={"aprim[*, Reg1]": -0.1}, tolerance=1e-12)
    spending, income, industry = result.explain("xgdpexp[Reg1]").breakdowns
    paid = (economy["LAB"].sum("OCC") + economy["CAP"] + economy["LND"]).sel(REG="Reg1").sum()
    gdp = paid + (economy["PRODTAX"].sel(REG="Reg1").sum() + economy["TAX"].sel(REG="Reg1").sum())
    assert by_meaning(income)["Technical change in industries"] == pytest.approx(
        (0.1 * paid / gdp).item(), rel=3e-3
    )
    households = 100 * result["delXGDPEXP[Reg1, HOU]"] / gdp
    assert by_meaning(spending)["Household consumption"] == pytest.approx(households.item(), 1e-3)
    assert abs(by_meaning(industry).get("Sourcing, margins and any other taxes", 0.0)) < 1e-6


def test_what_the_solver_finds_follows_the_closure(result, long_run):
    assert "so that xcap" in result.explain("pcap[Ind4, Reg1]").role
    assert by_selection(result.explain("pcap[Ind4, Reg1]").terms)["xcap[Ind4, Reg1]"] > 0
    explanation = long_run.explain("pcap[Ind4, Reg1]")
    assert "so that fgret" in explanation.role
    assert explanation.terms[0].selection == "pinvitot[Ind4, Reg1]"
    assert explanation.terms[0].contribution == pytest.approx(explanation.change)
    assert "exogenous" in result.explain("flab_io[Reg1]").role
    for text in ("flab_io[Reg1]", "labslack", "houslack", "finv1[Ind1, Reg1]", "avewage[Reg1]"):
        assert long_run.explain(text).terms
        assert_sound(long_run, long_run.explain(text))


def test_a_plugins_equations_are_explained_for_free(economy):
    @equation("REG")
    def smog(output, wages):
        """Smog."""
        return (wages.sum("OCC") * output**2).sum("IND") / wages.sum("IND OCC")

    @condition("REG")
    def enough_doctors(doctors, smog, fear):
        """Doctors meet the need."""
        return doctors**2, smog * fear

    inputs = unknown("doctors", "REG", "Doctors"), shifter("fear", "", "Fear")
    health = declaring("health", smog, enough_doctors, *inputs)
    result = termcore.simulate(database=economy, plugins=[health], shocks={"aprim": 5, "fear": 21})
    wages = economy["LAB"].sum("OCC").sel(REG="Reg1")
    expected = wages / wages.sum() * 100 * ((1 + result["xtot[*, Reg1]"] / 100) ** 2 - 1)
    terms = by_selection(result.explain("smog[Reg1]").terms)
    assert terms == pytest.approx({f"xtot[{i}, Reg1]": v for i, v in expected.to_series().items()})

    explanation = result.explain("doctors[Reg1]")
    assert "doctors ** 2 = smog * fear" in explanation.equation
    share = np.log(1.1) / np.log1p(explanation.change / 100)
    assert by_selection(explanation.terms)["fear"] == pytest.approx(
        share * explanation.change, 1e-5
    )


def test_a_result_added_after_the_solve_uses_the_parts_that_come_with_it(economy):
    def extras(result):
        parts = result["xtot"].fillna(0).assign_attrs(units="points of score", long_name="Parts")
        return {"score": parts.sum("IND").assign_attrs(units="points"), "score_parts": parts}

    scoring = plugin("scoring", termcore_after_solve=extras)
    result = termcore.simulate(database=economy, plugins=[scoring], shocks=SHOCKS)
    assert result.explain("score[Reg1]").terms[0].selection == "score_parts[Ind1, Reg1]"
    assert_sound(result, result.explain("score[Reg1]"))
    assert "no equation" in result.explain("score").role


def test_a_linear_method_shows_its_own_error(economy):
    result = termcore.simulate(database=economy, shocks=SHOCKS, method="johansen")
    explanation = result.explain("xprim[Ind1, Reg1]")
    cross = result["xtot[Ind1, Reg1]"].item() * 25 / 100
    assert by_meaning(explanation.breakdowns[0])["Error of the linear method"] == pytest.approx(
        -cross
    )


def test_a_period_is_explained_as_a_deviation_from_the_baseline(economy):
    dynamics = {"periods": 3, "start": "2020"}
    shocks = {"aprim[Ind1, Reg1] @ 2021": 10}
    result = termcore.simulate(
        database=economy, plugins=["dynamics"], dynamics=dynamics, shocks=shocks
    )
    for text in ("xtot[Ind1, Reg1, 2021]", "xgdpexp[Reg1, 2022]", "xlab_o[Ind1, Reg1, 2021]"):
        explanation = result.explain(text)
        assert explanation.change == pytest.approx(result[text].item())
        assert_sound(result, explanation)
    assert result.explain("xgdpexp[Reg1]").selection == f"xgdpexp[Reg1, {result.peak}]"
    assert_sound(result.policy, result.policy.explain("xtot[Ind1, Reg1, 2022]"))
    with pytest.raises(InputError, match="One period"):
        result.explain("xgdpexp[Reg1, 2021|2022]")


def test_labels_with_punctuation_can_be_followed(economy):
    sets = economy.own_sets | {"REG": Set(["a, b", "c|d", "it's [e]"])}
    result = termcore.simulate(database=Database(sets, economy.arrays), shocks={"aprim": 5})
    regions = result.explain("xgdpexp")
    assert len(regions.terms) == 3
    assert_sound(result, regions)


def test_the_command(command):
    command("simulate", "--database", "economy.nc", "--shock", "aprim[Ind1]=10", "--out", "out")
    live = termcore.simulate(database="economy.nc", shocks={"aprim[Ind1]": 10})
    printed = command("explain", "out", "xtot[ind1, reg1]")
    assert printed.strip() == str(live.explain("xtot[Ind1, Reg1]"))
    assert all(
        title in printed for title in ("Sales by effect", "Sales by market", "Costs by input")
    )
    assert "does not exist" in command("explain", "out", "xtot[Ind0, Reg2]")
    assert "Did you mean 'xtot'" in command("explain", "out", "xtott", status=2)
    assert "at least 1" in command("explain", "out", "xtot", "--terms", 0, status=2)
    assert "single solve" in command("show", "out", "xtot", "--path", "policy", status=2)
    assert list(live.explain("xgdpexp").to_frame()["selection"].str[:7]) == ["xgdpexp"] * 3
