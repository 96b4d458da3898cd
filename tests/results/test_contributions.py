"""Contributions by shock, against closed forms and an independent Euler method."""

import csv
import io
import math
from pathlib import Path

import linear_term
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from linear_term.coefficients import AXES
from linear_term.methods import updated
from plugin_cases import plugin
from synthetic import synthetic_database

import termcore
from termcore import InputError
from termcore.results import data_of
from termcore.results.contributions import recall_shock_path
from termcore.results.report import by_shock
from termcore.solve.system import System

GROUPS = {
    "drought": {"aprim[Ind1, Reg0|Reg1]": 25},
    "oil": {"pfimp[Com2]": 40, "delPTXRATE[Ind2]": 0.05},
    "closure": {"xcap[Ind4, Reg1]": -30},  # a defined variable that the closure fixes
}
SCENARIO = """
database = "economy.nc"
[shocks.drought]
"aprim[Ind1]" = "drought.csv"
[shocks."=oil <b>"]
pfimp = 10
"""


@pytest.fixture(scope="module")
def result(economy):
    return termcore.simulate(database=economy, shocks=GROUPS, tolerance=1e-10)


@pytest.fixture
def stored(command):
    Path("drought.csv").write_text("REG,value\nReg0,20\nReg1,5\n")
    Path("two.toml").write_text(SCENARIO)
    return lambda *options: command("simulate", "two.toml", "--out", "out", *options)


@pytest.mark.parametrize(
    "name", ["xtot", "NatMacro", "delXGDPEXP", "xsuppmar", "xint[Com1]", "phi"]
)
def test_they_add_up(result, name):
    parts = result.by_shock(name)
    assert list(parts["shock"].values) == list(GROUPS)
    np.testing.assert_allclose(parts.sum("shock", skipna=False), result[name], 0, 1e-9)


def test_the_path_reaches_the_solution_without_any_sharing_out(economy):
    """Small enough for two-point indexes, which are those of the path's equations."""
    slight = {name: {k: v / 20 for k, v in group.items()} for name, group in GROUPS.items()}
    result = termcore.simulate(database=economy, shocks=slight, tolerance=1e-10)
    result.by_shock("xtot")
    moves = [
        move["output"] for s in recall_shock_path(data_of(result)).stations for move in s.moves
    ]
    np.testing.assert_allclose(100 * sum(moves), result["xtot"].fillna(0), 0, 1e-6)


def test_the_order_and_names_of_groups_do_not_matter(economy, result):
    renamed = {f"{9 - k}": shocks for k, shocks in enumerate(GROUPS.values())}
    other = termcore.simulate(
        database=economy, shocks=dict(reversed(renamed.items())), tolerance=1e-10
    )
    np.testing.assert_allclose(other.by_shock("xtot")[::-1], result.by_shock("xtot"), 0, 1e-9)


@settings(max_examples=3)
@given(st.floats(-90, 200), st.floats(-40, 40))
def test_a_product_splits_as_the_straight_line_implies(economy, first, second):
    """pimp is phi times pfimp, so each gets its own change and half of the cross term."""
    shocks = {"a": {"phi": first}, "b": {"pfimp[Com0]": second}}
    result = termcore.simulate(database=economy, shocks=shocks)
    cross = first * second / 200
    expected = [first + cross, second + cross]
    np.testing.assert_allclose(result.by_shock("pimp[Com0, Reg0]"), expected, 0, 2e-5)
    np.testing.assert_allclose(result.by_shock("xgdpexp").sel(shock="a"), 0, 0, 2e-5)


def gempack_subtotals(database, closure, groups, count):
    """Euler's method with a solve for each group in each step, on the independent linear model."""
    margins = [database.sets["COM"].labels.index(m) for m in database.sets["MAR"].labels]
    data, exogenous = {name: database.values(name) for name in AXES}, linear_term.closure(closure)
    level, parts = 1.0, np.zeros((len(groups), 1, 1))
    for done in range(count):
        steps = [{name: size / (count + done * size / 100)} for name, size in groups.items()]
        alone = [linear_term.johansen(data, margins, exogenous, own) for own in steps]
        rates = np.array([own.table("xtot").values for own in alone])
        parts, level = parts + level * rates, level * (1 + rates.sum(axis=0) / 100)
        data = updated(linear_term.johansen(data, margins, exogenous, steps[0] | steps[1]))
    return parts


def test_they_are_the_limit_of_gempacks_method(closure):
    """Only the indexes differ: GEMPACK chains them, which depends on the path, and ours do not."""
    database = synthetic_database(sectors=3, regions=2, awkward=False).replace(EPS=1.0)
    groups = {"aprim": 2, "pfimp": 4}
    counts = (2, 3, 4)
    runs = [gempack_subtotals(database, closure, groups, count) for count in counts]
    weights = [math.prod(n / (n - m) for m in counts if m != n) for n in counts]
    shocks = {name: {name: size} for name, size in groups.items()}
    exact = termcore.simulate(database=database, closure=closure, shocks=shocks).by_shock("xtot")
    assert np.abs(exact - runs[-1]).max() > 0.02
    np.testing.assert_allclose(exact, np.tensordot(weights, runs, 1), 0, 1e-4)

    stepped = termcore.simulate(
        database=database, closure=closure, shocks=shocks, method="euler", steps=2
    )
    np.testing.assert_allclose(stepped.by_shock("xtot"), runs[0], 0, 1e-5)


