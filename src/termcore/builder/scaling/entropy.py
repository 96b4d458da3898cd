"""Scale cells as little as possible so that linear totals hold: RAS for any set of totals.

The factors z minimise the cross-entropy sum of size * (z log z - z + 1). They are positive, so
every cell keeps its sign, as in the generalised RAS of Junius and Oosterhaven (2003). Newton's
method on the dual problem reaches machine precision in a few steps, where RAS needs thousands.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse

from termcore.algebra import Values
from termcore.builder.scaling.failure import UnreachableError

TOLERANCE = 1e-14
ACCEPTED = 2e-13
NEARLY_THERE = 1e-8
MOST_STEPS = 80
MOST_LOG_FACTOR = 40.0
RIDGE = 1e-12  # totals may repeat each other, which makes the Hessian singular


def solve_cell_factors(
    terms: sparse.csr_array, totals: Values, sizes: Values, names: Sequence[str]
) -> Values:
    """The factor for each cell, such that `terms @ factors == totals`.

    Args:
        terms: What each cell (column) now adds to each total (row).
        totals: The totals to reach.
        sizes: Each cell's positive size: its resistance to change.
        names: What to call each total if it cannot be reached.
    """
    row_size = np.maximum(abs(terms).sum(1), np.abs(totals))
    row_size[row_size == 0] = 1
    terms, totals = sparse.diags_array(1 / row_size) @ terms, totals / row_size
    logs = np.zeros(len(sizes))
    gaps = terms @ np.exp(logs) - totals
    for _ in range(MOST_STEPS):
        if np.abs(gaps).max(initial=0) < TOLERANCE:
            break
        direction, weight = _find_newton_step(terms, gaps, np.exp(logs), sizes)
        for length in min(1, 2 / max(np.abs(direction).max(initial=0), 1e-300)) / 2 ** np.arange(8):
            trial = np.clip(logs + length * direction, -MOST_LOG_FACTOR, MOST_LOG_FACTOR)
            trial_gaps = terms @ np.exp(trial) - totals
            if linalg.norm(weight * trial_gaps) < linalg.norm(weight * gaps):
                logs, gaps = trial, trial_gaps
                break
        else:
            break
    if np.abs(gaps).max(initial=0) > ACCEPTED:
        raise UnreachableError(totals, totals + gaps, names)
    return np.exp(logs)


def _find_newton_step(
    terms: sparse.csr_array, gaps: Values, factors: Values, sizes: Values
) -> tuple[Values, Values]:
    """The change in the factors' logs, and the weights by which it shrinks the gaps."""
    hessian = (terms @ sparse.diags_array(factors / sizes) @ terms.T).toarray()
    diagonal = hessian.diagonal()
    weight = 1 / np.sqrt(np.where(diagonal > 0, diagonal, np.inf))
    scaled = hessian * weight * weight[:, None] + RIDGE * np.eye(len(gaps))
    multipliers = -weight * linalg.lu_solve(linalg.lu_factor(scaled), weight * gaps)
    if np.abs(gaps).max() < NEARLY_THERE:
        weight = np.ones(len(gaps))  # or rounding in large totals would hide gaps in small ones
    return terms.T @ multipliers / sizes, weight
