"""Type II multipliers beside published ones, which nothing here is fitted to."""

import pytest

from manual.tables.impact import compare_virginia, measure_multipliers

pytestmark = pytest.mark.slow


def test_virginias_output_multipliers_are_below_the_published_upper_bounds(shared):
    ours, published = compare_virginia(shared)
    assert (ours["output"] / published["output"]).between(0.65, 1).all()
    assert (ours / published).mean().between(0.7, 1).all()


def test_larger_states_keep_more_of_the_spending():
    large, small = (measure_multipliers(own, ["Hospitals"]) for own in ("TX", "WY"))
    assert 1 < small["output"].item() < large["output"].item() < 2.5
