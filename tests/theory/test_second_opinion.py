"""termcore against tests/linear_term, a separate TERM that is first proved against GEMPACK."""

import re
from pathlib import Path

import linear_term
import numpy as np
import pytest
from linear_term.coefficients import AXES, coefficients
from linear_term.declarations import Zero
from synthetic import synthetic_database

import termcore
from termcore.builder.regional import rebalance

THEORY = linear_term.VARIANTS["2018"]
VARIABLES = [name for name, entry in THEORY.items() if not isinstance(entry, Zero)]
CLOSURES = ("short-run", "long-run")

# Steps in the linear model's algebra, which termcore has no reason to report.
INTERMEDIATE = {
    *("aprim_all", "alab_all", "aint_all", "atradmar_all", "tuser_all"),
    *("xmarketed", "pmargin", "pnatexp", "xnatexp"),
}
COMPARED = [name for name in VARIABLES if name not in INTERMEDIATE]
MIXED_SHOCKS = ("aprim", "tuser", "flab", "fpexp", "atradmar", "delPTXRATE")


def plain(database):
    """The arrays by TERM name, and the margins' positions."""
    margins = [database.sets["COM"].labels.index(m) for m in database.sets["MAR"].labels]
    return {name: database.values(name) for name in AXES}, margins


def variable_of(name):
    """`NatMacro` for `NatMacro[CPI]`."""
    return name.partition("[")[0]


def element(array, name):
    """A labelled array, or the row of it that a name such as `xfin[Hou]` picks."""
    if row := name.partition("[")[2].rstrip("]").casefold():
        [(axis, label)] = [
            (axis, label)
            for axis in array.dims
            for label in array[axis].values
            if label.casefold() == row
        ]
        return array.sel({axis: label})
    return array


def random_shocks(database, names):
    """Up to 5% either way (or 0.05 in an ordinary change), different in every element."""
    size = coefficients(*plain(database)).size

    def shock(name):
        rng = np.random.default_rng(list(name.encode()))
        values = rng.uniform(-5, 5, [size[axis] for axis in THEORY[name].axes])
        return values / 100 if THEORY[name].change else values

    return {name: shock(name) for name in names}


def gaps(result, values_of, names=COMPARED):
    """The largest difference in each variable, wherever termcore says that its flow exists."""
    arrays = {variable: result[variable] for variable in set(map(variable_of, names))}
    found = {}
    for name in names:
        theirs, ours = element(arrays[variable_of(name)], name).values, values_of(name)
        assert theirs.shape == ours.shape, name
        exists = ~np.isnan(theirs)
        found[name] = np.abs(theirs - ours)[exists].max(initial=0)
        if name.startswith("del"):  # money has no natural unit
            found[name] /= max(1, np.abs(ours).max())
    return found


def above(tolerance, found):
    return {name: float(gap) for name, gap in found.items() if not gap <= tolerance}


def require_agreement(database, closure, shocks, swaps=()):
    exogenous = linear_term.closure(closure, swaps)
    solution = linear_term.johansen(*plain(database), exogenous, shocks)
    result = termcore.simulate(
        database=database,
        closure=closure,
        swaps=[f"{freed} = {fixed}" for freed, fixed in swaps],
        shocks=shocks,
        method="johansen",
    )
    assert not above(1e-6, gaps(result, lambda name: solution.table(name).values))


@pytest.fixture(scope="module")
def small():
    """Several households, joint products, more commodities than industries, and zero flows."""
    database = synthetic_database(seed=1, sectors=6, regions=3, households=2)
    return database.replace(IMP_ELAST=np.linspace(2, 8, len(database.sets["COM"])))


@pytest.fixture(scope="module")
def finland(shared):
    return termcore.load(shared / "gempack/finland-term/premod.har")


@pytest.fixture(scope="module")
def gempack_run(finland):
    """The linear model's results and updated data for GEMPACK's reference simulation."""
    exogenous = linear_term.closure("long-run", [("shrBoTnom", "natfhou")])
    return linear_term.euler(*plain(finland), exogenous, {"fpexp": -5}, [3], VARIABLES, "2002")


def test_the_linear_model_imports_nothing_from_termcore():
    for path in Path(linear_term.__file__).parent.glob("*.py"):
        imported = re.findall(r"^\s*(?:from|import) (\w+)", path.read_text("utf-8"), re.MULTILINE)
        assert "termcore" not in imported, path


def test_the_linear_model_gives_gempacks_results(shared, finland, gempack_run):
    reference = termcore.load_result(shared / "gempack/finland-term/test.sl4")
    k = coefficients(*plain(finland))
    # GEMPACK reports numbers for flows that are zero, by other conventions.
    flows = {"xhou": k.PUR.at(k.Hou), "xhou_s": k.PUR_S.at(k.Hou), "xlab_o": k.LAB_O}
    flows["plab_o"] = k.LAB_O
    found = {}
    for name, results in gempack_run[0].items():
        if variable_of(name) in reference:
            theirs = element(reference[variable_of(name)], name).values
            gap = np.abs(results.reshape(theirs.shape) - theirs)
            if name.startswith("del"):  # in money, and stored in single precision
                gap /= np.maximum(1, np.abs(theirs))
            found[name] = gap[flows[name].values > 0].max() if name in flows else gap.max()
    assert len(found) > 150
    assert not above(1e-4, found)


