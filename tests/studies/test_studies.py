"""Sensitivity analysis, sweeps and tables of runs, solved in this process."""

import csv
import io
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pytest
from synthetic import synthetic_database

import termcore
from termcore import InputError
from termcore.studies.designs import Design, Spread, stroud_points
from termcore.studies.job import Case, Job
from termcore.studies.running import Journal
from termcore.studies.statistics import variance_shares

TINY = synthetic_database(sectors=3, regions=2, awkward=False)
SHOCKS = {"money": {"phi": 10}, "oil": {"pfimp[Com0]": 20}}
SCENARIO = """
title = "Unsure"
database = "economy.nc"

[shocks."<drought>"]
"aprim[Ind1]" = 10

[sensitivity.vary]
SIGMADOMDOM = { uniform = [0.5, 1.5], relative = true }
"<drought>" = [0.5, 1.5]
"""


def study(vary, shocks=SHOCKS, out=None, **table):
    table = {"vary": vary, **table}
    return termcore.sensitivity(database=TINY, shocks=shocks, sensitivity=table, workers=0, out=out)


def rows_in(path):
    return list(csv.DictReader(io.StringIO(Path(path).read_text("utf-8"))))


@pytest.mark.parametrize("count", range(1, 8))
def test_strouds_points_have_the_moments_of_a_symmetric_law(count):
    points = stroud_points(count)
    np.testing.assert_allclose(points.T @ points / (2 * count), np.eye(count), atol=1e-12)
    for degree in (1, 3):
        for axes in combinations_with_replacement(range(count), degree):
            assert points[:, axes].prod(axis=1).mean() == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("spread", "mean", "sd"),
    [
        (Spread(uniform=(1, 4)), 2.5, 3 / 12**0.5),
        (Spread(triangular=(0, 6)), 3, 6**0.5 / 2),
        (Spread(triangular=(0, 0, 3)), 1, 0.5**0.5),
        (Spread(normal=(2, 0.5)), 2, 0.5),
        (Spread(lognormal=(2, 0.2)), 2 * np.exp(0.02), 2 * (np.exp(0.08) - np.exp(0.04)) ** 0.5),
    ],
)
@pytest.mark.parametrize("method", ["stroud", "sobol"])
def test_both_methods_draw_from_the_law(spread, mean, sd, method):
    deviations = Design({"x": spread}, method, draws=1024).deviations([spread] * 3)
    values = spread.at_deviations(deviations[:, 0])
    assert (values.mean(), values.std()) == pytest.approx((mean, sd), rel=0.02)


def test_shares_of_variance_find_curves_and_leave_interactions_out():
    x = Design({"x": (0, 1)}, "sobol", draws=1024).deviations([Spread(uniform=(0, 1))] * 3)
    values = 2 * x[:, 0] + x[:, 1] ** 2 + x[:, 0] * x[:, 2]  # variances 4, 0.8 and 1
    shares = variance_shares(x, values[:, None])[:, 0]
    np.testing.assert_allclose(shares, [4 / 5.8, 0.8 / 5.8, 0], atol=0.01)


def test_stroud_gives_a_known_mean_and_variance():
    """pimp is phi times pfimp, whatever the elasticity."""
    vary = {"money": [0, 2], "pfimp[com0]": {"normal": [20, 2]}, "SIGMADOMDOM": [1, 5]}
    found = study(vary, results=["pimp[Com0]"])
    summary = found["pimp[Com0, Reg1]"]
    variances = np.array([1.2**2 * 400 / 12, 1.1**2 * 4, 0])
    assert summary["central"].item() == pytest.approx(32)
    assert summary["mean"].item() == pytest.approx(32)
    assert summary["sd"].item() == pytest.approx(variances.sum() ** 0.5, rel=1e-3)
    assert (summary["high"] - 32).item() == pytest.approx(10**0.5 * summary["sd"].item())
    np.testing.assert_allclose(summary["share"], variances / variances.sum(), atol=1e-3)
    assert summary["driver"].item() == "money (times)"
    assert found["NatMacro[RealGDP]"]["share"][0] == pytest.approx(0, abs=0.02)
    assert found["NatMacro[RealGov]"]["driver"].item() == ""
    with pytest.raises(InputError, match="Add it to `results`"):
        found["pimp[Com2]"]


