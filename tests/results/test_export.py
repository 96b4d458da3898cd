"""Workbooks, tidy CSV and notebooks, read back by other programs."""

from pathlib import Path

import nbclient
import nbformat
import numpy as np
import openpyxl
import pandas
import pytest
from click.testing import CliRunner
from report_cases import AWKWARD, TITLE

from termcore import InputError
from termcore.cli import main
from termcore.results import data_of
from termcore.results.files import workbook

NOTEBOOK = Path(__file__).resolve().parents[2] / "examples" / "drought.ipynb"


def export(folder, path, *selections):
    answer = CliRunner().invoke(main, ["export", str(folder), str(path), *selections])
    assert answer.exit_code == 0, answer.output
    return path


def test_tidy_csv_has_every_stored_value_in_full(run, tmp_path):
    result, folder = run
    table = pandas.read_csv(export(folder, tmp_path / "all.csv"), dtype={"value": str})
    assert (table.columns[0], *table.columns[-2:]) == ("variable", "unit", "value")
    assert set(table["variable"]) == set(data_of(result).kept)
    for name, rows in table.groupby("variable"):
        expected = result[name]
        np.testing.assert_array_equal(
            [float(text) for text in rows["value"]], expected.values.ravel()
        )
        if expected.dims:
            cells = expected.to_series().index.to_frame()
            assert rows[list(expected.dims)].values.tolist() == cells.values.tolist()


def test_a_workbook_has_a_few_plainly_named_sheets(run, tmp_path):
    result, folder = run
    sheets = pandas.read_excel(export(folder, tmp_path / "few.xlsx"), None, header=1)
    assert list(sheets) == [
        *("Contents", "The whole economy", "Regions", "Industries", "Industries by region"),
        "Checks",
    ]
    assert sheets["Contents"].columns[0].startswith("In the whole economy, real GDP")
    cells = sheets["Industries by region"].set_index(["Industry", "Region"])
    assert cells.loc[("Ind1", "Nebraska"), "Jobs"] == pytest.approx(
        result.amounts("xlab_o[Ind1, NE]")["change"].item()
    )
    assert ("Ind0", "Kansas") not in cells.index


def test_a_workbook_of_everything_has_a_sheet_for_each_variable(run, tmp_path):
    result, folder = run
    path = export(folder, tmp_path / "all.xlsx", "--all")
    sheets = pandas.read_excel(path, None, header=1, index_col=0)
    assert {"Contents", "Regions", *data_of(result).kept} <= sheets.keys()
    expected = result["xtot"].to_pandas()
    pandas.testing.assert_frame_equal(sheets["xtot"], expected, check_names=False)
    assert np.isnan(sheets["xtot"].loc["Ind0", "KS"])
    assert sheets["xgdpexp"].loc["NE"].tolist() == [
        "Nebraska",
        pytest.approx(result["xgdpexp[NE]"].item()),
    ]


def test_selections_get_sheets_of_their_own(run, tmp_path):
    result, folder = run
    path = export(folder, tmp_path / "some.xlsx", "xtot[Ind1]", "xtot[Ind2]", "phi")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == [
        "Contents",
        "The widest gap in each identity",
        "xtot",
        "xtot 2",
        "phi",
    ]
    assert [cell.value for cell in book["xtot 2"][3]] == pytest.approx(
        ["Ind2", *result["xtot[Ind2]"].values]
    )


def test_users_text_stays_text_in_spreadsheets(awkward, tmp_path):
    book = openpyxl.load_workbook(export(awkward[1], tmp_path / "all.xlsx", "--all"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert book["Contents"]["A1"].value == TITLE
    assert tuple(cell.value for cell in book["xtot"][2][1:]) == AWKWARD
    table = pandas.read_csv(export(awkward[1], tmp_path / "gdp.csv", "xgdpexp"))
    assert table["REG"].tolist() == ["'=SUM(A1)", *AWKWARD[1:]]


@pytest.mark.parametrize(
    ("name", "selection", "cause"),
    [
        ("out.xls", "xtot", r"End it in \.xlsx or \.csv"),
        ("out.csv", "xtto", "Did you mean 'xtot'"),
        ("out.xlsx", "xtrad", "more than a sheet has"),
    ],
)
def test_a_failed_export_changes_nothing(run, tmp_path, monkeypatch, name, selection, cause):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 20)
    (path := tmp_path / name).write_text("earlier")
    with pytest.raises(InputError, match=cause):
        run[0].export(path, selection)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_notebook_shows_users_text_as_text(awkward):
    result, _ = awkward
    for shown in (result._repr_html_(), result.database._repr_html_()):
        assert shown.count("<table") == 2
        assert "&lt;script&gt;" in shown
        assert "&lt;img" in shown
        assert "<script" not in shown
        assert "<img" not in shown


@pytest.mark.usefixtures("us")
def test_the_example_notebook_runs(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    for expected in ("Commodity taxes", "South Dakota", "<iframe"):
        assert expected in shown
    assert {path.name for path in tmp_path.iterdir()} == {"drought.html", "drought.xlsx"}
