"""Writing HAR files, a block at a time, so that no array is ever copied whole."""

import itertools
import math
import struct
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from termcore.errors import InputError, listing
from termcore.formats.files import replacing
from termcore.formats.har.header import (
    BLANK,
    DESCRIPTION_WIDTH,
    ENCODING,
    LABEL_WIDTH,
    LABELLED_KINDS,
    MOST_AXES,
    MOST_CELLS,
    NAME_WIDTH,
    NUMBER_TYPES,
    Header,
)
from termcore.formats.har.records import frame_record

# GEMPACK's own records stay within these sizes.
_TEXT_BYTES = 29_980
_BLOCK_BYTES = 31_968
_SPARSE_VALUES = 3_996
_SCAN_CELLS = 2**22


def write_har(path: str | PathLike[str], headers: Iterable[Header] | Mapping[str, Header]) -> None:
    """Write headers to a HAR file, whole or not at all. Reals keep about 7 significant digits."""
    headers = list(headers.values() if isinstance(headers, Mapping) else headers)
    counts = Counter(header.name.strip().upper() for header in headers)
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise InputError(f"Cannot write {path}: two arrays share the header {listing(repeated)}.")
    with replacing(path) as temporary, temporary.open("wb") as stream:
        for header in headers:
            try:
                stream.writelines(encode_header(header))
            except ValueError as fault:
                raise InputError(f"Cannot write header {header.name} of {path}: {fault}.") from None


def encode_header(header: Header) -> Iterator[bytes]:
    """A header's bytes, a record at a time."""
    return map(frame_record, _make_records(header))


def _make_records(header: Header) -> Iterator[bytes]:
    if not header.name.strip():
        raise ValueError("its name is blank")
    yield _pad_text(header.name, NAME_WIDTH)
    if header.kind == "1C":
        strings = header.strings
        width = max(header.width, 1, *map(len, strings))
        yield _encode_description(header, "FULL", (len(strings), width))
        yield from _encode_strings(strings, width)
        return

    matrix = header.kind in ("2I", "2R")
    rank, values = 2 if matrix else MOST_AXES, header.values
    if values.ndim > rank or values.size > MOST_CELLS:
        raise ValueError(f"it may have {rank} dimensions and {MOST_CELLS:,} cells at most")
    values = values.reshape(values.shape + (1,) * (rank - values.ndim))
    dtype = np.dtype(NUMBER_TYPES[header.kind])
    filled = int(np.count_nonzero(values))
    sparse = not matrix and (filled < 0.4 * values.size or not values.size)
    yield _encode_description(header, "SPSE" if sparse else "FULL", values.shape)
    if header.kind in LABELLED_KINDS:
        yield from _encode_axes(header)
    if sparse:
        yield from _encode_sparse(values, filled, dtype)
    else:
        yield from (_encode_matrix if matrix else _encode_blocks)(values, dtype)


def _encode_description(header: Header, storage: str, shape: tuple[int, ...]) -> bytes:
    text = (header.kind + storage + header.description[:DESCRIPTION_WIDTH]).ljust(76)
    return BLANK + text.encode(ENCODING, "replace") + _pack_integers(len(shape), *shape)


def _encode_axes(header: Header) -> Iterator[bytes]:
    axes, shape = header.axes, header.values.shape
    coefficient = _pad_text(header.coefficient[:LABEL_WIDTH], LABEL_WIDTH)
    if shape and not axes:
        yield BLANK + _pack_integers(0, 1, len(shape)) + coefficient + _pack_integers(0, 0)
        return
    lists: dict[str, tuple[str, ...]] = {}
    if len(axes) != len(shape):
        raise ValueError(f"it has {len(shape)} dimensions but {len(axes)} sets")
    for axis, size in zip(axes, shape, strict=True):
        if axis.labels is None:
            continue
        if len(axis.labels) != size:
            raise ValueError(f"its set {axis.name} has {len(axis.labels)} labels for {size} values")
        if not axis.element and lists.setdefault(axis.name, axis.labels) != axis.labels:
            raise ValueError(f"two different sets are named {axis.name}")
    elements = [axis.labels[0] for axis in axes if axis.element and axis.labels]
    yield b"".join(
        (
            BLANK + _pack_integers(len(lists), 1, len(axes)) + coefficient + _pack_integers(1),
            *(_pad_text(axis.name, LABEL_WIDTH) for axis in axes),
            *(b"u" if axis.labels is None else b"e" if axis.element else b"k" for axis in axes),
            _pack_integers(*[0] * len(axes), len(elements)),
            *(_pad_text(element, LABEL_WIDTH) for element in elements),
        )
    )
    for labels in lists.values():
        yield from _encode_strings(labels, LABEL_WIDTH)