def test_sobol_gives_intervals_and_signs():
    found = study({"phi": [-5, 15]}, draws=8, interval=0.5, results=["phi"])
    summary = found["phi"]
    assert (summary["positive"].item(), summary["negative"].item()) == (0.75, 0.25)
    assert (summary["low"].item(), summary["high"].item()) == pytest.approx((0, 10), abs=2.5)
    np.testing.assert_allclose(found.runs("phi"), found.inputs["phi"])


def test_the_seed_decides_the_draws():
    spreads = [Spread(normal=(0, 1))] * 2
    first, again, other = (
        Design({"x": (0, 1)}, "sobol", seed=s).deviations(spreads) for s in (1, 1, 2)
    )
    assert (first == again).all() and (first != other).all()


def test_each_run_is_the_simulation_that_its_inputs_describe(tmp_path):
    (table := tmp_path / "drought.csv").write_text("REG,value\nReg1,8\n")

    def shocks(times):
        rate = f"{4 * times:+} points"
        return {"all": {"aprim[Ind1, Reg1]": 8 * times, "tuser[Com0]": rate, "pfimp": 3 * times}}

    given = {"all": {"aprim[Ind1]": table, "tuser[Com0]": "+4 points", "pfimp": "3%"}}
    each = {"triangular": [0.5, 1.5], "relative": True, "independent": True}
    vary = {"all": [0.5, 1.5], "SIGMAPRIM[Ind0|Ind1]": each}
    found = termcore.sensitivity(
        database=TINY,
        shocks=given,
        parameters={"SIGMAPRIM": 0.4},
        sensitivity={"vary": vary},
        workers=0,
    )
    times, first, second = found.inputs.loc[2]
    parameters = {"SIGMAPRIM": [0.4 * first, 0.4 * second, 0.4]}
    expected = termcore.simulate(database=TINY, shocks=shocks(times), parameters=parameters)
    np.testing.assert_allclose(found.runs("xtot").sel(run=2), expected["xtot"], atol=1e-6)


def test_a_failed_run_is_reported_everywhere(tmp_path):
    with pytest.warns(UserWarning, match="1 of 4 runs failed.*leaves nothing"):
        found = study({"phi": [-200, 200]}, {"phi": 1}, tmp_path / "out", method="sobol", draws=4)
    ((run, cause),) = found.failures.items()
    assert found.inputs.loc[run, "phi"] <= -100
    assert found.runs("xtot").sel(run=run).isnull().all()
    assert found["NatMacro[CPI]"]["mean"].item() == pytest.approx(
        found.inputs["phi"].drop(run).mean()
    )
    assert rows_in(tmp_path / "out/runs.csv")[run - 1]["failure"] == cause
    assert "1 of 4 runs FAILED" in (tmp_path / "out/report.html").read_text("utf-8")
    with pytest.raises(InputError, match="All 2 runs failed"):
        study({"phi": [-300, -200]})


