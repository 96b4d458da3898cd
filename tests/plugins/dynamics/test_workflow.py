"""Dates, tables, the cache, and results on disk."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
import xarray
from click.testing import CliRunner
from numpy.testing import assert_allclose
from plugin_cases import plugin

import termcore
from termcore import InputError, NoSolutionError
from termcore.cli import main
from termcore.support.progress import listening

SETBACK = "aprim[Ind1, Reg1]"
QUARTERLY = {"frequency": "quarterly"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def test_shocks_take_a_period_a_range_or_an_open_end(run):
    shocks = {
        "aprim[Ind1, Reg0] @ 2020Q4": 1,
        "aprim[Ind1, Reg1] @ 2021..": 2,
        "aprim[Ind1, Reg2] @ ..2020": 3,
        "aprim[Ind1, Reg2] @ 2021q2..2030": 4,
    }
    result = run(4, shocks, dynamics=QUARTERLY | {"start": "2020q3"})
    assert result.periods == ("2020q3", "2020q4", "2021q1", "2021q2")
    assert_allclose(result["aprim[Ind1]"], [[0, 1, 0, 0], [0, 0, 2, 2], [3, 3, 0, 4]], atol=1e-9)
    assert_allclose(result["aprim[Ind1, Reg2, 2021]"], [0, 4], atol=1e-9)
    assert result.at("2020q4")["aprim[Ind1, Reg0]"].item() == pytest.approx(1)


def test_a_swap_holds_only_in_its_periods(run):
    swaps = ["finv1[Ind1, Reg1] = xinvitot[Ind1, Reg1] @ 2021"]
    result = run(3, {"xinvitot[Ind1, Reg1] @ 2021": -60}, swaps=swaps)
    investment = result["xinvitot[Ind1, Reg1]"].values
    assert_allclose(investment[:2], [0, -60], atol=1e-6)
    assert investment[2] > -5
    assert result["finv1[Ind1, Reg1, 2022]"].item() == pytest.approx(0, abs=1e-9)


def test_a_path_comes_from_a_table_or_a_labelled_array(run):
    table = write("path.csv", "REG,period,value\nReg0,2020-Q2,5\nReg1,2020,2\nReg1,2020 Q3,7\n")
    array = xarray.DataArray([1.0, 3.0], {"period": ["2020Q1", "2020Q3"]}, "period")
    result = run(3, {"aprim[Ind1, *]": table, "atot[Ind2, Reg1]": array}, dynamics=QUARTERLY)
    assert_allclose(result["aprim[Ind1]"], [[0, 5, 0], [2, 2, 7], [0, 0, 0]], atol=1e-9)
    assert_allclose(result["atot[Ind2, Reg1]"], [1, 0, 3], atol=1e-9)


def test_baseline_shocks_are_yearly_rates_that_accumulate(run):
    shocks = {
        "pfimp[Com0, *]": 10,
        "NatMacro[RealGDP] @ 2021": -4,
        "tuser[Com2, dom, Hou, Reg0]": "+8 points",
    }
    result = run(6, dynamics=QUARTERLY | {"baseline": {"shocks": shocks}})
    baseline = result.baseline
    assert baseline["pfimp[Com0, Reg0, 2020q4]"].item() == pytest.approx(10)
    assert baseline["NatMacro[RealGDP]"][-1] == pytest.approx(
        100 * (1.02 * 0.96**0.5 - 1), abs=1e-6
    )
    before, after = (
        float((data["tax"] / data["use"]).sel(COM="Com2", SRC="dom", USR="Hou", REG="Reg0"))
        for data in (baseline.base_database, baseline.at("2020q4").database)
    )
    assert after - before == pytest.approx(0.08)
    assert np.nanmax(np.abs(result["xtot"])) < 1e-9


def test_history_follows_observed_levels_and_the_forecast_goes_on_from_it(run):
    levels = "REG,period,value\n" + "".join(
        f"{region},{2019 + k},{level}\n"
        for region, series in {"Reg0": (200, 190, 209), "Reg1": (50, 52, 53)}.items()
        for k, level in enumerate(series)
    )
    baseline = {
        "swaps": ["blab_i[Reg0|Reg1] = xgdpexp[Reg0|Reg1] @ ..2021"],
        "observed": {"xgdpexp[Reg0|Reg1]": write("gdp.csv", levels)},
    }
    result = run(3, dynamics={"baseline": baseline})
    path = result.baseline
    assert_allclose(path["xgdpexp[Reg0|Reg1]"][:, :2], [[-5, 4.5], [4, 6]], atol=1e-5)
    technology = path["blab_i[Reg0]"].values
    assert technology[2] == pytest.approx(technology[1])
    assert abs(technology[1]) > 0.1
    assert np.nanmax(np.abs(result["xtot"])) < 1e-5


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"shocks": {f"{SETBACK} @ 2031": 1}}, "2031 is outside the run, 2020..2022"),
        ({"shocks": {f"{SETBACK} @ 2021q1": 1}}, "is a quarter"),
        ({"shocks": {f"{SETBACK} @ 2022..2021": 1}}, "ends before it begins"),
        ({"shocks": {f"{SETBACK} @ soon": 1}}, "'soon' is not a period"),
        ({"shocks": {f"{SETBACK} @": 1}}, "Give a period after @"),
        ({"shocks": {f"{SETBACK} @ ..2021": 1, f"{SETBACK} @ 2021..": 1}}, "2021: .* twice"),
        ({"shocks": {"xtot[Ind1, Reg1] @ 2022": 1}}, "In the policy, 2022: .* endogenous"),
        ({"shocks": {"delUnity": 1}}, "Do not shock delUnity"),
        ({"dynamics": {"baseline": {"shocks": {"xtto": 1}}}}, "In the baseline, 2020: .*xtot"),
        ({"dynamics": {"start": "spring"}}, "key start"),
        ({"dynamics": {"frequency": "monthly"}}, "quarterly"),
        ({"dynamics": {"periods": 0}}, "periods"),
        ({"dynamics": {"periods": None}}, "periods"),
        ({"dynamics": {"capital": {"return_bounds": [9, 3]}}}, "lower bound"),
        ({"parameters": {"DPRC[Ind1, Reg2]": 8}}, r"DPRC\[Ind1, Reg2\] is 8"),
        ({"closure": "longrun"}, "long-run"),
        ({"method": "johansen"}, "needs the method exact"),
    ],
)
def test_bad_input_is_refused_before_any_period_is_solved(run, settings, message):
    tasks = []
    with listening(lambda task, _: tasks.append(task)), pytest.raises(InputError, match=message):
        run(3, **settings)
    assert not [task for task in tasks if task.startswith("Solving 20")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("period,value\n2019,100\n2020,103\n2022,108\n", "gap in a series before 2022"),
        ("period,value\n2019,2\n2020,-1\n", "levels .* above 0"),
        ("period,value\n2020,100\n", "must start with the period before"),
        ("period,value\n2019,100\n2020q1,101\n", "2020q1"),
    ],
)
def test_a_faulty_series_is_refused(run, rows, message):
    observed = {"phi": write("series.csv", rows)}
    with pytest.raises(InputError, match=message):
        run(3, dynamics={"baseline": {"observed": observed}})


def test_dates_need_periods(economy):
    with pytest.raises(InputError, match="must give `periods`"):
        termcore.simulate(database=economy, plugins=["dynamics"], shocks={"phi @ 2020": 1})


def test_a_period_without_a_solution_is_named(run):
    with pytest.raises(NoSolutionError, match="In the policy, 2021"):
        run(2, {"nhou @ 2021": 5000})


def test_an_interrupted_run_resumes_and_a_new_policy_reuses_the_baseline(run, folder, monkeypatch):
    def cached(result, path):
        return [period[path]["cached"] for period in result.run["periods"].values()]

    def interrupt(task, fraction):
        heard.append((task, fraction))
        if task == "Solving 2022":
            raise KeyboardInterrupt

    heard = []
    monkeypatch.setenv("TERMCORE_CACHE", str(folder / "cache"))
    with listening(interrupt), pytest.raises(KeyboardInterrupt):
        run(4, {SETBACK: 10})
    assert heard[-3:] == [("Solving 2020", 0), ("Solving 2021", 0.25), ("Solving 2022", 0.5)]
    resumed = run(4, {SETBACK: 10})
    assert cached(resumed, "baseline") == cached(resumed, "policy") == [True, True, False, False]
    other = run(4, {SETBACK: 11})
    assert all(cached(other, "baseline"))
    assert not any(cached(other, "policy"))

    for k, entry in enumerate(sorted((folder / "cache/solutions").iterdir())):
        stored = bytearray(entry.read_bytes())
        stored[200] ^= 1  # the last bit of one number
        entry.write_bytes(stored[:100] if k % 2 else stored)
    whole = run(4, {SETBACK: 10})
    assert not any(cached(whole, "baseline") + cached(whole, "policy"))
    np.testing.assert_array_equal(whole["xtot"], resumed["xtot"])
    assert all(cached(run(4, {SETBACK: 10}), "policy"))


def test_a_run_that_resumes_late_has_the_digits_of_a_whole_one(run, folder, monkeypatch):
    monkeypatch.setenv("TERMCORE_CACHE", str(folder / "whole"))
    whole = run(7, {SETBACK: 10})
    monkeypatch.setenv("TERMCORE_CACHE", str(folder / "parts"))
    run(5, {SETBACK: 10})
    resumed = run(7, {SETBACK: 10})
    assert resumed.run["periods"]["2024"]["policy"]["cached"]
    np.testing.assert_array_equal(resumed["xtot"], whole["xtot"])


def test_later_periods_cost_fewer_evaluations(run, folder, monkeypatch):
    monkeypatch.setenv("TERMCORE_CACHE", str(folder / "cache"))
    periods = list(run(12, {SETBACK: 10}, dynamics=QUARTERLY).run["periods"].values())
    for path in ("baseline", "policy"):
        assert 3 * periods[-1][path]["evaluations"] <= periods[0][path]["evaluations"]


def test_other_plugins_results_follow_each_period(run):
    def extras(result):
        seen.append(result.run["path"])
        level = 1 + result["xgdpexp"] / 100
        return {
            "squared": (100 * (level**2 - 1)).assign_attrs(units="% change"),
            "level": level.assign_attrs(units="index"),
        }

    seen = []
    other = plugin("other", termcore_after_solve=extras)
    result = run(2, {SETBACK: 10}, plugins=["dynamics", other])
    assert seen == ["baseline", "policy"] * 2
    assert_allclose(1 + result["squared"] / 100, (1 + result["xgdpexp"] / 100) ** 2)
    gap = (result.policy["xgdpexp"] - result.baseline["xgdpexp"]) / 100
    assert_allclose(result["level"], gap, atol=1e-12)


SCENARIO = """
database = "economy.nc"
plugins = ["dynamics"]
swaps = ["finv1[Ind1, Reg0] = xinvitot[Ind1, Reg0] @ 2021"]

