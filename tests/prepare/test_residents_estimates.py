"""The programs that estimate the residents' accounts, and that score the plugin."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from termcore_residents.counties import YEARS, read_counties
from termcore_residents.schema import GOVERNMENTS, KINDS, PARAMETERS, TAXES

import termcore
from prepare.residents import budgets, history, incomes
from prepare.residents.__main__ import FOLDER, main
from prepare.residents.episodes import EPISODES
from prepare.us import places
from prepare.us.published import Published


@pytest.fixture(scope="module")
def published(shared):
    return Published.at(shared)


def test_the_shipped_estimates_are_what_the_programs_make(shared, tmp_path):
    ran = CliRunner().invoke(main, [str(shared), "--out", str(tmp_path)], catch_exceptions=False)
    assert ran.exit_code == 0
    for path in FOLDER.glob("*.csv"):
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / path.name), pd.read_csv(path))
    for year in YEARS:
        for name, values in np.load(tmp_path / f"us-{year}.npz").items():
            shipped = read_counties(year)[name]
            assert (
                np.allclose(values, shipped)
                if values.dtype.kind == "f"
                else (values == shipped).all()
            )


def test_the_programs_and_the_plugin_agree_on_labels_and_on_progression(published):
    assert (GOVERNMENTS.labels, TAXES.labels) == (budgets.GOVERNMENTS, budgets.TAXES)
    assert list(KINDS.labels) == incomes.KINDS
    default = next(data.default() for data in PARAMETERS if data.name == "federal_progression")
    assert budgets.estimate_progression(published) == pytest.approx(default, abs=0.005)


@pytest.mark.parametrize("year", YEARS)
def test_counties_have_their_published_income_and_residence_adjustment(published, year):
    bea = places.read_county_incomes(published, places.read_counties(published), str(year)) / 1000
    data = read_counties(year)
    work, home = (np.bincount(end, data["route_earnings"], len(bea)) for end in data["routes"])
    income = home + data["property"] + data["benefits"].sum(0)
    assert (abs(income / bea["10"] - 1) < 0.05).mean() > 0.98
    assert (abs(home - work - bea["42"]) < 0.05 * bea["10"]).mean() > 0.95


def test_a_model_that_foresees_nothing_scores_worse_than_shift_share(published, us):
    oil, still = EPISODES[0], termcore.simulate(database=us)
    assert history.score_model(published, oil, us, still)["mean"] > 1.05