def test_the_linear_model_gives_gempacks_updated_data(shared, gempack_run):
    reference, _ = plain(termcore.load(shared / "gempack/finland-term/term.upd"))
    for name, values in gempack_run[1].items():
        np.testing.assert_allclose(values, reference[name], rtol=1e-6, atol=1e-6, err_msg=name)


@pytest.mark.parametrize("closure", CLOSURES)
def test_both_models_have_the_same_variables_and_closure(small, closure):
    """So a variable added to termcore fails here until it has a twin."""
    result = termcore.simulate(database=small, closure=closure, method="johansen")
    assert set(result.exogenous) == set(map(variable_of, linear_term.closure(closure)))
    twins = {result[variable_of(name)].name for name in COMPARED}
    assert twins == set(result)


def test_only_results_on_zero_flows_escape_comparison(small):
    k = coefficients(*plain(small))
    flows = {
        "xtot ptot xprim pprim pcst": k.VTOT,
        "pdom xcom": k.MAKE_I,
        "xmake pmake": k.MAKE,
        "xint": k.USE.at(k.IND),
        "ppur": k.USE,
        "xtrad pdelivrd": k.TRADE,
        "xtradmar": k.TRADMAR,
        "xsuppmar": k.SUPPMAR,
        "xlab": k.LAB,
        "xinvi": k.INVEST,
        "plnd": k.LND,
    }
    result = termcore.simulate(database=small, shocks={"aprim": 1}, method="johansen")
    for names, flow in flows.items():
        for name in names.split():
            np.testing.assert_array_equal(result[name].isnull(), flow.values == 0, err_msg=name)
    assert [name for name in result if result[name].isnull().mean() > 0.8] == []


@pytest.mark.parametrize(
    ("closure", "name"), [(c, name) for c in CLOSURES for name in linear_term.closure(c)]
)
def test_a_shock_to_each_exogenous_variable(small, closure, name):
    require_agreement(small, closure, random_shocks(small, [name]))


@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize(
    "swap",
    [
        ("asub_c", "wfrisch"),
        ("pfimp", "fimpsup"),
        ("fhou", "fhou2"),
        ("fhou", "xhouhtot"),
        ("fgovtot", "fgovtot2"),
        ("fgovtot", "fgovtot3"),
        ("phi", "NatMacro[CPI]"),
    ],
    ids="=".join,
)
def test_swaps(small, closure, swap):
    swaps = [swap]
    if swap[1] == "xhouhtot" and closure == "long-run":  # houslack would affect nothing
        swaps.insert(0, ("shrBoTnom", "houslack"))
    require_agreement(small, closure, random_shocks(small, [swap[1], "aprim", "tuser"]), swaps)


@pytest.mark.parametrize(
    ("closure", "swap"),
    [
        ("short-run", ("finv1", "finv2")),
        ("short-run", ("invslack", "NatMacro[RealInv]")),
        ("short-run", ("houslack", "shrBoT")),
        ("long-run", ("shrBoTnom", "natfhou")),
        ("long-run", ("capslack", "NatMacro[AggCapStock]")),
    ],
)
def test_macro_swaps(small, closure, swap):
    require_agreement(small, closure, random_shocks(small, [swap[1], "aprim", "tuser"]), [swap])


@pytest.mark.filterwarnings("ignore:The linear method makes")  # so many shocks add up
@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize(("seed", "regions", "households"), [(2, 1, 1), (3, 2, 3), (4, 5, 1)])
def test_all_shocks_together_on_other_databases(closure, seed, regions, households):
    database = synthetic_database(seed=seed, regions=regions, households=households)
    require_agreement(database, closure, random_shocks(database, linear_term.closure(closure)))


@pytest.mark.parametrize("closure", CLOSURES)
def test_finland(finland, closure):
    # The file balances only to single precision, and each model leaves the gap somewhere else.
    require_agreement(rebalance(finland), closure, random_shocks(finland, MIXED_SHOCKS))


@pytest.mark.parametrize("closure", CLOSURES)
def test_extrapolated_euler_reaches_termcores_exact_solution(small, closure):
    """This checks the levels forms, of which Johansen's method sees only the slopes.

    After a small shock a gap of the third order remains, as the exact indexes are not chained.
    """
    # The price of capital in an industry that does not invest is a convention: avoid it.
    invest = small.values("INVEST").copy()
    invest[:, 3:5, 0] = invest[:, 3:5, 0].mean(axis=1, keepdims=True)
    database = small.replace(INVEST=invest)
    names = ["xtot", "pdom", "pcap", "xlab", "xhouh_s", "xtrad", "xexp", "xinvitot", "xmake"]

    def gap(size):
        shocks = {name: size * s for name, s in random_shocks(database, MIXED_SHOCKS).items()}
        exact = termcore.simulate(database=database, closure=closure, shocks=shocks)
        exogenous = linear_term.closure(closure)
        results, _ = linear_term.euler(*plain(database), exogenous, shocks, [2, 4, 6, 8], names)
        return max(gaps(exact, results.get, names).values())

    assert gap(1) < 0.01  # Johansen's method is out by 5 points
    assert gap(0.15) < gap(0.3) / 6  # a wrong curvature would fall only to a quarter
