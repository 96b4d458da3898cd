"""The bundled US databases, against published totals and common sense."""

from pathlib import Path

import numpy as np
import pytest

import termcore
from prepare.us.farms import farm_receipts, finer_receipts
from prepare.us.published import Published
from prepare.us.states import read_state_accounts
from termcore import build_database as build
from termcore.builder.national_schema import NATIONAL
from termcore.database import identity_gaps
from termcore.datasets import RECIPES
from termcore.formats.databases import read_database

EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "us"
MARGINS = ("Wholesale", "Retail", "TruckTrans", "RailTrans", "WaterTrans", "AirTrans", "Pipelines")


@pytest.fixture(scope="module", params=["us", "us-detail"])
def database(request):
    return termcore.load(request.param)


@pytest.fixture(scope="module")
def us():
    return termcore.load("us")


@pytest.fixture(scope="module")
def national():
    return read_database(RECIPES["us"].with_name("national.nc"), NATIONAL)


@pytest.fixture(scope="module")
def published(shared):
    return Published.at(shared)


def factor_income(db):
    return db["wages"].sum("OCC") + db["capital_income"] + db["land_income"]


def value_added(db):
    return (factor_income(db) + db["production_tax"]).sum("IND")


def gdp(db):
    return value_added(db) + db["tax"].sum(["COM", "SRC", "USR"])


def labels(db, axis, name):
    return [db.sets[axis].labels[k] for k in db.sets[axis].find(name)]


def assert_balanced(db):
    assert max(gap.relative for gap in identity_gaps(db)) < 1e-9


def test_every_identity_holds(database):
    assert_balanced(database)


def test_national_totals_are_beas(database):
    bought = (database["use"] + database["tax"]).sum(["COM", "SRC", "REG"])
    assert gdp(database).sum() == pytest.approx(19_612_000, rel=1e-4)
    assert bought.sel(USR="Hou") == pytest.approx(13_290_633, rel=1e-4)
    assert database["wages"].sum() == pytest.approx(10_434_981, rel=1e-3)
    assert database["jobs"].sum() == pytest.approx(196_825_300, rel=1e-3)
    assert database["population"].sum() == 325_147_121


@pytest.mark.parametrize("measure", [value_added, gdp])
def test_each_state_has_its_published_share(database, published, measure):
    ours, theirs = measure(database).to_series(), read_state_accounts(published).gdp.loc["1"]
    ratio = (ours / ours.sum()) / (theirs / theirs.sum())
    assert len(ratio) == 51
    assert ratio.between(0.97, 1.03).all(), ratio.sort_values()


def test_there_are_seven_margins_of_the_published_size(database):
    assert database.sets["MAR"].labels == MARGINS
    used = database["trade_margins"].sum(["COM", "SRC", "ORG", "REG"])
    # BEA's totals also hold the margins on stocks, a tenth of those of pipelines.
    in_supply_table = [1_718_990, 1_545_941, 281_589, 68_590, 9_506, 6_225]
    assert used.values[:6] == pytest.approx(in_supply_table, rel=0.01)


def test_duties_are_counted_once(national, published):
    supply = published.matrix("supply")
    assert national["duties"].sum() == pytest.approx(38_513, rel=0.005)
    assert national["tax"].sum() == pytest.approx(supply.at["T017", "T015"], rel=0.001)
    steel = national["basic"].sel(COM="IronSteel", SRC="imp").sum()
    rate = supply.at["331110", "MDTY"] / supply.at["331110", "MCIF"]
    assert national["duties"].sel(COM="IronSteel") / steel == pytest.approx(rate, rel=0.01)
    assert (national["tax"].sel(SRC="imp").sum("USR") >= 0.99 * national["duties"]).all()


def test_names_select_what_users_expect(database):
    assert max(map(len, database.sets["COM"].labels)) <= 12
    assert labels(database, "REG", "Iowa") == labels(database, "REG", "19") == ["IA"]
    assert len(labels(database, "REG", "Midwest")) == 12
    assert labels(database, "IND", "441") == labels(database, "IND", "4A0") == ["Retail"]
    assert labels(database, "IND", "111CA") == labels(database, "IND", "farms")
    goods, services = (labels(database, "COM", name) for name in ("Goods", "Services"))
    assert sorted(goods + services) == sorted(database.sets["COM"].labels)


def test_every_bea_code_selects_something(database, published):
    codes = published.table("concordances/bea_codes_2017.csv").query("kind == 'Commodity'")
    levels = ["Summary", "Detail"] if len(database.sets["COM"]) > 100 else ["Summary"]
    wanted = codes.loc[codes["level"].isin(levels), "code"]
    assert [code for code in wanted if not database.sets["COM"].find(code)] in ([], ["4200ID"])


def test_the_summary_is_the_detail_added_up(us):
    detail = termcore.load("us-detail")
    for code in ("111CA", "331", "3361MV", "HS", "621"):
        parts = factor_income(detail).sel(IND=labels(detail, "IND", code)).sum("IND")
        whole = factor_income(us).sel(IND=labels(us, "IND", code)).sum("IND")
        assert parts.values == pytest.approx(whole.values, rel=1e-6)


