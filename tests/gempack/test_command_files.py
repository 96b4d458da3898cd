"""Statements, files, methods and variants."""

import json
from pathlib import Path

import numpy as np
import pytest
from command_files import LIST_2002, LIST_2013, command_file, scenario_of

import termcore
from termcore import InputError
from termcore.api.sources import open_scenario, translate_command_file
from termcore.formats.har import Header, read_har, write_har

BODY = """verbal description = Sähkö €; ! a comment; with a semicolon
method = Johansen;
swap xhoutot = fhou;
shock aprim("ind1", ! inside a statement
   "REG2") = -5;
"""


def test_a_shock_to_one_element_reaches_that_element_alone(folder):
    result = termcore.simulate(command_file(BODY))
    expected = np.zeros((5, 3))
    expected[1, 2] = -5
    np.testing.assert_allclose(result["aprim"].fillna(0), expected, atol=1e-8)
    same = termcore.simulate(
        database="data.har", variant=2002, method="johansen", shocks={"aprim[Ind1, Reg2]": -5}
    )
    np.testing.assert_allclose(result["xtot"], same["xtot"], atol=1e-9)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.filterwarnings("ignore:.*does not say its encoding")
def test_encodings_and_line_ends(folder, encoding, line_end):
    path = command_file(BODY)
    plain = open_scenario(path)
    path.write_bytes(path.read_text("utf-8").replace("\n", line_end).encode(encoding))
    assert open_scenario(path) == plain
    assert plain.title == "Sähkö €"


def test_windows_file_names_placeholders_and_the_updated_file(folder, run):
    Path("Data").mkdir()
    Path("data.har").rename("Data/y2020.har")
    Path("Test.CMF").write_text(
        r"""File InFile = .\DATA\Y<p1>.HAR; Updated File INFILE = data\<CMF>.ud1;
        file SUMMARY = sum.har; aux files = term; start with MMNZ = 300000; IZ1 = no;
        save environment file x; method = euler; steps = 2;"""
        + f"exogenous {LIST_2002}; rest endogenous; shock phi = <p2>;"
    )
    output = run("simulate", "test.cmf", "2020", "10", "--out", "out")
    assert "Variant 2002" in output
    assert "Neither read nor written: the file SUMMARY" in output
    assert "auxiliary files, start with mmnz, iz1, save environment file" in output
    before, after = termcore.load("Data/y2020.har"), termcore.load("Data/Test.ud1")
    np.testing.assert_allclose(after.values("CAP"), 1.1 * before.values("CAP"), rtol=1e-5)
    assert json.loads(Path("out/run.json").read_text())["notes"][0] in output

    again = termcore.simulate("out/scenario.toml")
    assert again["NatMacro[CPI]"] == pytest.approx(10)
    assert "line 4: nothing is given for <p2>" in run("simulate", "test.cmf", "2020", status=2)
    assert "has no <p3>" in run("simulate", "test.cmf", "2020", "1", "2", status=2)


def test_a_separate_sets_file_is_honoured(folder, small, run):
    har = read_har("data.har")
    write_har("sets.har", [h for h in har.values() if h.kind == "1C" and h.name != "TCMD"])
    bare = [Header(h.name, h.values, kind="RL") for h in har.values() if h.kind == "RE"]
    write_har("data.har", bare)
    assert "name the sets file" in run("check", "data.har", status=2)
    assert "balances" in run("check", "data.har", "--sets", "sets.har")
    assert termcore.load("data.har", sets="SETS.HAR").sets["IND"] == small.sets["IND"]
    run("convert", "data.har", "data.nc", "--sets", "sets.har")
    assert termcore.load("data.nc").sets["REG"] == small.sets["REG"]

    path = command_file(f"file REGSETS = sets.har; {BODY}")
    expected = termcore.simulate(path)["xtot"]
    run("convert", path, "elsewhere/new.toml")
    np.testing.assert_array_equal(termcore.simulate("elsewhere/new.toml")["xtot"], expected)
    np.testing.assert_array_equal(termcore.simulate(path, database="data.nc")["xtot"], expected)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("method = johansen; steps = 1;", ("johansen", (), 1)),
        ("METHOD = Euler; steps= 8;", ("euler", (8,), 1)),
        ("method = mid; steps = 3,5 7; subint = 2;", ("midpoint", (3, 5, 7), 2)),
        ("steps = 2 4 6; automatic accuracy = no;", ("gragg", (2, 4, 6), 1)),
        ("method = gragg; steps = 2 4 6; automatic accuracy = yes;", ("exact", (), 1)),
        ("", ("exact", (), 1)),
    ],
)
def test_methods(folder, body, expected):
    scenario = scenario_of(body)
    assert (scenario.method, scenario.steps, scenario.subintervals) == expected


def test_flags_override_the_file(folder):
    path = command_file("method = gragg; steps = 2 4; subintervals = 2; shock aprim = uniform 1;")
    result = termcore.simulate(path, method="exact", closure="long-run", shocks={"aprim": 2})
    plain = termcore.simulate(
        database="data.har", variant=2002, closure="long-run", shocks={"aprim": 2}
    )
    np.testing.assert_allclose(result["xtot"], plain["xtot"], atol=1e-9)
    path = command_file("shock gret = uniform 1;")
    assert termcore.simulate(path, swaps=["xcap = gret"])["gret"].max() == pytest.approx(1)


