import pytest
from browser import chromium
from report_cases import placed
from serving import Server

import termcore
from termcore import Set


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as running:
        yield running


@pytest.fixture(scope="module")
def server(economy, tmp_path_factory):
    """On a project that has a small database, plains.nc."""
    folder = tmp_path_factory.mktemp("outside") / "project"
    folder.mkdir()
    states = Set(["IA", "NE", "KS"], ["19", "31", "20"], ["Iowa", "Nebraska", "Kansas"])
    termcore.save(placed(economy, states), folder / "plains.nc")
    started = Server(folder).start()
    yield started
    started.stop()
