"""Sentences that tell a reader what was assumed, and where an answer is at the model's limits."""

from collections.abc import Iterator

from termcore import Result
from termcore.plugin import PathResult, listing
from termcore_residents.calibration import NOTES

_STRETCHED = 20.0  # per cent more work per head is more than a region's own people could do


def list_notes(result: Result) -> Iterator[str]:
    yield from result.base_database.about.get(NOTES, "").splitlines()
    if result.scenario.variant == "2002" and result.scenario.closure.startswith("long"):
        yield "Variant 2002 fixes every rate of return, so housing_supply_elasticity has no effect."
    fixed = set(result.run["exogenous"])
    if "movers" in fixed and fixed & {"flabsup", "flabsupA"}:
        yield (
            "This closure clears labour markets, but nobody moves. To let them, use the long-run "
            "closure, or add the swaps 'movers = fmove' and 'commuting_pull = fcommute'."
        )
    rates = choose_period(result)["employment_rate"]
    if stretched := rates["REG"].values[rates.values > _STRETCHED].tolist():
        yield (
            f"Employment per head rises by over {_STRETCHED:g}% in {listing(stretched)}, since "
            "few people move in the short run. Workers would have to come from elsewhere: see "
            "the long-run closure."
        )


def choose_period(result: Result) -> Result:
    """A run over periods is described at its peak."""
    return result.at(result.peak) if isinstance(result, PathResult) else result
