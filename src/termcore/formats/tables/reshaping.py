"""One matrix from a long table, from some rows of a stack of matrices, or from several sheets."""

import heapq
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from attrs import evolve

from termcore.errors import InputError, listing
from termcore.formats.tables.body import COLUMNS, ROWS, Body, find_body
from termcore.formats.tables.cells import MOST_CELLS, Cell, Clash, as_text, is_remark, key
from termcore.formats.tables.codes import is_same_code, is_same_label
from termcore.formats.tables.eurostat import FLAG_HEADINGS
from termcore.formats.tables.grid import Grid
from termcore.formats.tables.table import Table, find_table

Source = tuple[Grid, int, int]  # a cell's grid, row and column
Names = Sequence[str]  # a line's code, then its title

_LABEL_LINES = 2
_VALUE_HEADINGS = ("obs_value", "obsvalue", "value", "values", "amount", "valeur", "valor", "wert")


def pivot_table(
    table: Table,
    row: str,
    column: str,
    value: str,
    put_last: Callable[[int, list[str]], Collection[str]],
) -> Grid:
    """The matrix that a long table lists cell by cell.

    Args:
        put_last: Given an axis and its labels, those that must follow all the others.
    """
    down, across = table.texts(row), table.texts(column)
    for name, texts in ((row, down), (column, across)):
        if "" in texts:
            raise InputError(f"{table.place(texts.index(''), name)} is blank, but needs a label.")
    down, across = _unify_spelling(down), _unify_spelling(across)
    position, names = [], []
    for axis, (own, other) in enumerate(((down, across), (across, down))):
        labels = _infer_order(own, other)
        last = put_last(axis, labels)
        labels.sort(key=last.__contains__)
        titles = _find_titles(table, own, (row, column, value))
        position.append({label: k for k, label in enumerate(labels)})
        names.append([(label, titles.get(label, "")) for label in labels])
    at = table.grid_columns[list(map(key, table.columns)).index(key(value))]
    cells: dict[tuple[int, int], list[Source]] = {}
    for k, (first, second) in enumerate(zip(down, across, strict=True)):
        if (cell := (position[ROWS][first], position[COLUMNS][second])) in cells:
            raise _explain_repeat(table, k, row, column, value)
        cells[cell] = [(table.grid, table.grid_rows[k], at)]
    return _assemble_grid(table.name, table.grid.separator, names, cells)


def find_dimensions(table: Table, keys: Sequence[str], values: Collection[str]) -> list[str]:
    """The columns that tell apart rows with the same `keys`, those of fewest entries first."""
    cells = list(zip(*(_unify_spelling(table.texts(name)) for name in keys), strict=True))
    skipped = {*map(key, (*keys, *values)), *FLAG_HEADINGS}
    counts = {}
    for k, heading in enumerate(table.columns):
        if key(heading) not in skipped and not is_remark(heading):
            texts = _unify_spelling(table.texts(k))
            # A column that numbers the series tells all cells apart, and chooses no table.
            is_serial = len(set(texts)) >= len(set(cells))
            if not is_serial and len(set(zip(cells, texts, strict=True))) > len(set(cells)):
                counts[heading] = len(set(texts))
    return sorted(counts, key=counts.__getitem__)


def list_value_columns(table: Table) -> list[str]:
    """The columns that would hold a long table's numbers: one so headed, or one for each year."""
    named = [h for h in table.columns if key(h) in _VALUE_HEADINGS]
    return named[:1] or [h for h in table.columns if re.fullmatch(r"(19|20)\d\d", h)]


def filter_matrix(grid: Grid, wanted: Mapping[str, object]) -> Grid:
    """The grid with blank rows in place of those that belong to another of its matrices."""
    table = find_table(grid, wanted)
    dropped: set[int] = set()
    for column, choice in wanted.items():
        kept = set(table.where({column: choice}).grid_rows)
        pairs = zip(table.grid_rows, table.texts(column), strict=True)
        dropped.update(row for row, text in pairs if text and row not in kept)
    return evolve(grid, rows=[() if k in dropped else row for k, row in enumerate(grid.rows)])


def join_grids(grids: Sequence[Grid]) -> Grid:
    """One matrix from its parts, whose rows and columns are matched by their labels."""
    names: list[list[Names]] = [[], []]
    cells: dict[tuple[int, int], list[Source]] = defaultdict(list)
    for grid in grids:
        body = find_body(grid)
        down, across = (_merge_lines(names[axis], body, axis) for axis in (ROWS, COLUMNS))
        for row, first in zip(body.lines[ROWS], down, strict=True):
            for column, second in zip(body.lines[COLUMNS], across, strict=True):
                if grid.cell(row, column) != "":
                    cells[first, second].append((grid, row, column))
    books = {grid.name.rpartition(", sheet ")[0] for grid in grids}
    name = books.pop() if len(books) == 1 and "" not in books else listing(g.name for g in grids)
    return _assemble_grid(name, grids[0].separator, names, cells)


