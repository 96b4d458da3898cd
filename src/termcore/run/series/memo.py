"""Solutions kept on disk, so that a repeated or interrupted series need not find them again.

An entry is named after all that led to it, and carries a checksum. It is also put back into the
equations before it is used, so one that is stale or damaged costs time but changes no digit.
"""

import hashlib
import io
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from termcore.algebra import Values
from termcore.database.holdings import Held, digest_arrays
from termcore.errors import InputError
from termcore.formats.files import replacing
from termcore.support.cache import cache_folder

_MOST_BYTES = 500e6
_CHECKSUM_BYTES = 32


class Memo:
    """Vectors by key. A file holds a NumPy array, and then the checksum of its key and itself."""

    def __init__(self) -> None:
        self._folder = cache_folder() / "solutions"
        with suppress(OSError):
            self._forget_oldest()

    def recall(self, key: str) -> Values | None:
        with suppress(OSError):
            stored = (entry := self._find_entry(key)).read_bytes()
            body, checksum = stored[:-_CHECKSUM_BYTES], stored[-_CHECKSUM_BYTES:]
            if checksum == _sum_bytes(key, body):
                entry.touch()
                return np.load(io.BytesIO(body), allow_pickle=False)
        return None

    def keep(self, key: str, vector: Values) -> None:
        np.save(body := io.BytesIO(), vector, allow_pickle=False)
        with suppress(OSError, InputError):  # a cache that cannot be written only costs time
            self._folder.mkdir(parents=True, exist_ok=True)
            with replacing(self._find_entry(key)) as temporary:
                temporary.write_bytes(body.getvalue() + _sum_bytes(key, body.getvalue()))

    def _find_entry(self, key: str) -> Path:
        return self._folder / f"{key}.npy"

    def _forget_oldest(self) -> None:
        total = 0
        entries = [(path.stat(), path) for path in self._folder.glob("*.npy")]
        for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
            if (total := total + status.st_size) > _MOST_BYTES:
                path.unlink()


def make_key(text: str, arrays: Mapping[str, Held]) -> str:
    return hashlib.sha256((text + digest_arrays(arrays)).encode()).hexdigest()[:32]


def _sum_bytes(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()
