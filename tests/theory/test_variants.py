"""The variants 2002 and 2013, against tests/linear_term and against their own identities."""

import linear_term
import numpy as np
import pytest
from command_files import LIST_2002, LIST_2013
from linear_term.coefficients import coefficients
from linear_term.declarations import Free, Zero
from synthetic import synthetic_database
from theory.test_second_opinion import INTERMEDIATE, element, plain, variable_of

import termcore
from termcore.testing import assert_homogeneous

LACKING = {"ttradEXP", "ppur_exp", "xpur_exp", "natfpexp_c", "gne_x", "gne_p", *INTERMEDIATE}
LACKING_IN = {"2002": {"capslack", "fgret", "fxstocks"}, "2013": {"fimpsup", "flabsup"}}
# Results that the linear model has under another name. Shifters are reported with their drivers.
TWINS = {
    "2002": {"aint_s": "aint_all", "atradmar": "atradmar_all"},
    "2013": {
        **{"aprim": "aprim_all", "alab_o": "alab_all", "aint_s": "aint_all", "tuser": "tuser_all"},
        **{"xuse": "xtrad_r", "xtrad_r": "arrivals"},
    },
}
DORMANT = {"delUnity", "delfwage_o", "emptrend", "frnorm", "frnorm_id", "gtrend"}
BASE = {
    "2002": {*LIST_2002.split(), "tuser", "fgov", "flab", "ahou_s"},
    "2013": {*LIST_2013.split(), "flab", "ahou_s", "asuppmar", "bint_s", "fxstocks"} - DORMANT,
}
SHORT_2013 = "xhouhtot=fhou flabsupA=flab_i flabsup_id=labslack"
LONG_2013 = "xcap=fgret finv1=ggro xhouhtot=fhou houslack=shrBoTnom flabsup_id=xlab_id"
# Each closure as TERM's users reach it from the base list.
CLOSURES = {
    ("2002", "base"): "",
    ("2002", "short-run-spending"): (
        "xhoutot=fhou houslack=NatMacro[RealHou] invslack=NatMacro[RealInv]"
    ),
    ("2002", "short-run-trade"): "xhoutot=fhou houslack=shrBoT",
    ("2002", "long-run-consumption"): (
        "xhoutot=fhou houslack=natfhou xcap=gret finv1=ggro flab_io=flabsup "
        "labslack=NatMacro[AggEmploy]"
    ),
    ("2013", "base"): "",
    ("2013", "short-run-investment"): f"{SHORT_2013} invslack=NatMacro[RealInv]",
    ("2013", "short-run-consumption"): f"{SHORT_2013} houslack=natfhou",
    ("2013", "long-run"): LONG_2013,
    ("2013", "long-run-government"): f"{LONG_2013} fgovtot=fgovtot2",
}


def database_for(variant):
    """Without the cells on which the two models have different conventions."""
    database = synthetic_database(seed=5, households=1 + (variant == "2013"), awkward=False)
    shares = database.values("HOUPUR") / database.values("HOUPUR").sum(0)
    return database.replace(EPS=database.values("EPS") / (shares * database.values("EPS")).sum(0))


def as_termcore_has_it(values, axes, variant):
    if "h" not in axes:
        return values
    return values[..., 0] if variant == "2002" else values.swapaxes(-1, -2)


@pytest.mark.filterwarnings("ignore:The linear method makes")
@pytest.mark.parametrize(("variant", "closure"), CLOSURES)
def test_a_shock_to_everything_agrees_with_the_linear_model(variant, closure):
    theory, database = linear_term.VARIANTS[variant], database_for(variant)
    listed = set(BASE[variant])
    for swap in CLOSURES[variant, closure].split():
        listed ^= set(swap.split("="))
    swappable = {"xtot", "pdom", "pcap", "plnd", "wlux", "xcap", "fhou", "flab_i", "labslack"}
    swappable |= BASE[variant]
    omitted = {n for n, entry in theory.items() if isinstance(entry, Free) and n not in swappable}
    size, shocks = coefficients(*plain(database)).size, {}
    for name in sorted(listed):
        rng = np.random.default_rng(list(name.encode()))
        values = rng.uniform(-2, 2, [size[axis] for axis in theory[name].axes])
        shocks[name] = values / 100 if theory[name].change else values

    exogenous = dict.fromkeys(listed | omitted, np.True_)
    solution = linear_term.johansen(*plain(database), exogenous, shocks, variant)
    result = termcore.simulate(
        database=database,
        variant=variant,
        closure=closure,
        method="johansen",
        shocks={k: as_termcore_has_it(v, theory[k].axes, variant) for k, v in shocks.items()},
    )
    names = {name for name, entry in theory.items() if not isinstance(entry, Zero)}
    names = (names - LACKING - LACKING_IN[variant] - {"arrivals"}) | TWINS[variant].keys()
    arrays = {variable: result[variable] for variable in set(map(variable_of, names))}
    for name in names:
        twin = TWINS[variant].get(name, name)
        theirs = as_termcore_has_it(solution.table(twin).values, theory[twin].axes, variant)
        ours = element(arrays[variable_of(name)], name).values
        assert ours.shape == theirs.shape, name
        assert np.nanmax(np.abs(ours - theirs)) < 1e-6 * max(1, np.abs(theirs).max()), name


@pytest.fixture(scope="module", params=["2002", "2013"])
def exact(request):
    shocks = {"aprim[Ind1]": -10, "alab_o": -3, "acap": 2, "fpexp": 8, "tuser[Com2]": 5}
    settings = {"variant": request.param, "closure": "long-run", "shocks": shocks}
    return termcore.simulate(database=synthetic_database(), **settings)


def test_contributions_add_up(exact):
    wholes = {
        "contCPI COM": "phoutot",
        "contxgdpexp GDPEXPCAT": "xgdpexp",
        "contnatxtot REG": "natxtot",
        "contMainMacro REG": "NatMacro",
        **(
            {"contxprim_i IND": "xprim_i"} if "xprim_i" in exact else {"contxgdpfac IND": "xgdpfac"}
        ),
    }
    for parts, whole in wholes.items():
        name, axis = parts.split()
        np.testing.assert_allclose(exact[name].sum(axis), exact[whole], atol=1e-9, err_msg=name)
    np.testing.assert_allclose(exact["contincagg"].sum(), exact["NatMacro[RealGDP]"], rtol=2e-3)


def test_variants_are_homogeneous(exact):
    settings = {"variant": exact.scenario.variant, "closure": "long-run"}
    assert_homogeneous(database=synthetic_database(), **settings)


def test_gross_national_expenditure_has_a_row_for_the_nation():
    result = termcore.simulate(database=synthetic_database(), variant=2013, shocks={"bprim": -2})
    for name, item in (("xgne", "RealGNE"), ("pgne", "GNEPI")):
        expected = np.append(result[f"MainMacro[{item}]"], result[f"NatMacro[{item}]"])
        np.testing.assert_allclose(result[name], expected, atol=1e-10)
    x, p, w = (1 + result[f"{kind}gne[National]"].item() / 100 for kind in "xpw")
    assert w == pytest.approx(x * p)


def test_the_added_names_belong_to_their_variants():
    default = termcore.simulate(database=synthetic_database())
    added = ("contCPI", "xdomexp", "xcapSHO", "flabsupA", "xgne", "shrBoTnom2", "xexpd")
    assert [name for name in added if name in default] == []
