"""What the report says, checked against the database and the results by other routes."""

import shutil

import numpy as np
import pytest
from click.testing import CliRunner
from plugin_cases import plugin
from report_cases import SHOCKS, hover, page_data, table_of
from synthetic import synthetic_database

import termcore
from termcore import InputError
from termcore.cli import main
from termcore.plugin import BarChart, LineChart, RegionMap, ReportTable, Section
from termcore.results import data_of
from termcore.results.report.gathering import gather_sections
from termcore.results.report.record import scenario_section


def page_of(folder):
    return (folder / "report.html").read_text("utf-8")


def regional_gdp(database):
    """From incomes, where the report starts from expenditure."""
    parts = ("wages", "capital_income", "land_income", "production_tax", "tax")
    return sum(database.arrays[name].reshape(-1, 3).sum(0) for name in parts)


@pytest.fixture(scope="module")
def paths(plains):
    dynamics = {"periods": 3, "start": "2020"}
    shocks = {"aprim[Ind1, IA] @ 2021": 10}
    return termcore.simulate(
        database=plains, plugins=["dynamics"], dynamics=dynamics, shocks=shocks
    )


def test_money_and_jobs_follow_from_the_database(run, plains):
    result, _ = run
    regions, industries = table_of(result, "All regions"), table_of(result, "All industries")
    assert regions["Region"] == ("Iowa", "Nebraska", "Kansas")
    gdp = regional_gdp(plains) * result["xgdpexp"].values / 100
    np.testing.assert_allclose(regions["Real GDP, $ million"], gdp, rtol=0.02)
    gdp = result["delXGDPEXP"].sum("GDPEXPCAT").values
    np.testing.assert_allclose(regions["Real GDP, $ million"], gdp)
    spent = plains["household_purchases"].sum(["COM", "HOU"]) * result["xhoutot"] / 100
    np.testing.assert_allclose(regions["Real consumption, $ million"], spent)
    output = (plains["make"].sum("COM") + plains["stocks"]) * result["xtot"] / 100
    np.testing.assert_allclose(industries["Output, $ million"], output.sum("REG"))
    jobs = plains["jobs"] * result["xlab_o"] / 100
    assert regions["Jobs"] == tuple(jobs.sum("IND").round().values)
    assert industries["Jobs"] == tuple(jobs.sum("REG").round().values)
    nation = table_of(result, "Main results")
    assert nation["Jobs"][nation["Result"].index("Employment")] == jobs.sum().round()
    assert nation["$ million"][nation["Result"].index("Real wage")] is None


@pytest.mark.filterwarnings("error:The report lacks")
@pytest.mark.parametrize(
    ("regions", "settings"),
    [(1, {}), (2, {"variant": 2002, "method": "johansen"}), (2, {"variant": 2013})],
)
def test_every_variant_and_size_has_a_whole_report(tmp_path, regions, settings):
    database = synthetic_database(regions=regions)
    result = termcore.simulate(database=database, shocks={"aprim": 1}, out=tmp_path, **settings)
    np.testing.assert_allclose(table_of(result, "All regions")["Real GDP, %"], result["xgdpexp"])
    assert "Contributions to GDP" in page_of(tmp_path)


def test_a_database_without_jobs_has_no_such_column(awkward):
    assert "Jobs" not in table_of(awkward[0], "All regions")


def test_contributions_add_up_to_gdp(run, paths):
    for result, gdp in ((run[0], run[0]["xgdpexp"]), (paths, paths.at(paths.peak)["xgdpexp"])):
        chart = next(
            s for s in gather_sections(data_of(result)) if s.title == "Contributions to GDP"
        ).parts[-1]
        totals = np.sum(list(chart.series.values()), axis=0)
        np.testing.assert_allclose(totals, np.sort(gdp)[::-1], atol=1e-6)


def test_amounts_over_periods_are_policy_less_baseline(paths, plains):
    policy, baseline = paths.policy.at(paths.peak), paths.baseline.at(paths.peak)
    assert abs(baseline["xgdpexp"]).min() > 0.1
    regions = table_of(paths, f"All regions, {paths.peak}")
    gap = (policy["xgdpexp"] - baseline["xgdpexp"]) / 100
    np.testing.assert_allclose(regions["Real GDP, $ million"], regional_gdp(plains) * gap)
    jobs = plains["jobs"] * (policy["xlab_o"] - baseline["xlab_o"]) / 100
    assert regions["Jobs"] == tuple(jobs.sum("IND").round().values)


def test_a_run_over_periods_has_paths_and_a_map_of_each(paths, tmp_path, browser):
    paths.save(tmp_path)
    figures = page_data(page_of(tmp_path))["figures"]
    gdp = next(figure for figure in figures if figure.get("title", "").startswith("Real GDP of"))
    np.testing.assert_allclose(dict(gdp["series"])["Iowa"], paths["xgdpexp[IA]"])
    browser.open(tmp_path / "report.html")
    assert browser.all(".LineChart svg path")
    assert browser.texts(".RegionMap label span")[0] == paths.peak == "2021"
    fills = "return new Set(d3.selectAll('.place').nodes().map(n => n.getAttribute('fill'))).size"
    assert browser.run(fills) == 3
    hover(browser, 0)
    browser.all("input[type=range]")[0].send_keys("\ue011")  # Home: the year before the shock
    assert browser.run(fills) == 1
    tooltip = "Iowa\n0 (% from baseline)\nReal GDP (xgdpexp), 2020"
    assert browser.texts(".RegionMap .tooltip")[0] == tooltip
    chart = browser.all("section > .LineChart")[1]
    chart.find_element("xpath", ".//button[. = 'Kansas']").click()
    assert len(chart.find_elements("css selector", ".lines path")) == 1
    assert browser.errors() == []


