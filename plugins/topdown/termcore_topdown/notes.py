"""What the user should know: settings that had no effect, and limits that decide an answer."""

from collections.abc import Iterator

import numpy as np

from termcore import InputError, Result, Set
from termcore.plugin import PathResult, listing, pick
from termcore_topdown.calibration import Calibration, find_calibration
from termcore_topdown.settings import Settings

_MOST_EXTREME = 3
_COMMUTING = 1.5  # jobs a head, as a multiple of the parent's


def list_notes(result: Result, settings: Settings) -> Iterator[str]:
    calibration = find_calibration(result.scenario, result.base_database, settings)
    yield from calibration.notes
    if local := _find_local_shocks(result, calibration):
        yield (
            f"Top-down results spread {listing(local, 3)} over all of the region's sub-regions, in "
            "proportion to their activity. If it falls on one place, make that place a region."
        )
    shown = result.at(result.peak) if isinstance(result, PathResult) else result
    if settings.gamma and (centres := _find_commuter_centres(shown, calibration)):
        yield (
            f"Many who work in {listing(centres)} live elsewhere, but top-down results have them "
            "spend there, so its local multiplier is overstated. A lower `gamma` softens this."
        )


def _find_local_shocks(result: Result, calibration: Calibration) -> list[str]:
    """The shocks that single out one industry in one region, which has several sub-regions."""
    scenario, sets, found = result.scenario, result.base_database.sets, []
    divided = {parent.region for parent in calibration.parents if len(parent.members) > 1}
    for dated, _ in (*scenario.each_shock(), *scenario.overrides.items()):
        text = dated.partition("@")[0].strip()
        arrays = {text.partition("[")[0].strip(): {"IND": sets["IND"], "REG": sets["REG"]}}
        try:
            industries, regions = pick(text, arrays, scenario.groups)[1]
        except InputError:  # the variable has other axes
            continue
        if len(industries) == len(regions) == 1 < len(sets["REG"]) and regions[0] in divided:
            found.append(text)
    return found


def _find_commuter_centres(result: Result, calibration: Calibration) -> list[str]:
    """Among the sub-regions that move most, those with far more jobs than their people fill."""
    parts = result["topdown_employment_parts"].fillna(0)
    whole, induced = parts.sum("TOPDOWNPART").values, parts.sel(TOPDOWNPART="Multiplier").values
    extreme = np.argsort(-np.abs(whole), kind="stable")[:_MOST_EXTREME]
    decided = (np.abs(induced) > np.abs(whole) / 4) & (calibration.job_density > _COMMUTING)
    return [list_titles(calibration.names)[k] for k in extreme if decided[k]]


def list_titles(names: Set) -> list[str]:
    return [(names.titles and names.titles[k]) or label for k, label in enumerate(names.labels)]
