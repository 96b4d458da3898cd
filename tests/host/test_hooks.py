"""Each hook, through a plugin of a few lines."""

import sys
from pathlib import Path

import click
import numpy as np
import pytest
from attrs import evolve, frozen
from click.testing import CliRunner
from plugin_cases import declaring, plugin

import termcore
from termcore import InputError, hookspecs
from termcore.cli import main
from termcore.plugin import (
    BuildStep,
    Closure,
    Data,
    adds_to,
    condition,
    derived,
    equation,
    identity,
    shifter,
    unknown,
    updates,
)

HOOKS = [name for name in vars(hookspecs) if name.startswith("termcore_")]
SHOCKS = {"pfimp": 5}


@equation("REG", term="xsmoke", flow="smoke")
def pollution(smoke, output):
    """Smoke from all industries."""
    return (smoke * output).sum("IND") / smoke.sum("IND")


@updates("smoke")
def new_smoke(smoke, output):
    return smoke * output


@identity
def no_smoke_without_fire(smoke, make):
    """Smoke comes only from industries that exist."""
    return smoke, smoke * (make.sum("COM") > 0)


SMOKE = plugin(
    "smoke",
    termcore_schema=lambda: [Data("smoke", "IND REG", "Smoke"), no_smoke_without_fire],
    termcore_equations=lambda: [pollution, new_smoke],
)


@pytest.fixture(scope="module")
def smoky(economy):
    schema = economy.schema.extended(SMOKE.termcore_schema())
    smoke = economy["MAKE"].sum("COM") * np.arange(5)[:, None]
    return termcore.Database(economy.sets, {**economy.arrays, "smoke": smoke}, schema)


def test_a_plugin_adds_data_a_variable_and_an_update_without_changing_results(smoky, economy):
    result = termcore.simulate(database=smoky, plugins=[SMOKE], shocks=SHOCKS)
    growth = result.database["smoke"].sum("IND") / smoky["smoke"].sum("IND")
    np.testing.assert_allclose(result["xsmoke"], 100 * (growth - 1))
    assert result.run["checks"]["no_smoke_without_fire"]["passed"]
    plain = termcore.simulate(database=economy, shocks=SHOCKS)
    np.testing.assert_allclose(result["xtot"], plain["xtot"], atol=1e-12)
    with pytest.raises(InputError, match="lacks smoke"):
        termcore.simulate(database=economy, plugins=[SMOKE])


def test_a_plugins_variable_can_be_swapped_and_stored(smoky, tmp_path):
    swap = {"swaps": ["xsmoke = flab_io"], "shocks": {"xsmoke": -2}}
    termcore.simulate(database=smoky, plugins=[SMOKE], out=tmp_path / "out", **swap)
    stored = termcore.load_result(tmp_path / "out", plugins=[SMOKE])
    assert (stored["averealwage"] > 0).all()
    growth = stored.database["smoke"].sum("IND") / smoky["smoke"].sum("IND")
    np.testing.assert_allclose(growth, 0.98)


@derived(replaces=True)
def intermediate_elasticity():
    return 0.0


def test_replacing_an_equation(economy):
    leontief = declaring("leontief", intermediate_elasticity)
    result = termcore.simulate(database=economy, plugins=[leontief], shocks=SHOCKS)
    assert np.nanmax(np.abs(result["xint_s"] - result["xtot"])) < 1e-12
    with pytest.raises(InputError, match="leontief and rival both replace intermediate_elasticity"):
        termcore.simulate(
            database=economy, plugins=[declaring("rival", intermediate_elasticity), leontief]
        )


def test_a_term_that_breaks_the_accounts_fails_the_check(economy):
    @adds_to("commodity_tax_revenue")
    def manna(exchange_rate):
        return exchange_rate - 1

    with pytest.warns(UserWarning, match="gdp_balance"):
        result = termcore.simulate(
            database=economy, plugins=[declaring("manna", manna)], shocks={"phi": 10}
        )
    assert not result.run["checks"]["gdp_balance"]["passed"]


