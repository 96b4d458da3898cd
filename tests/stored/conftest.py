import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def economies(tmp_path_factory):
    """Small databases, scenarios and their results, and the example plugin, all of version 0.1.0.

    `sums.json` has the axes and the sum of absolute values that it gave for each variable.
    """
    folder = tmp_path_factory.mktemp("economies")
    shutil.unpack_archive(Path(__file__).with_name("economies-0.1.0.tar.xz"), folder, filter="data")
    return folder
