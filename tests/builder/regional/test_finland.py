"""GEMPACK's own build of Finland, from the same inputs."""

import numpy as np
import pytest
from regional_cases import assert_adds_back

from manual.tables.builder import FINLAND
from termcore.builder import build
from termcore.formats.databases import read_database


@pytest.fixture(scope="module")
def recipe(shared, tmp_path_factory):
    path = tmp_path_factory.mktemp("finland") / "finland.toml"
    path.write_text(FINLAND.format(inputs=(shared / "gempack/finland-build").as_posix()))
    return path


@pytest.fixture(scope="module")
def built(recipe):
    return build(recipe)


@pytest.fixture(scope="module")
def published(shared):
    return read_database(shared / "gempack/finland-term/premod.har")


def test_every_array_is_reproduced(built, published):
    assert built.database.sets["REG"].labels == published.sets["REG"].labels
    for name, theirs in published.arrays.items():
        close = np.abs(built.database.values(name) - theirs) <= 0.01 * np.abs(theirs)
        assert np.abs(theirs[close]).sum() >= 0.999 * np.abs(theirs).sum(), name


def test_it_balances_and_adds_back(built):
    assert_adds_back(built.database, built.national)


def test_gempack_mappings_group_its_sectors_and_regions(recipe, shared, built):
    mapping = shared / "gempack/aggregation/dumsec.agg"
    small = build(
        {
            "extends": str(recipe),
            "sectors": {"mapping": str(mapping)},
            "regions": {"keep": ["Uusimaa"], "rest": "Rest"},
        }
    )
    assert_adds_back(small.database, small.national)
    assert small.database.values("make").shape == (10, 10, 2)
    np.testing.assert_allclose(
        small.database.values("wages")[..., 0].sum(), built.database.values("wages")[..., 0].sum()
    )
