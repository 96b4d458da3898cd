import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from termcore.builder.scaling import Total, fit_totals, ras
from termcore.errors import InputError


@given(st.integers(0, 10**6))
def test_scaling_in_turn_agrees_with_newton(seed):
    start, truth = np.random.default_rng(seed).lognormal(size=(2, 4, 5))
    fit = fit_totals(start, [Total(truth.sum(1), over=1), Total(truth.sum(0), over=0)])
    np.testing.assert_allclose(fit.cells, ras(start, truth.sum(1), truth.sum(0)), rtol=1e-8)
    assert fit.misfit < 1e-10


def test_three_axes():
    truth = np.random.default_rng(0).lognormal(size=(3, 4, 5))
    cells = fit_totals(np.ones_like(truth), [Total(truth.sum(k), k) for k in range(3)]).cells
    for axis in range(3):
        np.testing.assert_allclose(cells.sum(axis), truth.sum(axis), rtol=1e-9)


def test_limits_and_free_totals():
    totals = [Total([1, 9, np.nan], over=0, at_most=True), Total([3, 3], over=1)]
    np.testing.assert_allclose(fit_totals(np.ones((2, 3)), totals).cells, [[0.5, 1.25, 1.25]] * 2)


def test_totals_out_of_reach_are_refused_or_measured():
    totals = [Total([1, 3], over=0), Total([2, 2], over=1)]
    with pytest.raises(InputError, match="Scaling the mix misses its totals by 25%"):
        fit_totals(np.eye(2), totals, name="the mix", most_passes=9)
    fit = fit_totals(np.eye(2), totals, most_passes=9, most_misfit=np.inf)
    assert fit.misfit == pytest.approx(0.25) and fit.cells.sum(1) == pytest.approx([2, 2])
