"""One small economy, published in every way that a recipe can describe, and three real cases."""

import numpy as np
import pandas as pd
import pytest
from national_cases import BEA, bought, built, imports, output, spending_gdp, widest_gap

from manual.tables.builder import WITH_IMPORTS, measure_misplaced_imports
from termcore.errors import InputError

GOODS = ["A", "B", "T"]
USERS = [*GOODS, "HH", "INV", "GOV", "EXP"]
DOMESTIC = np.array([[10, 20, 5, 40, 5, 0, 20], [8, 16, 4, 32, 24, 8, 28], [2, 1, 1, 9, 0, 3, 1.0]])
AT_HOME = np.array([1, 1, 1, 1, 1, 1, 0])
IMPORTED = DOMESTIC * [[0.25], [0.5], [0]] * AT_HOME
MARGINS = (DOMESTIC + IMPORTED) * [[0.2], [0.1], [0]]
TAX = (DOMESTIC + IMPORTED + MARGINS) * [[0.1], [0.05], [0]] * AT_HOME
SIGNED_MARGINS = np.vstack([MARGINS[:2], -MARGINS.sum(0)])
BASIC = DOMESTIC + IMPORTED + MARGINS - SIGNED_MARGINS
PURCHASERS = DOMESTIC + IMPORTED + MARGINS + TAX
OUTPUT = (BASIC - IMPORTED).sum(1)
ADDED = OUTPUT - PURCHASERS.sum(0)[:3]

USE = """
[national.use]
file = "use.csv"
commodities = "A..T"
industries = "A..T"
households = "HH"
investment = "INV"
government = "GOV"
exports = "EXP"
wages = "pay"
capital_income = "profit"
"""
SYMMETRIC = USE + 'prices = "basic"\ncovers = "total"\nproduct_tax = "tax"\nimports = "-IMP"\n'
SUPPLY = """
[national.supply]
file = "supply.csv"
imports = "IMP"
"""


def frame(values):
    return pd.DataFrame(values, GOODS, USERS)


def publish(folder, use):
    table = frame(use).assign(IMP=-IMPORTED.sum(1))
    table.loc["imported", USERS] = IMPORTED.sum(0)
    table.loc["tax", USERS] = TAX.sum(0)
    table.loc["pay", GOODS], table.loc["profit", GOODS] = 0.6 * ADDED, 0.4 * ADDED
    table.to_csv(folder / "use.csv")
    supply = pd.DataFrame(np.diag(OUTPUT), GOODS, GOODS)
    supply = supply.assign(IMP=IMPORTED.sum(1), TTM=SIGNED_MARGINS.sum(1), TLS=TAX.sum(1))
    supply.iloc[::-1].to_csv(folder / "supply.csv")
    supply.T.to_csv(folder / "make.csv")
    for name, values in {"imp": IMPORTED, "tls": TAX, "ttm": SIGNED_MARGINS}.items():
        frame(values).iloc[::-1, ::-1].to_csv(folder / f"{name}.csv")
    return table


def matrix(name, file):
    return f'[national.{name}_matrix]\nfile = "{file}.csv"\n'


def prices(kind, covers="total"):
    return f'{USE}prices = "{kind}"\ncovers = "{covers}"\n'


COLUMNS = 'product_tax = "TLS"\nmargins = "TTM"\n'
MATRICES = matrix("import", "imp") + matrix("tax", "tls") + matrix("margin", "ttm")
MAKE = SUPPLY.replace("supply.csv", "make.csv") + "transposed = true\n"


@pytest.mark.parametrize(
    ("use", "recipe"),
    [
        (PURCHASERS, prices("purchasers") + SUPPLY + COLUMNS),
        (PURCHASERS, prices("purchasers") + MAKE + COLUMNS),
        (PURCHASERS, prices("purchasers") + SUPPLY + MATRICES),
        (BASIC, prices("basic") + MATRICES),
        (BASIC, prices("basic") + 'product_tax = "tax"\n' + SUPPLY + COLUMNS),
        (BASIC - IMPORTED, prices("basic", "domestic") + MATRICES),
        (BASIC + TAX, prices("producers") + SUPPLY + MATRICES),
    ],
)
def test_every_way_of_publishing_an_economy_gives_that_economy(tmp_path, use, recipe):
    publish(tmp_path, use)
    database, _ = built(recipe, tmp_path)
    np.testing.assert_allclose(database["basic"], np.stack([DOMESTIC, IMPORTED], 1), atol=1e-7)
    np.testing.assert_allclose(database["margins"].sum(["SRC", "MAR"]), MARGINS, atol=1e-7)
    np.testing.assert_allclose(database["tax"].sum("SRC"), TAX, atol=1e-7)
    np.testing.assert_allclose(output(database), OUTPUT)


