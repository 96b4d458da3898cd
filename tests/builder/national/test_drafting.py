"""Drafted recipes build the table's GDP, for the layouts of several statistical offices."""

import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from published_cases import (
    ADDED,
    CODES,
    FINAL,
    GDP,
    HEADINGS,
    OUTPUT,
    SUPPLY,
    TITLES,
    USE,
    assert_same,
    list_cells,
    list_rows,
    list_sdmx,
    list_tsv,
    write_book,
    write_rows,
)

import termcore
from manual.tables.builder import DRAFTED, build_draft
from termcore.builder.national.flows import gdp

pytestmark = pytest.mark.usefixtures("plain")

# A symmetric table at basic prices, of total use and of its imported part.
TOTAL = USE.loc[CODES].copy()
TOTAL["P3_S14"] -= SUPPLY["OTTM"] + SUPPLY["D21X31"]
TAX = pd.Series({"P3_S14": 80.0}).reindex(TOTAL.columns, fill_value=0)
IMPORTED = TOTAL.assign(P52=0, P6=0).pipe(lambda t: t.mul(SUPPLY["P7"] / t.sum(axis=1), axis=0))
WAGES, SURPLUS = USE.loc["D1", CODES], USE.loc["B2A3G", CODES]


def stack(table, **rows):
    return pd.concat([table, pd.DataFrame(rows).T])


def draft(tables, **options):
    """The national database of the unedited draft, and the recipe."""
    drafted = termcore.draft_recipe(tables, "new", **options)
    text = drafted.path.read_text("utf-8")
    assert drafted.fault == "", text
    assert "NOT " not in text, text
    assert [note.text for note in drafted.report.notes if note.kind == "odd"] == []
    return termcore.build_database(drafted.path).national, tomllib.loads(text)["national"]


def assert_economy(database, sectors=6):
    flows = database.arrays
    found = gdp(flows), flows["basic"][:, 1].sum(), flows["wages"].sum(), len(database.sets["COM"])
    assert found == pytest.approx((GDP, 299, WAGES.sum(), sectors))


def test_supply_and_use_tables_in_either_order(plain):
    database, recipe = draft(["supply.csv", "use.csv"])
    assert_same(database, plain)
    assert recipe["use"]["file"] == "../use.csv"


@pytest.mark.parametrize("layout", [list_tsv, list_sdmx, lambda table: list_sdmx(table, True)])
def test_eurostats_downloads_with_their_totals_and_parts(plain, layout):
    use = stack(
        USE, B1G=ADDED, D11=0.8 * WAGES, B2A3N=0.7 * SURPLUS, P51C=0.3 * SURPLUS, B3G=0.1 * SURPLUS,
        P1=OUTPUT, CPA_TOTAL=USE.loc[CODES].sum(),
    )  # fmt: skip
    use = use.assign(P3=use.P3_S13 + use.P3_S14, P6_B0=0.4 * use.P6, P5=use.P51G + use.P52)
    write_rows("use.csv", layout(use.assign(TOTAL=use[CODES].sum(axis=1))), "\t")
    write_rows(
        "supply.csv", layout(SUPPLY.assign(P7_D0=0.5 * SUPPLY.P7, TS_BP=OUTPUT + SUPPLY.P7)), "\t"
    )
    database, recipe = draft(["use.csv", "supply.csv"])
    assert_same(database, plain)
    assert (recipe["unit"], recipe["year"]) == ("million EUR", 2020)


def test_eurostats_symmetric_table_with_its_domestic_and_imported_parts():
    parts = {
        "TOTAL": stack(TOTAL, D21X31=TAX, D1=WAGES, B2A3G=SURPLUS, P7=SUPPLY.P7),
        "DOM": stack(TOTAL - IMPORTED, IMP=IMPORTED.sum(), D21X31=TAX, D1=WAGES, B2A3G=SURPLUS),
        "IMP": IMPORTED,
    }
    rows = [(kind, *cell) for kind, table in parts.items() for cell in list_cells(table)]
    write_rows("io.csv", [("stk_flow", "prd_ava", "prd_use", "OBS_VALUE"), *rows])
    database, recipe = draft("io.csv")
    assert_economy(database)
    assert recipe["import_matrix"]["where"] == {"stk_flow": "IMP"}
    assert database.arrays["basic"][:, 1].sum(1) == pytest.approx(SUPPLY.P7)
    Path("new/recipe.toml").unlink()
    assert_economy(draft("io.csv", where={"stk_flow": "TOTAL"})[0])


