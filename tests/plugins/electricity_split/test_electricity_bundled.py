import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from regional_cases import MONEY
from splitting_cases import assert_same_totals, merged_back
from termcore_electricity_split.bundled import DATA
from termcore_electricity_split.kinds import GENERATORS

import termcore
from manual.tables.electricity import measure_by_tonnage, measure_regions, simulate_coal
from prepare.electricity_split import __main__ as program

PLUGINS = ["electricity_split"]
EIA = {
    "Coal": "CoalGen",
    "Natural Gas": "GasGen",
    "Petroleum": "OilGen",
    "Nuclear": "NuclearGen",
    "Hydroelectric Conventional": "HydroGen",
    "Wind": "WindGen",
    "Solar Thermal and Photovoltaic": "SolarGen",
    "Geothermal": "GeothermGen",
}


@pytest.fixture(scope="module", params=["us", pytest.param("us-detail", marks=pytest.mark.slow)])
def name(request):
    return request.param


@pytest.fixture(scope="module")
def states(name):
    return termcore.load(name, plugins=PLUGINS)


def test_state_mixes_are_eias(states, shared):
    rows = pd.read_csv(shared / "us/power/state_generation_by_fuel_2010_2019.csv.gz")
    rows = rows.query("year == 2017 and producer_type == 'Total Electric Power Industry'")
    published = rows.pivot(index="state", columns="energy_source", values="generation_mwh")
    regions = states.sets["REG"]
    published.index = [regions.labels[regions.find(state)[0]] for state in published.index]
    published = published[list(EIA)].rename(columns=EIA).fillna(0).clip(lower=0) / 1000
    ours = states["generation"].to_pandas().T.loc[published.index, published.columns]
    np.testing.assert_allclose(ours, published, rtol=1e-3)


def test_output_follows_the_mix_and_the_nation_is_unchanged(states, name):
    output = states["make"].sum("COM").sel(IND=list(GENERATORS))
    assert output.idxmax("IND").sel(REG=["WA", "WV"]).values.tolist() == ["HydroGen", "CoalGen"]
    np.testing.assert_array_equal(output > 0, states["generation"].sel(IND=list(GENERATORS)) > 0)
    assert_same_totals(states, termcore.load(name))


@pytest.mark.slow
def test_states_that_lack_a_type_still_solve(states):
    shocks, parameters = {"atot[CoalGen, *]": 20}, {"generation_elasticity": 2}
    result = termcore.simulate(
        database=states, plugins=PLUGINS, closure="long-run", shocks=shocks, parameters=parameters
    )
    assert np.isnan(result["xtot[NuclearGen, WV]"])
    assert result["natxtot[CoalGen]"] < -10 < 0 < result["natxtot[GasGen]"]
    assert result.run["warnings"] == []


@pytest.mark.parametrize("world", ["world", pytest.param("world-us", marks=pytest.mark.slow)])
def test_each_country_of_the_world_has_its_own_mix(world):
    plugins = [*PLUGINS, "trade_taxes"]
    split, plain = (termcore.load(world, plugins=names) for names in (plugins, ["trade_taxes"]))
    leading = split["make"].sum("COM").sel(IND=list(GENERATORS)).idxmax("IND").to_series()
    assert list(leading[["FRA", "NOR", "CHN"]]) == ["NuclearGen", "HydroGen", "CoalGen"]
    merged = merged_back(split, plain.sets["COM"].labels, plugins)
    for array in {*MONEY, "freight", "import_taxes"}.intersection(plain.arrays):
        np.testing.assert_allclose(merged.values(array), plain.values(array), rtol=1e-8, atol=1e-8)
    result = termcore.simulate(database=split, plugins=plugins, shocks={"atot[CoalGen, CHN]": 10})
    assert result["xgdpexp[CHN]"] < 0
    assert result.run["warnings"] == []


def test_china_coal_meets_its_targets_and_hurts_the_coal_regions():
    result = simulate_coal("atot")
    for variable, shocks in (("xtot", [-20, -20, 50]), ("xinvitot", [-90, -30, 50])):
        np.testing.assert_allclose(result[f"{variable}[targeted, RestOfChina]"], shocks, atol=1e-5)
    table = measure_regions(result)
    assert abs(table.loc["National", "RealGDP"]) < 0.5
    regions = table.drop("National")
    assert regions["RealGDP"].corr(regions["Coal"], method="spearman") < -0.9

    # The paper's own check: a fifth of the two sectors' share of GDP.
    most = regions.head(3)
    np.testing.assert_allclose(most["RealGDP"], -0.2 * (most["Coal"] + most["CoalGen"]), rtol=0.2)


@pytest.mark.slow
def test_ordos_loses_what_the_paper_says_when_coal_is_placed_by_tonnage(shared):
    regions = measure_by_tonnage().drop("National")
    assert regions.loc["Ordos", "RealGDP"] == pytest.approx(-10.5, abs=1)
    assert regions["RealGDP"].is_monotonic_increasing


@pytest.mark.slow
def test_china_coal_on_all_prefectures():
    table = measure_regions(termcore.simulate("china-coal", database="china-prefectures"))
    assert len(table) == 1 + 366
    few = measure_regions(simulate_coal("atot"))
    rows = ["National", "Ordos", "Shuozhou", "Huaibei"]
    np.testing.assert_allclose(table.loc[rows, "RealGDP"], few.loc[rows, "RealGDP"], rtol=0.2)


@pytest.mark.slow
def test_the_shipped_estimates_are_what_the_program_makes(shared, tmp_path):
    assert CliRunner().invoke(program.main, [str(shared), "--out", str(tmp_path)]).exit_code == 0
    for file in DATA.glob("*.csv"):
        pd.testing.assert_frame_equal(
            pd.read_csv(file), pd.read_csv(tmp_path / file.name), rtol=2e-3
        )


@pytest.mark.slow
def test_merged_countries_keep_their_plants():
    plugins = ["trade_taxes", "electricity_split"]
    regions = {"groups": {"FraDeu": ["FRA", "DEU"]}, "keep": ["USA", "CHN"], "rest": "Rest"}
    merged = termcore.load({"extends": "world", "regions": regions}, plugins=plugins)["generation"]
    whole = termcore.load("world", plugins=plugins)["generation"]
    assert merged.sel(REG="FraDeu").sum() == pytest.approx(whole.sel(REG=["FRA", "DEU"]).sum())
    assert merged.sum() == pytest.approx(whole.sum())


@pytest.mark.slow
def test_a_run_says_when_generation_is_for_another_year():
    recipe = {"extends": "us-2023", "regions": {"keep": ["WA"], "rest": "Rest"}}
    database = termcore.load(recipe, plugins=["electricity_split"])
    result = termcore.simulate(database=database, plugins=["electricity_split"])
    assert "those of 2017, though the data are for 2023" in " ".join(result.run["notes"])