def test_one_path_or_period_has_maps_but_no_report(paths, tmp_path):
    for part in (paths.baseline, paths.at(2021)):
        with pytest.raises(InputError, match="from the whole result"):
            part.report(tmp_path / "report.html")
    (layer,) = page_data(paths.at(2021).map("xgdpexp").page)["figures"][0]["layers"]
    np.testing.assert_allclose(layer["values"][0], paths["xgdpexp[*, 2021]"], atol=1e-4)
    assert "baseline path" in paths.baseline._repr_html_()


def test_the_scenario_is_in_words(run, paths):
    first, second, closure, database, money = scenario_section(data_of(run[0])).parts
    assert first.endswith("Primary factors per unit of output (aprim): up 10% for Ind1 in Iowa.")
    assert "Productivity falls." in first
    assert "Productivity rises." in second
    assert second.endswith("down 8% for Ind2 in Nebraska.")
    assert "Capital and real wages are fixed" in closure
    assert "5 industries and 3 regions" in database
    assert "money is in $ million" in money
    assert scenario_section(data_of(paths)).parts[0].endswith("up 10% for Ind1 in Iowa, in 2021.")


def test_a_failed_check_is_shown_at_the_top(run, tmp_path):
    folder, marked = tmp_path / "marked", termcore.load_result(run[1])
    marked.run["checks"]["sales"]["passed"] = False
    marked.save(folder)
    assert CliRunner().invoke(main, ["report", str(folder)]).exit_code == 0
    assert "Checks failed: sales." in page_of(folder).partition("</header>")[0]
    assert "All checks passed." in page_of(run[1]).partition("</header>")[0]


def test_a_plugins_section_is_kept_and_drawn_again_without_it(plains, tmp_path, browser):
    parts = [
        "Some words",
        ReportTable("A table", {"Name": ["a", "b"], "Value": [1.5, np.nan]}),
        BarChart("Intervals", ["a", "a"], {"mean": [1, -2]}, low=[0, -3], high=[2, None]),
        BarChart("Side by side", ["a", "b"], {"one": [1, None], "two": [-1, 2]}),
        BarChart("Empty", [], {"one": []}),
        LineChart("Lines", [2020], {"one": [0.0]}),
        RegionMap("Prices", ["pdom[Com1]", "xhouhtot"]),
    ]
    own = plugin("own", termcore_report=lambda: [Section("Mine", parts)])
    termcore.simulate(database=plains, plugins=[own], shocks=SHOCKS, out=tmp_path)
    written = page_of(tmp_path)
    (tmp_path / "report.html").unlink()
    (tmp_path / "database.nc").unlink()
    assert CliRunner().invoke(main, ["report", str(tmp_path)]).exit_code == 0
    assert page_of(tmp_path) == written
    browser.open(tmp_path / "report.html")
    assert browser.texts("h2")[-3:] == ["Mine", "Scenario", "Checks"]
    assert len(browser.all("section:nth-last-of-type(3) .canvas")) == 5
    assert browser.errors() == []


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        (lambda: [1 / 0], "ZeroDivisionError"),
        (lambda: [Section("Map", RegionMap("", ["natxtot"]))], "natxtot is by IND"),
    ],
)
def test_a_section_that_fails_does_not_lose_the_run(plains, tmp_path, sections, cause):
    broken = plugin("broken", termcore_report=sections)
    sound = plugin("sound", termcore_report=lambda: [Section("Still here", "Words")])
    with pytest.warns(UserWarning, match=f"lacks a section from broken.*{cause}"):
        termcore.simulate(database=plains, plugins=[broken, sound], out=tmp_path)
    assert cause in page_of(tmp_path)
    assert "Still here" in page_of(tmp_path)


@pytest.mark.parametrize(
    ("content", "cause"), [("{", "is damaged"), ('{"termcore_format": 99}', "Upgrade termcore")]
)
def test_unreadable_sections_leave_the_report_as_it_was(run, tmp_path, content, cause):
    folder = shutil.copytree(run[1], tmp_path / "copy")
    (folder / "contents.json").unlink()  # as in a folder without checksums
    (folder / "sections.json").write_text(content)
    answer = CliRunner().invoke(main, ["report", str(folder)])
    assert (answer.exit_code, cause in answer.output) == (2, True)
    assert page_of(folder) == page_of(run[1])


def test_the_report_cannot_overwrite_the_results(run):
    with pytest.raises(InputError, match=r"End its name in \.html"):
        run[0].report(run[1] / "results.nc")
