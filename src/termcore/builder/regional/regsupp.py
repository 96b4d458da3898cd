"""The inputs of GEMPACK's TERM build, as defaults for the recipe's own keys."""

from typing import Any

from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.builder.regional.settings import ActivitySettings, ActivityTable, HarSettings
from termcore.database import Set
from termcore.errors import InputError, listing, warn_user
from termcore.formats.har import Har, read_har

_SHARE_HEADERS = {
    "output": "R001",
    "investment": "R002",
    "households": "R003",
    "exports": "R004",
    "government": "R005",
    "imports": "MSHR",
}
_HEADERS = (
    *_SHARE_HEADERS.values(),
    *("REG", "REGD", "PO01", "DIST", "DFAC", "RLOC", "DMAR", "MWGT", "LMAR", "SGDD", "SMAR"),
)


@frozen
class Supplement:
    """The files of the recipe's [har] table. What they lack is None, or empty."""

    files: tuple[Har, ...] = ()

    @classmethod
    def read(cls, settings: HarSettings) -> "Supplement":
        paths = (settings.regsupp, settings.shares)
        files = tuple(read_har(path) for path in paths if path is not None)
        for har in files:
            if not any(header in har for header in _HEADERS):
                warn_user(f"{har.path} has no effect: it has none of {listing(_HEADERS, 20)}.")
        return cls(files)

    def _find_file(self, header: str) -> Har | None:
        return next((har for har in self.files if header in har), None)

    def places(self) -> Set | None:
        for header in ("REG", "REGD"):
            if har := self._find_file(header):
                return Set(har[header].strings)
        har = self._find_file("R001")
        return Set(har["R001"].axes[-1].labels or ()) if har and har["R001"].axes else None

    def names(self, header: str) -> tuple[str, ...]:
        return har[header].strings if (har := self._find_file(header)) else ()

    def array(self, header: str, *sets: Set) -> Values | None:
        if (har := self._find_file(header)) is None:
            return None
        try:
            return har[header].aligned([members.labels for members in sets]).astype(float)
        except InputError as error:
            raise InputError(f"{har.path}: {error}") from None

    def by_name(self, header: str, column: int = 0) -> dict[str, float] | None:
        """A header's numbers by the labels of its first axis."""
        if (har := self._find_file(header)) is None:
            return None
        found = har[header]
        if not found.axes or found.axes[0].labels is None:
            raise InputError(f"{har.path}: header {header} needs labels on its first dimension.")
        values = found.values.reshape(len(found.values), -1)
        numbers = values[:, min(column, values.shape[1] - 1)].tolist()
        return dict(zip(found.axes[0].labels, numbers, strict=True))

    def activity(self, given: ActivitySettings) -> ActivitySettings:
        """The activity tables, with the files' shares for the kinds that have none."""
        defaults: dict[str, Any] = {
            kind: (ActivityTable(file=har.path, value=header),)
            for kind, header in _SHARE_HEADERS.items()
            if not getattr(given, kind) and (har := self._find_file(header))
        }
        return evolve(given, **defaults)
