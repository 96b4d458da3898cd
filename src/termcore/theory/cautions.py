"""Notes on a run whose answer is set by a known quirk of the standard closure."""

from collections.abc import Iterator
from importlib.metadata import entry_points

import numpy as np

from termcore.results import ResultData
from termcore.results.sources import compute_changes
from termcore.results.tables import names_of
from termcore.theory.nations import Nations

# A 1% fall in a US state's money wages adds about 0.7% to its employment. So where employment moves
# against them by less than this, they are behind most of its change, or more than all.
_JOBS_PER_WAGE = 0.9


def note_indexed_wages(result: ResultData) -> Iterator[str]:
    """Fixed real wages turn a fall in local rents into a wage cut, which can add jobs."""
    remedies = _find_remedies("indexed-wages")
    is_mended = not set(remedies).isdisjoint(result.scenario.plugins)
    if is_mended or result.periods or "flab_io" not in result.run["exogenous"]:
        return
    wanted = [result.select(name)[1] for name in ("phoutot", "realwage_io", "xlab_io")]
    prices, real_wages, jobs = np.nan_to_num(compute_changes(result.outcome, wanted))
    model = result.model
    weights = Nations.of(model.database).members * model.base["regional_wages"].base.evaluate("REG")
    shares = weights / weights.sum(axis=1, keepdims=True)
    local = (prices - (shares @ prices) @ (weights > 0)) * weights.any(axis=0)
    region = int(np.argmax(np.abs(local)))
    price, employment = local[region], jobs[region]
    is_indexed = (
        abs(real_wages[region]) < 0.1 * abs(price) and abs(price) > 1e-6 * abs(prices).max()
    )
    if is_indexed and 0 < -employment / price < _JOBS_PER_WAGE:
        yield (
            f"Employment in {names_of(model.sets['REG'])[region]} "
            f"{'rises' if employment > 0 else 'falls'} mainly because this closure fixes real "
            f"wages: local prices {'rise' if price > 0 else 'fall'} by {abs(price):.2g}% against "
            "the nation's, and money wages follow at once. Without that it would move far less, or "
            f"the other way."
            + f" For a shock to one region, add --plugins {' or '.join(remedies)}."
            * bool(remedies)
        )


def _find_remedies(quirk: str) -> list[str]:
    """A package offers its plugin for a quirk by an entry point, and is not imported for it."""
    offers = entry_points(group="termcore.remedies", name=quirk)
    return sorted(offer.module.removeprefix("termcore_") for offer in offers)
