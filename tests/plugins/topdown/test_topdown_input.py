"""Users' tables and settings."""

import numpy as np
import pandas as pd
import pytest
from topdown_cases import assert_adds_up, spread, subregion_table

import termcore
from termcore import InputError

SHOCK = {"aprim[Ind1]": 10}
ALL = "Ind0,Ind1,Ind2,Ind3,Ind4"


def test_long_and_wide_tables_agree_whatever_their_order_and_units(nation, table, tmp_path):
    wide = pd.read_csv(table)
    long = wide.melt(["subregion", "region", "latitude", "longitude"], var_name="sector")
    long = long[long.value > 0].iloc[::-1].assign(value=lambda rows: rows.value * 1000)
    long.to_excel(tmp_path / "long.xlsx", index=False)
    one, other = (
        spread(nation, SHOCK, table=t)["topdown_output"] for t in (table, tmp_path / "long.xlsx")
    )
    np.testing.assert_allclose(other.sel(SUBREG=one.SUBREG), one, atol=1e-6)


def test_only_listed_or_chosen_regions_are_spread(economy, tmp_path):
    path = subregion_table(economy, tmp_path, count=2)
    chosen = spread(economy, SHOCK, table=path, within=["Reg1"])
    pd.read_csv(path).query("region == 'Reg1'").to_csv(path, index=False)
    listed = spread(economy, SHOCK, table=path)
    assert list(listed["topdown_gdp"].SUBREG) == ["Reg1_0", "Reg1_1"]
    np.testing.assert_allclose(listed["topdown_gdp"], chosen["topdown_gdp"])
    with pytest.raises(InputError, match="no sub-regions in Reg2"):
        spread(economy, table=path, within=["Reg2"])


def test_an_industry_without_activity_follows_the_others_with_a_warning(nation, table):
    pd.read_csv(table).drop(columns="Ind2").to_csv(table, index=False)
    with pytest.warns(UserWarning, match="no activity for Ind2"):
        result = spread(nation, SHOCK, table=table)
    assert_adds_up(result)