def test_the_oecds_table_of_domestic_and_imported_rows_with_one_row_of_value_added():
    final = dict(zip(FINAL, ["HFCE", "GGFC", "GFCF", "INVNT", "EXPO"], strict=True))
    both = [
        (TOTAL - IMPORTED).add_prefix("DOM_", axis=0),
        IMPORTED.assign(IMPO=-SUPPLY.P7).add_prefix("IMP_", axis=0),
    ]
    stack(pd.concat(both), TXS_INT_FNL=TAX, VALU=ADDED, OUTPUT=OUTPUT).rename(columns=final).to_csv(
        "io.csv"
    )
    database, recipe = draft("io.csv")
    assert gdp(database.arrays) == pytest.approx(GDP)
    assert database.sets["COM"].labels == tuple(CODES)
    assert database.arrays["basic"][:, 1].sum(1) == pytest.approx(SUPPLY.P7)
    assert recipe["wage_share"] == {"*": 0.55}


def test_a_workbook_in_the_style_of_the_abs():
    """Its codes are numbers, and its P1 is not the ESA's."""
    use = TOTAL - IMPORTED
    titles = [*TITLES.values(), "Total Industry Uses", "Households Final Consumption Expenditure"]
    titles += [
        "General Government Final Consumption Expenditure",
        "Private Gross Fixed Capital Formation",
    ]
    titles += ["Changes in Inventories", "Exports", "Total Supply"]
    codes = [101, 1101, 2601, 3901, 6701, 8010]
    rows = [
        *zip(codes, TITLES.values(), (row for _, row in use.iterrows()), strict=True),
        ("T1", "Total Intermediate Use", use.sum()),
        ("P1", "Compensation of employees", WAGES),
        ("P2", "Gross operating surplus & mixed income", SURPLUS),
        ("P3", "Taxes less subsidies on products", TAX),
        ("P6", "Competing imports", IMPORTED.sum()),
        ("T2", "Australian Production", OUTPUT),
    ]
    sheet = [["Table 5. Industry by industry flow table (basic prices) ($m), 2020-21"], []]
    sheet += [
        ["", "USE", *titles],
        ["", "SUPPLY", *codes, "T4", "Q1", "Q2", "Q3", "Q6", "Q7", "T6"],
    ]
    for code, title, row in rows:
        row = row.reindex(use.columns, fill_value=0)
        sheet.append([code, title, *row[CODES], row[CODES].sum(), *row[FINAL], row.sum()])
    write_book("io.xlsx", {"Contents": [["Table 5"]], "Table 5": [*sheet, [], ["© Commonwealth"]]})
    database, recipe = draft("io.xlsx")
    assert_economy(database)
    assert (recipe["use"]["wages"], recipe["unit"]) == ("P1", "$ million")


def test_a_long_file_in_the_style_of_statistics_canada(plain):
    names = {code: f"{title} [{code}]" for code, title in TITLES.items()} | {
        "P3_S14": "Food [PEC01100]",
        "P3_S13": "Defence services [CEG91100]",
        "P51G": "Construction, utilities [COB22000]",
        "P52": "Inventory additions, finished goods [INVAFG]",
        "P6": "International exports [INTEX]",
        "D1": "Wages and salaries [PRM500000]",
        "B2A3G": "Gross operating surplus [PRM800000]",
        "P7": "International imports [INTIM]",
        "D21X31": "Taxes on products",
        "OTTM": "Trade margins",
    }
    rows = [
        [
            "REF_DATE",
            "GEO",
            "Supply and use",
            "Industry",
            "Product",
            "UOM",
            "VECTOR",
            "VALUE",
            "STATUS",
        ]
    ]
    for place, factor in (("Canada", 1), ("Yukon", 0.01)):
        for kind, table in (("Supply", SUPPLY), ("Use", USE)):
            for row, column, value in list_cells(table):
                rows.append(
                    [
                        2020,
                        place,
                        kind,
                        names[column],
                        names[row],
                        "Dollars",
                        f"v{len(rows)}",
                        factor * value,
                        "",
                    ]
                )
    write_rows("sut.csv", rows, encoding="utf-8-sig")
    assert_same(draft("sut.csv")[0], plain)


def test_titles_alone_with_subtotals_and_a_sector_called_government():
    table = stack(TOTAL, D21X31=TAX, D1=WAGES, B2A3G=SURPLUS).assign(P7=-SUPPLY.P7)
    table.insert(2, "Goods", table.A01 + table.C10)
    table = pd.concat([table[:2], table[:2].sum().to_frame("Goods").T, table[2:]])
    names = HEADINGS | {"P85": "Government"}
    table.rename(index=names, columns=names).to_csv("io.csv", sep=";", decimal=",")
    assert_economy(draft("io.csv")[0])


