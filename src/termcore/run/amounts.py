"""Meeting a shock that gives an amount for a total, such as "+2500 jobs" for a region.

The model fixes the total's index, which weights its parts, by wages for instance. How many jobs
that makes is known only after the solve, so the index is corrected until the count is right.
"""

from collections.abc import Callable, Mapping

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.errors import NoSolutionError, listing
from termcore.formats.scenario import Scenario
from termcore.model.amounts import read_amount
from termcore.model.levels import require_counts
from termcore.model.money import Money
from termcore.results import Result, ResultData, data_of
from termcore.results.amounts import find_amounts

_ACCURACY = 1e-5  # of the amount
_MOST_SOLVES = 12


def meet_amounts(solve: Callable[..., Result], scenario: Scenario, start: Result | None) -> Result:
    """`solve(scenario, start=...)`, with any amounts for totals as the percentages they take."""
    result = solve(scenario, start=start)
    given = dict(scenario.each_shock()) | scenario.overrides
    if not (wanted := _find_targets(data_of(result), given)):
        return result

    def measure_gaps(result: Result) -> tuple[Values, Values]:
        """What is asked, and how far off it is, both in per cent of each total's level."""
        data = data_of(result)
        found = [find_amounts(data, text, Money(data.run["database"])) for text in wanted]
        levels = np.array([own.base.sum() for own in found])
        asked = 100 * np.array(list(wanted.values())) / levels
        return asked, 100 * np.array([own.change.sum() for own in found]) / levels - asked

    sizes, gaps = measure_gaps(result)
    limit, slopes = _ACCURACY * np.abs(sizes) + scenario.tolerance, np.eye(len(sizes))
    if (np.abs(gaps) <= limit).all():
        return result
    for _ in range(_MOST_SOLVES):  # Broyden's method
        step = -np.linalg.lstsq(slopes, gaps)[0]
        sizes = sizes + step
        percentages = dict(zip(wanted, sizes.tolist(), strict=True))
        result = solve(_replace_shocks(scenario, percentages), start=result)
        gaps = measure_gaps(result)[1]
        if (np.abs(gaps) <= limit).all():
            notes = (
                f"{k} = {given[k]} takes a change of {v:.4g}%." for k, v in percentages.items()
            )
            return Result(data_of(result).with_notes(notes))
        slopes = slopes + np.outer(gaps, step) / (step @ step)
    raise NoSolutionError(
        f"No change in {listing(wanted)} was found that gives the amount asked for. "
        "Give the amount for its parts, or a percentage."
    )


def _find_targets(result: ResultData, shocks: Mapping[str, object]) -> dict[str, float]:
    """The amounts that are asked of totals, in the database's units."""
    targets, model = {}, result.model
    for text, value in shocks.items():
        if amount := read_amount(value):
            variable, part = model.select(text, result.scenario.groups)
            if variable.total_of:
                targets[text] = amount.convert(require_counts(model, part)[0], result.shocker.money)
    return targets


def _replace_shocks(scenario: Scenario, sizes: Mapping[str, float]) -> Scenario:
    def replace(shocks: Mapping[str, object]) -> dict[str, object]:
        return {text: sizes.get(text, value) for text, value in shocks.items()}

    shocks = {name: replace(group) for name, group in scenario.shocks.items()}
    return evolve(scenario, shocks=shocks, overrides=replace(scenario.overrides))