@pytest.mark.parametrize(
    ("body", "exogenous", "variant"),
    [
        ("", LIST_2002, "2002"),
        ("", LIST_2013, "2013"),
        ("", LIST_2013.replace("bprim ", "aprim ").replace("atradmar", "atradmar_cs"), "2013"),
        ("shock ttradEXP = uniform 1;", LIST_2002, "2018"),
    ],
)
def test_the_variant_is_recognised(folder, body, exogenous, variant):
    assert scenario_of(body, exogenous).variant == variant


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("\nshock aprmi = uniform 1;", r"line 3: Variant 2002 has no variable 'aprmi'.*'aprim'"),
        ('shock aprim("Imd1", DST) = uniform 1;', r"line 2: 'Imd1' is not in IND.*'Ind1'"),
        ("shock aprim(Ind1, DST) = uniform 1;", "line 2: There is no set Ind1.*needs quotes"),
        ('shock aprim("Ind1") = uniform 1;', r"line 2: .* The form is aprim\(IND, REG\)"),
        ("shock aprim(“Ind1”, DST) = uniform 1;", "line 2: There is no set"),
        ("shok phi = 1;", "line 2: .*Did you mean 'shock'"),
        ("complementarity steps_approx_run = 3;", "line 2: termcore cannot honour"),
        ("rest exogenous;", "line 2: termcore cannot honour"),
        ("use environment file term;", "line 2: termcore cannot honour"),
        ("cpu = yes\nshock phi = 1;", "line 2: This statement runs into the next"),
        ("cpu = yes shock phi = 1;", "line 2: This statement runs into the next"),
        ("verbal description = test\nshock phi = 1;", "line 2: This statement runs into the next"),
        ("\n\nshock phi = 1", "line 4: the last statement has no semicolon"),
        ("method = newton;", "line 2: termcore has no method 'newton'"),
        ("method = gragg; steps = 2 3;", "line 2: For gragg, give counts that are all even"),
        ("method = euler; steps = 0;", "line 2: A count of steps is from 1"),
        ("steps = 2;\nsteps = 4;", "line 3: Line 2 has given this already"),
        ("file REGSETS = none.har;", "line 2: There is no file"),
        ("updated file INFILE = DATA.HAR;", "line 2: This would replace"),
        ("updated file INFILE = run.cmf;", "line 2: This would replace"),
        (f"updated file INFILE = {'x' * 300};", "Cannot write"),
        ("updated file OTHER = x.upd;", "line 2: Only the database"),
    ],
)
def test_what_cannot_be_honoured_stops_the_run_at_its_line(folder, body, message):
    with pytest.raises(InputError, match=message):
        termcore.simulate(command_file(body), out="out")
    assert not Path("out").exists()


def test_damaged_databases_are_refused(folder, run):
    Path("data.har").write_bytes(Path("data.har").read_bytes()[:4000])
    assert "damaged at header" in run("simulate", command_file(""), status=2)
    Path("data.har").write_text("IND,REG\n")
    assert "not a database" in run("simulate", command_file(""), status=2)


def test_a_converted_file_is_a_plain_scenario(folder, run):
    body = f"{BODY} swap xcap = gret; subtotal aprim = Technology; updated file INFILE = a.upd;"
    assert "writes no updated database" in run("convert", command_file(body), "new.toml")
    text = Path("new.toml").read_text("utf-8")
    for line in ('closure = "short-run"', '"xcap = gret"', '"aprim[Ind1, Reg2]" = -5.0'):
        assert line in text
    assert not Path("a.upd").exists()
    converted, direct = termcore.simulate("new.toml"), termcore.simulate("run.cmf")
    assert termcore.compare(converted, direct)["gap"].max() == 0
    assert converted.scenario.subtotals == {"Technology": ("aprim",)}


YEAR = """swap xcap = faccum; swap finv1 = finv4; swap delfwage = flabsup_id; swap xhouhtot = fhou;
swap houslack = shrBoTnom2; swap fgovtot = fgovtot3; swap phi = NatMacro("GDPPI");
shock delUnity = 1; shock blabnat = -1; shock emptrend = uniform 1; method = gragg; steps = 2;"""


def test_year_on_year_needs_the_plugin_and_then_capital_accumulates(folder):
    path = command_file(YEAR, LIST_2013)
    with pytest.raises(InputError, match=r"line 1: delUnity belongs to .* --plugins dynamics"):
        termcore.simulate(path)
    result = termcore.simulate(path, plugins="dynamics")
    assert (result.scenario.closure, result.scenario.swaps) == ("year-on-year", ())
    base = result.base_database
    growth = 100 * (base["INVEST"].sum("COM") / base["STOC"] - base["DPRC"])
    assert abs(result["xcap"] - growth).max() < 1e-6 < abs(result["xcap"]).max()
    exact = termcore.simulate(path, plugins="dynamics", method="exact")
    assert abs(result["xtot"] - exact["xtot"]).max() < 0.01


def test_plugins_may_be_given_in_any_form_wherever_they_are_taken(folder):
    once = iter(["trade_taxes"])
    result = termcore.simulate(command_file(""), plugins=once, out="out")
    assert result.scenario.plugins == ("trade_taxes",)
    assert termcore.load_result("out", plugins="trade_taxes").base_database.schema.find("duties")


@pytest.mark.parametrize("method", ["method = johansen", "automatic accuracy = yes"])
def test_steps_that_the_method_does_not_take_are_mentioned(folder, method):
    path = command_file(f"{method}; steps = 2 4; subintervals = 2; file REGSETS = sets.har;")
    notes = translate_command_file(path, (), "data.har", None, {}).notes
    assert "With no effect here: steps, subintervals." in notes
    assert "Neither read nor written: the file INFILE, REGSETS." in notes


def test_the_updated_file_replaces_no_har_file_but_a_database(folder, run):
    write_har("shocks.har", [Header.of_strings("NOTE", ["mine"])])
    path = command_file("updated file INFILE = shocks.har;")
    assert "This would replace" in run("simulate", path, status=2)
