import numpy as np
import pandas
import pytest
import xarray
from hypothesis import given, settings
from hypothesis import strategies as st

import termcore
from termcore import Database, InputError, Set


def test_pandas_values_are_matched_by_label(economy):
    values = pandas.Series({"Reg2": 3.0, "Reg0": 1.0, "Reg1": 2.0})
    with pytest.raises(InputError, match="rename_axis"):
        termcore.simulate(database=economy, shocks={"aprim[Ind1]": values})
    by_region = values.rename_axis("REG")
    frame = by_region.to_frame("Ind2").rename_axis(columns="IND")
    shocks = {"aprim[Ind1]": by_region, "more": {"aprim[Ind2]": frame}}
    result = termcore.simulate(database=economy, shocks=shocks)
    np.testing.assert_allclose(result["aprim[Ind1|Ind2]"], [[1, 2, 3]] * 2)
    assert economy.replace(population=values).values("population").tolist() == [1, 2, 3]


@pytest.mark.parametrize("table", ["groups", "subtotals", "sensitivity", "shocks.drought"])
def test_a_setting_below_a_table_is_not_taken_for_one_of_its_entries(economy, tmp_path, table):
    (tmp_path / "run.toml").write_text(f'[{table}]\nclosure = "long-run"\n')
    with pytest.raises(InputError, match="`closure` is a setting"):
        termcore.simulate(tmp_path / "run.toml", database=economy)


def test_a_linear_step_that_overflows_is_no_solution(economy, monkeypatch):
    monkeypatch.setattr("termcore.solve.linear.solve_linear", lambda *_: (np.full(1, np.inf),) * 2)
    with pytest.raises(termcore.NoSolutionError, match="linear step"):
        termcore.simulate(database=economy, shocks={"pfimp": 1}, method="johansen")


@pytest.fixture(scope="module")
def named(economy):
    industries = Set(
        economy.sets["IND"].labels,
        ["111CA", "01", "1E5", "NA", "5"],
        ["Farms", "Forestry, fishing, and related", "Children's toys", "Metals (basic)", "Other"],
        {"primary": ["Ind0", "Ind1"]},
    )
    return Database({**economy.own_sets, "IND": industries}, economy.arrays)


@pytest.fixture(scope="module")
def baseline(named):
    return termcore.simulate(database=named, groups={"west": ["reg0", "Reg1"]}, shocks={"fhou": 2})


@pytest.mark.parametrize(
    ("selection", "industries", "regions"),
    [
        ("xtot", [0, 1, 2, 3, 4], [0, 1, 2]),
        ("OUTPUT[ind1]", [1], [0, 1, 2]),
        ("xtot[111ca, Reg2|Reg0]", [0], [2, 0]),
        (" xtot [ * , west ] ", [0, 1, 2, 3, 4], [0, 1]),
        ("xtot[Forestry, fishing, and related, Reg1]", [1], [1]),
        ("xtot['Forestry, fishing, and related'|01|NA, Reg1]", [1, 3], [1]),
        ("xtot[children's toys|Metals (basic), Reg1]", [2, 3], [1]),
        ('xtot("primary","Reg0")', [0, 1], [0]),
    ],
)
def test_selections(baseline, selection, industries, regions):
    expected = baseline["xtot"].isel(IND=industries, REG=regions).squeeze()
    xarray.testing.assert_identical(baseline[selection], expected)


