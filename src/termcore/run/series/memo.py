"""Solutions kept on disk, so that a repeated or interrupted series need not find them again.

What comes back is only where the solver starts. It must still meet the tolerance, so an entry
that is stale or damaged can cost time but cannot change a result.
"""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.formats.files import replacing
from termcore.support.cache import cache_folder

_MOST_BYTES = 500e6


class Memo:
    """The unknowns of past solves on one database, by closure and shocks."""

    def __init__(self, arrays: Mapping[str, Values]) -> None:
        self._folder = cache_folder() / "solutions"
        self._database = _digest("", arrays)
        with suppress(OSError):
            self._forget_oldest()

    def entry(self, closure: object, changes: Mapping[str, Values]) -> Path:
        return self._folder / f"{_digest(f'{self._database} {closure}', changes)}.npy"

    def recall(self, entry: Path, size: int) -> Values | None:
        with suppress(OSError, ValueError, EOFError):
            unknowns = np.load(entry, allow_pickle=False)
            if unknowns.shape == (size,) and np.isfinite(unknowns).all():
                entry.touch()
                return unknowns
        return None

    def keep(self, entry: Path, unknowns: Values) -> None:
        with suppress(OSError, InputError):  # a cache that cannot be written only costs time
            self._folder.mkdir(parents=True, exist_ok=True)
            with replacing(entry) as temporary, temporary.open("wb") as stream:
                np.save(stream, unknowns, allow_pickle=False)

    def _forget_oldest(self) -> None:
        total = 0
        entries = [(path.stat(), path) for path in self._folder.glob("*.npy")]
        for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
            if (total := total + status.st_size) > _MOST_BYTES:
                path.unlink()


def _digest(text: str, arrays: Mapping[str, Values]) -> str:
    digest = hashlib.sha256(text.encode())
    for name, values in sorted(arrays.items()):
        digest.update(f"{name}{np.shape(values)}".encode())
        digest.update(np.ascontiguousarray(values).data)
    return digest.hexdigest()[:32]
