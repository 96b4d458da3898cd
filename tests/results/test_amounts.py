"""Amounts: levels in money and jobs, as results and as shocks, in any year's prices."""

import csv
import io
import json

import numpy as np
import pytest
from small_world import small_world
from synthetic import synthetic_database

import termcore
from termcore import Database, InputError
from termcore.builder.national.prices import read_index_table
from termcore.model.amounts import read_amount
from termcore.model.money import Money
from termcore.plugin import hook, shifter
from termcore.results import data_of

ABOUT = {"unit": "$ million", "year": "2017", "price_index": "2017=100 2018=104 2019=110"}
SHOCKS = {"aprim[Ind1, IA]": 30, "fgovtot[NE]": -20, "xcap[Ind2]": 10}
GROUPS = {"plains": ["IA", "NE"]}


@pytest.fixture(scope="module")
def dated(plains):
    return Database(plains.sets, plains.arrays, plains.schema, ABOUT)


@pytest.fixture(scope="module")
def result(dated):
    return termcore.simulate(database=dated, shocks=SHOCKS, groups=GROUPS)


def test_jobs_are_counted_by_industry(result, dated):
    jobs = result.amounts("xlab_o")
    np.testing.assert_allclose(jobs["base"], dated.arrays["jobs"])
    np.testing.assert_allclose(jobs["change"], jobs["base"] * result["xlab_o"].fillna(0) / 100)
    assert set(jobs["unit"].values.flat) == {"jobs"}


@pytest.mark.parametrize(
    ("whole", "parts", "over"),
    [
        ("xlab_io", "xlab_o", "IND"),
        ("natemploy", "xlab_o", "REG"),
        ("natxtot", "xtot", "REG"),
        ("xcap_i", "xcap", "IND"),
        ("wlab_io", "wlab_o", "IND"),
        ("xfin[Inv]", "xinvitot", "IND"),
        ("NatMacro[AggEmploy]", "xlab_io", "REG"),
        ("NatMacro[RealGDP]", "xgdpexp", "REG"),
        ("NatMacro", "MainMacro", "REG"),
    ],
)
def test_amounts_add_up(result, whole, parts, over):
    for column in ("base", "change"):
        summed = result.amounts(parts)[column].sum(over)
        np.testing.assert_allclose(result.amounts(whole)[column], summed, rtol=1e-9)


@pytest.mark.parametrize(
    ("name", "array", "over"),
    [("wlab_o", "wages", 1), ("wcap_i", "capital_income", 0), ("delPTX", "production_tax", ())],
)
def test_a_value_ends_where_the_updated_database_has_it(result, name, array, over):
    amounts = result.amounts(name)
    after = result.database.arrays[array].sum(over)
    np.testing.assert_allclose(amounts["base"] + amounts["change"], after, atol=1e-9)


@pytest.mark.parametrize("variant", ["2018", "2013", "2002"])
def test_every_declared_level_can_be_shown(variant):
    plain = synthetic_database()
    dated = plain.replace(jobs=plain.arrays["wages"].sum(1))
    result = termcore.simulate(database=dated, variant=variant, shocks={"aprim": 1})
    variables = data_of(result).model.registry.variables.values()
    names = [v.title for v in variables if v.level or v.total_of or v.counts]
    assert len(names) > 55
    for name in names:
        assert np.isfinite(result.amounts(name)["change"]).all(), name
    macro = result.amounts("MainMacro").drop_sel(MACRO="AggEmploy")
    flows = data_of(result).model.exists(data_of(result).model.registry.variable("MainMacro"))
    rows = [result.macro.columns.get_loc(item) for item in macro["MACRO"].values]
    np.testing.assert_allclose(macro["base"], flows.evaluate(["MACRO", "REG"])[rows])


@pytest.mark.parametrize("name", ["ptot", "NatMacro[CPI]", "NatMacro[RealGDP|CPI]", "shrBoT"])
def test_a_variable_without_a_level_is_refused(result, name):
    with pytest.raises(InputError, match="has no level"):
        result.amounts(name)


def test_a_database_without_jobs_says_so_and_keeps_its_money():
    result = termcore.simulate(database=synthetic_database(), shocks={"aprim": 1})
    with pytest.raises(InputError, match="lacks JOBS"):
        result.amounts("xlab_io")
    assert {"RealGDP", "AggEmploy"} & set(result.amounts("NatMacro")["MACRO"].values) == {"RealGDP"}


def test_each_group_of_shocks_gets_its_part_of_an_amount(dated):
    shocks = {"grant": {"fgovtot[IA]": "+1 million"}, "drought": {"aprim[Ind1]": 10}}
    result = termcore.simulate(database=dated, shocks=shocks)
    parts = result.amounts("NatMacro", by_shock=True)["change"]
    np.testing.assert_allclose(parts.sum("shock"), result.amounts("NatMacro")["change"], atol=1e-7)
    np.testing.assert_allclose(parts.sel(MACRO="RealGov"), [1, 0], atol=1e-6)


