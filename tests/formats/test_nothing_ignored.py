"""Input that has no effect, or that is read by a guess, is refused or mentioned."""

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from attrs import evolve
from synthetic import named_database

import termcore
from termcore import InputError
from termcore.formats.files import read_text, read_toml
from termcore.formats.har import Header, read_har, write_har
from termcore.formats.tables import read_table
from termcore.model.given import keep_labels, set_parameters
from termcore.run.setup import set_up

DATABASE = named_database()
ROWS = [["IND", "value"], ["Farms", 2], ["Mines", 3]]
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def read_values(value, selection="SIGMAPRIM", folder=None):
    changed = set_parameters(DATABASE, {selection: value}, {}, folder or value.parent)
    return changed["SIGMAPRIM"].values[:2].tolist()


def write_book(path, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.active = len(sheets) - 1
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Středočeský", "cp1250"),
        ("Győr", "cp1250"),
        ("Şanlıurfa", "cp1254"),  # noqa: RUF001
        ("Panevėžys", "cp1257"),
        ("Köln", "mac_roman"),
        ("Sør", "cp1252"),
    ],
)
def test_a_guessed_code_page_is_mentioned_with_what_it_gives(tmp_path, word, encoding):
    (tmp_path / "a.csv").write_text(f"old,new\nIA,{word}\n", encoding)
    with pytest.warns(UserWarning, match="is taken to be") as caught:
        read = read_text(tmp_path / "a.csv").split(",")[-1].strip()
    assert repr(read) in str(caught[0].message)


def test_letters_that_europes_code_pages_share_need_no_warning(tmp_path):
    (tmp_path / "a.csv").write_text("Päijät-Häme,Köln,Zürich,Québec", "cp1252")
    assert read_text(tmp_path / "a.csv") == "Päijät-Häme,Köln,Zürich,Québec"


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize("formula", ["=B2/2", "{=SUM(B2:B2)}"])
def test_the_zero_that_stands_for_a_formulas_result_is_refused(tmp_path, mode, formula):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        for k, row in enumerate([ROWS[0], ["Farms", 0], ["Mines", formula]]):
            sheet.write_row(k, 0, row)
    with pytest.raises(InputError, match=r"cell B3: '=.*B2.*no stored result"):
        read_values(tmp_path / "a.xlsx")


def test_a_typed_zero_and_a_stored_result_are_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for k, row in enumerate([ROWS[0], ["Farms", 0], ["Mines"]]):
            sheet.write_row(k, 0, row)
        sheet.write_formula("B3", "=B2+4", value=4)
    assert read_values(tmp_path / "a.xlsx") == [0, 4]


@pytest.mark.parametrize("mark", ["#N/A", "#REF!", "#NAME?", "#BEZUG!", "####", "=A1"])
def test_a_spreadsheets_error_is_no_group(tmp_path, mark):
    (tmp_path / "a.csv").write_text(f"old,new\nIA,A\nNE,A\nKS,{mark}\nAL,B\n")
    with pytest.raises(InputError, match=r"line 4.*spreadsheet's error"):
        termcore.aggregate(DATABASE, regions=tmp_path / "a.csv")


def test_marks_of_unknown_values_are_neither_numbers_nor_comments(tmp_path):
    (tmp_path / "a.csv").write_text("code,value\n####,1\nb,: c\nc,#NV\n")
    np.testing.assert_array_equal(read_table(tmp_path / "a.csv").numbers(1), [1, np.nan, np.nan])


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Old": [ROWS[0], ["Farms", 9]], "New": ROWS, "hidden": ["Old"]}, "not read: 'Old'"),
        ({"About": [["Made in May"]], "New": ROWS}, "'New' is read, and not 'About'"),
        ({"New": [ROWS[0], ["Farms", 2, None, 7], ROWS[2]]}, "cell D2: the numbers beside"),
        ({"New": [["Trade"], *ROWS]}, "row 1, has no effect"),
        ({"New": [*ROWS, [], ["Truck transport"]]}, "row 5, has no effect"),
    ],
)
def test_what_a_workbook_has_beside_its_table_is_mentioned(tmp_path, sheets, message):
    with pytest.warns(UserWarning, match=message):
        assert read_values(write_book(tmp_path / "a.xlsx", **sheets)) == [2, 3]


def test_rows_outside_the_selection_are_mentioned(tmp_path):
    path = write_book(tmp_path / "a.xlsx", New=ROWS)
    with pytest.warns(UserWarning, match="outside the selection.*: 3"):
        assert read_values(path, "SIGMAPRIM[Farms]")[0] == 2
    with pytest.raises(InputError, match="no row for any"):
        read_values(path, "SIGMAPRIM[Trade]")


def test_missing_values_from_python_are_not_taken_for_numbers(tmp_path):
    values = DATABASE["SIGMAPRIM"].where(lambda v: v.IND != "Mines") * 0 + 7
    with pytest.warns(UserWarning, match="Missing values"):
        assert read_values(keep_labels(values), folder=tmp_path) == [7, DATABASE["SIGMAPRIM"][1]]
    with pytest.raises(InputError, match="not a finite number"):
        read_values(np.ma.masked_equal([1, 9, 1, 1, 1], 9), folder=tmp_path)


