"""GEMPACK's solution files (.sl4): every variable's results, closure, shocks and subtotals."""

import math
from collections.abc import Iterator, Mapping
from os import PathLike
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from termcore.errors import InputError, suggest
from termcore.formats.har import Har, read_har

Mask = NDArray[np.bool_]
Values = NDArray[np.float64]

_MOST_COMPONENTS = 2**29


@frozen(eq=False)
class SolvedVariable:
    """One variable of a solution. All its arrays have one axis for each of its `sets`.

    Attributes:
        ordinary_change: False if the results are percentage changes.
        values: Results, shocks included; NaN where an endogenous result was not kept.
        subtotals: The part of `values` due to each group of shocks, by its description.
    """

    name: str
    description: str
    ordinary_change: bool
    sets: tuple[str, ...]
    labels: tuple[tuple[str, ...], ...]
    values: Values
    exogenous: Mask
    shocks: Values
    subtotals: Mapping[str, Values]


@frozen(eq=False)
class Solution:
    """The variables that have results. `solution["xtot"]` finds one in any letter case."""

    description: str
    variables: Mapping[str, SolvedVariable]

    def __getitem__(self, name: str) -> SolvedVariable:
        for known, variable in self.variables.items():
            if known.casefold() == name.casefold():
                return variable
        raise InputError(f"The solution has no variable {name!r}. {suggest(name, self.variables)}")

    def __contains__(self, name: str) -> bool:
        return name.casefold() in map(str.casefold, self.variables)

    def __iter__(self) -> Iterator[str]:
        return iter(self.variables)


def read_solution(path: str | PathLike[str]) -> Solution:
    """The results in a GEMPACK solution file."""
    har = read_har(path)
    if "VARS" not in har:
        raise InputError(
            f"{path} is a HAR file, but not a GEMPACK solution: it lists no variables."
        )
    file = _SolutionFile(har)
    description = "\n".join(file.texts("VDSC")).strip() if "VDSC" in har else ""
    return Solution(description, {variable.name: variable for variable in file.variables()})


