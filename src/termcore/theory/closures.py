"""The standard closures. Technology, tax rates and government demand are fixed in both."""

from termcore.model import Closure

SHORT_RUN = Closure(
    "short-run",
    "Capital and real wages are fixed; investment follows returns; "
    "consumption follows each region's wage bill",
    ("xcap", "xlnd", "fhou"),
)


def derive_closure(family: str, name: str, description: str, *swaps: str) -> Closure:
    """Another closure, which is the one named `family` after further swaps."""
    return Closure(name, description, swaps=swaps, family=family)


def long_run(
    returns: str = "fgret",
    labour: tuple[str, ...] = ("flab_io = flabsup", "labslack = NatMacro[AggEmploy]"),
) -> Closure:
    return Closure(
        "long-run",
        "Rates of return, national employment and the trade balance's share of GDP are "
        "fixed; capital and workers move",
        SHORT_RUN.exogenous,
        (f"xcap = {returns}", "finv1 = ggro", *labour, "houslack = shrBoTnom"),
    )
