"""The bundled US databases for 2023, against published totals and common sense."""

import tomllib

import numpy as np
import pandas as pd
import pytest

import termcore
from prepare.us.published import Published
from prepare.us2023.estimates import read_recent_counties
from prepare.us2023.farms import INDUSTRY_OF
from prepare.us2023.states import read_state_gdp, read_state_jobs
from termcore.builder.national_schema import NATIONAL
from termcore.builder.regional.compact import read_activity
from termcore.database import identity_gaps
from termcore.datasets import RECIPES
from termcore.formats.databases import read_database

INPUTS = RECIPES["us-2023"].with_name("2023")
DETAILED = [pytest.param(n, marks=pytest.mark.slow) for n in ("us-detail-2023", "us-farms-2023")]


@pytest.fixture(scope="module", params=["us-2023", *DETAILED])
def database(request):
    return termcore.load(request.param)


@pytest.fixture(scope="module")
def published(shared):
    return Published.at(shared)


def read_counties(name, file="counties.nc"):
    sectors, places, values = read_activity(INPUTS / file, name)
    return pd.DataFrame(values, sectors, places)


def measure_gdp(db):
    earned = db["wages"].sum("OCC") + db["capital_income"] + db["land_income"]
    taxes = db["production_tax"].sum("IND") + db["tax"].sum(["COM", "SRC", "USR"])
    return (earned.sum("IND") + taxes).to_series()


def test_every_identity_holds(database):
    assert max(gap.relative for gap in identity_gaps(database)) < 1e-9


def test_national_totals_are_beas(database):
    bought = (database["use"] + database["tax"]).sum(["COM", "SRC", "REG"])
    assert database.about["year"] == "2023"
    assert measure_gdp(database).sum() == pytest.approx(27_721_000, rel=1e-4)
    assert bought.sel(USR="Hou") == pytest.approx(18_822_770, rel=1e-4)
    assert database["wages"].sum() == pytest.approx(14_209_568, rel=1e-3)
    assert database["population"].sum() == 334_914_895


def test_each_state_has_its_published_gdp_and_jobs(database, published):
    ours, theirs = measure_gdp(database), read_state_gdp(published).loc["1"]
    shares = (ours / ours.sum()) / (theirs / theirs.sum())
    jobs = database["jobs"].sum("IND").to_series() / read_state_jobs(published)
    assert len(shares) == len(jobs) == 51
    assert shares.between(0.985, 1.015).all(), shares.sort_values()
    assert jobs.between(0.99, 1.01).all(), jobs.sort_values()


def test_output_and_duties_are_those_of_2023(published):
    old, new = (read_database(f / "national.nc", NATIONAL) for f in (INPUTS.parent, INPUTS))
    growth = (new["make"].sum("COM") / old["make"].sum("COM")).to_series()
    table = published.table("national/detail_gross_output_by_year.csv", "2017", "2023")
    table = table.set_index("code")
    for label, code in (("Grains", "1111B0"), ("Refineries", "324110"), ("Wineries", "312130")):
        published_growth = table.at[code, "2023"] / table.at[code, "2017"]
        assert growth[label] == pytest.approx(published_growth, rel=0.06)
    assert new["duties"].sum() == pytest.approx(81_633, rel=0.02)
    before, now = (db["duties"] / db["basic"].sel(SRC="imp").sum("USR") for db in (old, new))
    assert now.sel(COM="Cabinets") > 2 * before.sel(COM="Cabinets")  # the duties on China


def test_no_sector_has_implausibly_many_more_jobs():
    before, now = (termcore.load(name)["jobs"].sum("REG").to_series() for name in ("us", "us-2023"))
    growth = now / before
    assert growth.between(0.75, 1.7).all()
    assert growth.idxmax() == "Warehousing"


def test_retailing_follows_households():
    result = termcore.simulate(database="us-2023", closure="long-run", shocks={"fhou[CA]": 1})
    retail = termcore.load("us-2023")["use"].sel(COM="Retail").sum(["SRC", "REG"])
    assert retail.sel(USR="Hou") / retail.sum() > 0.8
    response = result["xtot[Retail, CA]"].item() / result.macro.at["CA", "RealHou"]
    assert 0.8 < response < 1  # it is 0.53 where retailing is a margin


def test_local_services_are_poor_substitutes(database):
    elasticity = database["origin_elasticity"].to_series()
    assert elasticity[["Retail", "Hospitals", "Legal"]].values == pytest.approx(1.5)
    assert elasticity.iloc[list(database.sets["COM"].find("Manufacturing"))].values == (
        pytest.approx(5)
    )