def test_new_unknowns_conditions_and_closures_in_any_order(economy):
    @condition("REG")
    def housing_market(rent, housing, nominal_consumption):
        return rent * housing, nominal_consumption

    housing = declaring(
        "housing",
        unknown("rent", "REG", "Rent", nominal=True),
        shifter("housing", "REG", "Homes"),
        housing_market,
    )
    controls = plugin(
        "controls",
        termcore_closures=lambda: [
            Closure("short-run", swaps=["housing[Reg0] = rent[Reg0]"]),
            Closure("loose", exogenous=["xcap", "xlnd"]),
        ],
    )
    first, second = (
        termcore.simulate(database=economy, plugins=plugins, shocks=SHOCKS)
        for plugins in ([housing, controls], [controls, housing])
    )
    np.testing.assert_array_equal(first["xtot"], second["xtot"])
    np.testing.assert_allclose(first["rent"][1:], first["whoutot"][1:], atol=1e-5)
    assert first["housing[Reg0]"] == pytest.approx(first["whoutot[Reg0]"].item(), abs=1e-5)
    with pytest.raises(InputError, match=r"wrong count.*6 more components exogenous"):
        termcore.simulate(database=economy, plugins=[housing, controls], closure="loose")


@frozen
class Twice:
    shock: float = 1.0


def test_a_table_a_sequence_of_solves_and_actions_around_each(economy):
    def twice(scenario, database, solve, settings):
        step = evolve(scenario, shocks={"step": {"phi": settings.shock}})
        return solve(step, solve(step, database).database)

    repeater = plugin(
        "twice",
        termcore_scenario_table=lambda: Twice,
        termcore_run=twice,
        termcore_before_solve=lambda database: database.replace(POP=database["POP"] + 1),
        termcore_after_solve=lambda result: {"doubled": 2 * result["phoutot"]},
        termcore_variants=lambda: ["2030"],
    )
    result = termcore.simulate(
        database=economy, plugins=[repeater], twice={"shock": 10}, variant=2030
    )
    np.testing.assert_allclose(result.database["CAP"], 1.21 * economy["CAP"], rtol=1e-6)
    np.testing.assert_allclose(result.database["POP"], economy["POP"] + 2)
    assert result["doubled[Reg1]"] == pytest.approx(20, abs=1e-4)
    with pytest.raises(InputError, match="Did you mean 'shock'"):
        termcore.simulate(database=economy, plugins=[repeater], twice={"shok": 10})


@equation("REG")
def needy(outptu):
    return outptu


@equation("REG")
def misshapen(output):
    return output


@equation("REG", replaces=True)
def consumer_prices(wage_bill):
    return wage_bill


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (declaring("bad", needy), r"needy \(from bad\) needs 'outptu'.*Did you mean 'output'"),
        (declaring("bad", misshapen), r"misshapen \(from bad\).*also has IND"),
        (declaring("bad", consumer_prices), r"circle.*consumer_prices \(from bad\)"),
        (declaring("bad", shifter("output", "", "")), "bad and termcore both declare output"),
        (declaring("bad", shifter("mine", "", "", term="XTOT")), "names both"),
        (declaring("bad", print), "bad gave .* no declaration"),
        (plugin("bad", termcore_equation=lambda: []), "Plugin bad .*unknown hook"),
        (plugin("bad", termcore_equations=lambda varient: []), "Plugin bad .*\n.*\n.*varient"),
        (plugin("bad", termcore_closures=lambda: 1 / 0), "Plugin bad failed in termcore_closures"),
        (plugin("bad", termcore_closures=lambda: ["mine"]), r"bad .*give Iterable\[Closure\]"),
        (plugin("bad", termcore_before_solve=lambda: 5), "Plugin bad .*must give Database"),
        (plugin("bad", termcore_run=lambda: sys.exit()), "Plugin bad failed in termcore_run"),
        (plugin("bad", termcore_requires=lambda: ["absent"]), "bad needs the plugin absent"),
        (declaring("bad", shifter("mine", "RGE", "")), r"\(from bad\) has the axis RGE"),
        (declaring("bad", adds_to("incomes")(lambda: None)), r"\(from bad\).*NoneType"),
    ],
)
def test_a_broken_plugin_is_named(economy, broken, message):
    with pytest.raises(InputError, match=message):
        termcore.simulate(database=economy, plugins=[broken])["xtot"]


