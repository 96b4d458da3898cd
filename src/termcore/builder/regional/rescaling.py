"""Bringing an estimate of activity into line with a table, at the table's own resolution."""

import numpy as np
from attrs import frozen
from numpy.typing import NDArray
from scipy.sparse import csr_array

from termcore.algebra import Values
from termcore.builder.scaling import (
    Columns,
    Total,
    UnreachableError,
    fit_totals,
    solve_supplier_factors,
)
from termcore.database.labels import Flags
from termcore.database.shares import normalise_shares, quotient

Positions = NDArray[np.intp]


@frozen(kw_only=True, eq=False)
class Evidence:
    """A table, in terms of the national sectors and the places.

    Attributes:
        values: [line, zone], NaN where unknown.
        links: [line, sector], which sectors each line covers.
        zone: [place], the zone that each place is in.
    """

    values: Values
    links: Flags
    zone: Positions

    def by_zone(self, by_place: Values) -> Values:
        """The sum over each zone's places of an array [..., place]."""
        places = np.arange(len(self.zone))
        shape = (len(places), self.values.shape[1])
        return by_place @ csr_array((np.ones(len(places)), (places, self.zone)), shape=shape)


@frozen(kw_only=True, eq=False)
class Rescaled:
    """The new estimate.

    Attributes:
        shares: [sector, place].
        covered: [sector], whether the table said anything about it.
        levels: [sector], its part of the table's total, in the table's unit.
        misfit: [sector], the part of the table's pattern that could not be met.
    """

    shares: Values
    covered: Flags
    levels: Values
    misfit: Values


def expect_cells(evidence: Evidence, shares: Values, weights: Values, spread: Values) -> Values:
    """[line, zone]: the estimate so far, by which unknown cells are filled."""
    expected = (evidence.links * weights) @ evidence.by_zone(shares)
    unknown = np.isnan(evidence.values)
    # A publisher suppresses a cell because something is there, whatever the estimate says.
    blind = unknown.any(1) & ~(expected * unknown).any(1) & (unknown.mean(1) < 0.5)
    return np.where(blind[:, None], evidence.by_zone(spread), expected)


def fill_to_total(values: Values, expected: Values, total: float) -> Values:
    """Cells that add to `total`: the unknown ones share what the others leave."""
    unknown = np.isnan(values)
    known = np.where(unknown, 0.0, values)
    pattern = expected * unknown if (expected * unknown).any() else unknown.astype(float)
    filled = known + normalise_shares(pattern) * max(total - known.sum(), 0.0)
    return total * normalise_shares(filled if filled.any() else expected)


def rescale_shares(shares: Values, weights: Values, evidence: Evidence, spread: Values) -> Rescaled:
    """Shares whose totals by line and zone follow the table, changed as little as may be.

    Args:
        shares: [sector, place], the estimate so far.
        weights: [sector], national sizes.
        evidence: The table.
        spread: [place], how to place activity in a zone where the estimate has none.
    """
    unknown = np.isnan(evidence.values)
    expected = expect_cells(evidence, shares, weights, spread)
    known = np.where(unknown, 0.0, evidence.values)
    basis = np.where(
        (expected * ~unknown).any(1, keepdims=True), expected, evidence.by_zone(spread)
    )
    filled = known + unknown * basis * quotient(known.sum(1), (basis * ~unknown).sum(1))[:, None]
    parts = normalise_shares(evidence.links * weights)

    before = evidence.by_zone(shares)
    after = before.copy()
    covered = np.zeros(len(shares), dtype=bool)
    levels, misfit = np.zeros(len(shares)), np.zeros(len(shares))
    for block in _divide_into_blocks(evidence.links & (weights > 0)):
        of_lines = parts[:, block].sum(1)
        target = of_lines @ filled
        levels[block] = target.sum() * normalise_shares(weights[block])
        if not target.any() and not unknown[of_lines > 0].all():
            target = of_lines @ (unknown * expected)
        if target.any():
            covered[block] = True
            after[block], misfit[block] = _fit_shares(before[block], weights[block], target)

    zone = evidence.zone
    spread = np.where(evidence.by_zone(spread)[zone] > 0, spread, 1.0)
    fallback = spread / evidence.by_zone(spread)[zone]
    inside = np.where(before[:, zone] > 0, quotient(shares, before[:, zone]), fallback)
    return Rescaled(shares=inside * after[:, zone], covered=covered, levels=levels, misfit=misfit)


def _divide_into_blocks(links: Flags) -> list[list[int]]:
    """The sectors that the table cannot tell apart, since the same lines cover them."""
    blocks: dict[bytes, list[int]] = {}
    for sector in np.flatnonzero(links.any(0)):
        blocks.setdefault(links[:, sector].tobytes(), []).append(int(sector))
    return list(blocks.values())


def _fit_shares(shares: Values, weights: Values, target: Values) -> tuple[Values, float]:
    """Shares [sector, zone] whose weighted mean is the target's pattern, and the part unmet."""
    weights, target = normalise_shares(weights), normalise_shares(target)
    seed = np.where(shares.any(0), shares, target) * (target > 0)
    seed = np.where(seed.any(1, keepdims=True), seed, target) * weights[:, None]
    zones = Columns(seed, target)
    try:
        return normalise_shares(
            zones.flows(solve_supplier_factors([zones], weights, tolerance=1e-11))
        ), 0.0
    except UnreachableError:
        # The sectors' national sizes come first. A few passes get close without extremes.
        totals = Total(target, over=0), Total(weights, over=1)
        fit = fit_totals(seed, totals, most_passes=20, most_misfit=np.inf)
        return normalise_shares(fit.cells), fit.misfit
