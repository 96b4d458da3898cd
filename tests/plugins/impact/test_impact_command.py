"""The command, and the files that an analyst hands on."""

import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas
import pytest
from click.testing import CliRunner
from termcore_impact import read_study, run_study

import termcore
from termcore.cli import main

ONE_LINE = ("impact", "--place", "Dallas County, IA", "--industry", "311611", "--jobs", "-1200")
OWN = ("impact", "--database", "economy.nc", "--place", "Reg1", "--industry", "Ind2")
pytestmark = pytest.mark.filterwarnings("ignore:The database's money")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("dallas")
    ran = CliRunner().invoke(main, [*ONE_LINE, "--out", str(out)], catch_exceptions=False)
    assert ran.exit_code == 0, ran.output
    assert "corrected to 1,200 jobs" in " ".join(ran.output.split())
    return out


def test_the_table_has_the_contracts_columns_and_no_totals(folder):
    table = pandas.read_csv(folder / "impact.csv", dtype={"place": str})
    assert ",".join(table) == "event,place,effect,jobs,labour_income,value_added,output"
    jobs = table.set_index(["place", "effect"])["jobs"]
    assert jobs[:, "direct"].sum() == jobs["19049", "direct"] == pytest.approx(-1200)
    assert -2400 < jobs["19049"].sum() < -1200
    assert -1200 < jobs.sum() < 0
    assert jobs["NE", "indirect"] < 0 < jobs["NE", "market"]
    run = termcore.load_result(folder / "model")
    assert jobs.sum() == pytest.approx(run.amounts("xlab_o", total=True)["change"].item())
    taxes = pandas.read_csv(folder / "taxes.csv", dtype={"place": str}).query("place == '19049'")
    assert (taxes.groupby("government")["revenue"].sum() < 0).tolist() == [True] * 3


def test_the_report_opens_with_the_answer_and_a_map_and_names_nothing_of_the_model(folder):
    page = (folder / "report.html").read_text("utf-8")
    text = " ".join(re.sub(r"(?s)<style.*</style>|<[^>]*>", " ", page).split())
    assert text.index("Dallas County, IA loses 1,200 jobs") < text.index("Assumptions")
    assert page.index('<path class="place"') < page.index("<table>")
    assert not re.search(r"\b(xtot|xlab\w*|RedMeat|RestIA|TERM|CGE|closure|nan|\w+_\w+)\b", text)
    assert "<script" not in page


def test_the_workbook_has_a_few_named_sheets(folder):
    book = openpyxl.load_workbook(folder / "impact.xlsx")
    assert book.sheetnames[1:4] == ["Summary", "Multipliers", "Industries"]
    assert len(book.sheetnames) <= 8
    rows = list(book["Summary"].values)
    assert ("Dallas County, IA", "direct", pytest.approx(-1200)) in [row[:3] for row in rows]


def test_the_saved_study_runs_again_and_leaves_the_users_files(command):
    command(*OWN, "--output", 0.1, "--title", "<b>=1+1", "--out", "out")
    first = Path("out/impact.csv").read_text()
    Path("out/mine.txt").write_text("mine")
    command("impact", "out/study.toml", "--out", "out")
    assert Path("out/impact.csv").read_text() == first
    assert Path("out/mine.txt").read_text() == "mine"
    assert not list(Path("out").glob("*kept*"))
    assert "<h1>&lt;b&gt;=1+1</h1>" in Path("out/report.html").read_text("utf-8")
    assert json.loads(Path("out/impact.json").read_text("utf-8"))["checks"]["gdp_balance"]["passed"]


def test_the_examples_are_listed_and_start_a_project(command):
    assert re.search(
        r"battery-plant +A battery plant.* impact +impact", command("list", "examples")
    )
    assert "termcore impact mine" in command("init", "mine", "--example", "plant-closure")
    assert read_study("mine/study.toml") == read_study("plant-closure")
    assert "already has" in command("init", "mine", "--example", "battery-plant", status=2)
    assert "termcore impact plant-closure" in command("simulate", "plant-closure", status=2)


def test_regions_without_outlines_are_drawn_as_dots(country, tmp_path):
    placed = country.replace(latitude=np.array([50, 52, 54]), longitude=np.array([0, -2, 1]))
    run_study(database=placed, place="Reg1", income=0.1, out=tmp_path)
    dots = re.findall(
        r'<circle class="[^"]*?(place|other)[^>]*cy="([\d.]+)"',
        (tmp_path / "report.html").read_text("utf-8"),
    )
    assert [role for role, _ in sorted(dots, key=lambda dot: float(dot[1]))] == [
        "other",
        "place",
        "other",
    ]


@pytest.mark.slow
def test_all_industries_give_much_the_same_answer(command, folder):
    command(*ONE_LINE, "--all-industries", "--out", "out")
    tables = (
        pandas.read_csv(Path(own, "impact.csv"), dtype={"place": str}) for own in ("out", folder)
    )
    detailed, usual = (own.query("place == '19049'")["jobs"].sum() for own in tables)
    assert detailed == pytest.approx(usual, rel=0.1)


def test_bad_input_writes_nothing(command):
    assert "Did you mean 'Reg1'" in command(*OWN[:3], "--place", "Rig1", "--income", 1, status=2)
    assert "is a file" in command(*OWN, "--output", 1, "--out", "economy.nc/a", status=2)
    assert "plant-closure" in command("impact", "plant-closur", status=2)
    assert not Path("results").exists()


@pytest.mark.slow
def test_the_battery_plant_adds_jobs_in_every_year(command):
    command("impact", "battery-plant", "--out", "out")
    table = pandas.read_csv("out/impact.csv")
    assert table.groupby("year")["jobs"].sum().abs().max() < 1
    table = table.query("place == 'GA'")
    assert (table.groupby("year")["jobs"].sum() > 2500).all()
    assert table.query("effect == 'direct' and year == 2030")["jobs"].sum() == pytest.approx(2500)
