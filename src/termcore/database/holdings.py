"""A database's arrays as NumPy arrays, although some may be held as formulas."""

from collections.abc import Iterator, Mapping

from termcore.algebra import Formula, Values
from termcore.database.schema import Schema
from termcore.support.memory import require_memory

Held = Values | Formula

_REMEDY = "The database holds it as a formula. Ask for a part of it, or aggregate the database."


class Expanded(Mapping[str, Values]):
    """Computes all the cells of a formula each time that it is asked for, if they fit in memory."""

    def __init__(self, held: Mapping[str, Held], schema: Schema) -> None:
        self.held, self._schema = held, schema

    def __getitem__(self, name: str) -> Values:
        if not isinstance(held := self.held[name], Formula):
            return held
        subject = f"All {held.size:,} cells of {self._schema[name].title}"
        require_memory(8 * held.size, subject, _REMEDY)
        values = held.evaluate().reshape(held.shape)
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
