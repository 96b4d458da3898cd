import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import Phase, settings
from synthetic import synthetic_database

import termcore
from termcore.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    phases=[Phase.explicit, Phase.generate],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of published data, which is not part of the repository."""
    if not (folder := os.environ.get("TERMCORE_DATA")):
        pytest.skip("needs the published data: set TERMCORE_DATA to their folder")
    return Path(folder).resolve(strict=True)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Tests share one cache of built databases, and never touch the user's.

    TERMCORE_TEST_CACHE keeps it from one run to the next, which saves building them again.
    """
    base = tmp_path_factory.getbasetemp()
    run_folder = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        kept = os.environ.get("TERMCORE_TEST_CACHE")
        patch.setenv("TERMCORE_CACHE", kept or str(run_folder / "cache"))
        yield


@pytest.fixture(scope="session")
def finland(shared):
    return termcore.load(shared / "gempack/finland-term/premod.har")


@pytest.fixture(scope="session")
def us(private_cache):
    return termcore.load("us")


@pytest.fixture(scope="session")
def economy():
    """A small database with two household types, multi-product industries and real zeros."""
    return synthetic_database(households=2)


@pytest.fixture(params=["short-run", "long-run"])
def closure(request):
    return request.param


@pytest.fixture
def command(economy, tmp_path, monkeypatch):
    """The command line, in a folder that holds economy.nc."""
    monkeypatch.chdir(tmp_path)
    termcore.save(economy, "economy.nc")

    def invoke(*arguments, status=0):
        ran = CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)
        assert ran.exit_code == status, ran.output
        return ran.output

    return invoke
