import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from termcore.builder.regional import (
    blend,
    exponent_from_gaps,
    gravity_shares,
    lmpst_shares,
    mean_distances,
    term_shares,
)
from termcore.builder.regional.distances import find_centres
from termcore.builder.regional.margins import MarginBuyers
from termcore.builder.scaling import Columns, ras
from termcore.errors import InputError

seeds = st.integers(0, 10**6)


@given(seeds)
def test_ras_recovers_a_matrix_from_any_rescaling_of_it(seed):
    rng = np.random.default_rng(seed)
    flows = rng.lognormal(0, 2, (7, 5)) * (rng.random((7, 5)) < 0.7)
    distorted = flows * rng.lognormal(0, 3, (7, 1)) * rng.lognormal(0, 3, 5)
    np.testing.assert_allclose(ras(distorted, flows.sum(1), flows.sum(0)), flows, rtol=1e-8)


def test_ras_is_exact_for_a_nearly_local_good():
    rng = np.random.default_rng(0)
    demand = rng.lognormal(0, 3, 60)
    supply = demand * (1 + 1e-4 * rng.standard_normal(60))
    supply *= demand.sum() / supply.sum()
    flows = ras(np.eye(60) + 1e-9, supply, demand)
    np.testing.assert_allclose(flows.sum(1), supply, rtol=1e-12)
    np.testing.assert_allclose(flows.sum(0), demand, rtol=1e-12)


@pytest.mark.parametrize(
    ("seed", "rows", "columns", "message"),
    [
        ([[1, 0], [0, 1]], [1, 3], [2, 2], "IA has 1 but can place 2"),
        ([[1, 0], [1, 0]], [1, 1], [1, 1], "NE must have a positive total"),
        ([[1, 1], [0, 0]], [1, 1], [1, 1], "NE has 1 but can place 0"),
        ([[1, 1], [1, -1]], [1, 1], [1, 1], "NE has a negative"),
        ([[1, 1], [1, 1]], [np.nan, 1], [1, 1], "IA has a negative or missing"),
        ([[1, 1]], [1, 1], [1, 1], "shape"),
    ],
)
def test_impossible_totals_are_refused_by_label(seed, rows, columns, message):
    with pytest.raises(InputError, match=message):
        ras(seed, rows, columns, rows=["IA", "NE"], columns=["IA", "NE"])


@given(seeds)
def test_factored_margin_supply_equals_the_full_array(seed):
    rng = np.random.default_rng(seed)
    sourcing, demand, factors = rng.random((4, 4)), rng.random((4, 4)), rng.random(4)
    pattern = (sourcing[:, :, None] + sourcing[:, None, :]) * (1 + 2 * np.eye(4)[:, None])
    full = Columns(pattern.reshape(4, 16), demand.ravel())
    factored = MarginBuyers(sourcing, 3.0, demand)
    np.testing.assert_allclose(factored.sales(factors), full.sales(factors))
    np.testing.assert_allclose(factored.overlap(factors), full.overlap(factors))
    flows = np.zeros((4, 4, 4))
    factored.write_flows(factors, flows)
    np.testing.assert_allclose(flows.reshape(16, 4).T, full.flows(factors))


SUPPLY, DEMAND = np.array([9.0, 1.0, 0.0]), np.array([4.0, 4.0, 2.0])
DISTANCE = np.array([[1.0, 2, 4], [2, 1, 2], [4, 2, 1]])


def test_term_formula_in_a_worked_case():
    first = np.array([0.8, 0.2 * 0.1, 0]) / 0.82  # the second region, in deficit, ships a tenth
    third = np.array([3 / 4, 1 / 2, 0]) / 1.25
    expected = np.column_stack([first, [0.8, 0.2, 0], third])
    np.testing.assert_allclose(term_shares(SUPPLY, DEMAND, DISTANCE, 1.0), expected)


def test_national_and_local_goods():
    np.testing.assert_allclose(lmpst_shares(SUPPLY, DEMAND), np.outer(SUPPLY / 10, np.ones(3)))
    flows = lmpst_shares(SUPPLY, DEMAND, local=True) * DEMAND
    np.testing.assert_allclose(flows, [[4, 3, 2], [0, 1, 0], [0, 0, 0]])


def test_gravity_keeps_its_odds_ratios_through_scaling():
    flows = ras(gravity_shares(SUPPLY, DEMAND, DISTANCE, 1.5, home_bias=3), SUPPLY, DEMAND)
    odds = flows[0, 0] * flows[1, 1] / (flows[0, 1] * flows[1, 0])
    assert odds == pytest.approx(3**2 * 4**1.5)


def test_goods_made_far_from_their_users_travel_further():
    assert exponent_from_gaps(DEMAND, DEMAND) == 2
    assert exponent_from_gaps(np.array([1.0, 0]), np.array([0, 1.0])) == 0.5


def test_blending_follows_trust_and_ignores_the_survey_s_unit():
    estimate = np.full((2, 2), 5.0)
    observed = 1000 * np.array([[8.0, 2], [2, 8]])
    np.testing.assert_allclose(blend(estimate, observed, 0.5), [[6.5, 3.5], [3.5, 6.5]])
    np.testing.assert_allclose(blend(estimate, observed * np.nan), estimate)


def test_distances_are_great_circles_and_discs():
    london_and_new_york = np.array([51.507, 40.713]), np.array([-0.128, -74.006])
    distance = mean_distances(*london_and_new_york, area=np.array([np.pi * 100**2, 0]))
    assert distance[0, 1] == pytest.approx(5570, abs=3)
    assert distance[1, 1] == pytest.approx(distance[0, 1] / 2)
    rng = np.random.default_rng(0)
    points = 100 * np.sqrt(rng.random((2, 10**5))) * np.exp(2j * np.pi * rng.random((2, 10**5)))
    assert distance[0, 0] == pytest.approx(np.abs(points[0] - points[1]).mean(), rel=0.01)


def test_a_centre_across_the_date_line():
    _, longitude = find_centres(np.zeros(2), np.array([178.0, -176.0]), np.ones((1, 2)))
    assert longitude == pytest.approx(-179)