[dynamics]
start = 2020
periods = 3

[dynamics.baseline.observed]
"NatMacro[RealGDP]" = "gdp.csv"

[shocks]
"aprim[Ind1, *]" = "path.csv"
"""


def test_a_run_is_saved_shown_reported_and_repeated(economy, folder):
    def command(*arguments):
        done = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done.output

    termcore.save(economy, "economy.nc")
    write("gdp.csv", "period,value\n2019,100\n2020,105\n")
    write("path.csv", "period,value\n2021,10\n")
    printed = command(
        "simulate", write("s.toml", SCENARIO), "--shock", "phi @ 2022=1", "--out", "a"
    )
    assert "Deviations from the baseline in 2021" in printed
    rows = list(csv.reader(io.StringIO(command("show", "a", "aprim[Ind1, Reg0]", "--csv"))))
    assert rows[0] == ["IND", "REG", "period", "value"]
    assert_allclose([float(row[-1]) for row in rows[1:]], [0, 10, 0], atol=1e-9)
    assert json.loads((folder / "a/run.json").read_text("utf-8"))["warnings"] == []
    page = (folder / "a/report.html").read_text("utf-8")
    for title in ("Welfare over the run", "Wages and employment over time", "The baseline"):
        assert title in page

    stored, again = termcore.load_result("a"), termcore.simulate("a/scenario.toml")
    assert stored.baseline["NatMacro[RealGDP, 2021]"].item() == pytest.approx(105 * 1.02 - 100)
    for name in ("welfare", "xtot", "xint[Com1, dom, Ind1, Reg1]"):
        assert_allclose(stored[name], again[name], atol=1e-5)
    assert_allclose(stored.policy["xhou"], again.policy["xhou"], atol=1e-5)
    with pytest.raises(InputError, match="Save the whole result"):
        stored.baseline.save("b")
