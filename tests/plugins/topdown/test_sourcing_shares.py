import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from termcore_topdown import sourcing

from termcore.builder.regional import exponent_from_gaps, lmpst_shares, mean_distances
from termcore.builder.scaling import ras


def markets(seed, count, concentration):
    rng = np.random.default_rng(seed)
    sizes = rng.lognormal(0, 2, count)
    supply, demand = sizes * rng.lognormal(0, concentration, (2, 6, count))
    supply[0, 1:] = demand[1, :-1] = 0  # one seller; one buyer
    supply[2, 1:] *= rng.random(count - 1) < 0.5
    demand[3] = supply[3]
    distance = mean_distances(*rng.uniform(30, 50, (2, count)))
    return supply / supply.sum(1)[:, None], demand / demand.sum(1)[:, None], distance


def flows(shares, demand):
    """[market, origin, destination], one destination at a time."""
    return np.stack([shares.sales(demand * only) for only in np.eye(demand.shape[1])], axis=-1)


@given(st.integers(0, 10**6), st.integers(1, 12), st.sampled_from([0.01, 0.3, 3.0]))
def test_all_markets_at_once_give_the_flows_of_the_cores_ras(seed, count, concentration):
    supply, demand, distance = markets(seed, count, concentration)
    found = flows(sourcing.estimate_by_horridge(supply, demand, distance), demand)
    home = sourcing.home_share_from_gaps(supply, demand)
    for k, (sold, bought) in enumerate(zip(supply, demand, strict=True)):
        own = np.minimum(sold / np.maximum(bought, 1e-300), 1) * home[k]
        others = sold[:, None] / distance * (1 - np.eye(count))
        start = others / np.maximum(others.sum(0), 1e-300) * (1 - own) + np.diag(own)
        np.testing.assert_allclose(found[k], ras(start, sold, bought), rtol=1e-4, atol=1e-9)
    np.testing.assert_allclose(found.sum(2), supply, rtol=1.1e-8)
    np.testing.assert_allclose(found.sum(1), demand, rtol=1e-12)


@pytest.mark.parametrize(
    ("demand", "expected"), [([1, 1], 0.9967), ([3, 1 / 3], 0.75), ([0, 1e9], 0.5033)]
)
def test_tradability_follows_the_gaps_as_in_formula_4_8(demand, expected):
    supply, demand = np.ones(2), np.array(demand, dtype=float)
    assert sourcing.home_share_from_gaps(supply, demand) == pytest.approx(expected, abs=1e-4)
    assert 0.5 <= exponent_from_gaps(supply, demand) <= 2


@given(st.integers(0, 10**6), st.integers(1, 8), st.booleans())
def test_national_and_local_goods_are_sourced_as_in_the_builder(seed, count, local):
    supply, demand, _ = markets(seed, count, 1.0)
    found = flows(sourcing.estimate_by_lmpst(supply, demand, np.full(len(supply), local)), demand)
    for k, (sold, bought) in enumerate(zip(supply, demand, strict=True)):
        np.testing.assert_allclose(found[k], lmpst_shares(sold, bought, local) * bought, atol=1e-12)


def test_a_shift_scales_its_routes_and_keeps_each_destinations_total():
    supply, demand, distance = markets(0, 4, 0.3)
    shares = sourcing.estimate_by_horridge(supply, demand, distance)
    shift = sourcing.Shift(np.arange(6) == 4, np.arange(4) < 2, np.arange(4) == 3, 0.5)
    expected = flows(shares, demand)
    expected[4, :2, 3] *= 1.5
    expected[4, :, 3] *= demand[4, 3] / expected[4, :, 3].sum()
    np.testing.assert_allclose(flows(sourcing.Shifted(shares, [shift]), demand), expected)


def test_a_databases_trade_is_kept_if_it_meets_the_totals():
    trade = np.array([[[6.0, 1, 1], [3, 4, 0], [0, 1, 5]]])
    shares = sourcing.scale_observed_flows(trade.sum(2), trade.sum(1), trade).shares
    np.testing.assert_allclose(shares, trade / trade.sum(1), atol=1e-4)
