"""What must hold of any top-down result."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from synthetic import synthetic_database
from topdown_cases import assert_adds_up, spread, subregion_table

import termcore

SHOCKS = {"aprim[Ind1]": 30, "pfimp[Com0]": -40, "fgovgen": 20, "atradmar[Com1]": 50}
NATION = {"regions": {"keep": [], "rest": "Nation"}}


@settings(max_examples=4)
@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(1, 6), st.floats(0, 1), st.booleans())
def test_large_shocks_add_up(tmp_path_factory, seed, regions, count, gamma, horridge):
    database = synthetic_database(seed, regions=regions)
    table = subregion_table(database, tmp_path_factory.mktemp("any"), count, seed, absent=0.5)
    sourcing = "horridge" if horridge else "lmpst"
    result = spread(database, SHOCKS, table=table, gamma=gamma, beta=gamma, sourcing=sourcing)
    assert_adds_up(result)


@pytest.mark.parametrize("settings", [{"variant": 2002}, {"variant": 2013}, {"method": "johansen"}])
def test_other_variants_and_methods_add_up(tmp_path, settings):
    economy = synthetic_database()
    topdown = {"table": subregion_table(economy, tmp_path)}
    shocks = {"pfimp[Com0]": -10}
    result = termcore.simulate(
        database=economy, plugins=["topdown"], shocks=shocks, topdown=topdown, **settings
    )
    assert_adds_up(result)
    assert np.ptp(result["topdown_gdp[Reg0]"].values) > 0.01


def test_uniform_growth_is_the_same_everywhere(economy, tmp_path):
    shocks = dict.fromkeys(("xcap", "xlnd", "nhou", "fgovgen", "natfqexp"), 25)
    result = spread(economy, shocks, table=subregion_table(economy, tmp_path), gamma=0.5)
    np.testing.assert_allclose(result["xgdpexp"], 25, atol=1e-8)
    for name in ("gdp", "employment", "output", "sales"):
        assert np.nanmax(abs(result[f"topdown_{name}"] - 25)) < 1e-8
    assert abs(result["topdown_gdp_parts[IndustryMix|Ports|Multiplier]"]).max() < 1e-8


def test_a_large_shock_is_exact_where_there_is_a_closed_form(nation, table):
    """With national goods alone, every industry changes by the same amount wherever it is."""
    result = spread(nation, SHOCKS, table=table, sourcing="lmpst", local=[])
    assert np.nanmax(abs(result["topdown_output"] - result["xtot"].squeeze())) < 1e-9
    wages = nation["wages"].sum(["OCC", "REG"])
    activity = pd.read_csv(table)[list(wages.IND.values)]
    weights = (activity / activity.sum()).values * wages.values
    index = weights @ result["xlab_o"].fillna(0).values[:, 0] / weights.sum(1)
    np.testing.assert_allclose(result["topdown_employment"], index, atol=1e-9)
    assert abs(result["topdown_employment_parts[Ports|Multiplier]"]).max() < 1e-9


def test_local_spending_widens_the_gaps_that_industry_mix_opens(nation, table):
    results = [spread(nation, {"aprim[Ind1]": 30}, table=table, gamma=gamma) for gamma in (0, 1)]
    mix = [r["topdown_employment_parts[IndustryMix]"] for r in results]
    np.testing.assert_allclose(*mix, atol=1e-10)
    low, high = (np.polyfit(mix[0], r["topdown_employment"], 1)[0] for r in results)
    assert high > low + 0.05


def test_a_port_gains_from_more_trade(nation, tmp_path):
    """Four equal sub-regions, equally far apart, of which one is the port."""
    (tmp_path / "equal.csv").write_text(
        "name,Ind0,Ind1,Ind2,Ind3,Ind4\n" + "".join(f"{k},1,1,1,1,1\n" for k in "ABCD")
    )
    (tmp_path / "ports.csv").write_text("exports,imports,name,note\n1,1,B,harbour\n")
    files = {"table": tmp_path / "equal.csv", "ports": tmp_path / "ports.csv"}
    parts = spread(nation, {"natfqexp": 20}, **files)["topdown_employment_parts"]
    assert abs(parts.sel(TOPDOWNPART="IndustryMix")).max() < 1e-10
    ports = parts.sel(TOPDOWNPART="Ports")
    assert ports.sel(SUBREG="B") > 0.05
    np.testing.assert_allclose(ports.sel(SUBREG=["A", "C", "D"]), -ports.sel(SUBREG="B").item() / 3)


@pytest.mark.parametrize(("good", "port"), [("Com0", "B"), ("Com2", "D")])
def test_each_commodity_has_its_own_ports(nation, tmp_path, good, port):
    (tmp_path / "equal.csv").write_text(
        "name,Ind0,Ind1,Ind2,Ind3,Ind4\n" + "".join(f"{k},1,1,1,1,1\n" for k in "ABCD")
    )
    (tmp_path / "ports.csv").write_text("sector,name,exports\nCom0,B,1\nCom2,D,7\n")
    files = {"table": tmp_path / "equal.csv", "ports": tmp_path / "ports.csv"}
    result = spread(nation, {f"natfqexp[{good}]": 20}, **files)
    assert_adds_up(result)
    assert result["topdown_employment_parts[Ports]"].idxmax() == port
    assert result[f"topdown_employment_parts[Ports, {port}]"] > 0.01


def test_shocks_to_shares_move_activity_but_not_its_total(nation, table):
    shares = {"ports[*, Reg0_1]": 50, "sourcing[*, dom, Reg0_1]": 40}
    result = spread(nation, table=table, shocks_to_shares=shares)
    assert_adds_up(result)
    assert result["topdown_gdp"].idxmax() == "Reg0_1"
    assert result["topdown_gdp[Reg0_1]"] > 1


def test_an_island_hires_no_trucks_to_cross_the_sea(nation, tmp_path):
    """Its haulage then depends on its own trade, and not on how far away the mainland is."""

    def island_haulage(longitude, **margins):
        rows = [
            f"{k},1,1,1,1,{4 if k == 'C' else 1},45,{at},100\n"
            for k, at in zip("ABC", (0, 1, longitude), strict=True)
        ]
        (tmp_path / "sea.csv").write_text(
            "name,Ind0,Ind1,Ind2,Ind3,Ind4,latitude,longitude,area\n" + "".join(rows)
        )
        result = spread(
            nation, {"atradmar[*, *, Com3]": 10}, table=tmp_path / "sea.csv", margins=margins
        )
        return float(result["topdown_sales[Com3, C]"] - result["xcom[Com3]"].item())

    by_road = island_haulage(40)
    by_sea = island_haulage(40, islands=["C"], overland=["Com3"])
    assert by_road > 0.1 and by_sea < 0.3 * by_road


@pytest.mark.parametrize("sourcing", ["horridge", "lmpst", "database"])
def test_a_national_aggregate_is_spread_over_the_regions_it_came_from(economy, tmp_path, sourcing):
    termcore.save(economy, tmp_path / "regions.nc")
    result = termcore.simulate(
        database=tmp_path / "regions.nc",
        aggregate=NATION | {"sectors": {"Both": ["Ind1", "Ind2", "Com1", "Com2"]}},
        plugins=["topdown"],
        shocks={"aprim[Both]": 10},
        topdown={"sourcing": sourcing},
    )
    assert_adds_up(result)
    np.testing.assert_allclose(result["topdown_base_wages"], economy["wages"].sum(["IND", "OCC"]))
    output = economy["make"].sum("COM") + economy["stocks"]
    np.testing.assert_allclose(result["topdown_base_output[Both]"], output[1:3].sum("IND"))


def test_another_models_results_are_spread_like_our_own(nation, table, tmp_path):
    own = spread(nation, SHOCKS, table=table)
    rows = []
    names = "xtot xlab_o xint xinvi xhou xinv xgov xexp xtradmar xstocks xgdpexp xlab_io"
    for name in names.split():
        values = own[name].squeeze([axis for axis in ("ORG", "REG") if axis in own[name].dims])
        for at in zip(*np.nonzero(np.atleast_1d(values.notnull())), strict=True):
            labels = ", ".join(
                values[axis].values[k] for axis, k in zip(values.dims, at, strict=False)
            )
            rows.append((f"{name}[{labels}]" if labels else name, np.atleast_1d(values)[at]))
    pd.DataFrame(rows, columns=["variable", "value"]).to_csv(tmp_path / "theirs.csv", index=False)
    theirs = spread(nation, table=table, national=tmp_path / "theirs.csv")
    for name in ("gdp", "employment", "output", "sales"):
        np.testing.assert_allclose(theirs[f"topdown_{name}"], own[f"topdown_{name}"], atol=1e-8)


def test_what_a_national_table_omits_follows_what_it_gives(nation, table, tmp_path):
    (tmp_path / "few.csv").write_text("variable,value\nxtot,3\nxhou,3%\nxgov,3\nxexp,3\n")
    result = spread(nation, table=table, national=tmp_path / "few.csv")
    for name in ("gdp", "employment", "output", "sales"):
        assert np.nanmax(abs(result[f"topdown_{name}"] - 3)) < 1e-9


def test_contributions_by_shock_add_up_and_match_small_shocks_alone(nation, table):
    shocks = {"farms": {"aprim[Ind1]": 0.02}, "trade": {"pfimp[Com0]": -0.05}}
    result = spread(nation, shocks, table=table)
    parts = result.by_shock("topdown_gdp")
    np.testing.assert_allclose(parts.sum("shock"), result["topdown_gdp"], atol=1e-9)
    for name, alone in shocks.items():
        expected = spread(nation, alone, table=table)["topdown_gdp"]
        np.testing.assert_allclose(parts.sel(shock=name), expected, rtol=2e-3)


def test_a_dynamic_run_is_followed_period_by_period(economy, tmp_path):
    result = termcore.simulate(
        database=economy,
        plugins=["topdown", "dynamics"],
        dynamics={"periods": 3, "start": "2020"},
        shocks={"aprim[Ind1, Reg1] @ 2021..2022": 10},
        topdown={"table": subregion_table(economy, tmp_path), "shocks": {"ports[*, Reg2_0]": 30}},
        out=tmp_path / "run",
    )
    assert abs(result["topdown_gdp[Reg1, 2020]"]).max() < 1e-6
    assert result["topdown_gdp[Reg1, 2021]"].min() < -1
    assert result["topdown_gdp[Reg2_0, 2020]"] > 0.01  # the baseline has no port shock
    parts = result["topdown_gdp_parts"].sum("TOPDOWNPART")
    np.testing.assert_allclose(parts, result["topdown_gdp"], atol=1e-9)
    levels = result["topdown_base_income[Reg1]"] * (100 + result.baseline["topdown_gdp[Reg1]"])
    mean = result["topdown_gdp[Reg1]"].weighted(levels).mean("SUBREG")
    np.testing.assert_allclose(mean, result["xgdpexp[Reg1]"], atol=1e-9)
    assert "Why employment changes, 202" in (tmp_path / "run/report.html").read_text("utf-8")
