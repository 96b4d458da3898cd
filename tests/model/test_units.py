import numpy as np
import pytest
from attrs import evolve

import termcore
from termcore import InputError
from termcore.model.units import Kind, read_unit
from termcore.plugin import hook


@pytest.mark.parametrize(
    ("text", "kind", "counts"),
    [
        *((text, Kind.PERCENTAGE, "") for text in ("%", " Per cent", "% change in x", "pct")),
        *((text, Kind.DIFFERENCE, "") for text in ("% of GDP", "% points", "change in rate")),
        ("ordinary change", Kind.DIFFERENCE, ""),
        ("Persons", Kind.DIFFERENCE, "people"),
        ("change in GWh", Kind.DIFFERENCE, "GWh"),
        ("base-year level", Kind.BASE_LEVEL, ""),
        ("base-year level in jobs", Kind.BASE_LEVEL, "jobs"),
        ("points of xtot", Kind.PARTS, ""),
        ("furlongs", Kind.UNKNOWN, ""),
    ],
)
def test_spellings(text, kind, counts):
    unit = read_unit(text)
    assert (unit.text, unit.kind, unit.counts) == (text, kind, counts)


def copying_gdp(**attrs):
    class Copy:
        @hook
        def termcore_after_solve(self, result):
            return {"again": result["xgdpexp"].assign_attrs(attrs)}

    return Copy()


def over_periods(economy, plugin):
    class TwoPeriods:
        @hook
        def termcore_run(self, scenario, database, series):
            run = series(scenario, database, termcore.Set(["1", "2"]))
            baseline = run.solve(evolve(scenario, shocks={"trend": {"aprim": -10}}))
            for _ in range(2):
                run.record(baseline, run.solve(scenario, baseline))
            return run.result()

    return termcore.simulate(database=economy, plugins=[TwoPeriods(), plugin], shocks={"aprim": 5})


def test_a_per_cent_sign_compounds_along_a_path(economy):
    result = over_periods(economy, copying_gdp(units="%"))
    np.testing.assert_allclose(result["again"], result["xgdpexp"])
    assert "notes" not in result.run


def test_an_unknown_unit_is_named_once_and_taken_as_a_difference(economy):
    result = over_periods(economy, copying_gdp(units="furlongs"))
    difference = result.policy["xgdpexp"] - result.baseline["xgdpexp"]
    np.testing.assert_allclose(result["again"], difference)
    (note,) = result.run["notes"]
    assert "unknown units 'furlongs'" in note


def test_a_level_must_be_a_result(economy):
    with pytest.raises(InputError, match="the level 'nothing'"):
        termcore.simulate(database=economy, plugins=[copying_gdp(level="nothing")])
