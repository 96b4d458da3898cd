import pytest
from regional_cases import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)
