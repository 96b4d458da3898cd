"""Takes the path of a netCDF file or of a HAR file of TERM; gives a `Database`, and back."""

from os import PathLike
from pathlib import Path

from termcore.database import STANDARD, Database, Schema
from termcore.errors import InputError
from termcore.formats.checksums import require_intact_netcdf
from termcore.formats.databases.netcdf import is_netcdf, read_netcdf, write_netcdf
from termcore.formats.databases.term_layout import read_term_har, write_term_har
from termcore.formats.har import is_har

__all__ = ["read_database", "require_database_suffix", "write_database"]


def read_database(
    path: str | PathLike[str],
    schema: Schema = STANDARD,
    sets: str | PathLike[str] | None = None,
) -> Database:
    """Open a netCDF or HAR database, whatever its suffix. Its values are not examined.

    Args:
        schema: The arrays to expect. Any others that termcore stored are added to it.
        sets: A separate HAR file with the sets of a HAR database.
    """
    if is_har(path):
        return read_term_har(Path(path), schema, None if sets is None else Path(sets))
    if not is_netcdf(path):
        require_intact_netcdf(Path(path))  # the damage may be in its first bytes
        raise InputError(f"{path} is not a database: it is neither a netCDF nor a HAR file.")
    if sets is not None:
        raise InputError(f"{path} has its own sets. Only a HAR database takes a sets file.")
    return read_netcdf(Path(path), schema)


def write_database(database: Database, path: str | PathLike[str], compress: bool = False) -> None:
    """Save a database, whole or not at all: exactly as .nc, or to 7 digits as .har or .upd.

    Args:
        compress: Make a netCDF file smaller, and slower to read and write.
    """
    if require_database_suffix(path) == ".nc":
        write_netcdf(database, Path(path), compress)
    else:
        write_term_har(database, Path(path))


def require_database_suffix(path: str | PathLike[str]) -> str:
    """The suffix of a file to be written, so that a long job can refuse a wrong one first."""
    if (suffix := Path(path).suffix.lower()) not in (".nc", ".har", ".upd"):
        raise InputError(f"Cannot tell the format of {path}. End its name in .nc or .har.")
    return suffix
