import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from termcore_tourism.plan import DATA

import termcore
from prepare.tourism import __main__ as program
from termcore.testing import assert_homogeneous

SMALL = """
extends = "{}"
[sectors]
keep = ["Hotels", "Restaurants", "Wholesale", "TruckTrans", "RailTrans", "WaterTrans", "AirTrans"]
rest = "Rest"
[regions]
groups = {{ Clark = ["32003"] }}
keep = ["HI", "NV", "FL", "NY", "OH"]
rest = "RestUS"
"""


@pytest.mark.parametrize(
    ("name", "gdp"),
    [pytest.param("us", 19_612_000, marks=pytest.mark.slow), ("us-2023", 27_721_000)],
)
def test_fewer_visitors_hurt_the_places_that_they_visit(name, gdp, tmp_path):
    recipe = tmp_path / "small.toml"
    recipe.write_text(SMALL.format(name))
    result = termcore.simulate("fewer-visitors", database=recipe)
    termcore.check(result.base_database, tolerance=1e-9)
    assert float(result.amounts("xgdpexp")["base"].sum()) == pytest.approx(gdp, rel=1e-4)
    np.testing.assert_allclose(result["visitor_spending"], -20, atol=1e-6)
    spent = result.amounts("visitor_spending")["base"].to_series()
    assert 170_000 < spent.sum() < 210_000
    assert spent["NY"] > spent["FL"] > spent["Clark"] > spent["HI"] > 3 * spent["OH"]
    jobs, index = result["xlab_io"].to_series(), result["holiday_index"].to_series()
    assert max(jobs["HI"], jobs["Clark"]) < jobs["FL"] < jobs["NY"] < jobs["OH"]
    assert index["Clark"] > index["HI"] > 4 > index["FL"] > 1 > index["OH"]


@pytest.mark.slow
def test_it_is_homogeneous_with_the_other_plugins(tmp_path, closure):
    recipe = tmp_path / "small.toml"
    recipe.write_text(SMALL.format("us-2023"))
    others = ["electricity_split", "residents", "topdown", "trade_taxes", "water_transport"]
    assert_homogeneous(
        database=recipe,
        plugins=["tourism", *others],
        closure=closure,
        topdown={"within": ["HI"]},
        shocks={"foreign_visitors": -20},
    )


@pytest.mark.slow
def test_the_shipped_estimates_are_what_the_program_makes(shared, tmp_path):
    assert CliRunner().invoke(program.main, [str(shared), "--out", str(tmp_path)]).exit_code == 0
    for file in DATA.glob("*.csv"):
        pd.testing.assert_frame_equal(
            pd.read_csv(file), pd.read_csv(tmp_path / file.name), atol=0.002
        )


def test_a_corrected_cell_holds_beside_the_packages():
    recipe = {
        "extends": "us-2023",
        "sectors": {"keep": ["Food"], "rest": "Rest"},
        "regions": {"keep": ["48479"], "rest": "RestUS"},
        "corrections": {"jobs[Food, 48479]": 1200},
    }
    database = termcore.build_database(recipe, plugins=["tourism"]).database
    county = database.sets["REG"].labels[database.sets["REG"].find("48479")[0]]
    assert database["jobs"].sel(IND="Food", REG=county) == pytest.approx(1200)
