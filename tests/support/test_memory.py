import pytest

import termcore
from termcore import InputError
from termcore.support import memory


@pytest.fixture
def free_memory(monkeypatch):
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    return lambda count: monkeypatch.setattr(memory, "available_memory", lambda: count)


def test_a_run_that_cannot_fit_is_refused_before_it_starts(economy, free_memory, tmp_path):
    termcore.save(economy, tmp_path / "economy.nc")
    free_memory(1000)
    with pytest.raises(InputError, match=r"economy.nc would need about .* Merge the regions"):
        termcore.simulate(database=tmp_path / "economy.nc")
    with pytest.raises(InputError, match=r"Solving this database would need .*\[aggregate\]"):
        termcore.simulate(database=economy)


def test_so_is_a_run_over_periods(economy, free_memory):
    free_memory(1000)
    with pytest.raises(InputError, match="Solving this database would need"):
        termcore.simulate(database=economy, plugins=["dynamics"], dynamics={"periods": 1})


def test_a_slice_is_computed_when_the_whole_variable_would_not_fit(us, free_memory):
    result = termcore.simulate(database=us, shocks={"aprim[Farms]": 1})
    free_memory(10**6)
    with pytest.raises(InputError, match="Select fewer"):
        result["xtradmar"]
    assert result["xtradmar[Farms, dom, TruckTrans, IA, IL]"] < 0


def test_free_memory_is_measured():
    assert 2**20 < memory.available_memory() < 2**50
