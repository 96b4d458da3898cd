"""The labels, titles and groups of a national table's sectors."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from termcore.database import Set
from termcore.errors import InputError, suggest
from termcore.formats.tables import RUN, find_code, mention_unread_columns, read_table


def name_sectors(
    codes: Mapping[str, Sequence[str]], titles: Mapping[str, str], names: Path | None
) -> dict[str, Set]:
    """Sets from their `codes`, the `titles` in the table, and the recipe's file of names."""
    labels = {code: make_label(code) for axis in codes.values() for code in axis}
    titles, groups = dict(titles), {}
    if names is not None:
        groups = _read_names(names, codes, labels, titles)
    return {
        axis: Set(
            [labels[code] for code in own],
            own,
            [titles.get(code, "") for code in own] if titles else (),
            {
                group: members
                for group, in_group in groups.items()
                if (members := [labels[code] for code in in_group if code in own])
            },
        )
        for axis, own in codes.items()
    }


def make_label(code: str) -> str:
    return re.sub(r"\W+", "_", code).strip("_")


def _read_names(
    path: Path, codes: Mapping[str, Sequence[str]], labels: dict[str, str], titles: dict[str, str]
) -> dict[str, list[str]]:
    """The groups in a file of sectors. Its labels and titles are put in place, by code."""
    table = read_table(path, columns=("code",))
    columns = {h: table.texts(h) for h in ("label", "title", "group") if h in table}
    if not columns:
        raise InputError(f"{path} needs a column label, title or group beside its codes.")
    mention_unread_columns(table, "code", *columns)
    sets = [Set(own, titles=[titles.get(code, "") for code in own]) for own in codes.values()]
    groups: dict[str, list[str]] = {}
    listed: set[str] = set()
    for row, text in enumerate(texts := table.texts("code")):
        place, given = table.place(row, "code"), {h: own[row] for h, own in columns.items()}
        # CPA_A01 and A01 may share a row, or have one each.
        found = [
            [own.labels[k] for k in find_code(own, text)]
            for own in sets
            if own.find(text) or RUN in text or find_code(own, text) not in map(own.find, texts)
        ]
        if not any(found):
            found = [[own.labels[k] for k in find_code(own, text)] for own in sets]
        if not (members := list(dict.fromkeys(code for own in found for code in own))):
            raise InputError(
                f"{place}: the tables have no sector {text!r}. {suggest(text, labels)}"
            )
        if max(map(len, found)) > 1:
            if given.get("label") or given.get("title"):
                raise InputError(f"{place}: {text!r} is several sectors, so give it only a group.")
        elif not listed.isdisjoint(members):
            raise InputError(f"{place}: {text!r} is listed twice.")
        else:
            listed.update(members)
        for heading, names in (("label", labels), ("title", titles)):
            names.update(dict.fromkeys(members, given[heading]) if given.get(heading) else {})
        if group := given.get("group"):
            groups[group] = list(dict.fromkeys([*groups.get(group, ()), *members]))
    return groups
