"""However a table is laid out and labelled, it gives the same database."""

import contextlib
import random
from pathlib import Path

import pytest
from published_cases import (
    CODES,
    FINAL,
    HEADINGS,
    SUPPLY,
    USE,
    assert_same,
    build,
    list_cells,
    list_rows,
    list_sdmx,
    list_tsv,
    publish,
    write_book,
    write_rows,
)

import termcore
from termcore import InputError

LONG = {"row": "prod_na", "column": "induse"}


def write_both(layout, **options):
    write_rows("use.csv", layout(USE), **options)
    write_rows("supply.csv", layout(SUPPLY), **options)


def build_both(**keys):
    return build(keys, keys).national


def with_decimal_commas(rows):
    return [
        [str(cell).replace(".", ",") if k else cell for k, cell in enumerate(row)] for row in rows
    ]


@pytest.mark.parametrize("order", ["rows", "columns", "shuffled"])
@pytest.mark.parametrize("headings", [("row", "column", "value"), ("Product", "Buyer", "Amount")])
def test_a_long_table_is_recognised_in_any_order(plain, order, headings):
    def layout(table):
        cells = sorted(list_cells(table), key=lambda cell: cell[order == "columns"])
        if order == "shuffled":
            random.Random(0).shuffle(cells)
        return [headings, *cells]

    write_both(layout)
    assert_same(build().national, plain)


def test_runs_of_names_follow_a_long_tables_own_order(plain):
    named = USE.rename(index=HEADINGS, columns=HEADINGS)
    write_rows("use.csv", [("from", "to", "value"), *list_cells(named)])
    SUPPLY.rename(index=HEADINGS, columns={code: HEADINGS[code] for code in CODES}).to_csv(
        "supply.csv"
    )
    keys = dict(
        zip(("households", "government", "investment", "stocks", "exports"), FINAL, strict=True)
    )
    use = {
        key: HEADINGS[code]
        for key, code in (keys | {"wages": "D1", "capital_income": "B2A3G"}).items()
    }
    run = dict.fromkeys(("commodities", "industries"), "Crops and livestock..Education")
    assert build(use | run).national.arrays["basic"] == pytest.approx(plain.arrays["basic"])


@pytest.mark.parametrize(
    ("separator", "encoding", "change"),
    [
        ("\t", "utf-8", list),
        (",", "utf-8-sig", list),
        (";", "cp1252", with_decimal_commas),
        (
            "\t",
            "utf-16",
            lambda rows: [["Supply and use, 2020"], [], *rows, [], ["Source: Eurostat"]],
        ),
    ],
)
def test_eurostats_tsv_however_it_is_saved(plain, separator, encoding, change):
    write_both(lambda table: change(list_tsv(table)), separator=separator, encoding=encoding)
    assert_same(build_both(value="2020", where={"geo": "XX"}), plain)


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize(
    "keys", [LONG | {"value": "2020"}, {"where": {"TIME_PERIOD": 2020, "geo": "XX"}}]
)
def test_sdmx_csv(plain, labelled, keys):
    write_both(lambda table: list_sdmx(table, labelled))
    assert_same(build_both(**keys), plain)


def test_a_file_of_many_tables_says_how_to_choose(plain):
    write_both(list_tsv, separator="\t")
    with pytest.raises(InputError, match=r"key `value`. Choose from 2019, 2020, 2021"):
        build()
    with pytest.raises(InputError, match=r'line 3: .* second time.*where = { "geo" = "YY" }'):
        build_both(value="2020")


@pytest.mark.parametrize("layout", [list_tsv, list_sdmx])
def test_a_confidential_cell_is_not_taken_for_zero(plain, layout):
    rows = layout(USE)
    if layout is list_tsv:
        rows[3][2] = ": c"
    else:
        rows[2][-2:] = ["", "c"]
    write_rows("use.csv", rows, "\t")
    keys = {"value": "2020", "where": {"geo": "XX"}}
    with pytest.raises(InputError, match=r"use.csv, line [34]: ': c' marks an unknown value"):
        build(keys)


def test_the_recipe_says_what_a_mark_means(plain):
    publish(USE.astype(object).replace(0, "x"))
    with pytest.raises(InputError, match=r'zero = \["x"\]'):
        build()
    assert_same(build({"zero": "x"}).national, plain)
    publish(USE.astype(object).replace(0, "-"))
    with pytest.raises(InputError, match="'-' marks an unknown value"):
        build({"suppressed": "-"})


