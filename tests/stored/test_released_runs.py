"""The scenarios, results and example plugin of version 0.1.0, as that version left them."""

import importlib
import json
import sys

import numpy as np
import pytest

import termcore
from termcore import testing

RUNS = ["johansen", "topdown", "world", "power", "rivers", "quarters", "carbon", "sensitivity"]


@pytest.fixture
def carbon(economies, monkeypatch):
    """That version's copy, whatever has become of examples/carbon."""

    def forget_carbon():
        for name in [name for name in sys.modules if name.startswith("termcore_carbon")]:
            del sys.modules[name]

    monkeypatch.syspath_prepend(economies)
    forget_carbon()
    yield importlib.import_module("termcore_carbon")
    forget_carbon()


def read_sums(economies, run):
    return json.loads((economies / "sums.json").read_text("utf-8"))[run]


@pytest.mark.parametrize("run", RUNS)
def test_a_result_opens_with_every_variable_as_it_was(economies, carbon, run):
    result = termcore.load_result(economies / run, plugins=[carbon] if run == "carbon" else [])
    for name, (axes, total) in read_sums(economies, run).items():
        values = result[name]
        assert " ".join(values.dims) == axes, name
        # ppur_s is not stored, and that version had it wrong for government and exports.
        close = pytest.approx(total, rel=1e-3 if name == "ppur_s" else 1e-7, abs=1e-7)
        assert np.nansum(abs(values.values)) == close, name
    result.report(economies / f"{run}.html")


@pytest.mark.parametrize("run", RUNS[:-1])
def test_a_scenario_still_gives_every_variable(economies, carbon, run):
    plugins = [carbon] if run == "carbon" else None
    result = termcore.simulate(economies / f"{run}.toml", plugins=plugins)
    assert [name for name in read_sums(economies, run) if name not in result] == []
    assert all(check["passed"] for check in result.run["checks"].values())


def test_the_example_plugin_gives_the_same_answer_from_a_sound_model(economies, carbon):
    assert carbon.__file__.startswith(str(economies))
    scenario = economies / "carbon.toml"
    result = termcore.simulate(scenario, plugins=[carbon], out=economies / "carbon-again")
    for name in ("xco2", "delCO2REV", "xtot"):
        total = read_sums(economies, "carbon")[name][1]
        assert abs(result[name]).sum() == pytest.approx(total, rel=1e-4)
    assert "The deepest cuts" in (economies / "carbon-again/report.html").read_text("utf-8")
    testing.assert_homogeneous(scenario, plugins=[carbon])
