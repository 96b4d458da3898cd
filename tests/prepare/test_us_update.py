"""The programs that update the US inputs to 2023."""

import numpy as np
import pandas as pd
import pytest
import xarray
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from manual.tables.estimates import score_us_counties
from prepare.outlines import flag_inside, measure_shape
from prepare.us.accounts import read_accounts
from prepare.us.published import Published
from prepare.us.sectors import read_sectors
from prepare.us2023 import holdout
from prepare.us2023.__main__ import BUNDLE, main
from prepare.us2023.accounts import Update
from prepare.us2023.growth import Change, grow_blocks


@pytest.fixture(scope="module")
def published(shared):
    return Published.at(shared)


@settings(max_examples=20)
@given(st.integers(0, 1000))
def test_blocks_grow_as_their_summary_cells(seed):
    random = np.random.default_rng(seed)
    old, guess = (pd.DataFrame(random.lognormal(size=(4, 4))) for _ in range(2))
    block = pd.Series(["b", "a", "b", "a"])
    growth = pd.DataFrame([[2.0, np.nan], [0.5, 3.0]], ["a", "b"], ["a", "b"])
    new = grow_blocks(old, guess, growth, block, block).to_numpy()
    assert new[::2, 1::2].sum() == pytest.approx(0.5 * old.to_numpy()[::2, 1::2].sum())
    assert np.ptp((new / guess.to_numpy())[::2, 1::2]) < 1e-12
    assert new[1::2, ::2] == pytest.approx(guess.to_numpy()[1::2, ::2])


def test_growth_is_unknown_for_a_tiny_cell_or_a_change_of_sign():
    change = Change(pd.DataFrame([[1000, -1000, 1000, 0]]), pd.DataFrame([[2000, -500, -10, 50]]))
    assert list(change.measure_growth().loc[0]) == pytest.approx(
        [2, 0.5, np.nan, np.nan], rel=1e-3, nan_ok=True
    )


def test_a_shape_leaves_out_its_holes():
    square = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]], float)
    shape = [[square, square / 2]]
    assert measure_shape(shape) == pytest.approx((0, 0, 3 * 111.2**2))
    points = np.array([[0, 0], [0.7, 0.2], [-2, 0.2], [2, 0]])
    assert list(flag_inside(shape, points)) == [False, True, False, False]


def test_technology_is_that_of_the_summary_table(published):
    """At purchasers' prices, though the update starts from the table at producers' prices."""
    sectors = read_sectors(published)
    update = Update(published, sectors, read_accounts(published, sectors))
    industries = sectors.industries.index

    def measure_error(accounts, scale=False):
        bought = accounts.domestic + accounts.imported + accounts.duties + accounts.tax
        bought = (bought + sum(accounts.margins.values()))[industries]
        ours = bought.groupby(update.row).sum().T.groupby(sectors.industries).sum().T
        theirs = update.purchases.new.loc[ours.index, ours.columns]
        ours *= theirs.sum() / ours.sum() if scale else 1
        return (ours - theirs).abs().sum().sum() / theirs.sum().sum()

    assert measure_error(update.grow_accounts()) < 0.02
    assert measure_error(update.old, scale=True) > 0.15


def test_hidden_county_gdp_is_estimated_better_than_by_population(published):
    scores = holdout.score_gdp(published)
    assert scores["method"] < 0.7 * scores["rival"]


@pytest.mark.slow
def test_so_are_hidden_county_jobs(shared):
    scores = score_us_counties()
    assert (scores["method"] < scores["rival"]).all()


def test_a_hidden_cell_is_gone_from_the_survey(published):
    censored = holdout.Censored(published.folder, pd.MultiIndex.from_tuples([("7225", "19153")]))
    name, cell = "county/cbp_2019_naics2_4_6.csv.gz", "naics == '7225' and fips == '19153'"
    assert [len(source.table(name).query(cell)) for source in (published, censored)] == [1, 0]


@pytest.mark.slow
def test_the_shipped_inputs_are_what_the_program_makes(shared, tmp_path):
    CliRunner().invoke(main, [str(shared), "--out", str(tmp_path)], catch_exceptions=False)
    assert {file.name for file in tmp_path.iterdir()} == {file.name for file in BUNDLE.iterdir()}
    for made in tmp_path.iterdir():
        pair = made, BUNDLE / made.name
        if made.suffix == ".nc":
            xarray.testing.assert_allclose(*map(xarray.load_dataset, pair), rtol=0.01, atol=1e-3)
        else:
            pd.testing.assert_frame_equal(*map(pd.read_csv, pair), rtol=0.01)