def test_a_mappings_other_columns_are_mentioned_unless_they_name_the_elements(tmp_path):
    rows = ["IA,Iowa,A,3", "NE,Nebraska,A,2", "KS,Kansas,B,3", "AL,Alabama,B,5"]
    (tmp_path / "a.csv").write_text("\n".join(["state,name,group,title", *rows]))
    with pytest.warns(UserWarning, match=r"no effect: 'title'\. A group's"):
        termcore.aggregate(DATABASE, regions=tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"map_key": "NAME"}, "without `map`"),
        ({"shocks": {"drought": {}}}, "shocks.drought is empty"),
        ({"aggregate": {"regions": {}}}, "aggregate.regions is empty"),
        ({"groups": {"west": ["KS"], "West": ["NE"]}}, "group west has no effect"),
        ({"parameters": {"SIGMAPRIM": 1, "DISTANCE": 5}}, "DISTANCE has no effect"),
        ({"groups": {"plains": ["IA", "NB"], "south": ["AL"]}}, "group plains has no effect"),
    ],
)
def test_a_setting_without_effect_is_mentioned(settings, message):
    with pytest.warns(UserWarning, match=message):
        set_up(None, DATABASE, **settings)


def test_a_parameter_that_later_ones_cover_is_mentioned(tmp_path):
    set_parameters(DATABASE, {"SIGMAPRIM": 2, "SIGMAPRIM[Farms]": 1}, {}, tmp_path)
    with pytest.warns(UserWarning, match=r"SIGMAPRIM\[Farms\] has no effect"):
        set_parameters(DATABASE, {"SIGMAPRIM[Farms]": 1, "SIGMAPRIM": 2}, {}, tmp_path)


def test_elements_under_a_heading_for_remarks_are_not_skipped(tmp_path):
    (tmp_path / "a.csv").write_text("IND,title,value\nFarms,Farming,2\nMines,Mining,3\n")
    assert read_values(tmp_path / "a.csv") == [2, 3]
    (tmp_path / "a.csv").write_text("title,value\nFarming,2\n")
    with pytest.raises(InputError, match="Head it IND"):
        read_values(tmp_path / "a.csv")


def test_a_parameter_of_a_plugin_that_is_not_enabled_is_mentioned(tmp_path):
    termcore.save(
        termcore.load(DATABASE, plugins=["dynamics"]).replace(DPRC=0.1), tmp_path / "a.nc"
    )
    stored = termcore.load(tmp_path / "a.nc")
    with pytest.warns(UserWarning, match="DPRC has no effect: the plugin"):
        set_parameters(stored, {"DPRC": 0.2}, {}, tmp_path)


@pytest.mark.parametrize("text", ["[" + ".".join("a" * 2000) + "]", ".".join("a" * 300) + " = 1"])
def test_tables_nested_too_deeply_are_refused(tmp_path, text):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(InputError, match="too deeply"):
        read_toml(tmp_path / "a.toml")


@pytest.fixture
def har(tmp_path):
    termcore.save(DATABASE, tmp_path / "a.har")
    termcore.load(tmp_path / "a.har")  # without a warning
    return tmp_path / "a.har"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (np.float32(DATABASE["TRADE"][0, 0, 1, 1]).tobytes(), b"\0\0\0\x40", "TRAD.* is not as"),
        (b"Nebraska", b"Nebrasko", "TCMD is not as"),
        (b'"format"', b'"formal"', "TCMD is damaged"),
    ],
)
def test_changed_bytes_in_a_har_database_are_mentioned(har, old, new, message):
    har.write_bytes(har.read_bytes().replace(old, new, 1))
    with pytest.warns(UserWarning, match=message):
        termcore.convert(har, har.with_name("b.har"))
    termcore.load(har.with_name("b.har"))


def test_a_header_or_sets_file_that_is_passed_over_is_mentioned(har):
    headers = [header for header in read_har(har).values() if header.name not in ("TCMD", "JOBS")]
    other = Header.of_strings("JOBS", ["text"])
    write_har(har.with_name("sets.har"), [other])
    with pytest.warns(UserWarning, match=r"sets\.har has no effect"):
        termcore.load(har, sets=har.with_name("sets.har"))
    write_har(har, [*headers, other])
    with pytest.warns(UserWarning, match="header JOBS has no effect"):
        termcore.load(har)


def test_nan_in_a_har_database_is_refused(har):
    headers = dict(read_har(har))
    del headers["TCMD"]
    headers["P028"] = evolve(headers["P028"], values=headers["P028"].values * [1, np.nan, 1, 1, 1])
    write_har(har, headers.values())
    with pytest.raises(InputError, match=r"SIGMAPRIM\[Mines\] is nan"):
        termcore.check(har)


def test_a_run_keeps_what_was_mentioned_for_the_reader_of_its_report(economy, tmp_path):
    (tmp_path / "a.csv").write_text("IND,REG,value\nInd1,Reg2,5\nInd0,Reg2,5\n")
    unused = {"JOB": Header.of_strings("JOB", ["text"])}
    database = termcore.Database(economy.own_sets, economy.arrays, unused=unused)
    settings = {"shocks": {"aprim": tmp_path / "a.csv"}, "sweep": {"vary": {"phi": [1, 2]}}}
    with pytest.warns(UserWarning, match=r"no effect on aprim\[Ind0, Reg2\]"):
        termcore.simulate(database=database, out=tmp_path / "out", **settings)
    page = (tmp_path / "out/report.html").read_text("utf-8")
    for text in ("no effect on aprim[Ind0, Reg2]", "headers JOB", "[sweep] acts only in"):
        assert text in page
