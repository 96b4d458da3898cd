"""What must hold in any general equilibrium model, on any database."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from synthetic import synthetic_database

import termcore
from termcore import Database, Set
from termcore.database import identity_gaps

POINTS = 2e-5  # what a residual of 1e-8 can leave, in percentage points
MIXED = {"aprim[*, Reg1]": -4, "fpexp[Com1]": 6, "tuser[Com2]": 5, "pfimp": 3, "fgovtot": 2}
PRICE_ITEMS = ["GDPPI", "CPI", "ExportPI", "ImpsLandedPI"]
seeds = st.integers(0, 10**5)


def flows(database):
    return [
        data.name
        for data in database.schema.arrays
        if data.weights is None and data.name in database
    ]


def assert_all(values, expected, name, atol=POINTS):
    values = np.asarray(values)
    np.testing.assert_allclose(values[~np.isnan(values)], expected, atol=atol, err_msg=name)


def assert_same_data(found, expected, rtol):
    for name, values in expected.arrays.items():
        np.testing.assert_allclose(found.arrays[name], values, rtol, atol=1e-9, err_msg=name)


@pytest.mark.parametrize("method", ["exact", "johansen", "euler"])
def test_no_shock_changes_nothing(economy, closure, method):
    result = termcore.simulate(database=economy, closure=closure, method=method)
    for name in result:
        assert_all(result[name], 0, name, atol=1e-10)
    assert_same_data(result.database, economy, 1e-12)


@pytest.mark.parametrize("database", ["economy", "finland"])
def test_the_exchange_rate_moves_every_price_and_no_quantity(database, closure, request):
    database = request.getfixturevalue(database)
    result = termcore.simulate(database=database, closure=closure, shocks={"phi": 10})
    relative = {"pfimp", "pfexp", "ptoft", "wfrisch", "wgdpdiff"}
    for name in result:
        if (name[0] in "pw" and name not in relative) or name in ("avewage", "natptot"):
            assert_all(result[name], 10, name)
        elif not name.startswith("del") and "Macro" not in name:
            assert_all(result[name], 0, name)
    for item, change in result.macro.items():
        assert_all(change, 10 if item in PRICE_ITEMS else 0, item)


@settings(max_examples=4)
@given(seed=seeds)
@pytest.mark.parametrize(
    ("named", "endowments"), [("short-run", ["xcap"]), ("long-run", ["NatMacro[AggEmploy]"])]
)
def test_real_homogeneity(seed, named, endowments):
    shocks = dict.fromkeys([*endowments, "xlnd", "nhou", "fgovtot", "fqexp"], 7)
    result = termcore.simulate(database=synthetic_database(seed), closure=named, shocks=shocks)
    for name in result:
        if name[0] in "xp":
            assert_all(result[name], 7 if name[0] == "x" else 0, name)


@settings(max_examples=4)
@given(seed=seeds, named=st.sampled_from(["short-run", "long-run"]))
def test_a_shock_and_its_reverse_restore_the_data(seed, named):
    # An industry that does not invest takes its region's price index, which does not reverse.
    database = synthetic_database(seed, households=2, awkward=named == "short-run")
    there = termcore.simulate(database=database, closure=named, shocks=MIXED)
    reverse = {name: 100 / (1 + change / 100) - 100 for name, change in MIXED.items()}
    back = termcore.simulate(database=there.database, closure=named, shocks=reverse)
    assert np.abs(there.database.arrays["make"] - database.arrays["make"]).max() > 1e-3
    assert max(gap.relative for gap in identity_gaps(there.database)) < 1e-7
    assert_same_data(back.database, database, 1e-6)


@pytest.mark.parametrize("factor", [1e6, 1e-6])
def test_the_unit_of_money_changes_no_result(economy, closure, factor):
    scaled = economy.replace(**{name: economy.arrays[name] * factor for name in flows(economy)})
    first, second = (
        termcore.simulate(database=database, closure=closure, shocks=MIXED)
        for database in (economy, scaled)
    )
    for name in first:
        unit = factor if name.startswith("del") and name != "delPTXRATE" else 1
        np.testing.assert_allclose(second[name] / unit, first[name], atol=POINTS, err_msg=name)


def cloned(database, share=0.3):
    """The first region, split into two that differ only in size."""
    regions = database.sets["REG"].labels
    source = [*range(len(regions)), 0]
    weights = np.array([1 - share, *[1] * (len(regions) - 1), share])
    arrays = {}
    for name, values in database.arrays.items():
        data = database.schema[name]
        for at, axis in enumerate(data.axes):
            if axis in ("ORG", "REG", "PRD"):
                values = np.moveaxis(values.take(source, at), at, -1)
                values = np.moveaxis(values if data.weights else values * weights, -1, at)
        arrays[name] = values
    return Database({**database.own_sets, "REG": Set([*regions, "Clone"])}, arrays)


def test_cloned_regions_get_the_results_of_the_original(economy, closure):
    whole, split = (
        termcore.simulate(database=database, closure=closure, shocks=MIXED)
        for database in (economy, cloned(economy))
    )
    for name in ("xtot", "pdom", "xlab_o", "xhou", "xinvitot", "xexp", "xhoutot"):
        for region in ("Reg0", "Clone"):
            found, expected = split[name].sel(REG=region), whole[name].sel(REG="Reg0")
            np.testing.assert_allclose(found, expected, atol=POINTS, err_msg=name)
    np.testing.assert_allclose(split["NatMacro"], whole["NatMacro"], atol=POINTS)


def test_contributions_add_up_to_real_gdp(economy):
    result = termcore.simulate(database=economy, shocks=MIXED)
    gdp = economy["LAB"].sum(["IND", "OCC"]) + economy["TAX"].sum(["COM", "SRC", "USR"])
    gdp = gdp + (economy["CAP"] + economy["LND"] + economy["PRODTAX"]).sum("IND")
    parts = 100 * result["delXGDPEXP"].sum("GDPEXPCAT") / gdp
    prices_on_the_way = 1 + result["pgdpexp"] / 200  # at which GEMPACK values each quantity change
    np.testing.assert_allclose(parts, result["xgdpexp"] * prices_on_the_way, rtol=5e-3)
    both = (result["delXGDPEXP"] + result["delPGDPEXP"]).sum("GDPEXPCAT")
    np.testing.assert_allclose(100 * both / gdp, result["wgdpexp"], atol=1e-10)
    incomes = result["delGDPINC"].sum("GDPINCCAT")
    np.testing.assert_allclose(100 * incomes / gdp, result["wgdpexp"], atol=POINTS)


def test_the_closures_fix_what_they_say(economy):
    short, long = (
        termcore.simulate(database=economy, closure=named, shocks=MIXED)
        for named in ("short-run", "long-run")
    )
    for name in ("xcap", "xlnd", "averealwage"):
        assert_all(short[name], 0, name)
    for name in ("gret", "ggro", "xlnd", "shrBoTnom", "NatMacro[AggEmploy]"):
        assert_all(long[name], 0, name)

    def level(result, name):
        return 1 + result[name] / 100

    rule = level(short, "xinvitot") / level(short, "gret") ** 0.66
    assert_all(rule, 1, "the investment rule")
    assert_all(level(short, "whoutot") / level(short, "wlab_io"), 1, "consumption")
    migration = level(long, "xlab_io") / level(long, "averealwage")
    assert_all(migration, float(migration[0]), "migration")
    assert np.ptp(long["xlab_io"].values) > 1


def test_the_frisch_swap_holds_the_frisch_parameter(economy):
    shocks = {"aprim": -10}
    free = termcore.simulate(database=economy, shocks=shocks)
    held = termcore.simulate(database=economy, shocks=shocks, swaps=["asub_c = wfrisch"])
    assert np.abs(free.database["FRISCH"] - economy["FRISCH"]).min() > 1e-3
    np.testing.assert_allclose(held.database["FRISCH"], economy["FRISCH"], 1e-7)


def test_import_prices_follow_the_supply_curve_once_it_is_switched_on(economy):
    result = termcore.simulate(
        database=economy, swaps=["pfimp = fimpsup"], parameters={"IMP_ELAST": 2}, shocks={"fhou": 8}
    )
    landed = economy["TRADE"].sel(COM="Com0", SRC="imp").sum("REG").values
    volume = np.average(1 + result["xtrad_d[Com0, imp]"] / 100, weights=landed)
    assert volume > 1.01
    assert_all(result["pfimp[Com0]"], 100 * (volume**0.5 - 1), "pfimp")
