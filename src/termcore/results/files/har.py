"""Results as a HAR file, with one labelled header for each variable."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from termcore.formats.databases.labels import find_free_header, shorten_labels
from termcore.formats.har import Axis, Header, write_har
from termcore.results.tables import LongTable


def write_results_har(tables: Sequence[LongTable], path: Path) -> None:
    """As in GEMPACK, the change in a flow that does not exist is a number: here 0."""
    write_har(path, _headers(tables))


def _headers(tables: Sequence[LongTable]) -> Iterator[Header]:
    sets = (set_ for table in tables for set_ in table.selection.sets)
    short = shorten_labels(dict.fromkeys(label for set_ in sets for label in set_.labels))
    taken: set[str] = set()
    for table in tables:
        part, names = table.selection, shorten_labels([table.entry.title, *table.selection.axes])
        axes = [
            Axis(names[axis], [short[label] for label in labels])
            for axis, labels in zip(part.axes, part.labels, strict=True)
        ]
        values, title = np.nan_to_num(table.values), table.entry.title
        yield Header(find_free_header(title, taken), values, table.caption, axes, names[title])
