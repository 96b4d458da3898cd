import subprocess
import sys

import netCDF4
import numpy as np
import pytest
import xarray
from attrs import evolve
from synthetic import SECTORS, assert_same, named_database

from termcore.builder.national_schema import NATIONAL
from termcore.database import STANDARD, Data, Database, Set, require_sound
from termcore.database.aggregation import aggregate
from termcore.errors import InputError
from termcore.formats.databases import read_database, write_database
from termcore.formats.har import Axis, Header, read_har, write_har

pytestmark = pytest.mark.filterwarnings("ignore:.*not as termcore wrote it")  # after edits

PRECISION = {"nc": 0.0, "har": 1e-7}
both_formats = pytest.mark.parametrize("suffix", PRECISION)

PLUGIN = (
    Data("emissions", "GAS IND REG", "Emissions, kt", header="CO2"),
    Data("warming_potential", "GAS", signed=True),
    Data("permit_price", "", "A scalar"),
    Data("depreciation", "IND", header="DPRC", weights=lambda wages: wages.sum("OCC REG")),
)


def with_plugin(database):
    sets = {**database.own_sets, "GAS": Set(["Carbon dioxide", "Methane"])}
    extra = {"emissions": np.arange(40).reshape(2, 5, 4), "warming_potential": [1, 28]}
    extra |= {"permit_price": 30, "depreciation": np.arange(5) / 8}
    return Database(sets, {**database.arrays, **extra}, STANDARD.extended(PLUGIN), database.about)


def edited_har(database, path, edit):
    write_database(database, path)
    write_har(path, filter(None, map(edit, read_har(path).values())))
    return path


def many_regions():
    return named_database(regions=Set(f"r{k}" for k in range(120)))


@both_formats
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"households": Set(["Poor", "Rich"], titles=["Lower half", "Upper half"])},
        {"regions": Set(["Alone"]), "industries": Set(["One", "Two"])},
        {
            "sectors": Set(
                ["Manufacturing_A", "Manufacturing_B", "Manufacturin", "煤炭", "批发 零售"]
            )
        },
    ],
)
def test_round_trip(tmp_path, suffix, options):
    database = named_database(**options)
    write_database(database, tmp_path / f"db.{suffix}")
    assert_same(read_database(tmp_path / f"db.{suffix}"), database, PRECISION[suffix])


@both_formats
def test_a_database_without_margins(tmp_path, suffix):
    full = named_database()
    arrays = {
        name: np.take(values, [], axes.index("MAR")) if "MAR" in axes else values
        for name, values in full.arrays.items()
        for axes in [STANDARD[name].axes]
    }
    database = Database({**full.own_sets, "MAR": Set([])}, arrays)
    write_database(database, tmp_path / f"db.{suffix}")
    assert_same(read_database(tmp_path / f"db.{suffix}"), database, PRECISION[suffix])


@both_formats
def test_national_databases(tmp_path, suffix):
    sets = {"COM": SECTORS, "IND": SECTORS, "MAR": Set(["Trade"]), "OCC": Set(["All"])}
    national = Database(sets, {d.name: 1.5 for d in NATIONAL.arrays if d.required}, NATIONAL)
    write_database(national, tmp_path / f"db.{suffix}")
    assert_same(read_database(tmp_path / f"db.{suffix}", NATIONAL), national)
    with pytest.raises(InputError, match="national database"):
        read_database(tmp_path / f"db.{suffix}")


@both_formats
def test_arrays_of_a_plugin_that_is_not_enabled_are_kept_whole(tmp_path, suffix):
    database, first, second = with_plugin(named_database()), f"a.{suffix}", f"b.{suffix}"
    write_database(database, tmp_path / first)
    without = read_database(tmp_path / first)
    assert without.schema["emissions"].description == "Emissions, kt"
    write_database(without, tmp_path / second)
    assert_same(read_database(tmp_path / second, database.schema), database, PRECISION[suffix])
    assert aggregate(without, regions={"keep": []}).arrays["emissions"].sum() == 780
    with pytest.raises(InputError, match=r"depreciation must be averaged.*Enable that plugin"):
        aggregate(without, sectors={"keep": []})


