import gzip
import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from synthetic import SECTORS, STATES

from termcore.database import Set
from termcore.errors import InputError
from termcore.formats.tables import find_code, read_grid, read_long_table, read_table

CODES = ["01", "NA", "1E5", "Île, la"]
VALUES = [1234567.5, -0.25, np.nan, 1500.0]

pytestmark = pytest.mark.filterwarnings("ignore:.*(does not say its encoding|is read, and not)")


@pytest.fixture
def saved(tmp_path):
    def save(content, name="t.csv"):
        path = tmp_path / name
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def assert_clean(table):
    assert table.texts("code") == CODES
    np.testing.assert_array_equal(table.numbers("value"), VALUES)


@given(
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from(
        [("", "."), (",", "."), ("", ","), (".", ","), ("\xa0", ","), ("'", ".")]
    ),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from(["", "Table 1\n", "Output, 2017\n[Millions]\n\n", "# made by me\n"]),
    notes=st.sampled_from(["", "\nSource: BEA, 2020", "(D) Not shown; included in totals.\n"]),
    padding=st.sampled_from(["", " "]),
    gap=st.sampled_from(["\n", "\r\n", "\n\n"]),
    mark=st.sampled_from(["(D)", "", "..", "NA", "[c]", "-", "#N/A"]),
    hint=st.sampled_from([(), ("code", "value")]),
)
def test_untidy_text_reads_as_clean_text(
    tmp_path_factory, separator, marks, encoding, title, notes, padding, gap, mark, hint
):
    style = str.maketrans(dict(zip(",.", marks, strict=True)))
    numbers = [mark if np.isnan(v) else f"{v:,.2f}".translate(style) for v in VALUES]
    rows = [("Code", "VALUE"), *zip(CODES, numbers, strict=True)]
    quoted = [[f'"{cell}"' if separator in cell else cell for cell in row] for row in rows]
    body = gap.join(f"{padding}{separator}{padding}".join(row) for row in quoted)
    path = tmp_path_factory.mktemp("table") / "t.csv"
    path.write_bytes(f"{title}{body}\n{notes}".encode(encoding))
    assert_clean(read_table(path, columns=hint))


def test_gzip_and_excels_conventions(saved):
    text = 'sep=;\ncode;value;\n="01";1234567,5;\nNA;\u22120,25;\n1E5;;\nÎle, la;1,5E3;\n;;\n'
    assert_clean(read_table(saved(gzip.compress(text.encode()), "t.csv.gz")))


ROWS = [
    ["Output by region"],
    [],
    [None, "code", "value"],
    *([None, code, "(D)" if np.isnan(v) else v] for code, v in zip(CODES, VALUES, strict=True)),
    [],
    ["Provisional figures"],
]


def test_xlsx(saved):
    assert_clean(read_table(saved({"About": [["Read me"]], "Data": ROWS}, "t.xlsx")))
    path = saved({"2016": ROWS[:-3], "2017": ROWS}, "t.xlsx")
    assert_clean(read_table(path, sheet="2017"))
    with pytest.raises(InputError, match="several sheets: '2016', '2017'"):
        read_table(path)
    with pytest.raises(InputError, match="no sheet '2018'"):
        read_table(path, sheet="2018")


def test_xls(tmp_path):
    book = pytest.importorskip("xlwt").Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(ROWS):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(tmp_path / "t.xls")
    assert_clean(read_table(tmp_path / "t.xls"))


def test_cells_are_read_as_a_spreadsheet_shows_them(saved):
    path = saved(
        {"S": [["fips", "change", "sum"], [1001, 0.07, "=1+1"], [19001, "7%", 2]]}, "t.xlsx"
    )
    book = openpyxl.load_workbook(path)
    book["S"]["A2"].number_format, book["S"]["B2"].number_format = "00000", "0.0%"
    book.save(path)
    table = read_table(path)
    assert table.texts("fips") == ["01001", "19001"]
    assert table.numbers("change").tolist() == [0.07, 0.07]
    assert table.numbers("change", in_per_cent=True).tolist() == [7, 7]
    with pytest.raises(InputError, match=r"cell C2: .*no stored result"):
        table.numbers("sum")


def test_accents_typed_on_a_mac_match_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["region", "value"], ["A\u030aland", 5]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_long_table(tmp_path / "a.xlsx", {"REG": Set(["\xc5land"])}).tolist() == [5]


def test_a_text_file_with_too_many_cells_is_refused_unread(tmp_path):
    (tmp_path / "a.csv").write_text("sep=,\n" + "," * 50_000_001)
    with pytest.raises(InputError, match="more than 50,000,000 cells"):
        read_table(tmp_path / "a.csv")


