"""Opening netCDF files wherever they are."""

import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any, Literal

from termcore.formats.checksums import require_intact_netcdf, seal_netcdf

# There the library cannot follow a path such as C:\Users\José (netcdf4-python, issue 1482).
_ASCII_PATHS_ONLY = sys.platform == "win32"


def open_netcdf(path: Path) -> Any:
    """A `netCDF4.Dataset`, to read; a `DamagedFileError` if it fails its checksum."""
    require_intact_netcdf(path)  # first, since damage can crash the library
    return _open_dataset(path, "r")


@contextmanager
def new_netcdf(path: Path) -> Iterator[Any]:
    """A `netCDF4.Dataset`, to write. Give it an ASCII name, as `replacing` does."""
    try:
        with _open_dataset(path, "w") as file:
            yield file
    except RuntimeError as error:  # how the library reports a full disk
        raise OSError(f"the disk may be full ({error})") from error
    except PermissionError as error:  # its word for any failure to create a file
        path.write_bytes(bytes(2**16))  # the system gives the true cause
        raise OSError("the disk may be full") from error
    seal_netcdf(path)


def _open_dataset(path: Path, mode: Literal["r", "w"]) -> Any:
    import netCDF4

    path = path.resolve()  # and so never an address, which the library would fetch
    if not _ASCII_PATHS_ONLY or str(path).isascii():
        return netCDF4.Dataset(path, mode)
    if mode == "r" and not path.name.isascii():
        return netCDF4.Dataset("in-memory.nc", memory=path.read_bytes())
    with chdir(path.parent):
        return netCDF4.Dataset(path.name, mode)