@pytest.mark.parametrize("compress", [False, True])
def test_empty_slices_are_not_stored_and_xarray_sees_zeros(tmp_path, compress):
    database, path = many_regions(), tmp_path / "db.nc"
    margins = database.arrays["trade_margins"]
    write_database(database, path, compress)
    empty = margins.nbytes * (1 - margins.any((3, 4)).mean())
    assert path.stat().st_size < sum(a.nbytes for a in database.arrays.values()) - 0.7 * empty
    assert_same(read_database(path), database)
    with xarray.open_dataset(path) as opened:
        xarray.testing.assert_equal(opened["trade_margins"], database["TRADMAR"])


def test_a_file_edited_with_xarray_is_read_by_label(tmp_path):
    database = many_regions()
    write_database(database, tmp_path / "db.nc")
    edited = xarray.load_dataset(tmp_path / "db.nc")
    edited["trade_margins"] += 1
    edited = edited.isel(ORG=slice(None, None, -1), SRC=[1, 0]).transpose("REG", ...)
    edited.drop_encoding().to_netcdf(tmp_path / "edited.nc")
    expected = database.replace(trade_margins=database.arrays["trade_margins"] + 1)
    assert_same(read_database(tmp_path / "edited.nc"), expected)


def test_loading_imports_neither_pandas_nor_xarray(tmp_path):
    write_database(named_database(), tmp_path / "db.nc")
    script = (
        "import sys; from termcore.formats.databases import read_database as read\n"
        "read(sys.argv[1]); sys.exit(len({'pandas', 'xarray'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "db.nc"]).returncode == 0


@both_formats
def test_a_write_that_runs_out_of_room_keeps_the_earlier_file(tmp_path, suffix):
    pytest.importorskip("resource")
    big, path = tmp_path / "big.nc", tmp_path / "out" / f"db.{suffix}"
    write_database(many_regions(), big)
    write_database(named_database(), path)
    script = (
        "import resource, sys; from termcore.formats.databases import *\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))\n"
        "write_database(read_database(sys.argv[1]), sys.argv[2])"
    )
    run = subprocess.run([sys.executable, "-c", script, big, path], capture_output=True, text=True)
    assert run.returncode == 1
    assert "InputError: Cannot write" in run.stderr
    assert list(path.parent.iterdir()) == [path]
    assert len(read_database(path).sets["REG"]) == 4


def test_newer_foreign_and_damaged_files_are_refused(tmp_path):
    path = tmp_path / "db.nc"
    write_database(named_database(), path)
    with netCDF4.Dataset(path, "a") as file:
        file.termcore_format = 3
    with pytest.raises(InputError, match=r"format version 3.*Upgrade termcore"):
        read_database(path)
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.raises(InputError, match="cut short"):
        read_database(path)
    xarray.Dataset({"rain": ("day", [1.0])}).to_netcdf(path)
    with pytest.raises(InputError, match="not a termcore database"):
        read_database(path)
    path.write_text("region,value")
    with pytest.raises(InputError, match="neither a netCDF nor a HAR"):
        read_database(path)
    with pytest.raises(InputError, match=r"End its name in \.nc or \.har"):
        write_database(named_database(), tmp_path / "db.csv")


def test_a_newer_har_file_is_refused(tmp_path):
    newer = Header.of_strings("TCMD", ['{"format": 2}|'])
    path = edited_har(
        named_database(), tmp_path / "a.har", lambda h: newer if h.name == "TCMD" else h
    )
    with pytest.raises(InputError, match="format version 2"):
        read_database(path)


def test_published_databases_and_the_layout_that_we_write(shared, tmp_path):
    folder = shared / "gempack/finland-term"
    database = read_database(folder / "premod.har")
    assert_same(read_database(folder / "aggmod.har", sets=folder / "aggsets.har"), database, 1e-6)
    updated = read_database(folder / "term.upd")
    assert dict(updated.sets) == dict(database.sets)
    require_sound(updated, 2e-6)
    write_database(database, tmp_path / "ours.har")
    ours, theirs = read_har(tmp_path / "ours.har"), read_har(folder / "premod.har")
    assert ours.keys() ^ theirs.keys() == {"TCMD", "XXCD", "XXCP"}
    for name in ours.keys() - {"TCMD", "XXCR"}:
        assert ours[name].axes == theirs[name].axes
        np.testing.assert_array_equal(ours[name].values, theirs[name].values)


def test_har_arrays_are_aligned_by_label_and_by_set_name(tmp_path):
    def shuffle(header):
        if header.name not in ("TRAD", "MARS", "BSMR", "XPEL"):
            return header
        axes = [Axis(a.name, [label.upper() for label in a.labels[::-1]]) for a in header.axes]
        return evolve(header, values=np.flip(header.values).T, axes=axes[::-1])

    database = named_database()
    assert_same(read_database(edited_har(database, tmp_path / "a.har", shuffle)), database, 1e-7)


def test_har_arrays_without_labels_need_a_sets_file(tmp_path):
    def bare(header):
        return None if header.kind == "1C" else Header(header.name, header.values, kind="RL")

    database = named_database()
    write_database(database, tmp_path / "sets.har")
    path = edited_har(database, tmp_path / "a.har", bare)
    with pytest.raises(InputError, match="nothing lists the elements of COM"):
        read_database(path)
    found = read_database(path, sets=tmp_path / "sets.har")
    assert found.sets["REG"].labels == database.sets["REG"].labels
    np.testing.assert_allclose(found.arrays["use"], database.arrays["use"], 1e-7)


def renamed(header, old, new):
    def swap(labels):
        return [new if label == old else label for label in labels]

    if header.kind == "1C":
        return Header.of_strings(header.name, swap(header.strings))
    return evolve(header, axes=[Axis(axis.name, swap(axis.labels)) for axis in header.axes])


def test_notes_are_ignored_for_a_set_that_was_edited_since(tmp_path):
    path = edited_har(named_database(), tmp_path / "a.har", lambda h: renamed(h, "AL", "TX"))
    found = read_database(path)
    assert found.sets["REG"] == Set(["IA", "NE", "KS", "TX"])
    assert found.sets["COM"] == SECTORS


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda h: renamed(h, "AL", "TX") if h.name == "1CAP" else h, "1CAP, the set DST lacks AL"),
        (lambda h: None if h.name == "TMAR" else h, r"lacks the headers TMAR \(TRADMAR\)"),
        (lambda h: Header("STOK", 1.0) if h.name == "STOK" else h, "STOK has the size 1, where 5"),
        (lambda h: Header.of_strings("SLAB", "a") if h.name == "SLAB" else h, "SLAB holds text"),
    ],
)
def test_har_faults_name_the_header(tmp_path, edit, message):
    with pytest.raises(InputError, match=message):
        read_database(edited_har(named_database(), tmp_path / "a.har", edit))


