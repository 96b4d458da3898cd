"""The report in a real browser."""

import base64
import io
import re
from xml.etree import ElementTree

import numpy as np
import pandas
import pypdf
import pytest
from browser import DESKTOP, PHONE
from plugin_cases import plugin
from report_cases import AWKWARD, SHOCKS, TITLE, hover, placed, square, write_geojson
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import termcore
from termcore import Set
from termcore.plugin import ReportTable, Section

BOXES = """return d3.sort(d3.selectAll('path.place').nodes(), n => n.__data__).map(node => {
    const {x, y, width, height} = node.getBBox();
    return [x, y, width, height];
})"""


CHOOSE = """const [select, text] = arguments;
    select.value = [...select.options].find(option => option.text === text).value;
    select.dispatchEvent(new Event('change'))"""


def number(text):
    return float(text.split()[0].replace("\N{MINUS SIGN}", "-"))


@pytest.mark.parametrize("width", [DESKTOP, PHONE])
def test_the_drought_report_fits_the_screen_and_fetches_nothing(browser, drought, width):
    browser.open(drought, width)
    assert len(browser.all("path.place")) == 51
    assert len(browser.all(".canvas svg")) >= len(browser.all("[data-figure]")) == 4
    assert browser.fits()
    scrollers = "[...document.querySelectorAll('.scroller')]"  # so no number is cut at an edge
    assert browser.run(f"return {scrollers}.every(e => e.scrollWidth <= e.clientWidth)")
    assert bool(browser.all(".pager:not([hidden])")) == (width == PHONE)
    assert browser.run("return performance.getEntriesByType('resource').length") == 0
    assert browser.errors() == []


@pytest.fixture(scope="module")
def drought(us, tmp_path_factory):
    path = tmp_path_factory.mktemp("drought") / "report.html"
    termcore.simulate("us-drought", database=us).report(path)
    return path


def test_hovering_shows_the_chosen_variable(browser, run):
    result, folder = run
    browser.open(folder / "report.html")
    name, value, _ = hover(browser, 1)
    assert (name, number(value)) == (
        "Nebraska",
        pytest.approx(result["xgdpexp[NE]"].item(), rel=1e-3),
    )
    browser.run(CHOOSE, browser.all("select")[0], "Ind0")
    _, value, variable = browser.texts(".tooltip")[0].split("\n")  # the pointer has not moved
    assert number(value) == pytest.approx(result["xtot[Ind0, NE]"].item(), rel=1e-3)
    assert variable.endswith("(xtot): Ind0")
    assert number(hover(browser, 0)[1]) == pytest.approx(result["xtot[Ind0, IA]"].item(), rel=1e-3)
    assert hover(browser, 2)[1].startswith("absent")


@pytest.fixture(scope="module")
def over_time(plains, tmp_path_factory):
    folder = tmp_path_factory.mktemp("over_time")
    settings = {"plugins": ["dynamics"], "dynamics": {"periods": 3, "start": 2021}}
    return termcore.simulate(database=plains, shocks=SHOCKS, out=folder, **settings), folder


def test_a_tooltip_follows_the_period(browser, over_time):
    result, folder = over_time
    browser.open(folder / "report.html")
    hover(browser, 1)
    for at, period in enumerate(result.periods):
        slide = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))"
        browser.run(slide, browser.all("[type=range]")[0], at)
        _, value, measure = browser.texts(".tooltip")[0].split("\n")
        assert number(value) == pytest.approx(result["xgdpexp[NE]"].values.flat[at], rel=1e-3)
        assert value.endswith("(% from baseline)")
        assert measure == f"Real GDP (xgdpexp), {period}"


def test_a_region_keeps_its_colour_and_can_be_shown_alone(browser, over_time):
    browser.open(over_time[1] / "report.html")
    iowa = browser.driver.find_elements("xpath", "//*[@class = 'series']/button[. = 'Iowa']")
    colours = [own.find_element("tag name", "i").get_attribute("style") for own in iowa]
    assert len(colours) > 1
    assert len(set(colours)) == 1
    iowa[0].click()
    assert len(iowa[0].find_elements("xpath", "../..//*[@class = 'lines']/*")) == 1


