"""One named array of a HAR file, and the collection of them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from termcore.errors import InputError, listing, suggest

ENCODING = "latin-1"  # none is declared; this one reads every byte and writes it back unchanged
BLANK = b"    "
NAME_WIDTH = 4
LABEL_WIDTH = 12
DESCRIPTION_WIDTH = 70
MOST_AXES = 7
MOST_CELLS = 2**31 - 1  # positions are 32-bit integers
NUMBER_TYPES = {"2I": "<i4", "2R": "<f4", "RE": "<f4", "RL": "<f4", "DE": "<f8", "DL": "<f8"}
LABELLED_KINDS = ("RE", "DE")


def _freeze_labels(labels: Iterable[str] | None) -> tuple[str, ...] | None:
    return None if labels is None else tuple(labels)


@frozen
class Axis:
    """One dimension of a labelled header.

    Attributes:
        name: Its set's name.
        labels: Its elements, or None if the file does not list them.
        element: Whether it stands for one named element rather than for a set.
    """

    name: str
    labels: tuple[str, ...] | None = field(default=None, converter=_freeze_labels)
    element: bool = False


@frozen(eq=False)
class Header:
    """One array. `values` holds text (kind 1C), integers (2I) or float64 (the other kinds)."""

    name: str
    values: NDArray[Any] = field(converter=np.asarray)
    description: str = ""
    axes: tuple[Axis, ...] = field(default=(), converter=tuple[Axis, ...])
    coefficient: str = ""
    kind: str = field(kw_only=True)
    width: int = field(default=0, kw_only=True)  # of each string; longer ones widen it

    @kind.default
    def _infer_kind(self) -> str:
        if self.values.dtype.kind in "UO":
            return "1C"
        if self.axes or self.values.ndim == 0:
            return "RE"
        if self.values.ndim > 2:
            return "RL"
        return "2I" if self.values.dtype.kind in "iu" else "2R"

    @classmethod
    def of_strings(
        cls, name: str, strings: Iterable[str], description: str = "", width: int = LABEL_WIDTH
    ) -> "Header":
        """A header of text, such as the elements of a set."""
        return cls(name, np.array(list(strings), dtype=object), description, width=width)

    @property
    def strings(self) -> tuple[str, ...]:
        """The text of a 1C header."""
        if self.kind != "1C":
            raise InputError(f"Header {self.name} holds numbers, where text is expected.")
        return tuple(str(text) for text in self.values)

    def aligned(self, labels: Sequence[Sequence[str]]) -> NDArray[Any]:
        """The numbers, with each axis in the order of the given labels, whatever their case.

        Only an axis that has no labels in the file is taken by position.
        """
        if self.kind == "1C":
            raise InputError(f"Header {self.name} holds text, where numbers are expected.")
        shape = tuple(len(wanted) for wanted in labels)
        values = self.values
        if not self.axes and _trim_shape(values.shape) == _trim_shape(shape):
            return values.reshape(shape)
        if values.ndim == len(shape):
            for k, axis in enumerate(self.axes):
                if axis.labels is not None and (order := self._order_labels(axis, labels[k])):
                    values = values.take(order, axis=k)
        if values.shape != shape:
            raise InputError(
                f"Header {self.name} has the size {_write_size(values.shape)}, "
                f"where {_write_size(shape)} is expected."
            )
        return values

    def _order_labels(self, axis: Axis, wanted: Sequence[str]) -> list[int] | None:
        """Where each wanted label lies on the axis; None if all are in place."""
        found = [label.strip().casefold() for label in axis.labels or ()]
        keys = [label.strip().casefold() for label in wanted]
        if found == keys:
            return None
        position = {label: k for k, label in enumerate(found)}
        faults = {
            "lacks": [label for label, key in zip(wanted, keys, strict=True) if key not in found],
            "has the unknown": [
                label for label in axis.labels or () if label.strip().casefold() not in keys
            ],
            "repeats": [label for k, label in enumerate(found) if position[label] != k],
        }
        if told := [f"{fault} {listing(labels)}" for fault, labels in faults.items() if labels]:
            raise InputError(f"In header {self.name}, the set {axis.name} {' and '.join(told)}.")
        return [position[key] for key in keys]


def _trim_shape(shape: tuple[int, ...]) -> tuple[int, ...]:
    return _trim_shape(shape[:-1]) if shape[-1:] == (1,) else shape


def _write_size(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape)) or "1"


class Har(Mapping[str, Header]):
    """The headers of a file, in its order, found by name in any letter case."""

    def __init__(self, path: Path, headers: Iterable[Header]) -> None:
        self.path = path
        self._headers = {header.name.upper(): header for header in headers}

    def __getitem__(self, name: str) -> Header:
        if name not in self:
            raise _NoSuchHeader(f"{self.path} has no header {name}. {suggest(name, self)}")
        return self._headers[name.strip().upper()]

    def __contains__(self, name: object) -> bool:
        return str(name).strip().upper() in self._headers

    def __iter__(self) -> Iterator[str]:
        return (header.name for header in self._headers.values())

    def __len__(self) -> int:
        return len(self._headers)


class _NoSuchHeader(InputError, KeyError):
    """Also a KeyError, as `Mapping.get` expects."""

    __str__ = Exception.__str__