def test_a_stored_result_keeps_titles_and_its_section(nation, table, tmp_path):
    pd.read_csv(table).assign(title=["North <b>", "South", "East", "West"]).to_csv(
        table, index=False
    )
    result = spread(nation, SHOCK, table=table)
    result.save(tmp_path / "run")
    stored = termcore.load_result(tmp_path / "run")
    assert stored["topdown_gdp[south]"] == result["topdown_gdp[Reg0_1]"]
    page = (tmp_path / "run/report.html").read_text("utf-8")
    assert "Why employment changes" in page and "North <b>" not in page


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"name,region,{ALL}\n", "has no rows|holds no table"),
        (f"name,{ALL}\nA,1,1,1,1,1\n", "needs a column `region`"),
        (f"name,region,{ALL}\nA,Reg9,1,1,1,1,1\n", "'Reg9' is not in REG"),
        (f"name,region,{ALL}\n,Reg0,1,1,1,1,1\n", "must name a sub-region"),
        (f"name,region,{ALL}\nA,Reg0,1,-1,1,1,1\n", "0 or more"),
        (f"name,region,{ALL}\nA,Reg0,1,,1,1,1\n", "0 or more"),
        (f"name,region,{ALL}\nA,Reg0,1,1,1,1,1\na,Reg0,1,1,1,1,1\n", "counts Ind0 twice"),
        ("name,region,sector,value\nA,Reg0,Ind0,1\nA,Reg1,Ind1,1\n", "already has another region"),
        ("name,region,sector,value,year\nA,Reg0,Ind0,1,2020\n", "has a column 'year'"),
        ("name,region,Ind0\nA,Reg0,1\nTotal,Reg0,1\n", "a total is no sub-region"),
        ("name,region,Indd0\nA,Reg0,1\n", "no industry. Did you mean 'Ind0'"),
        ("name,region,Ind0,latitude\nA,Reg0,1,45\n", "both a latitude and a longitude"),
        ("name,region,Ind0,latitude,longitude\nA,Reg0,1,145,0\n", "from -90 to 90"),
        ("name,region,population\nA,Reg0,1\n", "has no activity"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*has no activity for")
def test_a_faulty_table_is_refused(economy, tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        spread(economy, table=tmp_path / "bad.csv")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"gamma": 1.5}, "gamma"),
        ({"beta": {"Com3": 2}}, "from 0 to 1"),
        ({"beta": {"Com33": 1}}, "Did you mean 'Com3'"),
        ({"source": "us"}, "leave out `source`"),
        ({"local": ["Com1"]}, "goes with sourcing"),
        ({"sourcing": "database"}, "regions of a TERM database"),
        ({"margins": {"islands": ["Reg0_1"]}}, "list the margins in `overland`"),
        ({"margins": {"islands": ["Atlantis"], "overland": ["Com3"]}}, "'Atlantis' is unknown"),
        ({"margins": {"weights": {"Reg0_1": {"Com3": -1}}}}, "negative"),
        ({"shocks_to_shares": {"port[Com1]": 1}}, "Did you mean 'ports'"),
        ({"shocks_to_shares": {"ports[Com1]": -100}}, "above -100"),
        ({"shocks_to_shares": {"ports[Com1]": 1, "ports[*, Reg0_1]": 1}}, "overlap"),
        ({"shocks_to_shares": {"sourcing[*, *, Reg0, Reg1]": 1}}, "Shock srctwist"),
    ],
)
def test_faulty_settings_are_refused(economy, tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        spread(economy, table=subregion_table(economy, tmp_path), **settings)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("national", "variable,value\nxtot[Ind0],1\n", "has none for Ind1, Ind2"),
        ("national", "variable,value\nxtot,1\nxtot[Ind0],1\n", "already has a value"),
        ("national", "variable,value\nxtot,-101\n", "-100% or more"),
        ("national", "variable,value\nxtot,1\nxhuo,1\n", "Did you mean 'xhou'"),
        ("ports", "name,exports\nReg0_0,1\nReg0_0,2\n", "listed twice"),
        ("ports", "name,sector,exports\nReg0_0,Com1,1\nReg0_0,Com1,2\n", "twice for Com1"),
        ("ports", "name,sector,exports\nReg0_0,Cm1,1\n", "Did you mean 'Com1'"),
        ("ports", "name,export\nReg0_0,1\n", "Did you mean 'exports'"),
        ("ports", "name,exports\nReg0,1\n", "is not in|is a group"),
        ("ports", "name,exports\nReg0_0,0\n", "not all zeros"),
    ],
)
def test_a_faulty_file_is_refused(nation, table, tmp_path, key, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        spread(nation, table=table, **{key: tmp_path / "bad.csv"})


def test_national_results_need_one_region_and_no_shocks(nation, economy, tmp_path):
    (tmp_path / "national.csv").write_text("variable,value\nxtot,1\n")
    for database, shocks, message in ((economy, None, "one region"), (nation, SHOCK, "place of")):
        table = subregion_table(database, tmp_path)
        with pytest.raises(InputError, match=message):
            spread(database, shocks, table=table, national=tmp_path / "national.csv")


def test_a_database_of_unknown_origin_needs_a_source(economy):
    with pytest.raises(InputError, match="name the recipe or finer database"):
        spread(economy)


def test_a_port_outside_the_regions_that_are_spread_is_mentioned(economy, tmp_path):
    (tmp_path / "ports.csv").write_text("name,sector,exports\nReg0_1,Com0,1\nReg1_2,Com1,1\n")
    files = {"table": subregion_table(economy, tmp_path), "ports": tmp_path / "ports.csv"}
    result = spread(economy, SHOCK, within=["Reg0"], **files)
    assert "the ports of Reg1_2, as their regions are not spread" in str(result.run)
