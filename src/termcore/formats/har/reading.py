"""Reading HAR files. Every size is checked against the file before memory is set aside for it."""

import math
import struct
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from termcore.errors import InputError
from termcore.formats.files import open_bytes
from termcore.formats.har.header import (
    BLANK,
    ENCODING,
    LABEL_WIDTH,
    LABELLED_KINDS,
    MOST_AXES,
    MOST_CELLS,
    NAME_WIDTH,
    NUMBER_TYPES,
    Axis,
    Har,
    Header,
)
from termcore.formats.har.records import LAHEY_START, STANDARD_START, Damage, Records, require

Shape = tuple[int, ...]


def is_har(path: str | PathLike[str]) -> bool:
    """Whether a file begins as HAR files do, whatever its suffix."""
    with open_bytes(path) as stream:
        return stream.read(4).startswith((STANDARD_START, LAHEY_START + b"\x10"))


def read_har(path: str | PathLike[str]) -> Har:
    """Every header of a HAR file."""
    if not is_har(path):
        raise InputError(f"{path} is not a GEMPACK Header Array (HAR) file.")
    with open_bytes(path) as stream:
        return read_stream(stream, Path(path))


def read_stream(stream: BinaryIO, path: Path) -> Har:
    """The headers in an open file; messages name it `path`."""
    headers: dict[str, Header] = {}
    with np.errstate(invalid="ignore"):  # a signalling NaN is still NaN
        records = Records(stream)
        place = "its start"
        try:
            while records.bytes_left:
                name = _read_name(records.read())
                place = f"header {name}"
                require(name.upper() not in headers, "it appears twice")
                headers[name.upper()] = _read_header(name, records)
                place = f"the header after {name}"
        except Damage as damage:
            raise InputError(
                f"{path} is damaged at {place}: {damage}. Copy or save the file again."
            ) from None
        except MemoryError:
            raise InputError(f"{path}: {place} is too large for this computer's memory.") from None
    return Har(path, headers.values())


def _read_name(record: bytes) -> str:
    name = _decode_text(record).strip()
    require(len(record) == NAME_WIDTH and name and name.isprintable(), "no header name follows")
    return name


def _read_header(name: str, records: Records) -> Header:
    record = records.read()
    (rank,) = _unpack_integers(record, 80, 1)
    require(0 <= rank <= MOST_AXES, f"it claims {rank} dimensions")
    shape = _unpack_integers(record, 84, rank)
    kind, storage, description = (
        _decode_text(record[4:6]),
        _decode_text(record[6:10]),
        _decode_text(record[10:80]),
    )
    require(kind == "1C" or kind in NUMBER_TYPES, f"its type {kind!r} is unknown")
    sparse = storage == "SPSE" and kind not in ("1C", "2I")
    require(sparse or storage == "FULL", f"its storage {storage!r} is unknown")
    room = MOST_CELLS if sparse else min(MOST_CELLS, records.bytes_left)
    possible = (
        min(shape, default=0) >= 0
        and math.prod(shape) <= room
        and math.prod(filter(None, shape)) <= MOST_CELLS
    )
    require(possible, f"the file cannot hold its size, {' x '.join(map(str, shape))}")
    require(rank == 2 or kind not in ("1C", "2I", "2R"), f"it claims {rank} dimensions")
    if kind == "1C":
        return Header.of_strings(name, _read_strings(records, *shape), description, shape[1])

    coefficient, axes, used = "", None, rank
    if kind in LABELLED_KINDS:
        coefficient, axes = _read_axes(records, shape)
    if axes is not None:
        used = len(axes)
    elif kind not in ("2I", "2R"):
        used = max((k + 1 for k, size in enumerate(shape) if size != 1), default=0)
    read = _read_sparse if sparse else _read_matrix if kind in ("2I", "2R") else _read_blocks
    values = read(records, shape, np.dtype(NUMBER_TYPES[kind])).reshape(shape[:used])
    return Header(name, values, description, axes or (), coefficient, kind=kind)


