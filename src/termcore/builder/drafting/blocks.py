"""Find the sectors and the accounts of a national table, by their labels and by arithmetic."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.builder.national.aligning import FINAL_USERS, TRAVELLERS
from termcore.builder.national.sheets import ZERO_MARKS
from termcore.builder.national.subtotals import is_close, is_sum_of_neighbours
from termcore.builder.national.vocabulary import (
    MEMO,
    TOTAL,
    includes_others,
    is_subsidy,
    recognise_roles,
)
from termcore.errors import InputError
from termcore.formats.tables import COLUMNS, ROWS, Body, key, remove_prefix, split_label

_MOST_TRIED = 8
_ROUNDING = 1e-5


@frozen(slots=False, eq=False)
class Blocks:
    """What a matrix's lines are. Lines are counted within its body.

    Attributes:
        is_ordered: Whether the sectors come first, as they do unless the table was long.
    """

    body: Body
    is_ordered: bool

    @cached_property
    def names(self) -> list[list[list[str]]]:
        """By axis and line, its labels."""
        lines = enumerate(self.body.lines)
        return [[self.body.list_names(axis, k) or [""] for k in own] for axis, own in lines]

    @cached_property
    def values(self) -> Values:
        """With zero for whatever is not a number."""
        grid, (rows, columns) = self.body.grid, self.body.lines

        def read(down: Sequence[int], across: Sequence[int]) -> Values:
            try:
                return np.nan_to_num(grid.numbers(down, across, zero=ZERO_MARKS))
            except InputError:
                if len(down) > 1:
                    return np.vstack([read([row], across) for row in down])
                if len(across) > 1:
                    return np.hstack([read(down, [column]) for column in across])
                return np.zeros((1, 1))

        return read(rows, columns)

    @cached_property
    def twins(self) -> list[dict[int, int]]:
        """By axis, for each line whose label the other axis has too, where it has."""
        forms = [[_list_forms(names) for names in own] for own in self.names]
        first = [
            {form: k for k, line in reversed(list(enumerate(own))) for form in line}
            for own in forms
        ]
        return [
            {
                k: found[0]
                for k, line in enumerate(forms[axis])
                if (found := [first[1 - axis][form] for form in line if form in first[1 - axis]])
            }
            for axis in (ROWS, COLUMNS)
        ]

    @cached_property
    def roles(self) -> list[list[str]]:
        """By axis and line. A sector called Government is told from the final user by its twin."""
        found = [recognise_roles(own, axis) for axis, own in enumerate(self.names)]

        def is_sector(axis: int, k: int) -> bool:
            twin = self.twins[axis].get(k)
            if twin is None or self.twins[1 - axis].get(twin) != k:
                return False
            if found[axis][k] != TOTAL:
                return not found[1 - axis][twin]
            sizes = np.abs(self.values).sum(1 - axis)
            plain = (size for size, role in zip(sizes, found[axis], strict=True) if not role)
            return bool(
                0 < sizes[k] < max(plain, default=0) and self.read_line(1 - axis, twin).any()
            )

        return [
            ["" if is_sector(axis, k) else role for k, role in enumerate(own)]
            for axis, own in enumerate(found)
        ]

    @cached_property
    def sectors(self) -> list[list[int]]:
        """By axis, without subtotals."""
        found = (self._drop_copies(axis, self._list_sectors(axis)) for axis in (ROWS, COLUMNS))
        return [self.drop_subtotals(axis, lines) for axis, lines in enumerate(found)]

    def has(self, axis: int, *roles: str) -> bool:
        return any(self.list_lines(axis, role) for role in roles)

    def list_lines(self, axis: int, role: str) -> list[int]:
        """The lines of a role that have numbers."""
        found = (k for k, own in enumerate(self.roles[axis]) if own == role)
        return [k for k in found if self.read_line(axis, k).any()]

    def read_line(self, axis: int, line: int) -> Values:
        return self.values[line] if axis == ROWS else self.values[:, line]

    def sum_line(self, axis: int, line: int) -> float:
        """Over the sectors and, for a row, the final users."""
        others = self.sectors[1 - axis] + (self.final_users if axis == ROWS else [])
        return float(self.read_line(axis, line)[others].sum())

    @cached_property
    def final_users(self) -> list[int]:
        return [k for role in (*FINAL_USERS, *TRAVELLERS) for k in self.choose_lines(COLUMNS, role)]

    def choose_lines(self, axis: int, role: str) -> list[int]:
        """Those of a role's lines that count each amount once."""
        lines = self.list_lines(axis, role)
        if role == "value_added":
            return lines[:1]
        if role == "capital_income" and (fitting := self._fit_surplus(lines)):
            return fitting
        wholes = [k for k in lines if includes_others(self.names[axis][k])]
        distinct = {self.read_line(axis, k).tobytes(): k for k in reversed(wholes or lines)}
        return self.drop_subtotals(axis, sorted(distinct.values()))

    def misses_value_added(self) -> bool:
        """Whether there is a row of value added, to which its parts do not add."""
        whole = self._sum_rows("value_added")
        gap = whole - self._sum_rows("wages", "capital_income", "production_tax")
        return bool(whole.any() and np.abs(gap).max() > _ROUNDING * whole.sum())

    def find_sign(self, axis: int, role: str, line: int) -> int:
        """-1 for imports and duties that are shown as deductions, and subsidies that are not."""
        if role in ("imports", "duties"):
            return (
                -1 if sum(self.sum_line(axis, k) for k in self.choose_lines(axis, role)) < 0 else 1
            )
        return -1 if is_subsidy(self.names[axis][line]) and self.sum_line(axis, line) > 0 else 1

    def list_unknown(self, axis: int, sectors: Sequence[int]) -> list[int]:
        """Lines with numbers that are neither among these sectors, nor accounts, nor subtotals."""
        lines = [k for k, role in enumerate(self.roles[axis]) if role not in (TOTAL, MEMO)]
        unknown = [k for k in self.list_lines(axis, "") if k not in sectors]
        return sorted(set(self.drop_subtotals(axis, lines)) & set(unknown)) if unknown else []

    def drop_subtotals(self, axis: int, lines: Sequence[int]) -> list[int]:
        """The lines without those that are the sum of their neighbours, the smallest first."""
        kept = list(lines)
        values = self.values if axis == ROWS else self.values.T
        sizes = np.abs(values).sum(1)
        for line in sorted(lines, key=sizes.__getitem__):
            if sizes[line] and is_sum_of_neighbours(values[kept], kept.index(line)):
                kept.remove(line)
        return kept

    def _list_sectors(self, axis: int) -> list[int]:
        plain = [k for k, role in enumerate(self.roles[axis]) if not role]
        products = [k for k in plain if self.names[axis][k][0].upper().startswith("CPA_")]
        plain = products if 2 * len(products) > len(plain) else plain
        if not self.is_ordered:  # such files list every code of the classification
            filled = [
                [self.read_line(a, k).any() for k in range(len(self.names[a]))] for a in (0, 1)
            ]
            twins = self.twins[axis]
            return [
                k for k in plain if filled[axis][k] or (k in twins and filled[1 - axis][twins[k]])
            ]
        paired = [k for k in plain if k in self.twins[axis]] or plain[:1]
        accounts = (
            k for k, role in enumerate(self.roles[axis]) if role and paired and k > paired[-1]
        )
        end = next(accounts, len(self.roles[axis]))
        return [k for k in plain if k < end]

    def _drop_copies(self, axis: int, lines: list[int]) -> list[int]:
        """The lines without a heading such as L68 whose only part, L68B, follows it."""
        code = {k: next(iter(_list_forms(self.names[axis][k])), "") for k in lines}
        copies = {
            whole
            for whole, part in pairwise(lines)
            if code[part].startswith(code[whole])
            and self.read_line(axis, whole).any()
            and np.array_equal(self.read_line(axis, whole), self.read_line(axis, part))
        }
        return [k for k in lines if k not in copies]

    def _sum_rows(self, *roles: str) -> Values:
        """By industry."""
        total = np.zeros(len(self.sectors[COLUMNS]))
        for role in roles:
            for k in self.choose_lines(ROWS, role):
                total += self.find_sign(ROWS, role, k) * self.values[k, self.sectors[COLUMNS]]
        return total

    def _fit_surplus(self, lines: Sequence[int]) -> list[int]:
        """The fewest of the rows of surplus that fill up the row of value added, if any do."""
        if not self.has(ROWS, "value_added") or len(lines) > _MOST_TRIED:
            return []
        rows = self.values[:, self.sectors[COLUMNS]]
        left = self._sum_rows("value_added") - self._sum_rows("wages", "production_tax")
        sets = (list(own) for size in range(len(lines)) for own in combinations(lines, size + 1))
        return next((own for own in sets if is_close(rows[own].sum(0), left)), [])


def _list_forms(names: Sequence[str]) -> list[str]:
    """The ways in which a line may be labelled on the other axis."""
    parts = (part for name in names[:2] for part in split_label(name) or [name])
    return [
        form for part in parts if (form := key(remove_prefix(part)).replace(" ", "").lstrip("0"))
    ]
