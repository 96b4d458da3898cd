"""Databases as netCDF-4, through netCDF4 itself: importing xarray takes longer than a load."""

import io
import json
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from termcore.algebra import Formula, Values
from termcore.database import Data, Database, Schema, Set
from termcore.database.holdings import Held
from termcore.database.sets import DERIVED_SETS, add_derived_sets
from termcore.errors import DamagedFileError, InputError, listing, suggest, warn_user
from termcore.formats.databases.description import (
    FACTORED_VERSION,
    FORMAT_VERSION,
    declare_stored_array,
    describe_array,
)
from termcore.formats.databases.formulas import GROUP, read_formulas, write_formulas
from termcore.formats.databases.term_layout import claim_arrays
from termcore.formats.files import open_bytes, replacing, require_known_version
from termcore.formats.har import Axis, Header
from termcore.formats.har.header import MOST_CELLS
from termcore.formats.har.reading import read_stream
from termcore.formats.har.writing import encode_header
from termcore.formats.netcdf_files import new_netcdf, open_netcdf
from termcore.support.progress import report_progress

_UNUSED = "unused_har_headers"
_SLICE_CELLS = 2**11  # the least that is worth leaving out when it is all zero
_BLOCK_CELLS = 2**18  # read at once: few calls, yet a buffer that stays in the processor's cache
_LONG_JOB_CELLS = 2**24
_MARKS_OF_MISSING = {"_FillValue", "missing_value", "valid_min", "valid_max", "valid_range"}


