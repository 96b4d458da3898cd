"""Files written in each released format still open, whole. Add an archive; never rewrite one."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import termcore
from termcore.results.files.store import FORMAT_VERSION


@pytest.fixture(scope="module", params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    shutil.unpack_archive(Path(__file__).with_name(f"format-{request.param}.zip"), folder)
    return folder


def test_databases(stored):
    exact, single = (termcore.load(stored / f"database.{suffix}") for suffix in ("nc", "har"))
    assert max(gap.relative for gap in termcore.check(exact)) < 1e-12
    assert exact.arrays.keys() == single.arrays.keys()
    for name, values in exact.arrays.items():
        np.testing.assert_allclose(single.arrays[name], values, rtol=1e-6, err_msg=name)


@pytest.mark.parametrize("run", ["exact", "gragg"])
def test_a_result_gives_its_numbers_its_contributions_and_its_updated_data(stored, run):
    result = termcore.load_result(stored / run)
    written = pd.read_csv(stored / run / "macro.csv", index_col="region")
    np.testing.assert_allclose(result.macro, written, atol=1e-12)
    parts = result.by_shock("xtot")
    np.testing.assert_allclose(parts.sum("shock"), result["xtot"].fillna(0), atol=1e-6)
    # The updated data are worked out afresh, from the stored solution.
    new, old = (data["LAB"].sum(["IND", "OCC"]) for data in (result.database, result.base_database))
    np.testing.assert_allclose(100 * (new / old - 1), result["wlab_io"], atol=1e-4)
    result.report(stored / f"{run}.html")


def test_a_result_over_periods(stored):
    result = termcore.load_result(stored / "periods")
    written = pd.read_csv(stored / "periods/macro.csv").query("region == 'Reg1'")
    np.testing.assert_allclose(result["xgdpexp[Reg1]"].squeeze(), written["RealGDP"], atol=1e-12)
    gap = (100 + result.policy["xtot"]) / (100 + result.baseline["xtot"])
    np.testing.assert_allclose(100 * (gap - 1), result["xtot"], atol=1e-9)
    assert result["xtrad[Com1, dom, Reg1, Reg0]"].max() < 0
