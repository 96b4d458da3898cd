"""Telling whether a file still has the bytes that were written.

A netCDF file carries its checksum in a seal after its last byte. Other programs pass over the
seal when they read, and drop it when they save, so an edited file is not taken for a damaged one.
"""

import json
import os
import struct
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from termcore.errors import DamagedFileError

_SEAL = struct.Struct("<14s8s")
_MARK = b"termcore-crc32"
_PIECE_BYTES = 2**18
_HDF5 = b"\x89HDF\r\n\x1a\n"
_LENGTH_AT = {0: 40, 1: 44, 2: 28, 3: 28}  # where each version of HDF5's superblock has it


def compute_checksum(path: Path, size: int | None = None) -> str:
    """The CRC-32 of a file, or of its first `size` bytes, as eight hexadecimal digits."""
    checksum, buffer = 0, memoryview(bytearray(_PIECE_BYTES))
    left = path.stat().st_size if size is None else size
    with path.open("rb", buffering=0) as stream:
        while count := stream.readinto(buffer[:left]):
            checksum, left = zlib.crc32(buffer[:count], checksum), left - count
    return f"{checksum:08x}"


def seal_netcdf(path: Path) -> None:
    seal = _SEAL.pack(_MARK, compute_checksum(path).encode())
    with path.open("ab") as stream:
        stream.write(seal)


def require_intact_netcdf(path: Path) -> None:
    """Refuse a sealed file in which any byte has changed. One without a seal passes."""
    with path.open("rb") as stream:
        stated = _read_stated_length(stream)
        size = stream.seek(max(0, stream.seek(0, os.SEEK_END) - _SEAL.size))
        seal = stream.read()
    # Room for just a seal shows that there was one, even if the damage has wiped it out.
    sealed = seal.startswith(_MARK) or stated == size
    if sealed and seal != _SEAL.pack(_MARK, compute_checksum(path, size).encode()):
        raise DamagedFileError(
            f"{path} is damaged: its checksum is not the one that it was written with. "
            "Copy or make it again."
        )


def read_seal(path: Path) -> str:
    """What tells one sealed file from another, without reading it through."""
    with path.open("rb") as stream:
        stream.seek(max(0, (size := stream.seek(0, os.SEEK_END)) - _SEAL.size))
        return f"{size}:{stream.read()[-8:].decode('ascii', 'replace')}"


def write_sealed_json(path: Path, content: dict[str, Any]) -> None:
    path.write_text(json.dumps({**content, "checksum": _sum_json(content)}), "utf-8")


def read_sealed_json(path: Path) -> dict[str, Any]:
    """What `write_sealed_json` wrote; a `DamagedFileError` if any of it has changed."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        content = json.loads(path.read_bytes())
        if content.pop("checksum") == _sum_json(content):
            return content
    raise DamagedFileError(f"{path} is damaged: it fails its checksum. Copy or make it again.")


def _sum_json(content: dict[str, Any]) -> str:
    return f"{zlib.crc32(json.dumps(content).encode()):08x}"


def _read_stated_length(stream: BinaryIO) -> int | None:
    start = stream.read(64)
    if len(start) < 64 or not start.startswith(_HDF5) or start[8] not in _LENGTH_AT:
        return None
    return struct.unpack_from("<Q", start, _LENGTH_AT[start[8]])[0]
