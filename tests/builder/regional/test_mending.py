import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from regional_cases import MONEY, Project, nation, national_totals

from termcore.builder import Report, build
from termcore.builder.regional import rebalance
from termcore.database import identity_gaps, require_sound
from termcore.errors import InputError
from termcore.formats.databases import read_database


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("mending"), nation(types=2, secondary=0.01))
    return project.build().database


def disturbed(database, seed, size, keep_national=False):
    rng = np.random.default_rng(seed)
    arrays = {}
    for name in MONEY:
        old = database.values(name)
        arrays[name] = old * (1 + size * rng.uniform(-1, 1, old.shape))
        if keep_national:
            total = arrays[name].sum(-1, keepdims=True)
            arrays[name] *= old.sum(-1, keepdims=True) / np.where(total == 0, 1, total)
    return database.replace(**arrays)


@given(seed=st.integers(0, 10**6), size=st.sampled_from([1e-7, 1e-4, 1e-2]))
def test_small_gaps_are_closed_by_small_changes(database, seed, size):
    broken = disturbed(database, seed, size)
    mended = rebalance(broken)
    require_sound(mended, 1e-11)
    for name in MONEY:
        before, after = broken.values(name), mended.values(name)
        np.testing.assert_array_equal(after == 0, before == 0)
        assert np.abs(after - before).sum() <= 3 * size * np.abs(before).sum()


@given(seed=st.integers(0, 10**6))
def test_a_balanced_national_table_is_kept(database, seed):
    mended = rebalance(disturbed(database, seed, 1e-3, keep_national=True))
    for name, total in national_totals(database).items():
        np.testing.assert_allclose(national_totals(mended)[name], total, rtol=1e-10, err_msg=name)


def test_a_balanced_database_is_left_alone(database):
    assert rebalance(database) is database


def test_a_wide_gap_is_refused_by_label(database):
    wages = database.values("wages").copy()
    wages[2, :, 1] *= 2
    with pytest.raises(InputError, match=r"more than 0.05 out of balance:\n.*\[Mill, N2\]"):
        rebalance(database.replace(wages=wages))
    report = Report()
    require_sound(rebalance(database.replace(wages=wages), 0.5, report), 1e-11)
    assert "Rebalancing changed LAB" in str(report)


def test_use_that_nothing_delivers_is_refused(database):
    trade, margins = database.values("trade").copy(), database.values("trade_margins").copy()
    trade[0, 1, :, 2] = margins[0, 1, :, :, 2] = 0
    with pytest.raises(InputError, match=r"cannot be balanced.*\n.*\[Farm, imp, S1\]"):
        rebalance(database.replace(trade=trade, trade_margins=margins), tolerance=1)


def test_a_recipe_mends_and_aggregates_a_gempack_database(shared):
    path = shared / "gempack/finland-term/premod.har"
    original = read_database(path)
    assert max(gap.relative for gap in identity_gaps(original)) > 1e-7
    mended = build({"rebalance": {"database": str(path)}}).database
    require_sound(mended, 1e-11)
    for name in MONEY:
        np.testing.assert_allclose(mended.values(name), original.values(name), 1e-4, 1e-6)
    regions = {"keep": "Uusimaa", "rest": "Rest"}
    small = build({"rebalance": {"database": str(path)}, "regions": regions}).database
    assert small.sets["REG"].labels == ("Uusimaa", "Rest")