def test_the_chinese_table_as_published(shared):
    grid = read_grid(shared / "china/as_published/nbs_io_basic_matrix_0101.xls")
    codes = [grid.text(row, 2) for row in range(len(grid.rows))]
    first, total = codes.index("01"), codes.index("TII")
    assert (total - first, codes[total - 1]) == (42, "42")
    flows = grid.numbers(range(first, total + 1), range(3, 45))
    np.testing.assert_allclose(flows[:-1].sum(0), flows[-1])
    assert grid.numbers([codes.index("TVA")], range(3, 45)).sum() == pytest.approx(2.66e9, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("a,v\nx,1.234\n", [1.234]),
        ("a;v\nx;1,234\n", [1.234]),
        ("a;v\nx;1.234\ny;2,5\n", [1234, 2.5]),
        ("a;v\nx;1.234\ny;0.500\n", [1.234, 0.5]),
        ("a;v;w\nx;1.234;2,5\n", [1234]),
        ('a,v\nx,"1,234"\ny,12\nz,"$5,000"\n', [1234, 12, 5000]),
        ("a,v\nx,\uff11\uff12\uff0e\uff15\n", [12.5]),
        ("a,v\nx,1\nGenerated on site,2\n*Alaska,3\nNotes,4\n", [1, 2, 3, 4]),
        ("a,v\nx,1\nDistrict of Columbia,\n", [1, np.nan]),
        ("a,v\nx,1\na,v\ny,2\n", [1, 2]),
    ],
)
def test_numbers_and_rows(saved, text, numbers):
    np.testing.assert_array_equal(read_table(saved(text)).numbers("v"), numbers)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;v\nx;12\ny;1.234\n", "line 3 (cell B3): '1.234' may mean 1234 or 1.234"),
        ("a\tv\nx\t1,234\n", "(cell B2): '1,234' may mean"),
        ("a;v\nx;1,5\ny;2.5\n", "(cell B2): '1,5' has a decimal comma, but '2.5'"),
        ("a,v\nx,1\ny,2\nz,1,5\n", "(cell C4): '5' stands beyond the last heading"),
        ("a,v\nx,(12)\n", "minus sign"),
        ("a,v\nx,12¹\n", "is not a number"),
        ("a,v\nx,1_000\n", "is not a number"),
        ("a,v\nx,1e999\n", "is not a number"),
        ("a,v\nx,#DIV/0!\n", "is not a number"),
        ('a,v\nx,1\n"y,2\nz,3\n', "line 3: a quotation mark"),
        ("a,v,V\nx,1,2\n", "more than once: B1, C1"),
        ("a,vv\nx,1\n", "no column 'v'. Did you mean 'vv'?"),
        ("\n\n", "is empty"),
        ("<html><table>", "web page"),
        ("PK\x03\x04 and no more", "cannot be read as an Excel workbook"),
        ("\x04\0\0\0COM \x04\0\0\0", "not a text file"),
    ],
)
def test_what_is_doubtful_is_refused_by_cell(saved, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_table(saved(text)).numbers("v")


def test_marks_of_ones_own_and_filters(saved):
    table = read_table(saved("state,year,v\n1,2017,-999\n19,2017,-\n19,2016,3\n"))
    np.testing.assert_array_equal(table.numbers("v", ["-999"], zero=["-"]), [np.nan, 0, 3])
    assert table.where({"state": ["01", 19], "YEAR": 2017}).texts("v") == ["-999", "-"]
    assert table.where({"year": 2016}).place(0, "v").endswith("line 4 (cell C4)")
    with pytest.raises(InputError, match="no row in which year is 2018"):
        table.where({"year": 2018})


def test_codes_that_lost_their_zeros_match_only_if_one_fits():
    counties = Set(["Autauga", "Adair"], ["01001", "19001"], ["Autauga (AL)", "Adair  (IA)"])
    for text in ("1001", "1001.0", "'01001", "AUTAUGA", "autauga\xa0\uff08al\uff09"):
        assert find_code(counties, text) == (0,)
    assert find_code(Set(["1001", "19001"]), "01001") == (0,)
    assert find_code(Set(["01", "001"]), "1") == ()
    assert find_code(Set(["11", "12"]), "011") == ()


AXES = {"IND": SECTORS, "REG": STATES}


@pytest.mark.parametrize(
    "text",
    [
        "IND,REG,value\nFarms,IA,5\nMines,IA,5\nTrade,AL,-1\n",
        "value,region,sector,note\n-1,1,42,why\n5%,iowa,primary,\n",
        "which,where,change\nPrimary,19,5\nWholesale trade,Alabama,-1\n",
        "Primary,IA,5\nTrade,AL,-1\n",
    ],
)
def test_long_tables(saved, text):
    expected = np.full((5, 4), np.nan)
    expected[:2, 0], expected[3, 3] = 5, -1
    np.testing.assert_array_equal(read_long_table(saved(text), AXES, in_per_cent=True), expected)


def test_long_tables_may_leave_out_an_axis(saved):
    assert read_long_table(saved("DST,value\n*,2\n"), AXES).tolist() == [[2, 2, 2, 2]]
    assert read_long_table(saved("value\n2\n"), {}) == 2


@pytest.mark.parametrize(
    ("text", "axes", "message"),
    [
        ("REG,value\nMidwest,1\nNE,2\n", AXES, "(cell B3) gives a second value"),
        ("REG,value\nIA,(D)\nNE,2\n", AXES, "(cell B2): the value is missing"),
        ("REG,value\nIowaa,1\n", AXES, "(cell A2): 'Iowaa' is not in REG. Did you mean 'Iowa'?"),
        ("REG,year,value\nIA,2017,1\n", AXES, "which set the column 'year' is"),
        ("region,value\nIA,1\n", {"ORG": STATES, "REG": STATES}, "which set the column 'region'"),
        ("IA,1\nNE,2\n", AXES, "needs a first row of headings"),
        ("Iowaa,1\nNE,2\n", {"REG": STATES}, "'Iowaa' is not in REG"),
        ("Iowaa,1\nNE,2\n", AXES, "needs a first row of headings"),
        ("IA,(D)\nNE,2\n", {"REG": STATES}, "the value is missing"),
        ("REG,value\n", AXES, "has no rows"),
    ],
)
def test_faults_in_long_tables(saved, text, axes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_long_table(saved(text), axes)
