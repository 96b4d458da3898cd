"""Damage to a stored database is found, and an edit is not taken for damage."""

import zlib

import netCDF4
import numpy as np
import pytest
import xarray
from synthetic import assert_same, named_database

import termcore
from termcore.errors import DamagedFileError
from termcore.formats.checksums import compute_checksum


@pytest.fixture
def stored(tmp_path):
    termcore.save(named_database(), tmp_path / "db.nc")
    return tmp_path / "db.nc"


def test_the_checksum_is_crc_32(tmp_path):
    raw = np.random.default_rng(0).bytes(700_001)
    (tmp_path / "a").write_bytes(raw)
    assert int(compute_checksum(tmp_path / "a"), 16) == zlib.crc32(raw)
    assert int(compute_checksum(tmp_path / "a", 300_000), 16) == zlib.crc32(raw[:300_000])


def test_one_flipped_bit_is_found_anywhere(stored):
    raw = stored.read_bytes()
    for position in (*range(64), *range(64, len(raw), 211), *range(len(raw) - 40, len(raw))):
        stored.write_bytes(raw[:position] + bytes([raw[position] ^ 4]) + raw[position + 1 :])
        with pytest.raises(DamagedFileError, match=r"db\.nc is damaged"):
            termcore.load(stored)


@pytest.mark.parametrize("ending", [b"", bytes(512)], ids=["cut", "wiped"])
def test_the_loss_of_the_end_is_found(stored, ending):
    stored.write_bytes(stored.read_bytes()[:-512] + ending)
    with pytest.raises(DamagedFileError):
        termcore.load(stored)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("how", ["anew", "xarray in place", "netCDF4 in place"])
def test_an_edited_file_opens(stored, how):
    edited = xarray.load_dataset(stored)
    edited["frisch"] *= 2
    if how == "netCDF4 in place":
        with netCDF4.Dataset(stored, "a") as file:
            file["frisch"][:] = edited["frisch"].values
    else:
        edited.to_netcdf(stored, mode="w" if how == "anew" else "a")
    database = named_database()
    assert_same(termcore.load(stored), database.replace(frisch=2 * database.values("frisch")))


PACKED = {"scale_factor": 0.001, "add_offset": -10.0}


@pytest.mark.parametrize(
    "encoding",
    [
        {"_FillValue": 9999.0},
        {"_FillValue": None, "missing_value": 1e20},
        {"dtype": "int16", "_FillValue": 32767, **PACKED},
        {"dtype": "uint16", "_FillValue": 65535, **PACKED},
    ],
)
def test_netcdfs_marks_and_packing_are_honoured(stored, encoding):
    edited = xarray.load_dataset(stored)
    edited["frisch"][0, 1] = np.nan
    edited.to_netcdf(stored, encoding={"frisch": encoding})
    np.testing.assert_allclose(termcore.load(stored)["frisch"], edited["frisch"], atol=1e-3)
    with pytest.raises(termcore.InputError, match=r"FRISCH\[.*NE.*\] is nan"):
        termcore.check(stored)


def test_a_value_that_was_never_written_is_missing(stored):
    with netCDF4.Dataset(stored, "a") as file:
        file["frisch"][0, 1] = np.ma.masked
    assert np.isnan(termcore.load(stored).values("frisch")).sum() == 1


@pytest.mark.parametrize("copied", [False, True])
def test_a_variable_that_nothing_reads_is_mentioned(stored, copied):
    edited = xarray.load_dataset(stored)
    model = edited["capital_income"]
    edited.assign(job=(model.dims, model.values, model.attrs if copied else {})).to_netcdf(stored)
    with pytest.warns(UserWarning, match="job has no effect.*Did you mean 'jobs'"):
        termcore.load(stored)