def test_a_shock_that_nearly_closes_an_industry(economy):
    shocks = {"fire": {"xcap[Ind1, Reg1]": -99}, "oil": {"pfimp": 10}}
    result = termcore.simulate(database=economy, shocks=shocks)
    np.testing.assert_allclose(result.by_shock("xcap[Ind1, Reg1]"), [-99, 0], 0, 1e-5)


def test_tiny_shocks_keep_their_digits(economy):
    shocks = {"a": {"aprim[Ind1]": 1e-5}, "b": {"pfimp": 3e-5}}
    parts = termcore.simulate(database=economy, shocks=shocks).by_shock("xgdpexp")
    alone = [termcore.simulate(database=economy, shocks=own)["xgdpexp"] for own in shocks.values()]
    np.testing.assert_allclose(parts, alone, 1e-4)


def test_two_groups_take_few_evaluations(economy, monkeypatch):
    result = termcore.simulate(database=economy, shocks={"a": {"aprim": 2}, "b": {"pfimp": 4}})
    calls, evaluate = [], System.__call__
    monkeypatch.setattr(System, "__call__", lambda *given: calls.append(1) or evaluate(*given))
    result.by_shock("xtot")
    assert 0 < len(calls) < 2 * result.run["evaluations"]


def test_subtotals_may_overlap_and_leave_shocks_out(economy, result):
    subtotals = {"both": ["aprim", "xcap"], "drought": ["aprim"]}
    parts = termcore.simulate(database=economy, shocks=GROUPS, subtotals=subtotals).by_shock("xtot")
    groups = result.by_shock("xtot").values
    np.testing.assert_allclose(parts, [groups[0] + groups[2], groups[0]], 0, 5e-3)


def test_one_group_needs_no_path(economy, tmp_path):
    scenario = termcore.simulate(database=economy, shocks={"only": {"aprim": 5}}).scenario
    result = termcore.simulate(scenario, database=economy, shocks={"aprim[Ind1]": 9}, out=tmp_path)
    np.testing.assert_array_equal(result.by_shock("xtot").sel(shock="only"), result["xtot"])
    assert not (tmp_path / "contributions.nc").exists()


def test_a_plugins_own_results_are_split_too(economy, result):
    def extras(result):
        return {"score": (2 * result["xgdpexp"] + 7).assign_attrs(units="points")}

    scoring = plugin("scoring", termcore_after_solve=extras)
    scored = termcore.simulate(database=economy, shocks=GROUPS, plugins=[scoring], tolerance=1e-10)
    parts = scored.by_shock("score")
    np.testing.assert_allclose(parts[:3], 2 * result.by_shock("xgdpexp"), 0, 1e-6)
    np.testing.assert_allclose(parts.sel(shock="(no shock)"), 7)


def test_a_result_that_jumps_is_not_split_silently(economy):
    jumping = plugin(
        "jumping", termcore_after_solve=lambda result: {"steps": result["xgdpexp"].round()}
    )
    result = termcore.simulate(database=economy, shocks=GROUPS, plugins=[jumping])
    with pytest.warns(UserWarning, match="missed its total"):
        result.by_shock("steps")


def test_they_are_stored_shown_and_reported(command, stored):
    stored()
    expected = termcore.simulate("two.toml").by_shock("xtot[Ind1]")
    Path("drought.csv").unlink()  # the stored path needs no table
    rows = list(
        csv.reader(io.StringIO(command("show", "out", "xtot[Ind1]", "--by-shock", "--csv")))
    )
    assert rows[0] == ["shock", "IND", "REG", "value"]
    assert rows[-1][:3] == ["'=oil <b>", "Ind1", "Reg2"]
    np.testing.assert_allclose(
        [float(row[3]) for row in rows[1:]], expected.values.ravel(), 0, 1e-9
    )
    heading = command("show", "out", "xgdpexp", "--by-shock").splitlines()[1]
    assert heading.split() == ["REG", "drought", "=oil", "<b>", "total"]
    page = Path("out/report.html").read_text("utf-8")
    assert "Due to =oil &lt;b&gt;" in page

    Path("out/contributions.nc").write_bytes(b"damaged")
    assert "Delete it" in command("show", "out", "xtot", "--by-shock", status=2)


def test_on_a_large_database_they_wait_until_asked_for(command, stored, monkeypatch):
    monkeypatch.setattr(by_shock, "_MOST_CELLS", 1)
    stored()
    assert "Due to Drought" not in Path("out/report.html").read_text("utf-8")
    table = Path("drought.csv").read_text()
    Path("drought.csv").write_text("REG,value\nReg0,21\nReg1,5\n")
    assert "no longer gives the stored result" in command(
        "show", "out", "xtot", "--by-shock", status=2
    )

    Path("drought.csv").write_text(table)
    command("show", "out", "xtot", "--by-shock")
    assert "Due to Drought" in Path("out/report.html").read_text("utf-8")
    assert Path("out/contributions.nc").exists()
    stored("--shock", "pfimp=20")
    assert not Path("out/contributions.nc").exists()


def test_a_run_over_periods_is_refused(economy):
    shocks = {"a": {"aprim": 1}, "b": {"pfimp": 1}}
    result = termcore.simulate(
        database=economy, plugins=["dynamics"], dynamics={"periods": 2}, shocks=shocks
    )
    with pytest.raises(InputError, match="termcore table"):
        result.by_shock("xgdpexp")