def test_no_charts_text_is_cut_off_or_runs_into_the_next(browser, over_time, drought):
    faults = """return [...document.querySelectorAll(':is(.BarChart, .LineChart) svg text')]
        .filter(text => {
            const [own, all, next] = [text, text.closest('svg'), text.nextElementSibling]
                .map(node => node?.getBoundingClientRect());
            const meets = next && next.top === own.top && next.left < own.right;
            return own.left < all.left - 1 || own.right > all.right + 1 || meets;
        }).map(text => text.textContent)"""
    for page in (over_time[1] / "report.html", drought):
        browser.open(page, PHONE)
        assert browser.run(faults) == []


def test_a_name_is_never_written_on_a_neighbour(browser, run, tmp_path):
    ring = [*square(0, 0, 9), *square(2, 2, 5)]
    names = ({"name": name} for name in ("IA", "NE", "KS"))
    outlines = write_geojson(tmp_path / "map.json", [ring, square(2, 2, 5), square(9, 0)], *names)
    run[0].map("xgdpexp", map=outlines).save(tmp_path / "map.html")
    browser.open(tmp_path / "map.html")
    beneath = """return d3.selectAll('.names text').nodes().map(text => {
        const {x, y, width, height} = text.getBoundingClientRect();
        return [text.__data__.k, document.elementFromPoint(x + width / 2, y + height / 2).__data__];
    })"""
    assert sorted(browser.run(beneath))[:2] == [[0, 0], [1, 1]]


def test_a_very_long_table_is_searched_and_sorted_whole(browser, plains, tmp_path):
    table = ReportTable("Long", {"Name": [f"Row {k}" for k in range(300)], "Value": range(300)})
    own = plugin("own", termcore_report=lambda: [Section("Long", [table])])
    termcore.simulate(database=plains, plugins=[own], shocks=SHOCKS, out=tmp_path)
    browser.open(tmp_path / "report.html")
    seen = """return [...document.querySelectorAll('.long td:first-child')]
        .filter(cell => cell.offsetHeight).map(cell => cell.textContent)"""
    for _ in range(2):
        browser.all(".long th")[1].click()
    assert browser.run(seen) == [f"Row {k}" for k in range(299, 99, -1)]
    browser.all(".long input")[0].send_keys("row 7")
    assert browser.run(seen)[-2:] == ["Row 70", "Row 7"]
    browser.all(".long input")[0].send_keys(Keys.BACKSPACE)
    browser.all(".long .onward button")[0].click()
    assert len(browser.run(seen)) == 300


def test_the_map_zooms(browser, run):
    browser.open(run[1] / "report.html", PHONE)
    before = browser.all("path.place")[0].size["width"]
    browser.all(".zoom button")[0].click()
    assert browser.all("path.place")[0].size["width"] == pytest.approx(2 * before, rel=0.05)
    browser.resize(DESKTOP)
    browser.wait_for(lambda: browser.all(".canvas svg")[0].size["width"] > PHONE)
    assert browser.run("return d3.zoomTransform(d3.select('.canvas svg').node()).k") == 2


def test_falls_are_red_and_rises_blue(browser, run):
    result, folder = run
    browser.open(folder / "report.html")
    blueness = browser.run(
        """return d3.selectAll('path.place').nodes()
            .map(node => d3.rgb(node.getAttribute('fill'))).map(({r, b}) => b - r)"""
    )
    assert set(np.sign(blueness)) == {-1, 1}
    assert np.array_equal(np.sign(blueness), np.sign(result["xgdpexp"]))


def test_tables_sort_by_value_and_filter(browser, drought):
    browser.open(drought)
    table = "section > figure.long"
    column = "section:has(> figure.long) tbody td:nth-child(5)"
    heading = browser.all(f"{table} th")[4]
    assert heading.text == "Jobs"
    for descending in (False, True):
        heading.click()
        jobs = [int(text.replace(",", "")) for text in browser.texts(column)[:51]]
        assert jobs == sorted(jobs, reverse=descending)
    figure, box = browser.all(table)[0], browser.all(f"{table} input")[0]
    for typed, expected in {
        "dakota": {"North Dakota", "South Dakota"},
        "19031": {"Iowa"},
        "Cedar County, Iowa": {"Iowa"},
        "middle atl": {"New York", "New Jersey", "Pennsylvania"},
        "Narnia": set(),
    }.items():
        box.send_keys(Keys.CONTROL, "a", Keys.NULL, typed)
        rows = figure.find_elements("css selector", "tbody tr:not([hidden]) > :first-child")
        assert {row.get_attribute("textContent") for row in rows} == expected
    assert figure.text.startswith("All regions: no row matches “Narnia”")


