import json
import random

import netCDF4
import numpy as np
import pytest
from factored_cases import factored_database, leave_no_memory, make_dense_twin
from synthetic import assert_same

import termcore
from termcore.algebra import Formula
from termcore.errors import InputError
from termcore.formats.databases import read_database, write_database


@pytest.fixture(scope="module")
def factored():
    return factored_database()


@pytest.fixture
def file(factored, tmp_path):
    termcore.save(factored, tmp_path / "factored.nc")
    return tmp_path / "factored.nc"


def read_text(file):
    with netCDF4.Dataset(file) as dataset:
        return json.loads(dataset["factors/formulas"][:].tobytes())


def write_text(file, listed):
    """As another program would, which drops the checksum."""
    text = json.dumps(listed, separators=(",", ":")).encode()
    with netCDF4.Dataset(file, "a") as dataset:
        variable = dataset["factors/formulas"]
        variable[:] = np.frombuffer(text.ljust(variable.size), "u1")
    if (raw := file.read_bytes())[-22:].startswith(b"termcore-crc32"):
        file.write_bytes(raw[:-22])


@pytest.mark.parametrize("compress", [False, True])
def test_formulas_come_back_as_formulas(factored, tmp_path, compress):
    write_database(factored, tmp_path / "copy.nc", compress)
    again = termcore.load(tmp_path / "copy.nc")
    assert_same(again, factored)
    assert {name: type(held) for name, held in again.held.items()} == {
        name: type(held) for name, held in factored.held.items()
    }


def test_only_a_factored_database_has_format_2(factored, file):
    termcore.save(make_dense_twin(factored), dense := file.with_name("dense.nc"))
    with netCDF4.Dataset(file) as new, netCDF4.Dataset(dense) as old:
        assert (new.termcore_format, old.termcore_format) == (2, 1)


def test_factors_are_stored_once_and_shared_again(file):
    with netCDF4.Dataset(file) as dataset:
        shapes = [variable.shape for variable in dataset["factors"].variables.values()]
    assert (5, 5) not in shapes  # the database's own distances serve
    assert (2, 5, 5) not in shapes  # kernels and hauls are stored as their formulas
    held = termcore.load(file).held
    names = ("trade", "trade_margins", "margin_supply")
    trade, margins, supply = ({*map(id, held[name].list_factors())} for name in names)
    assert trade < margins < supply


def test_har_is_dense_or_refused_at_once(factored, tmp_path, monkeypatch):
    termcore.save(factored, tmp_path / "small.har")
    assert_same(termcore.load(tmp_path / "small.har"), factored, rtol=1e-6)
    leave_no_memory(monkeypatch, 5000)
    monkeypatch.setattr(Formula, "evaluate", None)
    with pytest.raises(InputError, match=r"HAR file takes all 1,650 cells .* GB .* Save it as .nc"):
        termcore.save(factored, tmp_path / "large.har")
    assert not (tmp_path / "large.har").exists()


@pytest.mark.parametrize(
    ("step", "fault"),
    [
        (["map", [0], "__import__('os')"], "'map', is not valid"),
        (["map", [0], "add"], "'map', is not valid"),
        (["map", [0, 99], "add"], "uses no earlier step"),
        (["map", [0, -1], "add"], "uses no earlier step"),
        (["eval", [], "1"], "'eval', is not valid"),
        (["factor", [], -1, ["COM"]], "'factor', is not valid"),
        (["take", [0], "COM", "COM", [0, 1, 2, 4]], "'take', is not valid"),
        (["take", [0], "COM", "COM", [0, 1]], "'take', is not valid"),
        (["sum", [0], ["NOWHERE"]], "'sum', is not valid"),
        (None, "cannot be read"),
    ],
)
def test_a_wrong_step_is_named(file, step, fault):
    listed = read_text(file)
    listed["formulas"][listed["arrays"]["make"]["formula"]]["steps"].append(step)
    write_text(file, listed)
    with pytest.raises(InputError, match=f"factored.nc is damaged.*{fault}"):
        termcore.load(file)


def test_any_change_to_the_text_gives_numbers_or_a_clear_error(file):
    def list_places(value):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            if isinstance(value[key], dict | list):
                yield from list_places(value[key])

    draw, original, refused = random.Random(0), json.dumps(read_text(file)), 0
    odd = [None, -1, 0, 1, 2, 10**12, 0.5, True, "", "REG", "KERNEL", "less", "negative", [], {}]
    for _ in range(40):
        listed = json.loads(original)
        holder, key = draw.choice(list(list_places(listed)))
        holder[key] = draw.choice(odd)
        write_text(file, listed)
        try:
            dict(read_database(file).arrays)
        except InputError:
            refused += 1
    assert refused > 25


def test_a_copy_that_has_lost_its_formulas_says_so(file):
    import xarray

    xarray.load_dataset(file).to_netcdf(copy := file.with_name("copy.nc"))
    with pytest.raises(InputError, match="formulas are missing"):
        termcore.load(copy)