def test_a_broken_identity_or_build_step_is_traced_to_its_package(economy, tmp_path):
    termcore.save(economy, tmp_path / "economy.nc")
    recipe = {"rebalance": {"database": str(tmp_path / "economy.nc")}}
    step = BuildStep("crash", lambda state: 1 / 0, after="rebalance")
    for hooks, message in (
        ({"termcore_schema": lambda: [identity(lambda make: make)]}, "The identity"),
        ({"termcore_build_steps": lambda: [step]}, "The build step 'crash'"),
    ):
        with pytest.raises(InputError, match=rf"{message} .*from {__name__.split('.')[0]}\) fail"):
            termcore.build_database(recipe, plugins=[plugin("bad", **hooks)])


INSTALLED = """
from pathlib import Path
import click
from termcore.plugin import BuildStep, hook

@hook
def termcore_requires():
    return ["companion"]

@hook
def termcore_examples():
    return {"greeting": Path(__file__).with_name("greeting.toml")}

@hook
def termcore_databases():
    return {"mended": Path(__file__).with_name("mended.toml")}

@hook
def termcore_build_steps():
    def crowd(state):
        return state.replace(database=state.database.replace(POP=7.0))
    return [BuildStep("crowd", crowd, after="rebalance")]

@hook
def termcore_commands():
    return [click.Command("hello", callback=lambda: click.echo("Hello"))]
"""


SITE = ("greeter", "companion", "broken", "forgetful")


@pytest.fixture
def site(economy, tmp_path, monkeypatch):
    """Plugins on the path with entry points; one cannot be imported, and one lacks a file."""
    files = {
        "site_greeter.py": INSTALLED,
        "site_companion.py": "",
        "site_broken.py": "raise RuntimeError('oops')",
        "site_forgetful.py": "from termcore.plugin import hook\n"
        "termcore_examples = hook(lambda: {'lost': 'unshipped.toml'})",
        "greeting.toml": 'database = "mended"\nplugins = ["greeter"]',
        "mended.toml": '[rebalance]\ndatabase = "economy.nc"',
        "site-1.0.dist-info/METADATA": "Name: site\nVersion: 1.0\n",
        "site-1.0.dist-info/entry_points.txt": "[termcore]\n"
        + "".join(f"{name} = site_{name}\n" for name in SITE),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    termcore.save(economy, tmp_path / "economy.nc")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    yield
    for name in SITE:
        sys.modules.pop(f"site_{name}", None)


def test_installed_plugins_do_nothing_until_enabled(site):
    assert termcore.simulate(database="economy.nc").scenario.plugins == ()
    assert "site_greeter" not in sys.modules
    with pytest.raises(InputError, match="needs --plugins greeter"):
        termcore.load("mended")
    with pytest.raises(InputError, match=r"Plugin broken failed in loading.*oops"):
        termcore.simulate(database="economy.nc", plugins=["broken"])


@pytest.mark.parametrize(("kind", "offer"), [("examples", "greeting"), ("databases", "mended")])
def test_broken_plugins_hide_nothing_that_others_offer(site, kind, offer):
    assert offer in CliRunner().invoke(main, ["list", kind], catch_exceptions=False).output


def test_a_plugin_brings_examples_databases_build_steps_and_companions(site):
    result = termcore.simulate("greeting")
    assert result.scenario.plugins == ("companion", "greeter")
    assert result.run["versions"]["greeter"] == "1.0"
    assert (result.database["POP"] == 7).all()


def test_a_project_enables_a_plugin_and_its_command(site):
    assert CliRunner().invoke(main, ["hello"]).exit_code == click.UsageError.exit_code
    Path("termcore.toml").write_text('plugins = ["greeter"]')
    assert CliRunner().invoke(main, ["hello"]).output == "Hello\n"
    assert "greeter" in termcore.simulate(database="economy.nc").scenario.plugins
    assert termcore.simulate(database="economy.nc", plugins="").scenario.plugins == ()


@pytest.mark.parametrize("name", HOOKS)
def test_every_hook_is_documented_and_tested(name):
    tests = Path(__file__).parents[1]
    assert f"`{name}(" in (tests.parent / "docs/reference/plugin-api.md").read_text("utf-8")
    assert any(name in path.read_text("utf-8") for path in tests.rglob("test_*.py"))


def test_a_plugins_notes_join_the_runs(economy):
    talker = plugin("talker", termcore_notes=lambda result: [f"{len(result.periods)} periods."])
    assert termcore.simulate(database=economy, plugins=[talker]).run["notes"] == ["0 periods."]
