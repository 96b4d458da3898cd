"""The Fortran records that a HAR file is made of, in the standard and the old Lahey framing."""

import os
import struct
from typing import BinaryIO

STANDARD_START = b"\x04\x00\x00\x00"
LAHEY_START = b"\xfd"


class Damage(Exception):
    """The file breaks the format. The text completes a sentence about the current header."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Damage(fault)


class Records:
    """Reads records in turn, never more than the file holds."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.bytes_left = stream.seek(0, os.SEEK_END)
        stream.seek(0)
        self._lahey = stream.read(1) == LAHEY_START
        self.bytes_left -= stream.seek(1 if self._lahey else 0)

    def read(self) -> bytes:
        if self._lahey:
            prefix = self._take_bytes(1)
            prefix += self._take_bytes(prefix[0] & 3)
            length = int.from_bytes(prefix, "little") >> 2
            suffix = _read_lahey_number(length + len(prefix))[::-1]
        else:
            suffix = self._take_bytes(4)
            length = int.from_bytes(suffix, "little")
        payload = self._take_bytes(length)
        require(self._take_bytes(len(suffix)) == suffix, "a record's two length marks disagree")
        return payload

    def _take_bytes(self, count: int) -> bytes:
        require(count <= self.bytes_left, "the file ends too soon")
        self.bytes_left -= count
        return self._stream.read(count)


def _read_lahey_number(number: int) -> bytes:
    further = next((k for k in range(4) if number < 1 << (8 * k + 6)), None)
    if further is None:
        raise Damage("a record is too long")
    return (number << 2 | further).to_bytes(further + 1, "little")


def frame_record(payload: bytes) -> bytes:
    """A record in the standard framing, the only one that is written."""
    mark = struct.pack("<i", len(payload))
    return mark + payload + mark