def test_counties_have_their_wages_and_plausible_jobs(published):
    counties = read_recent_counties(published)
    wages, jobs = read_counties("wages").sum(), read_counties("jobs").sum()
    assert (1000 * wages / counties["compensation"]).between(0.995, 1.015).all()
    per_head = jobs / counties["population"]
    assert per_head.between(0.3, 1.1).mean() > 0.97
    assert per_head["36061"] > 3 * per_head["36047"]  # Manhattan and Brooklyn
    assert (1e6 * wages / jobs).between(20_000, 100_000).mean() > 0.98


def test_the_counties_of_a_state_grow_different_things():
    output, farms = read_counties("output"), read_counties("output", "farms.nc")
    leaders = {
        "Apples": "53077",  # Yakima, Washington
        "Potatoes": "16011",  # Bingham, Idaho
        "SugarCane": "12099",  # Palm Beach, Florida
        "Wheat": "53075",  # Whitman, Washington
        "Hogs": "37061",  # Duplin, North Carolina
    }
    assert farms.idxmax(axis=1)[list(leaders)].to_dict() == leaders
    monterey, tulare = output["06053"], output["06107"]
    assert monterey["111200"] > 50 * monterey["112120"]  # vegetables against dairy cattle
    assert tulare["112120"] > 10 * tulare["111200"]


def test_coal_is_mined_only_where_there_are_mines(published):
    coal = read_counties("output").loc["212100"]
    mines = published.table("county/coal_mines_2017_2019_2021.csv")["fips"]
    assert coal.idxmax() == "56005"  # Campbell, Wyoming
    assert coal[coal.index.isin(mines)].sum() > 0.99 * coal.sum()


def test_farm_products_add_to_their_industries_as_the_recipe_says():
    farms = read_counties("output", "farms.nc")
    wholes = farms.groupby(INDUSTRY_OF).sum()
    np.testing.assert_allclose(wholes, read_counties("output").loc[wholes.index], rtol=0.003)
    sizes = farms.sum(axis=1)
    splits = tomllib.loads(RECIPES["us-farms-2023"].read_text("utf-8"))["national"]["split"]
    written = {name: part for split in splits.values() for name, part in split["parts"].items()}
    shares = 100 * sizes / sizes.groupby(INDUSTRY_OF).transform("sum")
    assert written == pytest.approx(shares.to_dict(), abs=0.06)


def test_farm_products_build_for_counties():
    regions = {"keep": ["53077", "WA"], "rest": "RestUS"}
    built = termcore.build_database({"extends": "us-farms-2023", "regions": regions}).database
    assert max(gap.relative for gap in identity_gaps(built)) < 1e-9
    yakima = built["make"].sum("IND").isel(REG=built.sets["REG"].find("53077")[0])
    assert yakima.sel(COM="Apples") > 10 * yakima.sel(COM="Wheat") > 0
    assert yakima.sel(COM="Cotton") == 0
    assert built["use"].sel(COM="Apples", USR="Wineries").sum() == 0


@pytest.fixture(scope="module")
def few_regions(tmp_path_factory):
    recipe = tmp_path_factory.mktemp("recipe") / "few.toml"
    recipe.write_text('extends = "us-2023"\n[regions]\nkeep = ["IA", "LA"]\nrest = "RestUS"\n')
    return recipe


@pytest.mark.parametrize(
    ("plugin", "shocks", "falls"),
    [
        ("electricity_split", {"aprim[CoalGen, IA]": 20}, "xtot[CoalGen, IA]"),
        ("water_transport", {"aprim[WaterTrans, LA]": 50}, "xtot[WaterTrans, LA]"),
        ("topdown", {"aprim[Farms, IA]": 20}, "topdown_gdp[19167]"),
        ("trade_taxes", {"tariff[331]": "+25 points"}, "xtot[Machinery, IA]"),
    ],
)
def test_plugins_work(few_regions, plugin, shocks, falls):
    result = termcore.simulate(database=few_regions, plugins=[plugin], shocks=shocks)
    assert result[falls].item() < -0.1


def test_a_path_starts_from_2023(few_regions):
    scenario = few_regions.with_name("path.toml")
    scenario.write_text(
        '[dynamics]\nstart = 2024\nperiods = 2\n[shocks]\n"aprim[Farms, IA] @ 2024" = 20\n'
    )
    result = termcore.simulate(scenario, database=few_regions, plugins=["dynamics"])
    during, after = result["xtot[Farms, IA]"].values
    assert during < -10 < -1 < after < 0  # less was invested in the bad year
