"""The matrices in some files, and which of them are the use, supply and import tables."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Sized
from contextlib import AbstractContextManager, nullcontext, suppress
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from attrs import frozen

from termcore.builder.drafting.blocks import Blocks
from termcore.builder.national.layouts import choose_axes, find_long_table, shape_grid
from termcore.builder.national.settings import Matrix
from termcore.errors import InputError, listing
from termcore.formats.settings import structure
from termcore.formats.tables import (
    COLUMNS,
    ROWS,
    Grid,
    Table,
    filter_matrix,
    find_body,
    find_dimensions,
    join_grids,
    list_value_columns,
    read_grid,
    read_grids,
)

# Entries of a column that tell the tables of one economy and year apart. Each is looked into.
_KIND = re.compile(r"(dom(estic)?|imp(orts?|orted)?|supply|use)\b", re.IGNORECASE)
_PREFERRED = re.compile(r"mio_nac|total|ttl|current|purchas", re.IGNORECASE)
_MOST_KINDS = 4


@frozen(eq=False)
class Candidate:
    """One matrix.

    Attributes:
        source: The keys of a recipe that lead to it.
        doubts: By key, why it may need to be changed.
        heading: All that is written about it: its file, sheet, titles and filters.
    """

    source: dict[str, Any]
    doubts: dict[str, str]
    heading: str
    blocks: Blocks

    def mentions(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.heading, re.IGNORECASE))

    @property
    def has_final_users(self) -> bool:
        return self.blocks.has(COLUMNS, "households")

    @property
    def has_value_added(self) -> bool:
        return self.blocks.has(ROWS, "wages", "value_added")

    @property
    def has_imports(self) -> bool:
        return self.blocks.has(ROWS, "imports") or self.blocks.has(COLUMNS, "imports")

    @property
    def is_of_imports(self) -> bool:
        is_matrix = self.has_final_users and all(self.blocks.sectors)
        return is_matrix and not self.has_value_added and self.mentions(r"(\b|_)imp")

    @property
    def is_of_output(self) -> bool:
        """Whether most of each row lies in one column, as in a make matrix."""
        block = np.abs(self.blocks.values[np.ix_(*self.blocks.sectors)])
        return min(block.shape) > 1 and bool(block.max(1).sum() > 0.75 * block.sum())


@frozen
class Choice:
    """The tables of one economy."""

    use: Candidate
    supply: Candidate | None
    imports: Candidate | None


def choose_tables(files: Sequence[Path], sheets: Sequence[str], where: Mapping[str, str]) -> Choice:
    """Look at every sheet of the files, or only at those named."""
    found = _list_candidates(files, sheets, where)
    imports = next((own for own in found if own.is_of_imports), None)
    others = [own for own in found if not own.is_of_imports] or found
    supplies = [own for own in others if not (own.has_final_users or own.has_value_added)]
    has_margins = any(own.blocks.has(COLUMNS, "margins") for own in supplies)
    use = max(
        others,
        key=lambda own: (
            own.has_final_users,
            all(own.blocks.sectors),
            own.has_value_added,
            own.mentions("purchaser") == has_margins,
            own.mentions(r"\bdom") and imports is not None,
            own.has_imports,
            min(map(len, own.blocks.sectors)),
        ),
    )
    beside = [own for own in others if own is not use and _is_beside(own, use)]
    parts = [use]
    if not use.blocks.sectors[COLUMNS]:
        plain = (
            own for own in beside if not any(map(any, own.blocks.roles)) or own.has_value_added
        )
        parts[:0] = [own for own in plain if all(own.blocks.sectors) and not own.is_of_output][:1]
    if not any(own.has_value_added for own in parts):
        parts += [own for own in beside if own.has_value_added][:1]
    use = _join_parts(parts)
    # A workbook with a whole symmetric table has coefficients and inverses on its other sheets.
    supplies = [
        own
        for own in supplies
        if own not in parts and not (use.has_imports and own.source["file"] == use.source["file"])
    ]
    supply = next((own for own in supplies if own.is_of_output), None)
    if supply and not supply.has_imports:
        columns = (own for own in supplies if not own.blocks.sectors[COLUMNS])
        supply = _join_parts([supply, *(own for own in columns if _is_beside(own, supply))])
    supply = supply or next((own for own in supplies if own.blocks.has(COLUMNS, "imports")), None)
    return Choice(use, supply, None if imports in parts else imports)


def _is_beside(one: Candidate, other: Candidate) -> bool:
    return one.source.keys() == {"file", "sheet"} and one.source["file"] == other.source["file"]


def _join_parts(parts: Sequence[Candidate]) -> Candidate:
    if len(parts) == 1:
        return parts[0]
    grid = join_grids([part.blocks.body.grid for part in parts])
    return Candidate(
        {"file": parts[0].source["file"], "sheet": [part.source["sheet"] for part in parts]},
        {"sheet": "these sheets are taken for parts of one table"},
        " ".join(part.heading for part in parts),
        Blocks(find_body(grid), is_ordered=False),
    )


def _list_candidates(
    files: Sequence[Path], sheets: Sequence[str], where: Mapping[str, str]
) -> list[Candidate]:
    found: list[Candidate] = []
    for file in files:
        grids = [read_grid(file, sheet) for sheet in sheets] or read_grids(file, None, None)
        before = len(found)
        for grid in grids:
            source: dict[str, Any] = {"file": file} | ({"sheet": grid.sheet} if grid.sheet else {})
            doubts = {"sheet": f"the likeliest of {len(grids)} sheets"} if len(grids) > 1 else {}
            with _skip_if_among(grids):  # contents, notes
                found += _read_matrices(grid, source, doubts, where)
        if len(found) == before:
            raise InputError(f"No sheet of {file} holds a matrix of numbers with labels.")
    return found


def _skip_if_among(options: Sized) -> AbstractContextManager[None]:
    """One of several need not be a matrix; of the only one, the user must hear why it is none."""
    return suppress(InputError) if len(options) > 1 else nullcontext()


def _read_matrices(
    grid: Grid, source: dict[str, Any], doubts: dict[str, str], where: Mapping[str, str]
) -> Iterator[Candidate]:
    if (table := find_long_table(grid)) is None:
        filters, guesses = _filter_stack(grid, dict(where))
        heading = ""
    else:
        table = table.where(where)
        row, column = choose_axes(table)
        filters, guesses = _filter_long(table, (row, column), dict(where))
        source = source | {"row": row, "column": column}
        doubts = doubts | {"row": "the column that holds products and value added"}
        constant = (set(table.texts(k)) for k in range(len(table.columns)))
        heading = " ".join(own.pop() for own in constant if len(own) == 1)
    for chosen in filters:
        own: dict[str, Any] = source | ({"where": chosen} if chosen else {})
        unsure = dict(doubts)
        if guesses:
            unsure["where"] = f"the file has other tables too, by {'; by '.join(guesses)}"
        if table is not None:
            own["value"] = _choose_value(table.where(chosen))
            if len(years := list_value_columns(table)) > 1:
                unsure["value"] = f"the last full year among {listing(years)}"
        matrix = structure(own, Matrix, grid.name)
        with _skip_if_among(filters):
            body = find_body(shape_grid(grid, matrix))
            above = (
                cell for row in body.grid.rows[: body.lines[ROWS][0]] for cell in _list_lone(row)
            )
            texts = [own.get("value", ""), *chosen.values(), heading, *above, grid.sheet]
            about = " | ".join([*texts, source["file"].stem])
            yield Candidate(own, unsure, about, Blocks(body, is_ordered=table is None))


def _list_lone(row: Sequence[object]) -> list[str]:
    """The texts of a row of titles; none of a row of headings."""
    texts = [str(cell) for cell in row if cell != ""]
    return texts if len(texts) <= 3 and not (len(texts) > 1 and len(row) == len(texts) > 2) else []


def _choose_value(table: Table) -> str:
    counts = {
        h: sum(any(map(str.isdigit, text)) for text in table.texts(h))
        for h in list_value_columns(table)
    }
    return max(heading for heading, count in counts.items() if count >= 0.9 * max(counts.values()))


def _filter_long(
    table: Table, axes: tuple[str, str], where: dict[str, str]
) -> tuple[list[dict[str, str]], list[str]]:
    """Filters that each leave one matrix, and the columns in which they guess."""
    if not (dimensions := find_dimensions(table, axes, [*list_value_columns(table), *where])):
        return [where], []
    # What may be several tables of one economy is left to the last, so that all share the rest.
    column = min(dimensions, key=lambda name: _tells_kinds(set(table.texts(name))))
    entries, guesses = _choose_entries(column, table.texts(column))
    filters: list[dict[str, str]] = []
    for entry in entries:
        own, more = _filter_long(table.where({column: entry}), axes, where | {column: entry})
        filters, guesses = filters + own, guesses + more
    return filters, list(dict.fromkeys(guesses))


def _filter_stack(grid: Grid, where: dict[str, str]) -> tuple[list[dict[str, str]], list[str]]:
    """As `_filter_long`, for matrices that stand one under another."""
    body = find_body(filter_matrix(grid, where) if where else grid)
    rows = body.lines[ROWS]
    labels = {k: [grid.text(row, k) for row in rows] for k in body.label_lines[ROWS]}
    if any(len(set(texts)) > 0.65 * len(rows) for texts in labels.values()):
        return [where], []
    for k, texts in labels.items():
        entries, heading = set(texts) - {""}, grid.text(body.label_lines[COLUMNS][-1], k)
        in_blocks = len(list(groupby(filter(None, texts)))) == len(entries)
        if (
            heading
            and heading not in where
            and len(entries) > 1
            and (in_blocks or _tells_kinds(entries))
        ):
            chosen, guesses = _choose_entries(heading, texts)
            return [where | {heading: entry} for entry in chosen], guesses
    return [where], []


def _tells_kinds(entries: set[str]) -> bool:
    return len(entries) <= _MOST_KINDS and any(map(_KIND.match, entries))


def _choose_entries(column: str, texts: Sequence[str]) -> tuple[list[str], list[str]]:
    """The entries of a column to look into and, if that is a guess, what else there is."""
    entries = list(filter(None, dict.fromkeys(texts)))
    if _tells_kinds(set(entries)):
        return entries, []
    counts = Counter(texts)
    most = max(counts[entry] for entry in entries)
    if years := [e for e in entries if re.match(r"(19|20)\d\d\b", e) and counts[e] >= 0.9 * most]:
        best = max(years)
    else:
        full = [entry for entry in entries if 2 * counts[entry] >= most]
        best = next(filter(_PREFERRED.match, full), full[0])
    return [best], [f"{column}: {listing(entries)}"]
