import pytest
from published_cases import build, publish


@pytest.fixture
def plain(tmp_path, monkeypatch):
    """The national database of the plain tables, which lie in the current folder."""
    monkeypatch.chdir(tmp_path)
    publish()
    return build().national