def test_a_place_is_found_by_keyboard_and_remembered(browser, run):
    result, folder = run
    browser.open(folder / "report.html")
    browser.all("#places input")[0].send_keys("20", Keys.ENTER)
    assert browser.texts("#places h3") == ["Kansas"]
    Select(browser.all("select")[0]).select_by_visible_text("Ind1")
    browser.all(".RegionMap .canvas svg")[0].send_keys(*[Keys.UP] * 2, *[Keys.RIGHT] * 2)
    name, value, _ = browser.texts(".tooltip")[0].split("\n")
    assert (name, number(value)) == ("Iowa", pytest.approx(result["xtot[Ind1, IA]"].item(), 1e-3))
    browser.driver.switch_to.active_element.send_keys(Keys.ENTER)
    browser.driver.refresh()
    assert Select(browser.all("select")[0]).first_selected_option.text == "Ind1"
    assert browser.texts("#places h3") == ["Iowa"]
    money = result.amounts("xtot[*, IA]")["change"].to_series().sort_values()
    assert browser.texts("#places td:first-child") == list(money.index)
    assert "comes most from Ind1" in browser.texts("#places li")[0]
    hover(browser, 1)
    ActionChains(browser.driver, duration=0).click().perform()
    assert browser.texts("#places h3") == ["Nebraska"]


def test_a_bars_tooltip_is_that_of_the_bar_under_the_pointer(browser, drought):
    browser.open(drought)
    sweep = """const figure = [...document.querySelectorAll('.BarChart')].at(-1);
        const svg = figure.querySelector('.canvas svg');
        return [...svg.querySelectorAll('.bars rect')].flatMap(bar => {
            const {x, y, width, height} = bar.getBoundingClientRect();
            return width < 8 ? [] : [0.15, 0.5, 0.85].map(along => {
                const at = {clientX: x + along * width, clientY: y + along * height};
                svg.dispatchEvent(new PointerEvent('pointermove', at));
                return [bar.__data__, figure.querySelector('.tooltip').textContent];
            });
        })"""
    chart = browser.run("return DATA.figures.at(-1)")
    bars = [f"{label}\n{name}:" for name, _ in chart["series"] for label in chart["labels"]]
    seen = browser.run(sweep)
    assert len(seen) > 40
    assert [tip for k, tip in seen if not tip.startswith(bars[k])] == []


def test_figures_and_tables_are_saved_and_copied(browser, awkward, tmp_path):
    result, folder = awkward
    browser.open(folder / "report.html")

    def press(figure, label):
        return browser.all(figure)[0].find_element("xpath", f".//button[. = '{label}']")

    picture = browser.download(press(".RegionMap", "Save SVG"), tmp_path / "svg")
    words = " ".join(ElementTree.parse(picture).getroot().itertext())
    assert all(text in words for text in ("Real GDP (xgdpexp)", "% change", AWKWARD[1]))
    picture = browser.download(press(".BarChart", "Save PNG"), tmp_path / "png").read_bytes()
    assert picture.startswith(b"\x89PNG")
    assert len(picture) > 10_000
    table = pandas.read_csv(browser.download(press(".RegionMap", "Save CSV"), tmp_path / "csv"))
    assert table["Place"].tolist() == [*AWKWARD[:0:-1], "'=SUM(A1)"]
    np.testing.assert_allclose(table.iloc[:, 1], result["xgdpexp"], rtol=1e-4)
    press("#places .table", "Copy table").click()
    browser.run("document.body.append(document.createElement('textarea'))")
    browser.all("textarea")[0].send_keys(Keys.CONTROL, "v")
    assert browser.all("textarea")[0].get_attribute("value").startswith("Industry\tOutput, %\t")
    assert browser.errors() == []


