"""Type II multipliers beside published ones, which nothing here is fitted to."""

import pytest
from termcore_impact.runs import Runner
from termcore_impact.settings import Study

from prepare.impact.__main__ import compare_virginia, load_states, measure_multipliers

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def runner():
    return Runner(Study(), load_states())


def test_virginias_output_multipliers_are_below_the_published_upper_bounds(runner, shared):
    ours, published = compare_virginia(shared, runner)
    assert (ours["output"] / published["output"]).between(0.65, 1).all()
    assert (ours / published).mean().between(0.7, 1).all()


def test_larger_states_keep_more_of_the_spending(runner):
    large, small = (measure_multipliers(runner, own, ["Hospitals"]) for own in ("TX", "WY"))
    assert 1 < small["output"].item() < large["output"].item() < 2.5
