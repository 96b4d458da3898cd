import numpy as np
import pytest
from regional_cases import assert_adds_back, shares
from splitting_cases import Country
from tourism_cases import GOODS, PACKAGES, VISITORS, Resort

import termcore
from termcore import InputError

AGGREGATE = {"keep": ["Shop", "Truck"], "rest": "Rest"}


@pytest.fixture
def resort(tmp_path):
    return Resort(tmp_path)


def output(database, industry):
    return database["make"].sel(IND=industry).sum("COM").values


def spending(national, user):
    return (national["basic"] + national["margins"].sum("MAR") + national["tax"]).sel(USR=user)


@pytest.mark.parametrize("seed", range(4))
def test_only_the_buyers_of_travel_change(tmp_path, seed):
    resort = Resort(tmp_path, seed, types=1 + seed % 2, secondary=0.1 * (seed > 1))
    tables = [{}, {"sectors": AGGREGATE}, {"regions": {"column": "state"}}][seed % 3]
    built, plain = resort.with_tourism(**tables), resort.without_tourism(**tables)
    assert_adds_back(built.database, built.national, 1e-9)
    new, old = built.national, plain.national
    for name in ("wages", "capital_income", "land_income", "production_tax"):
        np.testing.assert_allclose(built.database[name].sum("IND"), plain.database[name].sum("IND"))
    goods = list(old.sets["COM"].labels)
    for name in ("basic", "margins", "tax"):
        np.testing.assert_allclose(new[name].sum("USR").sel(COM=goods), old[name].sum("USR"))
    for user in ("Hou", "Exp"):
        assert spending(new, user).sum() == pytest.approx(float(spending(old, user).sum()))
    budgets = [table["household_purchases"] for table in (new, old)]
    np.testing.assert_allclose(*(budget.sum("COM") for budget in budgets))
    marginal = [
        (t["expenditure_elasticity"] * t["household_purchases"]).sum("COM") for t in (new, old)
    ]
    np.testing.assert_allclose(*marginal)


def test_a_package_is_its_shares_of_its_buyers_purchases(resort):
    old = resort.without_tourism().national
    exported, consumed = spending(old, "Exp").sum("SRC"), spending(old, "Hou")
    visitors = 0.9 * exported.sel(COM="Hotel") + 0.1 * exported.sel(COM="Farm")
    abroad = consumed.sel(COM="Hotel", SRC="imp") + 0.2 * consumed.sel(COM="Truck").sum()
    for tables in ({}, {"sectors": AGGREGATE}):
        database = resort.with_tourism(**tables).database
        assert output(database, "ExpTour").sum() == pytest.approx(float(visitors))
        assert output(database, "FgnHol").sum() == pytest.approx(float(abroad))


def test_travellers_are_placed_by_the_tables_and_their_proxies(tmp_path):
    resort = Resort(tmp_path, margins=0)
    resort.base["margins"] = {}
    database, plain = resort.with_tourism().database, resort.without_tourism().database
    np.testing.assert_allclose(shares(output(database, "ExpTour")), [0.1, 0.2, 0.2, 0, 0.5])
    np.testing.assert_allclose(shares(output(database, "ExpEdu")), [0.3, 0.1, 0.35, 0.25, 0])
    foreign = database["use"].sel(COM="Hotel", SRC="dom", USR=["ExpTour", "ExpEdu"]).sum("USR")
    left = (output(database, "Hotel") - foreign.values).clip(0)
    np.testing.assert_allclose(shares(output(database, "Holiday")), shares(left))
    for package in ("FgnHol", "ExpTour", "ExpEdu"):
        trade = database["trade"].sel(COM=package, SRC="dom").values
        np.testing.assert_allclose(trade, np.diag(output(database, package)), atol=1e-12)
    budgets = [each["household_purchases"].sum(["COM", "HOU"]) for each in (database, plain)]
    np.testing.assert_allclose(*budgets)


def test_rooms_are_taken_on_the_spot(resort):
    local, traded = (resort.with_tourism(tourism={"local": x}).database for x in (["Hotel"], []))
    at_home = [np.trace(each["trade"].sel(COM="Hotel", SRC="dom")) for each in (local, traded)]
    assert at_home[0] > at_home[1]
    national = resort.with_tourism().national["basic"].sel(COM="Hotel")
    travellers = national.sel(SRC="dom", USR=["Holiday", "ExpTour", "ExpEdu"]).sum()
    expected = 5 * (1 - float(travellers / national.sum()))
    assert local["origin_elasticity"].sel(COM="Hotel") == pytest.approx(expected)
    assert (traded["origin_elasticity"] == 5).all()


