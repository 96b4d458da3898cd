"""What a user does, in a real browser. TERMCORE_SCREENSHOTS names a folder for each screen."""

import os
import time
from pathlib import Path

import openpyxl
import pandas
import pytest
from browser import DESKTOP, PHONE
from click.testing import CliRunner
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select
from serving import Server, wait_until

import termcore
from termcore.cli import main

TITLE = "<img src=x onerror='window.ran=1'> drought"


class User:
    def __init__(self, browser, server):
        self.browser, self.driver = browser, browser.driver
        browser.resize(DESKTOP)
        self.driver.get(server.address)

    def find(self, name):
        return self.browser.wait_for(lambda: self.driver.find_element("id", name))

    def press(self, words):
        """A link or a button that leads to another page."""
        path = f"//*[self::a or self::button][starts-with(normalize-space(), '{words}')]"
        control = self.browser.wait_for(lambda: self.driver.find_element("xpath", path), 600)
        self.browser.run("arguments[0].scrollIntoView({block: 'center'})", control)
        self.browser.run("window.left = true")
        control.click()
        loaded = "return !window.left && document.readyState === 'complete'"
        self.browser.wait_for(lambda: self.browser.run(loaded))

    def type(self, name, text):
        self.find(name).send_keys(Keys.CONTROL, "a", Keys.NULL, text)

    def choose(self, name, typed, offered):
        self.type(name, typed)
        first = f"[id='{name}-matches'] [aria-selected=true]"
        self.browser.wait_for(lambda: offered in "".join(self.browser.texts(first)))
        self.find(name).send_keys(Keys.ENTER)

    def see(self, selector):
        return self.browser.wait_for(lambda: self.browser.all(selector), 600)

    def inspect(self, screen):
        assert self.browser.find_barriers() == []
        for width in (PHONE, DESKTOP):
            self.browser.resize(width)
            assert self.browser.fits(), (screen, width)
            if folder := os.environ.get("TERMCORE_SCREENSHOTS"):
                height = self.browser.run("return document.documentElement.scrollHeight")
                self.browser.resize(width, min(height, 1900))
                time.sleep(1)  # a frame is drawn by another process
                self.driver.save_screenshot(Path(folder, f"{screen}-{width}.png"))
        assert self.browser.run("return window.ran") is None


@pytest.fixture
def empty(tmp_path):
    (tmp_path / "project").mkdir()
    server = Server(tmp_path / "project").start()
    yield server
    server.stop()


def test_from_an_empty_folder_to_a_countys_impact_report(browser, empty, tmp_path):
    user = User(browser, empty)
    user.inspect("empty")
    user.press("New impact study")
    user.choose("place", "dallas county, iowa", "Dallas County, IA")
    user.type("place", Keys.DELETE)
    browser.all(".place button")[0].click()
    user.see("[data-code=IA]")[0].click()
    user.inspect("map")
    user.see("[data-code='19049']")[0].click()
    assert user.find("place").get_attribute("value") == "Dallas County, IA"
    user.choose("events.0.industry", "311611", "Animal (except poultry)")
    user.type("events.0.jobs", "0")
    user.press("Run")
    assert "jobs is zero" in user.find("events.0.jobs-fault").text
    user.inspect("impact")
    user.type("events.0.jobs", "-1,200")
    with empty.hold("impact-study-dallas-county-ia"):  # the tab is closed before the run can end
        user.press("Run")
        user.inspect("running")
        running = user.driver.current_window_handle
        user.driver.switch_to.new_window()
        opened = user.driver.current_window_handle
        user.driver.switch_to.window(running)
        user.driver.close()
        user.driver.switch_to.window(opened)
    (file,) = empty.folder.glob("*.toml")
    empty.finish(file.stem)
    wait_until(lambda: not empty.list_workers())
    user = User(browser, empty)
    user.see("#results a")[0].click()
    user.driver.switch_to.frame(user.see("iframe")[0])
    assert "Dallas County" in user.see("h1")[0].text
    assert "1,200" in user.see("body")[0].text
    user.driver.switch_to.default_content()
    user.inspect("impact-report")
    browser.open(empty.folder / "results" / file.stem / "report.html")
    user.inspect("impact-report-alone")
    user.driver.back()
    book = browser.download(browser.all(".tools .main")[0], tmp_path / "downloads")
    assert "Summary" in openpyxl.load_workbook(book).sheetnames

    options = ["--place", "Dallas County, IA", "--industry", "311611", "--jobs", "-1200"]
    ran = CliRunner().invoke(main, ["impact", *options, "--out", str(tmp_path / "typed")])
    assert ran.exit_code == 0, ran.output
    folders = (empty.folder / "results" / file.stem, tmp_path / "typed")
    served, typed = (pandas.read_csv(f / "impact.csv").drop(columns="event") for f in folders)
    pandas.testing.assert_frame_equal(served, typed)

    user.press("Copy and change")
    assert user.find("events.0.jobs").get_attribute("value") == "-1200"
    again = f"name=results/{file.stem}"
    assert "Dallas County, IA" in empty.ask(f"/compare?{again}&{again}").text


