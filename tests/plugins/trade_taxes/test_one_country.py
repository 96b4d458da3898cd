"""Duties and export taxes on a database of one country."""

import numpy as np
import pytest
from synthetic import synthetic_database
from termcore_trade_taxes.report import list_sections

import termcore

PLUGINS = ["trade_taxes"]
DOM, IMP = 0, 1


def imports_of(database):
    return database.values("trade")[:, IMP].sum((1, 2))


def with_duties(database, rates):
    """Part of the tax on imports is declared to be duty."""
    loaded = termcore.load(database, plugins=PLUGINS)
    return loaded.replace(duties=imports_of(loaded) * rates)


def test_without_a_shock_to_trade_taxes_no_result_changes(economy, closure):
    settings = {"closure": closure, "shocks": {"aprim[Ind1, Reg1]": 20, "pfimp[Com0, *]": 15}}
    plain = termcore.simulate(database=economy, **settings)
    extended = termcore.simulate(database=with_duties(economy, 0.03), plugins=PLUGINS, **settings)
    for name in plain:
        np.testing.assert_allclose(extended[name], plain[name], atol=1e-9, err_msg=name)


def test_a_new_duty_is_kept_in_a_database_that_had_none(economy):
    up = termcore.simulate(database=economy, plugins=PLUGINS, shocks={"tariff": "+25 points"})
    down = termcore.simulate(database=up.database, plugins=PLUGINS, shocks={"tariff": "to 0"})
    np.testing.assert_allclose(down.database.values("use"), economy.values("use"), rtol=0.01)


def test_linear_steps_carry_a_new_duty_along(economy):
    settings = {"database": economy, "plugins": PLUGINS, "shocks": {"tariff[Com0]": "+50 points"}}
    exact, stepped = (
        termcore.simulate(**settings),
        termcore.simulate(**settings, method="midpoint", steps=4),
    )
    np.testing.assert_allclose(stepped["delIMPTAX[Com0]"], exact["delIMPTAX[Com0]"], rtol=0.01)


def test_points_add_to_the_rate_whatever_it_was(economy):
    database = with_duties(economy, np.array([0.0, 0.0, 0.1, 2.0, 0.0, 0.0]))
    result = termcore.simulate(database=database, plugins=PLUGINS, shocks={"tariff": "+5 points"})
    after, traded = result.database, [0, 2, 3]
    rates = after.values("duties")[traded] / imports_of(after)[traded]
    np.testing.assert_allclose(rates, [0.05, 0.15, 2.05])


def test_a_duty_raises_exactly_its_rate_on_the_cif_value(economy, closure):
    """With no other tax on the good, all of TAX is duty: margins bear none."""
    tax = economy.values("tax").copy()
    extra = tax[0, IMP].copy()
    tax[0, IMP] = 0
    invest = economy.values("invest")
    assert not invest[0].any()
    purchases = economy.values("household_purchases").copy()
    purchases[0] *= 1 - extra[-4] / purchases[0].sum(0)
    database = economy.replace(
        tax=tax,
        household_purchases=purchases,
        production_tax=economy.values("production_tax") + extra[:-4],
    )
    result = termcore.simulate(
        database=database, plugins=PLUGINS, closure=closure, shocks={"tariff[Com0]": "+25 points"}
    )
    cif = result.database.values("trade")[0, IMP].sum(0)
    np.testing.assert_allclose(result.database.values("tax")[0, IMP].sum(0), 0.25 * cif, rtol=1e-7)
    np.testing.assert_allclose(result["delIMPTAX[Com0, *]"], 0.25 * cif, rtol=1e-7)
    np.testing.assert_allclose(result["wgdpdiff"], 0, atol=1e-5)


def test_an_export_tax_is_the_commodity_tax_on_exports(economy):
    ours = termcore.simulate(database=economy, plugins=PLUGINS, shocks={"export_tax[Com2, *]": 10})
    cores = termcore.simulate(database=economy, shocks={"tuser[Com2, dom, Exp, *]": 10})
    assert (ours["xexp[Com2, dom, *]"] < -5).all()
    np.testing.assert_allclose(ours["MainMacro"], cores["MainMacro"], atol=1e-6)


def test_the_united_states_carries_its_duties_once(us):
    database = termcore.load("us", plugins=PLUGINS)
    assert database.values("duties").sum() == pytest.approx(38_500, rel=0.01)
    np.testing.assert_allclose(database.values("tax"), us.values("tax"), atol=1e-8)

    free = termcore.simulate(database=database, plugins=PLUGINS, shocks={"tariff": "to 0"})
    assert np.abs(free.database.values("duties")).max() < 1e-6
    assert float(free["delIMPTAX"].sum()) == pytest.approx(-database.values("duties").sum())
    assert free["NatMacro[ImpVolUsed]"] > 0


def test_the_report_lists_the_duties_that_changed(economy):
    database = with_duties(economy, 0.02)
    result = termcore.simulate(
        database=database, plugins=PLUGINS, shocks={"tariff[Com2]": "+25 points"}
    )
    (section,) = list_sections(result)
    columns = section.parts[0].columns
    assert columns["Good"] == ("Com2",)
    assert columns["Rate after, %"] == pytest.approx([27])
    assert columns["Imports, % change"][0] < 0


@pytest.mark.parametrize("variant", ["2002", "2013"])
def test_the_older_variants_take_tariffs_too(variant):
    settings = {"database": synthetic_database(), "plugins": PLUGINS, "variant": variant}
    result = termcore.simulate(shocks={"tariff[Com0]": "+25 points"}, **settings)
    assert all(check["passed"] for check in result.run["checks"].values())
    assert (result["xuse[Com0, imp, *]"] < -1).all()