def test_a_table_follows_a_plugin_that_redefines_its_items(tmp_path):
    world = termcore.simulate(database=small_world(tmp_path), plugins=["trade_taxes"])
    exports, imports = world.amounts("NatMacro[ExpVol|ImpsLanded]")["base"].values
    assert exports == pytest.approx(imports, rel=0.1)


def test_a_group_is_shown_as_its_total(result):
    each = result.amounts("xlab_io")["change"]
    totals = result.amounts("xlab_o[*, plains|KS]", total=True)["change"]
    np.testing.assert_allclose(totals, [each[:2].sum(), each[2]])
    assert list(totals["REG"].values) == ["plains", "KS"]
    by_industry = result.amounts("xlab_o[*, plains]", total="REG")["change"]
    np.testing.assert_allclose(by_industry, result.amounts("xlab_o")["change"][:, :2].sum("REG"))
    with pytest.raises(InputError, match="cannot be added up over MACRO"):
        result.amounts("MainMacro", total="MACRO")


@pytest.mark.parametrize(
    ("text", "size", "word"),
    [
        ("-1000 million", -1e9, ""),
        ("+2,500 jobs", 2500, "jobs"),
        ("\u2212$1.5bn", -1.5e9, "$"),
        ("$-235000", -235e3, "$"),
        ("3 Thousand people", 3e3, "people"),
        ("2 million yuan", 2e6, "yuan"),
        ("5 MWh", 5, "MWh"),
    ],
)
def test_spellings_of_amounts(text, size, word):
    amount = read_amount(text)
    assert (amount.size, amount.word) == (size, word)


@pytest.mark.parametrize("text", ["5", "5%", "1e3", "+25 points", "1,5 million", "5m.csv", "to 0"])
def test_other_shocks_are_no_amounts(text):
    assert read_amount(text) is None


@pytest.mark.parametrize(
    ("selection", "value", "swaps", "moved", "expected"),
    [
        ("fgovtot[plains]", "+2 million", [], "xgov[*, *, plains]", 2),
        ("xcap[Ind1]", "-$500,000", [], "xcap[Ind1]", -0.5),
        (
            "xtot[Ind1, IA]",
            "-1 million",
            ["xtot[Ind1, IA] = aprim[Ind1, IA]"],
            "xtot[Ind1, IA]",
            -1,
        ),
        ("xlab_io[IA]", "+250 jobs", ["xlab_io[IA] = flab_io[IA]"], "xlab_o[*, IA]", 250),
        ("NatMacro[AggEmploy]", "-90 jobs", ["NatMacro[AggEmploy] = flab_iod"], "xlab_o", -90),
    ],
)
def test_a_shock_gives_the_amount_asked_for(dated, selection, value, swaps, moved, expected):
    shocks = {selection: value, "aprim[Ind2]": 3}
    result = termcore.simulate(database=dated, shocks=shocks, swaps=swaps, groups=GROUPS)
    assert result.amounts(moved)["change"].sum() == pytest.approx(expected, rel=1e-4)
    assert np.nanstd(result[selection]) < 1e-6  # in proportion


@pytest.mark.parametrize(
    ("shock", "cause"),
    [
        ("aprim=5 million", "has no level"),
        ("fgovtot=5 jobs", "counted in money"),
        ("nhou=5 million", "counted in people"),
        ("fgovtot=5 million yuan", r"is in \$ million, not in yuan"),
        ("fgovtot=5 milion", "not in milion"),
        ("xcap[Ind1, IA]=-9 billion", "There is only"),
    ],
)
def test_an_amount_that_cannot_be_meant_is_refused(dated, shock, cause):
    with pytest.raises(InputError, match=cause):
        termcore.simulate(database=dated, shocks=[shock])


def test_a_plugins_variables_and_results_have_amounts(dated):
    class Grants:
        @hook
        def termcore_equations(self):
            yield shifter("grants", "REG", "Grants", level=lambda wages: wages / 10)
            yield shifter("gifts", "REG", "Gifts", change=True, unit="money", flow="wages")

        @hook
        def termcore_after_solve(self, result):
            change = result["grants"].assign_attrs(level="staff_before")
            before = (0 * change + 200).drop_attrs().assign_attrs(units="base-year level in jobs")
            return {"staff": change, "staff_before": before}

    shocks = {"grants[IA]": "+1 million", "gifts": "6 million"}
    result = termcore.simulate(database=dated, plugins=[Grants()], shocks=shocks)
    wages = dated.arrays["wages"].sum((0, 1))
    assert result["grants[IA]"] == pytest.approx(1000 / wages[0])
    np.testing.assert_allclose(result.amounts("gifts")["change"], 6 * wages / wages.sum())
    staff = result.amounts("staff[IA]")
    assert (staff["change"], staff["unit"]) == (pytest.approx(2000 / wages[0]), "jobs")


