"""From the parts of a change to the terms that users read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.model.declarations import Variable
from termcore.model.model import Model
from termcore.model.selection import Selection
from termcore.model.writing import write_selection
from termcore.results.data import ResultData
from termcore.results.explain.explanation import Breakdown, Term
from termcore.results.explain.span import Part
from termcore.results.tables import names_of

_NOTHING = 1e-12  # of the sum of all terms' sizes
_ROUNDING = 1e-8


class _Row(NamedTuple):
    meaning: str
    selection: Selection | None
    amount: float
    is_whole: bool = True  # False if it stands for only some of the selection


@frozen(eq=False)
class Writer:
    """Words the terms for one static result, or for one `period` of a run."""

    result: ResultData
    period: str
    most: int

    def text(self, selection: Selection) -> str:
        return write_selection(selection, self.period)

    def shares(self, selection: Selection) -> Values:
        """Each element's part in a selection's change: a weighted mean, or a sum of money."""
        values = self.result.read(selection)
        if selection.size == 1:
            return values
        model = self.result.model
        if (variable := variable_of(model, selection)) is None:
            return np.full(values.shape, np.nan)
        if variable.change and not isinstance(variable.scale, int | float):
            return values
        weights = np.abs(selection.of_data(model.exists(variable))) * np.isfinite(values)
        return values * weights / (weights.sum() or np.nan)

    def change(self, selection: Selection) -> float:
        shares = self.shares(selection)
        return float(np.nansum(shares)) if np.isfinite(shares).any() else np.nan

    def breakdown(
        self,
        title: str,
        of: Selection,
        parts: Sequence[Part],
        rest: str = "",
        rest_selection: Selection | None = None,
    ) -> Breakdown:
        """`parts` are in the units of the result. What they leave over is a term of its own."""
        total = self.change(of)
        size = sum(float(np.abs(part.amounts).sum()) for part in parts)
        left = total - sum(float(part.amounts.sum()) for part in parts)
        rows = [_Row(p.meaning, p.selection, p.amounts.item()) for p in parts if _is_one_term(p)]
        rows += self._largest([part for part in parts if not _is_one_term(part)])
        rows = [row for row in rows if abs(row.amount) > _NOTHING * max(size, 1.0)]
        if abs(left) > _ROUNDING * max(size, 1.0):
            rows.append(_Row(rest or "Error of the solution", rest_selection, left))
        rows.sort(key=lambda row: -abs(row.amount))
        return Breakdown(title, self.text(of), total, tuple(map(self._term, rows)))

    def _term(self, row: _Row) -> Term:
        if row.selection is None:
            return Term(row.meaning, "", np.nan, row.amount)
        change = self.change(row.selection) if row.is_whole else np.nan
        return Term(row.meaning, self.text(row.selection), change, row.amount)

    def _largest(self, parts: Sequence[Part]) -> Iterator[_Row]:
        """The largest elements one by one, and the others together, variable by variable."""
        by_variable = defaultdict(list)
        for part in parts:
            by_variable[part.selection.name].append(part)
        merged = [(own[0], *_merge_parts(own)) for own in by_variable.values()]
        sizes = np.abs(np.concatenate([np.zeros(0), *(amounts for *_, amounts in merged)]))
        shown = np.zeros(len(sizes), bool)
        shown[np.argsort(-sizes, kind="stable")[: self.most]] = True
        for part, cells, amounts in merged:
            own, shown = np.split(shown, [len(amounts)])
            own = own | (np.count_nonzero(~own) == 1)
            for cell, amount in zip(cells[own], amounts[own], strict=True):
                one = evolve(part.selection, positions=tuple((int(k),) for k in cell))
                yield _Row(self._meaning(part, one), one, float(amount))
            if len(others := cells[~own]):
                around = [(int(ks[0]),) if (ks == ks[0]).all() else None for ks in others.T]
                selection = evolve(part.selection, positions=tuple(around))
                meaning = f"{len(others):,} {'other' if own.any() else 'small'} elements"
                yield _Row(meaning, selection, float(amounts[~own].sum()), is_whole=False)

    def _meaning(self, part: Part, cell: Selection) -> str:
        if not part.along:
            return self.result.catalogue.entries[cell.name].description
        at = cell.axes.index(part.along)
        set_, (position,) = cell.sets[at], cell.positions[at] or (0,)
        return part.meaning + names_of(set_)[position]


def variable_of(model: Model, selection: Selection) -> Variable | None:
    """None for a result that a plugin adds after the solve."""
    return next((v for v in model.registry.variables.values() if v.title == selection.name), None)


def _is_one_term(part: Part) -> bool:
    return bool(part.meaning) and not part.along


def _merge_parts(parts: Sequence[Part]) -> tuple[Values, Values]:
    """The positions and amounts of one variable's elements that matter, each element once."""
    shape = tuple(map(len, parts[0].selection.sets))
    flat, amounts = [], []
    for part in parts:
        pairs = zip(part.selection.positions, shape, strict=True)
        index = (
            np.ravel_multi_index(np.ix_(*(at or range(n) for at, n in pairs)), shape)
            if shape
            else 0
        )
        matters = np.ravel(part.amounts) != 0
        flat.append(np.ravel(index)[matters])
        amounts.append(np.ravel(part.amounts)[matters])
    cells, which = np.unique(np.concatenate(flat), return_inverse=True)
    positions = np.stack(np.unravel_index(cells, shape or (1,)), axis=1)[:, : len(shape)]
    return positions, np.bincount(which, np.concatenate(amounts), len(cells))
