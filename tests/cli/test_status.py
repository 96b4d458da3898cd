"""A run that is wrong says so, and says why."""

import json
from pathlib import Path

import pytest
from plugin_cases import plugin

import termcore
from termcore.plugin import ces_demand, equation


@pytest.mark.parametrize("method", ["johansen", "gragg"])
def test_a_failed_check_exits_4_and_keeps_marked_results(command, method):
    shock = ("--shock", "aprim[Ind1, Reg1]=400", "--method", method)
    output = command("simulate", "--database", "economy.nc", *shock, "--out", "out", status=4)
    assert "FAILED checks" in output and "all checks passed" not in output
    checks = json.loads(Path("out/run.json").read_text())["checks"]
    assert not all(check["passed"] for check in checks.values())
    assert "Checks failed" in Path("out/report.html").read_text("utf-8")


def test_a_quantity_below_zero_fails_though_its_price_keeps_the_flow_positive(economy):
    shocks = {"xcap[Ind1, Reg1]": -99, "phi": 2000}
    with pytest.warns(UserWarning, match="negative"):
        run = termcore.simulate(
            database=economy, shocks=shocks | {"atot[Ind1, Reg1]": 150}, method="johansen"
        ).run
    assert not run["checks"]["no_negative_flows"]["passed"]


def test_only_the_singular_swap_is_named(economy):
    sound, singular = "aprim[Ind1, Reg1] = xtot[Ind1, Reg1]", "flab_iod = wgdpdiff[Reg0]"
    with pytest.raises(termcore.InputError, match="singular") as error:
        termcore.simulate(database=economy, swaps=["asub_c = wfrisch", singular, sound])
    assert singular in str(error.value) and "aprim" not in str(error.value)
    assert "wfrisch" not in str(error.value) and error.value.field == ("swaps", 1)


def test_a_broken_identity_names_the_plugin_and_its_equation(economy):
    @equation("IND OCC REG", term="xlab", flow="wages", replaces=True)
    def employment(labour, wage, factor_price, occupation_elasticity):
        return ces_demand(labour, wage, factor_price, occupation_elasticity)

    mistaken = plugin("mistaken", termcore_equations=lambda: [employment])
    with pytest.warns(UserWarning, match="plugin mistaken changes xlab"):
        termcore.simulate(database=economy, plugins=[mistaken], shocks={"aprim[Ind1]": 20})