def test_eurostats_workbook_with_titles_alone_and_a_column_of_flags_after_each():
    table = stack(TOTAL, D21X31=TAX, D1=WAGES, D11=0.8 * WAGES, B2A3G=SURPLUS, P7=SUPPLY.P7)
    names = HEADINGS | {"D11": "Wages and salaries"}
    rows = [["Symmetric table at basic prices"], ["Unit of measure", "", "Million euro"], []]
    rows += [
        ["INDUSE (Labels)", *(cell for c in table for cell in (names[c], ""))],
        ["PROD_NA (Labels)"],
    ]
    for code, row in table.astype(object).where(table.notna(), ":").iterrows():
        rows.append(
            [names[code], *(cell for value in row for cell in (value, "p" * (value != ":")))]
        )
    write_book("io.xlsx", {"Sheet 1": [*rows, [], ["Special value"], [":", "not available"]]})
    assert_economy(draft("io.xlsx")[0])


def test_labels_repeated_to_the_right_of_the_numbers(plain):
    write_rows("use.csv", [[*row, HEADINGS.get(row[0], "In English")] for row in list_rows(USE)])
    assert_same(draft(["use.csv", "supply.csv"])[0], plain)


def test_entries_that_differ_only_in_case_are_one_table(plain):
    rows = list_sdmx(USE)
    rows[1][0] = rows[1][0].lower()
    write_rows("use.csv", rows)
    assert_same(draft(["use.csv", "supply.csv"])[0], plain)


def test_capital_income_is_the_rest_where_the_parts_miss_the_total(plain):
    stack(USE.drop("B2A3G"), B2G=0.9 * SURPLUS, B1G=ADDED).to_csv("use.csv")
    assert_same(draft(["use.csv", "supply.csv"])[0], plain)


def test_a_heading_with_one_part_and_a_strange_row_are_no_products():
    def add_copy(table):
        table = table.assign(L68B=table.L68).rename(index={code: f"CPA_{code}" for code in CODES})
        return stack(table, CPA_L68B=table.loc["CPA_L68"])

    write_rows("use.csv", list_sdmx(stack(add_copy(USE), ZZ9={"A01": 5})))
    write_rows("supply.csv", list_sdmx(add_copy(SUPPLY)))
    drafted = termcore.draft_recipe(["use.csv", "supply.csv"], "new")
    assert 'NOT RECOGNISED: the row "ZZ9"' in drafted.path.read_text("utf-8")
    assert_economy(termcore.build_database(drafted.path).national)


def test_tables_over_several_sheets(plain):
    parts = {
        "output": SUPPLY[CODES], "imports": SUPPLY[["P7"]], "valuation": SUPPLY[["D21X31", "OTTM"]],
        "inner": USE.loc[CODES, CODES], "final": USE.loc[CODES, FINAL],
        "added": USE.loc[["D1", "B2A3G"], CODES],
    }  # fmt: skip
    write_book("sut.xlsx", {title: list_rows(part) for title, part in parts.items()})
    assert_same(draft("sut.xlsx")[0], plain)


def test_what_is_not_recognised_is_left_to_the_user(command):
    table = stack(TOTAL, D21X31=TAX, D1=WAGES, B2A3G=SURPLUS).assign(P7=-SUPPLY.P7)
    table.rename(columns={"P3_S13": "Julkinen kulutus"}).to_csv("io.csv")
    assert "The draft does not build yet" in command("init", "--from", "io.csv")
    text = Path("recipe.toml").read_text("utf-8")
    assert 'NOT RECOGNISED: the column "Julkinen kulutus"' in text
    guessed = [line for line in text.splitlines() if re.match(r"(?!title|file)\w+ = ", line)]
    assert all("# CONFIRM: " in line for line in guessed)
    Path("recipe.toml").write_text(
        text.replace("government = []", 'government = "Julkinen kulutus"'), "utf-8"
    )
    assert "GDP of 1,192" in command("build", "recipe.toml", "--out", "national.nc")
    assert "already has recipe.toml" in command("init", "--from", "io.csv", status=2)
    assert "as in geo=DE" in command("init", "x", "--from", "io.csv", "--where", "DE", status=2)


@pytest.mark.parametrize("table", DRAFTED)
def test_real_tables_need_no_edit(shared, table):
    assert gdp(build_draft(table).national.arrays) == pytest.approx(DRAFTED[table][-1], rel=3e-6)