def test_assumed_margins_and_imports_keep_each_users_totals(tmp_path):
    publish(tmp_path, BASIC - IMPORTED)
    recipe = "[national]\nimport_mix = { A = 0.3 }\n" + prices("basic", "domestic")
    recipe += 'imports = "imported"\nproduct_tax = "tax"\n'
    recipe += '[national.margins]\ngoods = ["A", "B"]\nshares = { T = 0.5 }'
    database, report = built(recipe, tmp_path)
    np.testing.assert_allclose(bought(database).sum("COM"), PURCHASERS.sum(0))
    np.testing.assert_allclose(database["margins"].sum(["COM", "SRC", "MAR"]), BASIC[2] / 2)
    assert imports(database).loc["A"] == pytest.approx(0.3 * IMPORTED.sum())
    assert "Imports are known only by user" in report


def test_an_untidy_workbook_with_names_types_and_an_investment_matrix(tmp_path):
    table = publish(tmp_path, BASIC).replace(0, "-")
    table.to_excel(tmp_path / "use.xlsx", sheet_name="2020", startrow=3, startcol=1)
    (tmp_path / "names.csv").write_text("code;label;title;group\na;Farm;Farms;Goods\nB;Mill;;Goods")
    (tmp_path / "invest.csv").write_text(",B,A\nA,1,0\nB,1,3\n")
    recipe = (
        '[national]\nsectors = "names.csv"\nscale = 1000\nunit = "euros"\nland_share = { A = 0.25 }'
        + SYMMETRIC.replace("use.csv", "use.xlsx")
        .replace('commodities = "A..T"', 'commodities = "B5:B7"')
        .replace('"HH"', '{ Rich = "F:F" }')
        .replace('"pay"', '{ Staff = "10:10" }')
        + matrix("investment", "invest")
        + 'commodities = "A..B"\nindustries = "B..A"'
    )
    database, _ = built(recipe, tmp_path)
    assert database.sets["IND"].groups == {"Goods": ("Farm", "Mill")}
    assert (database.sets["HOU"].labels, database.sets["OCC"].labels) == (("Rich",), ("Staff",))
    np.testing.assert_allclose(output(database), 1000 * OUTPUT)
    assert database["land_income"].loc["Farm"] == pytest.approx(100 * ADDED[0])
    invested = database["invest"].loc["Mill"]
    np.testing.assert_allclose(invested / invested.sum(), [0.75, 0.25, 0])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"profit"', '"profits"', "no row is labelled 'profits'. Did you mean 'profit'"),
        ('"profit"', '"pay"', "the row pay is already in `wages`"),
        ('"profit"', '"imported"', "out of balance .* has sales"),
        ('"-IMP"', '"IMP"', "put a minus before the label"),
        ('industries = "A..T"', 'industries = "A..HH"', "not symmetric: HH"),
        ('industries = "A..T"', 'industries = "T..A"', "is backwards"),
        ('industries = "A..T"', 'industries = "B1:D4"', "the cells of their labels"),
        ('"pay"', '"90:90"', "not a range of this sheet's rows"),
        ('"basic"', '"purchasers"', "needs the columns `margins`"),
        ('imports = "-IMP"', "", "needs the column `imports`"),
        ("[national.use]", '[national]\ndatabase = "use.csv"\n[national.use]', "also have use"),
    ],
)
def test_a_wrong_recipe_is_refused_with_its_cause(tmp_path, old, new, words):
    publish(tmp_path, BASIC)
    with pytest.raises(InputError, match=words):
        built(SYMMETRIC.replace(old, new), tmp_path)