def test_over_periods_amounts_are_measured_from_the_baseline(dated):
    settings = {"plugins": ["dynamics"], "dynamics": {"periods": 3}}
    result = termcore.simulate(database=dated, shocks={"fgovtot[IA]": "+1 million"}, **settings)
    np.testing.assert_allclose(result.amounts("xfin[Gov, IA]")["change"], 1, rtol=1e-6)
    np.testing.assert_allclose(result.amounts("xlab_io")["change"], result["deljobs_i"], atol=1e-6)
    for name in ("xlab_io", "xgdpexp"):
        both, policy = result.amounts(name), result.policy.amounts(name)
        np.testing.assert_allclose(both["base"] + both["change"], policy["base"] + policy["change"])
    assert (
        result.at(2019)
        .amounts("xtot")
        .equals(result.amounts("xtot[*, *, 2019]").drop_vars("period"))
    )


@pytest.mark.parametrize(
    ("year", "factor"), [(2017, 1), (2019, 1.1), (2021, 1.1 * 1.03**2), (2016, 1 / 1.03)]
)
def test_prices_follow_the_index_and_then_the_rate(result, year, factor):
    restated = result.amounts("NatMacro[RealGDP|AggEmploy]", dollars=year, inflation=3)
    own = result.amounts("NatMacro[RealGDP|AggEmploy]")
    np.testing.assert_allclose(restated["change"], own["change"] * [factor, 1])
    assert list(restated["unit"].values) == [f"{year} $ million", "jobs"]


@pytest.mark.parametrize(
    ("about", "year", "cause"),
    [(ABOUT, 2025, "--inflation 2"), (ABOUT, 25, "no year"), ({}, 2020, "which year")],
)
def test_prices_that_are_not_known_are_refused(about, year, cause):
    with pytest.raises(InputError, match=cause):
        Money(about, year).require_usable()


@pytest.mark.parametrize(
    ("unit", "size"),
    [("10,000 yuan", 100), ("£m", 1), ("billion euro", 1e-3), ("US$", 1e6), ("$'000", 1e3)],
)
def test_a_million_in_any_databases_unit(unit, size):
    assert Money({"unit": unit}).convert(1e6, "") == pytest.approx(size)


def test_a_database_built_without_an_index_takes_its_recipes(plains):
    title = "United States, 2017: 70 sectors by 50 states and DC"
    about = {"title": title, "unit": "$ million", "year": "2017"}
    old = Database(plains.sets, plains.arrays, plains.schema, about)
    deflator = 27_720_709 / 22_671_096  # BEA's nominal and real GDP in 2023
    given = termcore.simulate(database=old, shocks={"fgovtot[IA]": "+1 million"}, dollars=2023)
    assert given.amounts("fgovtot[IA]", dollars=2017)["change"] == pytest.approx(1 / deflator, 1e-4)
    plain = termcore.simulate(database=old, shocks={"fgovtot[IA]": "+1 million"})
    assert plain.amounts("fgovtot[IA]", dollars=2023)["change"] == pytest.approx(deflator, 1e-4)


def test_money_without_a_unit_is_taken_for_millions_aloud():
    with pytest.warns(UserWarning, match="taken to be in millions"):
        assert Money({}).convert(3e6, "$") == 3


@pytest.mark.parametrize("rows", ["2017,100\n2019,104", "2017,100\n2017,101", "2017,0", "2017,"])
def test_a_price_index_with_gaps_is_refused(tmp_path, rows):
    (tmp_path / "prices.csv").write_text(f"year,index\n{rows}\n")
    with pytest.raises(InputError, match=r"prices\.csv"):
        read_index_table(tmp_path / "prices.csv")


def test_the_commands(command, dated, tmp_path):
    termcore.save(dated, "dated.nc")
    shock = ("--shock", "fgovtot[IA]=+2.2 million", "--dollars", 2019, "--inflation", 0)
    printed = command("simulate", "--database", "dated.nc", *shock, "--out", "out")
    stated = "Data are for 2017; money is in $ million. Amounts are at 2019 prices"
    assert stated in printed
    assert stated in (tmp_path / "out/report.html").read_text("utf-8")
    assert json.loads((tmp_path / "out/run.json").read_text())["money"]["data_year"] == "2017"

    def show(*options):
        text = command("show", "out", "xfin[Gov, IA]", "--amounts", "--csv", *options)
        heading, row = csv.reader(io.StringIO(text))
        assert heading == ["FINDEM", "REG", "base", "change", "unit"]
        return float(row[3]), row[4]

    assert show() == (pytest.approx(2.2), "2019 $ million")
    assert show("--dollars", 2017)[0] == pytest.approx(2)
    assert show("--dollars", 2030)[0] == pytest.approx(2.2)
    assert "Total" in command("show", "out", "xlab_io", "--total")
    assert "no level" in command("show", "out", "ptot", "--amounts", status=2)


def test_a_sweep_scales_an_amount(dated):
    vary = {"fgovtot[IA]": {"values": [1, 3], "relative": True}}
    sweep = {"vary": vary, "results": ["fgovtot[IA]"]}
    table = termcore.sweep(
        database=dated, shocks={"fgovtot[IA]": "2 million"}, sweep=sweep, workers=0
    )
    bought = (dated["use"] + dated["tax"]).sel(USR="Gov", REG="IA").sum().item()
    np.testing.assert_allclose(table.iloc[0] * bought / 100, [2, 6])