def _encode_strings(strings: Sequence[str], width: int) -> Iterator[bytes]:
    step = max(1, _TEXT_BYTES // width)
    starts = range(0, max(1, len(strings)), step)
    for k, start in enumerate(starts):
        here = [_pad_text(text, width) for text in strings[start : start + step]]
        yield BLANK + _pack_integers(len(starts) - k, len(strings), len(here)) + b"".join(here)


def _encode_matrix(values: NDArray[Any], dtype: np.dtype[Any]) -> Iterator[bytes]:
    rows, columns = values.shape
    slabs = _cut_slabs(values.shape, _SPARSE_VALUES) or [(slice(0, rows), slice(0, columns))]
    for k, slab in enumerate(slabs):
        counts = _pack_integers(len(slabs) - k, rows, columns)
        yield BLANK + counts + _list_bounds(slab) + _pack_numbers(values[slab], dtype)


def _encode_blocks(values: NDArray[Any], dtype: np.dtype[Any]) -> Iterator[bytes]:
    slabs = _cut_slabs(values.shape, _BLOCK_BYTES // dtype.itemsize)
    yield BLANK + _pack_integers(2 * len(slabs) + 1, values.ndim, *values.shape)
    for k, slab in enumerate(slabs):
        left = 2 * (len(slabs) - k)
        yield BLANK + _pack_integers(left) + _list_bounds(slab)
        yield BLANK + _pack_integers(left - 1) + _pack_numbers(values[slab], dtype)


def _encode_sparse(values: NDArray[Any], filled: int, dtype: np.dtype[Any]) -> Iterator[bytes]:
    yield BLANK + _pack_integers(filled, 4, dtype.itemsize) + b" " * 80
    left = max(1, math.ceil(filled / _SPARSE_VALUES))
    positions, numbers, offset = np.empty(0, int), np.empty(0), 1
    for slab in _cut_slabs(values.shape, _SCAN_CELLS):
        cells = values[slab].ravel(order="F")
        found = np.flatnonzero(cells)
        positions, numbers = np.append(positions, found + offset), np.append(numbers, cells[found])
        offset += cells.size
        while left > 1 and len(positions) >= _SPARSE_VALUES:
            here, later = slice(_SPARSE_VALUES), slice(_SPARSE_VALUES, None)
            yield _encode_sparse_record(
                left, filled, positions[here], _pack_numbers(numbers[here], dtype)
            )
            positions, numbers, left = positions[later], numbers[later], left - 1
    yield _encode_sparse_record(left, filled, positions, _pack_numbers(numbers, dtype))


def _encode_sparse_record(left: int, filled: int, positions: NDArray[Any], numbers: bytes) -> bytes:
    counts = _pack_integers(left, filled, len(positions))
    return BLANK + counts + positions.astype("<i4").tobytes() + numbers


def _cut_slabs(shape: tuple[int, ...], most: int) -> list[tuple[slice, ...]]:
    """Consecutive blocks of at most `most` cells, the first index varying fastest."""
    if 0 in shape:
        return []
    spans = []
    for size in shape:
        step = max(1, min(size, most))
        spans.append([slice(start, min(start + step, size)) for start in range(0, size, step)])
        most //= size
    return [slab[::-1] for slab in itertools.product(*reversed(spans))]


def _list_bounds(slab: tuple[slice, ...]) -> bytes:
    return _pack_integers(*(bound for span in slab for bound in (span.start + 1, span.stop)))


def _pack_numbers(block: NDArray[Any], dtype: np.dtype[Any]) -> bytes:
    with np.errstate(all="ignore"):
        stored = block.astype(dtype)
    lost = stored != block if dtype.kind == "i" else np.isinf(stored) & np.isfinite(block)
    if lost.any():
        raise ValueError(f"the value {block[lost][0]:g} is beyond what a HAR file can hold")
    return stored.tobytes(order="F")


def _pack_integers(*numbers: int) -> bytes:
    return struct.pack(f"<{len(numbers)}i", *numbers)


def _pad_text(text: str, width: int) -> bytes:
    if len(text) > width or max(text, default="") > "\xff":
        raise ValueError(f"{text!r} is not a name of at most {width} Western characters")
    return text.encode(ENCODING).ljust(width)
