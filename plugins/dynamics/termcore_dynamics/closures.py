"""The closures of a baseline, of a policy path, and of one year by itself."""

from termcore import Database, InputError
from termcore.plugin import Closure, Nations, suggest

YEAR_ON_YEAR = "year-on-year"
BASELINE = "baseline-path"

_POLICIES = {"short-run": "short-run-path", "long-run": "long-run-path"}
_WITHOUT_SUPPLY_CURVES = ("flabsupA = flab_i", "flabsup_id = labslack")
_FIXED = ("xcap", "xlnd", "fhou")


def choose_policy_closure(name: str) -> str:
    """Dynamics take over capital, investment and wages; the name still decides the rest."""
    known = _POLICIES | {YEAR_ON_YEAR: _POLICIES["short-run"]}
    if name not in known:
        raise InputError(f"A run over periods has no closure {name!r}. {suggest(name, known)}")
    return known[name]


def list_path_closures(variant: str, database: Database) -> tuple[Closure, ...]:
    # Wages are set by region, so variant 2013 loses its supply curves for occupations.
    common, capital = _WITHOUT_SUPPLY_CURVES * (variant == "2013"), "xcap = fcap"
    growth, balance = "blabnat = NatMacro[RealGDP]", "houslack = shrBoTnom"
    if Nations.of(database).is_world:
        growth, balance = "blabcty = CtyMacro[RealGDP]", "houslack = ctybot"
    return (
        Closure(
            BASELINE,
            "Real GDP and employment are given, and labour productivity meets them",
            _FIXED,
            (capital, *common, "flab_io = xlab_io", growth, balance),
            family="short-run",
            over_time=True,
            inherits_swaps=False,  # a forecast meets its targets; a rule acts on deviations from it
        ),
        Closure(
            _POLICIES["short-run"],
            "Workers stay in their regions; spending follows income net of debt service",
            _FIXED,
            common,
            family="short-run",
            over_time=True,
            defaults=(capital, "flab_io = fwage", "houslack = natapc"),
        ),
        Closure(
            _POLICIES["long-run"],
            "Workers move to higher wages; the trade balance keeps its share of GDP",
            _FIXED,
            (*common, "labour_force = fmigrate", "migslack = natlabforce"),
            family="long-run",
            over_time=True,
            defaults=(capital, "flab_io = fwage", balance),
        ),
    )


def list_year_closures(variant: str, database: Database) -> tuple[Closure, ...]:
    market = ["flab_iod = delfwage", "houslack = shrBoTnom"]
    if variant == "2013":
        market = ["flabsup_id = delfwage", "houslack = shrBoTnom2"]
    if Nations.of(database).is_world:
        market.pop()  # balances add up to zero, so they cannot all be fixed
    return (
        Closure(
            YEAR_ON_YEAR,
            "One year passes when delUnity is shocked by 1: capital accumulates, investment "
            "follows expected returns, and real wages follow employment",
            _FIXED,
            ("xcap = faccum", "finv1 = finv4", "phi = NatMacro[GDPPI]"),
            family="short-run",
            defaults=(*market, "fgovtot = fgovtot3"),
        ),
    )