def test_print_repeats_headings_and_owns_up_to_a_filter(browser, drought):
    browser.open(drought)
    browser.all("section > figure.long input")[0].send_keys("dakota")
    printed = io.BytesIO(base64.b64decode(browser.driver.print_page()))
    pages = [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(printed).pages]
    assert any("All regions: only the 2 of 51 rows that match" in page for page in pages)
    first = next(k for k, page in enumerate(pages) if "All industries" in page)
    assert all("Price, %" in page for page in pages[first : first + 2])
    titles = tuple(" ".join(title.split()) for title in browser.texts("h2, h3, figcaption"))
    assert [page for page in pages if re.sub(r" ?\d+ of \d+$", "", page).endswith(titles)] == []
    assert "Save CSV" not in " ".join(pages)


def test_nothing_serious_bars_a_disabled_reader(browser, run):
    browser.open(run[1] / "report.html")
    browser.all("#places input")[0].send_keys("a")
    assert browser.find_barriers() == []


def test_users_text_stays_text(browser, awkward):
    browser.open(awkward[1] / "report.html")
    assert browser.driver.title == browser.texts("h1")[0] == TITLE
    assert set(AWKWARD) <= set(browser.texts("td"))
    assert hover(browser, 1)[0] == AWKWARD[1]
    assert browser.run("return window.ran") is None
    assert browser.all("main img, main b, main r") == []
    assert browser.errors() == []


def test_points_lie_at_their_coordinates(browser, awkward):
    browser.open(awkward[1] / "report.html")
    x, y, _, _ = np.transpose(browser.run(BOXES))
    assert x[0] < x[2] < x[1]
    assert y[0] > y[1] > y[2]


@pytest.mark.parametrize("kind", ["anticlockwise", "clockwise", "metres"])
def test_a_users_squares_are_drawn_as_squares(browser, run, tmp_path, kind):
    side = 5e4 if kind == "metres" else 1
    squares = [square(side * (9 + k), side * k, side) for k in range(3)]
    if kind == "clockwise":
        squares = [[ring[::-1]] for (ring,) in squares]
    names = ({"name": name} for name in ("IA", "NE", "KS"))
    outlines = write_geojson(tmp_path / "map.json", squares, *names)
    run[0].map("xgdpexp", map=outlines).save(tmp_path / "map.html")
    browser.open(tmp_path / "map.html")
    x, y, width, height = np.transpose(browser.run(BOXES))
    assert width.min() > 100
    np.testing.assert_allclose([*height, *np.diff(x), *-np.diff(y)], width[0], rtol=0.02)


@pytest.mark.parametrize("labels", [("CAN", "TX", "BRA"), ("MN", "19169", "LA")])
def test_atlases_are_mixed(browser, economy, tmp_path, labels):
    result = termcore.simulate(database=placed(economy, Set(labels)), shocks={"aprim": 1})
    result.map("xgdpexp").save(tmp_path / "map.html")
    browser.open(tmp_path / "map.html")
    _, y, _, height = np.transpose(browser.run(BOXES))
    assert (y[1:] > (y + height)[:-1]).all()  # each lies south of the one before
    assert browser.errors() == []


def test_regions_without_geography_are_ranked(browser, economy, tmp_path):
    result = termcore.simulate(database=economy, shocks={"aprim[Ind1]": 5}, out=tmp_path)
    browser.open(tmp_path / "report.html", PHONE)
    ranked = result["xgdpexp"].to_series().sort_values(ascending=False).index
    assert browser.texts(".RegionMap .labels text") == list(ranked)


def test_a_notebook_draws_the_map_in_a_frame(browser, plains, tmp_path):
    drawn = termcore.simulate(database=plains, shocks=SHOCKS, title=TITLE).map("xtot[Ind1]")
    (tmp_path / "cell.html").write_text(f"<meta charset=utf-8>{drawn._repr_html_()}", "utf-8")
    browser.open(tmp_path / "cell.html")
    browser.driver.switch_to.frame(0)
    assert len(browser.all("path.place")) == 3
    assert browser.texts("figcaption") == [TITLE]