def test_a_suppressed_cell_is_not_taken_for_zero(tmp_path):
    table = publish(tmp_path, BASIC).astype(object)
    table.loc["B", "HH"] = "(D)"
    table.to_csv(tmp_path / "use.csv")
    with pytest.raises(InputError, match=r"cell E3.*marks an unknown value"):
        built(SYMMETRIC, tmp_path)


def test_chinas_workbook_as_published(shared):
    recipe = """
        [national]
        scale = 0.01
        [national.use]
        file = "nbs_io_basic_matrix_0101.xls"
        prices = "producers"
        covers = "total"
        commodities = "01..42"
        industries = "01..42"
        titles = "B:B"
        households = { Rural = "农村居民", Urban = "FU102" }
        government = "FU103"
        investment = "FU201"
        stocks = ["FU202", "ERR"]
        exports = "EX"
        imports = "IM"
        wages = "VA001"
        production_tax = "VA002"
        capital_income = "VA003..VA004"
    """
    database, _ = built(recipe, shared / "china/as_published")
    detailed = pd.read_csv(shared / "china/national_io/io_2007_135.csv", index_col=0).iloc[:, 2:]
    assert spending_gdp(database) == pytest.approx(detailed.loc["TVA"][:135].sum() / 100)
    rural = database["household_purchases"].sel(HOU="Rural").sum()
    assert rural == pytest.approx(detailed["FU101"][:135].sum() / 100)
    assert database.sets["COM"].find("教育") == (38,)
    assert widest_gap(database) < 1e-12


@pytest.mark.parametrize("diagonal", ["false", "true"])
def test_beas_supply_and_use_tables(shared, diagonal):
    folder = shared / "us/national"
    recipe = f"[national]\ndiagonal = {diagonal}\n" + BEA.replace("YEAR", "2017")
    database, _ = built(recipe, folder)
    supply = pd.read_csv(folder / "summary_2017_supply.csv", index_col=0)
    assert spending_gdp(database) == pytest.approx(19_612_097, rel=1e-6)
    assert database["duties"].sum() == pytest.approx(supply.loc["T017", "MDTY"], rel=2e-3)
    on_food = database["margins"].loc["311FT"].sum()
    assert on_food == pytest.approx(supply.loc["311FT", ["Trade", "Trans"]].sum(), rel=1e-4)
    assert not database["margins"].sel(MAR="445").drop_sel(USR="Hou").any()
    assert len(database.sets["IND"]) == (73 if diagonal == "true" else 71)
    assert widest_gap(database) < 1e-12


@pytest.mark.parametrize("country", WITH_IMPORTS)
def test_weights_improve_the_guess_of_imports_from_user_totals(shared, country):
    weighted, plain = measure_misplaced_imports(country)
    assert weighted < 0.8 * plain


def test_beas_make_use_and_import_tables_at_producers_prices(shared):
    recipe = """
        [national.use]
        file = "summary_2017_use_producer_before_redef.csv"
        prices = "producers"
        covers = "total"
        commodities = "111CA..Other"
        industries = "111CA..GSLE"
        households = "F010"
        investment = [
            "F02S", "F02E", "F02N", "F02R", "F06S", "F06E", "F06N",
            "F07S", "F07E", "F07N", "F10S", "F10E", "F10N",
        ]
        government = ["F06C", "F07C", "F10C"]
        stocks = "F030"
        exports = "F040"
        imports = "-F050"
        wages = "V001"
        capital_income = "V003"
        production_tax = "V002"
        [national.supply]
        file = "summary_2017_make_before_redef.csv"
        transposed = true
        [national.import_matrix]
        file = "summary_2017_import_before_redef.csv"
        commodities = "111CA..Other"
    """
    folder = shared / "us/national"
    database, _ = built(recipe, folder)
    published = pd.read_csv(folder / "summary_2017_import_before_redef.csv", index_col=0)
    assert spending_gdp(database) == pytest.approx(19_612_097, rel=1e-5)
    crude = database["basic"].loc["211", "imp", "324"]
    assert crude == pytest.approx(published.loc["211", "324"], rel=1e-3)