def test_it_builds_beside_the_plugins_that_split_sectors(tmp_path):
    country = Country(tmp_path)
    rows = [PACKAGES[0], ("Holiday", "Electricity", "dom", 0.2), ("ExpTour", "Mill", "dom", 0.5)]
    country.tables["tourism"] = {"packages": country.table("p.csv", rows), "lodging": ["Mill"]}
    alone = country.built(tourism={}).database
    together = country.built(tourism={}, electricity_split={}, water_transport={}).database
    for package in ("Holiday", "ExpTour"):
        assert output(together, package).sum() == pytest.approx(output(alone, package).sum())
    assert together["use"].sel(COM="CoalGen", USR="Holiday").sum() > 0


def test_a_package_may_be_empty_and_a_place_unlisted(resort):
    resort.table("packages.csv", [row for row in PACKAGES if row[0] in ("package", "ExpTour")])
    resort.table("visitors.csv", VISITORS[:3])
    built = resort.with_tourism()
    assert "visitors.csv does not list, so gives zero to, I1" in str(built.report)
    shocks = {"foreign_visitors": -20}
    result = termcore.simulate(database=built.database, plugins=["tourism"], shocks=shocks)
    assert np.isnan(result["student_spending"]).all()
    assert result["visitor_spending[N1]"] < 0


@pytest.mark.parametrize(
    ("file", "row", "message"),
    [
        ("packages.csv", ("Holiday", "Farm", "dom", 20), "10.*a share is from 0 to 1"),
        ("packages.csv", ("Holiday", "Farm", "dom", ""), "must be a number"),
        ("packages.csv", ("Holidy", "Farm", "dom", 0.1), "Did you mean.*Holiday"),
        ("packages.csv", ("Holiday", "Hotel", "both", 0.1), "given twice"),
        ("packages.csv", ("ExpTour", "College", "dom", 0.3), "ExpEdu in College add to more"),
        ("visitors.csv", ("N1", 5), "overlaps an earlier place"),
        ("visitors.csv", ("Atlantis", 5), "'Atlantis' is not in the places"),
        ("visitors.csv", ("N1", -5), "not negative"),
    ],
)
def test_faults_in_tables_are_named(resort, file, row, message):
    resort.table(file, [*(PACKAGES if file == "packages.csv" else VISITORS), row])
    with pytest.raises(InputError, match=message):
        resort.with_tourism()


def test_a_misspelt_column_is_mentioned(resort):
    resort.table("packages.csv", [("package", "commodity", "origin", "share"), PACKAGES[1]])
    with pytest.warns(UserWarning, match="no effect: 'origin'"):
        termcore.load(resort.recipe(), plugins=["tourism"])


def test_a_country_without_estimates_is_refused(resort):
    del resort.base["tourism"]
    with pytest.raises(InputError, match=r"\[tourism\] needs packages.*lodging"):
        resort.with_tourism()


def test_a_finished_database_is_refused_unless_it_has_the_packages(resort):
    plain, built = resort.without_tourism().database, resort.with_tourism().database
    with pytest.raises(InputError, match=r"lacks Holiday.*\[national\]"):
        termcore.simulate(database=plain, plugins=["tourism"])
    merged = termcore.aggregate(built, sectors={"keep": list(GOODS), "rest": "Travel"})
    with pytest.raises(InputError, match="Add the group Packages"):
        termcore.simulate(database=merged, plugins=["tourism"])
    kept = termcore.aggregate(built, sectors={"keep": ["Packages"], "rest": "Rest"})
    result = termcore.simulate(database=kept, plugins=["tourism"], shocks={"foreign_students": -9})
    assert result["student_spending[N1]"] < 0

    resort.base = {"rebalance": {"database": "start.nc"}}
    termcore.save(built, resort.folder / "start.nc")
    assert resort.with_tourism().database.sets["IND"].labels == built.sets["IND"].labels
    termcore.save(plain, resort.folder / "start.nc")
    with pytest.raises(InputError, match="cannot add them to a finished database"):
        resort.with_tourism()
