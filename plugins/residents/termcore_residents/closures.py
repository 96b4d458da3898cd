"""What the plugin adds to the standard closures. All their shifters stay as they are."""

from collections.abc import Iterator
from typing import Any

from termcore import Database
from termcore.plugin import Array, Closure, equation
from termcore_residents.anchors import list_long_swaps, list_short_swaps

_STICKY = ("wage_pressure = fwagecurve", "utilisation = futil")
_MOBILE = ("movers = fmove", "commuting_pull = fcommute")
_GRADUAL = ("movers = fmove_t", "commuting_pull = fcommute_t")


def list_additions(variant: str, database: Database, anchor: str) -> Iterator[Closure]:
    supply = ["flabsupA = flabsup_o"] * (variant == "2013")
    sticky = (*_STICKY, *list_short_swaps(anchor))
    yield Closure("short-run", swaps=sticky)
    yield Closure("long-run", swaps=(*_MOBILE, *supply, *list_long_swaps(anchor, database)))
    for name in ("short-run", "long-run"):
        yield Closure(name, swaps=(*sticky, *_GRADUAL), over_time=True)


def set_horizon(database: Database, closure: str) -> Database:
    """A closure can swap variables but not elasticities, so its name decides these."""
    is_long = closure.startswith("long")
    return database.replace(origin_response=1.0 if is_long else database.values("switching_share"))


def declare_supply_by_occupation(variant: str) -> Iterator[Any]:
    """Variant 2013 has no flabsup, since it clears a market for each occupation."""

    @equation("OCC REG", term="flabsup_o", flow="wages")
    def occupation_supply_shift(
        occupation_employment: Array, labour_supply: Array, labour_slack: Array
    ) -> Array:
        """An occupation's employment, relative to the workers on offer."""
        return occupation_employment / (labour_supply * labour_slack)

    if variant == "2013":
        yield occupation_supply_shift
