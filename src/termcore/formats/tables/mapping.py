"""Mapping tables: a column of elements, a column of their groups, and perhaps more."""

from collections.abc import Callable, Sequence
from functools import cached_property

from attrs import evolve, frozen

from termcore.errors import InputError, listing, warn_user
from termcore.formats.tables.cells import is_error, is_remark, key
from termcore.formats.tables.table import Table, mention_rows_left_out

_GROUP_HEADINGS = ("group", "new", "to", "aggregate", "target")
_DETAILS = ("code", "title")


@frozen(slots=False)
class MappingTable:
    """A table, and which of its columns hold the elements and their groups."""

    table: Table
    elements: int
    groups: int

    @classmethod
    def of(cls, table: Table, known: Callable[[str], object]) -> "MappingTable":
        """Find the columns, and whether there are headings. `known` recognises an element."""
        under_title = table.grid_rows[:1] != [table.heading_row + 1] or " " in table.columns[0]
        if under_title and len(table) and not any(map(known, table.columns)):
            lower = evolve(table, heading_row=table.grid_rows[0], grid_rows=table.grid_rows[1:])
            table = table if any(map(known, lower.columns)) else lower  # a title with a comma
        counts = [
            sum(bool(known(text)) for text in {*table.texts(k), heading})
            for k, heading in enumerate(table.columns)
        ]
        elements, groups = _choose_columns(table, counts)
        if known(table.columns[elements]) and key(table.columns[groups]) not in _GROUP_HEADINGS:
            table = table.without_headings()
        return cls(table, elements, groups)

    @cached_property
    def labels(self) -> list[str]:
        """Each row's group. Labels that differ only by a last stop or comma are refused."""
        first: dict[str, str] = {}
        labels = []
        for row, label in enumerate(self.table.texts(self.groups)):
            if is_error(label):
                raise InputError(
                    f"{self.table.place(row, self.groups)}: {label!r} is a spreadsheet's error or "
                    "an uncalculated formula, not a group's name. Correct it in Excel, and save."
                )
            twin = first.setdefault(key(label).rstrip(".,;:"), label)
            labels.append(label if label.casefold() == twin.casefold() else twin)
            if key(twin) != key(label):
                raise InputError(
                    f"{self.table.place(row, self.groups)}: is {label!r} the same group as "
                    f"{twin!r}? Spell them alike, or more differently."
                )
        return labels

    def mention_unused(self, known: Callable[[str], object]) -> None:
        """Warn of rows left out, and of columns that are not remarks or the elements' names."""
        table = self.table
        read = ("share", *filter(self.details, _DETAILS))
        unread = [
            heading
            for k, heading in enumerate(table.columns)
            if k not in (self.elements, self.groups)
            and key(heading) not in read
            and (key(heading) in _DETAILS or not is_remark(heading))
            and not all(map(known, filter(None, table.texts(k))))
        ]
        if unread:
            advice = " A group's code or title comes after it, the same in all its rows."
            warn_user(
                f"{table.name}: the groups are taken from the column "
                f"{table.columns[self.groups]!r}, so these have no effect: "
                f"{listing(map(repr, unread))}." + advice * any(key(h) in _DETAILS for h in unread)
            )
        mention_rows_left_out(table, known)

    def details(self, heading: str) -> dict[str, str]:
        """The groups' codes or titles by label, unless that column describes the elements."""
        if heading not in map(key, self.table.columns[self.groups + 1 :]):
            return {}
        pairs = zip(self.labels, self.table.texts(heading), strict=True)
        stated = {(label.casefold(), text) for label, text in pairs if text}
        return dict(stated) if len(dict(stated)) == len(stated) else {}


def _choose_columns(table: Table, known: Sequence[int]) -> tuple[int, int]:
    """The columns of the elements and of their groups, given how many elements each names."""
    headings = {k: key(text) for k, text in enumerate(table.columns) if key(text) != "share"}
    if len(headings) < 2:
        raise InputError(f"{table.name} needs two columns: each element, and its group.")
    named = [k for k in headings if headings[k] in _GROUP_HEADINGS][:1]
    elements = max((k for k in headings if k not in named), key=known.__getitem__)
    others = [k for k in headings if k != elements]
    plain = [k for k in others if headings[k] not in _DETAILS and not is_remark(headings[k])]
    # A column that merely describes the elements, by their titles say, names as many of them.
    coarser = [k for k in plain if known[k] < known[elements]]
    regions = [k for k in coarser if headings[k] == "region"]
    candidates = named or regions or coarser or plain or others
    if len(candidates) > 1:
        raise InputError(
            f"{table.name}: which of the columns {listing(table.columns[k] for k in candidates)} "
            "holds the groups? Head it `group`."
        )
    return elements, candidates[0]