@settings(max_examples=200)
@given(st.text("xtot[](),|*'\" Ind0Reg1", max_size=20))
def test_any_text_selects_or_is_refused_clearly(baseline, text):
    try:
        assert baseline[f"xtot[{text}"].size
    except InputError as error:
        assert "xtot" in str(error)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"closure": "shortrun"}, "Did you mean 'short-run'"),
        ({"swaps": ["xcap = xgdpexp"]}, "counts differ: xcap has 15 components and xgdpexp has 3"),
        ({"swaps": ["xcap = xlnd"]}, "Both xcap and xlnd are exogenous"),
        ({"swaps": ["xtot = ptot"]}, "are endogenous"),
        ({"swaps": ["xcap"]}, "two selections"),
        ({"swaps": ["phi = NatMacro[RealGDP]"]}, "no numeraire"),
        ({"swaps": ["labslack = NatMacro[AggEmploy]"]}, "labslack, which cannot affect"),
        ({"swaps": ["alnd[Ind4, Reg1] = xtot[Ind4, Reg1]"]}, "cannot affect xtot.Ind4, Reg1"),
        ({"swaps": ["fgovtot[Reg0] = xgov[Com1, dom, Reg1]"]}, "cannot affect what is fixed"),
        ({"swaps": ["fgovtot[Reg0] = averealwage[Reg1]"]}, "singular"),
        ({"swaps": ["fgovtot[Reg0] = pimp[Com0, Reg1]"]}, "singular"),
        (
            {"swaps": ["fgovtot[Reg0] = pcap[Ind2, Reg1]", "nhou[Reg0] = wgdpdiff[Reg2]"]},
            "singular",
        ),
        ({"swaps": ["fqexp_d[Com1] = xtot[Ind1, Reg0]"]}, "singular"),  # it has no labour to vary
        ({"swaps": ["fgovtot[Reg0] = xtot[Ind0, Reg2]"]}, "does not exist"),
        ({"shocks": {"xtot[Ind1]": 1}}, r"xtot\[Ind1, Reg0\] is endogenous"),
        ({"shocks": {"gret": 1}, "closure": "long-run"}, "shock fgret, which is exogenous"),
        ({"shocks": {"aprimm": 1}}, "Did you mean 'aprim'"),
        ({"shocks": {"aprim[Farm]": 1}}, "'Farm' is not in IND. Did you mean 'Farms'"),
        ({"shocks": {"aprim[*, *, *]": 1}}, r"too many elements. The form is aprim\[IND, REG\]"),
        ({"shocks": {"aprim[*, x]": 1}, "groups": {"x": ["Reg9"]}}, "a member of the group x"),
        ({"shocks": {"aprim[*, Reg0]": 1}, "groups": {"Reg0": ["Reg1"]}}, "both a group and"),
        ({"shocks": {"aprim": float("nan")}}, "not a finite number"),
        ({"shocks": ["aprim=inf"]}, "not a finite number"),
        ({"shocks": {"aprim": True}}, "not a finite number"),
        ({"shocks": {"aprim": "1,5"}}, "decimal point"),
        ({"shocks": {"aprim": [1, 2]}}, r"shape \(5, 3\)"),
        ({"shocks": {"aprim": "+5 points"}}, "only for tax rates"),
        ({"shocks": ["phi"]}, "SELECTION=VALUE"),
        ({"parameters": {"USE": 1}}, "a flow, not a parameter"),
        ({"parameters": {"SIGMAPRIM": -1}}, "may not be negative"),
        ({"steps": 3}, "for the methods euler"),
        ({"method": "euler", "steps": [2, 2]}, "different counts"),
        ({"variant": "1999"}, "no variant"),
        ({"variant": "2002"}, "one household type"),
        ({"closur": "long-run"}, "unknown key 'closur'. Did you mean 'closure'"),
    ],
)
def test_bad_input_names_its_cause(named, settings, message):
    with pytest.raises(InputError, match=message):
        termcore.simulate(database=named, **settings)


@pytest.mark.parametrize(
    ("array", "cell", "value", "message"),
    [
        ("wages", (1, 0, 2), 5.0, r"does not balance[\s\S]*costs.*\[Ind1, Reg2\]"),
        ("make", (1, 1, 0), -1.0, r"MAKE\[Com1, Ind1, Reg0\] is -1"),
        ("tax", (1, 1, 0, 0), 1e-7, r"TAX is not zero at \[Com1, imp, Ind0, Reg0\]"),
        ("frisch", (0, 1), 0.0, r"FRISCH\[Hou0, Reg1\] is 0"),
    ],
)
def test_a_faulty_database_is_refused(economy, array, cell, value, message):
    values = economy.arrays[array].copy()
    values[cell] = value
    with pytest.raises(InputError, match=message):
        termcore.simulate(database=economy.replace(**{array: values}))


