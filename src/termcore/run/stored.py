"""Opening a stored result, so that it can find its model and its plugins again."""

from collections.abc import Iterable
from pathlib import Path

from termcore.formats.scenario import Scenario
from termcore.model.model import Model
from termcore.results import Origin, Result, present_result
from termcore.results.files.folder import read_result
from termcore.run.databases import open_database
from termcore.run.setup import list_plugins
from termcore.run.simulation import calibrate_model, origin_of, plugins_of


def open_folder(path: Path, plugins: Iterable[object] | None = None) -> Result:
    """A result's folder. `plugins` supplies any that are not installed."""
    given = list_plugins(plugins) or ()

    def model(scenario: Scenario, database_file: Path) -> Model:
        enabled = plugins_of(given, scenario)
        return calibrate_model(enabled, scenario, open_database(database_file, enabled))

    def origin(scenario: Scenario) -> Origin:
        return origin_of(plugins_of(given, scenario))

    return present_result(read_result(path, model, origin))
