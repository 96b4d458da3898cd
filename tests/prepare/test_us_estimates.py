"""The programs that estimate the US inputs."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import termcore
from manual.tables.estimates import compare_us_freight
from prepare.us.__main__ import ROOT, main
from prepare.us.frames import by_prefix
from prepare.us.freight import Gravity, fit_gravity, like, measure_misplaced, without_reshipment
from prepare.us.prices import estimate_prices
from prepare.us.published import YEAR, Published
from prepare.us.survey import read_survey
from termcore import build_database as build
from termcore.database import identity_gaps

SHIPPED = Path("src/termcore/datasets/us")
EXAMPLES = Path("examples/us")


@pytest.fixture(scope="module")
def prepared(shared, tmp_path_factory):
    root = tmp_path_factory.mktemp("prepared")
    outcome = CliRunner().invoke(main, [str(shared), "--root", str(root)], catch_exceptions=False)
    assert outcome.exit_code == 0
    estimate_prices(Published.at(shared)).to_csv(root / SHIPPED / "prices.csv")
    return root


def random_country(seed, size=12):
    random = np.random.default_rng(seed)
    points = random.uniform(0, 1000, (size, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2) + 30
    return distance, np.outer(*random.lognormal(size=(2, size)))


@settings(max_examples=10)
@given(st.integers(0, 1000), st.floats(0.3, 2.0), st.floats(1.0, 10.0))
def test_the_fit_recovers_the_gravity_that_made_the_flows(seed, exponent, home_bias):
    distance, sizes = random_country(seed)
    found = fit_gravity(sizes * Gravity(exponent, home_bias).pull(distance), distance)
    assert found.exponent == pytest.approx(exponent, abs=0.02)
    assert found.home_bias == pytest.approx(home_bias, rel=0.05, abs=0.06)


@given(st.integers(0, 1000))
def test_a_second_leg_lowers_the_home_bias(seed):
    distance, sizes = random_country(seed)
    gravity = Gravity(1.0, 5.0)
    flows = like(gravity.pull(distance), sizes)
    biases = [without_reshipment(gravity, flows, share).home_bias for share in (0, 0.5, 1)]
    assert biases[0] == 5
    assert biases[0] > biases[1] >= biases[2] >= 1


def test_misplaced_flow_ignores_scale_and_sales_at_home():
    observed = np.array([[9.0, 3.0], [1.0, 9.0]])
    assert measure_misplaced(10 * observed + np.eye(2), observed) == 0
    assert measure_misplaced(np.ones((2, 2)), observed) == 0.25


def test_the_longest_prefix_wins():
    found = by_prefix(["3311", "3321", "44"], {"33 31": "wide", "331": "narrow"}, "none")
    assert list(found) == ["narrow", "wide", "none"]


def test_the_shipped_inputs_are_what_the_program_makes(prepared):
    """To the precision they are stored at, since libraries may round the last digit otherwise."""
    made = {path.relative_to(prepared) for path in prepared.rglob("*.*")}
    made.remove(EXAMPLES / "freight-zones.csv")
    kept = {path.relative_to(ROOT) for path in (ROOT / SHIPPED).glob("*.*")}
    assert {path for path in kept if path.suffix != ".toml"} <= made
    for name in made:
        if name.suffix == ".nc":
            new, old = (xarray.load_dataset(root / name) for root in (prepared, ROOT))
            xarray.testing.assert_allclose(new, old, rtol=0.01, atol=1e-3)
        else:
            new, old = (pd.read_csv(root / name) for root in (prepared, ROOT))
            pd.testing.assert_frame_equal(new, old, rtol=0.1 if name.stem == "freight" else 0.01)


def test_freight_zones_build(prepared):
    recipe = shutil.copy(ROOT / EXAMPLES / "freight-zones.toml", prepared / EXAMPLES)
    zones = build(recipe).database
    Path(recipe).unlink()
    assert len(zones.sets["REG"]) == 132
    assert max(gap.relative for gap in identity_gaps(zones)) < 1e-9


def test_counties_add_to_their_published_gdp(shared):
    published = Published.at(shared).table("county/gdp_by_industry_2012_2018.csv.gz", YEAR)
    theirs = published[published["LineCode"] == "1"].set_index("GeoFIPS")[YEAR]
    income = xarray.load_dataset(ROOT / SHIPPED / "counties.nc")["output"].to_pandas()
    ours = income.sum()[lambda total: total.index.isin(theirs.index)]
    ratio = (ours / ours.sum()) / (theirs[ours.index] / theirs[ours.index].sum())
    assert len(ratio) > 3000
    assert ratio.between(0.9, 1.1).mean() > 0.95
    assert income.loc["312130"].idxmax() == "06055"  # wine, in Napa
    assert income.loc["324110"].idxmax() == "48201"  # refining, in Houston


def test_us_misplaces_under_a_fifth_of_interstate_freight(shared):
    us = termcore.load("us")
    goods = us.arrays["trade"][list(us.sets["COM"].find("Goods"))]
    surveyed = read_survey(Published.at(shared)).total
    assert measure_misplaced(goods.sum((0, 1)), surveyed) < 0.2
    assert measure_misplaced(goods[:, 0].sum(0), surveyed) < 0.2


@pytest.mark.slow
def test_fitted_exponents_beat_terms_formula_in_states_that_they_did_not_see(shared):
    errors = compare_us_freight()
    assert (errors.loc["Fitted exponents, states left out"] < errors.loc["TERM's formula"]).all()