def test_unused_headers_travel_through_both_formats_until_a_plugin_claims_them(tmp_path):
    rates = Header("DPRC", np.arange(5) / 8, "Depreciation", [Axis("IND", SECTORS.labels)])
    write_database(named_database(), tmp_path / "a.har")
    write_har(tmp_path / "a.har", [*read_har(tmp_path / "a.har").values(), rates])
    write_database(read_database(tmp_path / "a.har").replace(frisch=-2), tmp_path / "b.nc")
    write_database(read_database(tmp_path / "b.nc"), tmp_path / "c.har")
    kept = read_har(tmp_path / "c.har")["DPRC"]
    assert (kept.axes, kept.values.tolist()) == (rates.axes, rates.values.tolist())
    claimed = read_database(tmp_path / "b.nc", STANDARD.extended(PLUGIN[3:]))
    assert claimed.arrays["depreciation"].tolist() == rates.values.tolist()
    assert not claimed.unused


@pytest.mark.filterwarnings("ignore:.*JOBS has no effect")
def test_a_users_own_meaning_for_an_optional_header_is_left_alone(tmp_path):
    path, jobs = tmp_path / "a.har", Header("JOBS", [1.0, 2.0], axes=[Axis("SEX", "FM")])
    write_database(named_database(), path)
    write_har(path, [*read_har(path).values(), jobs])
    database = read_database(path)
    assert "jobs" not in database
    assert list(database.unused) == ["JOBS"]
