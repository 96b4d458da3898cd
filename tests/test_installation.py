"""termcore as a stranger gets it: in a new environment, far from the checkout and its data.

`make test-wheel` runs the tests of the wheel. The others install the last commit.
"""

import os
import re
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]
PLUGINS = sorted(folder.name for folder in (ROOT / "plugins").iterdir())


class Machine:
    """An empty environment, an empty cache and an empty working folder."""

    def __init__(self, folder):
        self.folder = folder
        venv.create(folder / "env")
        self.scripts = Path(sysconfig.get_path("scripts", "venv", {"base": folder / "env"}))
        inherited = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "VIRTUAL_ENV")}
        self.variables = inherited | {"TERMCORE_CACHE": str(folder / "cache")}

    def run(self, *command):
        ran = subprocess.run(
            command, cwd=self.folder, env=self.variables, capture_output=True, encoding="utf-8"
        )
        assert ran.returncode == 0, ran.stdout + ran.stderr
        return ran.stdout

    def pip(self, *arguments):
        self.run(sys.executable, "-m", "pip", "--python", "env", *arguments)

    def termcore(self, line):
        return self.run(self.scripts / "termcore", *line.split())

    def assert_works(self):
        assert "all checks passed" in self.termcore("simulate us-drought")
        assert (self.folder / "results/us-drought/report.html").is_file()
        listed = [line.split()[0] for line in self.termcore("list plugins").splitlines()[1:]]
        assert {"dynamics", "impact", "residents", "serve"} <= set(PLUGINS)
        assert set(PLUGINS) <= set(listed)
        self.termcore("impact --place 19049 --industry 311611 --jobs -1200 --out results/study")
        assert "Dallas County" in (self.folder / "results/study/report.html").read_text("utf-8")
        assert "Dallas County" in self.read_home_page()

    def read_home_page(self):
        command = [self.scripts / "termcore", "serve", "--no-browser", "--port", "0"]
        with subprocess.Popen(
            command, cwd=self.folder, env=self.variables, stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                announced = server.stdout.readline()
                address = re.search(r"http://127\.0\.0\.1:\d+\S*", announced)
                assert address and server.poll() is None, announced
                direct = build_opener(ProxyHandler({}))
                with direct.open(address[0], timeout=60) as page:
                    return page.read().decode()
            finally:
                server.terminate()


@pytest.fixture(scope="module")
def with_wheel(tmp_path_factory):
    machine = Machine(tmp_path_factory.mktemp("wheel"))
    machine.pip("wheel", "--no-deps", ROOT)
    machine.pip("install", "--no-compile", *machine.folder.glob("*.whl"))
    return machine


def test_the_wheel_works(with_wheel):
    with_wheel.assert_works()


def test_the_wheel_has_every_file_of_every_package(with_wheel):
    (wheel,) = with_wheel.folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    packages = [ROOT / "src/termcore", *ROOT.glob("plugins/*/termcore_*")]
    assert packed == {
        path.relative_to(package.parent).as_posix()
        for package in packages
        for path in package.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


def test_the_wheel_finds_a_third_partys_plugin_by_its_entry_point(with_wheel):
    with_wheel.pip("install", ROOT / "examples/carbon")
    assert "termcore-carbon 1.0.0" in with_wheel.termcore("list plugins")
    assert "all checks passed" in with_wheel.termcore("simulate carbon-tax")
    assert -20 < float(with_wheel.termcore("show results/carbon-tax natxco2 --csv").split()[1]) < -1
    report = (with_wheel.folder / "results/carbon-tax/report.html").read_text("utf-8")
    assert "The deepest cuts" in report


def test_pip_installs_from_git(tmp_path):
    machine = Machine(tmp_path)
    machine.pip("install", "--no-compile", f"git+{ROOT.as_uri()}")
    machine.assert_works()


def test_uv_installs_from_git(tmp_path):
    machine = Machine(tmp_path)
    machine.pip("install", "uv")
    machine.variables |= {"UV_TOOL_DIR": "tools", "UV_TOOL_BIN_DIR": str(machine.scripts)}
    uv = machine.scripts / "uv"
    machine.run(uv, "tool", "install", "--python", sys.executable, f"git+{ROOT.as_uri()}")
    machine.assert_works()