def test_an_interrupted_study_resumes(tmp_path, monkeypatch):
    solved, solve = [], Job.solve

    def interrupted(job, case):
        solved.append(case)
        if len(solved) in (4, 8):
            raise KeyboardInterrupt
        return solve(job, case)

    vary, out, shocks = {"pfimp": [0, 9], "SIGMADOMIMP": [1, 3]}, tmp_path / "out", {"pfimp": 3}
    whole = study(vary, shocks)
    monkeypatch.setattr(Job, "solve", interrupted)
    with pytest.raises(KeyboardInterrupt):
        study(vary, shocks, out)
    assert not out.exists()
    next((tmp_path / "out.unfinished").iterdir()).write_text('{"termcore_form')
    with pytest.raises(KeyboardInterrupt):  # other shocks can use none of those runs
        study(vary, shocks | {"aprim": 1}, out)
    resumed = study(vary, shocks, out)
    assert (resumed.resumed, len(solved)) == (2, 10)
    assert resumed["xtot"].identical(whole["xtot"])
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_worker_needs_no_shared_disk(tmp_path):
    (table := tmp_path / "shock.csv").write_text("REG,value\nReg1,8\n")
    result = termcore.simulate(database=TINY, shocks={"aprim[Ind1]": table})
    job = Job(())
    case = job.case(result.scenario, job.add(TINY), ["xgdpexp"])
    table.unlink()
    job.unpack()
    assert job.solve(case)["results"]["xgdpexp"]["data"] == result["xgdpexp"].values.tolist()


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "nothing varies"),
        ({"SIGMADOMDON": [1, 2]}, "Did you mean 'SIGMADOMDOM'"),
        ({"SIGMADOMDOM[Nope]": [1, 2]}, "'Nope' is not in COM"),
        ({"SIGMADOMDOM": [2, 1]}, "the least value"),
        ({"SIGMADOMDOM": {"unifrom": [1, 2]}}, "Did you mean 'uniform'"),
        ({"SIGMADOMDOM": {"uniform": [1, 2], "normal": [1, 2]}}, "give one of"),
        ({"SIGMADOMDOM": {"normal": [1, 0]}}, "above 0"),
        ({"SIGMADOMDOM": [1, 2], "SGDD[Com1]": [1, 2]}, "already varies"),
        ({"oil": [1, 2], "pfimp": [1, 2]}, "already varies"),
        ({"xtot": [1, 2]}, "endogenous"),
        ({"aprim": {"uniform": [1, 2], "relative": True}}, "one of the shocks"),
        ({"phi": {"uniform": [1, 2], "independent": True}}, "list each shock"),
        ({"closure": [1, 2]}, "termcore sweep"),
    ],
)
def test_a_bad_table_is_refused(vary, message):
    with pytest.raises(InputError, match=message):
        study(vary)


def test_a_shock_that_is_overridden_cannot_vary():
    settings = {"overrides": {"pfimp": 1}, "sensitivity": {"vary": {"oil": [0, 2]}}}
    with pytest.raises(InputError, match="overrides it"):
        termcore.sensitivity(database=TINY, shocks=SHOCKS, workers=0, **settings)


def test_the_sensitivity_command(command):
    Path("unsure.toml").write_text(SCENARIO)
    printed = command("sensitivity", "unsure.toml", "--workers", 0, "--select", "pdom[Com1]")
    assert "4 runs at Stroud's points" in printed and "pdom[Com1, Reg0]" in printed
    out = Path("results/unsure-sensitivity")
    rows = {row["result"]: row for row in rows_in(out / "sensitivity.csv")}
    own = rows["xtot[Ind1, Reg1]"]
    assert float(own["central"]) == termcore.load_result(out)["xtot[Ind1, Reg1]"].item()
    assert (own["driver"], own["negative"]) == ("<drought> (times)", "1.0")
    page = (out / "report.html").read_text("utf-8")
    assert "&lt;drought&gt; (times)" in page and "Missing" not in page
    assert "Give a number" in command("sensitivity", "unsure.toml", "--workers", -1, status=2)

    command("simulate", out / "scenario.toml", "--out", out)
    assert not (out / "sensitivity.csv").exists()


def test_a_sweep_solves_every_point():
    vary = {"oil": [1, 2], "closure": ["short-run", "long-run"]}
    table = termcore.sweep(database=TINY, shocks=SHOCKS, sweep={"vary": vary}, workers=0)
    assert table.columns.names == ["oil (times)", "closure"]
    shocks = {"phi": 10, "pfimp[Com0]": 40}
    expected = termcore.simulate(database=TINY, shocks=shocks, closure="long-run")
    assert table.loc["xgdpexp[Reg1]", (2, "long-run")] == expected["xgdpexp[Reg1]"].item()