@pytest.mark.parametrize(
    ("freed", "fixed"),
    [
        ("finv1[Ind1, Reg1]", "xinvitot[Ind1, Reg1]"),
        ("aprim[Ind0]", "xtot[Ind0]"),  # it is absent from one region
        ("fqexp_d[Com1]", "xtot[Ind1, Reg1]"),
        ("bprim_d", "natxtot"),
        ("invslack", "NatMacro[RealInv]"),
        ("fhou", "xhouhtot"),
        ("delPTXRATE[Ind2, Reg1]", "delPTX[Ind2, Reg1]"),
    ],
)
@pytest.mark.filterwarnings("ignore:Missing values")  # where a flow does not exist
def test_a_swap_retraces_the_solution(economy, freed, fixed):
    """Shock A and note B; then fix B at that value, and A must come out as it was shocked."""
    first = termcore.simulate(database=economy, shocks={freed: 0.03 if "del" in freed else 3})
    swaps = [f"{fixed} = {freed}"]
    second = termcore.simulate(database=economy, swaps=swaps, shocks={fixed: first[fixed]})
    for name in (freed, "xtot", "pdom"):
        np.testing.assert_allclose(second[name], first[name], atol=1e-4)


def test_a_later_swap_undoes_an_earlier_one(economy):
    swaps = ["finv1 = xinvitot", "xinvitot = finv1"]
    results = [
        termcore.simulate(database=economy, swaps=s, shocks={"fhou": 3}) for s in (swaps, [])
    ]
    xarray.testing.assert_allclose(results[0]["xinvitot"], results[1]["xinvitot"])


def test_a_price_index_can_be_the_numeraire(economy):
    swaps = ["phi = NatMacro[CPI]"]
    result = termcore.simulate(database=economy, swaps=swaps, shocks={"NatMacro[CPI]": 4})
    assert result.run["numeraire"] == "NatMacro[CPI]"
    assert result["phi"] == pytest.approx(4, abs=1e-5)


@pytest.mark.parametrize(
    ("shock", "new"), [("+25 points", lambda t: t + 0.25), ("to 5", lambda t: 0.05)]
)
def test_tax_rates_take_points_and_targets(economy, shock, new):
    shocks = {"tuser[Com2, *, Hou]": shock, "delPTXRATE[Ind1]": shock}
    after = termcore.simulate(database=economy, shocks=shocks).database

    def rates(database):
        commodity = (database["TAX"] / database["USE"]).sel(COM="Com2", USR="Hou")
        costs = database["MAKE"].sum("COM") + database["STOCKS"] - database["PRODTAX"]
        return np.r_[commodity.values.ravel(), (database["PRODTAX"] / costs).sel(IND="Ind1")]

    np.testing.assert_allclose(rates(after), new(rates(economy)), atol=1e-7)


def test_a_table_shocks_only_the_elements_that_it_lists(named, tmp_path):
    table = tmp_path / "shock.csv"
    table.write_text("region,industry,value\nReg1,01,5\nwest,Farms,-2.5\n")
    shocks = {"aprim": table, "aprim[Ind4, Reg2]": 1}
    result = termcore.simulate(database=named, shocks=shocks, groups={"west": ["Reg0", "Reg1"]})
    expected = np.zeros((5, 3))
    expected[1, 1], expected[0], expected[4, 2] = 5, [-2.5, -2.5, np.nan], 1
    np.testing.assert_allclose(result["aprim"], expected, atol=1e-12)


def test_labelled_shocks_go_by_label(economy):
    shock = xarray.DataArray([3.0, 1.0], {"REG": ["Reg2", "Reg0"]})
    np.testing.assert_allclose(
        termcore.simulate(database=economy, shocks={"nhou": shock})["nhou"], [1, 0, 3], atol=1e-12
    )


def test_two_fixed_factors_in_fixed_proportions_are_refused(economy):
    """Any split of their joint rent would solve the equations."""
    settings = {"database": economy, "parameters": {"SIGMAPRIM": 0}, "shocks": {"fqexp": 1}}
    with pytest.raises(InputError, match=r"singular: xcap\[.*\].* xlnd\[.*\] can only move"):
        termcore.simulate(**settings)
    assert termcore.simulate(**settings, closure="long-run").run["residual"] < 1e-8
