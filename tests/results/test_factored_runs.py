"""Runs on a factored database give what its dense twin gives, and never expand a formula."""

import numpy as np
import pytest
from factored_cases import factored_database, leave_no_memory, make_dense_twin, never_expanding
from synthetic import assert_same

import termcore
from termcore import testing
from termcore.errors import InputError

SHOCKS = {"aprim[Ind0, Reg1]": 30, "pfimp": 5}


@pytest.fixture(scope="module")
def factored():
    return factored_database()


@pytest.fixture(scope="module")
def runs(factored):
    dense = termcore.simulate(database=make_dense_twin(factored), shocks=SHOCKS)
    with never_expanding():
        return termcore.simulate(database=factored, shocks=SHOCKS), dense


def test_from_the_file_to_the_report(factored, runs, command):
    with never_expanding():
        termcore.save(factored, "factored.nc")
        assert "balances" in command("check", "factored.nc")
        command("convert", "factored.nc", "copy.nc")
        assert "xsuppmar" in command("list", "variables", "--database", "copy.nc")
        shocks = [f"--shock={text}={value}" for text, value in SHOCKS.items()]
        command("simulate", "--database", "copy.nc", *shocks, "--out", "run")
        shown = command("show", "run", "xtrad[Com0, dom, Reg1, Reg2]", "--csv")
        command("show", "run", "xtrad[Com0, dom]", "--amounts", "--total")
        for selection in ("xtot[Ind0, Reg1]", "xgdpexp[Reg0]", "psuppmar_p[Com2, Reg0, Reg1]"):
            assert "Error of the solution" not in command("explain", "run", selection)
        command("report", "run")
    expected = runs[1]["xtrad[Com0, dom, Reg1, Reg2]"].item()
    assert float(shown.split(",")[-1]) == pytest.approx(expected, rel=1e-6)


def test_the_database_after_a_shock_is_factored_and_can_be_saved_and_solved(runs, tmp_path):
    result, dense = runs
    with never_expanding():
        termcore.save(result.database, tmp_path / "after.nc")
        after = termcore.load(tmp_path / "after.nc")
        again = termcore.simulate(database=after, shocks={"pfimp": -5})
        second = again.database
    assert after.is_factored
    assert_same(after, dense.database, rtol=1e-6)
    expected = termcore.simulate(database=dense.database, shocks={"pfimp": -5})
    assert_same(second, expected.database, rtol=1e-6)


def test_a_related_solve_starts_from_an_earlier_one(factored, runs):
    with never_expanding():
        again = termcore.simulate(database=factored, shocks=SHOCKS, start=runs[0])
    assert again.run["evaluations"] < runs[0].run["evaluations"]


def test_a_linear_method_expands_or_is_refused(factored, monkeypatch):
    settings = {"shocks": SHOCKS, "method": "johansen"}
    found, expected = (
        termcore.simulate(database=own, **settings) for own in (factored, make_dense_twin(factored))
    )
    np.testing.assert_allclose(found["xtot"], expected["xtot"])
    leave_no_memory(monkeypatch)
    with pytest.raises(InputError, match=r"johansen takes all 1,650 cells .* Use the method exact"):
        termcore.simulate(database=factored, **settings)


@pytest.mark.parametrize("plugin", ["residents", "trade_taxes"])
def test_plugins_leave_it_factored(factored, plugin, tmp_path):
    expected = termcore.simulate(
        database=make_dense_twin(factored), shocks=SHOCKS, plugins=[plugin]
    )
    with never_expanding():
        found = termcore.simulate(
            database=factored, shocks=SHOCKS, plugins=[plugin], out=tmp_path / "run"
        )
    np.testing.assert_allclose(found["xtot"], expected["xtot"], atol=1e-6)


def test_a_path_over_years_stays_factored(factored):
    settings = {"shocks": {"pfimp": 5}, "plugins": ["dynamics"], "dynamics": {"periods": 2}}
    found, expected = (
        termcore.simulate(database=own, **settings) for own in (factored, make_dense_twin(factored))
    )
    assert found.database.is_factored
    np.testing.assert_allclose(found["xtot"], expected["xtot"], atol=1e-5)


def test_the_assertions_for_plugins(factored):
    testing.assert_no_change(database=factored)


def test_a_plugin_that_needs_every_cell_is_refused_at_once(factored, monkeypatch):
    leave_no_memory(monkeypatch)
    with pytest.raises(InputError, match="topdown takes all 1,650 cells"):
        termcore.simulate(database=factored, plugins=["topdown"])