def test_a_scenario_is_set_up_by_meanings_copied_and_compared(browser, server, tmp_path):
    user = User(browser, server)
    user.press("New scenario")
    user.inspect("examples")
    user.press("start from nothing")
    assert not user.find("dynamics.periods").is_displayed()
    Select(user.find("database")).select_by_value("plains.nc")
    browser.all("[name=plugins][value=dynamics]")[0].click()
    user.type("dynamics.periods", "0")
    user.press("Run")
    assert user.find("dynamics.periods-fault").text == "Periods must be at least 1, not 0."
    user.inspect("settings")
    user.driver.get(f"{server.address}/run?name=results/gone")
    user.inspect("error")
    user.press("Back to all runs")
    user.press("New scenario")
    user.press("start from nothing")
    user.type("title", TITLE)
    Select(user.find("database")).select_by_value("plains.nc")
    browser.wait_for(lambda: "fixed" in user.find("closure-help").text)
    user.choose("shocks.0.variable", "industry output", "xtot")
    user.choose("shocks.0.elements-0", "ind1", "Ind1")
    user.choose("shocks.0.elements-1", "nebr", "Nebraska")
    user.type("shocks.0.value", "-5")
    user.press("Run")
    assert "xtot" in user.find("shocks.0-fault").text  # the closure does not fix it
    user.press("+ Add a swap")
    user.see(".chips button")
    for side, words, name in (("", "industry output", "xtot"), ("other_", "primary per", "aprim")):
        user.choose(f"swaps.0.{side}variable", words, name)
        user.choose(f"swaps.0.{side}elements-0", "ind1", "Ind1")
        user.choose(f"swaps.0.{side}elements-1", "31", "Nebraska")
    user.inspect("scenario")
    user.press("Run")
    user.see("iframe")
    user.inspect("report")
    book = browser.download(browser.all(".tools .main")[0], tmp_path / "downloads")
    assert "Regions" in openpyxl.load_workbook(book).sheetnames

    user.press("Copy and change")
    user.type("shocks.0.value", "-10")
    user.press("Run")
    user.see("iframe")
    user.press("All runs")
    for box in browser.all("#results input"):
        box.click()
    user.inspect("runs")
    user.press("Compare")
    user.inspect("comparison")
    assert browser.texts(".card a") == [TITLE, TITLE]
    assert browser.texts(".settings td") == ["-5", "-10"]

    files = sorted(server.folder.glob("*drought*.toml"), key=lambda path: len(path.name))
    results = [termcore.simulate(file) for file in files]
    assert [own["xtot[Ind1, NE]"].item() for own in results] == pytest.approx([-5, -10])
    gdp = [own["NatMacro[RealGDP]"].item() for own in results]
    shown = [float(text) for text in browser.texts(".numbers tbody td")[:3]]
    assert shown == pytest.approx([*gdp, gdp[1] - gdp[0]], rel=2e-3)
