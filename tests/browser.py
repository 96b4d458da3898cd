"""Headless Chromium, for pages opened from files or from a test's own server."""

import os
import shutil
from contextlib import contextmanager
from importlib.resources import files

import pytest

DESKTOP, PHONE = 1200, 375

_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def open(self, path, width=DESKTOP):
        self.resize(width)
        self.driver.get(path.resolve().as_uri())

    def resize(self, width, height=900):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def texts(self, selector):
        return self.run(
            "return [...document.querySelectorAll(arguments[0])].map(n => n.textContent)", selector
        )

    def wait_for(self, condition, seconds=120):
        """The first answer of `condition` that is true, while pages may come and go."""
        from selenium.common import WebDriverException
        from selenium.webdriver.support.wait import WebDriverWait

        waiting = WebDriverWait(self.driver, seconds, 0.1, [WebDriverException])
        return waiting.until(lambda _: condition())

    def download(self, control, folder):
        """The file that a click on the control saves."""
        folder.mkdir()
        behaviour = {"behavior": "allow", "downloadPath": str(folder)}
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        control.click()
        return self.wait_for(lambda: next(folder.glob("*.[cpsx][snvl]*[vgx]"), None))

    def fits(self):
        return self.run("const e = document.documentElement; return e.scrollWidth <= e.clientWidth")

    def find_barriers(self):
        """What axe-core finds serious or critical."""
        self.run((files("axe_core_python") / "axe.min.js").read_text("utf-8"))
        self.driver.set_script_timeout(120)
        found = self.driver.execute_async_script(
            "axe.run({resultTypes: ['violations'], iframes: false}).then(arguments[0])"
        )["violations"]
        serious = (own for own in found if own["impact"] in ("serious", "critical"))
        return [(own["id"], own["nodes"][0]["html"][:200]) for own in serious]

    def errors(self):
        """What the console has reported since the last call; a blocked request is among it."""
        return [entry["message"] for entry in self.driver.get_log("browser")]


@contextmanager
def chromium(profile):
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver on the PATH")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in (*_FLAGS, f"--user-data-dir={profile}"):
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as running:
        yield Browser(running)
