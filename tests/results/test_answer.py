"""The answer that opens the report, and the view of each place, against other routes."""

import json
import shutil

import numpy as np
import pandas
import pytest
from plugin_cases import plugin
from report_cases import SHOCKS, page_data, placed, table_of, unpack

import termcore
from termcore import Set
from termcore.plugin import ANSWER, Money, Section, word_money
from termcore.results import data_of
from termcore.results.report.atlas import areas_of
from termcore.results.report.gathering import gather_sections
from termcore.results.report.names import list_search_keys
from termcore.results.report.packing import pack_largest
from termcore.results.report.record import _word_elements
from termcore.results.report.wording import word_names


def answer_of(result):
    first = gather_sections(data_of(result))[0]
    assert first.title == ANSWER
    return " ".join(part for part in first.parts if isinstance(part, str))


def view_of(result):
    return next(s for s in gather_sections(data_of(result)) if s.title == "Find your region").parts[
        0
    ]


@pytest.mark.parametrize(
    ("amount", "unit", "words"),
    [
        (-1254, "$ million", "$1.25 billion"),
        (999.7, "$ million", "$1 billion"),
        (0.2346, "US$ million", "US$235,000"),
        (34_000, "10,000 yuan", "340 million yuan"),
        (2.5, "£m", "£2.5 million"),
        (12.34, "", "12.3 (in the money of the database)"),
        (5, "cowries", "5 (cowries)"),
    ],
)
def test_money_is_said_as_people_say_it(amount, unit, words):
    assert word_money(amount, Money({"unit": unit})) == words


def test_the_answer_has_money_jobs_and_who_loses_most(run):
    result, _ = run
    text, money = answer_of(result), Money(result.run["database"])
    gdp = result.amounts("xgdpexp")["change"]
    jobs = float(result.amounts("xlab_o")["change"].sum())
    verb = "falls" if gdp.sum() < 0 else "rises"
    assert f"real GDP {verb} by {word_money(float(gdp.sum()), money)} a year" in text
    assert f"{abs(jobs):,.0f} jobs are {'lost' if jobs < 0 else 'gained'}" in text
    assert f"Iowa loses most: {word_money(gdp.sel(REG='IA').item(), money)}" in text
    assert f"Nebraska gains most: {word_money(gdp.sel(REG='NE').item(), money)}" in text


def test_a_shock_that_moves_nothing_real_names_no_loser(plains):
    text = answer_of(termcore.simulate(database=plains, shocks={"phi": 10}))
    assert "real GDP does not change" in text
    assert " most" not in text


def test_a_plugins_answer_comes_first(plains):
    own = plugin("own", termcore_report=lambda: [Section(ANSWER, "Mine.")])
    result = termcore.simulate(database=plains, plugins=[own], shocks=SHOCKS)
    assert answer_of(result).startswith("Mine. In the whole economy")


@pytest.mark.parametrize("periods", [0, 3])
def test_a_regions_view_says_what_explain_says(run, plains, periods):
    result = run[0]
    if periods:
        settings = {"plugins": ["dynamics"], "dynamics": {"periods": periods}}
        result = termcore.simulate(database=plains, shocks=SHOCKS, **settings)
    view = view_of(result)
    for split in result.explain("xgdpexp[NE]").breakdowns:
        causes = view.causes[f"Real {split.title}"]
        positions, rows = (unpack(causes[key])[1] for key in ("positions", "rows"))
        parts = {causes["names"][k]: value for k, (value,) in zip(positions, rows, strict=False)}
        names = (t.meaning.removeprefix("Value added in ").split(";")[0] for t in split.terms)
        terms = {name: t.contribution for name, t in zip(names, split.terms, strict=True)}
        assert len(terms) > 2
        assert {name: parts.get(name, 0) for name in terms} == pytest.approx(terms, abs=1e-5)


def test_a_place_keeps_its_largest_changes_and_the_sum_of_the_others():
    percent, money = [[1, 2, np.nan, 4], [1, np.nan, np.nan, np.nan]], [[5, -9, 0, 1], [3, 0, 0, 0]]
    packed = pack_largest(np.stack([percent, money], -1), 2, by=1)
    assert unpack(packed["positions"])[0] == [1, 0]
    assert unpack(packed["rows"]) == [
        [[2, -9], [1, 5], [4, 1]],
        [[1, 3], [None, 0], [None, None]],
    ]