def test_cost_shares_are_plausible(database):
    income, output = factor_income(database), database["make"].sum("COM") + database["stocks"]
    present = output.values > 0
    assert ((income.values > 0) == present).all()
    assert (database["capital_income"].values[present] / income.values[present]).min() > 0.01
    assert (income.sum("REG") / output.sum("REG")).min() > 0.03
    assert (
        database["invest"].sum(["COM", "REG"]) / database["capital_income"].sum("REG")
    ).max() < 2


def test_homes_and_personal_services_are_bought_at_home(database):
    def home_share(name):
        trade = database["trade"].sel(COM=labels(database, "COM", name), SRC="dom").sum("COM")
        return np.trace(trade.values) / trade.sum()

    assert home_share("HS") > 0.99
    assert min(map(home_share, ["23", "GSLG"])) > 0.95
    assert min(map(home_share, ["621", "722"])) > 0.85
    assert home_share("22") > 0.8  # some power and gas do cross state lines
    assert home_share("3361MV") < 0.5


@pytest.mark.parametrize("state", ["HI", "AK"])
def test_islands_use_plausible_transport(database, state):
    rate = database["trade_margins"].sum(["COM", "SRC", "ORG"]) / gdp(database)
    usual = database["trade_margins"].sum(["COM", "SRC", "ORG", "REG"]) / gdp(database).sum()
    against_nation = (rate.sel(REG=state) / usual).to_series()
    assert against_nation["TruckTrans"] < 1.2
    assert against_nation["WaterTrans"] > 5
    assert against_nation["RailTrans"] <= {"HI": 0, "AK": 1}[state]
    trucking = database["make"].sel(COM="TruckTrans", REG=state).sum()
    used = database["trade_margins"].sel(MAR="TruckTrans", REG=state).sum()
    assert 0.5 < used / trucking < 2


def test_farm_output_follows_cash_receipts(us, published):
    sold, made = farm_receipts(published).sum(), us["make"].sel(COM="Farms").sum("IND").to_series()
    large = sold.nlargest(15).index
    assert ((made / made.sum()) / (sold / sold.sum()))[large].between(0.8, 1.2).all()


@pytest.mark.parametrize("closure", [pytest.param("short-run", marks=pytest.mark.slow), "long-run"])
def test_the_detail_solves_a_drought(closure):
    result = termcore.simulate(
        database="us-detail", closure=closure, shocks={"aprim[111CA, IA|NE|KS]": 20}
    )
    grains = result["xtot[Grains, *]"].to_series()
    assert (grains[["IA", "NE", "KS"]] < -5).all()
    assert grains["ND"] > 0
    assert result.run["evaluations"] <= 100
    assert -0.1 < result["NatMacro[RealGDP]"] < 0


def test_farms_split_by_receipts_and_add_back(published):
    farms, detail = termcore.load("us-farms"), termcore.load("us-detail")
    assert_balanced(farms)
    for code, receipts in finer_receipts(published).items():
        made = farms["make"].sel(COM=list(receipts.index)).sum("IND").to_pandas()
        whole = float(detail["make"].sel(COM=labels(detail, "COM", code)).sum())
        assert made.sum().sum() == pytest.approx(whole, rel=1e-9)
        shares = receipts.sum(axis=1) / receipts.sum().sum()
        assert (made.sum(axis=1) / whole).values == pytest.approx(shares.values, abs=0.005)
    leaders = farms["make"].sum("IND").idxmax("REG").sel(COM=["Wheat", "Rice", "Corn", "Hogs"])
    assert list(leaders.values) == ["ND", "AR", "IA", "IA"]


def test_quintiles_spend_as_the_survey_says():
    recipe = {"extends": "us-quintiles", "sectors": {"keep": ["Tobacco", "Hotels"], "rest": "Rest"}}
    quintiles = build(recipe).database
    assert_balanced(quintiles)
    spent = quintiles["household_purchases"].sum("REG")
    budget = spent / spent.sum("COM")
    assert (spent.sum("COM").diff("HOU") > 0).all()
    assert (budget.sel(COM="Tobacco").diff("HOU") < 0).all()
    assert budget.sel(COM="Hotels", HOU="Q5") > 1.5 * budget.sel(COM="Hotels", HOU="Q1")


def test_iowa_in_two_adds_back_to_iowa(us):
    split = build(EXAMPLES / "iowa-split.toml").database
    assert_balanced(split)
    halves = factor_income(split).sel(REG=["WestIowa", "EastIowa"])
    assert halves.sum("REG").values == pytest.approx(factor_income(us).sel(REG="IA"), rel=1e-6)
    west, east = halves.sel(IND="Farms").values
    assert west > east > 0


def test_districts_have_equal_numbers_of_people():
    districts = build(EXAMPLES / "districts.toml").database
    assert_balanced(districts)
    for state, seats in (("MD", 8), ("VA", 11)):
        people = districts["population"].sel(REG=labels(districts, "REG", state))
        assert len(people) == seats
        assert people.max() / people.min() < 1.05


def test_county_groups_cover_every_county_and_product():
    """Only the groups of one state are built, as all 365 need 6 GB."""
    recipe = str(EXAMPLES / "county-groups.toml")
    texas = build({"extends": recipe, "regions": {"keep": ["TX"], "rest": "RestUS"}}).database
    assert_balanced(texas)
    assert len(texas.sets["COM"]) == 161
    assert len(texas.sets["REG"]) > 20
    assert texas.sets["MAR"].labels == MARGINS
    groups = Published(EXAMPLES).table("county-groups.csv")
    assert (len(groups), groups["region"].nunique()) == (3142, 365)