def _merge_lines(known: list[Names], body: Body, axis: int) -> list[int]:
    """Where each of a part's lines is among the `known`, to which new ones are added."""
    free, found = dict(enumerate(known)), []
    for position in body.lines[axis]:
        code, title, *_ = (*body.list_names(axis, position), "", "")
        matches = (
            k
            for is_same in (is_same_code, is_same_label)
            for k, (its_code, its_title) in free.items()
            if is_same(code, its_code)
            or (not title and key(code) == key(its_title) != "")
            or (not its_title and key(title) == key(its_code) != "")
        )
        found.append(at := next(matches, len(known)))
        if free.pop(at, None) is None:
            known.append((code, title))
    return found


def _assemble_grid(
    name: str,
    separator: str,
    names: Sequence[Sequence[Names]],
    cells: Mapping[tuple[int, int], list[Source]],
) -> Grid:
    """Codes and titles stand in the first two rows and columns."""
    if len(names[ROWS]) * len(names[COLUMNS]) > MOST_CELLS:
        raise InputError(f"{name} would make a matrix of more than {MOST_CELLS:,} cells.")
    rows: list[list[Cell]] = [[*own, *[""] * len(names[COLUMNS])] for own in names[ROWS]]
    for (row, column), sources in cells.items():
        rows[row][_LABEL_LINES + column] = _settle_cell(sources)
    headings = [
        (corner, "title" * (line == 0), *(own[line] for own in names[COLUMNS]))
        for line, corner in enumerate(("code", ""))
    ]

    def locate(row: int, column: int) -> str:
        sources = cells.get((row - _LABEL_LINES, column - _LABEL_LINES))
        return sources[0][0].place(*sources[0][1:]) if sources else name

    return Grid(name, [*headings, *map(tuple, rows)], separator, locate)


def _settle_cell(sources: Sequence[Source]) -> Cell:
    """Each part may have its own "Total", so a disagreement counts only if the cell is read."""
    given = {as_text(grid.cell(*at)): grid.place(*at) for grid, *at in sources[:2]}
    if len(given) == 1:
        return sources[0][0].cell(*sources[0][1:])
    first, second = (f"{place} has {text}" for text, place in given.items())
    return Clash(f"{first}, but {second} under the same labels. Name only the parts of one table.")


def _unify_spelling(texts: Sequence[str]) -> list[str]:
    first: dict[str, str] = {}
    spelling = {text: first.setdefault(key(text), text) for text in dict.fromkeys(texts)}
    return [spelling[text] for text in texts]


def _infer_order(labels: Sequence[str], others: Sequence[str]) -> list[str]:
    """The order in which a file lists the labels; that of their codes where it keeps to none."""
    sequences: dict[str, list[str]] = defaultdict(list)
    for label, other in zip(labels, others, strict=True):
        sequences[other].append(label)
    blocks = [label for label, _ in groupby(labels)]
    sorter = TopologicalSorter(dict.fromkeys(labels, ()))
    for sequence in [blocks] if len(blocks) == len(set(blocks)) else sequences.values():
        for earlier, later in pairwise(sequence):
            sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        return sorted(set(labels), key=_split_digits)
    ready: list[tuple[list[tuple[int, str]], str]] = []
    order = []
    while sorter.is_active():
        for label in sorter.get_ready():
            heapq.heappush(ready, (_split_digits(label), label))
        order.append(heapq.heappop(ready)[1])
        sorter.done(order[-1])
    return order


def _split_digits(label: str) -> list[tuple[int, str]]:
    """A key that sorts S2 before S10."""
    parts = re.findall(r"([0-9]{1,18})|([^0-9]+)", label.casefold())
    return [(int(digits), "") if digits else (10**18, text) for digits, text in parts]


def _find_titles(table: Table, labels: Sequence[str], taken: Iterable[str]) -> dict[str, str]:
    """From another column that has one text for each label, if there is one."""
    skipped = set(map(key, taken))
    for k in (k for k, heading in enumerate(table.columns) if key(heading) not in skipped):
        pairs = set(zip(labels, texts := table.texts(k), strict=True))
        if len(pairs) == len(set(labels)) == len(set(texts)) < len(labels):
            return dict(pairs)
    return {}


def _explain_repeat(table: Table, at: int, row: str, column: str, value: str) -> InputError:
    cell = f"{table.texts(row)[at]} in {table.texts(column)[at]}"
    remedy = "Keep one of the two."
    if others := find_dimensions(table, (row, column), [value, *list_value_columns(table)]):
        choice = ", ".join(f'"{name}" = "{table.texts(name)[at]}"' for name in others[:4])
        remedy = f"The file holds several tables. Choose one, as in where = {{ {choice} }}."
    return InputError(f"{table.place(at, row)}: {cell} is listed a second time. {remedy}")