def test_a_workbook_of_many_regions_keeps_each_ones_largest_changes(run, tmp_path, monkeypatch):
    monkeypatch.setattr("termcore.results.files.workbook._MOST_DETAIL", 6)
    run[0].export(tmp_path / "book.xlsx")
    sheet = pandas.read_excel(tmp_path / "book.xlsx", "Industries by region", header=1)
    money = run[0].amounts("xtot[*, NE]")["change"].to_series()
    assert len(sheet) == 6
    assert set(sheet.query("Region == 'Nebraska'")["Industry"]) == set(
        money.abs().nlargest(2).index
    )


def test_a_province_is_drawn_for_the_region_that_has_most_of_it():
    places = [["Ordos"], ["Beijing", "Yinchuan", "Shizuishan", "Wuzhong"], ["Guyuan"]]
    assert areas_of(Set("abc", places=places), ()) == {
        "provinces": [[], ["Beijing", "Ningxia"], []]
    }


def test_a_folder_without_an_answer_gets_one(run, tmp_path):
    folder = shutil.copytree(run[1], tmp_path / "old")
    (folder / "contents.json").unlink()
    sections = [{"title": "Map", "parts": ["Stored"]}, {"title": "Mine", "parts": ["Kept"]}]
    (folder / "sections.json").write_text(json.dumps({"termcore_format": 1, "sections": sections}))
    opened = termcore.load_result(folder)
    assert answer_of(opened) == answer_of(run[0])
    assert gather_sections(data_of(opened))[-1] == Section("Mine", "Kept")
    (folder / "database.nc").unlink()
    with pytest.warns(UserWarning, match="has no answer"):
        termcore.load_result(folder).report(tmp_path / "bare.html")
    assert "Stored" in (tmp_path / "bare.html").read_text("utf-8")


def test_names_take_the_place_of_codes():
    regions = Set(["RestUS", "InnerMongolia", "DeKalb"], titles=["", "Rest of InnerMongolia", ""])
    assert word_names(regions) == ["Rest of US", "Rest of Inner Mongolia", "DeKalb"]
    many = Set("abcdefghi", groups={"USA": "abcdefg", "United States": "abcdefg"})
    assert _word_elements("REG", many, range(7)) == "United States (7 regions)"
    counties = Set(["19031"], titles=["Cedar County, IA"], places=[["19031"]])
    assert list_search_keys(counties)["keys"] == ["19031 Iowa"]


def test_a_divided_region_is_also_added_up(economy, tmp_path):
    regions = Set(["City", "State", "Other"], groups={"All of State": ["City", "State"]})
    result = termcore.simulate(database=placed(economy, regions), shocks={"aprim": 1})
    (section,) = (own for own in gather_sections(data_of(result)) if own.title == "Regions")
    total = result.amounts("xgdpexp[City|State]")["change"].sum().item()
    assert section.parts[-1].columns["Real GDP, $ million"] == pytest.approx((total,))


@pytest.mark.slow
def test_every_county_has_a_view_in_one_small_file(tmp_path, browser):
    result = termcore.simulate("us-drought", plugins=["topdown"], out=tmp_path)
    assert "Of the 3,142 counties" in answer_of(result)
    assert (tmp_path / "report.html").stat().st_size < 10e6
    view = page_data((tmp_path / "report.html").read_text("utf-8"))["views"][1]
    assert view["figures"]["Jobs"] == pytest.approx(result["topdown_jobs"].values, rel=1e-6)
    browser.open(tmp_path / "report.html")
    browser.all("#places input")[0].send_keys("Cedar County, Iowa\n")
    assert browser.texts("#places h3") == ["Cedar County, IA"]
    assert len(browser.all("#places tbody tr")) > 40


def test_a_path_opens_with_its_welfare_whose_table_adds_up(plains):
    settings = {"plugins": ["dynamics"], "dynamics": {"periods": 3}}
    result = termcore.simulate(database=plains, shocks=SHOCKS, **settings)
    welfare = float(result["welfare"].sum())
    opening = answer_of(result).partition(". ")[0]
    assert f"of welfare is {word_money(welfare, Money(result.run['database']))}" in opening
    _, *parts, total = table_of(result, "Present value ($ million, base-year prices)").values()
    assert sum(part[0] for part in parts) == pytest.approx(total[0]) == pytest.approx(welfare)