def test_the_sweep_command(command):
    Path("unsure.toml").write_text(SCENARIO)
    options = "sweep", "unsure.toml", "--workers", 0, "--out", "out", "--vary"
    printed = command(*options, "aprim[Ind1]*=1,-20")
    assert "aprim[Ind1] x -20 failed. Cannot shock" in printed
    rows = rows_in("out/sweep.csv")
    assert float(rows[0]["value"]) == termcore.load_result("out")[rows[0]["result"]].item()
    assert "leaves nothing" in rows[-1]["failure"]
    page = Path("out/report.html").read_text("utf-8")
    assert "1 of 2 runs FAILED" in page and "Missing" not in page
    assert "NAME=1,2,3" in command(*options, "SIGMADOMDOM", status=2)
    assert "'two' is not a number" in command(*options, "SIGMADOMDOM=1,two", status=2)


def test_runs_are_tabulated_by_label(command):
    Path("unsure.toml").write_text(SCENARIO)
    small = termcore.simulate(database=TINY, shocks={"aprim": 5}, out="small")
    options = "table", "small", "unsure.toml", "--workers", 0, "--select", "xgdpexp"
    printed = command(*options, "--csv", "--out", "both.csv")
    assert printed == Path("both.csv").read_text()
    rows = rows_in("both.csv")
    assert [row["small"] for row in rows] == [*map(repr, small["xgdpexp"].values.tolist()), ""]
    assert float(rows[2]["unsure.toml"]) == termcore.simulate("unsure.toml")["xgdpexp[Reg2]"].item()
    assert "In small: " in command("table", "small", "--select", "xgdpexp[Reg2]", status=2)
    assert list(termcore.tabulate({"a": small, "b": "small"}, "phi").columns) == ["a", "b"]


def test_runs_that_fail_a_check_are_marked(command):
    Path("rough.toml").write_text(
        'database = "economy.nc"\nmethod = "johansen"\n[shocks]\n"fgovtot[Reg1]" = -1\n'
        '"pfimp" = 1\n[sensitivity.vary]\npfimp = [1, 900]\n[sweep.vary]\npfimp = [1, 900]\n'
    )
    printed = command("sweep", "rough.toml", "--workers", 0, "--out", "sweep", status=4)
    assert "pfimp = 900 FAILED checks" in printed
    marks = {row["pfimp"]: row["failed checks"] for row in rows_in(Path("sweep/sweep.csv"))}
    assert {size: bool(mark) for size, mark in marks.items()} == {"1.0": False, "900.0": True}
    printed = command("sensitivity", "rough.toml", "--workers", 0, "--out", "unsure", status=4)
    assert "2 of 2 runs FAILED a check" in printed
    assert all(row["failed checks"] for row in rows_in(Path("unsure/runs.csv")))
    for folder in ("sweep", "unsure"):
        assert "The runs that failed a check" in Path(folder, "report.html").read_text("utf-8")


def test_a_studys_tables_arrive_with_its_folder(tmp_path, monkeypatch):
    move, arrived = Path.replace, []

    def watch(source, target):
        if target.name == "out":
            arrived.extend(file.name for file in source.iterdir())
        return move(source, target)

    monkeypatch.setattr(Path, "replace", watch)
    study({"pfimp": [0, 9]}, {"pfimp": 3}, tmp_path / "out")
    assert {"sensitivity.csv", "runs.csv"} <= set(arrived)


def test_a_journal_forgets_a_damaged_run_and_leaves_other_files(tmp_path):
    journal, case = Journal(tmp_path / "journal"), Case(None, "", (), "0" * 32)
    journal.keep(case, {"results": 1.25})
    assert journal.recall(case) == {"results": 1.25}
    (entry,) = journal.folder.iterdir()
    entry.write_text(entry.read_text().replace("1.25", "1.35"))
    assert journal.recall(case) is None
    (mine := journal.folder / "my-run-1.json").touch()
    journal.discard()
    assert list(journal.folder.iterdir()) == [mine]
