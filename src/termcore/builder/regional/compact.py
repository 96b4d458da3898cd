"""Activity by sector and place in a small netCDF file, for tables too large for text."""

import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from termcore.algebra import Values
from termcore.errors import InputError, suggest
from termcore.formats.files import replacing
from termcore.formats.netcdf_files import new_netcdf, open_netcdf

if TYPE_CHECKING:
    import pandas


def write_activity(
    path: str | PathLike[str], tables: Mapping[str, "pandas.DataFrame"], digits: int = 4
) -> None:
    """Save tables of sectors (rows) by places (columns), keeping `digits` significant digits.

    A recipe reads one with `file = path` and `value = name`. Zeros stay zeros; NaN is unknown.
    """
    bits = math.ceil(digits * math.log2(10))
    with replacing(path) as temporary, new_netcdf(temporary) as file:
        for name, table in tables.items():
            axes = (f"{name}_sector", f"{name}_place")
            for axis, labels in zip(axes, (table.index, table.columns), strict=True):
                # Characters compress; netCDF's strings of varying length do not.
                texts = np.array([str(label).encode() for label in labels])
                file.createDimension(axis, len(texts))
                file.createDimension(f"{axis}_letter", texts.itemsize)
                letters = file.createVariable(axis, "S1", (axis, f"{axis}_letter"), zlib=True)
                letters[:] = texts.view("S1").reshape(len(texts), -1)
                letters.setncattr("_Encoding", "utf-8")
            mantissa, exponent = np.frexp(table.to_numpy(dtype=float))
            variable = file.createVariable(
                name, "f4" if bits <= 24 else "f8", axes, zlib=True, complevel=9, fill_value=False
            )
            variable[:] = np.ldexp(np.round(np.ldexp(mantissa, bits)), exponent - bits)


def read_activity(path: Path, name: str) -> tuple[list[str], list[str], Values]:
    """The sectors, places and values of any two-dimensional variable with labelled axes."""
    try:
        with open_netcdf(path) as file:
            numeric = [n for n, v in file.variables.items() if v.ndim == 2 and v.dtype != "S1"]
            name = name or (numeric[0] if len(numeric) == 1 else "")
            if name not in numeric:
                raise InputError(
                    f"{path} has no table of sectors by places named {name!r}. Name one with the "
                    f"key `value`. {suggest(name, numeric)}"
                )
            variable = file[name]
            if unlabelled := [axis for axis in variable.dimensions if axis not in file.variables]:
                raise InputError(f"{path}: the dimension {unlabelled[0]} of {name} has no labels.")
            sectors, places = ([str(x) for x in file[axis][:]] for axis in variable.dimensions)
            return sectors, places, np.ma.filled(variable[:].astype(float), np.nan)
    except (OSError, RuntimeError, UnicodeError) as error:
        raise InputError(f"{path} is damaged or cut short ({error}). Copy it again.") from None