class _SolutionFile:
    """The headers of a solution, each checked against the others as it is used."""

    def __init__(self, har: Har) -> None:
        self._har = har
        self._names = self.texts("VARS")
        self._sizes = self._read_counts("VNCP")
        self._require(sum(self._sizes) <= _MOST_COMPONENTS, "VNCP")

    def variables(self) -> Iterator[SolvedVariable]:
        count = len(self._names)
        descriptions, kinds = self.texts("VCLB", count), self.texts("VCTP", count)
        arguments = self._read_arguments()
        exogenous, shocked = (
            self._read_selection("OREX", "OREL"),
            self._read_selection("SHCK", "SHCL"),
        )
        kept = self._read_selection("CMND", "CMNL")
        shocks = self._scatter_values("SHOC", "PSHK", shocked)
        results = self._scatter_values("CUMS", "PCUM", kept)
        titles = self.texts("STDS") if "STDS" in self._har else ()
        subtotals = {
            title.strip() if titles.count(title) == 1 else f"{title.strip()} ({n})": (
                self._scatter_values(f"{n:03}S", "PCUM", kept),
                self._read_selection(f"{n:03}C", f"{n:03}L"),
            )
            for n, title in enumerate(titles, 1)
        }
        for k, (sets, labels) in enumerate(arguments):
            shape = tuple(map(len, labels))
            unknown = np.where(exogenous[k] | kept[k], 0.0, np.nan)
            parts = {
                title: _shape_values(unknown + part[k] + np.where(own[k], shocks[k], 0), shape)
                for title, (part, own) in subtotals.items()
            }
            yield SolvedVariable(
                self._names[k],
                descriptions[k].strip(),
                kinds[k] == "c",
                sets,
                labels,
                _shape_values(unknown + results[k] + shocks[k], shape),
                _shape_values(exogenous[k], shape),
                _shape_values(shocks[k], shape),
                parts,
            )

    def texts(self, header: str, count: int | None = None) -> tuple[str, ...]:
        found = self._har[header]
        self._require(found.kind == "1C" and count in (None, len(found.values)), header)
        return found.strings

    def _read_arguments(self) -> list[tuple[tuple[str, ...], tuple[tuple[str, ...], ...]]]:
        """Each variable's sets and their labels."""
        ranks = self._read_counts("VCNA")
        if not any(ranks):
            self._require(set(self._sizes) <= {1}, "VNCP")
            return [((), ())] * len(ranks)
        numbers, names = self._read_integers("VCAR"), self.texts("STNM")
        self._require(len(numbers) >= sum(ranks) and max(ranks) <= 32, "VCAR")
        sizes = self._read_integers("SSZ", len(names))
        elements: dict[int, tuple[str, ...]] = {}
        arguments, start = [], 0
        for rank, size in zip(ranks, self._sizes, strict=True):
            own = [number - 1 for number in numbers[start : start + rank]]
            start += rank
            self._require(all(0 <= k < len(names) for k in own), "VCAR")
            self._require(math.prod(sizes[k] for k in own) == size, "VNCP")
            elements |= {k: self._read_elements(k, sizes) for k in own if k not in elements}
            arguments.append((tuple(names[k] for k in own), tuple(elements[k] for k in own)))
        return arguments

    def _read_elements(self, number: int, sizes: list[int]) -> tuple[str, ...]:
        size = sizes[number]
        if size == 0 or self.texts("ELST", len(sizes))[number] != "k":
            self._require(size <= 2**20, "SSZ")
            return tuple(str(k + 1) for k in range(size))
        start = self._read_integers("ELAD", len(sizes))[number] - 1
        labels = self.texts("STEL")[start : start + size]
        self._require(start >= 0 and len(labels) == size, "ELAD")
        return labels

    def _read_selection(self, counts: str, components: str) -> list[Mask]:
        """A mask for each variable. Only a variable that is partly selected is in the list."""
        listed = self._read_integers(components) if components in self._har else []
        masks, start = [], 0
        for count, size in zip(self._read_counts(counts), self._sizes, strict=True):
            self._require(count <= size, counts)
            mask = np.full(size, count == size)
            if 0 < count < size:
                own = np.array(listed[start : start + count], dtype=int)
                start += count
                ascending = len(own) == count and (np.diff(own, prepend=0) > 0).all()
                self._require(ascending and own[-1] <= size, components)
                mask[own - 1] = True
            masks.append(mask)
        return masks

    def _scatter_values(self, header: str, starts: str, masks: list[Mask]) -> list[Values]:
        """Each variable's stored values at its selected components, and zero elsewhere."""
        arrays = [np.zeros(len(mask)) for mask in masks]
        if any(mask.any() for mask in masks):
            self._require(self._har[header].kind == "2R", header)
            stored = self._har[header].values.ravel(order="F")
            for values, mask, start in zip(arrays, masks, self._read_counts(starts), strict=True):
                if count := int(mask.sum()):
                    own = stored[start - 1 : start - 1 + count]
                    self._require(start > 0 and len(own) == count, starts)
                    self._require(np.isfinite(own).all(), header)
                    values[mask] = own
        return arrays

    def _read_counts(self, header: str) -> list[int]:
        return self._read_integers(header, len(self._names))

    def _read_integers(self, header: str, count: int | None = None) -> list[int]:
        found = self._har[header]
        fits = found.kind == "2I" and count in (None, found.values.size)
        self._require(fits and (found.values >= 0).all(), header)
        return found.values.ravel(order="F").tolist()

    def _require(self, condition: object, header: str) -> None:
        if not condition:
            raise InputError(
                f"{self._har.path} is damaged: header {header} does not fit the rest of the "
                "solution. Run the simulation again."
            )


def _shape_values(flat: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    return flat.reshape(shape, order="F")