def _read_axes(records: Records, shape: Shape) -> tuple[str, list[Axis] | None]:
    """A labelled header's coefficient name and, if it describes them, its axes."""
    record = records.read()
    (rank,), (described,) = _unpack_integers(record, 12, 1), _unpack_integers(record, 28, 1)
    coefficient = _decode_text(record[16:28])
    if not described:
        return coefficient, None
    require(0 <= rank <= len(shape) and set(shape[rank:]) <= {1}, "its sets do not fit its size")
    statuses = 32 + LABEL_WIDTH * rank
    require(len(record) >= statuses + rank, "a record is too short")
    elements = iter(_split_texts(record[statuses + 5 * rank + 4 :], LABEL_WIDTH))
    lists: dict[str, list[str]] = {}
    axes = []
    for k, name in enumerate(_split_texts(record[32:statuses], LABEL_WIDTH)):
        status = chr(record[statuses + k])
        require(status in "kue", f"the status {status!r} of its set {name} is unknown")
        labels = None
        if status == "k":
            if name not in lists:
                lists[name] = _read_strings(records, shape[k], LABEL_WIDTH)
            labels = lists[name]
        elif status == "e":
            labels = [next(elements, "")]
        require(labels is None or len(labels) == shape[k], f"its set {name} does not fit its size")
        axes.append(Axis(name, labels, element=status == "e"))
    return coefficient, axes


def _read_strings(records: Records, count: int, width: int) -> list[str]:
    require(width or count <= 2**16, "it holds too many strings of no length")
    strings: list[str] = []
    for record in _read_group(records):
        total, here = _unpack_integers(record, 8, 2)
        fits = total == count and 0 <= here <= count - len(strings)
        require(fits and len(record) == 16 + here * width, "its text does not fit its size")
        strings += _split_texts(record[16:], width) if width else [""] * here
    require(len(strings) == count, "some of its text is missing")
    return strings


def _read_matrix(records: Records, shape: Shape, dtype: np.dtype[Any]) -> NDArray[Any]:
    values = np.zeros(shape, int if dtype.kind == "i" else float)
    filled = sum(
        _place_block(values, _unpack_integers(record, 16, 4), record[32:], dtype)
        for record in _read_group(records)
    )
    require(filled == values.size, "its values do not fit its size")
    return values


def _read_blocks(records: Records, shape: Shape, dtype: np.dtype[Any]) -> NDArray[Any]:
    group = _read_group(records)
    require(_unpack_integers(next(group), 12, len(shape)) == shape, "it states two different sizes")
    values = np.zeros(shape)
    filled = sum(
        _place_block(
            values, _unpack_integers(record, 8, 2 * len(shape)), next(group, b"")[8:], dtype
        )
        for record in group
    )
    require(filled == values.size, "its values do not fit its size")
    return values


def _place_block(values: NDArray[Any], bounds: Shape, payload: bytes, dtype: np.dtype[Any]) -> int:
    """Fill the block with these first and last indices, and count its cells."""
    if values.size == 0:
        return 0
    spans = list(zip(bounds[::2], bounds[1::2], values.shape, strict=True))
    require(all(1 <= first <= last <= size for first, last, size in spans), "a block lies outside")
    block = np.atleast_1d(values)[tuple(slice(first - 1, last) for first, last, _ in spans)]
    require(len(payload) == block.size * dtype.itemsize, "a block's values do not fit its size")
    block[...] = np.frombuffer(payload, dtype).reshape(block.shape, order="F")
    return int(block.size)


def _read_sparse(records: Records, shape: Shape, dtype: np.dtype[Any]) -> NDArray[Any]:
    count, *widths = _unpack_integers(records.read(), 4, 3)
    require(widths == [4, dtype.itemsize], "its numbers are of an unknown length")
    require(0 <= 8 * count <= records.bytes_left, f"the file cannot hold its {count} values")
    values = np.zeros(shape or 1)
    for record in _read_group(records):
        (here,) = _unpack_integers(record, 12, 1)
        require(len(record) == 16 + here * (4 + dtype.itemsize), "a record has the wrong length")
        count -= here
        if here:
            positions = np.frombuffer(record, "<i4", here, 16).astype(np.intp) - 1
            require(positions.min() >= 0 and positions.max() < values.size, "a value lies outside")
            cells = np.unravel_index(positions, values.shape, order="F")
            values[cells] = np.frombuffer(record, dtype, here, 16 + 4 * here)
    require(count == 0, "some of its values are missing")
    return values


def _read_group(records: Records) -> Iterator[bytes]:
    """The records of one group, each of which counts those that remain."""
    while True:
        record = records.read()
        (left,) = _unpack_integers(record, 4, 1)
        require(record.startswith(BLANK) and left >= 1, "its records are out of order")
        yield record
        if left == 1:
            return


def _unpack_integers(record: bytes, offset: int, count: int) -> tuple[int, ...]:
    require(len(record) >= offset + 4 * count, "a record is too short")
    return struct.unpack_from(f"<{count}i", record, offset)


def _decode_text(raw: bytes) -> str:
    return raw.decode(ENCODING).rstrip(" \0")


def _split_texts(raw: bytes, width: int) -> list[str]:
    return [_decode_text(raw[start : start + width]) for start in range(0, len(raw), width)]