def test_one_of_a_stack_of_matrices(plain):
    heading, *rows = list_rows(USE)
    others = [["YY", *row] for row in list_rows(2 * USE)[1:]]
    write_rows("use.csv", [["country", *heading], *others, *(["XX", *row] for row in rows)])
    assert_same(build({"where": {"country": "XX"}}).national, plain)
    with pytest.raises(InputError, match="choose one with `where`"):
        build()


def list_parts():
    """Each in its own order, with its own titles and its own total."""
    inner, final = USE.loc[CODES, CODES], USE.loc[CODES[::-1], FINAL]
    return {
        "inner": [["Table 1, 2020"], [], *list_rows(inner.assign(Total=inner.sum(axis=1)))],
        "final": list_rows(final.assign(Total=final.sum(axis=1)), titles=True),
        "added": [*list_rows(USE.loc[["D1", "B2A3G"], CODES[::-1]]), [], ["Source: invented"]],
    }


def test_a_table_over_several_sheets_or_files(plain):
    write_book("book.xlsx", parts := list_parts())
    assert_same(build({"file": "book.xlsx", "sheet": list(parts)}).national, plain)
    write_rows("final.csv", parts["final"], ";")
    files = [
        {"file": "book.xlsx", "sheet": "inner"},
        "final.csv",
        {"file": "book.xlsx", "sheet": "added"},
    ]
    assert_same(build({"file": files}).national, plain)


def test_sheets_that_disagree_are_refused_by_cell(plain):
    write_book("book.xlsx", {"a": list_rows(USE), "b": list_rows(USE.loc[CODES, ["P6"]] + 1)})
    with pytest.raises(InputError, match=r"'a', cell L2 has 45, but .*'b', cell B2 has 46"):
        build({"file": "book.xlsx", "sheet": ["a", "b"]})


@pytest.mark.parametrize("form", ["{} {}", "{} - {}", "{}: {}", "{1} [{0}]", "{1} ({0})"])
def test_a_code_and_a_title_in_one_cell(plain, form):
    both = {code: form.format(code, title) for code, title in HEADINGS.items()}
    publish(USE.rename(index=both, columns=both))
    write_rows(
        "names.csv",
        [("code", "group"), ("Crops and livestock..C10", "Goods"), (both["P85"], "Public")],
    )
    database = build({"exports": "Exports"}, sectors="names.csv").national
    assert_same(database, plain)
    assert database.sets["COM"].titles[1] == "Food products"
    assert database.sets["COM"].groups == {"Goods": ("A01", "C10"), "Public": ("P85",)}


def test_a_supply_table_may_name_sectors_by_their_titles(plain):
    write_rows("use.csv", list_rows(USE, titles=True))
    titles = {code: HEADINGS[code] for code in CODES}
    SUPPLY.rename(index=titles, columns=titles).to_csv("supply.csv")
    assert_same(build({"titles": "B:B"}).national, plain)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "rows",
    [list_tsv(USE, ["XX"]), list_sdmx(USE, True), list_rows(USE, True), list_parts()["final"]],
    ids=["tsv", "sdmx", "matrix", "part"],
)
def test_a_mangled_file_is_read_or_refused_but_never_crashes(plain, rows):
    chance = random.Random(21)
    junk = [
        "",
        ":",
        ": c",
        "1,2",
        "2020",
        "..",
        "A01",
        "value",
        "a,b\\c",
        "OBS_VALUE",
        "9e999",
        "²",
        "[x]",
    ]
    for trial in range(12):
        cells = [list(row) for row in rows]
        for _ in range(chance.randint(1, 4)):
            row = cells[chance.choice([0, 1, chance.randrange(len(cells))]) % len(cells)]
            at = chance.randrange(len(row) + 1)
            row[at : at + chance.choice([0, 1, 1, 99])] = chance.sample(junk, chance.randint(0, 1))
        write_rows(
            "use.csv", cells[: chance.choice([1, 2, 3, 999, 999, 999])], chance.choice(",;\t")
        )
        for keys in ({"value": "2020"}, {"file": ["use.csv", "supply.csv"]}):
            with contextlib.suppress(InputError):
                assert build(keys).national.arrays["make"].sum() == pytest.approx(
                    plain.arrays["make"].sum(), rel=0.02
                )
        with contextlib.suppress(InputError):
            assert termcore.draft_recipe("use.csv", Path(f"draft{trial}")).path.exists()
