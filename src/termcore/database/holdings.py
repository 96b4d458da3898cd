"""A database's arrays as NumPy arrays, although some may be held as formulas."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from weakref import WeakKeyDictionary

import numpy as np

from termcore.algebra import Formula, Values
from termcore.database.schema import Schema
from termcore.database.sets import REGIONAL_AXES
from termcore.support.memory import require_memory

Held = Values | Formula

_REMEDY = "The database holds it as a formula. Select a part of it, or aggregate the database."

_digests: WeakKeyDictionary[Formula, str] = WeakKeyDictionary()


class Expanded(Mapping[str, Values]):
    """Computes all the cells of a formula each time that it is asked for, if they fit in memory."""

    def __init__(self, held: Mapping[str, Held], schema: Schema) -> None:
        self.held, self._schema = held, schema

    def __getitem__(self, name: str) -> Values:
        if not isinstance(held := self.held[name], Formula):
            return held
        subject = f"All {held.size:,} cells of {self._schema[name].title}"
        require_memory(8 * held.size, subject, _REMEDY)
        values = held.evaluate(REGIONAL_AXES).reshape(held.shape)
        values.flags.writeable = False
        return values

    def __contains__(self, name: object) -> bool:
        return name in self.held

    def __iter__(self) -> Iterator[str]:
        return iter(self.held)

    def __len__(self) -> int:
        return len(self.held)

    def __or__(self, other: Mapping[str, Values]) -> dict[str, Values]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, Values]) -> dict[str, Values]:
        return {**other, **self}

    def copy(self) -> dict[str, Values]:
        return dict(self)


def digest_arrays(arrays: Mapping[str, Held]) -> str:
    """The same text only for the same names and numbers, held in the same way."""
    digest = hashlib.sha256()
    for name, held in sorted(arrays.items()):
        digest.update(f"{name}{np.shape(held)}".encode())
        if isinstance(held, Formula):
            digest.update(_digest_formula(held).encode())
        else:
            digest.update(np.ascontiguousarray(held).data)
    return digest.hexdigest()


def _digest_formula(formula: Formula) -> str:
    if formula not in _digests:
        factors = {str(position): factor for position, factor in enumerate(formula.factors)}
        _digests[formula] = json.dumps(formula.steps) + digest_arrays(factors)
    return _digests[formula]


def are_equal(first: Held, second: Held) -> bool:
    """Whether two arrays have the same numbers, held in the same way."""
    if isinstance(first, Formula) or isinstance(second, Formula):
        return first is second or digest_arrays({"": first}) == digest_arrays({"": second})
    return np.array_equal(first, second)


def count_bytes(arrays: Mapping[str, Held]) -> int:
    """The memory that some arrays take while in use. A factor counts once, whoever shares it."""
    parts = (h.list_factors() if isinstance(h, Formula) else [h] for h in arrays.values())
    return 8 * sum({id(part): part.size for own in parts for part in own}.values())
