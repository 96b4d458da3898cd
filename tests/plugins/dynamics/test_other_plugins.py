"""What another plugin adds to a closure, or says about time, holds over periods."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from plugin_cases import plugin

import termcore
from termcore.plugin import Closure, equation, shifter

SETBACK = {"aprim[Ind1, Reg1]": 10}


@equation("REG", term="fslow")
def slow_wage_shift(real_wage, wage_memory, regional_employment, years_per_period):
    """A wage rule of another plugin's."""
    return real_wage / wage_memory / regional_employment ** (0.1 * years_per_period)


@equation(term="natgrant")
def national_grants(grants, in_country, population):
    """The mean of the regions' grants."""
    return (grants * population * in_country).sum("REG") / (population * in_country).sum("REG")


DECLARED = (
    shifter("wage_memory", "REG", "Real wage in the period before", carries="real_wage"),
    shifter("grants", "REG", "Grants", grows_with="gdp"),
    slow_wage_shift,
    national_grants,
)


def adding(*closures):
    mine = plugin("mine", termcore_equations=lambda: DECLARED, termcore_closures=lambda: closures)
    return ["dynamics", mine]


@pytest.mark.parametrize("closure", ["short-run", "long-run"])
def test_an_addition_acts_on_the_path_of_its_own_family_alone(run, closure):
    plugins = adding(Closure("long-run", swaps=["fgovtot = fgovtot3"]))
    result = run(2, SETBACK, closure=closure, plugins=plugins)
    government, gdp = result["MainMacro[RealGov, Reg1]"], result["xgdpexp[Reg1]"]
    assert gdp.max() < -0.1
    assert_allclose(government, gdp if closure == "long-run" else 0, atol=1e-5)


def test_a_rule_with_a_lag_takes_the_place_of_the_default_one(run):
    plugins = adding(
        Closure("short-run", swaps=["flab_io = xlab_io"]),
        Closure("short-run", swaps=["flab_io[Reg1] = fslow[Reg1]"], over_time=True),
    )
    result = run(3, SETBACK, plugins=plugins, dynamics={"frequency": "quarterly"})
    wage, jobs = (np.log1p(result[name].values / 100) for name in ("averealwage", "xlab_io"))
    assert_allclose(wage[1], np.cumsum(0.1 / 4 * jobs[1]), atol=1e-7)
    assert_allclose(wage[0], np.cumsum(0.5 / 4 * jobs[0]), atol=1e-7)
    assert result.baseline["natgrant"][-1] == pytest.approx(100 * (1.02**0.75 - 1))


def test_an_addition_that_cannot_hold_over_periods_names_its_plugin(run):
    plugins = adding(Closure("long-run", swaps=["flabsup = fslow"]))
    with pytest.raises(termcore.InputError, match=r"plugin mine adds it to long-run.*over_time"):
        run(1, closure="long-run", plugins=plugins)