def is_netcdf(path: str | PathLike[str]) -> bool:
    with open_bytes(path) as stream:
        return stream.read(4) in (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")


def write_netcdf(database: Database, path: Path, compress: bool) -> None:
    with replacing(path) as temporary, new_netcdf(temporary) as file:
        _fill_file(file, database, compress)


def _fill_file(file: Any, database: Database, compress: bool) -> None:
    file.setncatts(
        {
            "termcore_format": FACTORED_VERSION if database.is_factored else FORMAT_VERSION,
            "termcore_content": "database",
            "about": json.dumps(dict(database.about)),
        }
    )
    for name, set_ in database.sets.items():
        file.createDimension(name, len(set_))
        columns = {name: set_.labels}
        if name not in DERIVED_SETS:
            details = {f"{name}_code": set_.codes, f"{name}_title": set_.titles}
            columns |= {column: texts for column, texts in details.items() if texts}
        for column, texts in columns.items():
            file.createVariable(column, str, (name,))[:] = np.array(texts, dtype=object)
        if set_.groups and name not in DERIVED_SETS:
            file[name].setncattr("groups", json.dumps(set_.groups))
        if set_.places and name not in DERIVED_SETS:
            file[name].setncattr("places", json.dumps(set_.places))
    for name, held in database.held.items():
        if not isinstance(held, Formula):
            _write_array(file, database.schema[name], held, compress)
    if database.is_factored:
        write_formulas(file, database, compress)
    if database.unused:
        raw = b"".join(
            record for header in database.unused.values() for record in encode_header(header)
        )
        file.createDimension(f"{_UNUSED}_byte", len(raw))
        variable = file.createVariable(_UNUSED, "u1", (f"{_UNUSED}_byte",), fill_value=False)
        variable[:] = np.frombuffer(raw, "u1")


def _write_array(file: Any, data: Data, values: Values, compress: bool) -> None:
    outer = _count_outer_axes(values.shape, _SLICE_CELLS)
    filled = np.asarray(values.any(axis=tuple(range(outer, values.ndim))))
    sparse = outer > 0 and filled.sum() < 0.8 * filled.size
    options: dict[str, Any] = {"fill_value": 0.0 if sparse else False}
    if sparse:
        options["chunksizes"] = (1,) * outer + values.shape[outer:]
    if compress and values.ndim:
        options |= {"compression": "zlib", "complevel": 6, "shuffle": True}
    variable = file.createVariable(data.name, "f8", data.axes, **options)
    variable.set_auto_maskandscale(False)
    variable.setncatts(describe_array(data))
    if sparse:
        variable.set_var_chunk_cache(size=0)
        blocks = list(_find_runs(filled))
    else:
        blocks = _cut_blocks(values.shape)
    for block in _track_progress(f"Writing {data.title}", blocks, values.size):
        variable[block] = values[block]
    if sparse:
        # HDF5 now returns 0 for the slices never written. The attribute must go, or xarray
        # would show every zero as missing.
        file.sync()
        variable.delncattr("_FillValue")


def _count_outer_axes(shape: tuple[int, ...], cells: int) -> int:
    """How many leading axes can be fixed and still leave slices of so many cells."""
    return max((k for k in range(len(shape)) if math.prod(shape[k:]) >= cells), default=0)


def _find_runs(filled: np.ndarray[Any, Any]) -> Iterator[tuple[Any, ...]]:
    """Indices that cover the true cells, neighbours on the last axis together."""
    for index in np.ndindex(filled.shape[:-1]):
        edges = np.flatnonzero(np.diff(filled[index], prepend=False, append=False))
        for start, stop in edges.reshape(-1, 2).tolist():
            yield (*index, slice(start, stop))


def _cut_blocks(shape: tuple[int, ...]) -> list[tuple[Any, ...]]:
    """Indices that cover an array in pieces of about `_BLOCK_CELLS`."""
    if math.prod(shape) <= _BLOCK_CELLS:
        return [(...,)] if all(shape) else []
    axis = _count_outer_axes(shape, _BLOCK_CELLS)
    step = max(1, _BLOCK_CELLS // math.prod(shape[axis + 1 :]))
    spans = [slice(k, min(k + step, shape[axis])) for k in range(0, shape[axis], step)]
    return [(*index, span) for index in np.ndindex(shape[:axis]) for span in spans]


def _track_progress(task: str, blocks: list[tuple[Any, ...]], cells: int) -> Iterator[Any]:
    for k, block in enumerate(blocks):
        if cells > _LONG_JOB_CELLS:
            report_progress(task, k / len(blocks))
        yield block


def read_netcdf(path: Path, schema: Schema) -> Database:
    with _open_database_file(path) as file:
        labels = {
            name: _read_labels(file, name) for name in file.dimensions if name in file.variables
        }
        sets = {name: _read_set(file, name) for name in labels if name not in DERIVED_SETS}
        complete = add_derived_sets(sets)
        known = {data.name for data in schema.arrays}
        variables = _find_arrays(file)
        _mention_unused(path, file, schema)
        schema = schema.extended(
            declare_stored_array(name, variable.dimensions, variable.__dict__)
            for name, variable in variables.items()
            if name not in known
        )
        for name, variable in variables.items():
            _require_fit(schema[name], variable, complete)
        arrays = {
            name: _read_array(schema[name], variable, labels, complete)
            for name, variable in variables.items()
        }
        formulas = read_formulas(file, arrays) if file.termcore_format == FACTORED_VERSION else {}
        if twice := formulas.keys() & arrays.keys():
            raise InputError(f"it holds {listing(sorted(twice))} both as numbers and as a formula.")
        schema = schema.extended(
            declare_stored_array(name, formula.axes, description)
            for name, (formula, description) in formulas.items()
            if name not in known
        )
        held: dict[str, Held] = {**{name: pair[0] for name, pair in formulas.items()}, **arrays}
        unused: dict[str, Header] = {}
        if _UNUSED in file.variables:
            unused = dict(read_stream(io.BytesIO(file[_UNUSED][:].tobytes()), path))
            absent = [data for data in schema.arrays if data.name not in held]
            held |= claim_arrays(absent, unused, complete)
            taken = {schema[name].header.upper() for name in held}
            unused = {name: header for name, header in unused.items() if name.upper() not in taken}
        about = {key: str(text) for key, text in json.loads(file.getncattr("about")).items()}
        return Database(sets, held, schema, about, unused)


@contextmanager
def _open_database_file(path: Path) -> Iterator[Any]:
    if not is_netcdf(path):
        raise InputError(f"{path} is not a netCDF file.")
    try:
        with open_netcdf(path) as file:
            file.set_auto_mask(False)
            if file.__dict__.get("termcore_content") != "database":
                raise InputError("this netCDF file is not a termcore database.")
            require_known_version(int(file.getncattr("termcore_format")), FACTORED_VERSION)
            yield file
    except DamagedFileError:
        raise
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except MemoryError:
        raise InputError(f"{path} is too large for this computer's memory.") from None
    except (OSError, RuntimeError, ValueError, AttributeError) as error:
        raise DamagedFileError(
            f"{path} is damaged, cut short or in use ({error}). Copy or build it again."
        ) from error


def _find_arrays(file: Any) -> dict[str, Any]:
    return {
        name: variable
        for name, variable in file.variables.items()
        if np.dtype(variable.dtype).kind in "fiu" and name not in (*file.dimensions, _UNUSED)
    }


def _mention_unused(path: Path, file: Any, schema: Schema) -> None:
    """What a user has added to the file, and no array or set answers to."""
    own = {f"{name}{ending}" for name in file.dimensions for ending in ("", "_code", "_title")}
    known = {data.name for data in schema.arrays}
    # A plugin's array has a description of its own. A user's copy has that of the original.
    described = {None, *(data.description for data in schema.arrays)}
    for name, variable in _find_arrays(file).items():
        notes = variable.__dict__
        if name in known or ("aggregation" in notes and notes.get("long_name") not in described):
            own.add(name)
    own |= {_UNUSED, GROUP} if file.termcore_format == FACTORED_VERSION else {_UNUSED}
    if unused := [name for name in (*file.variables, *file.groups) if name not in own]:
        hint = suggest(unused[0], sorted(known))
        warn_user(
            f"{path}: {listing(unused)} has no effect, as the model has no such array."
            + f" {hint}" * hint.startswith("Did")
        )


def _read_texts(file: Any, name: str) -> list[str]:
    return [str(text) for text in file[name][:]] if name in file.variables else []


def _read_labels(file: Any, name: str) -> list[str]:
    if len(file.dimensions[name]) > 2**20:
        raise InputError(f"the set {name} has more than a million elements.")
    return _read_texts(file, name)


def _read_set(file: Any, name: str) -> Set:
    groups = json.loads(file[name].__dict__.get("groups", "{}"))
    places = json.loads(file[name].__dict__.get("places", "[]"))
    codes, titles = _read_texts(file, f"{name}_code"), _read_texts(file, f"{name}_title")
    return Set(_read_texts(file, name), codes, titles, groups, places)


def _require_fit(data: Data, variable: Any, sets: Mapping[str, Set]) -> None:
    if sorted(variable.dimensions) != sorted(data.axes):
        kinds = (
            "" if ("REG" in sets) == ("REG" in data.axes) else _explain_wrong_kind("REG" in sets)
        )
        raise InputError(
            f"{data.title} has the axes {' '.join(variable.dimensions)}, where "
            f"{' '.join(data.axes)} are expected.{kinds}"
        )
    if strangers := [axis for axis in data.axes if axis not in sets]:
        raise InputError(f"{data.title} has no labels for {listing(strangers)}.")
    if math.prod(variable.shape) > MOST_CELLS:
        raise InputError(f"{data.title} has more than {MOST_CELLS:,} cells, the limit.")


def _explain_wrong_kind(regional: bool) -> str:
    if regional:
        return " This database has regions, and a national one is needed."
    return " This is a national database: give it regions with `termcore build`."


def _read_array(
    data: Data, variable: Any, labels: Mapping[str, list[str]], sets: Mapping[str, Set]
) -> Values:
    # Looking for marks is slow, and a large array with an undeclared one fails the identities.
    small = variable.size <= _BLOCK_CELLS
    variable.set_auto_mask(small or not _MARKS_OF_MISSING.isdisjoint(variable.ncattrs()))
    if small or variable.chunking() in ("contiguous", None):
        values = _read_block(variable, ...)
    else:
        values = _read_filled_slices(data, variable)
    # Another program may have changed the order of the axes or of their labels.
    axes = [Axis(axis, labels.get(axis)) for axis in variable.dimensions]
    wanted = [sets[axis].labels for axis in variable.dimensions]
    values = Header(data.title, values, axes=axes).aligned(wanted)
    return np.asarray(values.transpose([*map(variable.dimensions.index, data.axes)]), order="C")


def _read_block(variable: Any, block: Any) -> Values:
    """Unpacked by any scale and offset, with NaN where the file marks a value as missing."""
    values = variable[block].astype(float, copy=False)
    return np.asarray(values.filled(np.nan) if hasattr(values, "filled") else values)


def _read_filled_slices(data: Data, variable: Any) -> Values:
    """Slices of zeros are never assigned, so the system never gives them memory."""
    values = np.zeros(variable.shape)
    inner = values.ndim - _count_outer_axes(values.shape, _SLICE_CELLS)
    if math.prod(variable.chunking()) <= _BLOCK_CELLS and not any(variable.filters().values()):
        variable.set_var_chunk_cache(size=0)
    for block in _track_progress(f"Reading {data.title}", _cut_blocks(values.shape), values.size):
        piece = _read_block(variable, block)
        filled = piece.any(axis=tuple(range(max(0, piece.ndim - inner), piece.ndim)))
        values[block][filled] = piece[filled]
    return values
